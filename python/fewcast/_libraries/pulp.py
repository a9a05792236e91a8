"""PuLP's variables and constraints."""

import math
from typing import Any

from .._errors import FewcastError
from .._model import Model, unsupported


def from_pulp(built: Any) -> Model:
    for kind in ("sos1", "sos2"):
        for name in getattr(built, kind, {}):
            raise unsupported(f'the {kind.upper()} set "{name}"', "Write it with binary variables")
    model, names = Model(), dict[str, str]()
    for variable in built.variables():
        name = variable.name
        if name in names:
            raise FewcastError(
                f'The model has two variables called "{name}". Give each its own name. '
                "PuLP turns -+[]>/ and spaces into _"
            )
        if variable.cat not in ("Continuous", "Integer", "Binary"):
            raise unsupported(f'the variable "{name}" of category "{variable.cat}"', "Write it with a binary variable")
        integer = variable.cat != "Continuous"
        names[name] = model.add_column(name, name, (name, ""), variable.lowBound, variable.upBound, integer=integer)

    def terms(expression: Any) -> list[tuple[str, float]]:
        return [(names[variable.name], value) for variable, value in expression.items()]

    if built.objective is not None:
        model.set_objective(terms(built.objective), built.objective.constant, maximise=built.sense < 0)
    # PuLP 3.3 warns when its public mapping is read.
    for name, row in (built._constraints if hasattr(built, "_constraints") else built.constraints).items():
        lower, upper = -row.constant if row.sense >= 0 else -math.inf, -row.constant if row.sense <= 0 else math.inf
        model.add_row(name, name, terms(row), lower, upper)
    return model
