"""A backtest step by step: what a decision may know, what carries over, and that foresight is never beaten."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from small_sites import QUICK_TO_SOLVE, battery, generator, grid, write_site

import repro
from repro.devices.audit import check_plant
from repro.devices.ledger import Ledger
from repro.devices.schedule import by_hour
from repro.errors import InputError
from repro.inputs.config import changed
from repro.site.backtest import foresight, simulation
from repro.site.backtest import replay as backtest
from repro.site.backtest.simulation import SimulatedDay
from repro.site.config.loading import load_site
from repro.site.config.method_settings import ALL_METHODS, Run
from repro.site.model.describing import describe_day

DAY, STEP_BY_STEP = datetime.date(2025, 5, 1), {"backtest.settlement": "step_by_step"}
HOURS = pd.date_range("2025-06-02", periods=24 * 7, freq="h")
LAST = list(HOURS.date[-72::24])


def small_site(folder, table, devices, methods=(), unknown=("load",), **settings):
    demands = {"electricity": {"series": "load", "lost_load_cost": 5}}
    demands |= {"heat": {"series": "warmth", "lost_load_cost": 1}} if "warmth" in table else {}
    settings |= {"backtest": {"settlement": "step_by_step", "methods": list(methods)}, "demands": demands}
    series = {name: {"known": False} for name in unknown}
    return load_site(write_site(folder, pd.DataFrame(table, HOURS), devices=devices, series=series, **settings))


def simulated(site, days, run=Run("deterministic")):  # noqa: B008
    """Return the hourly schedule of consecutive days, and their rows."""
    state, found = {}, []
    for day in days:
        found.append(SimulatedDay(site, day, {}).simulate(run, state))
        state = found[-1].state
    return pd.concat([by_hour(each.outcome.table) for each in found], ignore_index=True), [each.row for each in found]


@pytest.mark.parametrize("method", ALL_METHODS)
def test_changing_the_future_changes_no_earlier_decision_within_a_day_too(example, method):
    changes = STEP_BY_STEP | {"devices.chp.quick_start": True, "series.price.known": True, "solver.gap": 0.02}
    site = load_site(example(changes))
    table, run = site.table.copy(), site.settings.methods.runs(method)[0]
    table.loc[site.steps_of(DAY)[13] :, site.uncertain] *= 1.7
    before, after = (simulated(each, [DAY], run)[0] for each in (site, replace(site, table=table)))
    pd.testing.assert_frame_equal(before[:13], after[:13], check_exact=True)
    assert not np.allclose(before.iloc[13], after.iloc[13])


def test_a_cost_that_is_not_known_ahead_is_learnt_step_by_step(tmp_path):
    prices = np.random.default_rng(0).uniform(0.1, 0.3, len(HOURS))
    devices = {"grid": grid("price", market="retail"), "battery": battery(20, max_rate=10, initial_level=10)}
    schedules = []
    for spike in (prices[-6], 4.0):
        prices[-6] = spike
        site = small_site(tmp_path, {"load": 30.0, "price": prices}, devices, unknown=["price"])
        schedules.append(simulated(site, LAST[-1:])[0])
    pd.testing.assert_frame_equal(schedules[0][:18], schedules[1][:18], check_exact=True)
    assert schedules[1].at[18, "battery.charge"] == 0


def test_runs_that_share_a_day_cost_what_each_does_alone(example):
    """The runs of a day reuse each other's plans, models and operations."""
    site = load_site(example(STEP_BY_STEP | QUICK_TO_SOLVE))
    runs = [Run("chance", "risk", 0.1), Run("chance_recourse", "risk", 0.1), Run("deterministic"), Run("heat_led")]
    shared = SimulatedDay(site, DAY, {})
    together = [shared.simulate(run, {}).row["cost"] for run in [*runs, runs[0]]]
    alone = [simulated(site, [DAY], run)[1][0]["cost"] for run in runs]
    assert together == [*alone, alone[0]]
    assert len(set(alone)) == len(runs)


