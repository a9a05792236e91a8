import math
import re
import time
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

import pandas as pd

from . import _command
from ._capacities import capacities, warn_about
from ._costliest import costliest
from ._errors import FewcastError, warn
from ._history import Paths, history_of
from ._inputs import Inputs, remove_earlier
from ._models import Build, Models, StaleModelsError
from ._reading import Reading
from ._result import Result

INPUTS = "fewcast-inputs"


def _read(path: Path) -> pd.DataFrame:
    """The command puts an apostrophe before text that a spreadsheet would run as a formula."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return table.replace(re.compile(r"^'(?='*(\s*[=@+-]|[\t\r]))"), "", regex=True)


def _decision(path: Path) -> "pd.Series[float]":
    return _read(path).set_index("variable")["value"].astype(float)


def _flags(**options: object) -> list[str]:
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value is not None]


def _seconds(limit: float | str | None) -> float:
    """As the command reads a time, such as 90 or "20m"."""
    if limit is None:
        return math.inf
    time_given = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(|s|m|min|h)", limit if isinstance(limit, str) else f"{limit:f}")
    if time_given is None or float(time_given[1]) == 0:
        raise FewcastError('`time_limit` must be a number of seconds above 0, or a time such as "20m"')
    return float(time_given[1]) * {"m": 60, "min": 60, "h": 3600}.get(time_given[2], 1)


def _result(tasks: dict[str, _command.Task], reading: Reading, inputs: Inputs, out: Path) -> Result:
    task, history = tasks["reduced"], reading.models.history
    outcome_of = {name: outcome for outcome, name in inputs.names.items()}
    weights = {outcome_of[name]: weight for name, weight in task["tables"][0]["rows"]}
    membership = _read(out / "membership.csv").set_index("id")["scenario"].rename(index=outcome_of).map(outcome_of)
    metrics = task["metrics"]
    decision, best = _decision(out / "decision.csv"), _decision(out / "best-decision.csv")
    return Result(
        scenarios=pd.concat([history.period(outcome) for outcome in weights]),
        periods={outcome: history.real(outcome) for outcome in weights},
        weights=pd.Series(weights, name="weight", dtype=float).rename_axis("id"),
        decision=decision,
        best_decision=best,
        capacities=capacities(reading.model, decision, best),
        membership=membership,
        objective=metrics["objective"],
        in_sample=metrics["in-sample"],
        regret=math.inf if metrics["regret"] is None else metrics["regret"],
        metrics=metrics,
        cut_short=bool(task.get("cutShort")) or reading.cut_short,
        report=out / "report.html",
        separate_periods=history.periodic,
        inferred=reading.inferred,
    )


def _search(
    reading: Reading, keep: Sequence[str], flags: Sequence[str], engine: Sequence[str], progress: bool
) -> Result:
    """Searches, checks the models of the outcomes that the answer rests on, and searches again if they were wrong."""
    out = reading.folder.parent
    reading.models.confirm_a_few()
    inputs = reading.inputs()
    warn_about(reading.model, reading.first_stage, periodic=reading.models.history.periodic)
    while True:
        left = reading.seconds_left()
        arguments = ["reduce", *inputs.arguments, *flags, *engine, f"--out={out}"]
        arguments += [f"--keep={inputs.names[outcome]}" for outcome in keep]
        arguments += [] if left is None else [f"--time-limit={left}"]
        warnings: list[str] = []
        tasks = _command.run(arguments, progress=progress, on_warning=warnings.append)
        decisive = list(_result(tasks, reading, inputs, out).weights.index)
        reading.models.confirm(decisive)
        if reading.mapping is not None and reading.inferred:
            maximise = reading.mapping.probe.maximise
            decisive += costliest(inputs, reading.first_stage, out / "decision.csv", engine, maximise=maximise)
        corrected = reading.corrected(list(dict.fromkeys(decisive)))
        if corrected is None:
            break
        inputs = corrected
    if reading.cut_short:
        warnings.append("The time limit ended the checks of the mapping, so a rule in `build` may have been missed")
    if reading.waited:
        warnings.append("Building went on past the time limit, because there was no decision yet")
    for warning in warnings:
        warn(warning)
    remove_earlier(inputs)
    return _result(tasks, reading, inputs, out)


def reduce(
    build: Build,
    history: pd.DataFrame | Paths,
    *,
    first_stage: str | Sequence[str],
    period: str | int | None = None,
    size: int | None = None,
    within: float | str | None = None,
    keep: Sequence[str] = (),
    cvar: float | None = None,
    risk_weight: float | None = None,
    effort: int | None = None,
    gap: float | str | None = None,
    time_limit: float | str | None = None,
    seed: int | None = None,
    hold_out: float | None = None,
    out: str | PathLike[str] = "results",
    workers: int | None = None,
    solver: Literal["wasm", "native"] | None = None,
    progress: bool = True,
    build_all: bool = False,
    id: str | None = None,
    columns: str | Sequence[str] | None = None,
    stamps: Literal["start", "end"] | None = None,
    sheet: str | None = None,
    decimal_mark: Literal["point", "comma"] | None = None,
) -> Result:
    """Finds the few periods or rows of a history that lead to the best decision.

    `build` makes the model of one outcome: a PyPSA network, or a linopy, Pyomo, PuLP or highspy model. With a `period`
    ("day", "week", "year" or a number of rows) it gets that period as a DataFrame, and without one a row as a Series.
    `first_stage` has patterns for the names of the variables that are decided first, in which `*` is any text.
    `build_all` builds every outcome's model, however long that takes. `time_limit` is in seconds, and counts building.

    `history` is a DataFrame, or the paths of files. The options from `id` on say how to read it, as `fewcast stages
    outcomes` describes. The others are those of `fewcast reduce`. Running it again with the same `out` reuses the built
    models, and resumes or reuses the search.
    """
    deadline = time.monotonic() + _seconds(time_limit)
    patterns = [first_stage] if isinstance(first_stage, str) else list(first_stage)
    if not patterns:
        raise FewcastError("`first_stage` must name the variables that are decided before the outcome is known")
    _command.find_command()
    chosen = [columns] if isinstance(columns, str) else columns and list(columns)
    how = {
        "period": period,
        "id": id,
        "columns": chosen,
        "stamps": stamps,
        "sheet": sheet,
        "decimal-mark": decimal_mark,
    }
    outcomes = history_of(history, {name: value for name, value in how.items() if value is not None})
    kept = [keep] if isinstance(keep, str) else [str(outcome) for outcome in keep]
    for outcome in kept:
        if outcome not in outcomes.rows:
            raise FewcastError(f'`keep` names "{outcome}", but the ids are like "{next(iter(outcomes.rows))}"')

    folder = Path(out).resolve()
    search = _flags(size=size, within=within, effort=effort, gap=gap, seed=seed, hold_out=hold_out)
    search += _flags(cvar=cvar, risk_weight=risk_weight)
    search += [f"--first-stage={pattern}" for pattern in patterns]
    search += ["--separate-periods"] if outcomes.periodic else []
    engine = _flags(workers=workers, solver=solver, store=folder / "artifacts")
    models = Models(build, outcomes, folder / INPUTS / "built", progress=progress)
    with models.kept():
        while True:
            try:
                reading = Reading(models, patterns, folder / INPUTS, deadline, build_all)
                return _search(reading, kept, search, engine, progress)
            except StaleModelsError:
                models.forget()
