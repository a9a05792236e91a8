"""The user's own decision, under the model's names."""

import math
from collections.abc import Container, Hashable, Mapping
from typing import Any

import pandas as pd

from ._capacities import real_name
from ._errors import FewcastError, listed, warn
from ._libraries import library_of
from ._libraries.pypsa import CAPACITY, optimised_values
from ._model import Coordinates


def _names_by_key(coordinates: Mapping[str, Coordinates]) -> dict[Hashable, list[str]]:
    """A variable goes by its name in the model, or by its real name with or without its component or family."""
    names: dict[Hashable, list[str]] = {}
    for name, (family, index) in coordinates.items():
        component, real = real_name((family, index))
        keys: set[Hashable] = {(component, real), (family, real), name.rsplit("#", 1)[0]}
        # The count of a component's modules goes by the capacity's real name.
        keys |= set() if family.endswith("-n_mod") else {component if real == "" else real}
        for key in keys:
            names.setdefault(key, []).append(name)
    return names | {name: [name] for name in coordinates}


def decision_of(
    given: Any, coordinates: Mapping[str, Coordinates], fixed: Container[tuple[Hashable, float]] = ()
) -> "pd.Series[float]":
    """`given` is a Series, a dict, a table of capacities or an optimised network. It may repeat what is `fixed`."""
    if library_of(given) == "pypsa":
        return optimised_values(given, coordinates)
    if isinstance(given, pd.DataFrame) and "value" in given:
        given = given.set_index("variable")["value"] if "variable" in given else given["value"]
    if not isinstance(given, pd.Series | Mapping):
        raise FewcastError(
            f"`decision` is a {type(given).__name__}. It must be a Series, a dict, a table with the column "
            '"value", or an optimised PyPSA network'
        )
    names, values = _names_by_key(coordinates), dict[str, float]()
    for key, value in given.items():
        if not (pd.api.types.is_number(value) and math.isfinite(value)):
            raise FewcastError(f'`decision` gives {value!r} for "{key}", which is no finite number')
        found = names.get(key, [])
        if not found and (key, value) in fixed:
            continue
        if not found:
            known = listed("are", [real_name(each) for each in coordinates.values()])
            raise FewcastError(f'`decision` names "{key}", which is not decided. The variables {known}')
        if len(found) > 1:
            meanings = " or ".join(repr(real_name(coordinates[name])) for name in found)
            raise FewcastError(f'`decision` names "{key}", which could be {meanings}. Use one of those as the key')
        if found[0] in values:
            raise FewcastError(f'`decision` gives "{key}" twice')
        values[found[0]] = float(value)
    left_out = [each[1] for name, each in coordinates.items() if name not in values and CAPACITY.fullmatch(each[0])]
    if left_out:
        warn(f"`decision` leaves out {listed('the capacity of', left_out)}, which is taken as 0")
    return pd.Series(values, dtype=float)
