"""What each library's model holds is carried whole, or refused by name."""

import fewcast
import numpy as np
import pandas as pd
import pytest
from fewcast._libraries import model_of
from fewcast._mps import write_mps

QUICK = {"size": 2, "effort": 4, "workers": 1, "progress": False}
DEMAND = pd.DataFrame({"demand": [25.0, 30, 35, 40]})
NET = [10, -4, 20, 30, -6, -8, -2, 40.0]
HALF_DAYS = pd.date_range("2025-01-06", periods=8, freq="12h")


def refused(built, message):
    with pytest.raises(fewcast.FewcastError, match=message):
        model_of(built)


def test_linopy_refusals(library, monkeypatch):
    linopy = library("linopy")

    def start():
        m = linopy.Model()
        x = m.add_variables(0, 9, coords=[pd.RangeIndex(3, name="i")], name="x")
        m.add_objective(x.sum())
        return m, x

    m, x = start()
    m.add_indicator_constraints(m.add_variables(binary=True, name="on"), 0, x.sum(), "<=", 0, name="closed")
    refused(m, 'indicator constraint "closed".*big-M')
    m, x = start()
    m.add_sos_constraints(x, 1, "i")
    refused(m, 'SOS constraint on "x"')
    m.apply_sos_reformulation()
    assert any(model_of(m).columns.values())
    m, x = start()
    m.add_variables(1, 5, name="lot", semi_continuous=True)
    refused(m, 'semi-continuous variable "lot"')
    m, x = start()
    m.add_objective((x * x).sum(), overwrite=True)
    refused(m, "quadratic objective")
    monkeypatch.setattr(linopy, "__version__", "0.4.4")
    refused(start()[0], "needs linopy 0.5 or later, and this is 0.4.4")


def lots(pyo, demand):
    m = pyo.ConcreteModel()
    m.stock, m.sell = pyo.Var(["a b", "a_b"], bounds=(0, 100)), pyo.Var(bounds=(0, demand))
    m.limit = pyo.Constraint(expr=m.sell <= m.stock["a b"])
    m.other = pyo.Constraint(expr=(1, m.stock["a_b"] - 2, 5))
    m.cost = pyo.Objective(expr=2 * m.stock["a b"] - 5 * m.sell + m.stock["a_b"])
    return m


def test_pyomo_refusals(library):
    pyo, gdp = library("pyomo.environ"), library("pyomo.gdp")
    parts = {
        'Disjunction "part".*gdp.bigm': lambda m: gdp.Disjunction(expr=[[m.sell == 0], [m.sell >= 5]]),
        'LogicalConstraint "part"': lambda m: pyo.LogicalConstraint(expr=pyo.lnot(m.on)),
        'SOSConstraint "part"': lambda m: pyo.SOSConstraint(var=m.stock, sos=1),
        'nonlinear term in "part"': lambda m: pyo.Constraint(expr=m.sell**2 <= 4),
        '2 active objectives, "cost", "part"': lambda m: pyo.Objective(expr=m.sell),
    }
    for message, part in parts.items():
        m = lots(pyo, 30)
        m.on = pyo.BooleanVar()
        m.part = part(m)
        refused(m, message)


def test_a_transformed_disjunction_is_kept_and_like_names_stay_apart(library):
    pyo, gdp = library("pyomo.environ"), library("pyomo.gdp")

    def build(day):
        m = lots(pyo, day.demand)
        m.lot = gdp.Disjunction(expr=[[m.stock["a b"] == 0], [m.stock["a b"] >= 50]])
        pyo.TransformationFactory("gdp.bigm").apply_to(m)
        return m

    result = fewcast.reduce(build, DEMAND, first_stage="stock*", **QUICK)
    assert result.metrics["best"] == pytest.approx(2 * 50 - 5 * 32.5 + 3)
    assert result.capacities["best"].to_dict() == pytest.approx({("stock", "a b"): 50, ("stock", "a_b"): 3})


def test_pulp_refusals(library):
    pulp = library("pulp")
    m, move = pulp.LpProblem("p"), pulp.LpVariable.dicts("move", ["+1", "-1"], 0)
    m += move["+1"] + move["-1"]
    refused(m, 'two variables called "move__1"')
    m.sos2["curve"] = {move["+1"]: 1}
    refused(m, 'SOS2 set "curve"')


