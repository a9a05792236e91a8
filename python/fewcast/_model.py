"""A linear model as its names and numbers, whichever library built it."""

import math
import re
from collections.abc import Container, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from ._errors import FewcastError
from ._pairing import Names, pair

# Which number: "cost", "coef", "rhs", "lower", "upper" or "offset", then its row and column or "".
Place = tuple[str, str, str]
# A variable's family, and its index there as the user gave it.
Coordinates = tuple[str, Hashable]

OFFSET: Place = ("offset", "", "")
INFINITE = 1e20


@dataclass(frozen=True)
class Stamp:
    iso: str


def _plain(index: Hashable) -> Hashable:
    """A model that is kept on disk can hold only built-in values and this package's data classes."""
    if isinstance(index, tuple):
        return tuple(map(_plain, index))
    if isinstance(index, datetime):
        return Stamp(index.isoformat())
    value = index.item() if isinstance(index, np.number | np.bool_) else index
    return value if type(value) in (str, int, float, bool) else str(value)


def unused(name: str, taken: Container[str]) -> str:
    """A name that an MPS file can hold, and that is not taken."""
    plain = candidate = re.sub(r"\s", "_", name)
    count = 1
    while candidate in taken:
        count += 1
        candidate = f"{plain}~{count}"
    return candidate


def unsupported(what: str, remedy: str) -> FewcastError:
    return FewcastError(f"The model has {what}, and fewcast takes only linear and mixed-integer models. {remedy}")


@dataclass
class Model:
    maximise: bool = False
    # Each row's type ("L", "G" or "E"), and whether each column is an integer.
    rows: dict[str, str] = field(default_factory=dict)
    columns: dict[str, bool] = field(default_factory=dict)
    numbers: dict[Place, float] = field(default_factory=dict)
    # A name may have lost characters or gained a serial number. Its key says in full what it stands for.
    row_keys: dict[str, str] = field(default_factory=dict)
    column_keys: dict[str, str] = field(default_factory=dict)
    coordinates: dict[str, Coordinates] = field(default_factory=dict)
    # For the digits of each label of the history that it was built from, the step in the period.
    steps: dict[str, int] = field(default_factory=dict)
    # What the user should know, always and if the outcomes are periods.
    warnings: list[str] = field(default_factory=list)
    period_warnings: list[str] = field(default_factory=list)

    def at(self, place: Place) -> float:
        return self.numbers.get(place, math.inf if place[0] == "upper" else 0.0)

    def put(self, place: Place, value: float) -> None:
        if math.isnan(value):
            raise FewcastError(f'The model has NaN for "{":".join(filter(None, place))}". Look for a gap in its data')
        self.numbers[place] = math.copysign(math.inf, value) if abs(value) >= INFINITE else float(value)

    def add_column(
        self, name: str, key: str, coordinates: Coordinates, lower: float | None, upper: float | None, *, integer: bool
    ) -> str:
        """Gives the name that the column got."""
        name = unused(name, self.columns)
        self.columns[name], self.column_keys[name] = integer, key
        self.coordinates[name] = coordinates[0], _plain(coordinates[1])
        self.put(("lower", "", name), -math.inf if lower is None else lower)
        self.put(("upper", "", name), math.inf if upper is None else upper)
        return name

    def add_row(self, name: str, key: str, terms: Iterable[tuple[str, float]], lower: float, upper: float) -> None:
        """A range becomes two rows, so that each side can follow the history by itself. A free row becomes none."""
        entries = [(column, value) for column, value in terms if value != 0]
        for kind, side in [("E", lower)] if lower == upper else [("G", lower), ("L", upper)]:
            if (kind == "G" and side <= -INFINITE) or (kind == "L" and side >= INFINITE):
                continue
            row = unused(name, self.rows)
            self.rows[row], self.row_keys[row] = kind, key
            self.put(("rhs", row, ""), side)
            for column, value in entries:
                self.put(("coef", row, column), value)

    def set_objective(self, terms: Iterable[tuple[str, float]], constant: float, *, maximise: bool) -> None:
        self.maximise = bool(maximise)
        self.put(OFFSET, constant)
        for column, value in terms:
            if value != 0:
                self.put(("cost", "", column), value)

    def row_names(self) -> Names:
        return Names({name: f"{kind} {self.row_keys[name]}" for name, kind in self.rows.items()}, self.steps)

    def column_names(self) -> Names:
        return Names({name: f"{kind} {self.column_keys[name]}" for name, kind in self.columns.items()}, self.steps)

    def renamed(self, rows: Mapping[str, str], columns: Mapping[str, str]) -> "Model":
        row_of, column_of = {"": "", **rows}, {"": "", **columns}
        return replace(
            self,
            rows={rows[name]: kind for name, kind in self.rows.items()},
            columns={columns[name]: integer for name, integer in self.columns.items()},
            numbers={(part, row_of[row], column_of[col]): value for (part, row, col), value in self.numbers.items()},
            row_keys={rows[name]: key for name, key in self.row_keys.items()},
            column_keys={columns[name]: key for name, key in self.column_keys.items()},
            coordinates={columns[name]: each for name, each in self.coordinates.items()},
        )

    def named_as(self, other: "Model") -> "Model | None":
        """This model under the other's names, or None if it has a row or column that the other lacks."""
        rows, more_rows = pair(self.row_names(), other.row_names())
        columns, more_columns = pair(self.column_names(), other.column_names())
        return None if more_rows or more_columns else self.renamed(rows, columns)
