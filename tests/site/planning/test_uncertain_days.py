"""What shows only when the day differs from its forecast."""

import datetime

import numpy as np
import pandas as pd
import pytest
import yaml
from small_sites import battery, generator, grid, panels, write_site

import repro
from repro.inputs.config import with_overrides
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.site.backtest import replay as backtest
from repro.site.config.loading import load_site
from repro.site.config.method_settings import METHODS
from repro.site.forecasting.forecast import forecast
from repro.site.model.day import Day
from repro.site.model.settlement import Settlement
from repro.site.planning.planner import Planner
from repro.site.planning.states import search_by_states
from repro.site.planning.stochastic import commitment_of
from repro.solver.options import SolverOptions

LOAD = {"electricity": {"series": "load", "lost_load_cost": 5}}
LAST_DAY = datetime.date(2024, 1, 10)


@pytest.fixture
def site(tmp_path):
    """Writes ten days of series with these means and noise of a fifth, of which four hours are planned."""

    def write(means, devices, demands=LOAD, seed=0, **settings):
        times, rng = pd.date_range("2024-01-01", periods=240, freq="h"), np.random.default_rng(seed)
        table = pd.DataFrame({name: mean * rng.normal(1, 0.2, 240).clip(0.1) for name, mean in means.items()}, times)
        series = {name: {"known": False} for name in means}
        settings = {"horizon_hours": 4, "solver": {"gap": 1e-6}, "methods": {"stochastic": {"scenarios": 6}}} | settings
        return write_site(tmp_path, table, series=series, demands=demands, devices=devices, **settings)

    return write


def summary(path, method="deterministic"):
    return repro.schedule(path, method)["summary"].iloc[0]


def column(path, method, device, quantity):
    return repro.schedule(path, method)["schedule"].query("device == @device and quantity == @quantity")


def test_a_deviation_is_settled_at_its_own_sides_price_and_the_fee_is_on_what_is_drawn(site):
    tie = grid(0.1, sell_price=0.04, fee=0.2, imbalance_premium=0.3, imbalance_discount=0.6)
    settings = load_site(site({"load": 1, "sun": 1}, {"grid": tie, "panels": panels(curtailable=False)})).settings
    real = pd.DataFrame({"load": [6, 14, 0, 3], "sun": [0, 0, 5, 0]}, pd.date_range("2024", periods=4, freq="h"))
    cash = Settlement(Day(settings, real)).settle(np.array([10, 10, 2, 0, 0, 0, 0, 7.0])).cash
    imbalance = 4 * 0.06 + 4 * 0.03 + (2 * 0.06 + 5 * 0.024) + (3 * 0.03 + 7 * 0.012)
    items = [cash[f"grid_{item}"] for item in ("purchases", "sales", "fees", "imbalance")]
    assert items == pytest.approx([2.3, -0.2, 4.6, imbalance])


@pytest.mark.parametrize("sell_price", [-0.05, 0.03, 0.3])
@pytest.mark.parametrize("method", ["deterministic", "stochastic"])
def test_a_right_to_export_never_raises_the_cost(site, method, sell_price):
    means = {"load": 30, "sun": 26}
    without, with_it = (
        summary(site(means, {"panels": panels(), "grid": grid(0.1, fee=0.12, sell_price=price)}), method)
        for price in (None, sell_price)
    )
    assert with_it["objective"] <= without["objective"] + 1e-6
    assert with_it["expected_cost"] <= without["expected_cost"] + 1e-6


@pytest.mark.parametrize("method", ["deterministic", "stochastic", "robust", "interval"])
def test_a_retail_customer_orders_nothing_and_free_imbalance_orders_the_forecast(site, method):
    path = site({"load": 30}, {"grid": grid(0.2, market="retail")})
    schedule = repro.schedule(path, method)["schedule"]
    assert not schedule["day_ahead"].any()
    load = schedule.query("quantity == 'demand'")["value"].to_numpy()
    for premium, tolerance in [(0, 1e-6), (0.5, 30)]:  # and not the whole connection, of 200 kW
        path = site({"load": 30}, {"grid": grid(0.2, imbalance_premium=premium, imbalance_discount=0)})
        assert column(path, method, "grid", "buy")["value"].to_numpy() == pytest.approx(load, abs=tolerance)


@pytest.mark.parametrize("method", METHODS[2:])
def test_panels_are_a_risk_also_where_their_carrier_has_no_demand(site, method):
    pump = {"type": "converter", "source": "electricity", "carrier": "heat", "efficiency": 2, "capacity": 99}
    devices, heat = {"pump": pump, "panels": panels(), "grid": grid(0.2)}, {"heat": {"series": 80, "lost_load_cost": 1}}
    zero = heat | {"electricity": {"series": 0, "lost_load_cost": 5}}
    nominal, alone, beside_zero = (
        column(site({"sun": 15}, devices, demands), each, "grid", "buy")["value"].sum()
        for each, demands in [("deterministic", heat), (method, heat), (method, zero)]
    )
    assert alone == pytest.approx(beside_zero)
    assert alone > nominal + 1


