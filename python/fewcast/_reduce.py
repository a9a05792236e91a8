import math
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd

from . import _command
from ._answers import graded
from ._capacities import capacities, warn_about
from ._costliest import costliest
from ._errors import FewcastError, warn
from ._files import BEST_DECISION, DECISION, REPORT, read_decision, read_table
from ._history import Paths
from ._inputs import Inputs, remove_earlier
from ._libraries.pypsa_whole import ExtraFunctionality
from ._models import Build
from ._options import NEEDS_HISTORY, TAKES_NO_HISTORY, Run, Solver, flags, patterns_of, refuse, start
from ._reading import Reading, with_reading
from ._result import Answer, Result
from ._whole import whole_model

STAGE = "reduced"


def _result(tasks: dict[str, _command.Task], reading: Reading, inputs: Inputs, out: Path) -> Result:
    task, history = tasks[STAGE], reading.models.history
    outcome_of = {name: outcome for outcome, name in inputs.names.items()}
    weights = {outcome_of[name]: weight for name, weight in task["tables"][0]["rows"]}
    membership = read_table(out / "membership.csv").set_index("id")["scenario"]
    metrics = task["metrics"]
    decision, best = read_decision(out / DECISION), read_decision(out / BEST_DECISION)
    return Result(
        scenarios=pd.concat([history.period(outcome) for outcome in weights]),
        periods={outcome: history.real(outcome) for outcome in weights},
        weights=pd.Series(weights, name="weight", dtype=float).rename_axis("id"),
        decision=decision,
        best_decision=best,
        capacities=capacities(reading.model.coordinates, decision, best),
        membership=membership.rename(index=outcome_of).map(outcome_of),
        objective=metrics["objective"],
        in_sample=metrics["in-sample"],
        regret=math.inf if metrics["regret"] is None else metrics["regret"],
        metrics=metrics,
        cut_short=bool(task.get("cutShort")) or reading.cut_short,
        report=out / REPORT,
        separate_periods=history.periodic,
        inferred=reading.inferred,
    )


def _search(reading: Reading, keep: Sequence[str], search: Sequence[str], run: Run) -> Result:
    """Searches, checks the models of the outcomes that the answer rests on, and searches again if they were wrong."""
    out, ids = run.out, reading.models.history.rows
    for outcome in keep:
        if outcome not in ids:
            raise FewcastError(f'`keep` names "{outcome}", but the ids are like "{next(iter(ids))}"')
    reading.models.confirm_a_few()
    inputs = reading.inputs()
    warn_about(reading.model, reading.first_stage, periodic=reading.models.history.periodic)
    while True:
        kept = flags(keep=[inputs.names[outcome] for outcome in keep])
        arguments = ["reduce", *reading.arguments(inputs), *search, *kept, *run.arguments()]
        warnings: list[str] = []
        tasks = _command.run(arguments, progress=run.progress, on_warning=warnings.append)
        decisive = list(_result(tasks, reading, inputs, out).weights.index)
        reading.models.confirm(decisive)
        if reading.mapping is not None and reading.inferred:
            maximise = reading.mapping.probe.maximise
            decisive += costliest(inputs, reading.first_stage, out / DECISION, run.engine, maximise=maximise)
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
    remove_earlier(inputs.folder)
    return _result(tasks, reading, inputs, out)


@overload
def reduce(
    build: Any,
    *,
    segments: int | None = ...,
    extra_functionality: ExtraFunctionality | None = ...,
    time: str | None = ...,
    first_stage: str | Sequence[str] | None = ...,
    within: float | str | None = ...,
    effort: int | None = ...,
    gap: float | str | None = ...,
    time_limit: float | str | None = ...,
    seed: int | None = ...,
    out: str | PathLike[str] = ...,
    workers: int | None = ...,
    solver: Solver | None = ...,
    progress: bool = ...,
) -> Answer: ...


