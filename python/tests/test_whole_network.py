"""Networks of a whole horizon, with PyPSA's own solves as the judge."""

import pickle

import fewcast
import numpy as np
import pandas as pd
import pytest

QUIET = {"progress": False, "workers": 1}
NOMINAL = {"Generator": "p_nom", "Link": "p_nom", "StorageUnit": "p_nom", "Store": "e_nom"}

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")


def week(pypsa, *, hard=False, periods=False):
    """Every plain part merges exactly. The hard ones make the small model no relaxation, or only a loose one."""
    random = np.random.default_rng(3)
    index = pd.date_range("2024-02-26", periods=56, freq="3h")
    n = pypsa.Network()
    n.set_snapshots(index)
    if periods:
        n.investment_periods = [2030, 2040]
        n.investment_period_weightings["objective"] = [1.0, 0.6]
    count = len(n.snapshots)

    def series(values):
        return pd.Series(values, n.snapshots)

    hours = random.choice([2.0, 3.0, 5.0], count) if hard else 3.0
    n.snapshot_weightings["stores"] = hours
    n.snapshot_weightings["objective"] = n.snapshot_weightings["generators"] = 52 * hours
    sun = np.resize([0, 0, 0.3, 0.8, 0.9, 0.4, 0, 0], count) * random.uniform(0.3, 1, count)
    grow = {"bus": "town", "p_nom_extendable": True}
    n.add("Carrier", "gas", co2_emissions=0.2)
    n.add("Bus", ["town", "H2"])
    n.add("Load", "homes", bus="town", p_set=series(random.uniform(60, 100, count)))
    n.add("Generator", "roof solar", capital_cost=40e3, p_max_pu=series(sun), p_nom=5, **grow)
    n.add("Generator", "wind", capital_cost=110e3, p_max_pu=series(random.uniform(0, 0.8, count)), **grow)
    n.add("Generator", "gas", carrier="gas", efficiency=0.5, capital_cost=50e3, marginal_cost=70, **grow)
    n.add("Generator", "shed", bus="town", p_nom=1e3, marginal_cost=1000)
    n.add("StorageUnit", "lake", capital_cost=60e3, max_hours=6, inflow=series(random.uniform(0, 4, count)), **grow)
    n.add("Store", "cavern", bus="H2", capital_cost=200, e_nom_extendable=True, e_cyclic=True)
    n.add("Link", "in", bus0="town", bus1="H2", efficiency=0.7, capital_cost=30e3, p_nom_extendable=True)
    n.add("Link", "out", bus0="H2", bus1="town", efficiency=0.5, capital_cost=20e3, p_nom_extendable=True)
    n.add("GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=30e3)
    if hard:
        n.storage_units.loc["lake", ["standing_loss", "state_of_charge_initial"]] = 0.01, 20
        n.generators.loc["gas", ["ramp_limit_up", "ramp_limit_down"]] = 0.15
        n.generators.loc["wind", "p_nom_mod"] = 25
        n.generators_t.marginal_cost["gas"] = random.uniform(50, 90, count)
        n.stores_t.e_min_pu["cavern"] = random.uniform(0, 0.2, count)
    if periods:
        # Under pandas 3, PyPSA 1.1 cannot build storage with investment periods.
        n.remove("StorageUnit", "lake")
        n.remove("Store", "cavern")
        n.remove("Link", ["in", "out"])
        n.add("Generator", "new solar", capital_cost=25e3, p_max_pu=series(sun), build_year=2040, lifetime=30, **grow)
    return n


def optimised(n, capacities=None, **options):
    n = n.copy()
    n.snapshots.name = "snapshot"
    for (component, name), value in {} if capacities is None else capacities.items():
        if component in NOMINAL:
            n.components[component].static.loc[name, [f"{NOMINAL[component]}_{end}" for end in ("min", "max")]] = value
    periods = len(n.investment_periods) > 0
    status = n.optimize(multi_investment_periods=periods, log_to_console=False, mip_rel_gap=0, **options)
    assert status == ("ok", "optimal")
    return n


def assert_true(result, n, **options):
    assert optimised(n, result.capacities["value"], **options).objective == pytest.approx(result.objective, rel=1e-6)
    optimum = optimised(n, **options).objective
    assert result.bound <= optimum * (1 + 1e-7) and optimum <= result.best * (1 + 1e-7)
    assert result.regret == pytest.approx(result.objective / result.best - 1, abs=1e-8)
    assert result.regret_bound == pytest.approx(result.objective / result.bound - 1, abs=1e-8)
    assert result.network.optimize(log_to_console=False) == ("ok", "optimal")
    assert result.network.objective == pytest.approx(result.in_sample)
    for (component, name), value in result.capacities["value"].items():
        if component in NOMINAL:
            found = result.network.components[component].static.loc[name, f"{NOMINAL[component]}_opt"]
            assert found == pytest.approx(value, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("parts", [{}, {"hard": True}, {"periods": True}], ids=["plain", "hard", "periods"])
def test_pypsa_confirms_the_cost_the_decision_and_the_bound(pypsa, parts):
    n = week(pypsa, **parts)
    before = n.copy()
    result = fewcast.reduce(n, segments=20, effort=2, **QUIET)
    assert n.equals(before) and n._model is None
    assert len(result.segments) <= 20 and result.segments["steps"].sum() == len(n.snapshots)
    assert result.network.snapshots.tolist() == result.segments["start"].tolist()
    assert result.network.snapshot_weightings.sum().tolist() == pytest.approx(n.snapshot_weightings.sum().tolist())
    assert ("Generator", "roof solar") in result.capacities.index
    assert "roof solar" in result.report.read_text()
    assert ("(Store), in MWh" in result.report.read_text()) == (len(n.stores) > 0)
    # Our own small model is PyPSA's, but for the timing of a standing loss within a segment.
    ours = pd.read_csv("results/decision.csv")["value"]
    assert result.decision.tolist() == pytest.approx(ours.tolist(), rel=1e-3, abs=1e-6)
    assert "hard" in parts or not result.regraded
    assert_true(result, n)


def test_a_decision_that_pypsa_makes_differently_is_graded_itself(pypsa):
    n = week(pypsa)
    # PyPSA charges the level at a segment's end for all of it, while we let the level move evenly.
    n.stores.loc["cavern", "marginal_cost_storage"] = 0.3
    n.storage_units.loc["lake", "marginal_cost_storage"] = 3
    result = fewcast.evaluate(n, segments=[4] * 14, **QUIET)
    assert result.regraded and "PyPSA" in repr(result)
    assert_true(result, n)


def little_wind(n, snapshots):
    energy = (n.model["Generator-p"].sel(name="wind") * n.snapshot_weightings.generators[snapshots]).sum()
    n.model.add_constraints(energy <= 150e3, name="little wind")


def test_own_constraints_hold_in_the_whole_network_and_the_small_one(pypsa):
    n = week(pypsa)
    result = fewcast.reduce(n, segments=20, effort=2, extra_functionality=little_wind, **QUIET)
    assert result.bound > 1.01 * optimised(n).objective
    again = pickle.loads(pickle.dumps(result.network.copy()))
    assert_true(result, n, extra_functionality=little_wind)
    again.optimize(extra_functionality=little_wind, log_to_console=False)
    assert again.objective == pytest.approx(result.in_sample)


def test_changes_to_the_networks_model_are_refused(pypsa):
    n = week(pypsa)
    n.optimize.create_model()
    n.model.constraints["GlobalConstraint-co2"].rhs = 0
    with pytest.raises(fewcast.FewcastError, match="model differs.*extra_functionality"):
        fewcast.reduce(n, segments=20, **QUIET)
    little_wind(n, n.snapshots)
    with pytest.raises(fewcast.FewcastError, match='constraint "little wind"'):
        fewcast.solve(n, **QUIET)


def test_solve_proves_the_optimum_of_a_file(pypsa):
    n = week(pypsa)
    n.export_to_netcdf("week.nc")
    solution, optimum = fewcast.solve("week.nc", gap=0.001, **QUIET), optimised(n).objective
    assert solution.bound <= optimum * (1 + 1e-7) and solution.objective <= solution.bound * 1.00101
    assert optimised(n, solution.capacities["value"]).objective == pytest.approx(solution.objective, rel=1e-6)


def test_a_decision_is_graded_in_any_form(pypsa):
    n = week(pypsa, hard=True)
    solved = optimised(n)
    result = fewcast.evaluate(n, decision=solved, **QUIET)
    assert result.objective == pytest.approx(solved.objective, rel=1e-6) and result.regret < 1e-6
    assert fewcast.evaluate(n, decision=result.capacities, **QUIET).objective == pytest.approx(result.objective)
    mine = {"wind": 100, ("Generator", "gas"): 60, "lake": 10, "shed": 1e3}
    with pytest.warns(fewcast.FewcastWarning, match='leaves out the capacity of "roof solar"'):
        result = fewcast.evaluate(n, decision=mine, **QUIET)
    assert result.capacities["value"]["Generator"].to_dict() == {"roof solar": 0, "wind": 100, "gas": 60}
    assert result.objective == pytest.approx(optimised(n, result.capacities["value"]).objective, rel=1e-6)
    with pytest.raises(fewcast.FewcastError, match='"shed", which is not decided'):
        fewcast.evaluate(n, decision={"shed": 1}, **QUIET)
