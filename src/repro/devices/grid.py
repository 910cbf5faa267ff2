"""The tie to the utility grid."""

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import Grid


def add_grid(model: PlantModel, name: str) -> pyo.Block:
    """Add the rates buy[t] and sell[t]: P^Buy and P^Sell of Hussain et al. (1), V of Wang et al. (3)."""
    block, spec = model.new_device(name, Grid)
    for quantity, prices, most, sign in [
        ("buy", spec.buy_price, spec.max_buy, +1),
        ("sell", spec.sell_price, spec.max_sell, -1),
    ]:
        if prices is not None:
            flow = pyo.Var(model.steps, bounds=(0, most))
            block.add_component(quantity, flow)
            model.add_flow(name, quantity, flow, spec.carrier, sign)
            model.add_cost([sign * price for price in prices], flow)
    return block