def random_site(folder, seed):
    rng = np.random.default_rng(seed)
    wave = np.sin(np.arange(len(HOURS)) * np.pi / 12 + rng.uniform(0, 6))
    table = {"load": 40 + 15 * wave + rng.normal(0, 5, len(HOURS)), "warmth": rng.uniform(0, 50, len(HOURS))}
    table["price"] = 0.12 + 0.1 * wave + rng.normal(0, 0.03, len(HOURS))
    limits = {"min_up_hours": int(rng.integers(5)), "min_down_hours": int(rng.integers(4))}
    limits |= {"ramp_kw_per_hour": 10} if seed % 3 == 0 else {"units": 1 + seed % 2}
    losses = {"charge_efficiency": 0.9, "discharge_efficiency": 0.9}
    devices = {
        "chp": generator(30, 0.13, min_output=12, heat_ratio=1.2, start_up_cost=1, quick_start=seed % 4 < 3, **limits),
        "boiler": generator(60, 0.04, carrier="heat"),
        "battery": battery(30, max_rate=12, initial_level=10, exclusive=seed % 4 == 1, **losses),
        "grid": grid("price", max_buy=float(rng.uniform(25, 45)), demand_charge=float(seed % 2)),
    }
    methods = [ALL_METHODS[(1 + 2 * seed + each) % 15] for each in range(2)]
    few = {"stochastic": {"scenarios": 3, "frontier": []}}
    site = small_site(folder, table, devices, methods, ["load", "warmth"], solver={"gap": 0.01})
    return replace(site, settings=site.settings.model_copy(update={"methods": type(site.settings.methods)(**few)}))


@pytest.mark.parametrize("seed", range(7))
def test_perfect_foresight_over_the_whole_period_is_never_beaten(tmp_path, seed, monkeypatch):
    monkeypatch.setattr(foresight, "TOLERANCE", -np.inf)  # so that no run replaces it
    days = pd.DataFrame(backtest.simulate_days(random_site(tmp_path, seed), LAST[1:]))
    totals = days.groupby(["method", "value"], dropna=False)["cost"].sum()
    assert totals.drop("perfect_foresight").min() > totals["perfect_foresight"].item()


@pytest.mark.parametrize("seed", range(6))
def test_the_days_of_a_run_pass_the_audit_as_one_period(tmp_path, seed):
    """So levels, minimum up and down times, and ramps hold over midnight, and a start is paid once."""
    site = random_site(tmp_path, seed)
    hourly, rows = simulated(site, LAST)
    ledger = Ledger(describe_day(site.settings, site.table.iloc[-72:]), hourly)
    costs = check_plant(ledger)
    assert ledger.faults == []
    if not site.settings.devices["grid"].demand_charge:
        assert sum(row["cost"] for row in rows) == pytest.approx(sum(costs.values()) - costs["battery_shortfall"])
    assert (hourly[["battery.charge", "battery.discharge"]].min(axis=1) < 1e-6).all()


def test_a_peak_is_paid_for_once(tmp_path):
    load = np.r_[np.full(24 * 5, 40.0), np.full(48, 50.0)]
    site = small_site(tmp_path, {"load": load}, {"grid": grid(0.1, demand_charge=2, peak_so_far=30)}, unknown=())
    costs = [row["cost"] for row in backtest.simulate_days(site, LAST)]
    assert costs == pytest.approx(np.repeat([96 + 20, 120 + 20, 120], 2))


@pytest.mark.parametrize(("quick", "unserved", "cash"), [(True, 0, 20 * 0.3 + 2), (False, 20, 0)])
def test_a_quick_start_meets_a_load_that_nobody_foresaw(tmp_path, quick, unserved, cash):
    load = np.full(len(HOURS), 40.0)
    load[-1] = 70
    spare = generator(30, 0.3, min_output=10, start_up_cost=2, quick_start=quick)
    site = small_site(tmp_path, {"load": load}, {"grid": grid(0.1, market="retail", max_buy=50), "spare": spare})
    (row,) = simulated(site, LAST[-1:])[1]
    assert (row["unserved_kwh"], row["cost"] - row["penalty"]) == pytest.approx((unserved, 97 + cash))


def test_an_outage_overrides_a_minimum_up_time_that_began_yesterday(tmp_path):
    hours = np.arange(len(HOURS))
    table = {"load": np.where(hours == 143, 70.0, 40.0), "service_number": 1.0 * (hours < 144)}
    unit = generator(30, 0.3, min_output=10, min_up_hours=6, available="service_number")
    site = small_site(tmp_path, table, {"grid": grid(0.1, max_buy=50), "unit": unit}, unknown=())
    assert simulated(site, LAST[1:])[0]["unit.on"][23:25].tolist() == [1, 0]


