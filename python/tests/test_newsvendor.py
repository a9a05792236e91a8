"""One model in each library, against profits that are worked out without a solver."""

import os
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import fewcast
import pandas as pd
import pytest

HISTORY = pd.DataFrame(
    {
        "demand": [12, 30, 7, 22, 41, 18, 0, 9, 26, 15],
        "price": [5.0, 4.5, 6.0, 3.0, 7.5, 5.0, 4.0, 0.0, 6.5, 5.5],
        "unused": range(10),
        "note": "text",
    },
    index=["=1+1", "<b>", *(f"day {n}" for n in range(8))],
)
QUICK = {"first_stage": "order*", "size": 3, "effort": 4, "workers": 1, "progress": False}


def profit(order, history=HISTORY, weights=None):
    each = history.price * history.demand.clip(upper=order) - 2 * order
    return each.mean() if weights is None else (each * weights).sum()


def best(history=HISTORY, weights=None):
    return max(profit(order, history, weights) for order in range(101))


def with_pulp(pulp, row):
    model = pulp.LpProblem("vendor", pulp.LpMaximize)
    order, sell = pulp.LpVariable("order", 0, 100, "Integer"), pulp.LpVariable("sell", 0, row.demand)
    model += row.price * sell - 2 * order + 10
    model += sell <= order
    return model


def with_pyomo(pyo, row):
    model = pyo.ConcreteModel()
    model.order = pyo.Var(bounds=(0, 100), domain=pyo.Integers)
    model.sell = pyo.Var(domain=pyo.NonNegativeReals)
    model.stock = pyo.Constraint(expr=model.sell <= model.order)
    model.demand = pyo.Constraint(expr=2 * model.sell + 3 <= 2 * row.demand + 3)
    model.profit = pyo.Objective(expr=row.price * model.sell - 2 * model.order + 10, sense=pyo.maximize)
    return model


def with_linopy(linopy, row):
    model = linopy.Model()
    order, sell = model.add_variables(0, 100, name="order", integer=True), model.add_variables(0, name="sell")
    one = model.add_variables(1, 1, name="one")
    model.add_constraints(sell - order <= 0)
    model.add_constraints(sell <= float(row.demand))
    model.add_objective(float(row.price) * sell - 2 * order + 10 * one, sense="max")
    return model


def with_highspy(highspy, row):
    model = highspy.Highs()
    model.silent()
    order, sell = model.addIntegral(0, 100, -2, name="order size"), model.addVariable(0, row.demand, row.price)
    model.passColName(sell.index, "sell")
    model.addConstr(sell <= order)
    model.changeObjectiveOffset(10)
    model.setMaximize()
    return model


@pytest.mark.filterwarnings("error::fewcast.FewcastWarning")
@pytest.mark.parametrize(
    ("name", "make"),
    [("pulp", with_pulp), ("pyomo.environ", with_pyomo), ("linopy", with_linopy), ("highspy", with_highspy)],
)
def test_each_library_needs_no_mapping(library, name, make):
    module = library(name)
    result = fewcast.reduce(lambda row: make(module, row), HISTORY, keep=["=1+1", "<b>"], **QUICK)
    [order] = result.decision
    assert result.objective == pytest.approx(profit(order) + 10)
    assert result.metrics["best"] == pytest.approx(best() + 10)
    assert result.in_sample == pytest.approx(best(result.scenarios, result.weights) + 10)
    assert result.regret == pytest.approx((best() - profit(order)) / (best() + 10))
    assert result.weights.sum() == pytest.approx(1)
    assert list(result.membership.index) == list(HISTORY.index)
    assert result.membership["=1+1"] == "=1+1"
    assert result.report.is_file()
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()


@pytest.mark.filterwarnings("error::fewcast.FewcastWarning")
@pytest.mark.parametrize("weighted", [False, True])
def test_a_model_that_is_not_linear_in_the_history_is_built_for_each_outcome(library, weighted):
    pulp = library("pulp")
    weights = pd.Series(range(1, 11), index=HISTORY.index) / 55 if weighted else None
    history = HISTORY.assign(probability=weights) if weighted else HISTORY

    # Only the greatest values show the cap, since the probes stay below it.
    def build(row):
        return with_pulp(pulp, pd.Series({"demand": min(row.demand, 40), "price": row.price}))

    result = fewcast.reduce(build, history, **QUICK)
    capped = HISTORY.assign(demand=HISTORY.demand.clip(upper=40))
    assert result.metrics["best"] == pytest.approx(best(capped, weights) + 10)
    assert set(result.weights.index) <= set(HISTORY.index)


