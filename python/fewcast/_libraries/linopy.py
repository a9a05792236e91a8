"""linopy's matrix and coordinates."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._model import Model, unsupported

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# linopy's `solve` drops these coefficients, and those that are NaN.
_NEGLIGIBLE = 1e-10
# What linopy's writers do to names. The keys of `Result.decision` are spelled this way.
_IN_FAMILY = str.maketrans("-+*^[] ", "_______")
_IN_INDEX = str.maketrans("[]", "()", " ")


@dataclass(frozen=True)
class Family:
    """One variable or constraint of linopy, without its masked members."""

    name: str
    # For each member, its column or row of the matrix, and its label in linopy.
    positions: Integers
    labels: Integers
    # For each dimension, its coordinates, and each member's place among them.
    axes: dict[str, tuple[NDArray[np.object_], Integers]]


@dataclass(frozen=True)
class Matrix:
    maximise: bool
    cost: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    # The coefficients, in compressed rows.
    starts: Integers
    columns: Integers
    values: Floats
    variables: list[Family]
    constraints: list[Family]
    offset: float = 0.0


def _require_linear(built: Any) -> None:
    by_hand = "Write it with a binary variable and big-M constraints"
    for name, variable in built.variables.items():
        if variable.attrs.get("sos_type"):
            raise unsupported(f'an SOS constraint on "{name}"', "Call `apply_sos_reformulation()` on the model first")
        if variable.attrs.get("semi_continuous"):
            raise unsupported(f'the semi-continuous variable "{name}"', by_hand)
    for name, constraint in built.constraints.items():
        if getattr(constraint, "is_indicator", False):
            raise unsupported(f'the indicator constraint "{name}"', by_hand)
        if "_factor" in constraint.vars.dims:
            raise unsupported(f'the quadratic constraint "{name}"', "Replace it with linear pieces")
    if built.is_quadratic:
        raise unsupported(
            "a quadratic objective", "Replace it, or PyPSA's `marginal_cost_quadratic`, with linear pieces"
        )


def _families(container: Any, active: Integers) -> list[Family]:
    order = np.argsort(active)
    ascending, families = np.append(active[order], np.iinfo(np.int64).max), []
    for name, each in container.items():
        grid = each.labels
        labels = grid.values.ravel()
        found = np.searchsorted(ascending, labels)
        members = np.flatnonzero(ascending[found] == labels)
        places = np.unravel_index(members, grid.shape) if grid.dims and len(members) else ()
        axes = {str(dim): (grid.get_index(dim).to_numpy(dtype=object), at) for dim, at in zip(grid.dims, places)}
        families.append(Family(str(name), order[found[members]], labels[members], axes))
    return families


def matrix_of(built: Any) -> Matrix:
    """The whole model as arrays, with no Python object for each row or column."""
    _require_linear(built)
    data = built.matrices
    if hasattr(data, "clean_cached_properties"):
        data.clean_cached_properties()
    binary = data.vtypes == "B"
    starts, columns, values = np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0)
    row_lower, row_upper, row_labels = np.zeros(0), np.zeros(0), np.zeros(0, np.int64)
    if len(built.constraints) and data.A is not None:
        rows = data.A.tocsr(copy=True)
        rows.data[~(np.abs(rows.data) > _NEGLIGIBLE)] = 0
        rows.eliminate_zeros()
        starts, columns, values, row_labels = rows.indptr, rows.indices, rows.data, data.clabels
        row_lower, row_upper = np.where(data.sense == "<", -np.inf, data.b), np.where(data.sense == ">", np.inf, data.b)
    return Matrix(
        maximise=built.objective.sense == "max",
        cost=data.c,
        lower=np.where(binary, np.maximum(data.lb, 0), data.lb),
        upper=np.where(binary, np.minimum(data.ub, 1), data.ub),
        integer=binary | (data.vtypes == "I"),
        row_lower=row_lower,
        row_upper=row_upper,
        starts=starts,
        columns=columns,
        values=values,
        variables=_families(built.variables, np.asarray(data.vlabels, np.int64)),
        constraints=_families(built.constraints, np.asarray(row_labels, np.int64)),
    )


def _text(value: Hashable) -> str:
    return f"({', '.join(map(str, value))})" if isinstance(value, tuple) else str(value)


def name_of(family: str, index: Sequence[Hashable], star: int | None = None) -> str:
    """As linopy writes it, with a star at that place of the index and nowhere else."""
    words = ["*" if k == star else _text(value).replace("*", "_") for k, value in enumerate(index)]
    return family.translate(_IN_FAMILY) + (f"({','.join(words)})".translate(_IN_INDEX) if words else "")


def _members(families: list[Family]) -> Iterator[tuple[int, str, str, tuple[str, Hashable]]]:
    """Each one's position, name, key and coordinates."""
    for family in families:
        prefix, axes = family.name.translate(_IN_FAMILY), family.axes.values()
        indexes = [values[at] for values, at in axes]
        texts = [np.array([_text(value) for value in values], dtype=object)[at] for values, at in axes]
        for k, (position, label) in enumerate(zip(family.positions.tolist(), family.labels.tolist(), strict=True)):
            index, words = tuple(each[k] for each in indexes), [each[k] for each in texts]
            name = f"({','.join(words)})".translate(_IN_INDEX) if words else ""
            coordinates = (family.name, index[0] if len(index) == 1 else index or "")
            yield position, f"{prefix}{name}#{label}", f"{family.name}{words}", coordinates


def from_linopy(built: Any) -> Model:
    matrix, model = matrix_of(built), Model()
    names = np.empty(len(matrix.cost), dtype=object)
    for j, name, key, coordinates in _members(matrix.variables):
        integer = bool(matrix.integer[j])
        names[j] = model.add_column(name, key, coordinates, matrix.lower[j], matrix.upper[j], integer=integer)
    model.set_objective(zip(names, matrix.cost.tolist(), strict=True), 0.0, maximise=matrix.maximise)
    terms = list(zip(names[matrix.columns], matrix.values.tolist(), strict=True))
    for i, name, key, _ in _members(matrix.constraints):
        model.add_row(
            name, key, terms[matrix.starts[i] : matrix.starts[i + 1]], matrix.row_lower[i], matrix.row_upper[i]
        )
    return model
