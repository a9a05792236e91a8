"""The active constraints and objective of a Pyomo model."""

import math
from importlib import import_module
from typing import Any

from .._errors import FewcastError
from .._model import Coordinates, Model, unsupported

# The components that are carried, or that restrict nothing by themselves. pyomo.kernel puts an I before its own.
_CARRIED = {
    *("Block", "Var", "Constraint", "Objective", "Expression", "Param", "Set", "SetOf", "RangeSet", "Suffix"),
    *("BooleanVar", "BuildAction", "BuildCheck", "ExternalFunction", "Port", "Connector", "ContinuousSet"),
    *("IBlock", "IVariable", "IConstraint", "IObjective", "IExpression", "IParameter", "ISuffix"),
}
_TRANSFORMATIONS = {
    "Disjunct": "gdp.bigm",
    "Disjunction": "gdp.bigm",
    "LogicalConstraint": "core.logical_to_linear",
    "Complementarity": "mpec.simple_disjunction",
    "Arc": "network.expand_arcs",
    "DerivativeVar": "dae.finite_difference",
    "Integral": "dae.finite_difference",
}


def _is_in_force(component: Any) -> bool:
    members = component.values() if hasattr(component, "values") else [component]
    return any(getattr(member, "active", True) for member in members)


def _require_carried(built: Any) -> None:
    if hasattr(built, "is_constructed") and not built.is_constructed():
        raise FewcastError("`build` gave an abstract Pyomo model. Return its `create_instance()`")
    for component in built.component_objects(active=True, descend_into=True):
        kind = component.ctype.__name__
        # A suffix of this name declares SOS sets.
        if (kind in _CARRIED and (kind, component.local_name) != ("Suffix", "sosno")) or not _is_in_force(component):
            continue
        remedy = "Write it with linear constraints and binary variables. For a Piecewise, choose pw_repn='INC'"
        if kind in _TRANSFORMATIONS:
            remedy = f'Call TransformationFactory("{_TRANSFORMATIONS[kind]}").apply_to(model) in `build`'
        raise unsupported(f'the {kind} "{component.name}"', remedy)


def _coordinates(variable: Any) -> Coordinates:
    if not hasattr(variable, "index"):
        return variable.name, ""
    index = variable.index()
    return variable.parent_component().name, "" if index is None else index


def from_pyomo(built: Any) -> Model:
    core, representations = import_module("pyomo.core"), import_module("pyomo.repn")
    _require_carried(built)

    def linear(expression: Any, owner: Any) -> Any:
        form = representations.generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise unsupported(f'a quadratic or nonlinear term in "{owner.name}"', "Replace it with linear pieces")
        return form

    objectives = list(built.component_data_objects(core.Objective, active=True))
    if len(objectives) != 1:
        names = "".join(f', "{each.name}"' for each in objectives)
        raise FewcastError(f"The model has {len(objectives)} active objectives{names}. Leave exactly one active")
    objective = linear(objectives[0].expr, objectives[0])
    constraints = built.component_data_objects(core.Constraint, active=True, sort=core.SortComponents.indices)
    rows = [(each, linear(each.body, each)) for each in constraints]

    # A variable counts wherever it is declared, as long as something active uses it.
    used = {id(each): each for form in [objective, *(form for _, form in rows)] for each in form.linear_vars}
    declared = built.component_data_objects(core.Var, sort=core.SortComponents.indices)
    model, label, columns = Model(), core.TextLabeler(), dict[int, str]()
    for identity, variable in {**{id(each): each for each in declared if id(each) in used}, **used}.items():
        if not (variable.is_integer() or variable.is_continuous()):
            raise unsupported(f'the variable "{variable.name}" over a set with gaps', "Write it with binary variables")
        columns[identity] = model.add_column(
            label(variable),
            variable.name,
            _coordinates(variable),
            variable.lb,
            variable.ub,
            integer=variable.is_integer(),
        )

    def terms(form: Any) -> list[tuple[str, float]]:
        return [(columns[id(each)], value) for each, value in zip(form.linear_vars, form.linear_coefs, strict=True)]

    model.set_objective(terms(objective), objective.constant, maximise=not objectives[0].is_minimizing())
    for row, form in rows:
        lower, upper = -math.inf if row.lb is None else row.lb, math.inf if row.ub is None else row.ub
        model.add_row(label(row), row.name, terms(form), lower - form.constant, upper - form.constant)
    return model
