"""Writes a linopy model with its true coordinates, as the `.npz` file that the `chronological` stage reads."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import FewcastError
from ._libraries.linopy import Family, Matrix, name_of
from ._model import INFINITE, Coordinates, unused

_WORDS_FOR_TIME = {"snapshot", "time", "timestep", "t", "step", "hour"}


@dataclass(frozen=True)
class Timeline:
    """A model's steps, as its library holds them."""

    dimension: str
    index: "pd.Index[Any]"
    labels: list[str]
    lengths: list[float] | None = None
    # The steps that must begin a segment.
    breaks: list[int] = field(default_factory=lambda: [0])

    def __post_init__(self) -> None:
        if self.index.has_duplicates:
            raise FewcastError(f'The model has the {self.dimension} "{self.index[self.index.duplicated()][0]}" twice')


@dataclass(frozen=True)
class Layout:
    """For each column or row, its family's place among the names, and its step or -1."""

    family: NDArray[np.int32]
    step: NDArray[np.int32]
    names: list[str]
    # For those with no step, by name.
    coordinates: dict[str, Coordinates]
    # For the families with steps, by name and without the step.
    series: dict[str, Coordinates]


def labels_of(index: "pd.Index[Any]") -> list[str]:
    if isinstance(index, pd.DatetimeIndex) and index.tz is not None:
        index = index.tz_convert(None)
    return [" ".join(map(str, step)) if isinstance(step, tuple) else str(step) for step in index]


def timeline_of(matrix: Matrix, dimension: str | None) -> Timeline | None:
    """Along that dimension, or else the only one that holds dates or is called by a word for time."""
    axes: dict[str, pd.Index[Any]] = {}
    for family in matrix.variables:
        for name, (values, _) in family.axes.items():
            index = pd.Index(values.tolist())
            known = axes.setdefault(name, index)
            if not index.isin(known).all():
                axes[name] = index if known.isin(index).all() else known.union(index)
    dated = [name for name, index in axes.items() if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)]
    named = [name for name in axes if name.lower().removesuffix("s") in _WORDS_FOR_TIME]
    found = (dated or named) if dimension is None else [name for name in axes if name == dimension]
    if len(found) != 1:
        return None
    index = axes[found[0]]
    periods = index.get_level_values(0) if index.nlevels > 1 else pd.Index([0])
    return Timeline(found[0], index, labels_of(index), breaks=np.flatnonzero(~periods.duplicated()).tolist())


def _steps(family: Family, timeline: Timeline) -> NDArray[np.intp]:
    values, places = family.axes[timeline.dimension]
    steps = timeline.index.get_indexer(pd.Index(values.tolist()))
    if (steps < 0).any():
        raise FewcastError(f'"{family.name}" has the {timeline.dimension} {values[steps < 0][0]}, which is no step')
    return steps[places]


def layout_of(families: list[Family], timeline: Timeline) -> Layout:
    count = sum(len(family.positions) for family in families)
    member_of, step = np.zeros(count, np.int32), np.full(count, -1, np.int32)
    names, coordinates, series = dict[str, None](), dict[str, Coordinates](), dict[str, Coordinates]()
    for family in families:
        timed, key = timeline.dimension in family.axes, np.zeros(len(family.positions), np.int64)
        for dimension, (values, places) in family.axes.items():
            if dimension != timeline.dimension:
                key = key * len(values) + places
        _, firsts, group = np.unique(key, return_index=True, return_inverse=True)
        member_of[family.positions] = len(names) + group
        if timed:
            step[family.positions] = _steps(family, timeline)
        for k in firsts.tolist():
            index: list[Hashable] = [values[places[k]] for values, places in family.axes.values()]
            if timed:
                star = list(family.axes).index(timeline.dimension)
                name = name_of(family.name, index, star=star)
                del index[star]
            else:
                name = f"{name_of(family.name, index)}#{family.labels[k]}"
            name = unused(name, names)
            names[name] = None
            (series if timed else coordinates)[name] = family.name, index[0] if len(index) == 1 else tuple(index) or ""
    return Layout(member_of, step, list(names), coordinates, series)


def _bounds(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(np.abs(values) >= INFINITE, np.copysign(np.inf, values), values)


def _require_numbers(values: list[NDArray[np.float64]], layout: Layout, timeline: Timeline) -> None:
    for position in np.flatnonzero(np.isnan(values).any(axis=0))[:1]:
        name = layout.names[layout.family[position]]
        name = name if layout.step[position] < 0 else name.replace("*", timeline.labels[layout.step[position]])
        raise FewcastError(f'The model has NaN for "{name}". Look for a gap in its data')


def write_compact(
    path: Path,
    matrix: Matrix,
    timeline: Timeline,
    columns: Layout,
    rows: Layout,
    captions: Mapping[str, Mapping[str, str]],
) -> None:
    _require_numbers([matrix.cost, matrix.lower, matrix.upper], columns, timeline)
    _require_numbers([matrix.row_lower, matrix.row_upper], rows, timeline)
    about = {
        "sense": "maximise" if matrix.maximise else "minimise",
        "offset": matrix.offset,
        "labels": timeline.labels,
        **({} if timeline.lengths is None else {"lengths": timeline.lengths}),
        "breaks": timeline.breaks,
        "column_families": columns.names,
        "row_families": rows.names,
        "captions": captions,
    }
    by_column = np.argsort(matrix.columns, kind="stable")
    row_of_entry = np.repeat(np.arange(len(matrix.row_lower), dtype=np.int32), np.diff(matrix.starts))
    typed: dict[str, tuple[Any, str]] = {
        "cost": (matrix.cost, "<f8"),
        "lower": (_bounds(matrix.lower), "<f8"),
        "upper": (_bounds(matrix.upper), "<f8"),
        "integer": (matrix.integer, "u1"),
        "row_lower": (_bounds(matrix.row_lower), "<f8"),
        "row_upper": (_bounds(matrix.row_upper), "<f8"),
        "starts": (np.append(0, np.bincount(matrix.columns, minlength=len(matrix.cost)).cumsum()), "<i4"),
        "rows": (row_of_entry[by_column], "<i4"),
        "values": (matrix.values[by_column], "<f8"),
        "column_family": (columns.family, "<i4"),
        "column_step": (columns.step, "<i4"),
        "row_family": (rows.family, "<i4"),
        "row_step": (rows.step, "<i4"),
        "about": (np.frombuffer(json.dumps(about).encode(), np.uint8), "u1"),
    }
    arrays: dict[str, Any] = {name: np.asarray(values, kind) for name, (values, kind) in typed.items()}
    np.savez(path, **arrays)
