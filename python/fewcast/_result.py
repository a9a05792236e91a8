import math
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

# A best decision that is further than this from the bound may be far from the optimum.
WIDE_GAP = 0.01
# Solvers call a solution within this gap optimal, unless they are told otherwise.
CLOSED_GAP = 1e-4


class _Graded:
    """A decision beside the best one found, and a bound on the optimum."""

    metrics: dict[str, Any]

    @property
    def best(self) -> float:
        """What `best_decision` costs on the whole history or horizon."""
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
        """The distance from `in_sample` to the small model's own bound, as a fraction, if it is known."""
        gap = self.metrics.get("gap")
        return None if gap is None else float(gap)

    def _verdict(self, found: str) -> str:
        if self.bound is None:
            return f"The true regret is unknown, because no bound is proved. {found}."
        if abs(self.best - self.bound) > WIDE_GAP * abs(self.best):
            most = "is unknown" if self.regret_bound is None else f"may be as much as {self.regret_bound:.3%}"
            return (
                f"The true regret {most}, because the best decision found ({self.best:,.7g}) is far from the proven "
                f"bound ({self.bound:,.7g}). {found}."
            )
        if self.regret_bound is None:
            return f"{found}, and the proven bound is {self.bound:,.7g}."
        return f"{found}, and at most {self.regret_bound:.3%} from the optimum."


def _html(summary: str, tables: str, report: Path) -> str:
    return f"<p>{escape(summary)}</p>{tables}<p>The report is <code>{escape(str(report))}</code>.</p>"


@dataclass(frozen=True, eq=False, repr=False)
class Result(_Graded):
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

    def _summary(self) -> str:
        found = (
            f"{len(self.weights)} scenarios lead to an objective of {self.objective:,.7g} on the whole history: "
            f"{self.regret:.3%} from the best decision found"
        )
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
        return " ".join([self._verdict(found), *(note for note, holds in notes.items() if holds)])

    def __repr__(self) -> str:
        return f"{self._summary()}\n{self.weights.to_string()}\nThe report is {self.report}"

    def _repr_html_(self) -> str:
        decisions = pd.DataFrame({"decision": self.decision, "best decision": self.best_decision})
        tables = self.weights.to_frame().to_html() + decisions.to_html(max_rows=30)
        return _html(self._summary(), tables, self.report)


@dataclass(frozen=True, eq=False, repr=False)
class Answer(_Graded):
    """A decision, the segments that lead to it if there are any, and how good it is on the whole model."""

    decision: "pd.Series[float]"
    """By the model's own names. With a `network`, it is what `network.optimize()` gives."""
    best_decision: "pd.Series[float]"
    """The best decision that was found by any means."""
    capacities: pd.DataFrame
    """`decision` and `best_decision` as the columns `value` and `best`, by component or variable and its real name."""
    metrics: dict[str, Any]
    cut_short: bool
    """The time limit ended the search."""
    report: Path
    segments: pd.DataFrame | None = None
    """Each segment's first step as `start`, and its length as `steps`."""
    network: Any = None
    """For a PyPSA network: a new one with a snapshot for each segment, ready for `optimize()`."""
    regraded: bool = False
    """PyPSA's decision differs from the command's. The figures here are for PyPSA's, and the report for the other."""

    @property
    def objective(self) -> float:
        """What `decision` costs on the whole model."""
        return math.inf if self.metrics["objective"] is None else float(self.metrics["objective"])

    @property
    def regret(self) -> float:
        """The distance from `objective` to `best`, as a fraction."""
        return math.inf if self.metrics["regret"] is None else float(self.metrics["regret"])

    @property
    def in_sample(self) -> float | None:
        """The small model's own objective, if there is one."""
        return None if self.metrics.get("in-sample") is None else float(self.metrics["in-sample"])

    def _summary(self) -> str:
        subject = "The decision has" if self.segments is None else f"{len(self.segments):,} segments lead to"
        found = (
            f"{subject} an objective of {self.objective:,.7g} on the whole model: "
            f"{self.regret:.3%} from the best decision found"
        )
        notes = {
            "The time limit cut the search short.": self.cut_short,
            "These figures are for the decision that PyPSA makes on the small network, which differs from the "
            "report's.": self.regraded,
        }
        return " ".join([self._verdict(found), *(note for note, holds in notes.items() if holds)])

    def __repr__(self) -> str:
        return f"{self._summary()}\n{self.capacities.to_string(max_rows=30)}\nThe report is {self.report}"

    def _repr_html_(self) -> str:
        return _html(self._summary(), self.capacities.to_html(max_rows=30), self.report)


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The best decision for the whole model, with its proof."""

    decision: "pd.Series[float]"
    """By the model's own names."""
    capacities: pd.DataFrame
    """By component or variable and its real name. The columns `value` and `best` both hold `decision`."""
    objective: float
    bound: float | None
    """A proven bound on the optimum, if there is one."""
    gap: float | None
    """The distance from `objective` to `bound`, as a fraction."""
    status: str
    """It is "optimal" within the gap that was asked for, and otherwise "feasible" or "time-limit"."""
    cut_short: bool
    report: Path

    def _summary(self) -> str:
        proof = "no bound is proved" if self.gap is None else f"it is proved to within {self.gap:.3%} of the optimum"
        late = " The time limit cut the solve short." if self.cut_short else ""
        return f"The objective is {self.objective:,.7g}, and {proof}.{late}"

    def __repr__(self) -> str:
        return f"{self._summary()}\n{self.capacities[['value']].to_string(max_rows=30)}\nThe report is {self.report}"

    def _repr_html_(self) -> str:
        return _html(self._summary(), self.capacities[["value"]].to_html(max_rows=30), self.report)
