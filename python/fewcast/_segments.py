"""Segments in the forms that users hold them in, as the table that the command reads and checks."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ._compact import Timeline
from ._errors import FewcastError


def _tsam_lengths(given: Any) -> list[int]:
    """tsam segments each typical period, so the periods of the horizon take their typical one's lengths."""
    clustering = getattr(given, "clustering", given)
    if clustering.segment_durations is None:
        raise FewcastError("tsam's result has no segments. Call `tsam.aggregate` with `segments=SegmentConfig(...)`")
    clusters = list(clustering.cluster_assignments)
    durations = dict(zip(sorted(set(clusters)), clustering.segment_durations, strict=True))
    return [int(length) for cluster in clusters for length in durations[cluster]]


def _labelled(starts: list[Any], timeline: Timeline | None) -> list[Any]:
    """Starts may be the library's own coordinates or, where those are no numbers, positions from 0."""
    if timeline is None or pd.api.types.is_numeric_dtype(timeline.index):
        return starts
    labels = dict(zip(timeline.index, timeline.labels, strict=True))
    if starts and pd.api.types.is_number(starts[0]) and starts[0] == 0:
        labels |= dict(enumerate(timeline.labels))
    return [labels.get(start, start) for start in starts]


def segments_text(given: Any, timeline: Timeline | None) -> str:
    if isinstance(given, pd.DataFrame) and "Segment Duration" in given.index.names:
        table = pd.DataFrame({"steps": given.index.get_level_values("Segment Duration")})
    elif isinstance(given, pd.DataFrame):
        table = given.assign(start=_labelled(given["start"].tolist(), timeline)) if "start" in given else given
    elif hasattr(given, "segment_durations"):
        table = pd.DataFrame({"steps": _tsam_lengths(given)})
    elif isinstance(given, Iterable) and not isinstance(given, Mapping):
        # Without a header, the command finds whether they are starts or lengths.
        return pd.Series(_labelled(list(given), timeline)).to_csv(index=False, header=False, float_format="%.17g")
    else:
        raise FewcastError(
            f'`segments` is of type {type(given).__name__}. It must be a table with the column "start" or "steps", '
            "a list of starts or lengths, or tsam's segmentation"
        )
    return table.to_csv(index=False)
