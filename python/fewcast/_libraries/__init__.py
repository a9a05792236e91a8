"""Takes a model out of the library that built it, from that library's own data."""

import sys
from collections.abc import Callable
from typing import Any

import pandas as pd

from .._errors import FewcastError
from .._model import Model
from .._pairing import steps_of
from .highspy import from_highspy
from .linopy import from_linopy
from .pulp import from_pulp
from .pyomo import from_pyomo
from .pypsa import from_pypsa

# For each library, the classes that hold a whole model, and their reader.
_READERS: dict[str, tuple[set[str], Callable[[Any], Model]]] = {
    "pypsa": ({"Network"}, from_pypsa),
    "linopy": ({"Model"}, from_linopy),
    "pyomo": ({"BlockData", "_BlockData", "IBlock"}, from_pyomo),
    "pulp": ({"LpProblem"}, from_pulp),
    "highspy": ({"Highs", "_Highs"}, from_highspy),
}
LEAST_VERSIONS = {"linopy": (0, 5), "pypsa": (0, 35)}


def _require_version(library: str) -> None:
    if library not in LEAST_VERSIONS:
        return
    least, version = LEAST_VERSIONS[library], str(sys.modules[library].__version__)
    found = tuple(int(part) for part in version.split(".")[:2] if part.isdigit())
    # A build from source without its tags calls itself 0.0.
    if (0, 0) < found < least:
        raise FewcastError(
            f"fewcast needs {library} {least[0]}.{least[1]} or later, and this is {version}. "
            f"Run `pip install --upgrade {library}`"
        )


def library_of(built: Any) -> str | None:
    """The library that this is a whole model of."""
    for kind in type(built).__mro__:
        library = kind.__module__.split(".")[0]
        if library in _READERS and kind.__name__ in _READERS[library][0]:
            _require_version(library)
            if library == "pypsa":
                _require_version("linopy")
            return library
    return None


def model_of(built: Any, given: "pd.DataFrame | pd.Series[Any] | None" = None) -> Model:
    """`given` is what `build` got. Its labels tell which parts of the model's names change with the outcome."""
    library = library_of(built)
    if library is None:
        raise FewcastError(
            f"`build` gave a {type(built).__name__}. "
            "It must return a PyPSA network, or a linopy, Pyomo, PuLP or highspy model"
        )
    model = _READERS[library][1](built)
    if given is not None:
        model.steps = steps_of(given.index.tolist() if isinstance(given, pd.DataFrame) else [given.name])
    return model
