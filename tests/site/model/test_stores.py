"""A store flows one way at a time, and is filled before anything is dumped."""

import datetime
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from small_sites import Planned, battery, generator, grid, write_site

import repro
from repro.site.config.loading import load_site
from repro.site.config.method_settings import METHODS, WITH_RECOURSE
from repro.site.forecasting.forecast import forecast
from repro.site.planning.planner import Planner

LOSSY = {"charge_efficiency": 0.8, "discharge_efficiency": 0.9}


def both_ways(schedule):
    flows = schedule[schedule["quantity"].isin(["charge", "discharge"])]
    return flows.groupby(["device", "timestamp"])["value"].min().max()


def cheapest_by_enumeration(prices, load, level, rate):
    """Try each direction in each hour, for a battery of 10 kWh that ends no lower than it began."""
    costs, sums = [], np.tril(np.ones((len(prices),) * 2))
    for fills in map(np.array, product([True, False], repeat=len(prices))):
        stored, drawn = sums * np.where(fills, 0.8, -1 / 0.9), np.where(fills, 1, -1)
        limits = np.r_[np.full(len(prices), 10 - level), np.full(len(prices) - 1, level), 0]
        bounds = [(0, min(rate or 99, 99 if fill else load)) for fill in fills]
        costs.append(linprog(prices * drawn, np.r_[stored, -stored], limits, bounds=bounds).fun)
    return min(costs) + load * prices.sum()


@pytest.mark.parametrize("seed", range(8))
def test_at_negative_prices_a_plan_is_the_cheapest_that_flows_one_way(tmp_path, seed):
    rng = np.random.default_rng(seed)
    prices, level, rate = rng.uniform(-0.3, 0.1, 5).round(2), float(rng.integers(11)), [None, 6][seed % 2]
    devices = {"grid": grid(), "battery": battery(10, initial_level=level, max_rate=rate, **LOSSY)}
    planned = Planned(tmp_path, {"load": [5] * 5, "price": prices}, devices)
    assert both_ways(planned.tables["schedule"]) < 1e-6
    assert planned.cost == pytest.approx(cheapest_by_enumeration(prices, 5, level, rate))


def uncertain_site(folder, **settings):
    """Power has a negative price at noon, and the dump cooler's fans cost money."""
    hours = pd.date_range("2025-06-02", periods=24 * 6, freq="h")
    table = pd.DataFrame({"load": np.random.default_rng(0).uniform(18, 22, len(hours)), "warmth": 4.0}, hours)
    devices = {
        "grid": grid(),
        "chp": generator(20, 0.1, min_output=5, heat_ratio=1.2),
        "battery": battery(10, initial_level=10, **LOSSY),
        "tank": battery(10, carrier="heat", **LOSSY),
    }
    demands = {"electricity": {"series": "load", "lost_load_cost": 5}}
    demands["heat"] = {"series": "warmth", "lost_load_cost": 1, "surplus_cost": 0.01}
    rules = {"daily": {"11:00-14:00": -0.3}, "otherwise": 0.3}
    settings |= {"series": {"load": {"known": False}, "price": {"rules": rules}}, "solver": {"gap": 0.01}}
    methods = {"stochastic": {"scenarios": 2, "frontier": []}, "robust_recourse": {"hours": 12}}
    return write_site(folder, table, devices=devices, demands=demands, methods=methods, **settings)


@pytest.mark.parametrize("method", [*METHODS, *WITH_RECOURSE, "reserve"])
def test_no_method_counts_on_a_store_that_flows_both_ways(tmp_path, method):
    site = load_site(uncertain_site(tmp_path))
    outlook = forecast(site, site.steps_of(datetime.date(2025, 6, 6)))
    usual, strict = (Planner(site.settings, outlook, one_way=each) for each in (False, True))
    plan, reference = (each.plan(method, site.settings.methods.parameter(method)[1][0]) for each in (usual, strict))
    assert plan.result.objective == pytest.approx(reference.result.objective, rel=site.settings.solver.gap)
    assert both_ways(usual.settlement.settle(plan.decisions).table.rename(columns={"hour": "timestamp"})) < 1e-6


@pytest.mark.parametrize("settlement", ["whole_day", "step_by_step"])
def test_foresight_gains_nothing_by_waste(tmp_path, settlement):
    """Dumping has a price, so the best that a tank can do is to empty and fill by turns."""
    table = pd.DataFrame({"load": 20.0, "warmth": 0.0}, pd.date_range("2025-06-02", periods=48, freq="h"))
    devices = {"chp": generator(20, 0.1, heat_ratio=1), "tank": battery(10, carrier="heat", initial_level=10, **LOSSY)}
    demands = {"electricity": {"series": "load", "lost_load_cost": 5}}
    demands["heat"] = {"series": "warmth", "lost_load_cost": 1, "surplus_cost": 0.1}
    keys = {"backtest": {"settlement": settlement, "methods": [], "days": 2}, "solver": {"gap": 1e-6}}
    days = repro.backtest(write_site(tmp_path, table, devices=devices, demands=demands, **keys))["days"]
    by_turns = 48 * (20 * 0.1 + 20 * 0.1) - 24 * (10 / 0.8 - 10 * 0.9) * 0.1
    assert days.loc[days["method"] == "perfect_foresight", "cost"].sum() == pytest.approx(by_turns)
    assert days.loc[days["method"] == "deterministic", "cost"].sum() >= by_turns - 1e-6


@pytest.mark.parametrize("keys", [{}, {"standing_loss": 0.01}, LOSSY, {"exclusive": True, "max_rate": 50}])
@pytest.mark.parametrize("minutes", [15, 60])
def test_heat_is_dumped_only_beside_a_full_tank(tmp_path, keys, minutes):
    devices = {"chp": generator(10, 0.1, heat_ratio=2), "tank": battery(35, carrier="heat", initial_level=5, **keys)}
    planned = Planned(tmp_path, {"load": [10] * 6, "warmth": [8] * 6}, devices, minutes=minutes)
    level, dumped = np.array(planned["tank", "level"]), np.array(planned["heat", "surplus"])
    assert (planned.cost, set(level[dumped > 0]), max(planned["tank", "discharge"])) == (pytest.approx(6), {35}, 0)
