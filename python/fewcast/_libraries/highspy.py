"""The linear program that a Highs object holds."""

from itertools import pairwise
from typing import Any

from .._errors import FewcastError
from .._model import Model, unsupported


def _names(given: list[str], count: int, prefix: str) -> list[str]:
    """HiGHS's own names for those that have none."""
    stand_ins = (f"{prefix}{'_ekk' if any(given) else ''}{k}" for k in range(count))
    return [(given[k] if k < len(given) else "") or next(stand_ins) for k in range(count)]


def from_highspy(built: Any) -> Model:
    if built.getHessianNumNz() > 0:
        raise unsupported("a quadratic objective", "Replace it with linear pieces")
    if hasattr(built, "getNumLinearObjectives") and built.getNumLinearObjectives() > 0:
        raise unsupported("objectives from `addLinearObjective`", "Give their weighted sum as the columns' costs")
    program, model, names = built.getLp(), Model(), dict[str, str]()
    kinds = [kind.name for kind in program.integrality_] or ["kContinuous"] * program.num_col_
    given = _names(program.col_names_, program.num_col_, "c")
    for name, kind, lower, upper in zip(given, kinds, program.col_lower_, program.col_upper_, strict=True):
        if name in names:
            raise FewcastError(f'The model has two variables called "{name}". Give each its own name')
        if kind not in ("kContinuous", "kInteger", "kImplicitInteger"):
            raise unsupported(
                f'the semi-continuous or semi-integer variable "{name}"', "Write it with a binary variable"
            )
        names[name] = model.add_column(name, name, (name, ""), lower, upper, integer=kind != "kContinuous")
    columns = list(names.values())
    maximise = program.sense_.name == "kMaximize"
    model.set_objective(zip(columns, program.col_cost_, strict=True), program.offset_, maximise=maximise)

    matrix = program.a_matrix_
    by_column, indexes, values = matrix.format_.name == "kColwise", matrix.index_, matrix.value_
    terms: list[list[tuple[str, float]]] = [[] for _ in range(program.num_row_)]
    for outer, (start, end) in enumerate(pairwise(matrix.start_)):
        for inner, value in zip(indexes[start:end], values[start:end], strict=True):
            row, column = (inner, outer) if by_column else (outer, inner)
            terms[row].append((columns[column], value))
    rows = _names(program.row_names_, program.num_row_, "r")
    for name, entries, lower, upper in zip(rows, terms, program.row_lower_, program.row_upper_, strict=True):
        model.add_row(name, name, entries, lower, upper)
    return model
