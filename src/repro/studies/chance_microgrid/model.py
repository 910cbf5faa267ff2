"""One scenario of the paper's linearised model [LMG], (3.1) to (3.31), built from the shared devices.

The model has two equivalent forms. The form *as printed* has a flow from each source to each sink. The *pooled* form
has one power balance in each hour, and counts the identical generators that run in place of a binary for each.
"""

from typing import Any

import pyomo.environ as pyo

from repro.devices.generator import add_generator
from repro.devices.grid import add_grid
from repro.devices.plant import PlantModel
from repro.devices.renewable import add_renewable
from repro.devices.routing import routing_block
from repro.devices.specs import ELECTRICITY, Carrier, Generator, Grid, Plant, Renewable, Storage
from repro.devices.storage import add_storage
from repro.studies.chance_microgrid.config import Config


def describe_plant(config: Config, *, pooled: bool = True) -> Plant:
    """Return the plant at its mean load. Every capacity grows in proportion to the number of facilities."""
    day, size, fleet, store = config.read_day(), config.facilities, config.generator, config.store
    generator = Generator(
        units=fleet.units if pooled else 1,
        capacity=size * fleet.capacity_kw,
        min_output=size * fleet.min_output_kw,
        no_load_cost=size * fleet.no_load_usd_per_hour,
        marginal_cost=fleet.usd_per_kwh,
        squared_cost=fleet.usd_per_kw2_hour / size,
        start_up_cost=size * fleet.start_up_usd,
        shut_down_cost=size * fleet.shut_down_usd,
        segments=fleet.segments,
    )
    storage = Storage(
        carrier=ELECTRICITY,
        capacity=size * store.capacity_kwh,
        initial_level=size * store.capacity_kwh * store.initial_share,
        max_rate=size * store.max_rate_kw,
        min_rate=size * store.min_rate_kw,
        exclusive=True,
    )
    return Plant(
        hours=tuple(day.index),
        carriers={ELECTRICITY: Carrier(demand=tuple(size * day["load"]), lost_load_cost=config.penalty_usd_per_kwh)},
        devices={
            **{f"generator_{i + 1}": generator for i in range(1 if pooled else fleet.units)},
            **{f"store_{j + 1}": storage for j in range(store.units)},
            "solar": Renewable(output=tuple(size * day["solar"]), curtailable=True),
            "grid": Grid(
                buy_price=(config.buy_usd_per_kwh,) * len(day),
                sell_price=(config.sell_usd_per_kwh,) * len(day),
                max_buy=size * config.grid_kw,
            ),
        },
    )


def build_devices(plant: Plant) -> PlantModel:
    """Return the devices with one power balance, and with `direct[t]`: the solar power sent to the facilities."""
    model = PlantModel(plant)
    for name, spec in plant.devices.items():
        if isinstance(spec, Generator):
            add_generator(model, name)  # (3.3), (3.17) to (3.29)
        elif isinstance(spec, Storage):
            add_storage(model, name)  # (3.7) to (3.14)
    solar = add_renewable(model, "solar")  # (3.15)
    add_grid(model, "grid")  # (3.5)
    model.add_balances(uncertain=[ELECTRICITY])  # (3.1)
    model.block.direct = pyo.Var(model.steps, bounds=lambda _, t: (0, solar.available[t].ub))
    return model


def direct_limits(model: PlantModel, t: int) -> list[Any]:
    """Return three limits on the direct solar power: solar output, served load, and the supply left after charging.

    The paper's flows link every source to every sink, except that a storage unit is charged neither by another one nor
    by unmet load. So a pooled schedule can be split into those flows if, and only if, it keeps these three limits.
    """
    block, device = model.block, model.block.device
    generated = sum(unit.output[t] for unit in _units(model, Generator).values()) + device["solar"].output[t]
    charged = sum(store.charge[t] for store in _units(model, Storage).values())
    served = block.demand[ELECTRICITY, t] - block.lost_load[ELECTRICITY, t]
    return [device["solar"].output[t], served, generated + device["grid"].buy[t] - charged]


def add_pooling(model: PlantModel) -> list[Any]:
    """Replace all the flows by three constraints an hour. Return the uncertain total load of each hour."""
    model.block.routable = pyo.Constraint(
        range(3), model.steps, rule=lambda b, k, t: b.direct[t] <= direct_limits(model, t)[k]
    )
    return list(model.block.demand.values())


def add_flows(model: PlantModel, facilities: int) -> list[Any]:
    """Add the flows X of (3.4) to (3.6), (3.15) and (3.18). Return the uncertain load of each facility and hour."""
    block, device, steps = model.block, model.block.device, model.steps
    names, stores = [f"facility {k + 1}" for k in range(facilities)], _units(model, Storage)
    block.facility_load = pyo.Var(names, steps)
    block.passing = pyo.Var(list(stores), steps, domain=pyo.NonNegativeReals)  # (3.6) lets power bypass storage
    sources = {name: unit.output for name, unit in _units(model, Generator).items()}
    sources |= {"solar": device["solar"].output, "grid": device["grid"].buy}
    sources["unmet"] = [block.lost_load[ELECTRICITY, t] for t in steps]
    sinks = {"grid": device["grid"].sell} | {name: [block.facility_load[name, t] for t in steps] for name in names}
    for name, store in stores.items():
        sources[name] = [store.discharge[t] + block.passing[name, t] for t in steps]
        sinks[name] = [store.charge[t] + block.passing[name, t] for t in steps]

    def allowed(source: str, sink: str) -> bool:
        if sink in names:  # every source may serve a facility
            return True
        between_stores = source in stores and sink in stores
        return source not in (sink, "unmet") and not between_stores

    block.routes = routing_block(steps, sources, sinks, allowed)
    block.balance.deactivate()
    block.lost_at_most.deactivate()
    block.totals = pyo.ConstraintList()
    for t in steps:
        block.totals.add(block.direct[t] == sum(block.routes.flow["solar", name, t] for name in names))
    return list(block.facility_load.values())


def add_order(model: PlantModel, price: float) -> Any:
    """Add our variant: only the solar power `ordered[t]` a day ahead is delivered, and all of it is paid for."""
    block, solar = model.block, model.block.device["solar"]
    block.ordered = pyo.Var(model.steps, bounds=lambda _, t: (0, solar.available[t].ub))
    block.delivered = pyo.Constraint(model.steps, rule=lambda b, t: solar.output[t] <= b.ordered[t])
    block.cost.set_value(block.cost.expr + price * sum(block.ordered.values()))
    return block.ordered


def policy_groups(margins: list[Any], policy: int) -> list[list[Any]]:
    """Return the groups of margins that must each hold with probability 1 - epsilon. Each solar hour has a margin."""
    if policy == 1:  # (3.32): the total over the hours
        return [[sum(margins)]]
    if policy == 2:  # (3.33): each hour separately
        return [[margin] for margin in margins]
    return [margins]  # (3.34): all hours jointly


def _units(model: PlantModel, kind: type) -> dict[str, Any]:
    return {name: model.block.device[name] for name, spec in model.plant.devices.items() if isinstance(spec, kind)}
