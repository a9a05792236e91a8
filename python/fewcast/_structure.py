"""Gives the models of all outcomes the same rows and columns, without changing what any of them allows or costs."""

import pickle
import re
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from ._errors import FewcastError
from ._model import Model, Place, unused
from ._pairing import Names, pair


def matcher(patterns: Sequence[str]) -> "re.Pattern[str]":
    """In a first-stage pattern, `*` is any text."""
    return re.compile("|".join(".*".join(map(re.escape, each.split("*"))) for each in patterns))


class _Union:
    """The rows, or the columns, of the first model and of all that were seen since."""

    def __init__(self, first: Names) -> None:
        self._first = first
        self._taken = set(first.keys)
        self._added: dict[Hashable, str] = {}

    def names_for(self, own: Names) -> dict[str, str]:
        paired, rest = pair(own, self._first)
        for name, identity in rest.items():
            if identity not in self._added:
                self._added[identity] = unused(name, self._taken)
                self._taken.add(self._added[identity])
            paired[name] = self._added[identity]
        return paired


class _Structure:
    """First `add` every outcome's model, and then `complete` each model that `add` gave back."""

    def __init__(self, first: Model, first_outcome: str, first_stage: Sequence[str]) -> None:
        self._first, self._first_outcome, self._pattern = first, first_outcome, matcher(first_stage)
        self._row_names, self._column_names = _Union(first.row_names()), _Union(first.column_names())
        self._rows: dict[str, str] = {}
        self._columns: dict[str, bool] = {}
        # Each column's cost and coefficients, in the first model that had it.
        self._entries: dict[str, dict[Place, float]] = {}

    def _require_first_stage(self, columns: dict[str, str], outcome: str) -> None:
        first, present = self._first.columns, set(columns.values())
        odd = [(name, self._first_outcome, outcome) for name in first if name not in present]
        odd += [(name, outcome, self._first_outcome) for name, shared in columns.items() if shared not in first]
        for name, has, lacks in odd:
            if self._pattern.fullmatch(name):
                raise FewcastError(
                    f'The first-stage variable "{name}" is in the model of "{has}", but not in that of "{lacks}". '
                    "Give it the same name and type in every outcome, use it in each, and bound it instead of fixing it"
                )

    def add(self, model: Model, outcome: str) -> Model:
        """The model under the names that all share."""
        columns = self._column_names.names_for(model.column_names())
        self._require_first_stage(columns, outcome)
        named = model.renamed(self._row_names.names_for(model.row_names()), columns)
        new = named.columns.keys() - self._columns.keys()
        for place, value in named.numbers.items() if new else ():
            if place[2] in new and place[0] in ("cost", "coef"):
                self._entries.setdefault(place[2], {})[place] = value
        self._rows.update(named.rows)
        self._columns.update(named.columns)
        return named

    def complete(self, model: Model) -> Model:
        """A row that it lacks is empty. A column is fixed at 0, and keeps its numbers so that fewer are random."""
        numbers = dict(model.numbers)
        for name in (name for name in self._columns if name not in model.columns):
            entries = self._entries.get(name, {}).items()
            numbers.update({place: value for place, value in entries if place[0] == "cost" or place[1] in model.rows})
            numbers["upper", "", name] = 0.0
        return replace(model, rows=dict(self._rows), columns=dict(self._columns), numbers=numbers)


def with_one_structure(models: Iterable[tuple[str, Model]], first_stage: Sequence[str]) -> Iterator[tuple[str, Model]]:
    """Under the first model's names. They wait on disk until all are seen, since they may not all fit in memory."""
    structure, outcomes = None, []
    with tempfile.TemporaryFile() as waiting:
        for outcome, model in models:
            structure = structure or _Structure(model, outcome, first_stage)
            pickle.dump(structure.add(model, outcome), waiting)
            outcomes.append(outcome)
        waiting.seek(0)
        if structure is not None:
            yield from ((outcome, structure.complete(pickle.load(waiting))) for outcome in outcomes)
