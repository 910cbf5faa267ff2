"""Check a schedule against its plant with plain arithmetic.

Nothing here may use Pyomo or the blocks (import-linter holds that), so a wrong equation in a block cannot
hide by being wrong here in the same way.
"""

import math
from collections.abc import Mapping
from typing import assert_never

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices import polygon
from repro.devices.ledger import TOLERANCE, Ledger
from repro.devices.specs import (
    ELECTRICITY,
    HEAT,
    Cogenerator,
    Converter,
    DemandResponse,
    Generator,
    Grid,
    Plant,
    Renewable,
    Storage,
    Switched,
)


def audit(
    plant: Plant, hourly: pd.DataFrame, objective: float, extra_costs: Mapping[str, float] | None = None
) -> dict[str, float]:
    """Check balances, limits, storage levels and costs, and return the cost items.

    `hourly` has a column for each `device.quantity`. `extra_costs` are the parts of `objective` that no
    device causes. Raises `AuditError` with every rule that is broken.
    """
    ledger = Ledger(plant, hourly)
    costs = check_plant(ledger) | dict(extra_costs or {})
    total, turnover = sum(costs.values()), sum(abs(cost) for cost in costs.values())
    if not math.isclose(total, objective, abs_tol=1e-7 * turnover + TOLERANCE):
        ledger.faults.append(f"the cost items add up to {total:,.4f}, but the objective is {objective:,.4f}")
    ledger.raise_faults()
    return costs


def check_plant(ledger: Ledger) -> dict[str, float]:
    """Check every device and every balance, and return the cost items."""
    for name, spec in ledger.plant.devices.items():
        match spec:
            case Generator():
                _generator(ledger, name, spec)
            case Cogenerator():
                _cogenerator(ledger, name, spec)
            case Converter():
                _converter(ledger, name, spec)
            case Storage():
                _storage(ledger, name, spec)
            case Grid():
                _grid(ledger, name, spec)
            case Renewable():
                _renewable(ledger, name, spec)
            case DemandResponse():
                _demand_response(ledger, name, spec)
            case _:
                assert_never(spec)
    for name, carrier in ledger.plant.carriers.items():
        surplus = ledger.series(name, "surplus")
        ledger.within(f"{name} surplus", surplus, 0, None if carrier.spill else 0)
        if carrier.surplus_cost:
            ledger.pay(f"{name}_surplus", carrier.surplus_cost, surplus)
        if carrier.lost_load_cost is not None:
            lost = ledger.series(name, "lost_load")
            ledger.within(f"{name} lost load", lost, 0, np.maximum(carrier.demand, 0))
            ledger.pay(f"{name}_lost_load", carrier.lost_load_cost, lost)
            ledger.supply[name] += lost
        ledger.equal(f"{name} supply", ledger.supply[name], surplus + carrier.demand)
    return ledger.costs


def _count(ledger: Ledger, name: str, quantity: str, most: int) -> NDArray[np.float64]:
    count = ledger.series(name, quantity)
    ledger.within(f"{name} units {quantity}", count, 0, most)
    ledger.equal(f"{name} units {quantity}", count, count.round())
    return count


def _commitment(ledger: Ledger, name: str, spec: Switched, units: int) -> NDArray[np.float64]:
    on, starts, stops = _count(ledger, name, "on", units), ledger.series(name, "starts"), ledger.series(name, "stops")
    before = np.append(spec.units_on_at_start, on[:-1])
    ledger.within(f"{name} starts", starts, (on - before).clip(min=0), np.minimum(on, units - before))
    ledger.equal(f"{name} stops", stops, starts + before - on)
    ledger.pay(f"{name}_no_load", spec.no_load_cost, on)
    ledger.costs[f"{name}_start_up"] = spec.start_up_cost * float(starts.sum())
    if spec.shut_down_cost:
        ledger.costs[f"{name}_shut_down"] = spec.shut_down_cost * float(stops.sum())
    if spec.start_up_heat_loss or spec.shut_down_heat_gain:
        rate, energy = ledger.series(name, "switching_heat"), spec.shut_down_heat_gain * stops
        ledger.equal(
            f"{name} switching heat", rate * ledger.plant.step_hours, energy - spec.start_up_heat_loss * starts
        )
        ledger.supply[HEAT] += rate
    return on


def _generator(ledger: Ledger, name: str, spec: Generator) -> None:
    output = ledger.series(name, "output")
    ledger.supply[spec.carrier] += output
    ledger.pay(f"{name}_fuel", spec.marginal_cost, output)
    on = _commitment(ledger, name, spec, spec.units) if spec.committed else np.full(output.shape, float(spec.units))
    if spec.makes_heat:
        ledger.equal(f"{name} heat", ledger.series(name, "heat"), spec.heat_ratio * output + spec.no_load_heat * on)
        ledger.supply[HEAT] += ledger.series(name, "heat")
    most = np.where(on > 0, np.inf, 0) if spec.capacity is None else on * spec.capacity
    ledger.within(f"{name} output", output, on * spec.min_output, most)
    if spec.squared_cost:
        corners = spec.min_output + spec.segment_length * np.arange(spec.segments + 1)
        ledger.pay(f"{name}_curve", spec.squared_cost, on * np.interp(output / on.clip(min=1), corners, corners**2))