@pytest.mark.parametrize("method", METHODS)
def test_no_method_commits_a_unit_that_the_forecast_load_cannot_carry(site, method):
    devices = {"large": generator(80, 0.1, min_output=36), "small": generator(60, 0.9)}
    assert repro.schedule(site({"load": 30}, devices), method)["warnings"].empty


def test_a_quick_start_saves_the_load_that_a_plan_would_have_lost(site):
    def devices(quick):
        return {"set": generator(30, 0.5, no_load_cost=0.05, quick_start=quick), "grid": grid(0.1, max_buy=36)}

    outcomes = {}
    for quick in (False, True):
        path = site({"load": 30}, devices(quick))
        days = pd.DataFrame(backtest.replay_day(load_site(path), LAST_DAY))
        assert days["cost"].min() == pytest.approx(days["cost"].iloc[-1]), "foresight is never beaten"
        assert column(path, "deterministic", "set", "on")["day_ahead"].all() != quick
        outcomes[quick] = (summary(path)["expected_cost"], days.at[0, "unserved_kwh"])
    assert outcomes[True][0] < outcomes[False][0]
    assert outcomes[True][1] == 0 < outcomes[False][1]


def test_a_shortfall_is_a_penalty_only_where_another_plan_would_have_avoided_it(site):
    devices = {"set": generator(10, 0.5, no_load_cost=1), "battery": battery(50, initial_level=50)}
    settings = load_site(site({"load": 1}, devices)).settings
    settlement = Settlement(Day(settings, pd.DataFrame({"load": [12, 12]}, pd.date_range("2024", periods=2, freq="h"))))
    running, idle = settlement.settle(np.array([1.0, 1, 1, 0, 0, 0])), settlement.settle(np.zeros(6))
    assert (running.cost, running.penalty) == pytest.approx((12, 0))
    assert (idle.penalty, idle.unserved_kwh) == pytest.approx((20 * 0.99 * 5, 0))


@pytest.mark.parametrize("seed", range(8))
def test_the_decomposition_brackets_the_optimum_of_the_extensive_form(site, seed):
    rng = np.random.default_rng(seed)
    chp = generator(25, 0.12, units=1 + seed % 2, min_output=rng.uniform(5, 15), heat_ratio=1, no_load_cost=0.7)
    chp |= {"start_up_cost": rng.uniform(0, 1), "min_up_hours": seed % 3, "start_up_heat_loss": float(seed == 3)}
    chp |= {"ramp_kw_per_hour": 12} if seed > 4 else {}
    store = battery(15, max_rate=8, initial_level=4, charge_efficiency=0.9, exclusive=seed % 4 > 0)
    devices = {"chp": chp, "battery": store, "boiler": generator(60, 0.05, carrier="heat")}
    devices["grid"] = grid(max_buy=30, demand_charge=0.1 * (seed % 2))
    demands = LOAD | {"heat": {"series": "warmth", "lost_load_cost": 1}}
    loaded = load_site(site({"load": 28, "warmth": 12, "price": 0.13}, devices, demands, seed))
    planner = Planner(loaded.settings, forecast(loaded, loaded.steps_of(LAST_DAY)[:8]))
    problem, search = (
        planner.day.problem.with_scenarios(planner.trajectories.sample(5)),
        Search(SolverOptions(gap=1e-6)),
    )
    search_by_states(problem, commitment_of(planner.day, problem), search)
    optimum = solve_extensive(problem).upper_bound
    assert 0.97 * optimum <= search.lower <= optimum + 1e-6
    assert optimum - 1e-6 <= search.upper <= 1.03 * optimum
    assert problem.allows(search.plan)
    assert Recourse(problem).evaluate(search.plan).expected == pytest.approx(search.upper)
    assert planner.plan("stochastic", 5).result.objective == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_an_idle_battery_stays_ready_to_take_up_a_surplus(site, method):
    devices = {"set": generator(80, 0.1, min_output=33), "battery": battery(60, max_rate=25, exclusive=True)}
    assert "surplus" not in repro.schedule(site({"load": 30}, devices), method)["warnings"]["kind"].tolist()


def test_a_plan_is_made_again_without_surplus_where_the_meter_needs_a_switch_in_some_steps(site):
    rules = {"tariff": {"rules": {"daily": {"01:00-02:00": 0.05}, "otherwise": 3}}}
    devices = {"set": generator(80, 0.1, min_output=36), "grid": grid("tariff", sell_price=0.1, max_sell=0.1)}
    path = site({"load": 30}, devices)
    path.write_text(yaml.safe_dump(with_overrides(yaml.safe_load(path.read_text()), {"series": rules})))
    assert repro.schedule(path, "stochastic")["warnings"].empty
