"""Metered connections to a market, with orders a day ahead, imbalance, fees and a demand charge."""

from itertools import product

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from repro.devices.plant import PlantModel
from repro.devices.specs import Connection, Plant, imbalance_of


def add_connection(model: PlantModel, name: str) -> pyo.Block:
    """Add the rates drawn[t] and fed[t], and the orders buy[t] and sell[t].

        drawn = buy + drawn_more - drawn_less        fed = sell + fed_more - fed_less

    Each side settles its own deviation at its own price, so a right to export changes nothing about imports. Without a
    day-ahead market there is no deviation, and `buy` and `sell` are the flows themselves.
    """
    block, spec = model.new_device(name, Connection)
    steps, per_step, block.limits = model.steps, model.plant.per_step, pyo.ConstraintList()
    premium, discount = spec.imbalance_premium, spec.imbalance_discount
    deviations = {}
    for quantity, side, most, sign, price, shares in [
        ("buy", "drawn", spec.max_buy, +1, per_step(spec.buy_price), (premium, discount)),
        ("sell", "fed", spec.max_sell, -1, per_step(spec.sell_price), (discount, premium)),
    ]:
        block.add_component(quantity, order := pyo.Var(steps, bounds=(0, most)))
        model.add_flow(name, quantity, order, spec.carrier, sign)
        more = less = [0.0 for _ in steps]
        if spec.day_ahead and most:
            block.add_component(f"{side}_more", more := pyo.Var(steps, bounds=(0, most)))
            block.add_component(f"{side}_less", less := pyo.Var(steps, bounds=(0, most)))
            for t in steps:
                block.limits.add((0, order[t] + more[t] - less[t], most))
            model.add_cost(shares[0] * abs(price), more)
            model.add_cost(shares[1] * abs(price), less)
        flow = pyo.Expression(steps, initialize={t: order[t] + more[t] - less[t] for t in steps})
        block.add_component(side, flow)
        model.add_cost(sign * price, flow)
        deviations[side] = (more, less)
    model.add_cost(spec.fee, block.drawn)
    if spec.day_ahead:
        (drawn_more, drawn_less), (fed_more, fed_less) = deviations.values()
        model.add_flow(imbalance_of(name), "buy", [drawn_more[t] + fed_less[t] for t in steps], spec.carrier, +1)
        model.add_flow(imbalance_of(name), "sell", [drawn_less[t] + fed_more[t] for t in steps], spec.carrier, -1)
    if spec.demand_charge:
        charge, block.peak_cost = per_step(spec.demand_charge).tolist(), pyo.Var(bounds=(0, None))
        block.peak = pyo.Constraint(steps, rule=lambda b, t: b.peak_cost >= charge[t] * (b.drawn[t] - spec.peak_so_far))
        model.step_costs[-1] += block.peak_cost
    return block


def add_meters(model: PlantModel) -> None:
    """Add draws[carrier, t], which lets a carrier's connections either draw or feed.

    It binds only in steps in which doing both could pay. In the others, doing both is at best a tie.
    """
    plant, block = model.plant, model.block
    ties = {name: spec for name, spec in plant.devices.items() if isinstance(spec, Connection)}
    exported = list(dict.fromkeys(spec.carrier for spec in ties.values() if spec.max_sell))
    if not exported:
        return
    block.draws, block.one_way = pyo.Var(exported, model.steps, bounds=(0, 1)), pyo.ConstraintList()
    for carrier in exported:
        own = {name: spec for name, spec in ties.items() if spec.carrier == carrier}
        for t in np.flatnonzero(_both_ways_pay(plant, list(own.values()))).tolist():
            block.draws[carrier, t].domain = pyo.Binary
            for name, spec in own.items():
                block.one_way.add(block.device[name].drawn[t] <= spec.max_buy * block.draws[carrier, t])
                block.one_way.add(block.device[name].fed[t] <= spec.max_sell * (1 - block.draws[carrier, t]))


def _both_ways_pay(plant: Plant, ties: list[Connection]) -> NDArray[np.bool_]:
    """Compare a sale with a purchase: both as ordered, with a purchase too large, and with a sale too large."""

    def prices(spec: Connection, price: NDArray[np.float64]) -> NDArray[np.float64]:
        shares = np.c_[[0, -spec.imbalance_discount, spec.imbalance_premium]] * spec.day_ahead
        return np.asarray(price + shares * abs(price))

    pays = np.zeros(len(plant.hours), dtype=bool)
    for source, sink in product(ties, ties):
        if source.max_buy and sink.max_sell:
            paid = prices(source, plant.per_step(source.buy_price)) + plant.per_step(source.fee)
            pays |= (prices(sink, plant.per_step(sink.sell_price)) > paid + 1e-12).any(axis=0)
    return pays
