"""The network that is solved is the user's own, and what periods cannot carry is named."""

import re
from pathlib import Path

import fewcast
import numpy as np
import pandas as pd
import pytest
from fewcast._capacities import warn_about
from fewcast._libraries import model_of

QUICK = {"first_stage": "*_p_nom*", "size": 2, "effort": 4, "workers": 1, "progress": False}
HISTORY = pd.DataFrame(
    {"load": np.linspace(80, 120, 8), "inflow": [5, 4, 3, 0, 0, 0, 6, 7.0]},
    index=pd.date_range("2025-01-06", periods=8, freq="12h"),
)


def town(pypsa, hours):
    n = pypsa.Network()
    n.set_snapshots(hours.index)
    n.snapshot_weightings["objective"] = 8760 / len(hours)
    n.add("Bus", "b")
    n.add("Load", "l", bus="b", p_set=hours["load"])
    n.add("Generator", "DE0 0 gas", bus="b", p_nom_extendable=True, capital_cost=9e4, marginal_cost=80)
    n.add("Generator", "shed", bus="b", p_nom=1e4, marginal_cost=3000)
    return n


def test_a_constraint_and_a_cost_on_the_networks_model_are_kept(pypsa):
    def build(hours):
        n = town(pypsa, hours)
        m = n.optimize.create_model()
        m.add_constraints(m["Generator-p_nom"].sum() <= 50, name="permit")
        m.objective += 1000 * m["Generator-p_nom"].sum()
        return n

    result = fewcast.reduce(build, HISTORY[["load"]], period="day", **QUICK)
    assert result.objective == pytest.approx(50 * 91e3 + 8760 * 50 * (80 + 3000))
    assert list(result.decision.index) == ["Generator_p_nom(DE00gas)#0"]
    assert result.capacities.loc["Generator", "DE0 0 gas"].to_dict() == pytest.approx({"value": 50, "best": 50})


def test_a_network_that_is_changed_and_returned_again_is_read_again(pypsa):
    n, cost = town(pypsa, HISTORY[:2]), ("cost", "", "Generator_p_nom(DE00gas)#0")
    assert model_of(n).at(cost) == 9e4
    n.generators["capital_cost"] = 7.0
    assert model_of(n).at(cost) == 7
    n.optimize(extra_functionality=lambda n, _: n.model.add_constraints(n.model["Generator-p"] <= 99, name="own"))
    with pytest.raises(fewcast.FewcastError, match='the constraint "own".*Return `n.model`'):
        model_of(n)


def test_investment_periods_are_weighted(pypsa):
    def build(row):
        n = pypsa.Network()
        n.set_snapshots([0])
        n.investment_periods = [2030, 2040]
        n.investment_period_weightings["objective"] = [10.0, 6.0]
        n.add("Bus", "b")
        n.add("Load", "l", bus="b", p_set=row["load"])
        n.add("Generator", "now", bus="b", p_nom_extendable=True, capital_cost=100, build_year=2030, lifetime=30)
        n.add("Generator", "later", bus="b", p_nom_extendable=True, capital_cost=40, build_year=2040, lifetime=30)
        n.add("Generator", "shed", bus="b", p_nom=1e4, marginal_cost=3000)
        return n

    result = fewcast.reduce(build, pd.DataFrame({"load": [99.0, 100.0]}), **QUICK)
    assert result.metrics["best"] == pytest.approx(100 * 100 * (10 + 6))


def test_hours_without_inflow_have_no_spill(pypsa):
    def build(hours):
        n = town(pypsa, hours)
        n.add("StorageUnit", "dam", bus="b", p_nom=20, max_hours=6, inflow=hours["inflow"], cyclic_state_of_charge=True)
        return n

    result = fewcast.reduce(build, HISTORY, period="day", **QUICK)
    # The dam levels each day's load, and all its water is used.
    net = (HISTORY.load - HISTORY.inflow).resample("D").mean()
    assert result.metrics["best"] == pytest.approx(9e4 * net.max() + 8760 * 80 * net.mean())


def test_the_guide_makes_a_yearly_cap_bind(pypsa):
    guide = (Path(__file__).parents[2] / "docs/guides/pypsa.md").read_text(encoding="utf-8")
    weighting = re.search(r"n\.snapshot_weightings.*", guide)[0]

    def build(hours):
        n = pypsa.Network()
        n.set_snapshots(hours.index)
        exec(weighting, {"n": n, "hours": hours})
        n.add("Carrier", "gas", co2_emissions=0.5)
        n.add("Bus", "b")
        n.add("Load", "l", bus="b", p_set=hours["load"])
        n.add("Generator", "gas", bus="b", carrier="gas", p_nom_extendable=True, capital_cost=9e4, marginal_cost=30)
        n.add("Generator", "clean", bus="b", p_nom_extendable=True, capital_cost=6e5)
        n.add("GlobalConstraint", "cap", carrier_attribute="co2_emissions", sense="<=", constant=100_000)
        return n

    load = np.linspace(99, 101, 8)
    with pytest.warns(fewcast.FewcastWarning, match='GlobalConstraint "cap" must hold in each period'):
        result = fewcast.reduce(build, pd.DataFrame({"load": load}, HISTORY.index), period="day", **QUICK)
    clean = load[-2:].mean() - 100_000 / 0.5 / 8760
    cost = 6e5 * clean + 9e4 * (101 - clean) + 8760 * 30 * (100 - clean)
    assert result.metrics["best"] == pytest.approx(cost)


def test_what_links_periods_is_named(pypsa):
    n = town(pypsa, HISTORY[:2])
    n.add("Generator", "wood", bus="b", p_nom=5, e_sum_max=100)
    n.add("Generator", "contract", bus="b", p_nom=5, e_sum_min=1)
    n.add("StorageUnit", "battery", bus="b", p_nom=5, max_hours=4, cyclic_state_of_charge=True)
    n.add("StorageUnit", "dam", bus="b", p_nom=5, max_hours=168)
    n.add("Store", "tank", bus="b", e_nom=50, e_cyclic=True)
    n.add("Store", "hydrogen", bus="b", e_nom_extendable=True, e_cyclic=True)
    expected = [
        'e_sum_max of Generator "wood" must.*weighting "generators"',
        'e_sum_min of Generator "contract" must',
        'StorageUnit "dam" is not cyclic',
        'StorageUnit "dam" could outlast a period of 24 hours',
        'Store "hydrogen" could outlast',
        r'Store "hydrogen" is extendable but not in the first stage.*"Store_e_nom\*"',
    ]
    model = model_of(n)
    for periodic, messages in [(True, expected), (False, expected[-1:])]:
        with pytest.warns(fewcast.FewcastWarning) as warned:
            warn_about(model, ["*_p_nom*"], periodic=periodic)
        for warning, message in zip(warned, messages, strict=True):
            assert re.search(message, str(warning.message))
