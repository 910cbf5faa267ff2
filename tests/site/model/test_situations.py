"""Small plants whose best plan can be worked out by hand."""

import json
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from small_sites import Planned, battery, generator, grid, panels

import repro
from repro.errors import InputError
from repro.site.config.method_settings import METHODS

BOILER = generator(99, 0.06, carrier="heat")
BOX = [[4, 0], [40, 0], [40, 30], [4, 30]]
CASES = {
    "a negative price buys only the load": ({"load": [6, 6], "price": [0.3, -0.1]}, {"grid": grid()}, 1.8 - 0.6),
    "a unit stays off just below its minimum output": (
        {"load": [29.9, 50]},
        {"large": generator(80, 0.1, min_output=30), "small": generator(30, 0.8)},
        29.9 * 0.8 + 5,
    ),
    "panels that cannot be curtailed export at a loss": (
        {"load": [5, 5], "sun": [25, 0], "price": [-0.1, -0.1]},
        {"panels": panels(curtailable=False), "grid": grid(0.2, sell_price="price")},
        2 + 1,
    ),
    "a feed-in tariff above the price": (
        {"load": [4, 4], "sun": [0, 14], "price": [0.05, 0.05]},
        {"panels": panels(), "grid": grid(sell_price=0.2)},
        0.2 - 2,
    ),
    "two grids give no arbitrage": (
        {"load": [4, 4], "sun": [0, 14], "price": [0.05, 0.05]},
        {"panels": panels(), "in": grid(market="retail"), "out": grid(7, max_buy=0, sell_price=0.2, max_sell=50)},
        0.2 - 2,
    ),
    "a store is drawn down before load is lost": (
        {"load": [10, 16, 10]},
        {"set": generator(10, 0.4), "battery": battery(30, initial_level=30, discharge_efficiency=0.8)},
        12,
    ),
    "a store may end empty": (
        {"load": [8, 8], "price": [0.1, 0.5]},
        {"grid": grid(), "battery": battery(8, initial_level=8, final_level="free")},
        0.8,
    ),
    "a store must end fuller": (
        {"load": [8, 8], "price": [0.1, 0.5]},
        {"grid": grid(), "battery": battery(12, initial_level=2, final_level=9)},
        1.8 + 2.5,
    ),
    "a store below its minimum returns to it": (
        {"load": [8, 8], "price": [0.5, 0.1]},
        {"grid": grid(), "battery": battery(9, initial_level=1, min_level=2)},
        4.5 + 0.8,
    ),
    "wear outweighs a small spread": (
        {"load": [5] * 4, "price": [0.2, 0.23, 0.2, 0.3]},
        {"grid": grid(), "battery": battery(5, wear_cost=0.04)},
        1 + 1.15 + 2 + 0.2,
    ),
    "a demand charge is due above the peak so far": (
        {"load": [10, 30], "price": [0.1, 0.1]},
        {"grid": grid(demand_charge=2, peak_so_far=15), "battery": battery(50)},
        4 + 2 * 5,
    ),
    "fuel and COP as series": (
        {"warmth": [30] * 3, "cop_number": [2, 5, 2], "gas_price": [0.06, 0.06, 0.2]},
        {
            "pump": {"type": "converter", "source": "electricity", "carrier": "heat", "efficiency": "cop_number"}
            | {"capacity": 40},
            "boiler": BOILER | {"marginal_cost": "gas_price"},
            "grid": grid(0.25),
        },
        1.8 + 1.5 + 3.75,
    ),
    "an outage and a derating": (
        {"load": [20] * 3, "up_number": [1, 0, 0.5]},
        {"chp": generator(20, 0.1, available="up_number", min_output=5), "grid": grid(0.4)},
        2 + 8 + 5,
    ),
    "a minimum up time": (
        {"load": [10] * 5, "price": [0.1, 0.5, 0.15, 0.1, 0.1]},
        {"chp": generator(10, 0.2, min_output=10, min_up_hours=2), "grid": grid()},
        3 + 4,
    ),
    "a minimum down time that began before the day": (
        {"load": [10] * 3},
        {"chp": generator(10, 0.2, min_down_hours=3, hours_in_state_at_start=1), "grid": grid(0.5)},
        10 + 2,
    ),
    "a cogenerator's run that began before the day": (
        {"load": [10] * 3, "warmth": [0] * 3},
        {
            "chp": {"type": "cogenerator", "region": BOX, "power_cost": 0.5, "heat_cost": 0.1, "units_on_at_start": 1}
            | {"min_up_hours": 4, "hours_in_state_at_start": 2},
            "grid": grid(0.1),
        },
        8 * 0.5 + 2.2,
    ),
}


