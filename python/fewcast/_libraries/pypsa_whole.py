"""A PyPSA network of the whole horizon, with the user's own constraints."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, fields, replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._compact import Timeline, labels_of
from .._errors import FewcastError, listed, warn
from .._model import Coordinates
from .linopy import Integers, Matrix, matrix_of
from .pypsa import CAPACITY, detached, optimised_values, quietly, step_lengths
from .pypsa_segments import small_network

ExtraFunctionality = Callable[[Any, Any], object]

_UNITS = {"p_nom": "MW", "s_nom": "MVA", "e_nom": "MWh"}
_LIMIT_UNITS = {"operational_limit": "MWh", "transmission_volume_expansion_limit": "MW km"}


class Optimiser:
    """Stands in for a network's `optimize`, so that a plain call builds the model that was graded."""

    def __init__(self, network: Any, extra_functionality: ExtraFunctionality | None) -> None:
        self._own, self._network, self._extra = network.optimize, network, extra_functionality

    def __getattr__(self, name: str) -> Any:
        # Copying asks for attributes before there are any.
        if "_own" not in vars(self):
            raise AttributeError(name)
        return getattr(self._own, name)

    def _with_periods(self, arguments: tuple[Any, ...], options: dict[str, Any]) -> dict[str, Any]:
        periods = len(self._network.investment_periods) > 0
        return options if len(arguments) > 1 else {"multi_investment_periods": periods, **options}

    def _snapshots(self, snapshots: Any = None, *_: Any, **__: Any) -> Any:
        return self._network.snapshots if snapshots is None else snapshots

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if options.get("extra_functionality") == self._extra:
            options.pop("extra_functionality", None)
        return self._own(*arguments, **self._with_periods(arguments, options))

    def create_model(self, *arguments: Any, **options: Any) -> Any:
        model = self._own.create_model(*arguments, **self._with_periods(arguments, options))
        if self._extra is not None:
            self._extra(self._network, self._snapshots(*arguments, **options))
        return model


def load_network(path: Path) -> Any:
    try:
        pypsa = import_module("pypsa")
    except ImportError as error:
        raise FewcastError(f'Reading the network "{path}" needs PyPSA. Run `pip install pypsa`') from error
    if path.is_dir() and not (path / "buses.csv").is_file():
        raise FewcastError(f'The folder "{path}" holds no PyPSA network, because it has no buses.csv')
    try:
        with quietly():
            return pypsa.Network(path)
    except (OSError, ValueError, KeyError) as error:
        raise FewcastError(f'PyPSA could not read "{path}": {error}') from error


def _without_constant(matrix: Matrix) -> Matrix:
    """PyPSA holds the objective's constant in fixed variables, which are no part of a decision."""
    constant = next((family for family in matrix.variables if family.name == "objective_constant"), None)
    if constant is None or np.isin(matrix.columns, constant.positions).any():
        return matrix
    kept = np.isin(np.arange(len(matrix.cost)), constant.positions, invert=True)
    moved = np.cumsum(kept) - 1
    return replace(
        matrix,
        offset=float(matrix.cost[~kept] @ matrix.lower[~kept]),
        cost=matrix.cost[kept],
        lower=matrix.lower[kept],
        upper=matrix.upper[kept],
        integer=matrix.integer[kept],
        columns=moved[matrix.columns],
        variables=[replace(each, positions=moved[each.positions]) for each in matrix.variables if each is not constant],
    )


def _are_equal(one: Matrix, other: Matrix) -> bool:
    numbers = [each.name for each in fields(Matrix) if each.name not in ("variables", "constraints", "offset")]
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in numbers)


def _require_nothing_lost(held: Any, created: Any, matrix: Matrix) -> None:
    """Changes to `n.model` cannot be made again on other snapshots. A solved model may just be out of date."""
    remedy = (
        "Pass a function that makes your changes as `extra_functionality`, or pass `n.model` in place of the network, "
        "or `del n.model` to use the network alone"
    )
    added = [name for name in held.constraints if name not in created.constraints]
    if added:
        raise FewcastError(f"The network's model has {listed('the constraint', added)}, unlike the network. {remedy}")
    if _are_equal(_without_constant(matrix_of(held)), matrix):
        return
    if held.status == "initialized":
        raise FewcastError(f"The network's model differs from the one that the network gives. {remedy}")
    warn(f"The network's solved model differs from the network, and is not used. {remedy}")


