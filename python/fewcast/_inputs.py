"""Writes a model and its history as files that the command reads."""

import csv
import json
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ._history import History
from ._libraries import model_of
from ._mps import Model, write_mps
from ._probe import Build, Mapping, target_of


@dataclass(frozen=True)
class Inputs:
    arguments: list[str]
    # What the command calls each outcome.
    names: dict[str, str]


def _flags(first_stage: Sequence[str]) -> list[str]:
    return [f"--first-stage={pattern}" for pattern in first_stage]


def write_mapped(mapping: Mapping, history: History, first_stage: Sequence[str], folder: Path) -> Inputs:
    """One model file, a table with a row for each outcome, and the mapping between them."""
    variables, outcomes = history.variables, list(history.rows)
    used = sorted({effect.variable for effect in mapping.effects.values()})
    model, table, random = folder / "model.mps", folder / "outcomes.csv", folder / "random.csv"
    write_mps(mapping.under(history.values(outcomes[0])), model)
    weights = history.probabilities
    with table.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["id", *(["probability"] if weights else []), *(variables[k] for k in used)])
        for n, outcome in enumerate(outcomes):
            values = history.values(outcome)
            writer.writerow([outcome, *([weights[n]] if weights else []), *(values[k] for k in used)])
    with random.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["variable", "target", "scale", "offset"])
        for place, effect in mapping.effects.items():
            writer.writerow([variables[effect.variable], target_of(place), effect.scale, effect.offset])
    return Inputs(
        [str(model), str(table), f"--random={random}", *_flags(first_stage)], {name: name for name in outcomes}
    )


def _write_probability(path: Path, model: Model, first_stage: Sequence[str], probability: float) -> None:
    """As mpi-sppy writes it beside a scenario's model."""
    pattern = "|".join(".*".join(map(re.escape, each.split("*"))) for each in first_stage)
    root = {
        "serialNumber": 0,
        "condProb": 1.0,
        "nonAnts": [name for name in model.columns if re.fullmatch(pattern, name)],
    }
    scenario = {"name": path.stem, "scenProb": probability}
    content = {"scenarioData": scenario, "treeData": {"globalNodeCount": 1, "nodes": {"ROOT": root}}}
    path.with_name(f"{path.stem}_nonants.json").write_text(json.dumps(content), encoding="utf-8")


def write_each(build: Build, history: History, first_stage: Sequence[str], folder: Path, *, progress: bool) -> Inputs:
    """One model file for each outcome."""
    plain = all(re.fullmatch(r"\w[\w-]{0,99}", outcome, re.ASCII) for outcome in history.rows)
    distinct = len({outcome.lower() for outcome in history.rows}) == len(history.rows)
    names = {outcome: outcome if plain and distinct else f"Scenario{n}" for n, outcome in enumerate(history.rows)}
    first: Model | None = None
    for n, (outcome, name) in enumerate(names.items()):
        if progress and n % max(1, len(names) // 10) == 0:
            print(f"building model {n + 1} of {len(names)}", file=sys.stderr, flush=True)
        built = model_of(build(history.real(outcome)))
        first = first or built
        # Only a period's timestamps change a model's names. Any other difference is for the command to judge.
        model = (built.named_as(first) if history.periodic else None) or built
        write_mps(model, folder / f"{name}.mps")
        if history.probabilities:
            _write_probability(folder / f"{name}.mps", model, first_stage, history.probabilities[n])
    return Inputs([str(folder), *([] if history.probabilities else _flags(first_stage))], names)
