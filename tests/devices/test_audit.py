import numpy as np
import pandas as pd
import pytest

from repro.devices.assembly import model_of
from repro.devices.audit import audit
from repro.devices.specs import Carrier, Connection, Generator, ManagedStorage, Plant
from repro.errors import AuditError
from support import trigeneration

PLANT = trigeneration(1)
SCHEDULE = model_of(PLANT).solve()


def test_the_cost_items_add_up_to_the_objective():
    assert sum(audit(PLANT, SCHEDULE.hourly, SCHEDULE.cost).values()) == pytest.approx(SCHEDULE.cost)


@pytest.mark.parametrize("column", SCHEDULE.hourly.columns)
@pytest.mark.parametrize("error", [0.01, -0.01, np.nan])
def test_an_error_in_any_single_value_is_caught(column, error):
    for hour in PLANT.hours:
        hourly = SCHEDULE.hourly
        hourly.loc[hour, column] += error
        with pytest.raises(AuditError):
            audit(PLANT, hourly, SCHEDULE.cost)


@pytest.mark.parametrize(
    ("device", "change", "message"),
    [
        ("chp", {"capacity": 59}, "chp output is 120 in hour 1, and should be between 40 and 118"),
        ("chp", {"units": 1}, "chp units on"),
        ("chiller", {"capacity": 49}, "chiller output"),
        ("battery", {"max_rate": 19}, "battery charge"),
        ("battery", {"capacity": 10}, "battery level"),
        ("battery", {"standing_loss": 0.01}, "battery level"),
        ("boiler", {"marginal_cost": 5.01}, "cost items add up to"),
    ],
)
def test_a_balanced_schedule_fails_against_another_plant(device, change, message):
    devices = {**PLANT.devices, device: PLANT.devices[device].model_copy(update=change)}
    with pytest.raises(AuditError, match=message):
        audit(PLANT.model_copy(update={"devices": devices}), SCHEDULE.hourly, SCHEDULE.cost)


def test_a_model_with_a_missing_equation_yields_no_schedule():
    model = model_of(PLANT)
    model.block.device["battery"].continuity[1].deactivate()
    with pytest.raises(AuditError, match="battery level"):
        model.solve()


def limited_plant(**changes):
    """Its fleet starts, ramps up, ramps down and stops, and its store falls short."""
    fleet = {"capacity": 30, "marginal_cost": 1, "units": 2, "min_output": 8, "ramp_kw_per_hour": 10}
    connection = {"buy_price": (9, 9, 9, 0.1, 0.1, 0.1), "max_buy": 99, "fee": 0.1, "demand_charge": 0.5}
    store = {"carrier": "electricity", "capacity": 9, "max_rate": 1, "final_level": 9, "shortfall_cost": 20}
    devices = {
        "fleet": Generator(**fleet | changes.get("fleet", {})),
        "grid": Connection(**connection | {"day_ahead": False} | changes.get("grid", {})),
        "store": ManagedStorage(**store | changes.get("store", {})),
    }
    return Plant(hours=tuple(range(6)), carriers={"electricity": Carrier(demand=(70,) * 6)}, devices=devices)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fleet": {"ramp_kw_per_hour": 9.5}}, "fleet unit 1 change of output"),
        ({"fleet": {"min_up_hours": 5.5}}, "fleet unit 1 switches after 5 h in hour 5: see min_up_hours"),
        ({"fleet": {"min_down_hours": 2, "hours_in_state_at_start": 1}}, "see min_down_hours"),
        ({"fleet": {"available": (1, 1, 0.9, 1, 1, 1)}}, "fleet unit 2 output is 30 in hour 2"),
        ({"fleet": {"available": (1, 0, 1, 1, 1, 1)}}, "fleet units on in an outage"),
        ({"grid": {"max_buy": 60}}, "grid flow"),
        ({"grid": {"fee": 0.11}}, "cost items add up"),
        ({"grid": {"peak_so_far": 1}}, "cost items add up"),
        ({"store": {"final_level": 8}}, "cost items add up"),
    ],
)
def test_a_schedule_fails_against_a_plant_with_other_limits(changes, message):
    schedule = model_of(limited_plant()).solve()
    with pytest.raises(AuditError, match=message):
        audit(limited_plant(**changes), schedule.hourly, schedule.cost)


def test_two_connections_may_not_draw_and_feed_at_once():
    connection = Connection(buy_price=1, sell_price=1, max_buy=9, max_sell=9, day_ahead=False)
    plant = Plant(
        hours=(1,), carriers={"electricity": Carrier(demand=(2,))}, devices={"one": connection, "other": connection}
    )
    flows = {"one.buy": 5, "one.sell": 0, "other.buy": 0, "other.sell": 3, "electricity.surplus": 0}
    with pytest.raises(AuditError, match=r"audit: electricity drawn and fed at once is 3 in hour 1, [^;]*$"):
        audit(plant, pd.DataFrame([flows]), 2)
