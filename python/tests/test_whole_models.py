"""A production plan with an inventory, in each library, with that library's or HiGHS's own solve as the judge."""

import fewcast
import numpy as np
import pandas as pd
import pytest

QUIET = {"progress": False, "workers": 1}
HOURS = pd.date_range("2024-01-01", periods=48, freq="h", name="when")
DEMAND = np.repeat([10.0, 50.0, 20.0, 90.0], [5, 20, 3, 20])


def in_linopy(library, plant=None):
    model = library("linopy").Model()
    size = model.add_variables(plant or 0, plant or np.inf, name="plant")
    make, buy, stock = (model.add_variables(0, coords=[HOURS], name=name) for name in ["make", "buy", "stock"])
    model.add_constraints(make - size <= 0, name="most")
    model.add_constraints(stock - stock.roll(when=1) - make - buy == -pd.Series(DEMAND, HOURS), name="balance")
    model.add_constraints(stock <= 300, name="room")
    model.add_objective(60 * size + make.sum() + 5 * buy.sum())
    return model


def in_pulp(library):
    pulp, steps = library("pulp"), range(len(DEMAND))
    model, size = pulp.LpProblem("plan"), pulp.LpVariable("plant", 0)
    make, buy = (pulp.LpVariable.dicts(name, steps, 0) for name in ["make", "buy"])
    stock = pulp.LpVariable.dicts("stock", steps, 0, 300)
    model += 60 * size + pulp.lpSum(make[t] + 5 * buy[t] for t in steps)
    for t in steps:
        model += make[t] <= size, f"most_{t}"
        model += stock[t] == stock[(t - 1) % len(steps)] + make[t] + buy[t] - DEMAND[t], f"balance_{t}"
    return model


def in_pyomo(library):
    pyo, steps = library("pyomo.environ"), range(len(DEMAND))
    m = pyo.ConcreteModel()
    m.plant, m.stock = pyo.Var(bounds=(0, None)), pyo.Var(steps, bounds=(0, 300))
    m.make, m.buy = pyo.Var(steps, bounds=(0, None)), pyo.Var(steps, bounds=(0, None))
    m.most = pyo.Constraint(steps, rule=lambda m, t: m.make[t] <= m.plant)
    m.balance = pyo.Constraint(
        steps, rule=lambda m, t: m.stock[t] == m.stock[(t - 1) % len(steps)] + m.make[t] + m.buy[t] - DEMAND[t]
    )
    m.cost = pyo.Objective(expr=60 * m.plant + sum(m.make[t] + 5 * m.buy[t] for t in steps))
    return m


def cost(library, plant=None):
    model = in_linopy(library, plant)
    assert model.solve("highs", output_flag=False) == ("ok", "optimal")
    return model.objective.value


@pytest.mark.parametrize(("build", "first"), [(in_linopy, HOURS[0]), (in_pulp, 0), (in_pyomo, 0)])
def test_a_plan_is_reduced_in_each_library(library, build, first):
    result = fewcast.reduce(build(library), segments=6, effort=2, **QUIET)
    assert result.network is None and result.segments["start"][0] == first and result.segments["steps"].sum() == 48
    assert result.objective == pytest.approx(cost(library, result.capacities["value"]["plant"].item()))
    assert result.bound - 1e-6 <= cost(library) <= result.best + 1e-6


def test_segments_are_taken_in_any_form(library):
    tsam, model = library("tsam"), in_linopy(library)
    series = pd.DataFrame({"demand": DEMAND}, HOURS)
    found = tsam.aggregate(series, n_clusters=1, period_duration=48, segments=tsam.SegmentConfig(n_segments=4))
    table = pd.DataFrame({"start": HOURS[[0, 5, 25, 28]].tolist(), "steps": [5, 20, 3, 20]})
    for given in [found, found.cluster_representatives, table, table["start"], table["steps"], [0, 5, 25, 28]]:
        result = fewcast.evaluate(model, segments=given, **QUIET)
        assert result.segments.equals(table)
    # Demand is constant in each of them, so nothing is lost.
    assert result.objective == pytest.approx(cost(library))
    with pytest.raises(fewcast.FewcastError, match="after 25 of the model's 48 steps"):
        fewcast.evaluate(model, segments=table[:2], **QUIET)


def test_scenarios_and_decisions_are_graded_on_a_history(library):
    pulp = library("pulp")

    def build(day):
        model = pulp.LpProblem("shop", pulp.LpMaximize)
        stock, sell = pulp.LpVariable("stock", 0), pulp.LpVariable("sell", 0, day["demand"])
        model += 5 * sell - 2 * stock
        model += sell <= stock
        return model

    history = pd.DataFrame({"demand": [10.0, 20, 30, 40]}, list("abcd"))
    for given, stock in [({"scenarios": {"a": 1, "d": 3}}, 40), ({"decision": {"stock": 15}}, 15)]:
        result = fewcast.evaluate(build, history, first_stage="stock", **given, **QUIET)
        assert result.objective == pytest.approx(5 * history["demand"].clip(upper=stock).mean() - 2 * stock)
        assert result.best_decision["stock"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: fewcast.reduce(model, size=3), "`size` is only for a function"),
        (lambda model: fewcast.reduce(lambda row: model, segments=3), "needs a `history`"),
        (lambda model: fewcast.reduce(model, pd.DataFrame({"a": [1]}), segments=3), "`segments` is only for a model"),
        (lambda model: fewcast.reduce(model, extra_functionality=print), "only for a PyPSA network"),
        (lambda model: fewcast.evaluate(model), "exactly one"),
        (lambda model: fewcast.solve("missing.nc"), 'no file or folder "missing.nc"'),
    ],
)
def test_options_that_do_not_fit_are_refused(library, call, message):
    with pytest.raises(fewcast.FewcastError, match=message):
        call(in_pulp(library))
