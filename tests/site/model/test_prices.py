"""A marginal price is what one more kWh costs."""

import numpy as np
import pytest
from small_sites import battery, converter, generator, grid, hourly, in_python, panels, retail

import repro


def prices(site, **keys):
    table = repro.schedule(site, "deterministic", **keys)["prices"]
    assert list(table) == ["timestamp", "carrier", "price"]
    return {name: rows["price"].tolist() for name, rows in table.groupby("carrier")}


@pytest.mark.parametrize("minutes", [60, 30])
def test_heat_is_worth_the_fuel_less_the_power_and_then_the_boiler(minutes):
    devices = {
        "chp": generator(60, 0.3, min_output=10, heat_ratio=2),
        "boiler": generator(99, 0.09, carrier="heat"),
        "grid": grid(0.2, fee=0.02),
    }
    found = prices(in_python(hourly(load=[90] * 3, warmth=[50, 150, 300]), devices, step_minutes=minutes))
    assert found["heat"] == pytest.approx(np.repeat([0.04, 0.09, 1], 60 // minutes))
    assert found["electricity"] == pytest.approx([0.22] * (180 // minutes))


def test_where_nothing_flows_it_is_the_price_of_more_and_not_of_less():
    devices = {
        "grid": retail(0.1, sell_price=0.3),
        "panels": panels(carrier="dc"),
        "inverter": converter("dc", "electricity", 1, 9),
    }
    found = prices(in_python(hourly(load=[0, 0], sun=[0, 5]), devices))
    assert found["electricity"] == pytest.approx([0.1, 0.3])
    assert found["dc"] == pytest.approx([np.nan, 0.3], nan_ok=True)


@pytest.mark.parametrize("seed", range(3))
def test_each_price_is_the_slope_of_the_cost(seed):
    rng = np.random.default_rng(seed)
    table = hourly(load=rng.choice([0.0, 30, 60], 4), warmth=rng.choice([0.0, 30, 60], 4), price=rng.uniform(0, 0.4, 4))
    devices = {
        "chp": generator(30, 0.25, heat_ratio=1),
        "pump": converter("electricity", "heat", 3, 30),
        "battery": battery(30, max_rate=30, charge_efficiency=0.9),
        "grid": retail(demand_charge=0.1),
    }

    def cost(table):
        return repro.schedule(in_python(table, devices), "deterministic")["summary"].at[0, "cost_at_forecast"]

    found, base = prices(in_python(table, devices)), cost(table)
    for carrier, name in [("electricity", "load"), ("heat", "warmth")]:
        slopes = [(cost(table.assign(**{name: table[name] + more})) - base) / 0.01 for more in 0.01 * np.eye(4)]
        assert found[carrier] == pytest.approx(slopes, abs=1e-5)
