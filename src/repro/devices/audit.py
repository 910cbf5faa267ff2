"""The audit: an independent check of a schedule against its plant, in plain arithmetic.

Nothing here may use Pyomo or the blocks (import-linter enforces this), so a wrong equation in a block
cannot hide by being wrong here in the same way.
"""

import math
from collections.abc import Mapping
from typing import assert_never

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.audit_units import check_cogenerator, check_converter, check_generator
from repro.devices.ledger import TOLERANCE, Ledger
from repro.devices.levels import asked_levels, lowest_levels, max_rates
from repro.devices.specs import (
    EVENTS,
    Cogenerator,
    Connection,
    Converter,
    DemandResponse,
    Generator,
    Grid,
    Limit,
    ManagedStorage,
    Plant,
    Renewable,
    Storage,
    imbalance_of,
)


def audit(
    plant: Plant, hourly: pd.DataFrame, objective: float, extra_costs: Mapping[str, float] | None = None
) -> dict[str, float]:
    """Check balances, limits, storage levels and costs, and return the cost items.

    `hourly` has a column for each `device.quantity`. `extra_costs` are the parts of `objective` that no
    device causes. Raises `AuditError` with every constraint that is violated.
    """
    return close(Ledger(plant, hourly), objective, extra_costs)


def close(ledger: Ledger, objective: float, extra_costs: Mapping[str, float] | None = None) -> dict[str, float]:
    """Do what `audit` does, in a given ledger, from which the caller can then also read the CO2 emissions."""
    costs = check_plant(ledger) | dict(extra_costs or {})
    total = sum(costs.values())
    turnover = sum(abs(cost) for cost in costs.values())
    if not math.isclose(total, objective, abs_tol=1e-7 * turnover + TOLERANCE):
        ledger.faults.append(f"the cost items add up to {total:,.4f}, but the objective is {objective:,.4f}")
    ledger.raise_faults()
    return costs


def check_plant(ledger: Ledger) -> dict[str, float]:
    """Check every device and every balance, and return the cost items."""
    for name, spec in ledger.plant.devices.items():
        match spec:
            case Generator():
                check_generator(ledger, name, spec)
            case Cogenerator():
                check_cogenerator(ledger, name, spec)
            case Converter():
                check_converter(ledger, name, spec)
            case Storage():
                _storage(ledger, name, spec)
            case Grid():
                _grid(ledger, name, spec)
            case Connection():
                _connection(ledger, name, spec)
            case Renewable():
                _renewable(ledger, name, spec)
            case DemandResponse():
                _demand_response(ledger, name, spec)
            case _:
                assert_never(spec)
    for name, carrier in ledger.plant.carriers.items():
        _meter(ledger, name)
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
    for name, limit in ledger.plant.limits.items():
        _limit(ledger, name, limit)
    return ledger.costs


def _limit(ledger: Ledger, name: str, limit: Limit) -> None:
    plant, total = ledger.plant, np.zeros(len(ledger.plant.hours))
    for (owner, quantity), factor in limit.terms.items():
        if isinstance(spec := plant.devices.get(owner), Connection):
            values = (metered(ledger, owner, spec) * (1 if quantity == "buy" else -1)).clip(min=0)
        else:
            values = (
                plant.per_step(plant.carriers[owner].demand) if quantity == "demand" else ledger.series(owner, quantity)
            )
        total += values * factor * (plant.step_hours if limit.periods and quantity not in EVENTS else 1)
    if limit.periods:
        total[:] = np.bincount(limit.periods, total)[list(limit.periods)]
    if limit.penalty and limit.maximum is not None:
        ledger.pay(f"{name}_excess", limit.penalty, excess := (total - limit.maximum).clip(min=0))
        total -= excess
    ledger.within(name, total, -np.inf if limit.minimum is None else limit.minimum, limit.maximum)


