"""Has the command read a history, so that Python reads it in the same way."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _command
from ._errors import FewcastError, warn

# Those of the `outcomes` stage.
Options = Mapping[str, Any]
# For each outcome's id, the positions of its rows.
Rows = dict[str, list[int]]

POSITION = "fewcast-row"


def _outcomes(source: pd.DataFrame | list[str], options: Options) -> tuple[list[str], list[dict[str, Any]]]:
    """The variables, and each outcome's id, probability and values."""
    path = "history.csv" if isinstance(source, pd.DataFrame) else source
    stages = {
        "history": {"uses": "outcomes", "with": {"path": path, **options}},
        "read": {"uses": "export", "needs": ["history"], "with": {"what": "scenarios", "path": "read.json"}},
    }
    warnings: list[str] = []
    with _command.scratch() as folder:
        if isinstance(source, pd.DataFrame):
            source.to_csv(folder / "history.csv", index=False)
        scratch = re.compile(rf"(?:{re.escape(str(folder.parent))}|[./\\]*\S*)[/\\]{folder.name}[/\\]history\.csv")
        try:
            _command.run_stages(stages, folder, [f"--store={folder / 'store'}"], on_warning=warnings.append)
        except FewcastError as error:
            raise FewcastError(scratch.sub("the history", str(error))) from None
        read = json.loads((folder / "read.json").read_text(encoding="utf-8"))
    for warning in warnings:
        # `build` gets a DataFrame's columns of text all the same.
        if not (isinstance(source, pd.DataFrame) and "no numbers" in warning):
            warn(scratch.sub("the history", warning))
    return read["variables"], read["scenarios"]


def _probabilities(outcomes: Sequence[dict[str, Any]]) -> list[float] | None:
    weights = [outcome["probability"] for outcome in outcomes]
    return weights if len(set(weights)) > 1 else None


def matching(frame: pd.DataFrame, options: Options) -> list[Any]:
    """The columns that the option `columns` chooses."""
    chosen: list[Any] = []
    for pattern in options.get("columns", ["*"]):
        form = re.compile(".*".join(map(re.escape, pattern.split("*"))), re.I | re.S)
        found = [pattern] if pattern in frame else [name for name in frame if form.fullmatch(str(name))]
        if not found:
            raise FewcastError(f'`columns` names "{pattern}", and the history has no such column')
        chosen += found
    return chosen


def _as_table(frame: pd.DataFrame) -> pd.DataFrame:
    """As it would stand in a file, without the text that the command would take for mistyped numbers."""
    table = frame.set_axis([str(name) for name in frame], axis=1)
    if isinstance(table.index, pd.PeriodIndex):
        table = table.to_timestamp()
    if not pd.api.types.is_numeric_dtype(table.index):
        names = [
            ("timestamp" if k == 0 else f"level {k}") if name is None or str(name) in table else str(name)
            for k, name in enumerate(table.index.names)
        ]
        names = [f"{name} of the index" if name in table else name for name in names]
        table = table.rename_axis(names).reset_index()
    table = table.reset_index(drop=True)
    for name, column in list(table.items()):
        if pd.api.types.is_bool_dtype(column):
            table[name] = column.astype("Int64")
        elif pd.api.types.is_string_dtype(column.dtype) or isinstance(column.dtype, pd.CategoricalDtype):
            numbers = pd.to_numeric(column.astype(str), errors="coerce").notna()
            if (numbers.any() and not numbers.all()) or column.isna().all():
                del table[name]
    return table


def cut(frame: pd.DataFrame, options: Options) -> tuple[Rows, list[float] | None]:
    """The command decides what a period is. A column of positions shows which rows it put in each."""
    table = _as_table(frame)
    read = frame[matching(frame, options)].select_dtypes("number")
    positions = pd.Series(range(len(table)), dtype="Int64").mask(read.isna().any(axis=1).to_numpy())
    if "columns" in options:
        options = {**options, "columns": [*options["columns"], POSITION]}
    try:
        variables, outcomes = _outcomes(table.assign(**{POSITION: positions}), options)
    except FewcastError as error:
        if "no column of dates and times" in str(error):
            raise FewcastError(
                f'period="{options["period"]}" needs timestamps, and the history has none. '
                "Put them in its index or a column, or give a number of rows as the period"
            ) from None
        if POSITION not in str(error):
            raise
        # The command leaves out a row that repeats an earlier time and its values, so it must repeat its position too.
        firsts = positions.groupby(pd.util.hash_pandas_object(table, index=False)).transform("first")
        variables, outcomes = _outcomes(table.assign(**{POSITION: firsts}), options)
    # A long table has a position for each of its series at each step.
    places = [k for k, name in enumerate(variables) if name.startswith(POSITION)]
    places.sort(key=lambda k: int(variables[k][:-1].rpartition("[")[2]))
    return {each["id"]: [int(each["values"][k]) for k in places] for each in outcomes}, _probabilities(outcomes)


def _stamps(ids: Sequence[str], steps: int, period: str | int) -> pd.Index | None:
    """Each period's id is its start. None if the steps have no times, or are not evenly spaced."""
    if not all(re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?", name) for name in ids):
        return None
    starts = pd.to_datetime(list(ids), format="ISO8601")
    days = {"day": 1, "week": 7, "year": 365}.get(str(period).strip().lower())
    length = pd.Timedelta(days=days) if days else pd.Series(starts).diff().min()
    if pd.isna(length) or (length / steps > pd.Timedelta(days=1)) or length / steps % pd.Timedelta(minutes=1):
        return None
    stamps = []
    for start in starts:
        times = pd.Series(pd.date_range(start, periods=steps, freq=length / steps))
        if days == 365 and start.is_leap_year:
            times = times.mask(times.dt.dayofyear >= 60, times + pd.Timedelta(days=1))
        stamps.append(times)
    return pd.DatetimeIndex(pd.concat(stamps), name="timestamp")


def read_files(
    paths: Sequence[str | os.PathLike[str]], options: Options
) -> tuple[pd.DataFrame, Rows, list[float] | None]:
    variables, outcomes = _outcomes([os.path.abspath(path) for path in paths], options)
    ids = [outcome["id"] for outcome in outcomes]
    values = np.array([outcome["values"] for outcome in outcomes], dtype=float)
    if "period" in options:
        columns = list(dict.fromkeys(name.rpartition("[")[0] for name in variables))
        steps = len(variables) // len(columns)
        values = values.reshape(len(ids), len(columns), steps).transpose(0, 2, 1).reshape(-1, len(columns))
        frame = pd.DataFrame(values, _stamps(ids, steps, options["period"]), columns)
    else:
        steps, frame = 1, pd.DataFrame(values, pd.Index(ids, name="id"), variables)
    return (
        frame,
        {name: list(range(n * steps, (n + 1) * steps)) for n, name in enumerate(ids)},
        _probabilities(outcomes),
    )
