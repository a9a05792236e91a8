"""What `fewcast inspect` finds in the files that the modelling libraries write."""

import json
import math
import subprocess

import pandas as pd
import pytest
from fewcast._command import find_command

HOURS = pd.date_range("2017-03-01", periods=24, freq="h")
FILES = ["year.lp", "year.mps"]


def inspected(path):
    done = subprocess.run([*find_command(), "inspect", path, "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)["chronology"]


def even(steps):
    return {"count": len(steps), "first": str(steps[0]), "last": str(steps[-1]), "shortest": 1, "longest": 1}


def network(pypsa, periods):
    n = pypsa.Network()
    n.set_snapshots(HOURS)
    if periods:
        n.investment_periods = periods
        n.investment_period_weightings["objective"] = [10.0, 6.0]
    count = len(n.snapshots)
    for kind in ("objective", "stores", "generators"):
        n.snapshot_weightings[kind] = [1.0 + t % 3 for t in range(count)]

    def series(value):
        return pd.Series([float(value(t)) for t in range(count)], n.snapshots)

    grow = {"bus": "bus 1", "p_nom_extendable": True, "capital_cost": 100}
    n.add("Carrier", "gas", co2_emissions=0.2)
    n.add("Bus", "bus 1")
    n.add("Load", "load", bus="bus 1", p_set=series(lambda t: 10 + t % 5))
    n.add("Generator", "solar 1", p_max_pu=series(lambda t: max(0, math.sin((t % 24 - 6) / 4))), **grow)
    ramps = {"ramp_limit_up": 0.3, "ramp_limit_down": 0.3}
    n.add("Generator", "gas 2", carrier="gas", marginal_cost=series(lambda t: 50 + t % 7), **ramps, **grow)
    n.add("Generator", "shed", bus="bus 1", p_nom=100, marginal_cost=1000)
    n.add("StorageUnit", "dam", inflow=series(lambda t: t % 4), state_of_charge_initial=5, standing_loss=0.01, **grow)
    cyclic = {"e_cyclic": True, "e_cyclic_per_period": bool(periods)}
    n.add("Store", "tank", bus="bus 1", e_nom_extendable=True, capital_cost=3, **cyclic)
    if periods:
        n.add("Generator", "wind", build_year=periods[1], lifetime=20, p_max_pu=0.4, **grow)
    n.add("GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=50)
    return n.optimize.create_model(multi_investment_periods=bool(periods))


@pytest.mark.parametrize("periods", [None, [2030, 2040]], ids=["one period", "two periods"])
def test_pypsa(library, periods, monkeypatch):
    constraints = library("pypsa.optimization.constraints")
    expand = constraints.expand_series
    # Under pandas 3, PyPSA 1.1 loses the snapshots' name here, and cannot build storage with investment periods.
    monkeypatch.setattr(
        constraints, "expand_series", lambda series, names: expand(series, names).set_axis(series.index)
    )
    with pd.option_context("future.infer_string", False):
        model = network(library("pypsa"), periods)
        for path in FILES:
            model.to_file(path, explicit_coordinate_names=True)
        model.to_file("numbered.lp")
    for path in FILES:
        found = inspected(path)
        assert found["steps"]["count"] == (48 if periods else 24)
        assert found["steps"]["longest"] == pytest.approx(3 * found["steps"]["shortest"])
        assert found["breaks"] == (["2040 2017-03-01 00:00:00"] if periods else [])
        assert [name.split("(")[0] for name in sorted(found["states"])] == ["StorageUnit_state_of_charge", "Store_e"]
        assert ["_nom(" in name for name in found["decision"]] == [True] * (5 if periods else 4)
        assert (len(found["limits"]), len(found["across"])) == (1, 2)
    assert inspected("numbered.lp") is None


@pytest.mark.parametrize("steps", [list(range(24)), list(HOURS)], ids=["numbers", "dates"])
def test_pyomo(library, steps):
    """Levels are at the start of their steps, and the last step leads round to the first."""
    pyo = library("pyomo.environ")
    m = pyo.ConcreteModel()
    units = [1, 2]
    m.size = pyo.Var(units, within=pyo.NonNegativeReals)
    m.run = pyo.Var(steps, units, within=pyo.NonNegativeReals)
    m.level = pyo.Var(steps, within=pyo.NonNegativeReals)
    after = dict(zip(steps, [*steps[1:], steps[0]], strict=True))
    m.carry = pyo.Constraint(steps, rule=lambda m, t: m.level[after[t]] == m.level[t] + m.run[t, 1] + m.run[t, 2] - 3)
    m.most = pyo.Constraint(steps, units, rule=lambda m, t, u: m.run[t, u] <= m.size[u])
    m.fuel = pyo.Constraint(expr=sum(m.run[t, 1] for t in steps) <= 20)
    m.cost = pyo.Objective(expr=sum(m.size.values()) + sum(m.run.values()))
    for path in FILES:
        m.write(path, io_options={"symbolic_solver_labels": True})
        found = inspected(path)
        assert found["steps"] == even(steps)
        assert (found["decision"], found["states"], found["limits"]) == (
            ["size(1)", "size(2)"],
            ["level(*)"],
            ["c_u_fuel_"],
        )
        assert (len(found["rows"]), found["across"], found["breaks"]) == (2, [], [])


@pytest.mark.parametrize(
    "steps", [list(range(1, 25)), list(HOURS), list(HOURS.to_pydatetime())], ids=["numbers", "dates", "datetimes"]
)
def test_pulp(library, steps):
    """Its rows have no names, and its first level is set in the right-hand side."""
    pulp = library("pulp")
    m = pulp.LpProblem("plan")
    units = [1, 2]
    size = pulp.LpVariable.dicts("size", units, 0)
    run = pulp.LpVariable.dicts("run", [(t, u) for t in steps for u in units], 0)
    level = pulp.LpVariable.dicts("level", steps, 0)
    m += pulp.lpSum(size.values()) + pulp.lpSum(run.values())
    for k, t in enumerate(steps):
        m += level[t] == (level[steps[k - 1]] if k else 5) + run[t, 1] + run[t, 2] - 3
        for u in units:
            m += run[t, u] <= (k % 3 if u == 2 else 1) * size[u]
    m += pulp.lpSum(run[t, 1] for t in steps) <= 20
    for path, write in zip(FILES, [m.writeLP, m.writeMPS], strict=True):
        write(path)
        found = inspected(path)
        assert found["steps"] == even(steps)
        assert (found["decision"], found["states"], found["limits"]) == (["size_1", "size_2"], ["level_*"], ["_C73"])
        assert (len(found["rows"]), found["across"], found["breaks"]) == (2, [], [])
