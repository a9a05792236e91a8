"""The first stage in the user's own names, and what the user should know about how the model is used."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

import pandas as pd

from ._errors import listed, warn
from ._libraries.pypsa import CAPACITY
from ._model import Coordinates, Model, Stamp
from ._structure import matcher


def _component(family: str) -> str:
    found = CAPACITY.fullmatch(family)
    return found[1] if found else family


def _restored(index: Hashable) -> Hashable:
    if isinstance(index, tuple):
        return tuple(map(_restored, index))
    return pd.Timestamp(index.iso) if isinstance(index, Stamp) else index


def real_name(coordinates: Coordinates) -> tuple[str, Hashable]:
    """A variable's place in the table of capacities."""
    return _component(coordinates[0]), _restored(coordinates[1])


def capacities(
    coordinates: Mapping[str, Coordinates], decision: "pd.Series[float]", best: "pd.Series[float]"
) -> pd.DataFrame:
    real = [real_name(coordinates.get(name, (name, ""))) for name in decision.index]
    components = pd.Index([component for component, _ in real], name="component")
    names = pd.Index([name for _, name in real], name="name", dtype=object, tupleize_cols=False)
    columns = {"value": decision.to_numpy(), "best": best[decision.index].to_numpy()}
    return pd.DataFrame(columns, index=pd.MultiIndex.from_arrays([components, names]))


def _capacity_left_out(model: Model, first_stage: Sequence[str]) -> Iterable[str]:
    pattern, left_out = matcher(first_stage), dict[str, list[object]]()
    for name, (family, index) in model.coordinates.items():
        if CAPACITY.fullmatch(family) and not pattern.fullmatch(name):
            left_out.setdefault(family, []).append(index)
    for family, names in left_out.items():
        yield (
            f"The capacity of {listed(_component(family), names)} is extendable but not in the first stage, so each "
            f'outcome builds its own. Add "{family.replace("-", "_")}*" to `first_stage`'
        )


def warn_about(model: Model, first_stage: Sequence[str], *, periodic: bool) -> None:
    messages = [*model.warnings, *(model.period_warnings if periodic else []), *_capacity_left_out(model, first_stage)]
    for message in messages:
        warn(message)
