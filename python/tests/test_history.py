"""A history is cut into the periods that the command would give."""

from pathlib import Path

import fewcast
import pandas as pd
import pytest
from fewcast._history import history_of

HOURS = pd.date_range("2025-05-01", periods=48, freq="h")
NEED = pd.DataFrame({"need": [float(n * 7 % 50) for n in range(48)]})
TWO_DAYS = {"2025-05-01": list(range(24)), "2025-05-02": list(range(24, 48))}

pytestmark = pytest.mark.filterwarnings("error::fewcast.FewcastWarning")


@pytest.mark.parametrize(
    "table",
    [
        NEED.assign(year=HOURS.year, month=HOURS.month, day=HOURS.day, hour=HOURS.hour),
        NEED.assign(date=HOURS.strftime("%d.%m.%Y"), time=HOURS.strftime("%H:%M"), kind="plain", open=True),
        NEED.set_axis(HOURS.astype(str)),
        NEED.set_axis(HOURS.to_period()),
        NEED.set_axis((HOURS + pd.Timedelta(hours=1)).rename("Interval End")),
    ],
    ids=["parts", "texts", "text index", "periods", "ends"],
)
def test_times_are_found_as_in_a_file(table):
    assert history_of(table, {"period": "day"}).rows == TWO_DAYS


def test_options_settle_the_stamps_and_the_columns():
    table = NEED.assign(issued=HOURS - pd.Timedelta(days=9), valid=HOURS + pd.Timedelta(hours=1), gaps=float("nan"))
    assert history_of(table, {"period": "day", "id": "valid", "stamps": "end", "columns": ["need"]}).rows == TWO_DAYS


def test_a_repeated_row_is_left_out():
    table = NEED.set_axis(HOURS).iloc[[*range(48), 47]]
    with pytest.warns(fewcast.FewcastWarning, match="In the history, rows that repeat"):
        assert history_of(table, {"period": "day"}).rows == TWO_DAYS


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_the_day_that_the_clocks_go_forward_has_no_stamp_twice(zone):
    stamps = pd.date_range("2025-03-30", periods=47 * 2, freq="30min", tz="Europe/Berlin")
    table = pd.DataFrame({"need": range(94)}, index=stamps if zone else stamps.tz_localize(None))
    with pytest.warns(fewcast.FewcastWarning, match="clocks go forward"):
        history = history_of(table, {"period": "day"})
    both = pd.concat(history.period(day) for day in history.rows)
    assert both.index.is_unique
    assert both.index.is_monotonic_increasing
    assert list(both.index.day) == [30] * 48 + [31] * 48


def test_a_path_stands_for_the_history_and_the_proof_is_for_separate_periods(library):
    pulp = library("pulp")
    NEED.set_axis(HOURS.strftime("%d.%m.%Y %H:%M")).to_csv("history.csv", sep=";", decimal=",", index_label="Zeit")

    def build(hours):
        model, cap = pulp.LpProblem("plant"), pulp.LpVariable("cap", 0)
        short = [pulp.LpVariable(f"short{k}", 0) for k in range(24)]
        model += 50 * cap + 6 * pulp.lpSum(short)
        for each, need in zip(short, hours.need):
            model += cap + each >= need
        return model

    result = fewcast.reduce(build, Path("history.csv"), period="day", first_stage="cap", size=2, progress=False)
    assert result.best == pytest.approx(min(50 * cap + 3 * (NEED.need - cap).clip(lower=0).sum() for cap in range(50)))
    assert result.scenarios.need.equals(NEED.need.set_axis(HOURS).loc[result.scenarios.index])
    assert result.separate_periods
    for text in [repr(result), result._repr_html_(), result.report.read_text(encoding="utf-8")]:
        assert "operated separately" in text
