"""Builds models, and keeps them on disk for the next call."""

import gzip
import json
import pickle
import re
import secrets
import statistics
import sys
import time
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from ._fingerprint import Sources, file_state, fingerprint, watching
from ._history import History
from ._libraries import model_of
from ._model import Model

Build = Callable[[Any], Any]

RECORD = "built.json"
KEPT_FILE = re.compile(r"[0-9a-f]{16}-(outcome|probe)-\d+\.gz")
SECONDS_BETWEEN_LINES = 5


class StaleModelsError(Exception):
    """`build` no longer gives a model that an earlier call kept."""


class _Unpickler(pickle.Unpickler):
    """Loading a folder of results that came from someone else must run no code."""

    def find_class(self, module: str, name: str) -> Any:
        found = getattr(sys.modules.get(module), name, None) if module.startswith(f"{__package__}.") else None
        if not is_dataclass(found):
            raise pickle.UnpicklingError(f"{module}.{name} is no part of a model")
        return found


class Models:
    """An earlier call's models are used only if `build`, all that it reaches, the files that it read and the history
    are the same, and a few of them come out the same when they are built again."""

    def __init__(self, build: Build, history: History, folder: Path, *, progress: bool) -> None:
        self.history = history
        self._build, self._folder, self._progress = build, folder, progress
        self._numbers = {outcome: n for n, outcome in enumerate(history.rows)}
        self._seconds: list[float] = []
        self._fresh: set[str] = set()
        self._said = time.monotonic()
        self._start = self._fingerprint()
        self._batch, self._keys, self._sources = secrets.token_hex(8), {self._start}, Sources()
        folder.mkdir(parents=True, exist_ok=True)
        with suppress(OSError, ValueError, KeyError, TypeError):
            record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
            unchanged = all(file_state(path) == state for path, state in record["files"].items())
            if unchanged and self._start in record["keys"] and re.fullmatch("[0-9a-f]{16}", record["batch"]):
                self._batch, self._keys, self._sources = record["batch"], set(record["keys"]), Sources(record["files"])
        self._sweep()

    def _fingerprint(self) -> str | None:
        return fingerprint(self._build, self.history.frame, self.history.rows, self.history.varying)

    def _sweep(self) -> None:
        for path in self._folder.iterdir():
            if KEPT_FILE.fullmatch(path.name) and not path.name.startswith(self._batch):
                path.unlink(missing_ok=True)

    def forget(self) -> None:
        self._batch, self._keys, self._sources = secrets.token_hex(8), {self._start}, Sources()
        self._fresh.clear()
        self._sweep()

    @contextmanager
    def kept(self) -> Iterator[None]:
        """Records what the models were built from, even if the call is interrupted."""
        try:
            yield
        finally:
            # `build` may change what it reaches, as when it counts its calls.
            keys = [] if self._sources.elsewhere else sorted(filter(None, {*self._keys, self._fingerprint()}))
            record = {"batch": self._batch, "keys": keys if self._start else [], "files": self._sources.files}
            (self._folder / RECORD).write_text(json.dumps(record), encoding="utf-8")

    def _name(self, outcome: str) -> str:
        return f"outcome-{self._numbers[outcome]}"

    def _path(self, name: str) -> Path:
        return self._folder / f"{self._batch}-{name}.gz"

    def _load(self, name: str) -> Model | None:
        with suppress(OSError, EOFError, zlib.error, pickle.UnpicklingError), gzip.open(self._path(name)) as file:
            model = _Unpickler(file).load()
            return model if isinstance(model, Model) else None
        return None

    def _make(self, name: str, argument: Any) -> Model:
        started = time.monotonic()
        with watching(self._sources):
            built = self._build(argument)
        model = model_of(built, argument)
        self._path(name).write_bytes(gzip.compress(pickle.dumps(model), compresslevel=1))
        self._fresh.add(name)
        self._seconds.append(time.monotonic() - started)
        return model

    def of(self, outcome: str) -> Model:
        return self._load(self._name(outcome)) or self._make(self._name(outcome), self.history.real(outcome))

    def made_up(self, number: int, values: Sequence[float]) -> Model:
        return self._load(f"probe-{number}") or self._make(f"probe-{number}", self.history.made_up(values))

    def lacking(self, outcomes: Collection[str]) -> list[str]:
        return [outcome for outcome in outcomes if not self._path(self._name(outcome)).exists()]

    def seconds_for(self, outcomes: Collection[str]) -> float:
        """The first build pays for imports, so the median stands for the rest."""
        return len(self.lacking(outcomes)) * statistics.median_low(self._seconds or [0.0])

    def confirm(self, outcomes: Collection[str]) -> None:
        """Builds again those that an earlier call kept."""
        for outcome in outcomes:
            name = self._name(outcome)
            kept = None if name in self._fresh else self._load(name)
            if kept is not None and kept != self._make(name, self.history.real(outcome)):
                raise StaleModelsError

    def confirm_a_few(self) -> None:
        lacking = set(self.lacking(self.history.rows))
        kept = [outcome for outcome in self.history.rows if outcome not in lacking]
        self.confirm(kept[:1] + kept[len(kept) // 2 :][:1] + kept[-1:])

    def each(self, outcomes: Sequence[str], doing: str) -> Iterator[tuple[str, Model]]:
        """With a line of progress now and then, while there is something to build."""
        lacking = set(self.lacking(outcomes))
        due = True
        for n, outcome in enumerate(outcomes):
            if self._progress and outcome in lacking and (due or time.monotonic() > self._said + SECONDS_BETWEEN_LINES):
                left = self.seconds_for(outcomes)
                estimate = f", about {left:.0f} s left" if left >= 1 else ""
                print(f"building model {n + 1} of {len(outcomes)} {doing}{estimate}", file=sys.stderr, flush=True)
                self._said, due = time.monotonic(), False
            yield outcome, self.of(outcome)
