import math
import re
import shutil
import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

import pandas as pd

from . import _command
from ._errors import FewcastError, FewcastWarning
from ._history import History, history_of
from ._inputs import Inputs, write_each, write_mapped
from ._probe import Build, NoMappingError, find_mapping
from ._result import Result

INPUTS = "fewcast-inputs"


def _read(path: Path) -> pd.DataFrame:
    """The command puts an apostrophe before text that a spreadsheet would run as a formula."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return table.replace(re.compile(r"^'(?='*(\s*[=@+-]|[\t\r]))"), "", regex=True)


def _decision(path: Path) -> "pd.Series[float]":
    return _read(path).set_index("variable")["value"].astype(float)


def _result(tasks: dict[str, _command.Task], history: History, inputs: Inputs, out: Path) -> Result:
    task = tasks["reduced"]
    outcome_of = {name: outcome for outcome, name in inputs.names.items()}
    weights = {outcome_of[name]: weight for name, weight in task["tables"][0]["rows"]}
    membership = _read(out / "membership.csv").set_index("id")["scenario"].rename(index=outcome_of).map(outcome_of)
    metrics = task["metrics"]
    return Result(
        scenarios=pd.concat([history.period(outcome) for outcome in weights]),
        periods={outcome: history.real(outcome) for outcome in weights},
        weights=pd.Series(weights, name="weight", dtype=float).rename_axis("id"),
        decision=_decision(out / "decision.csv"),
        best_decision=_decision(out / "best-decision.csv"),
        membership=membership,
        objective=metrics["objective"],
        in_sample=metrics["in-sample"],
        regret=math.inf if metrics["regret"] is None else metrics["regret"],
        metrics=metrics,
        cut_short=bool(task.get("cutShort")),
        report=out / "report.html",
    )


def reduce(
    build: Build,
    history: pd.DataFrame,
    *,
    first_stage: str | Sequence[str],
    period: str | int | None = None,
    size: int | None = None,
    within: float | str | None = None,
    keep: Sequence[str] = (),
    cvar: float | None = None,
    risk_weight: float | None = None,
    effort: int | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    hold_out: float | None = None,
    out: str | PathLike[str] = "results",
    workers: int | None = None,
    solver: Literal["wasm", "native"] | None = None,
    progress: bool = True,
) -> Result:
    """Finds the few periods or rows of a history that lead to the best decision.

    `build` makes the model of one outcome: a PyPSA network, or a linopy, Pyomo, PuLP or highspy model. With a `period`
    ("day", "week", "year" or a number of rows) it gets that period as a DataFrame, and without one a row as a Series.
    `first_stage` has patterns for the names of the variables that are decided first, in which `*` is any text. The
    other options are those of `fewcast reduce`. Running it again with the same `out` resumes or reuses the search.
    """
    patterns = [first_stage] if isinstance(first_stage, str) else list(first_stage)
    _command.find_command()
    outcomes = history_of(history, period)
    kept = [keep] if isinstance(keep, str) else [str(outcome) for outcome in keep]
    for outcome in kept:
        if outcome not in outcomes.rows:
            raise FewcastError(f'`keep` names "{outcome}", but the ids are like "{next(iter(outcomes.rows))}"')

    folder = Path(out).resolve()
    shutil.rmtree(folder / INPUTS, ignore_errors=True)
    (folder / INPUTS).mkdir(parents=True)
    try:
        inputs = write_mapped(find_mapping(build, outcomes), outcomes, patterns, folder / INPUTS)
    except NoMappingError as reason:
        warnings.warn(f"A model is built for each outcome, because {reason}", FewcastWarning, stacklevel=2)
        inputs = write_each(build, outcomes, patterns, folder / INPUTS, progress=progress)

    options = {
        "size": size,
        "within": within,
        "cvar": cvar,
        "risk-weight": risk_weight,
        "effort": effort,
        "time-limit": time_limit,
        "seed": seed,
        "hold-out": hold_out,
        "workers": workers,
        "solver": solver,
        "out": folder,
        "store": folder / "artifacts",
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    flags += [f"--keep={inputs.names[outcome]}" for outcome in kept]
    return _result(_command.run(["reduce", *inputs.arguments, *flags], progress=progress), outcomes, inputs, folder)
