"""Asks the command in which outcomes a result's decisions do worst."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from . import _command
from ._errors import FewcastError
from ._inputs import MODEL, RANDOM, TABLE, Inputs

COSTLIEST = 3


def costliest(
    inputs: Inputs, first_stage: Sequence[str], decision: Path, flags: Sequence[str], *, maximise: bool
) -> list[str]:
    model = {"path": inputs.folder / MODEL, "random": inputs.folder / RANDOM, "first-stage": list(first_stage)}
    stages = {
        "history": {"uses": "outcomes", "with": {"path": inputs.folder / TABLE}},
        "problem": {"uses": "model", "needs": ["history"], "with": model},
        "decision": {"uses": "decision", "needs": ["problem"], "with": {"path": decision}},
        "costs": {"uses": "evaluate", "needs": ["problem", "history", "decision"]},
        "table": {"uses": "export", "needs": ["costs"], "with": {"what": "costs", "path": "costs.csv"}},
    }
    with _command.scratch() as folder:
        try:
            _command.run_stages(stages, folder, flags, on_warning=lambda _: None)
        except FewcastError as error:
            # An outcome that was held out may be infeasible, and the message names it.
            named = [outcome for outcome, name in inputs.names.items() if f'"{name}"' in str(error)]
            if not named:
                raise
            return named
        recourse = pd.read_csv(folder / "costs.csv").iloc[:, -1].set_axis(list(inputs.names))
    return list(recourse.sort_values(ascending=maximise, na_position="first").index[:COSTLIEST])
