from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The chosen scenarios, their decision, and how good that decision is on the whole history."""

    scenarios: pd.DataFrame
    """The history's own rows of the chosen outcomes."""
    periods: dict[str, Any]
    """For each scenario's id, what `build` takes to make its model."""
    weights: "pd.Series[float]"
    """By id. They are positive and sum to 1."""
    decision: "pd.Series[float]"
    """The first-stage values that the scenarios lead to, by the model's own names."""
    best_decision: "pd.Series[float]"
    """The best decision that was found by any means."""
    membership: "pd.Series[str]"
    """For each outcome's id, the scenario that stands for it."""
    objective: float
    """What `decision` costs on the whole history."""
    in_sample: float
    """What it costs on the weighted scenarios alone."""
    regret: float
    """The distance from `objective` to that of `best_decision`, as a fraction."""
    metrics: dict[str, Any]
    """All the metrics of the `reduce` stage, such as `best`, `bound` and `regret-bound`."""
    cut_short: bool
    """The time limit ended the search."""
    report: Path

    def _summary(self) -> str:
        bound = self.metrics["regret-bound"]
        proof = "no bound is proved" if bound is None else f"at most {bound:.3%} from the optimum"
        ending = " The time limit cut the search short." if self.cut_short else ""
        return (
            f"{len(self.weights)} scenarios lead to an objective of {self.objective:,.7g} on the whole history: "
            f"{self.regret:.3%} from the best decision found, and {proof}.{ending}"
        )

    def __repr__(self) -> str:
        return f"{self._summary()}\n{self.weights.to_string()}\nThe report is {self.report}"

    def _repr_html_(self) -> str:
        decisions = pd.DataFrame({"decision": self.decision, "best decision": self.best_decision})
        tables = self.weights.to_frame().to_html() + decisions.to_html(max_rows=30)
        return f"<p>{escape(self._summary())}</p>{tables}<p>The report is <code>{escape(str(self.report))}</code>.</p>"
