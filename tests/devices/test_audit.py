import numpy as np
import pytest

from repro.devices.assembly import model_of
from repro.devices.audit import audit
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
