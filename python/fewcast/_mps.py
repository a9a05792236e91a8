"""A model as its names and numbers, read from and written to free MPS."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ._errors import FewcastError

# Which number: "cost", "coef", "rhs", "range", "lower", "upper" or "offset", then its row and column or "".
Place = tuple[str, str, str]

OFFSET: Place = ("offset", "", "")
INFINITE = 1e20


@dataclass
class Model:
    maximise: bool = False
    # Each row's type, and whether each column is an integer, in the file's order.
    rows: dict[str, str] = field(default_factory=dict)
    columns: dict[str, bool] = field(default_factory=dict)
    numbers: dict[Place, float] = field(default_factory=dict)

    def at(self, place: Place) -> float:
        return self.numbers.get(place, math.inf if place[0] == "upper" else 0.0)

    def named_as(self, other: "Model") -> "Model | None":
        """This model under the other's names. linopy puts timestamps in its names, so those match by position."""
        if self.rows.keys() <= other.rows.keys() and self.columns.keys() <= other.columns.keys():
            return self
        if len(self.rows) != len(other.rows) or len(self.columns) != len(other.columns):
            return None
        rows = {"": "", **dict(zip(self.rows, other.rows, strict=True))}
        columns = {"": "", **dict(zip(self.columns, other.columns, strict=True))}
        return Model(
            self.maximise,
            {rows[name]: kind for name, kind in self.rows.items()},
            {columns[name]: integer for name, integer in self.columns.items()},
            {(part, rows[row], columns[column]): value for (part, row, column), value in self.numbers.items()},
        )


def _number(text: str) -> float:
    value = float(text)
    return math.copysign(math.inf, value) if abs(value) >= INFINITE else value


def _read_bound(model: Model, kind: str, column: str, value: float) -> None:
    sides = {
        "LO": (value, None),
        "LI": (value, None),
        "UP": (None, value),
        "UI": (None, value),
        "FX": (value, value),
        "BV": (0.0, 1.0),
        "MI": (-math.inf, None),
        "PL": (None, math.inf),
        "FR": (-math.inf, math.inf),
    }
    if kind not in sides:
        raise FewcastError(f'The variable "{column}" is semi-continuous, which fewcast does not support')
    model.columns[column] = model.columns.get(column, False) or kind in ("LI", "UI", "BV")
    for part, bound in zip(("lower", "upper"), sides[kind], strict=True):
        if bound is not None:
            model.numbers[part, "", column] = bound


def read_mps(path: Path) -> Model:
    """Reads what the modelling libraries write, which is far less than all that MPS allows."""
    model, section, objective, integer = Model(), "", "", False
    for line in path.read_text(encoding="utf-8").splitlines():
        words = line.split()
        if not words or line.startswith("*"):
            continue
        if not line[0].isspace():
            section = words[0]
            model.maximise |= section == "OBJSENSE" and words[-1].startswith("MAX")
        elif section == "OBJSENSE":
            model.maximise = words[0].startswith("MAX")
        elif section == "ROWS" and words[0] == "N" and not objective:
            objective = words[1]
        elif section == "ROWS":
            model.rows[words[1]] = words[0]
        elif section == "COLUMNS" and words[1] == "'MARKER'":
            integer = words[2] == "'INTORG'"
        elif section == "COLUMNS":
            model.columns[words[0]] = integer
            for row, text in zip(words[1::2], words[2::2], strict=True):
                model.numbers[("cost", "", words[0]) if row == objective else ("coef", row, words[0])] = float(text)
        elif section in ("RHS", "RANGES"):
            for row, text in zip(words[1::2], words[2::2], strict=True):
                if row == objective:
                    model.numbers[OFFSET] = -float(text)
                else:
                    model.numbers["rhs" if section == "RHS" else "range", row, ""] = _number(text)
        elif section == "BOUNDS":
            _read_bound(model, words[0], words[2], _number(words[3]) if len(words) > 3 else 0.0)
        else:
            raise FewcastError(f"fewcast takes linear models, and this one has a {section} section")
    return model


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
    yield "RANGES"
    yield from (f" RANGE {row} {_text(value)}" for (part, row, _), value in model.numbers.items() if part == "range")
    yield "BOUNDS"
    for name in model.columns:
        lower, upper = model.at(("lower", "", name)), model.at(("upper", "", name))
        yield f" LO BOUND {name} {_text(lower)}" if lower > -math.inf else f" MI BOUND {name}"
        yield f" UP BOUND {name} {_text(upper)}" if upper < math.inf else f" PL BOUND {name}"
    yield "ENDATA"


def write_mps(model: Model, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _lines(model))