@pytest.mark.parametrize(("ahead", "costs"), [(None, [275] * 3), (24, [275] * 3), (0, [260, 360, 360])])
def test_a_late_start_is_weighed_with_its_run_after_midnight(tmp_path, ahead, costs):
    table = {"load": 100.0, "price": np.where(HOURS.hour == 23, 0.45, 0.1)}
    devices = {"grid": grid(market="retail"), "unit": generator(100, 0.3, min_output=100, min_up_hours=6)}
    site = small_site(tmp_path, table, devices)
    site = replace(site, settings=changed(site.settings, {"backtest.look_ahead_hours": ahead}))
    assert [row["cost"] for row in simulated(site, LAST)[1]] == pytest.approx(costs)


@pytest.mark.parametrize("minutes", [15, 60])
def test_the_controller_fills_a_tank_before_it_dumps(tmp_path, minutes):
    devices = {"chp": generator(10, 0.1, heat_ratio=2), "tank": battery(35, carrier="heat", initial_level=5)}
    site = small_site(tmp_path, {"load": 10.0, "warmth": 8.0}, devices, unknown=(), step_minutes=minutes)
    hourly = simulated(site, LAST[:1])[0]
    assert hourly.loc[hourly["heat.surplus"] > 1e-6, "tank.level"].min() == pytest.approx(35)


def test_looking_ahead_reads_nothing_of_the_next_day(tmp_path):
    site = random_site(tmp_path, 1)
    site = replace(site, settings=changed(site.settings, {"backtest.look_ahead_hours": 12}))
    other = replace(site, table=site.table.mul(np.where(site.table.index.date > LAST[0], 5, 1), axis=0))
    pd.testing.assert_frame_equal(*(simulated(each, LAST[:1])[0] for each in (site, other)), check_exact=True)


@pytest.mark.parametrize(("method", "output"), [("heat_led", [0, 20, 30]), ("electricity_led", [25, 25, 25])])
def test_a_load_following_chp_follows_its_demand_although_the_grid_is_cheaper(tmp_path, method, output):
    table = {"load": 25.0, "warmth": np.resize([6.0, 40.0, 90.0], len(HOURS))}
    devices = {"chp": generator(30, 0.3, min_output=10, heat_ratio=2), "boiler": generator(99, 0.01, carrier="heat")}
    site = small_site(tmp_path, table, devices | {"grid": grid(0.05, sell_price=0.01)}, unknown=())
    assert simulated(site, LAST[-1:], Run(method))[0]["chp.output"].tolist() == pytest.approx(output * 8)


def test_a_backtest_resumes_and_gives_the_same_costs_on_two_cores(example, tmp_path, monkeypatch):
    path = example(STEP_BY_STEP | QUICK_TO_SOLVE | {"backtest.methods": ["chance"]})
    made, simulate = [], simulation.SimulatedDay.simulate

    def interrupted(self, run, state):
        made.append(run.method)
        if len(made) == 4:
            raise KeyboardInterrupt
        return simulate(self, run, state)

    monkeypatch.setattr(simulation.SimulatedDay, "simulate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        repro.backtest(path, days=3, out=tmp_path / "out")
    days = repro.backtest(path, days=3, out=tmp_path / "out")["days"]
    assert len(made) == 6 + 1
    assert repro.backtest(path, days=3, workers=2)["days"]["cost"].tolist() == days["cost"].tolist()
    page = (tmp_path / "out" / "report.html").read_text()
    assert page.index("Over 3 days") < page.index("Saving against the deterministic plan, on each day")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"backtest.methods": ["stochastik"]}, "did you mean stochastic"),
        ({"backtest.methods": ["heat_led"], "devices.chp.heat_ratio": 0}, "heat_led needs a CHP unit"),
        ({"devices.shift": {"type": "demand_response", "max_increase": 0.1, "max_decrease": 0.1}}, "whole_day"),
    ],
)
def test_what_cannot_be_compared_is_refused(example, changes, message):
    with pytest.raises(InputError, match=message):
        repro.backtest(example(STEP_BY_STEP | changes))


def test_what_is_missing_from_a_store_after_the_last_day_is_paid_for(tmp_path):
    load = np.full(len(HOURS), 50.0)
    load[-1] = 58
    devices = {"grid": grid(0.1, market="retail", max_buy=50), "battery": battery(20, initial_level=10)}
    rows = backtest.simulate_days(small_site(tmp_path, {"load": load}, devices), LAST)
    assert [row["penalty"] for row in rows] == pytest.approx([0] * 4 + [8 * 0.1 / 0.99] * 2)
