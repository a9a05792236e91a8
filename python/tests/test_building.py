"""Which models are built, checked and kept, against costs that are worked out without a solver."""

import functools
import time
import types
from dataclasses import dataclass, replace
from pathlib import Path

import fewcast
import numpy as np
import pandas as pd
import pytest
from fewcast import _reading
from fewcast._fingerprint import fingerprint
from fewcast._history import history_of
from fewcast._models import Models
from fewcast._samples import telling_outcomes

DAYS = pd.date_range("2025-01-01", periods=120)
HISTORY = pd.DataFrame({"need": np.random.default_rng(1).permutation(120) + 40.0, "kind": "normal"}, index=DAYS)
HISTORY.loc["2025-02-11", "kind"] = "holiday"
QUICK = {"first_stage": "cap", "size": 2, "effort": 2, "workers": 1, "progress": False}

pytestmark = pytest.mark.filterwarnings("error::fewcast.FewcastWarning")


@pytest.fixture
def plant(library):
    pulp = library("pulp")

    def plant(need, penalty):
        model = pulp.LpProblem("plant", pulp.LpMinimize)
        cap, short = pulp.LpVariable("cap", 0), pulp.LpVariable("short", 0)
        model += 50 * cap + penalty * short
        model += cap + short >= need
        return model

    return plant


@pytest.fixture
def dear(monkeypatch):
    """As if each model took long to build."""
    monkeypatch.setattr(_reading, "CHEAP_SECONDS", 0)


def optimum(penalty, history=HISTORY):
    penalties = np.array([penalty(day) for _, day in history.iterrows()])
    return min(50 * cap + (penalties * (history.need - cap).clip(lower=0)).mean() for cap in [0, *history.need])


def test_a_cheap_model_is_built_for_every_outcome(plant):
    def penalty(day):
        return 9000 if day.name == DAYS[77] else 60

    result = fewcast.reduce(lambda day: plant(day.need, penalty(day)), HISTORY, **QUICK)
    assert result.best == pytest.approx(optimum(penalty))
    assert not result.inferred
    assert "inferred" not in repr(result)
    assert "separately" not in repr(result)


def test_the_checked_outcomes_hold_each_weekday_month_text_and_code_and_the_extremes():
    history = HISTORY.assign(strike=DAYS == DAYS[50])
    for table in [history, history.set_axis(DAYS.strftime("%Y-%m-%d")), history.reset_index()]:
        outcomes = history_of(table, {})
        chosen = history.iloc[[outcomes.rows[outcome][0] for outcome in telling_outcomes(outcomes)]]
        assert len(chosen) < 15
        assert set(chosen.index.weekday) == set(range(7))
        assert set(chosen.index.month) == {1, 2, 3, 4}
        assert "holiday" in set(chosen.kind)
        assert chosen.strike.any()
        assert {40, 159} <= set(chosen.need)


@pytest.mark.parametrize(
    "penalty",
    [lambda day: 900 if day.name.weekday() == 5 else 60, lambda day: 9000 if day.need == 158 else 60],
    ids=["before the search", "among the costliest"],
)
def test_a_dear_model_falls_back_when_a_check_fails(plant, dear, penalty):
    with pytest.warns(fewcast.FewcastWarning, match="built for each outcome.*cost:short"):
        result = fewcast.reduce(lambda day: plant(day.need, penalty(day)), HISTORY, **QUICK)
    assert result.best == pytest.approx(optimum(penalty))
    assert not result.inferred


def test_an_inferred_mapping_is_declared_and_its_models_are_kept(plant, dear, capsys):
    built = []

    def build(day):
        built.append(day.name)
        return plant(day.need, 60)

    result = fewcast.reduce(build, HISTORY, **{**QUICK, "progress": True})
    assert result.best == pytest.approx(optimum(lambda _: 60))
    assert result.inferred
    assert "inferred" in repr(result)
    assert set(pd.to_datetime(result.weights.index)) <= set(built)
    assert len(built) < 30
    assert "building model" in capsys.readouterr().err

    [folder] = Path("results/fewcast-inputs").glob("*/model.mps")
    mine = [folder.with_name("mine.mps"), Path("results/fewcast-inputs/notes.txt")]
    for path in mine:
        path.write_text("mine")
    assert not fewcast.reduce(build, HISTORY, build_all=True, **QUICK).inferred
    built.clear()
    assert fewcast.reduce(build, HISTORY, **QUICK).best == result.best
    assert len(built) <= 5
    assert [path.read_text() for path in mine] == ["mine", "mine"]


