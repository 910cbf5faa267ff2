"""A year of the plant for one choice of the data: capacities first, then three typical days. All of it is ours."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from repro.devices.audit import audit
from repro.devices.converter import add_converter
from repro.devices.generator import add_generator
from repro.devices.grid import add_grid
from repro.devices.plant import PlantModel
from repro.devices.renewable import add_renewable
from repro.devices.schedule import by_hour
from repro.devices.specs import (
    COOLING,
    ELECTRICITY,
    HEAT,
    Carrier,
    Converter,
    Generator,
    Grid,
    Plant,
    Renewable,
    Storage,
)
from repro.devices.storage import add_storage
from repro.methods.interval.two_stage import End, IntervalTwoStage
from repro.methods.two_stage.problem import two_stage
from repro.studies.interval_cchp.config import CARRIERS, DEVICES, MACHINES, PRICES, SEASONS, STORES, Config

Data = Mapping[str, float]
"""One value from each interval, by its config key."""


def intervals(config: Config) -> dict[str, tuple[float, float]]:
    """Return each interval with its favourable end first: a low price, or a high efficiency."""
    return {
        **{key: getattr(config, key) for key in PRICES},
        **{f"{name}.price": getattr(config, name).price for name in DEVICES},
        **{f"{name}.efficiency": getattr(config, name).efficiency[::-1] for name in MACHINES},
        "heat_ratio": config.heat_ratio[::-1],
    }


def annuity(interest: float, years: float) -> float:
    """Return the share of an investment that is due each year."""
    return float(interest / (1 - (1 + interest) ** -years)) if interest else 1 / years


def describe_day(config: Config, data: Data, day: pd.DataFrame, sizes: Mapping[str, float]) -> Plant:
    """Return the plant with devices of these sizes. Any carrier may be spilled, or left short at a price."""
    gas, shortage = data["gas_usd_per_kwh"], data["shortage_usd_per_kwh"]
    prices = np.where(day.index.isin(config.peak_hours), data["peak_usd_per_kwh"], data["off_peak_usd_per_kwh"])
    devices: dict[str, Any] = {
        "prime_mover": Generator(
            capacity=sizes["prime_mover"],
            marginal_cost=gas / data["prime_mover.efficiency"],
            heat_ratio=data["heat_ratio"],
        ),
        "boiler": Generator(carrier=HEAT, capacity=sizes["boiler"], marginal_cost=gas / data["boiler.efficiency"]),
        "pv": Renewable(output=tuple(sizes["pv"] * day["sun"] / 1000), curtailable=True),
        "grid": Grid(buy_price=tuple(prices), max_buy=config.grid_kw),
    }
    for name, source in [("absorption_chiller", HEAT), ("electric_chiller", ELECTRICITY)]:
        devices[name] = Converter(
            source=source, carrier=COOLING, efficiency=data[f"{name}.efficiency"], capacity=sizes[name]
        )
    for name, carrier in STORES.items():
        store = getattr(config, name)
        each_way = {"charge_efficiency": store.efficiency, "discharge_efficiency": store.efficiency}
        devices[name] = Storage(carrier=carrier, capacity=sizes[name], max_rate=sizes[name] / store.hours, **each_way)
    carriers = {name: Carrier(demand=tuple(day[name]), spill=True, lost_load_cost=shortage) for name in CARRIERS}
    return Plant(hours=tuple(day.index), carriers=carriers, devices=devices)


class Year:
    """The two-stage problem (1) on one choice of the data. A scenario is a level of all the demands."""

    def __init__(self, config: Config, data: Data) -> None:
        self._config, self._data, self._days = config, data, config.read_days()
        largest = {name: getattr(config, name).max_size for name in DEVICES}
        largest["prime_mover"] *= config.strategy != "separate"
        self._model = model = pyo.ConcreteModel()
        model.capacity = pyo.Var(DEVICES, bounds=lambda _, name: (0, largest[name]))
        model.followed = pyo.Var(bounds=(0, None))
        model.day = pyo.Block(SEASONS)
        self._plants = {season: self._add_day(season, largest) for season in SEASONS}
        yearly = [data[f"{name}.price"] * annuity(config.interest, getattr(config, name).years) for name in DEVICES]
        running = sum(count * model.day[season].cost.expr for season, count in config.days_a_year)
        model.cost = pyo.Objective(expr=np.dot(yearly, list(model.capacity.values())) + running)
        demands = [demand for season in SEASONS for demand in model.day[season].demand.values()]
        scenarios = np.outer(config.demand_levels, [demand.lb for demand in demands])
        first = [*model.capacity.values(), model.followed]
        self.problem = two_stage(model, first, demands, scenarios, config.probabilities)

    def schedules(self, end: End) -> pd.DataFrame:
        """Return the audited schedule of each level and season, for a solution on this year's data."""
        tables, sizes = [], dict(zip(DEVICES, end.plan.clip(min=0).tolist(), strict=False))
        for level, demands, recourse in zip(
            self._config.demand_levels, self.problem.scenarios, end.recourse, strict=True
        ):
            self.problem.template.load(np.concatenate([end.plan, demands, recourse]))
            for season, plant in self._plants.items():
                for (name, t), surplus in plant.block.surplus.items():
                    surplus.set_value(max(0.0, pyo.value(plant.supply(name, t) - plant.block.demand[name, t])))
                day = self._days[season].assign(**{name: level * self._days[season, name] for name in CARRIERS})
                day["sun"] *= self._data["pv.efficiency"]
                table = plant.table()
                audit(describe_day(self._config, self._data, day, sizes), by_hour(table), pyo.value(plant.block.cost))
                tables.append(table.assign(level=level, season=season))
        return pd.concat(tables, ignore_index=True)

    def _add_day(self, season: str, largest: Mapping[str, float]) -> PlantModel:
        config, day, size = self._config, self._days[season], self._model.capacity
        plant = PlantModel(describe_day(config, self._data, day, largest), self._model.day[season])
        adders = {Generator: add_generator, Converter: add_converter, Renewable: add_renewable}
        adders |= {Grid: add_grid, Storage: add_storage}
        for name, spec in plant.plant.devices.items():
            adders[type(spec)](plant, name)
        plant.add_balances(uncertain=CARRIERS)
        block, device = plant.block, plant.block.device
        block.cost.deactivate()
        block.balance.deactivate()  # with intervals in it, a balance must be an inequality like (2c)
        block.limits = pyo.ConstraintList()
        for t, sun in enumerate(day["sun"].tolist()):
            for name in CARRIERS:
                block.limits.add(plant.supply(name, t) >= block.demand[name, t])
            for name in MACHINES:
                share = self._data["pv.efficiency"] * sun / 1000 if name == "pv" else 1
                block.limits.add(device[name].output[t] <= share * size[name])
            for name in STORES:
                block.limits.add(device[name].level[t] <= size[name])
                for flow in (device[name].charge, device[name].discharge):
                    block.limits.add(flow[t] <= size[name] / getattr(config, name).hours)
            if config.strategy in ("electric", "thermal"):
                block.limits.add(device["prime_mover"].output[t] == self._model.followed * self._followed(block, t))
        return plant

    def _followed(self, block: pyo.Block, t: int) -> Any:
        """Return the load to which the prime mover's output is proportional. Cooling counts by the heat it takes."""
        if self._config.strategy == "electric":
            return block.demand[ELECTRICITY, t]
        return block.demand[HEAT, t] + block.demand[COOLING, t] / float(
            np.mean(self._config.absorption_chiller.efficiency)
        )


def both_ends(config: Config) -> tuple[list[Year], IntervalTwoStage]:
    """Return the year on the most and on the least favourable data, and the interval problem (2) between them.

    Here those two years are also the submodels of the two-step method: every decision that costs supplies energy.
    """
    years = [Year(config, {key: ends[side] for key, ends in intervals(config).items()}) for side in (0, 1)]
    return years, IntervalTwoStage(years[0].problem, years[1].problem, config.solver)
