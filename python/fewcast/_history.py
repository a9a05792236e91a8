"""A history as outcomes: its rows, or the periods that the command cuts it into."""

import json
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from . import _command
from ._errors import FewcastError

POSITION = "fewcast-row"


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
        return self.frame.iloc[self.rows[outcome]]

    def values(self, outcome: str) -> list[float]:
        """In the order of `variables`."""
        values: list[float] = self.period(outcome)[self.varying].to_numpy(dtype=float).T.ravel().tolist()
        return values

    def ranges(self) -> list[tuple[float, float]]:
        """For each variable, the least and the most of its column."""
        spans = [(float(self.frame[column].min()), float(self.frame[column].max())) for column in self.varying]
        return [span for span in spans for _ in next(iter(self.rows.values()))]

    def real(self, outcome: str) -> Any:
        """What `build` gets for an outcome."""
        period = self.period(outcome).copy()
        if not self.periodic:
            return period.iloc[0]
        if not period.index.is_unique:
            # On the day that the clocks go forward, an hour stands twice.
            step = period.index.to_series().diff().mode().iloc[0]
            period.index = pd.Index([period.index[0] + k * step for k in range(len(period))], name=period.index.name)
        return period

    def made_up(self, values: Sequence[float]) -> Any:
        """What `build` gets for these values, on the index of the first outcome."""
        given = self.real(next(iter(self.rows)))
        steps = len(values) // len(self.varying)
        if not self.periodic:
            given = given.astype(object)
        for k, column in enumerate(self.varying):
            given[column] = list(values[k * steps : (k + 1) * steps]) if self.periodic else values[k]
        return given


def _cut(frame: pd.DataFrame, numeric: list[Any], period: str | int) -> dict[str, list[int]]:
    """The command decides what a period is. A column of positions shows which rows it put in each."""
    table = frame[numeric].astype(float).reset_index(drop=True)
    stamps = [column for column in frame if pd.api.types.is_datetime64_any_dtype(frame[column])]
    times = frame.index if isinstance(frame.index, pd.DatetimeIndex) else frame[stamps[0]] if stamps else None
    if times is not None:
        table.insert(0, "timestamp", [str(time) for time in times], allow_duplicates=True)
    elif not isinstance(period, int):
        raise FewcastError(
            f'period="{period}" needs timestamps, and the index of the history has none. '
            "Read it with parse_dates=True, or give a number of rows as the period"
        )
    table[POSITION] = range(len(table))
    stages = {
        "history": {"uses": "outcomes", "with": {"path": "history.csv", "period": period}},
        "periods": {"uses": "export", "needs": ["history"], "with": {"what": "scenarios", "path": "periods.csv"}},
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table.to_csv(folder / "history.csv", index=False)
        (folder / "cut.yaml").write_text(json.dumps({"stages": stages}), encoding="utf-8")
        _command.run(["run", str(folder / "cut.yaml"), "--store", str(folder / "store")], progress=False)
        periods = pd.read_csv(folder / "periods.csv", usecols=["id", POSITION], dtype={"id": str})
    return {str(outcome): rows[POSITION].astype(int).tolist() for outcome, rows in periods.groupby("id", sort=False)}


def history_of(frame: pd.DataFrame, period: str | int | None) -> History:
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise FewcastError("The history must be a DataFrame with at least one row and one column")
    if not frame.columns.is_unique:
        raise FewcastError(f'The history has two columns called "{frame.columns[frame.columns.duplicated()][0]}"')
    weighted = period is None and "probability" in frame
    numeric = [name for name in frame if pd.api.types.is_numeric_dtype(frame[name])]
    varying = [name for name in numeric if frame[name].nunique() > 1 and not (weighted and name == "probability")]
    if period is not None:
        return History(frame, _cut(frame, numeric, period), varying, None, periodic=True)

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
