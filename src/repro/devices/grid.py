"""Trade with the utility grid."""

import pyomo.core as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import Grid


def add_grid(model: PlantModel, name: str) -> pyo.Block:
    """Add the purchase buy[t] and, if the grid has a selling price, the sale sell[t], both in kW.

    They are P^Buy and P^Sell in (1) of Hussain et al., P^buy and P^sale in (27) of the IGDT paper, and V in (3) of
    Wang et al. The bound on the purchase is (2.2) and (3.5) of Marino.
    """
    block, spec = model.new_device(name, Grid)

    block.buy = pyo.Var(model.steps, bounds=(0, spec.max_buy))
    model.add_flow(name, "buy", block.buy, spec.carrier, +1)
    model.add_cost(spec.buy_price, block.buy)

    if spec.sell_price is not None:
        block.sell = pyo.Var(model.steps, bounds=(0, spec.max_sell))
        model.add_flow(name, "sell", block.sell, spec.carrier, -1)
        model.add_cost([-price for price in spec.sell_price], block.sell)  # revenue is a negative cost
    return block
