"""The benchmark's networks, and what a planner does with them in PyPSA alone."""

import runpy
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd
import pypsa

pd.set_option("future.infer_string", False)  # PyPSA 1.1 needs this under pandas 3.

CAPACITIES = {"Generator": "p_nom", "Link": "p_nom", "StorageUnit": "p_nom", "Store": "e_nom"}

# By component and name, such as "Generator/DE wind".
Capacities = Mapping[str, float]


class Model(TypedDict):
    """A saved network, or the script that builds one for some countries."""

    source: str
    countries: NotRequired[list[str]]
    hours: NotRequired[int]
    hoursPerStep: NotRequired[int]


def open_network(model: Model) -> pypsa.Network:
    source = Path(model["source"])
    if "countries" not in model:
        saved = pypsa.Network(source)
        if "hours" in model:
            return saved.copy(list(saved.snapshots[saved.snapshot_weightings["objective"].cumsum() <= model["hours"]]))
        return saved
    hours = pd.read_csv(source.with_name("hourly.csv"), index_col=0, parse_dates=True)[: model.get("hours")]
    network: pypsa.Network = runpy.run_path(str(source))["network"](model["countries"], hours)
    step = model.get("hoursPerStep", 1)
    return network if step == 1 else merged(network, range(0, len(hours), step))


def series_of(network: pypsa.Network) -> dict[tuple[str, str], pd.DataFrame]:
    return {
        (component.name, attribute): series
        for component in network.components
        for attribute, series in component.dynamic.items()
        if not series.empty
    }


def merged(network: pypsa.Network, starts: Sequence[int]) -> pypsa.Network:
    """Averages the series of a network with even steps over each segment, and sums the weightings."""
    steps = np.diff([*starts, len(network.snapshots)])
    firsts = network.snapshots[list(starts)]
    segment = firsts.repeat(steps)
    small: pypsa.Network = network.copy(list(firsts))
    small.snapshot_weightings = network.snapshot_weightings.groupby(segment).sum()
    for (component, attribute), series in series_of(network).items():
        small.components[component].dynamic[attribute] = series.groupby(segment).mean()
    return small


def optimised(network: pypsa.Network, method: str = "choose") -> float:
    _, condition = network.optimize(solver_options={"output_flag": False, "solver": method})
    if condition != "optimal" or network.objective is None:
        raise RuntimeError(f"PyPSA ended with: {condition}")
    return float(network.objective)


def capacities_of(solved: pypsa.Network) -> Capacities:
    return {
        f"{component}/{name}": float(solved.components[component].static.at[name, f"{attribute}_opt"])
        for component, attribute in CAPACITIES.items()
        for name in solved.components[component].extendables
    }


def capacities_by_label(network: pypsa.Network, values: Mapping[int, float]) -> Capacities:
    """From values by linopy's labels, which end the names in its files."""
    variables = network.model.variables
    return {
        f"{component}/{name}": values[label]
        for component, attribute in CAPACITIES.items()
        if f"{component}-{attribute}" in variables
        for name, label in variables[f"{component}-{attribute}"].labels.to_series().items()
    }


def cost_of(model: Model, capacities: Capacities) -> float:
    """Investment and operation over the whole year, with each capacity held at its value."""
    network = open_network(model)
    for component, attribute in CAPACITIES.items():
        for name in network.components[component].extendables:
            value = max(0.0, capacities[f"{component}/{name}"])
            network.components[component].static.loc[name, [f"{attribute}_min", f"{attribute}_max"]] = value
    return optimised(network)
