"""Writes a model and its history as files that the command reads."""

import csv
import hashlib
import json
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ._history import History
from ._model import Model
from ._mps import write_mps
from ._probe import Mapping, target_of
from ._structure import with_one_structure

MODEL, TABLE, RANDOM, EACH = "model.mps", "outcomes.csv", "random.csv", "models"
# The command trims a cell, takes off an apostrophe that guards a formula, and leaves out a row of totals.
ALTERED_IN_A_CELL = re.compile(r"|'.*|.*[\x00-\x1f].*|((grand |sub-?)?totals?|sum|mean|average|avg)[:.]?", re.I | re.S)


@dataclass(frozen=True)
class Inputs:
    folder: Path
    arguments: list[str]
    # What the command calls each outcome.
    names: dict[str, str]


def _checksum(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        digest.update(path.relative_to(folder).as_posix().encode(errors="replace"))
        digest.update(hashlib.sha256(path.read_bytes() if path.is_file() else b"").digest())
    return digest.hexdigest()[:12]


def _is_untouched(folder: Path) -> bool:
    return bool(re.fullmatch(r"[0-9a-f]{12}_*", folder.name)) and folder.name.startswith(_checksum(folder))


def written(parent: Path, write: Callable[[Path], None]) -> Path:
    """The new folder is named by its checksum, which shows later whether someone has added or edited a file."""
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=parent) as scratch:
        draft = Path(scratch) / "draft"
        draft.mkdir()
        write(draft)
        folder = parent / _checksum(draft)
        while folder.exists() and not _is_untouched(folder):
            folder = folder.with_name(f"{folder.name}_")
        return folder if folder.exists() else draft.rename(folder)


def remove_earlier(latest: Path) -> None:
    for folder in latest.parent.iterdir():
        if folder != latest and _is_untouched(folder):
            shutil.rmtree(folder, ignore_errors=True)


def _cells(texts: Sequence[str], stand_in: str) -> list[str]:
    """Distinct names that the command reads from a table as they are written."""
    counts = Counter(text.strip() for text in texts)
    cells = []
    for n, text in enumerate(text.strip() for text in texts):
        if counts[text] > 1 or ALTERED_IN_A_CELL.fullmatch(text):
            text = f"{stand_in}{n}"
            while text in counts:
                text += "_"
        cells.append(text)
    return cells


def write_mapped(mapping: Mapping, history: History, parent: Path) -> Inputs:
    """One model file, a table with a row for each outcome, and the mapping between them."""
    variables, outcomes = _cells(history.variables, "value"), list(history.rows)
    names = dict(zip(outcomes, _cells(outcomes, "Scenario"), strict=True))
    used = sorted({effect.variable for effect in mapping.effects.values()})
    weights = history.probabilities

    def write(folder: Path) -> None:
        write_mps(mapping.under(history.values(outcomes[0])), folder / MODEL)
        with (folder / TABLE).open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["id", *(["probability"] if weights else []), *(variables[k] for k in used)])
            for n, outcome in enumerate(outcomes):
                values = history.values(outcome)
                writer.writerow([names[outcome], *([weights[n]] if weights else []), *(values[k] for k in used)])
        with (folder / RANDOM).open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["variable", "target", "scale", "offset"])
            for place, effect in mapping.effects.items():
                writer.writerow([variables[effect.variable], target_of(place), effect.scale, effect.offset])

    folder = written(parent, write)
    return Inputs(folder, [str(folder / MODEL), str(folder / TABLE), f"--random={folder / RANDOM}"], names)


def _write_probability(path: Path, first_stage: Sequence[str], probability: float) -> None:
    """As mpi-sppy writes it beside a scenario's model. The command matches the patterns itself, from its flags."""
    root = {"serialNumber": 0, "condProb": 1.0, "nonAnts": list(first_stage)}
    scenario = {"name": path.stem, "scenProb": probability}
    content = {"scenarioData": scenario, "treeData": {"globalNodeCount": 1, "nodes": {"ROOT": root}}}
    path.with_name(f"{path.stem}_nonants.json").write_text(json.dumps(content), encoding="utf-8")


def write_each(
    models: Iterable[tuple[str, Model]], history: History, first_stage: Sequence[str], parent: Path
) -> Inputs:
    """One model file for each outcome."""
    plain = all(re.fullmatch(r"\w[\w-]{0,99}", outcome, re.ASCII) for outcome in history.rows)
    distinct = len({outcome.lower() for outcome in history.rows}) == len(history.rows)
    names = {outcome: outcome if plain and distinct else f"Scenario{n}" for n, outcome in enumerate(history.rows)}

    def write(folder: Path) -> None:
        (folder / EACH).mkdir()
        for n, (outcome, model) in enumerate(with_one_structure(models, first_stage)):
            path = folder / EACH / f"{names[outcome]}.mps"
            write_mps(model, path)
            if history.probabilities:
                _write_probability(path, first_stage, history.probabilities[n])

    folder = written(parent, write)
    return Inputs(folder, [str(folder / EACH)], names)