@overload
def reduce(
    build: Build,
    history: pd.DataFrame | Paths,
    *,
    first_stage: str | Sequence[str],
    period: str | int | None = ...,
    size: int | None = ...,
    within: float | str | None = ...,
    keep: Sequence[str] = ...,
    cvar: float | None = ...,
    risk_weight: float | None = ...,
    effort: int | None = ...,
    gap: float | str | None = ...,
    time_limit: float | str | None = ...,
    seed: int | None = ...,
    hold_out: float | None = ...,
    out: str | PathLike[str] = ...,
    workers: int | None = ...,
    solver: Solver | None = ...,
    progress: bool = ...,
    build_all: bool = ...,
    id: str | None = ...,
    columns: str | Sequence[str] | None = ...,
    stamps: Literal["start", "end"] | None = ...,
    sheet: str | None = ...,
    decimal_mark: Literal["point", "comma"] | None = ...,
) -> Result: ...


def reduce(
    build: Any,
    history: pd.DataFrame | Paths | None = None,
    *,
    segments: int | None = None,
    extra_functionality: ExtraFunctionality | None = None,
    time: str | None = None,
    first_stage: str | Sequence[str] | None = None,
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
    solver: Solver | None = None,
    progress: bool = True,
    build_all: bool = False,
    id: str | None = None,
    columns: str | Sequence[str] | None = None,
    stamps: Literal["start", "end"] | None = None,
    sheet: str | None = None,
    decimal_mark: Literal["point", "comma"] | None = None,
) -> Result | Answer:
    """Finds the few segments of a horizon, or the few periods or rows of a history, that lead to the best decision.

    `reduce(network, segments=730)` takes a model of the whole horizon: a PyPSA network or the path of its .nc file or
    CSV folder, or a linopy, Pyomo, PuLP or highspy model. `within=0.01` asks for few segments with that regret instead.
    `extra_functionality(network, snapshots)` adds your constraints to the whole network and to the small one. Where it
    is unclear which index is time, `time` gives linopy's dimension, or else a pattern for the names.

    `reduce(build, history, first_stage=..., size=8)` takes a function that makes the model of one outcome, in any of
    those libraries. With a `period` ("day", "week", "year" or a number of rows) it gets that period as a DataFrame, and
    without one a row as a Series. `first_stage` has patterns for the names of the variables that are decided first, in
    which `*` is any text. `build_all` builds every outcome's model, however long that takes.

    `history` is a DataFrame, or the paths of files. The options from `id` on say how to read it, as `fewcast stages
    outcomes` describes. The others are those of `fewcast reduce`. `time_limit` is in seconds, and counts building.
    Running it again with the same `out` reuses the built models, and resumes or reuses the search.
    """
    run, patterns = start(out, workers, solver, time_limit, progress), patterns_of(first_stage)
    kept = [keep] if isinstance(keep, str) else [str(outcome) for outcome in keep]
    search = flags(within=within, effort=effort, gap=gap, seed=seed)
    for_sets = {"size": size, "hold_out": hold_out, "cvar": cvar, "risk_weight": risk_weight}
    how = {"period": period, "id": id, "columns": columns, "stamps": stamps, "sheet": sheet}
    how["decimal_mark"] = decimal_mark
    if history is None:
        whole_only = {} if callable(build) else {**for_sets, **how, "keep": kept or None}
        refuse(f"{NEEDS_HISTORY}. A whole model takes `segments` or `within`", **whole_only)
        whole = whole_model(build, patterns, time, extra_functionality, run.inputs)
        return graded("reduce", STAGE, whole, [*flags(segments=segments), *search], run, merged=True)
    refuse(TAKES_NO_HISTORY, segments=segments, time=time, extra_functionality=extra_functionality)
    search += flags(**for_sets)
    return with_reading(
        build, history, how, patterns, run, lambda reading: _search(reading, kept, search, run), build_all=build_all
    )
