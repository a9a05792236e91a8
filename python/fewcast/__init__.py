"""Finds the few segments or scenarios that lead to the best decision, by running the `fewcast` command."""

from ._errors import FewcastError, FewcastWarning
from ._evaluate import evaluate
from ._reduce import reduce
from ._result import Answer, Result, Solution
from ._solve import solve

__all__ = ["Answer", "FewcastError", "FewcastWarning", "Result", "Solution", "evaluate", "reduce", "solve"]
