"""Takes a model out of the library that built it. None of them is imported here."""

import logging
import os
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._errors import FewcastError
from ._mps import OFFSET, Model, read_mps


@contextmanager
def _quiet() -> Iterator[None]:
    """HiGHS prints a banner from C++ for every model that it writes, and linopy and PyPSA log each step."""
    disabled, saved = logging.root.manager.disable, os.dup(1)
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    logging.disable(max(disabled, logging.INFO))
    try:
        yield
    finally:
        logging.disable(disabled)
        os.dup2(saved, 1)
        os.close(saved)


def _write_highs(built: Any, path: Path) -> None:
    """A space in a name would make HiGHS write fixed columns, or drop all the names."""
    program = built.getLp()
    program.col_names_ = [re.sub(r"\s", "_", name) for name in program.col_names_]
    program.row_names_ = [re.sub(r"\s", "_", name) for name in program.row_names_]
    if built.getHessianNumNz() > 0:
        raise FewcastError("fewcast takes linear models, and this one has a quadratic objective")
    copy = type(built)()
    copy.passModel(program)
    copy.writeModel(str(path))


def model_of(built: Any) -> Model:
    libraries = {kind.__module__.split(".")[0] for kind in type(built).__mro__}
    with tempfile.TemporaryDirectory() as folder, _quiet():
        path = Path(folder) / "model.mps"
        if "pypsa" in libraries:
            with warnings.catch_warnings():
                # It is about our own call, so a user could do nothing about it.
                warnings.filterwarnings("ignore", ".*include_objective_constant", FutureWarning)
                return model_of(built.optimize.create_model())
        if "linopy" in libraries:
            built.to_file(path, explicit_coordinate_names=True)
        elif "pyomo" in libraries:
            built.write(str(path), io_options={"symbolic_solver_labels": True})
        elif "pulp" in libraries:
            built.writeMPS(str(path))
        elif "highspy" in libraries:
            _write_highs(built, path)
        else:
            raise FewcastError(
                f"`build` gave a {type(built).__name__}. "
                "It must return a PyPSA network, or a linopy, Pyomo, PuLP or highspy model"
            )
        model = read_mps(path)
    if "pulp" in libraries:
        # PuLP writes neither of these.
        model.maximise = built.sense < 0
        model.numbers[OFFSET] = float(built.objective.constant) if built.objective is not None else 0.0
    return model
