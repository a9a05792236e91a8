"""The linopy model of a PyPSA network."""

import copy
import logging
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from .._errors import FewcastError, listed
from .._model import Coordinates, Model
from .linopy import Floats, from_linopy
from .pypsa_periods import period_warnings

# PyPSA's families of extendable capacity.
CAPACITY = re.compile(r"(Generator|Line|Link|Process|Transformer|StorageUnit|Store)-([pse]_nom)")


@contextmanager
def quietly() -> Iterator[None]:
    """For our own calls of PyPSA, about which a user could do nothing."""
    disabled = logging.root.manager.disable
    logging.disable(max(disabled, logging.INFO))
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*include_objective_constant", FutureWarning)
            yield
    except TypeError as error:
        if not getattr(pd.options.future, "infer_string", False):
            raise
        raise FewcastError(
            f"PyPSA could not create its model ({error}). "
            "Under pandas 3, set `pd.options.future.infer_string = False` before you build a network"
        ) from error
    finally:
        logging.disable(disabled)


def detached(network: Any) -> Any:
    """A copy without the model, which is large and may hold a solver."""
    copied = copy.deepcopy(network, {id(network._model): None})
    # pandas drops the name of a copied MultiIndex, and PyPSA needs it.
    copied.snapshots.name = network.snapshots.name
    return copied


def step_lengths(network: Any) -> Floats:
    """The first weighting under which every snapshot counts."""
    weightings = (network.snapshot_weightings[name].to_numpy(float) for name in ("objective", "stores", "generators"))
    return next((weights for weights in weightings if (weights > 0).all()), np.ones(len(network.snapshots)))


def optimised_values(network: Any, coordinates: Mapping[str, Coordinates]) -> "pd.Series[float]":
    """The optimised capacities, and those of the other variables that the network's model still holds."""
    if not network.is_solved:
        raise FewcastError("The network given as `decision` is not optimised. Call its `optimize()` first")
    model, values = network._model, dict[str, float]()
    for name, (family, index) in coordinates.items():
        if found := CAPACITY.fullmatch(family):
            optimised = network.components[found[1]].static[f"{found[2]}_opt"]
            optimised = optimised[optimised.index.get_level_values(-1) == index]
            if optimised.empty:
                raise FewcastError(f'The network given as `decision` has no {found[1]} "{index}"')
            values[name] = optimised.iloc[0]
        elif model is not None and model.status == "ok" and family in model.variables:
            solution = model.variables[family].solution
            if "snapshot" not in solution.dims and not family.endswith("-n_mod"):
                values[name] = solution.to_series()[index] if solution.dims else solution.item()
    return pd.Series(values, dtype=float)


def _created(network: Any) -> Any:
    """Leaves no model on the network, which `build` may change and return again."""
    held = network._model
    try:
        with quietly():
            return network.optimize.create_model(multi_investment_periods=len(network.investment_periods) > 0)
    finally:
        network._model = held


def _after_solving(network: Any, held: Any) -> Model:
    """A solved model may be left over from before the network was changed, or may hold what the user added."""
    created = _created(network)
    model, remedy = from_linopy(created), "Return `n.model` to use it, or `del n.model` to use the network alone"
    added = [name for name in held.constraints if name not in created.constraints]
    if added:
        raise FewcastError(
            f"The network's solved model has {listed('the constraint', added)}, unlike the network. {remedy}"
        )
    if from_linopy(held).numbers != model.numbers:
        model.warnings.append(f"The network's solved model differs from the network, and is not used. {remedy}")
    return model


def from_pypsa(network: Any) -> Model:
    held = network._model
    if held is None:
        model = from_linopy(_created(network))
    else:
        model = from_linopy(held) if held.status == "initialized" else _after_solving(network, held)
    model.period_warnings = list(period_warnings(network))
    return model
