"""Finds the few periods of a history that lead to the best decision, by running the `fewcast` command."""

from ._errors import FewcastError, FewcastWarning
from ._reduce import reduce
from ._result import Result

__all__ = ["FewcastError", "FewcastWarning", "Result", "reduce"]
