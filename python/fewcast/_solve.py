from collections.abc import Sequence
from os import PathLike
from typing import Any

from . import _command
from ._capacities import capacities
from ._files import DECISION, REPORT, read_decision
from ._inputs import remove_earlier
from ._libraries.pypsa_whole import ExtraFunctionality
from ._options import Solver, patterns_of, start
from ._result import Solution
from ._whole import whole_model


def solve(
    model: Any,
    *,
    gap: float | str = 0.001,
    extra_functionality: ExtraFunctionality | None = None,
    first_stage: str | Sequence[str] | None = None,
    time: str | None = None,
    time_limit: float | str | None = None,
    out: str | PathLike[str] = "results",
    workers: int | None = None,
    solver: Solver | None = None,
    progress: bool = True,
) -> Solution:
    """Finds the optimum of a model of the whole horizon, and proves it to within `gap`.

    The model and the other options are those of `reduce`.
    """
    run = start(out, workers, solver, time_limit, progress)
    whole = whole_model(model, patterns_of(first_stage), time, extra_functionality, run.inputs)
    options = {"gap": gap, "time-limit": run.seconds_left()}
    stages = {
        "problem": whole.stage(),
        "solved": {"uses": "solve", "needs": ["problem"], "with": {k: v for k, v in options.items() if v is not None}},
        "evaluated": {"uses": "evaluate", "needs": ["problem", "solved"]},
        "decision": {"uses": "export", "needs": ["solved"], "with": {"what": "decision", "path": run.out / DECISION}},
        "report": {"uses": "report", "needs": ["solved", "evaluated"], "with": {"path": run.out / REPORT}},
    }
    with _command.scratch() as folder:
        task = _command.run_stages(stages, folder, run.engine, progress=progress)["solved"]
    remove_earlier(whole.path.parent)
    decision, metrics = read_decision(run.out / DECISION), task["metrics"]
    return Solution(
        decision=decision,
        capacities=capacities(whole.coordinates, decision, decision),
        objective=metrics["objective"],
        bound=metrics["bound"],
        gap=metrics["gap"],
        status=metrics["status"],
        cut_short=bool(task.get("cutShort")),
        report=run.out / REPORT,
    )