@pytest.fixture
def plan(tmp_path):
    return partial(Planned, tmp_path)


@pytest.mark.parametrize("place", range(len(CASES)), ids=list(CASES))
def test_a_plant_costs_what_one_works_out_at_any_step_and_by_any_method(plan, place):
    columns, devices, cost = list(CASES.values())[place]
    for method, minutes in [("deterministic", 60), (METHODS[1 + place % 6], 15)]:
        planned = plan(columns, devices, method, minutes)
        assert [planned.cost, planned.summary["expected_cost"]] == pytest.approx([cost] * 2, abs=1e-5)
        assert planned.tables["costs"]["cost"].sum() == pytest.approx(cost, abs=1e-5)
        assert not {"surplus", "lost_load"} & set(planned.warnings)


@pytest.mark.parametrize("minutes", [60, 20])
def test_a_ramp_is_the_same_for_an_hour_at_any_step(plan, minutes):
    devices = {"chp": generator(100, 0.1, ramp_kw_per_hour=24, output_at_start=6), "grid": grid(0.3)}
    output = plan({"load": [90] * 3}, devices, minutes=minutes)["chp", "output"]
    assert output[60 // minutes - 1 :: 60 // minutes] == [30, 54, 78]


def test_each_unit_of_a_fleet_ramps_from_its_own_output(plan):
    """The full unit cannot lend its ramp to the one that starts, as it could if the units were only counted."""
    fleet = generator(50, 0.1, units=2, min_output=10, ramp_kw_per_hour=15, units_on_at_start=1, output_at_start=50)
    planned = plan({"load": [100] * 3}, {"fleet": fleet, "grid": grid(0.3)})
    assert (planned["fleet", "output"], planned["fleet", "output_2"]) == ([65, 80, 95], [15, 30, 45])
    assert planned.tables["switching"]["action"].tolist() == ["start unit 2"]


def test_a_surplus_that_cannot_be_avoided_is_reported_and_earns_nothing(plan):
    devices = {"panels": panels(curtailable=False), "grid": grid()}
    planned = plan({"load": [5, 5], "sun": [12, 0], "price": [-9, 0.2]}, devices)
    assert (planned["electricity", "surplus"], planned.warnings) == ([7, 0], ["surplus"])
    assert planned.summary["cash_at_forecast"] == pytest.approx(1)
    devices["grid"] = grid(sell_price="price")
    assert plan({"load": [5, 5], "sun": [12, 0], "price": [-9, 0.2]}, devices).cost == pytest.approx(64)
    assert planned.cost > 64, "a right to export, even at a loss, lowers the cost"


def test_dumping_can_be_allowed_and_forbidden(plan):
    columns, chp = {"load": [10, 10], "warmth": [4, 4]}, generator(30, 0.1, heat_ratio=2)
    assert plan(columns, {"chp": chp, "grid": grid(0.5)})["heat", "surplus"] == [16, 16]
    assert plan(columns, {"chp": chp, "grid": grid(0.5)}, heat={"spill": False})["chp", "output"] == [2, 2]
    island = {"set": generator(30, 0.1, min_output=15)}
    assert plan({"load": [10, 10]}, island).warnings == ["lost_load"]
    assert plan({"load": [10, 10]}, island, electricity={"spill": True}).cost == pytest.approx(3)
    assert plan({"load": [10, 10]}, island, electricity={"surplus_cost": 0.01}).cost == pytest.approx(3.1)


def test_a_battery_serves_a_cheaper_load_through_a_converter_before_it_keeps_its_level(plan):
    heater = {"type": "converter", "source": "electricity", "carrier": "heat", "efficiency": 0.9, "capacity": 20}
    planned = plan({"load": [1, 1], "warmth": [9, 9]}, {"heater": heater, "battery": battery(30, initial_level=30)})
    assert (planned["battery", "level"], planned.warnings, planned.cost) == ([19, 8], ["final_level"], 0)


def test_a_leaking_tank_at_its_minimum_and_one_measured_above_full_get_plans(plan):
    tank = {"type": "storage", "carrier": "heat", "capacity": 50, "min_level": 10, "standing_loss": 0.1}
    planned = plan({"warmth": [0, 0]}, {"tank": tank | {"initial_level": 10}})
    assert (planned["tank", "level"], planned.warnings) == ([9, 8.1], ["final_level", "min_level"])
    planned = plan({"warmth": [0, 0]}, {"tank": tank | {"initial_level": 51}, "boiler": BOILER})
    assert (planned["tank", "level"][-1], planned.warnings) == (50, ["initial_level"])


@pytest.mark.parametrize("method", METHODS)
def test_ties_give_the_orders_that_are_needed_and_no_others(plan, method):
    shift = {"type": "demand_response", "max_increase": 0.5, "max_decrease": 0.5}
    devices = {"grid": grid(sell_price="price"), "battery": battery(6), "shift": shift}
    planned = plan({"load": [7, 7, 7], "price": [0, 0, 0]}, devices, method)
    assert (planned["grid", "buy"], planned["grid", "sell"]) == ([7] * 3, [0] * 3)
    assert planned["grid imbalance", "buy"] == planned["grid imbalance", "sell"] == [0] * 3


def test_co2_is_counted_on_output_and_on_what_is_drawn(plan):
    devices = {"chp": generator(10, 0.1, co2_kg_per_kwh=0.6), "grid": grid(0.3, co2_kg_per_kwh="carbon_number")}
    columns, grams = {"load": [15, 30], "carbon_number": [400, 100]}, {"carbon_number": {"unit": "gCO2/kWh"}}
    assert plan(columns, devices, minutes=30, series=grams).summary["co2_kg_at_forecast"] == pytest.approx(12 + 2 + 2)
    assert plan({"load": [1, 1]}, {"grid": grid(0.3)}).summary["co2_kg_at_forecast"] is None


@pytest.mark.parametrize("varying", [False, True])
def test_the_expected_cost_has_a_cogenerators_exact_quadratic_costs(plan, varying):
    unit = {"type": "cogenerator", "region": BOX, "power_cost": 0.1, "heat_cost": 0, "power_squared_cost": 0.01}
    columns = {"load": [15, 25], "warmth": [0, 0]} | ({"square_number": [0.01, 0.002]} if varying else {})
    planned = plan(columns, {"chp": unit | ({"power_squared_cost": "square_number"} if varying else {})})
    assert planned.summary["expected_cost"] == pytest.approx(4 + 2.25 + (1.25 if varying else 6.25), rel=1e-5)


@pytest.mark.parametrize(
    "keys", [{"min_up_hours": 5, "hours_in_state_at_start": 2}, {"ramp_kw_per_hour": 10, "output_at_start": 40}]
)
def test_an_outage_ends_a_forced_run_and_no_earlier(plan, keys):
    chp = generator(40, 0.3, min_output=5, units_on_at_start=1, available="up_number", **keys)
    planned = plan({"load": [40] * 3, "up_number": [1, 0, 1]}, {"chp": chp, "grid": grid(0.1)})
    assert (planned["chp", "on"], planned.warnings) == (["min_up_hours" in keys, 0, 0], ["outage"])


def test_a_start_whose_minimum_run_outlasts_the_plan_is_warned_of(plan):
    devices = {"chp": generator(40, 0.3, min_output=40, min_up_hours=2), "grid": grid()}
    assert plan({"load": [40] * 3, "price": [0.1, 0.1, 0.4]}, devices).warnings == ["horizon"]
    assert plan({"load": [40] * 3, "price": [0.1, 0.4, 0.4]}, devices).warnings == []


def test_a_series_that_its_key_cannot_take_is_refused_with_its_row(plan):
    columns, devices = {"load": [4, 4], "up_number": [100, 50]}, {"chp": generator(6, 0.1, available="up_number")}
    with pytest.raises(InputError, match=r"column up_number, row \d: devices.chp.available = \d+: should be less"):
        plan(columns, devices)
    assert plan(columns, devices, series={"up_number": {"unit": "%"}})["chp", "output"] == [4, 3]
    with pytest.raises(InputError, match=r"series\.up_number\.known must be true"):
        plan(columns, devices, series={"up_number": {"known": False}})


def test_the_report_begins_with_what_to_do_and_its_warnings_are_in_the_summary(plan, tmp_path):
    chp = generator(10, 0.1, min_output=5, heat_ratio=1, start_up_cost=0.5)
    devices = {"chp": chp, "grid": grid(max_buy=10, fee=0.01), "battery": battery(1)}
    path = plan({"load": [0, 30], "warmth": [0, 4], "price": [0.2, 0.3]}, devices).path
    repro.schedule(path, "deterministic", out=tmp_path)
    page, summary = (tmp_path / "report.html").read_text(), json.loads((tmp_path / "summary.json").read_text())
    headings = [
        "What to do",
        "Starts and stops",
        "Set-points",
        "Orders",
        "Cost",
        "Storage levels",
        "Dumped",
        "Warnings",
    ]
    assert re.findall(rf"<h[23]>({'|'.join(headings)})", page) == headings
    assert "<td>2024-01-01 01:00</td><td>chp</td><td>start</td>" in page
    assert "6.0 kWh of heat" in page
    (warning,) = summary["warnings"]
    assert warning.startswith("9 kWh of electricity demand go unserved")
    assert warning in page
    costs = pd.DataFrame(summary["costs"]).groupby("kind")["cost"].sum()
    assert np.allclose([costs["cash"], summary["cash_at_forecast"]], 1 + 0.5 + 3.2 + 0.11)
    assert np.allclose([costs["penalty"], summary["penalty_at_forecast"]], 45)


@pytest.mark.parametrize("link", ["heater", "region"])
def test_a_store_is_not_emptied_to_save_money_where_another_carriers_load_is_cheap(plan, link):
    links = {
        "heater": {"type": "converter", "source": "electricity", "carrier": "heat", "efficiency": 0.2, "capacity": 9},
        "region": {"type": "cogenerator", "region": [[0, 0], [0, 9], [40, 6], [40, 0]], "power_cost": 0.6}
        | {"heat_cost": 0},
    }
    devices = {"link": links[link], "boiler": BOILER, "grid": grid(0.5), "battery": battery(12, initial_level=12)}
    planned = plan({"load": [20, 20], "warmth": [3, 3]}, devices)
    assert (planned["battery", "level"][-1], planned.warnings) == (12, [])


def test_a_shortfall_that_only_saves_money_is_a_penalty(plan):
    planned = plan({"load": [4, 4], "price": [9, 9]}, {"grid": grid(), "battery": battery(8, initial_level=8)})
    assert (planned.warnings, planned.cost) == (["final_level"], pytest.approx(8 * 0.99 * 5))


@pytest.mark.parametrize("store", [{"initial_level": 2}, {"initial_level": 6, "standing_loss": 0.2}])
def test_a_store_that_will_end_short_still_keeps_its_minimum(plan, store):
    devices = {"grid": grid(max_buy=30), "battery": battery(15, min_level=6, final_level=15, **store)}
    planned = plan({"load": [10, 10, 10, 39], "price": [0.6, 0.6, 0.1, 0.1]}, devices | {"set": generator(6, 0.1)})
    assert min(planned["battery", "level"]) >= 6
    assert "final_level" in planned.warnings


def test_a_quick_start_makes_no_surplus(plan):
    planned = plan(
        {"load": [20, 20]}, {"set": generator(50, 0.1, min_output=20.1, quick_start=True), "grid": grid(0.4)}
    )
    assert (planned["set", "on"], planned["grid", "buy"], planned.cost) == ([0, 0], [20, 20], pytest.approx(16))


def test_a_unit_that_is_said_to_be_off_ramps_from_nothing(plan):
    devices = {"set": generator(50, 0.1, ramp_kw_per_hour=8, units_on_at_start=0), "grid": grid(0.4)}
    assert plan({"load": [20, 20]}, devices)["set", "output"] == [8, 16]


def test_load_that_was_shifted_away_cannot_be_lost_and_sold(plan):
    devices = {"shift": {"type": "demand_response", "max_increase": 0.5, "max_decrease": 0.5}}
    planned = plan({"load": [10, 10], "price": [8, 0.1]}, devices | {"grid": grid(sell_price="price")})
    assert planned["grid", "sell"] == [0, 0]


def test_a_warning_of_lost_load_names_what_may_have_shed_it(plan):
    for devices, hint in [
        ({"grid": grid(0.1, demand_charge=30)}, "peak_so_far"),
        ({"set": generator(20, 0.1, min_output=9)}, "spill"),
    ]:
        (message,) = plan({"load": [8, 8]}, devices).tables["warnings"]["message"]
        assert hint in message


@pytest.mark.parametrize(("unit", "value"), [("ct/kW", 200), ("USD/MW", 2000), ("EUR/kW", 2), (None, 2)])
def test_a_charge_for_a_kw_is_converted_from_its_unit(plan, unit, value):
    columns, devices = {"load": [5, 5], "peak_number": [value] * 2}, {"grid": grid(0, demand_charge="peak_number")}
    assert plan(columns, devices, series={"peak_number": {"unit": unit}}).cost == pytest.approx(10)
    with pytest.raises(InputError, match="USD/kWh is a price of energy"):
        plan(columns, devices, series={"peak_number": {"unit": "USD/kWh"}})
