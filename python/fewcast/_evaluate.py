from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike, fspath
from typing import Any, Literal

import pandas as pd

from . import _command
from ._answers import answer_of, graded
from ._capacities import warn_about
from ._decisions import decision_of
from ._errors import FewcastError
from ._files import decision_text
from ._history import Paths
from ._inputs import remove_earlier
from ._libraries.pypsa_whole import ExtraFunctionality
from ._options import NEEDS_HISTORY, TAKES_NO_HISTORY, Run, Solver, flags, patterns_of, refuse, start
from ._reading import Reading, with_reading
from ._result import Answer, Result
from ._segments import segments_text
from ._structure import matcher
from ._whole import WholeModel, whole_model

STAGE = "evaluated"


def _flag(kind: str, given: Any, text_of: Callable[[Any], str], run: Run) -> list[str]:
    """What is no file yet becomes one. That stays, because the pipeline in `out` names it."""
    if not isinstance(given, str | PathLike):
        path = run.inputs / f"given-{kind}.csv"
        path.write_text(text_of(given), encoding="utf-8")
        given = path
    return flags(**{kind: fspath(given)})


def _scenarios_text(given: Any, names: Mapping[str, str]) -> str:
    if isinstance(given, Result):
        given = given.weights
    elif isinstance(given, pd.DataFrame) and "probability" in given:
        given = (given.set_index("id") if "id" in given else given)["probability"]
    elif isinstance(given, Iterable) and not isinstance(given, pd.Series | pd.DataFrame | Mapping):
        given = Counter(given)
    if not isinstance(given, pd.Series | Mapping):
        raise FewcastError('`scenarios` must be weights by id, a list of ids, or a table of "id" and "probability"')
    ids, weights = [], []
    for key, weight in given.items():
        outcome = str(key) if str(key) in names else str(key).removesuffix(" 00:00:00")
        if outcome not in names:
            raise FewcastError(f'`scenarios` names "{key}", but the ids are like "{next(iter(names))}"')
        if not (pd.api.types.is_number(weight) and 0 < weight < float("inf")):
            raise FewcastError(f'`scenarios` gives {weight!r} for "{key}". A weight must be a number above 0')
        ids.append(names[outcome])
        weights.append(weight)
    return pd.DataFrame({"id": ids, "probability": pd.Series(weights, dtype=float) / sum(weights)}).to_csv(index=False)


def _on_history(reading: Reading, decision: Any, scenarios: Any, run: Run) -> Answer:
    reading.models.confirm_a_few()
    inputs, periodic = reading.inputs(), reading.models.history.periodic
    warn_about(reading.model, reading.first_stage, periodic=periodic)
    decided = matcher(reading.first_stage)
    coordinates = {name: each for name, each in reading.model.coordinates.items() if decided.fullmatch(name)}
    if decision is None:
        given = _flag("scenarios", scenarios, lambda each: _scenarios_text(each, inputs.names), run)
    else:
        given = _flag("decision", decision, lambda each: decision_text(decision_of(each, coordinates)), run)
    tasks = _command.run(["evaluate", *reading.arguments(inputs), *given, *run.arguments()], progress=run.progress)
    remove_earlier(inputs.folder)
    return answer_of(tasks[STAGE], coordinates, run)


def _on_horizon(whole: WholeModel, decision: Any, segments: Any, run: Run) -> Answer:
    def text_of(given: Any) -> str:
        fixed = () if whole.network is None else whole.network.fixed_capacities()
        return decision_text(whole.completed(decision_of(given, whole.coordinates, fixed)))

    if decision is None:
        given = _flag("segments", segments, lambda each: segments_text(each, whole.timeline), run)
    else:
        given = _flag("decision", decision, text_of, run)
    return graded("evaluate", STAGE, whole, given, run, merged=decision is None)


def evaluate(
    model: Any,
    history: pd.DataFrame | Paths | None = None,
    *,
    decision: Any = None,
    segments: Any = None,
    scenarios: Any = None,
    extra_functionality: ExtraFunctionality | None = None,
    first_stage: str | Sequence[str] | None = None,
    time: str | None = None,
    period: str | int | None = None,
    cvar: float | None = None,
    risk_weight: float | None = None,
    time_limit: float | str | None = None,
    out: str | PathLike[str] = "results",
    workers: int | None = None,
    solver: Solver | None = None,
    progress: bool = True,
    id: str | None = None,
    columns: str | Sequence[str] | None = None,
    stamps: Literal["start", "end"] | None = None,
    sheet: str | None = None,
    decimal_mark: Literal["point", "comma"] | None = None,
) -> Answer:
    """Grades your own decision, segments or scenarios on the whole horizon or history. Give one of them:

    - `decision`: a Series or dict by real name or by (component, name), a table of `capacities`, or an optimised
      network. A variable that is left out is 0.
    - `segments`: a table with `start` or `steps`, a list of starts or of lengths, or tsam's segmented result.
    - `scenarios`, with `build` and a `history`: weights by id, or a list of ids that weigh the same.

    Each may also be the path of a CSV file. The model, the history and the other options are those of `reduce`. Every
    outcome's model is built.
    """
    if sum(each is not None for each in (decision, segments, scenarios)) != 1:
        raise FewcastError("Give exactly one of `decision`, `segments` and `scenarios`")
    run, patterns = start(out, workers, solver, time_limit, progress), patterns_of(first_stage)
    how = {"period": period, "id": id, "columns": columns, "stamps": stamps, "sheet": sheet}
    how["decimal_mark"] = decimal_mark
    if history is None:
        refuse(NEEDS_HISTORY, scenarios=scenarios, cvar=cvar, risk_weight=risk_weight, **how)
        return _on_horizon(whole_model(model, patterns, time, extra_functionality, run.inputs), decision, segments, run)
    refuse(TAKES_NO_HISTORY, segments=segments, time=time, extra_functionality=extra_functionality)
    risky = replace(run, engine=[*run.engine, *flags(cvar=cvar, risk_weight=risk_weight)])
    return with_reading(
        model,
        history,
        how,
        patterns,
        run,
        lambda reading: _on_history(reading, decision, scenarios, risky),
        build_all=True,
    )