def test_highspy_refusals(library):
    highspy = library("highspy")
    h = highspy.Highs()
    h.silent()
    h.addVariable(1, 5, type=highspy.HighsVarType.kSemiContinuous, name="lot")
    refused(h, 'semi-continuous.*"lot"')
    objective = highspy.HighsLinearObjective()
    objective.coefficients = [1.0]
    h.addLinearObjective(objective)
    refused(h, "addLinearObjective")


@pytest.mark.parametrize("seed", range(5))
def test_linopy_names_and_optimum_are_those_of_its_own_file(library, seed, tmp_path):
    linopy, highspy, random = library("linopy"), library("highspy"), np.random.default_rng(seed)
    axes = [pd.Index(HALF_DAYS, name="t"), pd.Index(["DE0 0 wind", "Zürich[1]", "a-b"], name="unit")]

    def table(values):
        return pd.DataFrame(values, index=axes[0], columns=axes[1])

    m = linopy.Model()
    size = m.add_variables(0, 9, coords=axes[1:], name="unit-size", integer=True)
    out = m.add_variables(-1, coords=axes, name="out", mask=table(random.random((8, 3)) < 0.8))
    m.add_constraints(out - table(random.random((8, 3))) * size <= 0, mask=table(random.random((8, 3)) < 0.9))
    m.add_constraints(out.sum("unit") <= 7)
    m.add_objective(out.sum() - 2 * size.sum(), sense="max")
    m.to_file(tmp_path / "theirs.mps", explicit_coordinate_names=True)
    write_mps(model_of(m), tmp_path / "ours.mps")

    def solved(name):
        h = highspy.Highs()
        h.silent()
        h.readModel(str(tmp_path / name))
        h.run()
        return h.getLp().col_names_, h.getLp().row_names_, round(h.getObjectiveValue(), 6)

    assert solved("ours.mps") == solved("theirs.mps")


@pytest.mark.parametrize(("index", "period"), [(HALF_DAYS, "day"), (range(8), 2)])
def test_outcomes_with_other_columns_are_paired_by_name(library, index, period):
    pulp = library("pulp")

    def build(hours):
        m, plant = pulp.LpProblem("p"), pulp.LpVariable("plant_Zürich", 0, 100)
        cost = 3 * plant
        for t, net in hours["net"].items():
            trade = pulp.LpVariable(f"buy_{t}" if net > 0 else f"sell_{t}", 0, 100)
            m += (trade + plant >= net if net > 0 else trade <= -net), f"hour_{t}"
            cost += (5 if net > 0 else -1) * trade
        m += cost
        return m

    history = pd.DataFrame({"net": NET}, index=index)
    result = fewcast.reduce(build, history, period=period, first_stage="plant*", **QUICK)
    assert result.best_decision.to_dict() == pytest.approx({"plant_Zürich": 20})
    assert result.metrics["best"] == pytest.approx(3 * 20 + (-4 + 50 - 14 + 98) / 4)


@pytest.mark.parametrize(
    ("index", "text"),
    [
        (HALF_DAYS, str),
        (HALF_DAYS, lambda t: t.strftime("%Y%m%d_%H")),
        (pd.date_range("2025-03-27", periods=8, freq="D", tz="Europe/Berlin"), str),
        (pd.RangeIndex(8), str),
    ],
)
def test_a_step_is_paired_with_the_same_step_and_a_unit_with_itself(library, index, text):
    pulp = library("pulp")

    def model(hours, order):
        m = pulp.LpProblem("p")
        costs = [(f"on_{text(t)}_{unit}", 10 * step + unit) for step, t in enumerate(hours.index) for unit in (1, 4)]
        m += pulp.lpSum(cost * pulp.LpVariable(name) for name, cost in costs[::order])
        return model_of(m, hours)

    history = pd.DataFrame({"net": NET}, index=index)
    first, later = model(history[:4], 1), model(history[4:], -1)
    assert later.named_as(first).numbers == first.numbers


def test_a_first_stage_variable_that_an_outcome_lacks_is_refused(library):
    pulp = library("pulp")

    def build(day):
        m = pulp.LpProblem("p")
        m += pulp.LpVariable("buy_a" if day.demand < 32 else "buy_b", 0) + pulp.LpVariable("rest", day.demand)
        return m

    with pytest.raises(fewcast.FewcastError, match='"buy_a" is in the model of "0", but not in that of "2"'):
        fewcast.reduce(build, DEMAND, first_stage="buy*", **QUICK)
