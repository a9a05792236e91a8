"""Evaluates a decision in native HiGHS, and prints the costs and times as JSON: python native_recourse.py REQUEST.json

The request names the model file and the decision. Without outcomes, the model is solved as it stands.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

import highspy

# The constructor has no annotations.
open_highs: Callable[[], highspy.Highs] = highspy.Highs


class Outcome(TypedDict):
    """Right-hand sides of equations by row, and coefficients by row and column."""

    rhs: list[tuple[str, float]]
    coefficients: list[tuple[str, str, float]]


class Request(TypedDict):
    model: str
    decision: dict[str, float]
    outcomes: list[Outcome]


def optimum(highs: highspy.Highs) -> float:
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {highs.getModelStatus()}")
    return highs.getObjectiveValue()


def warm_loop(highs: highspy.Highs, outcomes: list[Outcome]) -> tuple[list[float], float]:
    """Each outcome starts from the last one's basis. Names are looked up before the clock starts."""
    lp = highs.getLp()
    rows = {name: i for i, name in enumerate(lp.row_names_)}
    columns = {name: j for j, name in enumerate(lp.col_names_)}
    changes = [
        (
            [(rows[row], value) for row, value in outcome["rhs"]],
            [(rows[row], columns[column], value) for row, column, value in outcome["coefficients"]],
        )
        for outcome in outcomes
    ]
    costs = []
    began = time.perf_counter()
    for rhs, coefficients in changes:
        for i, value in rhs:
            highs.changeRowBounds(i, value, value)
        for i, j, value in coefficients:
            highs.changeCoeff(i, j, value)
        costs.append(optimum(highs))
    return costs, time.perf_counter() - began


def evaluate(request: Request) -> dict[str, object]:
    highs = open_highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    began = time.perf_counter()
    if highs.readModel(request["model"]) == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS cannot read {request['model']}")
    reading = time.perf_counter() - began
    for name, value in request["decision"].items():
        status, j = highs.getColByName(name)
        if status != highspy.HighsStatus.kOk:
            raise RuntimeError(f"the model has no column {name}")
        highs.changeColBounds(j, value, value)
    if request["outcomes"]:
        costs, solving = warm_loop(highs, request["outcomes"])
    else:
        began = time.perf_counter()
        costs = [optimum(highs)]
        solving = time.perf_counter() - began
    return {"costs": costs, "reading": reading, "solving": solving}


if __name__ == "__main__":
    json.dump(evaluate(json.loads(Path(sys.argv[1]).read_text())), sys.stdout)
