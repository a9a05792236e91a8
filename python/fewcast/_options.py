"""The options that the package's functions share, as the command takes them."""

import math
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

from . import _command
from ._errors import FewcastError

Solver = Literal["wasm", "native"]

LEAST_SEARCH_SECONDS = 0.1
NEEDS_HISTORY = "is only for a function that builds one outcome, with a `history`"
TAKES_NO_HISTORY = "is only for a model of the whole horizon, which takes no `history`"


def flags(**options: object) -> list[str]:
    """A list repeats its flag."""
    return [
        f"--{name.replace('_', '-')}={each}"
        for name, value in options.items()
        for each in (value if isinstance(value, list) else [value])
        if each is not None
    ]


def patterns_of(first_stage: str | Sequence[str] | None) -> list[str]:
    return [first_stage] if isinstance(first_stage, str) else [] if first_stage is None else list(first_stage)


def refuse(reason: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise FewcastError(f"`{name}` {reason}")


def _seconds(limit: float | str | None) -> float:
    """As the command reads a time, such as 90 or "20m"."""
    if limit is None:
        return math.inf
    time_given = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(|s|m|min|h)", limit if isinstance(limit, str) else f"{limit:f}")
    if time_given is None or float(time_given[1]) == 0:
        raise FewcastError('`time_limit` must be a number of seconds above 0, or a time such as "20m"')
    return float(time_given[1]) * {"m": 60, "min": 60, "h": 3600}.get(time_given[2], 1)


@dataclass(frozen=True)
class Run:
    out: Path
    # The flags that say where and with what the command works.
    engine: list[str]
    # On the monotonic clock.
    deadline: float
    progress: bool

    @property
    def inputs(self) -> Path:
        return self.out / "fewcast-inputs"

    def seconds_left(self) -> float | None:
        if math.isinf(self.deadline):
            return None
        return round(max(self.deadline - time.monotonic(), LEAST_SEARCH_SECONDS), 3)

    def arguments(self) -> list[str]:
        return [*self.engine, *flags(out=self.out, time_limit=self.seconds_left())]


def start(
    out: str | PathLike[str], workers: int | None, solver: Solver | None, time_limit: float | str | None, progress: bool
) -> Run:
    deadline, folder = time.monotonic() + _seconds(time_limit), Path(out).resolve()
    _command.find_command()
    return Run(folder, flags(workers=workers, solver=solver, store=folder / "artifacts"), deadline, progress)