def _cogenerator(ledger: Ledger, name: str, spec: Cogenerator) -> None:
    power, heat, on = ledger.series(name, "output"), ledger.series(name, "heat"), _commitment(ledger, name, spec, 1)
    outside = np.where(on > 0, polygon.distance(spec.region, np.c_[power, heat]), np.hypot(power, heat))
    ledger.equal(f"{name} distance from its region", outside / max(1, np.max(spec.region)), 0)
    ledger.supply[ELECTRICITY] += power
    ledger.supply[HEAT] += heat
    of_power = spec.power_cost + spec.power_squared_cost * power + spec.cross_cost * heat
    ledger.pay(f"{name}_fuel", 1.0, of_power * power + (spec.heat_cost + spec.heat_squared_cost * heat) * heat)


def _converter(ledger: Ledger, name: str, spec: Converter) -> None:
    output, drawn = ledger.series(name, "output"), ledger.series(name, "input")
    ledger.within(f"{name} output", output, 0, spec.capacity)
    ledger.equal(f"{name} output", output, spec.efficiency * drawn)
    ledger.supply[spec.carrier] += output
    ledger.supply[spec.source] -= drawn
    ledger.pay(f"{name}_running", spec.marginal_cost, output)


def _storage(ledger: Ledger, name: str, spec: Storage) -> None:
    charge, discharge, level = (ledger.series(name, quantity) for quantity in ("charge", "discharge", "level"))
    ledger.within(f"{name} level", level, spec.min_level, spec.capacity)
    rates = (
        (charge * spec.charge_efficiency, discharge / spec.discharge_efficiency)
        if spec.rates_inside
        else (charge, discharge)
    )
    modes = [_count(ledger, name, mode, 1) if spec.exclusive else 1.0 for mode in ("charging", "discharging")]
    for quantity, rate, mode in zip(("charge", "discharge"), rates, modes, strict=True):
        ledger.within(
            f"{name} {quantity}", rate, mode * spec.min_rate, None if spec.max_rate is None else mode * spec.max_rate
        )
    if spec.exclusive:
        ledger.within(f"{name} modes", modes[0] + modes[1], 0, 1)
    if spec.start_up_cost:
        starts = ledger.series(name, "starts")
        ledger.within(f"{name} starts", starts, np.diff(modes[0] + modes[1], prepend=0).clip(min=0), 1)
        ledger.costs[f"{name}_start_up"] = spec.start_up_cost * float(starts.sum())
    before, step_hours = np.append(spec.initial_level, level[:-1]), ledger.plant.step_hours
    inflow = spec.charge_efficiency * charge - discharge / spec.discharge_efficiency
    if spec.standing_loss:  # the level decays towards the one at which the loss equals the inflow
        lost = -math.expm1(step_hours * math.log1p(-spec.standing_loss))
        ledger.equal(f"{name} level", level, before + lost * (inflow / spec.standing_loss - before))
    else:
        ledger.equal(f"{name} level", level, before + inflow * step_hours)
    ledger.supply[spec.carrier] += discharge - charge


def _grid(ledger: Ledger, name: str, spec: Grid) -> None:
    bought = ledger.series(name, "buy")
    ledger.within(f"{name} purchase", bought, 0, spec.max_buy)
    ledger.supply[spec.carrier] += bought
    ledger.pay(f"{name}_purchases", spec.buy_price, bought)
    if spec.sell_price is not None:
        sold = ledger.series(name, "sell")
        ledger.within(f"{name} sale", sold, 0, spec.max_sell)
        ledger.supply[spec.carrier] -= sold
        ledger.pay(f"{name}_sales", spec.sell_price, -sold)


def _renewable(ledger: Ledger, name: str, spec: Renewable) -> None:
    output = ledger.series(name, "output")
    ledger.within(f"{name} output", output, 0 if spec.curtailable else spec.output, spec.output)
    ledger.supply[spec.carrier] += output


def _demand_response(ledger: Ledger, name: str, spec: DemandResponse) -> None:
    shift, demand = ledger.series(name, "shift"), np.maximum(ledger.plant.carriers[spec.carrier].demand, 0)
    ledger.within(f"{name} shift", shift, -spec.max_decrease * demand, spec.max_increase * demand)
    ledger.equal(f"{name} energy added", [shift.clip(min=0).sum()], -shift.clip(max=0).sum())
    ledger.supply[spec.carrier] -= shift
