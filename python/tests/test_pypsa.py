"""A small power system, with PyPSA's own solve of the chosen days as the judge."""

import fewcast
import numpy as np
import pandas as pd
import pytest

QUICK = {"period": "day", "first_stage": ["*_p_nom*"], "size": 3, "effort": 4, "progress": False}


def weather(days):
    random = np.random.default_rng(1)
    index = pd.date_range("2024-02-26", periods=4 * days, freq="6h")
    sun = np.tile([0, 0.4, 0.9, 0.1], days) * random.uniform(0.2, 1, days).repeat(4)
    return pd.DataFrame({"load": random.uniform(50, 100, len(index)).round(1), "solar": sun.round(3)}, index=index)


def network(pypsa, hours, weights, weekend_price=80):
    n = pypsa.Network()
    n.set_snapshots(hours.index)
    n.snapshot_weightings["objective"] = weights
    price = pd.Series(np.where(hours.index.dayofweek >= 5, weekend_price, 80), hours.index, dtype=float)
    n.add("Bus", "town")
    n.add("Load", "homes", bus="town", p_set=hours["load"])
    n.add("Generator", "solar", bus="town", p_nom_extendable=True, capital_cost=60e3, p_max_pu=hours["solar"])
    n.add("Generator", "gas", bus="town", p_nom_extendable=True, capital_cost=90e3, marginal_cost=price)
    n.add("Generator", "shed", bus="town", p_nom=1e3, marginal_cost=3000)
    return n


def optimum(pypsa, hours, weights, **prices):
    n = network(pypsa, hours, weights, **prices)
    assert n.optimize(solver_name="highs", output_flag=False) == ("ok", "optimal")
    return n.objective


def test_pypsa_finds_the_same_objectives(pypsa):
    history = weather(11).iloc[:-1]
    with pytest.warns(fewcast.FewcastWarning) as warned:
        result = fewcast.reduce(lambda hours: network(pypsa, hours, 8760 / 4), history, **QUICK)
    [partial] = [str(each.message) for each in warned if each.category is fewcast.FewcastWarning]
    assert "2024-03-07" in partial
    assert result.metrics["best"] == pytest.approx(optimum(pypsa, history.iloc[:40], 8760 / 40), rel=2e-6)
    weights = np.repeat(result.weights.to_numpy(), 4) * 8760 / 4
    assert result.in_sample == pytest.approx(optimum(pypsa, result.scenarios, weights), rel=1e-8)


def test_a_model_that_follows_the_calendar_is_built_for_each_day(pypsa):
    history = weather(8)
    result = fewcast.reduce(lambda hours: network(pypsa, hours, 8760 / 4, weekend_price=20), history, **QUICK)
    assert result.metrics["best"] == pytest.approx(optimum(pypsa, history, 8760 / 32, weekend_price=20), rel=2e-6)
