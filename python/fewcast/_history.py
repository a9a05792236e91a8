"""A history as outcomes: its rows, or the periods that the command cuts it into."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ._errors import FewcastError
from ._tables import Options, cut, matching, read_files

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


def _with_own_stamps(period: pd.DataFrame, rows: list[int]) -> pd.DataFrame:
    """When the clocks go forward, the rows of the hour before stand in for the skipped hour, and need new labels."""
    repeated = np.flatnonzero(pd.Index(rows).duplicated())
    if len(repeated) == 0:
        return period
    labels, hour = period.index.tolist(), pd.Timedelta(hours=1)
    for k, row in enumerate(repeated):
        label = labels[row]
        if isinstance(label, pd.Timestamp) and label.tz is not None:
            # In its zone that hour does not exist, so the rows go between their neighbours.
            labels[row] = labels[repeated[0] - 1] + hour / len(repeated) * (k + 1) / (len(repeated) + 1)
        elif isinstance(label, (pd.Timestamp, pd.Period)):
            labels[row] = label + hour
        elif isinstance(label, int):
            labels[row] = -1 - label
        elif isinstance(label, tuple):
            labels[row] = (*label[:-1], label[-1] + 1 if isinstance(label[-1], int) else f"{label[-1]} again")
        else:
            labels[row] = f"{label} again"
    return period.set_axis(pd.Index(labels).set_names(period.index.names))


@dataclass(frozen=True)
class History:
    frame: pd.DataFrame
    # For each outcome's id, the positions of its rows in the frame.
    rows: dict[str, list[int]]
    # The columns of numbers that are not the same throughout.
    varying: list[Any]
    probabilities: list[float] | None
    periodic: bool

    @property
    def variables(self) -> list[str]:
        steps = range(len(next(iter(self.rows.values()))))
        return [f"{column}[{step}]" for column in self.varying for step in steps]

    def period(self, outcome: str) -> pd.DataFrame:
        return _with_own_stamps(self.frame.iloc[self.rows[outcome]], self.rows[outcome])

    @cached_property
    def _numbers(self) -> Any:
        return self.frame[self.varying].to_numpy(dtype=float, na_value=np.nan)

    def values(self, outcome: str) -> list[float]:
        """In the order of `variables`."""
        values: list[float] = self._numbers[self.rows[outcome]].T.ravel().tolist()
        return values

    def ranges(self) -> list[tuple[float, float]]:
        """For each variable, the least and the most of its column."""
        spans = [(float(self.frame[column].min()), float(self.frame[column].max())) for column in self.varying]
        return [span for span in spans for _ in next(iter(self.rows.values()))]

    def real(self, outcome: str) -> Any:
        """What `build` gets for an outcome."""
        period = self.period(outcome).copy()
        return period if self.periodic else period.iloc[0]

    def made_up(self, values: Sequence[float]) -> Any:
        """What `build` gets for these values, on the index of the first outcome."""
        given = self.real(next(iter(self.rows)))
        steps = len(values) // len(self.varying)
        if not self.periodic:
            given = given.astype(object)
        for k, column in enumerate(self.varying):
            given[column] = list(values[k * steps : (k + 1) * steps]) if self.periodic else values[k]
        return given


def _varying(frame: pd.DataFrame, ignored: Collection[Any] = ()) -> list[Any]:
    numeric = [name for name in frame if pd.api.types.is_numeric_dtype(frame[name]) and name not in ignored]
    return [name for name in numeric if frame[name].nunique() > 1]


def _of_files(paths: Sequence[str | os.PathLike[str]], options: Options) -> History:
    frame, rows, probabilities = read_files(paths, options)
    return History(frame, rows, _varying(frame), probabilities, periodic="period" in options)


def history_of(frame: pd.DataFrame | Paths, options: Options) -> History:
    """`options` are those of the `outcomes` stage."""
    paths = [frame] if isinstance(frame, (str, os.PathLike)) else frame
    if isinstance(paths, (list, tuple)) and paths and all(isinstance(path, (str, os.PathLike)) for path in paths):
        return _of_files(paths, options)
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise FewcastError("The history must be a DataFrame with at least one row and one column, or a path")
    if not frame.columns.is_unique:
        raise FewcastError(f'The history has two columns called "{frame.columns[frame.columns.duplicated()][0]}"')
    unread = set(frame.columns) - set(matching(frame, options)) | {"probability"}
    if "period" in options:
        rows, weights = cut(frame, options)
        return History(frame, rows, _varying(frame, unread), weights, periodic=True)

    if "id" in options and options["id"] not in frame.index.names:
        if options["id"] not in frame:
            raise FewcastError(f'`id` names "{options["id"]}", and the history has no such column')
        frame = frame.set_index(options["id"])
    weighted = "probability" in frame
    varying = _varying(frame, unread)
    ids = frame.index.map(str) if isinstance(frame.index, pd.MultiIndex) else frame.index.astype(str)
    if not ids.is_unique:
        raise FewcastError(
            f'The index of the history has "{ids[ids.duplicated()][0]}" twice. Each row needs its own id'
        )
    for name in varying:
        if frame[name].isna().any():
            raise FewcastError(f'The history has no value in column "{name}" of row "{ids[frame[name].isna()][0]}"')
    probabilities = frame["probability"].astype(float).tolist() if weighted else None
    return History(frame, {str(name): [k] for k, name in enumerate(ids)}, varying, probabilities, periodic=False)