@dataclass(frozen=True)
class WholeNetwork:
    network: Any
    extra_functionality: ExtraFunctionality | None

    def _prepared(self, network: Any) -> Any:
        if self.extra_functionality is not None or len(network.investment_periods) > 0:
            network.optimize = Optimiser(network, self.extra_functionality)
        return network

    def matrix(self) -> Matrix:
        if getattr(self.network, "has_risk_preference", False):
            raise FewcastError("The network has a risk preference, whose CVaR cannot be merged over time. Remove it")
        with quietly():
            created = self._prepared(detached(self.network)).optimize.create_model()
        matrix = _without_constant(matrix_of(created))
        if self.network._model is not None:
            _require_nothing_lost(self.network._model, created, matrix)
        return matrix

    def timeline(self) -> Timeline:
        snapshots, lengths = self.network.snapshots, step_lengths(self.network).tolist()
        if snapshots.nlevels == 1:
            return Timeline("snapshot", snapshots, labels_of(snapshots), lengths)
        periods, times = snapshots.get_level_values(0), snapshots.get_level_values(1)
        labels = labels_of(times)
        if not (times.is_unique and times.is_monotonic_increasing):
            labels = [f"{period} {label}" for period, label in zip(periods, labels, strict=True)]
        return Timeline("snapshot", snapshots, labels, lengths, np.flatnonzero(~periods.duplicated()).tolist())

    def caption(self, coordinates: Coordinates) -> dict[str, str] | None:
        family, index = coordinates
        component, _, attribute = family.partition("-")
        if CAPACITY.fullmatch(family):
            return {"name": f"{index} ({component})", "unit": _UNITS[attribute]}
        if family in ("Store-e", "StorageUnit-state_of_charge"):
            return {"name": f"{index} ({component})", "unit": "MWh"}
        if family in ("Generator-p", "Link-p"):
            return {"name": f"{index} ({component})"}
        if attribute in ("e_sum_min", "e_sum_max"):
            return {"name": f"{index} ({attribute})", "unit": "MWh"}
        if attribute == "n_mod":
            return {"name": f"{index} ({component} modules)"}
        limits = self.network.global_constraints
        if component != "GlobalConstraint" or attribute not in limits.index or limits.index.nlevels > 1:
            return None
        kind, carried = limits.loc[attribute, ["type", "carrier_attribute"]]
        unit = "t" if (kind, carried) == ("primary_energy", "co2_emissions") else _LIMIT_UNITS.get(kind)
        return {"name": attribute, **({} if unit is None else {"unit": unit})}

    def with_modules(self, decision: "pd.Series[float]", coordinates: Mapping[str, Coordinates]) -> "pd.Series[float]":
        """A capacity settles the count of its modules."""
        names, counts = {each: name for name, each in coordinates.items()}, dict[str, float]()
        for (family, index), name in names.items():
            if name in decision.index and (found := CAPACITY.fullmatch(family)):
                count = names.get((f"{found[1]}-n_mod", index))
                if count is not None and count not in decision.index:
                    sizes = self.network.components[found[1]].static[f"{found[2]}_mod"]
                    size = sizes[sizes.index.get_level_values(-1) == index].iloc[0]
                    counts[count] = round(decision[name] / size)
        return pd.concat([decision, pd.Series(counts, dtype=float)])

    def fixed_capacities(self) -> set[tuple[Hashable, float]]:
        """By real name, with and without the component. PyPSA's tables of optimised capacities list these too."""
        fixed: set[tuple[Hashable, float]] = set()
        for component in self.network.all_components:
            static = self.network.components[component].static
            for nominal in (each for each in _UNITS if f"{each}_extendable" in static):
                for name, value in static.loc[~static[f"{nominal}_extendable"], nominal].items():
                    fixed |= {(name, value), ((component, name), value)}
        return fixed

    def small(self, starts: Integers) -> Any:
        with quietly():
            return self._prepared(small_network(self.network, starts))


def solved(small: Any, coordinates: Mapping[str, Coordinates]) -> "tuple[pd.Series[float], float]":
    """The decision and the objective that `small.optimize()` gives. It is left unsolved."""
    network = detached(small)
    with quietly():
        status, condition = network.optimize(log_to_console=False, progress=False)
    if status != "ok":
        raise FewcastError(f"PyPSA finds the small network {condition}. Use more segments")
    return optimised_values(network, coordinates), float(network.objective)
