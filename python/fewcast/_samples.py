"""Chooses the real outcomes on which an inferred mapping is checked."""

import datetime
import re
from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from ._history import History

# A column of numbers with no more values than a year has months may be a code, such as a flag for holidays.
MOST_CODES = 12
# The made-up extremes cover every column. Beyond this many, real ones are taken only of the columns' sum.
MOST_EXTREMES = 10


def _traits(value: Any) -> list[Hashable]:
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}", value):
        stamp = pd.to_datetime(value, errors="coerce", format="mixed")
        value = value if pd.isna(stamp) else stamp
    if isinstance(value, pd.Period):
        value = value.start_time
    if isinstance(value, datetime.date) and not pd.isna(value):
        clock = [("hour", value.hour)] if isinstance(value, datetime.datetime) else []
        return [("weekday", value.weekday()), ("month", value.month), ("year", value.year), *clock]
    return [("value", repr(value))]


def _labels(history: History) -> Iterator[list[list[Hashable]]]:
    """For each column or index level that a rule in `build` may look at, the traits of each row."""
    frame = history.frame
    levels = [pd.Series(frame.index.get_level_values(k)) for k in range(frame.index.nlevels)]
    for n, column in enumerate([*levels, *(frame[name] for name in frame)]):
        if pd.api.types.is_numeric_dtype(column) and column.nunique() > MOST_CODES:
            continue
        traits = [_traits(value) for value in column]
        # An id is a name, and says nothing of its outcome unless it is a date.
        if n > 0 or len(levels) > 1 or not column.is_unique or len(traits[0]) > 1:
            yield traits


def _extremes(history: History) -> Iterator[str]:
    values = history.frame[history.varying].astype(float).reset_index(drop=True)
    if len(history.varying) > MOST_EXTREMES:
        values = ((values - values.min()) / (values.max() - values.min())).sum(axis=1).to_frame()
    owners = [outcome for outcome, rows in history.rows.items() for _ in rows]
    periods = values.iloc[[row for rows in history.rows.values() for row in rows]].set_axis(owners).groupby(level=0)
    for ends in (periods.max().idxmax(), periods.min().idxmin(), periods.sum().idxmax(), periods.sum().idxmin()):
        yield from map(str, ends)


def telling_outcomes(history: History) -> list[str]:
    """A few that hold each weekday, month, year, distinct text and code, by greedy set cover, and the extremes."""
    labels = list(_labels(history))
    traits = {
        outcome: {(k, trait) for k, label in enumerate(labels) for row in rows for trait in label[row]}
        for outcome, rows in history.rows.items()
    }
    ids = list(history.rows)
    # Seven in a row hold each weekday, even if the history does not say which is which.
    chosen = [*_extremes(history), *([] if any(len(label[0]) > 1 for label in labels) else ids[:7])]
    covered = set().union(*(traits[outcome] for outcome in chosen))
    for gain in range(max(map(len, traits.values())), 0, -1):
        for outcome in ids:
            if len(traits[outcome] - covered) >= gain:
                chosen.append(outcome)
                covered |= traits[outcome]
    return list(dict.fromkeys(chosen))
