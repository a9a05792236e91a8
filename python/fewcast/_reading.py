"""Decides how `build` is read: as one model and a mapping, or as a model for each outcome."""

import math
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ._errors import FewcastError, warn
from ._history import Paths, history_of
from ._inputs import Inputs, write_each, write_mapped
from ._model import Model
from ._models import Build, Models, StaleModelsError
from ._options import Run, flags, patterns_of
from ._probe import Mapping, NoMappingError, check, find_mapping
from ._samples import telling_outcomes

# Every outcome is built if that takes no longer than this, or than half of the time that is left.
CHEAP_SECONDS = 30
# The checks of a mapping may finish this far past the time limit.
GRACE_SECONDS = 3

T = TypeVar("T")


@dataclass
class Reading:
    models: Models
    first_stage: Sequence[str]
    folder: Path
    # On the monotonic clock.
    deadline: float
    build_all: bool
    mapping: Mapping | None = None
    checked: set[str] = field(default_factory=set)
    cut_short: bool = False
    # Models that the search needs were built after the time limit.
    waited: bool = False
    _estimated: float = -math.inf

    @property
    def inferred(self) -> bool:
        return self.mapping is not None and len(self.checked) < len(self.models.history.rows)

    @property
    def model(self) -> Model:
        """The one whose names the command gets."""
        return self.mapping.probe if self.mapping else self.models.of(next(iter(self.models.history.rows)))

    def arguments(self, inputs: Inputs) -> list[str]:
        periods = ["--separate-periods"] if self.models.history.periodic else []
        return [*inputs.arguments, *flags(first_stage=list(self.first_stage)), *periods]

    def _is_cheap(self) -> bool:
        allowed = min(CHEAP_SECONDS, max((self.deadline - time.monotonic()) / 2, GRACE_SECONDS))
        return self.build_all or self.models.seconds_for(self.models.history.rows) <= allowed

    def _is_late(self, outcomes: Collection[str]) -> bool:
        """An estimate goes through all the outcomes, so it is made at most once a second."""
        if time.monotonic() < max(self.deadline, self._estimated + 1):
            return False
        self._estimated = time.monotonic()
        return self.models.seconds_for(outcomes) > GRACE_SECONDS

    def _check(self, mapping: Mapping, outcomes: Sequence[str], *, until_late: bool) -> None:
        due = [outcome for outcome in outcomes if outcome not in self.checked]
        for outcome, model in self.models.each(due, "to check the mapping"):
            check(mapping, model, self.models.history.values(outcome), f'"{outcome}"')
            self.checked.add(outcome)
            if until_late and self._is_late(due):
                self.cut_short = True
                return

    def _all(self) -> Iterator[tuple[str, Model]]:
        outcomes = list(self.models.history.rows)
        needed = bool(self.models.lacking(outcomes))
        yield from self.models.each(outcomes, "for the search")
        self.waited |= needed and time.monotonic() > self.deadline

    def _fall_back(self, reason: str) -> Inputs:
        """Call it outside the `except`, or an error in a model would show the mapping's as its cause."""
        self.mapping = None
        history = self.models.history
        if not self._is_cheap():
            warn(f"A model is built for each outcome, because {reason}")
        return write_each(self._all(), history, self.first_stage, self.folder)

    def inputs(self) -> Inputs:
        """A mapping that holds is used even if every outcome was built, so the result does not depend on timing."""
        history = self.models.history
        self.checked.clear()
        try:
            self.mapping = find_mapping(self.models)
            if not self._is_cheap():
                self._check(self.mapping, telling_outcomes(history), until_late=True)
            lacking = set() if self._is_cheap() else set(self.models.lacking(history.rows))
            self._check(self.mapping, [outcome for outcome in history.rows if outcome not in lacking], until_late=True)
        except NoMappingError as error:
            reason = str(error)
        else:
            return write_mapped(self.mapping, history, self.folder)
        return self._fall_back(reason)

    def corrected(self, outcomes: Sequence[str]) -> Inputs | None:
        """Other inputs, if the mapping is wrong for one of these outcomes."""
        try:
            if self.mapping is not None:
                self._check(self.mapping, outcomes, until_late=False)
        except NoMappingError as error:
            reason = str(error)
        else:
            return None
        return self._fall_back(reason)


def with_reading(
    build: Build,
    history: pd.DataFrame | Paths,
    how: dict[str, Any],
    first_stage: Sequence[str],
    run: Run,
    use: Callable[[Reading], T],
    *,
    build_all: bool,
) -> T:
    """`how` has the options for reading the history. It starts again if the models that were kept are out of date."""
    if not first_stage:
        raise FewcastError("`first_stage` must name the variables that are decided before the outcome is known")
    options = {name.replace("_", "-"): value for name, value in how.items() if value is not None}
    if "columns" in options:
        options["columns"] = patterns_of(options["columns"])
    models = Models(build, history_of(history, options), run.inputs / "built", progress=run.progress)
    with models.kept():
        while True:
            try:
                return use(Reading(models, first_stage, run.inputs, run.deadline, build_all))
            except StaleModelsError:
                models.forget()
