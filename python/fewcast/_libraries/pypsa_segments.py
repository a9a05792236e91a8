"""The small network that has one snapshot for each segment."""

from typing import Any

import numpy as np
import pandas as pd

from .linopy import Floats, Integers
from .pypsa import detached, step_lengths

# A level is that at the end of a segment.
_OF_THE_LAST_STEP = {"e_min_pu", "e_max_pu", "e_set", "state_of_charge_set"}
_RAMPS = ("ramp_limit_up", "ramp_limit_down")
# The weighting that PyPSA multiplies an attribute by, where that is not the objective's.
_WEIGHTINGS = {
    "inflow": "stores",
    "standing_loss": "stores",
    "efficiency_store": "stores",
    "efficiency_dispatch": "stores",
    "Generator efficiency": "generators",
}
# PyPSA divides by these.
_DIVISORS = {"efficiency_dispatch", "Generator efficiency"}


def _shares(weights: Floats, starts: Integers) -> Floats:
    """Each step's share of its segment. Steps that all weigh nothing share alike."""
    counts = np.diff(starts, append=len(weights))
    totals = np.add.reduceat(weights, starts).repeat(counts)
    return np.divide(weights, totals, out=1 / counts.repeat(counts), where=totals > 0)


def _sums(values: Floats, factors: Floats, starts: Integers) -> Floats:
    """A step whose factor is 0 counts for nothing, even where its value is missing."""
    return np.add.reduceat(np.where(factors[:, None] > 0, values, 0) * factors[:, None], starts)


def _widened(limits: Floats, shares: Floats, starts: Integers) -> Floats:
    """A step's ramp moves the means of two segments apart by the share of each that lies on its own side of it.

    With even steps, those shares sum to the mean length of the two segments.
    """
    earlier = np.cumsum(shares) - shares
    earlier -= earlier[starts].repeat(np.diff(starts, append=len(shares)))
    widened = _sums(limits, 1 - earlier, starts)
    widened[1:] += _sums(limits, earlier, starts)[:-1]
    return widened


def _merged(network: Any, component: str, attribute: str, values: Floats, starts: Integers) -> Floats:
    key = f"{component} {attribute}" if attribute == "efficiency" else attribute
    weights = network.snapshot_weightings[_WEIGHTINGS[key]] if key in _WEIGHTINGS else step_lengths(network)
    shares = _shares(np.asarray(weights, float), starts)
    if attribute in _OF_THE_LAST_STEP:
        return np.take(values, np.append(starts[1:], len(values)) - 1, axis=0)
    if attribute in _RAMPS:
        return _widened(values, shares, starts)
    with np.errstate(divide="ignore"):
        if attribute == "standing_loss":
            return np.asarray(-np.expm1(_sums(np.log1p(-values), shares, starts)))
        if key in _DIVISORS:
            return 1 / _sums(1 / values, shares, starts)
    # A value that is the same throughout stays exact, so that equal bounds stay equal.
    constant = np.minimum.reduceat(values, starts) == np.maximum.reduceat(values, starts)
    return np.where(constant, values[starts], _sums(values, shares, starts))


def small_network(network: Any, starts: Integers) -> Any:
    small = detached(network)
    small.set_snapshots(network.snapshots[starts])
    weightings = network.snapshot_weightings
    small.snapshot_weightings = pd.DataFrame(
        np.add.reduceat(weightings.to_numpy(float), starts), small.snapshots, weightings.columns
    )
    small.snapshots.name = network.snapshots.name
    for component in network.all_components:
        static, series = network.components[component].static, small.components[component].dynamic
        defaults = network.components[component]["defaults"]
        outputs = set(defaults.index[defaults["status"] == "Output"])
        for attribute, table in network.components[component].dynamic.items():
            if attribute in _RAMPS and len(static):
                table = network.get_switchable_as_dense(component, attribute).dropna(axis=1, how="all")
            if attribute in outputs:
                # Results of the whole network say nothing of the small one.
                series[attribute] = series[attribute].iloc[:, :0]
            elif not table.empty and all(map(pd.api.types.is_numeric_dtype, table.dtypes)):
                values = _merged(
                    network, component, attribute, table.reindex(network.snapshots).to_numpy(float), starts
                )
                series[attribute] = pd.DataFrame(values, small.snapshots, table.columns)
    small._objective = None
    return small