def test_the_native_solver_is_loaded_on_request(library, monkeypatch):
    pulp = library("pulp")

    def reduce():
        return fewcast.reduce(lambda row: with_pulp(pulp, row), HISTORY, solver="native", **QUICK)

    with monkeypatch.context() as patched:
        patched.setenv("FEWCAST_HIGHS_LIBRARY", "absent.so")
        with pytest.raises(fewcast.FewcastError, match="Cannot load native HiGHS.*absent.so"):
            reduce()
    if not os.environ.get("FEWCAST_HIGHS_LIBRARY") and not os.environ.get("CI"):
        pytest.skip("FEWCAST_HIGHS_LIBRARY is not set")
    assert reduce().metrics["best"] == pytest.approx(best() + 10)


def test_mistakes_are_raised_with_their_cause(library, monkeypatch):
    pulp = library("pulp")

    def build(row):
        return with_pulp(pulp, row)

    with pytest.raises(fewcast.FewcastError, match="odrer"):
        fewcast.reduce(build, HISTORY, **{**QUICK, "first_stage": "odrer"})
    with pytest.raises(fewcast.FewcastError, match="size"):
        fewcast.reduce(build, HISTORY, **{**QUICK, "size": 0})
    with pytest.raises(fewcast.FewcastError, match="needs timestamps"):
        fewcast.reduce(build, HISTORY, period="day", **QUICK)
    with pytest.raises(fewcast.FewcastError, match='no value in column "price" of row "day 1"'):
        fewcast.reduce(build, HISTORY.replace({"price": {3.0: float("nan")}}), **QUICK)
    with pytest.raises(fewcast.FewcastError, match="gave a str"):
        fewcast.reduce(lambda _: "model", HISTORY, **QUICK)
    monkeypatch.setenv("FEWCAST", "nowhere.js")
    with pytest.raises(fewcast.FewcastError, match="npm install"):
        fewcast.reduce(build, HISTORY, **QUICK)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(fewcast.FewcastError, match="nodejs"):
        fewcast.reduce(build, HISTORY, **QUICK)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_stops_the_command():
    Path("endless.js").write_text(
        """const fs = require("fs");
        process.on("SIGINT", () => { fs.writeFileSync("stopped", ""); process.exit(130); });
        fs.writeFileSync("started", "");
        console.error("1/8 tasks");
        setTimeout(() => {}, 60000);"""
    )
    script = """
        from fewcast._command import run
        try:
            run([], progress=True)
        except KeyboardInterrupt:
            print("interrupted")
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", textwrap.dedent(script)],
        env={**os.environ, "FEWCAST": "endless.js"},
        # A shell ignores interrupts in what it runs in the background.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        **pipes,
    ) as python:
        assert python.stderr.readline() == "1/8 tasks\n"
        time.sleep(0.1)
        python.send_signal(signal.SIGINT)
        assert python.communicate(timeout=30)[0] == "interrupted\n"
    assert Path("stopped").exists()


def risk_optimum(pulp, history, weights, level, weight):
    """Rockafellar and Uryasev's extensive form, built and solved without fewcast."""
    model = pulp.LpProblem("whole", pulp.LpMaximize)
    order, threshold = pulp.LpVariable("order", 0, 100, "Integer"), pulp.LpVariable("threshold")
    terms = [weight * threshold]
    for n, (row, share) in enumerate(zip(history.itertuples(), weights, strict=True)):
        sell, short = pulp.LpVariable(f"sell{n}", 0, row.demand), pulp.LpVariable(f"short{n}", 0)
        earned = row.price * sell - 2 * order + 10
        model += sell <= order
        model += short >= threshold - earned
        terms.append(share * ((1 - weight) * earned - weight / (1 - level) * short))
    model += pulp.lpSum(terms)
    model.solve(pulp.HiGHS(msg=False, gapRel=0))
    return model.objective.value()


def test_cvar_agrees_with_an_extensive_form_in_pulp(library):
    pulp = library("pulp")
    library("highspy")
    with pytest.warns(fewcast.FewcastWarning, match="tail holds only 2.5"):
        result = fewcast.reduce(lambda row: with_pulp(pulp, row), HISTORY, cvar=0.75, risk_weight=0.2, **QUICK)
    assert result.metrics["best"] == pytest.approx(risk_optimum(pulp, HISTORY, [0.1] * 10, 0.75, 0.2))
    assert result.in_sample == pytest.approx(risk_optimum(pulp, result.scenarios, result.weights, 0.75, 0.2))
