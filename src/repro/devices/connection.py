"""Metered connections to a market, with day-ahead orders, imbalance settlement, fees and a demand charge."""

from itertools import product
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray

from repro.devices.plant import PlantModel
from repro.devices.specs import Connection, Plant, imbalance_of


def add_connection(model: PlantModel, name: str) -> pyo.Block:
    """Add the metered import drawn[t] and export fed[t], and the day-ahead orders buy[t] and sell[t], all in kW.

        drawn = buy + drawn_more - drawn_less        fed = sell + fed_more - fed_less

    Import and export each settle their own deviation at their own price, so a right to export changes nothing about
    imports. Without a day-ahead market there is no deviation, and `buy` and `sell` are the flows themselves.
    """
    block, spec = model.new_device(name, Connection)
    steps, per_step = model.steps, model.plant.per_step
    premium, discount = spec.imbalance_premium, spec.imbalance_discount

    block.limits = pyo.ConstraintList()
    deviations = {}
    for quantity, side, limit, sign, price, share_if_more, share_if_less in [
        ("buy", "drawn", spec.max_buy, +1, per_step(spec.buy_price), premium, discount),
        ("sell", "fed", spec.max_sell, -1, per_step(spec.sell_price), discount, premium),
    ]:
        bounds = {t: (0, most) for t, most in enumerate(model.per_step(limit))}
        order = pyo.Var(steps, bounds=bounds)
        block.add_component(quantity, order)
        model.add_flow(name, quantity, order, spec.carrier, sign)
        more = less = [0.0 for _ in steps]
        if spec.day_ahead and limit:
            more, less = pyo.Var(steps, bounds=bounds), pyo.Var(steps, bounds=bounds)
            block.add_component(f"{side}_more", more)
            block.add_component(f"{side}_less", less)
            for t in steps:
                block.limits.add((0, order[t] + more[t] - less[t], order[t].ub))
            model.add_cost(share_if_more * abs(price), more)
            model.add_cost(share_if_less * abs(price), less)
        flow = pyo.Expression(steps, initialize={t: order[t] + more[t] - less[t] for t in steps})
        block.add_component(side, flow)
        model.add_cost(sign * price, flow)
        deviations[side] = (more, less)
    model.add_cost(spec.fee, block.drawn)

    if spec.day_ahead:
        (drawn_more, drawn_less), (fed_more, fed_less) = deviations["drawn"], deviations["fed"]
        model.add_flow(imbalance_of(name), "buy", [drawn_more[t] + fed_less[t] for t in steps], spec.carrier, +1)
        model.add_flow(imbalance_of(name), "sell", [drawn_less[t] + fed_more[t] for t in steps], spec.carrier, -1)
    if spec.demand_charge:
        charge, periods = model.per_step(spec.demand_charge), per_step(spec.billing_periods)
        paid_for, period = np.where(periods, 0, spec.peak_so_far).tolist(), [f"period {each:g}" for each in periods]
        block.peak_cost = pyo.Var(list(dict.fromkeys(period)), bounds=(0, None))
        block.peak = pyo.Constraint(
            steps, rule=lambda b, t: b.peak_cost[period[t]] >= charge[t] * (b.drawn[t] - paid_for[t])
        )
        model.step_costs[-1] += sum(block.peak_cost.values())
    return block


def add_meters(model: PlantModel) -> None:
    """Add draws[carrier, t], which lets the connections of a carrier either import or export, but not both.

    It is a binary, with constraints, only in the steps in which doing both could be profitable. In the other steps,
    doing both is at best an alternative optimum.
    """
    plant, block = model.plant, model.block
    connections = {name: spec for name, spec in plant.devices.items() if isinstance(spec, Connection)}
    exported = list(dict.fromkeys(spec.carrier for spec in connections.values() if spec.max_sell))
    if not exported:
        return
    block.draws = pyo.Var(exported, model.steps, bounds=(0, 1))
    block.one_way = pyo.ConstraintList()
    for carrier in exported:
        behind_meter = {name: spec for name, spec in connections.items() if spec.carrier == carrier}
        for t in np.flatnonzero(_arbitrage_pays(plant, behind_meter)).tolist():
            block.draws[carrier, t].domain = pyo.Binary
            for device in (block.device[name] for name in behind_meter):
                block.one_way.add(device.drawn[t] <= device.buy[t].ub * block.draws[carrier, t])
                block.one_way.add(device.fed[t] <= device.sell[t].ub * (1 - block.draws[carrier, t]))


def _arbitrage_pays(plant: Plant, connections: dict[str, Connection]) -> NDArray[np.bool_]:
    """Return whether, in each step, some export earns more than some import costs, or the two help to keep a limit.

    Three cases are compared: both flows are as ordered, too much was bought ahead, and too much was sold ahead.
    """

    def price_in_each_case(spec: Connection, quoted: Any) -> NDArray[np.float64]:
        price = plant.per_step(quoted)
        shares = [0, -spec.imbalance_discount, spec.imbalance_premium] if spec.day_ahead else [0, 0, 0]
        return np.array([price + share * abs(price) for share in shares])

    pays = np.zeros(len(plant.hours), dtype=bool)
    for (buyer, importer), (seller, exporter) in product(connections.items(), repeat=2):
        if importer.max_buy and exporter.max_sell:
            paid = price_in_each_case(importer, importer.buy_price) + plant.per_step(importer.fee)
            earned = price_in_each_case(exporter, exporter.sell_price)
            pays |= (earned > paid + 1e-12).any(axis=0)
            for limit in plant.limits.values():
                both = np.add(limit.terms.get((buyer, "buy"), 0), limit.terms.get((seller, "sell"), 0))
                pays |= ((both > 0) & (limit.minimum is not None)) | ((both < 0) & (limit.maximum is not None))
    return pays
