"""The linopy model of a PyPSA network."""

import logging
import warnings
from typing import Any

import pandas as pd

from .._errors import FewcastError, listed
from .._model import Model
from .linopy import from_linopy
from .pypsa_periods import period_warnings


def _created(network: Any) -> Any:
    """Leaves no model on the network, which `build` may change and return again."""
    held, disabled = network._model, logging.root.manager.disable
    logging.disable(max(disabled, logging.INFO))
    try:
        with warnings.catch_warnings():
            # It is about our own call, so a user could do nothing about it.
            warnings.filterwarnings("ignore", ".*include_objective_constant", FutureWarning)
            return network.optimize.create_model(multi_investment_periods=len(network.investment_periods) > 0)
    except TypeError as error:
        if not getattr(pd.options.future, "infer_string", False):
            raise
        raise FewcastError(
            f"PyPSA could not create its model ({error}). "
            "Under pandas 3, set `pd.options.future.infer_string = False` before you build a network"
        ) from error
    finally:
        network._model = held
        logging.disable(disabled)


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
