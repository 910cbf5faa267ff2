"""Any carrier, limits that are series, `limits`, and the keys that are shorthands: answers worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from small_sites import battery, converter, flow, generator, grid, hourly, in_python, panels, retail

import repro
from repro.devices.assembly import model_of
from repro.devices.audit import audit
from repro.devices.schedule import by_hour
from repro.errors import AuditError
from repro.site.config.loading import load_site
from repro.site.config.method_settings import ALL_METHODS
from repro.site.model.day import Day

BOILER = generator(500, 0.09, carrier="heat")
TWO_PRICES = {"load": [80] * 4, "price": [0.1, 0.5, 0.1, 0.4]}


def plant(columns, devices, **keys):
    return in_python(hourly(**columns), devices, **keys)


CASES = {
    "an outage of the grid": (
        plant(TWO_PRICES | {"cap": [30, 90, 0, 90]}, {"unit": generator(90, 0.3), "grid": grid(max_buy="cap")}),
        30 * 0.1 + (50 + 80 * 3) * 0.3,
    ),
    "an export limit": (
        plant(
            {"load": [0, 0], "sun": [50, 50], "cap": [10, 30]},
            {"panels": panels(), "grid": retail(0.3, sell_price=0.1, max_sell="cap")},
        ),
        -4,
    ),
    "a derated unit": (
        plant(TWO_PRICES | {"cap": [0, 20, 0, 50]}, {"unit": generator("cap", 0.2), "grid": retail()}),
        16 + 70 * 0.2 + 60 * 0.5 + 30 * 0.4,
    ),
    "a minimum output by the hour": (
        plant(TWO_PRICES | {"low": [0, 90, 0, 10]}, {"unit": generator(99, 0.2, min_output="low"), "grid": retail()}),
        16 + 40 + 16,
    ),
    "a level for one hour": (
        plant(TWO_PRICES | {"kwh": [0, 45, 0, 0]}, {"battery": battery(60, min_level="kwh"), "grid": retail()}),
        140 * 0.1 + 65 * 0.5 + 95 * 0.1 + 20 * 0.4,
    ),
    "a store that shrinks": (
        plant(TWO_PRICES | {"kwh": [60, 60, 10, 10]}, {"battery": battery("kwh"), "grid": retail()}),
        140 * 0.1 + 20 * 0.5 + 90 * 0.1 + 70 * 0.4,
    ),
    "two rates": (
        plant(TWO_PRICES, {"battery": battery(99, max_rate=10, max_charge_rate=30), "grid": retail()}),
        88 - 10 * 0.4 - 10 * 0.3,
    ),
    "a store that is away": (
        plant(TWO_PRICES | {"number": [0, 1, 1, 1]}, {"van": battery(50, available="number"), "grid": retail()}),
        88 - 50 * 0.3,
    ),
    "fuel for a day": (
        plant(TWO_PRICES, {"unit": generator(99, 0.2, max_kwh_per_day=100), "grid": retail()}),
        88 - 80 * 0.3 - 20 * 0.2,
    ),
    "one start": (
        plant(TWO_PRICES, {"unit": generator(99, 0.2, min_output=40, max_starts_per_day=1), "grid": retail()}),
        88 - 80 * 0.5 + 40 * 0.1,
    ),
    "a test run": (
        plant(
            TWO_PRICES | {"number": [1, 0, 1, 0], "up_number": [1, 1, 0, 1]},
            {"unit": generator(99, 0.6, min_output=40, must_run="number", available="up_number"), "grid": retail()},
        ),
        88 + 40 * 0.5,
    ),
    "a heat pump's minimum": (
        plant(
            {"warmth": [10, 60]},
            {"pump": converter("electricity", "heat", 4, 99, min_output=30), "boiler": BOILER, "grid": retail(0.2)},
            demands={"heat": {"spill": False}},
        ),
        0.9 + 3,
    ),
    "a generation tariff": (
        plant(
            {"load": [50, 50], "sun": [30, 30], "price": [-0.02, -0.2]},
            {"panels": panels(marginal_cost=-0.1), "grid": retail()},
        ),
        -3 - 20 * 0.02 - 50 * 0.2,
    ),
    "sales of own power": (
        plant(
            {"load": [10, 10], "sun": [0, 25]},
            {"panels": panels(), "battery": battery(50), "grid": grid(0.1, sell_price=0.3, sell_from="panels")},
        ),
        20 * 0.1 - 25 * 0.3,
    ),
    "a cooler in the engine's circuit": (
        plant(
            {"load": [40, 40], "warmth": [10, 10], "price": [-0.1, 0.5]},
            {"chp": generator(40, 0.2, heat_ratio=2), "rod": converter("electricity", "heat", 1, 99), "grid": retail()},
            demands={"heat": {"spill_from": ["chp"]}},
        ),
        -5 + 8,
    ),
    "a net load": (
        plant(
            {"load": [-30, 50]},
            {"battery": battery(20), "grid": retail(0.3, sell_price=0.1)},
            series={"load": {"negative": "keep"}},
        ),
        -1 + 9,
    ),
    "a direct-current bus": (
        plant(
            {"load": [50, 50], "sun": [70, 0]},
            {
                "panels": panels(carrier="dc"),
                "battery": battery(99, carrier="dc"),
                "inverter": converter("dc", "electricity", 0.8, 20),
                "grid": retail(0.3),
            },
        ),
        60 * 0.3,
    ),
    "one machine": (
        plant(
            {"load": [0, 0], "warmth": [40, 40], "cold": [0, 30]},
            {
                "heating": converter("electricity", "heat", 4, 50),
                "chilling": converter("electricity", "cooling", 4, 50),
                "boiler": BOILER,
                "grid": retail(0.2),
            },
            demands={"cooling": {"series": "cold"}},
            limits={"machine": {"sum": ["heating.output", "chilling.output"], "max": 50}},
        ),
        90 * 0.05 + 20 * 0.09,
    ),
    "a share of the demand": (
        plant(
            TWO_PRICES,
            {"unit": generator(99, 0.6), "grid": grid()},
            limits={"own": {"sum": {"unit.output": 1, "electricity.demand": -0.25}, "min": 0, "per": "horizon"}},
        ),
        88 + 80 * 0.1,
    ),
    "run hours": (
        plant(
            TWO_PRICES,
            {"unit": generator(99, 0.2, min_output=1), "grid": retail()},
            limits={"permit": {"sum": "unit.on", "max": 1, "per": "day"}},
        ),
        88 - 80 * 0.3,
    ),
    "a minimum draw, which no export may feign": (
        plant(
            {"load": [20, 20], "sun": [50, 50]},
            {"panels": panels(), "grid": grid(0.3, sell_price=0.25)},
            limits={"take": {"sum": "grid.buy", "min": 20, "per": "day"}},
        ),
        6 - 30 * 0.25,
    ),
}


@pytest.mark.parametrize("minutes", [60, 20])
@pytest.mark.parametrize("case", CASES)
def test_a_small_plant_costs_what_it_should(case, minutes):
    site, cost = CASES[case]
    tables = repro.schedule(site, "deterministic", overrides={"step_minutes": minutes})
    assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(cost)
    assert tables["warnings"].empty


def test_a_limit_in_a_part_of_a_step_holds_in_all_of_it():
    table = pd.DataFrame(
        {"load": 50, "cap": [99, 99, 10, 99] * 2}, pd.date_range("2025-03-04", periods=8, freq="15min")
    )
    tables = repro.schedule(in_python(table, {"unit": generator(99, 1), "grid": grid(0.1, max_buy="cap")}), "chance")
    assert flow(tables, "grid", "buy") == pytest.approx([10, 10])


def test_a_level_keeps_its_unit_and_is_not_split_among_shorter_steps():
    site = CASES["a level for one hour"][0]
    changes = {"series.kwh": {"unit": "MWh", "scale": 1e-3, "step_minutes": 30}, "step_minutes": 30}
    assert load_site(site, changes).table["kwh"].tolist() == pytest.approx([0, 0, 45, 45, 0, 0, 0, 0])


def test_each_day_has_its_own_limit_and_a_cut_day_no_minimum():
    limits = {"run": {"sum": "unit.output", "min": 240, "max": 240, "per": "day"}}
    site = in_python(hourly(load=[50] * 72), {"unit": generator(20, 1), "grid": retail(0.1)}, limits=limits)
    output = flow(repro.schedule(site, "deterministic", overrides={"horizon_hours": 50}), "unit", "output")
    assert [output[:24].sum(), output[24:48].sum(), output[48:].sum()] == pytest.approx([240, 240, 0])


@pytest.mark.parametrize(
    ("case", "column"),
    [
        ("fuel for a day", "devices.unit.max_kwh_per_day"),
        ("one start", "devices.unit.max_starts_per_day"),
        ("a test run", "devices.unit.must_run"),
        ("sales of own power", "devices.grid.sell_from"),
        ("one machine", "limits.machine"),
        ("a share of the demand", "limits.own"),
        ("a cooler in the engine's circuit", "cost items add up"),
    ],
)
def test_the_audit_finds_a_schedule_that_ignores_a_limit(case, column):
    site = load_site(CASES[case][0])
    limited = Day(site.settings, site.table).plant
    free = model_of(limited.model_copy(update={"limits": {}})).solve()
    with pytest.raises(AuditError, match=column):
        audit(limited, by_hour(free.table), free.cost)


def test_a_limit_that_cannot_be_kept_is_named():
    limits = {"fine": {"sum": "unit.output", "max": 99}, "too much": {"sum": "unit.output", "min": 500, "per": "day"}}
    site = plant(TWO_PRICES, {"unit": generator(80, 0.2), "grid": retail()}, limits=limits)
    with pytest.raises(repro.NoSolutionError, match=r"keeps limits\.too much: the nearest misses by 180,"):
        repro.schedule(site, "stochastic")


def test_heat_that_may_not_be_dumped_is_a_penalty_with_a_warning():
    devices = {"chp": generator(9, 0.2, heat_ratio=1), "collector": panels(carrier="heat", curtailable=False)}
    site = plant({"load": [0, 0], "warmth": [10, 10], "sun": [0, 15]}, devices, demands={"heat": {"spill_from": "chp"}})
    tables = repro.schedule(site, "deterministic")
    assert tables["warnings"]["kind"].tolist() == ["lost_load", "surplus"]
    assert tables["costs"].query("kind == 'cash'").empty


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"limits.a": {"sum": "unti.output", "max": 1}}, "limits.a.sum: unti.output is no quantity.*did you mean unit"),
        ({"limits.a": {"sum": "output", "max": 1}}, "write it like chp.output"),
        (
            {"limits.a": {"sum": {"unit.outptu": 2}, "max": 1}},
            "limits.a: unit has no quantity outptu; did you mean output",
        ),
        ({"limits.a": {"sum": "unit.output"}}, "limits.a: needs a `min` or a `max`"),
        ({"limits.a": {"sum": "unit.output", "min": 2, "max": 1}}, "min = 2 exceeds max = 1"),
        (
            {"devices.unit.carrier": "electricty"},
            "no other demand or device has this carrier; did you mean electricity",
        ),
        ({"devices.unit.must_run": 2}, "must_run = 2: should be 0 or 1"),
        ({"devices.unit.min_output": "load", "devices.unit.capacity": 50}, "devices.unit.*min_output exceeds capacity"),
        ({"devices.grid.max_buy": "load", "series.load.known": False}, "limits are not forecast"),
        ({"devices.grid.sell_from": ["unit"]}, "sell_from needs a sell_price"),
        (
            {"demands.electricity.spill_from": ["uint"]},
            "uint is no device that supplies electricity; did you mean unit",
        ),
        ({"devices.unit.max_kwh_per_day": "load"}, "series.load cannot be a power"),
    ],
)
def test_a_wrong_limit_is_named(changes, message):
    with pytest.raises(repro.InputError, match=message):
        repro.schedule(plant(TWO_PRICES, {"unit": generator(99, 0.2), "grid": retail()}), "kl", overrides=changes)


def everything(minutes=60, market="day_ahead"):
    """Return a site with forecast series and every kind of limit, whose history runs into a new month."""
    times, rng = pd.date_range("2025-03-24", "2025-04-02 23:00", freq="h"), np.random.default_rng(3)
    day, noise = np.sin(np.pi * times.hour / 24) ** 2, lambda: rng.normal(1, 0.15, len(times))
    known = {"cap": np.where(times.hour == 18, 25, 90), "number": times.hour == 3, "kwh": 20.0 * (times.hour == 6)}
    table = pd.DataFrame({"load": 55 * noise() - 60 * day**4, "warmth": 40 * noise(), "sun": 30 * day * noise()}, times)
    table = table.assign(price=0.1 + 0.2 * day * noise(), **known)
    chp = generator(
        40, 0.2, heat_ratio=1.3, min_output=15, must_run="number", max_starts_per_day=2, max_kwh_per_day=300
    )
    devices = {
        "chp": chp,
        "pump": converter("electricity", "heat", 3, 30, min_output=10),
        "boiler": BOILER,
        "panels": panels(carrier="dc", marginal_cost=-0.02),
        "battery": battery(40, carrier="dc", max_charge_rate=10, max_discharge_rate=20, min_level="kwh"),
        "inverter": converter("dc", "electricity", 0.96, 25),
        "charger": converter("electricity", "dc", 0.96, 25),
        "grid": grid(max_buy="cap", sell_price=0.05, demand_charge=0.5, billing_period="month", market=market),
    }
    keys = {"limits": {"cable": {"sum": ["pump.input", "charger.input"], "max": 15}}, "step_minutes": minutes}
    keys |= {"methods": {"stochastic": {"scenarios": 3}}, "solver": {"gap": 0.05}}
    demands, series = {"heat": {"spill_from": ["chp"]}}, {"load": {"negative": "keep"}}
    return in_python(table, devices, demands, known=list(known), series=series, **keys)


def assert_within_limits(schedule, hours):
    wide = schedule.pivot(index="timestamp", columns=["device", "quantity"], values="value")
    days = wide.groupby(wide.index.date).sum()
    assert (days["chp", "output"] * hours).max() <= 300 + 1e-5
    assert days["chp", "starts"].max() <= 2 + 1e-6
    assert wide.loc[wide.index.hour == 3, ("chp", "on")].min() == 1
    assert (wide["pump", "input"] + wide["charger", "input"]).max() <= 15 + 1e-5
    assert not wide["pump", "output"].between(1e-5, 10 - 1e-5).any()
    assert wide["electricity", "demand"].min() < 0


@pytest.mark.parametrize("method", ALL_METHODS)
def test_every_method_keeps_every_limit(method):
    minutes = 30 if ALL_METHODS.index(method) % 4 == 0 else 60
    tables = repro.schedule(everything(minutes), method, day="2025-04-01")
    assert_within_limits(tables["schedule"], minutes / 60)
    assert np.isfinite(tables["summary"].at[0, "expected_cost"])


@pytest.mark.parametrize("settlement", ["step_by_step", "whole_day"])
def test_a_backtest_keeps_every_limit_and_returns_how_the_plant_ran(settlement):
    changes = {"backtest": {"days": 3, "settlement": settlement, "methods": ["chance"], "look_ahead_hours": 3}}
    tables = repro.backtest(everything(), overrides=changes | {"methods.chance.frontier": [0.3]})
    for _, schedule in tables["operation"].groupby("method"):
        assert_within_limits(schedule, 1)
    days = tables["days"].query("chosen").set_index(["method", "day"])["cost"]
    pd.testing.assert_series_equal(tables["costs"].groupby(["method", "day"])["cost"].sum(), days.sort_index())
    assert set(tables["operation"]["method"]) == {"deterministic", "chance", "perfect_foresight"}
    assert "chance" in tables.plot("chance").get_suptitle()
