"""The tables that the package and the command exchange."""

import re
from pathlib import Path

import pandas as pd

DECISION, BEST_DECISION, REPORT = "decision.csv", "best-decision.csv", "report.html"

# The command puts an apostrophe before text that a spreadsheet would run as a formula, and takes it off in reading.
_FORMULA = r"(?='*(\s*[=@+-]|[\t\r]))"


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return table.replace(re.compile(f"^'{_FORMULA}"), "", regex=True)


def read_decision(path: Path) -> "pd.Series[float]":
    return read_table(path).set_index("variable")["value"].astype(float)


def decision_text(decision: "pd.Series[float]") -> str:
    names = [re.sub(f"^{_FORMULA}", "'", name) for name in decision.index]
    return pd.DataFrame({"variable": names, "value": decision.to_numpy()}).to_csv(index=False)
