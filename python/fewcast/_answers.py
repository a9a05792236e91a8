"""Runs the command on a whole model, and grades the decision that the small network really gives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from . import _command
from ._capacities import capacities
from ._errors import FewcastError, warn
from ._files import BEST_DECISION, DECISION, REPORT, decision_text, read_decision, read_table
from ._inputs import remove_earlier
from ._libraries.pypsa_whole import solved
from ._model import Coordinates
from ._options import Run
from ._result import Answer
from ._whole import WholeModel

SEGMENTS, NETWORK_DECISION = "segments.csv", "network-decision.csv"
# Two solves of one model agree to about this share of a value, or of the largest, and no figure shows less.
_SAME, _NOISE = 1e-7, 1e-10


def answer_of(task: _command.Task, coordinates: Mapping[str, Coordinates], run: Run) -> Answer:
    decision, best = read_decision(run.out / DECISION), read_decision(run.out / BEST_DECISION)
    return Answer(
        decision=decision,
        best_decision=best,
        capacities=capacities(coordinates, decision, best),
        metrics=task["metrics"],
        cut_short=bool(task.get("cutShort")),
        report=run.out / REPORT,
    )


def _distance(objective: float, reference: float | None) -> float | None:
    """As the command measures a regret. None stands for a figure that is unknown or infinite."""
    if reference is None or math.isinf(objective):
        return None
    apart = abs(objective - reference)
    return 0.0 if apart <= 1e-9 * abs(reference) else apart / abs(reference) if reference else None


def _cost(whole: WholeModel, decision: "pd.Series[float]", run: Run) -> float:
    path = run.out / NETWORK_DECISION
    path.write_text(decision_text(decision), encoding="utf-8")
    stages = {
        "problem": whole.stage(),
        "decision": {"uses": "decision", "needs": ["problem"], "with": {"path": path}},
        "evaluated": {"uses": "evaluate", "needs": ["problem", "decision"]},
    }
    with _command.scratch() as folder:
        try:
            tasks = _command.run_stages(stages, folder, run.engine, on_warning=lambda _: None)
        except FewcastError as error:
            if "infeasible" not in str(error):
                raise
            warn(f"The whole network cannot be operated with the small one's capacities. {error}")
            return math.inf
    return float(tasks["evaluated"]["metrics"]["objective"])


def _as_pypsa_decides(answer: Answer, whole: WholeModel, run: Run) -> Answer:
    """PyPSA cannot hold every merged model exactly, and may break a tie in another way."""
    values, in_sample = solved(answer.network, whole.coordinates)
    decision = answer.decision.copy()
    decision.update(whole.completed(values))
    metrics = {**answer.metrics, "in-sample": in_sample}
    if np.allclose(decision, answer.decision, rtol=_SAME, atol=_NOISE * answer.decision.abs().max()):
        return replace(answer, metrics=metrics)
    objective = _cost(whole, decision, run)
    best, best_decision = (objective, decision) if objective < answer.best else (answer.best, answer.best_decision)
    metrics |= {"objective": objective, "best": best, "regret": _distance(objective, best)}
    metrics["regret-bound"] = _distance(objective, answer.bound)
    return replace(
        answer,
        decision=decision,
        best_decision=best_decision,
        capacities=capacities(whole.coordinates, decision, best_decision),
        metrics=metrics,
        regraded=True,
    )


def graded(command: str, stage: str, whole: WholeModel, flags: Sequence[str], run: Run, *, merged: bool) -> Answer:
    """`merged` says that the decision comes from segments."""
    tasks = _command.run([command, *whole.arguments(), *flags, *run.arguments()], progress=run.progress)
    (run.out / NETWORK_DECISION).unlink(missing_ok=True)
    remove_earlier(whole.path.parent)
    answer = answer_of(tasks[stage], whole.coordinates, run)
    if not merged:
        return answer
    table = read_table(run.out / SEGMENTS).astype({"steps": int})
    if whole.timeline is None:
        numbered = table["start"].str.fullmatch(r"0|-?[1-9]\d{0,17}").all()
        return replace(answer, segments=table.astype({"start": int}) if numbered else table)
    starts = (table["steps"].cumsum() - table["steps"]).to_numpy()
    answer = replace(answer, segments=table.assign(start=whole.timeline.index[starts].tolist()))
    if whole.network is None:
        return answer
    return _as_pypsa_decides(replace(answer, network=whole.network.small(starts)), whole, run)
