"""Writes a model as free MPS."""

import math
from collections.abc import Iterator
from pathlib import Path

from ._model import OFFSET, Model


def _text(value: float) -> str:
    return repr(math.copysign(1e30, value) if math.isinf(value) else float(value))


def _lines(model: Model) -> Iterator[str]:
    objective = "objective"
    while objective in model.rows:
        objective += "_"
    entries: dict[str, list[tuple[str, float]]] = {name: [] for name in model.columns}
    for (part, row, column), value in model.numbers.items():
        if part == "coef":
            entries[column].append((row, value))
    yield from ["NAME model", "OBJSENSE", "    MAX" if model.maximise else "    MIN", "ROWS", f" N {objective}"]
    yield from (f" {kind} {name}" for name, kind in model.rows.items())
    yield "COLUMNS"
    for name, integer in model.columns.items():
        if integer:
            yield " MARKER 'MARKER' 'INTORG'"
        for row, value in [(objective, model.at(("cost", "", name))), *entries[name]]:
            yield f" {name} {row} {_text(value)}"
        if integer:
            yield " MARKER 'MARKER' 'INTEND'"
    yield "RHS"
    if model.at(OFFSET):
        yield f" RHS {objective} {_text(-model.at(OFFSET))}"
    yield from (f" RHS {row} {_text(value)}" for (part, row, _), value in model.numbers.items() if part == "rhs")
    yield "BOUNDS"
    for name in model.columns:
        lower, upper = model.at(("lower", "", name)), model.at(("upper", "", name))
        yield f" LO BOUND {name} {_text(lower)}" if lower > -math.inf else f" MI BOUND {name}"
        yield f" UP BOUND {name} {_text(upper)}" if upper < math.inf else f" PL BOUND {name}"
    yield "ENDATA"


def write_mps(model: Model, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _lines(model))