def test_a_change_to_one_outcome_is_never_served_stale(plant):
    holidays = {"extra": 0}
    Path("extra").write_text("0")
    history = HISTORY.iloc[:9].copy()

    def build(day):
        extra = holidays["extra"] + int(Path("extra").read_text()) if day.name == DAYS[2] else 0
        return plant(day.need, 60 + extra)

    def numbers():
        models = Models(build, history_of(history, {}), Path("built"), progress=False)
        lacking = len(models.lacking(models.history.rows))
        with models.kept():
            model = [models.of(outcome) for outcome in models.history.rows][2]
        return lacking, model.at(("cost", "", "short"))

    assert numbers() == (9, 60)
    assert numbers() == (0, 60)
    holidays["extra"] = 1
    assert numbers() == (9, 61)
    Path("extra").write_text("10")
    assert numbers() == (9, 71)
    history.iloc[5, 0] += 1
    assert numbers() == (9, 71)


def test_a_change_that_no_fingerprint_shows_is_found_by_building_again(plant, monkeypatch):
    history = HISTORY.iloc[:9]
    for penalty in (60, 600):
        monkeypatch.setattr(np, "penalty", penalty, raising=False)
        result = fewcast.reduce(lambda day: plant(day.need, np.penalty), history, **QUICK)
        assert result.best == pytest.approx(optimum(lambda _: np.penalty, history))


@dataclass
class Tariff:
    price: float

    def at(self, day):
        return self.price


def test_the_fingerprint_follows_what_a_function_reaches():
    def variants(price):
        module = types.ModuleType("settings")
        module.price = price
        scope = {}
        exec(f"def inner(): return {price}\ndef outer(): return [inner() for _ in 'a']", scope)
        table, array = pd.DataFrame({"price": [price], "name": "a"}, index=DAYS[:1]), np.array([price])
        return [
            lambda: table,
            lambda: array,
            lambda: module.price,
            lambda at={"a", price}: at,
            scope["outer"],
            Tariff(price).at,
            functools.partial(max, price),
        ]

    first, same, other = ([fingerprint(each) for each in variants(price)] for price in (1, 1, 2))
    assert first == same
    assert all(a is not None and a != b for a, b in zip(first, other))
    assert fingerprint(each for each in "ab") is None


def test_building_counts_against_the_time_limit(plant, monkeypatch):
    monkeypatch.setattr(_reading, "GRACE_SECONDS", 0)

    def build(day):
        time.sleep(0.02)
        return plant(day.need**2, 60)

    with pytest.warns(fewcast.FewcastWarning) as warned:
        late = fewcast.reduce(build, HISTORY, time_limit=0.2, out="late", **QUICK)
    assert any("past the time limit, because there was no decision yet" in str(each.message) for each in warned)
    assert len(late.membership) == 120
    assert "time-limit: 0.1\n" in Path("late/pipeline.yaml").read_text()
    result = fewcast.reduce(build, HISTORY, time_limit="1m", **QUICK)
    assert result.best == pytest.approx(optimum(lambda _: 60, HISTORY.assign(need=HISTORY.need**2)))
    assert float(Path("results/pipeline.yaml").read_text().split("time-limit: ")[1].split()[0]) < 59.5


def test_a_refused_model_is_an_error_with_no_other_chained_to_it():
    with pytest.raises(fewcast.FewcastError) as raised:
        fewcast.reduce(lambda day: "no model", HISTORY, **QUICK)
    assert raised.value.__context__ is None


def test_the_gap_is_passed_on_and_the_summary_names_one_that_is_open(plant):
    result = fewcast.reduce(lambda day: plant(day.need, 60), HISTORY.iloc[:10], gap="2%", **QUICK)
    assert "gap: 0.02\n" in Path("results/pipeline.yaml").read_text()
    closed, wide, unknown = (replace(result, metrics={**result.metrics, "gap": gap}) for gap in (1e-9, 0.015, None))
    assert "another solve" not in repr(closed)
    assert wide.gap == 0.015
    assert "The set was solved to a gap of 1.500%" in repr(wide)
    assert "not solved to a known gap" in repr(unknown)


def test_a_mistyped_pattern_is_an_error_with_a_model_for_each_weighted_outcome(plant):
    history = HISTORY.iloc[:4].assign(probability=0.25)
    with pytest.raises(fewcast.FewcastError, match='No column matches "staf"'):
        fewcast.reduce(lambda day: plant(day.need**2, 60), history, **{**QUICK, "first_stage": ["cap", "staf"]})


def test_any_id_comes_back_and_a_wide_gap_leads_the_summary(plant):
    ids = ["a", "a ", " b", "", "'=c", "two\nlines", "Scenario0", "$d", "-1", "Total"]
    history = HISTORY.iloc[:10].set_axis(ids)
    result = fewcast.reduce(lambda day: plant(day.need, 60), history, keep=["a ", "$d"], **QUICK)
    assert set(result.weights.index) == {"a ", "$d"}
    assert list(result.membership.index) == ids
    assert result.bound == pytest.approx(optimum(lambda _: 60, history))

    wide = replace(result, metrics={**result.metrics, "bound": result.best / 2, "regret-bound": 1.0})
    assert repr(wide).startswith("The true regret may be as much as 100.000%")
    unproved = replace(result, metrics={**result.metrics, "bound": None, "regret-bound": None})
    assert repr(unproved).startswith("The true regret is unknown")
