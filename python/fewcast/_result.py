from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

# A best decision that is further than this from the bound may be far from the optimum.
WIDE_GAP = 0.01
# Solvers call a solution within this gap optimal, unless they are told otherwise.
CLOSED_GAP = 1e-4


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
    separate_periods: bool = False
    """A time series was cut into periods, and every figure is for periods that are operated separately."""
    inferred: bool = False
    """Some outcomes were never built: their models come from a mapping that was inferred, and checked on the others."""
    capacities: pd.DataFrame = field(default_factory=pd.DataFrame)
    """`decision` and `best_decision` as the columns `value` and `best`, by component or variable and its real name."""

    @property
    def best(self) -> float:
        """What `best_decision` costs on the whole history."""
        return float(self.metrics["best"])

    @property
    def bound(self) -> float | None:
        """A proven bound on the optimum, if there is one."""
        return None if self.metrics["bound"] is None else float(self.metrics["bound"])

    @property
    def regret_bound(self) -> float | None:
        """The distance from `objective` to `bound`, as a fraction. The true regret is no greater."""
        return None if self.metrics["regret-bound"] is None else float(self.metrics["regret-bound"])

    @property
    def gap(self) -> float | None:
        """The distance from `in_sample` to the scenarios' own bound, as a fraction, if it is known."""
        gap = self.metrics.get("gap")
        return None if gap is None else float(gap)

    def _summary(self) -> str:
        found = (
            f"{len(self.weights)} scenarios lead to an objective of {self.objective:,.7g} on the whole history: "
            f"{self.regret:.3%} from the best decision found"
        )
        if self.bound is None:
            lead = f"The true regret is unknown, because no bound is proved. {found}."
        elif abs(self.best - self.bound) > WIDE_GAP * abs(self.best):
            most = "is unknown" if self.regret_bound is None else f"may be as much as {self.regret_bound:.3%}"
            lead = (
                f"The true regret {most}, because the best decision found ({self.best:,.7g}) is far from the proven "
                f"bound ({self.bound:,.7g}). {found}."
            )
        elif self.regret_bound is None:
            lead = f"{found}, and the proven bound is {self.bound:,.7g}."
        else:
            lead = f"{found}, and at most {self.regret_bound:.3%} from the optimum."
        how = "was not solved to a known gap" if self.gap is None else f"was solved to a gap of {self.gap:.3%}"
        notes = {
            f"The set {how}, so another solve of it may give another decision.": (
                "gap" in self.metrics and (self.gap is None or self.gap > CLOSED_GAP)
            ),
            "The time limit cut the search short.": self.cut_short,
            "The proof is for periods operated separately: no storage or limit links one to another.": (
                self.separate_periods
            ),
            "The mapping from the history to the model was inferred, and checked on some outcomes only. "
            "build_all=True checks them all.": self.inferred,
        }
        return " ".join([lead, *(note for note, holds in notes.items() if holds)])

    def __repr__(self) -> str:
        return f"{self._summary()}\n{self.weights.to_string()}\nThe report is {self.report}"

    def _repr_html_(self) -> str:
        decisions = pd.DataFrame({"decision": self.decision, "best decision": self.best_decision})
        tables = self.weights.to_frame().to_html() + decisions.to_html(max_rows=30)
        return f"<p>{escape(self._summary())}</p>{tables}<p>The report is <code>{escape(str(self.report))}</code>.</p>"