def _storage(ledger: Ledger, name: str, spec: Storage) -> None:
    charge, discharge, level = (ledger.series(name, quantity) for quantity in ("charge", "discharge", "level"))
    ledger.within(f"{name} level", level, lowest_levels(ledger.plant, spec), spec.capacity)
    inside = (charge * spec.charge_efficiency, discharge / spec.discharge_efficiency)
    rates = inside if spec.rates_inside else (charge, discharge)
    modes = [ledger.count(name, mode, 1) if spec.exclusive else 1.0 for mode in ("charging", "discharging")]
    maxima = max_rates(ledger.plant, spec)
    for quantity, rate, mode, most in zip(("charge", "discharge"), rates, modes, maxima, strict=True):
        ledger.within(f"{name} {quantity}", rate, np.multiply(mode, spec.min_rate), mode * most)
    if spec.exclusive:
        ledger.within(f"{name} modes", modes[0] + modes[1], 0, 1)
    if spec.start_up_cost:
        starts = ledger.series(name, "starts")
        ledger.within(f"{name} starts", starts, np.diff(modes[0] + modes[1], prepend=0).clip(min=0), 1)
        ledger.pay_each(f"{name}_start_up", spec.start_up_cost, starts)
    if spec.wear_cost:
        ledger.pay(f"{name}_wear", spec.wear_cost, discharge)
    if isinstance(spec, ManagedStorage):
        short, periods = (
            (asked_levels(ledger.plant, spec) - level).clip(min=0),
            ledger.plant.per_step(spec.periods)[:-1],
        )
        dips = sum(short[:-1][periods == each].max() for each in set(periods))
        ledger.costs[f"{name}_shortfall"] = float(spec.dip_cost * dips + spec.shortfall_cost * short[-1])
    before, step_hours = np.append(spec.initial_level, level[:-1]), ledger.plant.step_hours
    inflow = inside[0] - inside[1]
    lost = -math.expm1(step_hours * math.log1p(-spec.standing_loss))
    ledger.equal(f"{name} level", level, before * (1 - lost) + inflow * step_hours)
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


def metered(ledger: Ledger, name: str, spec: Connection) -> NDArray[np.float64]:
    """Return a connection's net import in each step, which is negative for an export."""
    accounts = [name, imbalance_of(name)] if spec.day_ahead else [name]
    return np.asarray(sum(ledger.series(account, "buy") - ledger.series(account, "sell") for account in accounts))


def _connection(ledger: Ledger, name: str, spec: Connection) -> None:
    bought, sold, flow = ledger.series(name, "buy"), ledger.series(name, "sell"), metered(ledger, name, spec)
    drawn, fed = flow.clip(min=0), (-flow).clip(min=0)
    ledger.within(f"{name} purchase", bought, 0, spec.max_buy)
    ledger.within(f"{name} sale", sold, 0, spec.max_sell)
    ledger.equal(f"{name} lesser of purchase and sale", np.minimum(bought, sold), 0)
    ledger.within(f"{name} flow", flow, np.negative(spec.max_sell), spec.max_buy)
    ledger.supply[spec.carrier] += flow
    ledger.pay(f"{name}_purchases", spec.buy_price, drawn)
    ledger.pay(f"{name}_sales", spec.sell_price, -fed)
    ledger.pay(f"{name}_fees", spec.fee, drawn)
    ledger.emit(name, spec.co2_kg_per_kwh, drawn)
    periods = ledger.plant.per_step(spec.billing_periods)
    charges = np.multiply(spec.demand_charge, drawn - spec.peak_so_far * (periods == 0))
    ledger.costs[f"{name}_demand_charge"] = sum(charges[periods == each].max(initial=0) for each in set(periods))
    if spec.day_ahead:
        short = np.array([drawn - bought, sold - fed])
        ledger.equal(
            f"{name} imbalance bought", ledger.series(imbalance_of(name), "buy"), short.clip(min=0).sum(axis=0)
        )
        shares = np.where(short > 0, spec.imbalance_premium, spec.imbalance_discount)
        prices = np.abs([ledger.plant.per_step(spec.buy_price), ledger.plant.per_step(spec.sell_price)])
        ledger.pay(f"{name}_imbalance", shares * prices, np.abs(short))


def _meter(ledger: Ledger, carrier: str) -> None:
    connections = {name: spec for name, spec in ledger.plant.devices.items() if isinstance(spec, Connection)}
    if flows := [metered(ledger, name, spec) for name, spec in connections.items() if spec.carrier == carrier]:
        both = np.minimum(np.max(flows, axis=0), -np.min(flows, axis=0))
        ledger.within(f"{carrier} drawn and fed at once", both, -np.inf, 0)


def _renewable(ledger: Ledger, name: str, spec: Renewable) -> None:
    output = ledger.series(name, "output")
    ledger.within(f"{name} output", output, 0 if spec.curtailable else spec.output, spec.output)
    ledger.supply[spec.carrier] += output
    if spec.marginal_cost:
        ledger.pay(f"{name}_running", spec.marginal_cost, output)


def _demand_response(ledger: Ledger, name: str, spec: DemandResponse) -> None:
    shift, demand = ledger.series(name, "shift"), np.maximum(ledger.plant.carriers[spec.carrier].demand, 0)
    ledger.within(f"{name} shift", shift, -demand * spec.max_decrease, demand * spec.max_increase)
    ledger.equal(f"{name} energy added", [shift.clip(min=0).sum()], -shift.clip(max=0).sum())
    ledger.supply[spec.carrier] -= shift
