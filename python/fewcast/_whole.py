"""A model of the whole horizon, written to a file that the command reads."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ._compact import Timeline, layout_of, timeline_of, write_compact
from ._errors import FewcastError
from ._inputs import MODEL, written
from ._libraries import library_of, model_of
from ._libraries.linopy import Matrix, matrix_of
from ._libraries.pypsa_whole import ExtraFunctionality, WholeNetwork, load_network
from ._model import Coordinates
from ._mps import write_mps
from ._options import flags, refuse

COMPACT = "model.npz"


@dataclass(frozen=True)
class WholeModel:
    path: Path
    # What the user calls the columns that could be decided, by their names in the file.
    coordinates: Mapping[str, Coordinates]
    # Without one, the command finds the steps from the names.
    timeline: Timeline | None = None
    network: WholeNetwork | None = None
    first_stage: list[str] | None = None
    time: str | None = None

    def arguments(self) -> list[str]:
        return [str(self.path), *flags(first_stage=self.first_stage, time=self.time)]

    def completed(self, decision: "pd.Series[float]") -> "pd.Series[float]":
        return decision if self.network is None else self.network.with_modules(decision, self.coordinates)

    def stage(self) -> dict[str, Any]:
        options = {"path": self.path, "first-stage": self.first_stage, "time": self.time}
        return {"uses": "chronological", "with": {name: value for name, value in options.items() if value}}


def _plain_caption(coordinates: Coordinates) -> dict[str, str]:
    family, index = coordinates
    words = ", ".join(map(str, index)) if isinstance(index, tuple) else str(index)
    return {"name": f"{family} ({words})" if words else family}


def _compact(matrix: Matrix, timeline: Timeline, network: WholeNetwork | None, parent: Path) -> WholeModel:
    columns, rows = layout_of(matrix.variables, timeline), layout_of(matrix.constraints, timeline)
    captions = {
        name: (network and network.caption(each)) or _plain_caption(each)
        for name, each in (rows.coordinates | columns.coordinates | columns.series).items()
    }
    folder = written(parent, lambda draft: write_compact(draft / COMPACT, matrix, timeline, columns, rows, captions))
    return WholeModel(folder / COMPACT, columns.coordinates, timeline, network)


def _of_path(path: Path) -> Any:
    if not path.exists():
        raise FewcastError(f'There is no file or folder "{path}"')
    if not (path.is_dir() or path.suffix.lower() in (".nc", ".h5")):
        raise FewcastError(f'"{path}" is no PyPSA network. Give a .nc file or a folder of CSV files')
    return load_network(path)


def _written(model: Any, time: str | None, extra_functionality: ExtraFunctionality | None, parent: Path) -> WholeModel:
    library = library_of(model)
    if library is None:
        raise FewcastError(
            "A function that builds one outcome needs a `history`"
            if callable(model)
            else f"The model is a {type(model).__name__}. It must be a PyPSA network or its path, "
            "or a linopy, Pyomo, PuLP or highspy model"
        )
    if library == "pypsa":
        refuse("is not for a PyPSA network, whose steps are its snapshots", time=time)
        network = WholeNetwork(model, extra_functionality)
        return _compact(network.matrix(), network.timeline(), network, parent)
    refuse("is only for a PyPSA network. Add the constraints to the model", extra_functionality=extra_functionality)
    if library == "linopy":
        matrix = matrix_of(model)
        if (timeline := timeline_of(matrix, time)) is not None:
            return _compact(matrix, timeline, None, parent)
    named = model_of(model)
    folder = written(parent, lambda draft: write_mps(named, draft / MODEL))
    return WholeModel(folder / MODEL, named.coordinates, time=time)


def whole_model(
    model: Any, first_stage: list[str], time: str | None, extra_functionality: ExtraFunctionality | None, parent: Path
) -> WholeModel:
    held = _of_path(Path(model)) if isinstance(model, str | os.PathLike) else model
    return replace(_written(held, time, extra_functionality, parent), first_stage=first_stage)
