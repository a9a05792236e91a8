"""What in a PyPSA network means something else when each period is operated by itself."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._errors import listed

_WHOLE = "To link the periods, pass the network of the whole year: `fewcast.reduce(network, segments=730)`"
# These global constraints limit capacity, which all periods share.
_ON_CAPACITY = [
    "transmission_volume_expansion_limit",
    "transmission_expansion_cost_limit",
    "tech_capacity_expansion_limit",
]


def _hours(network: Any) -> float:
    """The period's length by the clock, or else by the weights that storage follows."""
    times = network.snapshots.get_level_values(-1).unique()
    if isinstance(times, pd.DatetimeIndex) and len(times) > 1:
        return float((times[-1] - times[0]) / pd.Timedelta(hours=1) * len(times) / (len(times) - 1))
    return float(network.snapshot_weightings["stores"].sum()) / max(1, len(network.investment_periods))


def _active(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["active"]] if "active" in table else table


def _limits(network: Any) -> Iterator[str]:
    constraints, generators = network.global_constraints, _active(network.generators)
    limits = {"GlobalConstraint": constraints.index[~constraints["type"].isin(_ON_CAPACITY)]}
    for column in ("e_sum_max", "e_sum_min"):
        limits[f"The {column} of Generator"] = generators.index[np.isfinite(generators[column])]
    weights, advice = network.snapshot_weightings.sum(), ""
    if not np.isclose(weights["generators"], weights["objective"]):
        advice = (
            f". It is held against {weights['generators']:g} hours, but costs are for {weights['objective']:g}: "
            'give the snapshot weighting "generators" the same values as "objective"'
        )
    for kind, names in limits.items():
        if len(names):
            yield (
                f"{listed(kind, names)} must hold in each period separately, so periods cannot trade it off{advice}. "
                f"{_WHOLE}"
            )


def _hours_to_empty(network: Any, stores: pd.DataFrame) -> "pd.Series[float]":
    """At the most that the links and loads at a store's bus can draw. Extendable capacity counts against it."""
    links, loads = _active(network.links), _active(network.loads)
    peaks = network.get_switchable_as_dense("Load", "p_set").max().reindex(loads.index)
    power = links["p_nom"].groupby(links["bus0"]).sum().add(peaks.groupby(loads["bus"]).sum(), fill_value=0)
    energy = stores["e_nom"].where(~stores["e_nom_extendable"], stores["e_nom_max"])
    hours: pd.Series[float] = energy / stores["bus"].map(power).astype(float).fillna(0)
    return hours


def _storage(network: Any) -> Iterator[str]:
    units, stores, hours = _active(network.storage_units), _active(network.stores), _hours(network)
    weighted = network.snapshot_weightings["stores"].sum() / max(1, len(network.investment_periods))
    for kind, table, cyclic in [("StorageUnit", units, "cyclic_state_of_charge"), ("Store", stores, "e_cyclic")]:
        if table.empty:
            continue
        if len(names := table.index[~table[cyclic]]):
            yield (
                f"{listed(kind, names)} is not cyclic, so every period starts afresh with its initial charge. "
                f"Set `{cyclic}=True`. {_WHOLE}"
            )
        duration = table["max_hours"] if kind == "StorageUnit" else _hours_to_empty(network, table)
        if len(names := table.index[duration >= hours]):
            yield (
                f"{listed(kind, names)} could outlast a period of {hours:g} hours, but carries nothing from one period "
                f"to the next, so the regret can be far larger than stated. Use a longer `period`. {_WHOLE}"
            )
        if weighted > 2 * hours:
            yield (
                f"{listed(kind, table.index)} runs for {weighted:g} hours in a period of {hours:g}. "
                'Set the snapshot weighting "stores" to the length of a snapshot in hours'
            )


def period_warnings(network: Any) -> Iterator[str]:
    yield from _limits(network)
    yield from _storage(network)
