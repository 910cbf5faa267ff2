"""Our model of a year of the plant: the capacities come first, and then the operation on three typical days."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from repro.devices.assembly import model_of
from repro.devices.audit import audit
from repro.devices.plant import PlantModel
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
from repro.methods.two_stage.problem import TwoStage, two_stage
from repro.solver.program import Indices, Rows
from repro.studies.interval_cchp.config import CARRIERS, DEVICES, MACHINES, PRICES, SEASONS, STORES, Config
from repro.studies.interval_cchp.two_stage import End, IntervalTwoStage

CHILLERS = {"absorption_chiller": HEAT, "electric_chiller": ELECTRICITY}
"""The carrier that drives each chiller."""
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
    """Return the capital recovery factor: the share of an investment that is due each year."""
    return float(interest / (1 - (1 + interest) ** -years)) if interest else 1 / years


def describe_day(config: Config, data: Data, day: pd.DataFrame, sizes: Mapping[str, float]) -> Plant:
    """Return the plant with devices of these sizes. Any carrier may be spilled, or its load left unmet at a price."""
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
    for name, source in CHILLERS.items():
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
    """The two-stage problem (1) on one choice of the data. A scenario is a level of all the demands.

    The data are mutable parameters of the model, so that one compilation can also serve many choices of them.
    """

    def __init__(self, config: Config, data: Data) -> None:
        self._config, self._data = config, data
        days = config.read_days()
        self._days = {season: days[season] for season in SEASONS}
        largest = {name: getattr(config, name).max_size for name in DEVICES}
        if config.strategy == "separate":
            largest["prime_mover"] = 0
        self._model = model = pyo.ConcreteModel()
        model.data = pyo.Param(list(data), initialize=data, mutable=True)
        model.capacity = pyo.Var(DEVICES, bounds=lambda _, name: (0, largest[name]))
        model.followed = pyo.Var(bounds=(0, None))
        model.day = pyo.Block(SEASONS)
        self._plants = {season: self._add_day(season, largest) for season in SEASONS}

        recovery = {name: annuity(config.interest, getattr(config, name).years) for name in DEVICES}
        investment = sum(model.data[f"{name}.price"] * recovery[name] * model.capacity[name] for name in DEVICES)
        operation = sum(count * model.day[season].operating_cost for season, count in config.days_a_year)
        model.cost = pyo.Objective(expr=investment + operation)

        self._first_stage = [*model.capacity.values(), model.followed]
        self._demands = [demand for season in SEASONS for demand in model.day[season].demand.values()]
        scenarios = np.outer(config.demand_levels, [demand.lb for demand in self._demands])
        self.problem = two_stage(model, self._first_stage, self._demands, scenarios, config.probabilities)

    def on_other_data(self, choices: Sequence[Data]) -> TwoStage:
        """Return the problem with a scenario for each choice of the data and, within that, each demand level."""
        scenarios = [
            [*demands, *(choice[key] for key in self._data)] for choice in choices for demands in self.problem.scenarios
        ]
        uncertain = [*self._demands, *(self._model.data[key] for key in self._data)]
        probabilities = np.tile(self.problem.probabilities, len(choices)) / len(choices)
        return two_stage(self._model, self._first_stage, uncertain, scenarios, probabilities)

    def schedules(self, end: End) -> pd.DataFrame:
        """Return the audited schedule of each level and season, for a solution on this year's data."""
        tables, sizes = [], dict(zip(DEVICES, end.plan.clip(min=0).tolist(), strict=False))
        template, (surplus_columns, balances) = self.problem.template, self._surpluses
        for level, demands, recourse in zip(
            self._config.demand_levels, self.problem.scenarios, end.recourse, strict=True
        ):
            values = np.concatenate([end.plan, demands, recourse])
            values[surplus_columns] = (balances.matrix @ values - balances.lower).clip(min=0)
            template.load(values)
            for season, plant in self._plants.items():
                day = self._days[season]
                day = day * np.where(day.columns == "sun", self._data["pv.efficiency"], level)
                table, described = plant.table(), describe_day(self._config, self._data, day, sizes)
                audit(described, by_hour(table), pyo.value(plant.block.operating_cost))
                tables.append(table.assign(level=level, season=season))
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def _surpluses(self) -> tuple[Indices, Rows]:
        """The columns of the surplus variables, and the balances whose slacks give their values."""
        variables, slacks = [], []
        for plant in self._plants.values():
            for (carrier, t), surplus in plant.block.surplus.items():
                variables.append(surplus)
                slacks.append(plant.supply(carrier, t) - plant.block.demand[carrier, t])
        return self.problem.template.columns(variables), self.problem.template.non_negative(slacks)

    def _add_day(self, season: str, largest: Mapping[str, float]) -> PlantModel:
        """Add the devices at their largest sizes, and then our own balances, limits and cost."""
        day = self._days[season]
        plant = model_of(describe_day(self._config, self._data, day, largest), CARRIERS, self._model.day[season])
        plant.block.cost.deactivate()  # its prices are plain numbers
        plant.block.balance.deactivate()  # with intervals in it, a balance must be an inequality like (2c)
        plant.block.limits = pyo.ConstraintList()
        for t, sun in enumerate(day["sun"].tolist()):
            self._add_balances(plant, t)
            self._add_capacity_limits(plant.block, t, sun)
            self._add_strategy(plant.block, t)
        self._add_operating_cost(plant)
        return plant

    def _add_balances(self, plant: PlantModel, t: int) -> None:
        data, block, device = self._model.data, plant.block, plant.block.device
        device["prime_mover"].heat[t] = data["heat_ratio"] * device["prime_mover"].output[t]
        for name in CHILLERS:
            device[name].input[t] = device[name].output[t] / data[f"{name}.efficiency"]
        for carrier in CARRIERS:
            block.limits.add(plant.supply(carrier, t) >= block.demand[carrier, t])

    def _add_capacity_limits(self, block: pyo.Block, t: int, sun: float) -> None:
        capacity, device = self._model.capacity, block.device
        for name in MACHINES:
            available = self._model.data["pv.efficiency"] * sun / 1000 if name == "pv" else 1
            block.limits.add(device[name].output[t] <= available * capacity[name])
        for name in STORES:
            block.limits.add(device[name].level[t] <= capacity[name])
            for flow in (device[name].charge, device[name].discharge):
                block.limits.add(flow[t] <= capacity[name] / getattr(self._config, name).hours)

    def _add_strategy(self, block: pyo.Block, t: int) -> None:
        if self._config.strategy == "electric":
            load = block.demand[ELECTRICITY, t]
        elif self._config.strategy == "thermal":  # cooling counts by the heat that it would take
            mean_efficiency = float(np.mean(self._config.absorption_chiller.efficiency))
            load = block.demand[HEAT, t] + block.demand[COOLING, t] / mean_efficiency
        else:
            return
        block.limits.add(block.device["prime_mover"].output[t] == self._model.followed * load)

    def _add_operating_cost(self, plant: PlantModel) -> None:
        data, block, device = self._model.data, plant.block, plant.block.device
        costs = []
        for t, hour in enumerate(plant.plant.hours):
            for name in ("prime_mover", "boiler"):
                costs.append(data["gas_usd_per_kwh"] / data[f"{name}.efficiency"] * device[name].output[t])
            tariff = "peak_usd_per_kwh" if hour in self._config.peak_hours else "off_peak_usd_per_kwh"
            costs.append(data[tariff] * device["grid"].buy[t])
            costs += [data["shortage_usd_per_kwh"] * block.lost_load[carrier, t] for carrier in CARRIERS]
        block.operating_cost = pyo.Expression(expr=sum(costs))


def both_ends(config: Config) -> tuple[list[Year], IntervalTwoStage]:
    """Return the year on the most and on the least favourable data, and the interval problem (2) between them.

    Those two years also have the coefficients of the two-step method's submodels. The reason is that every decision
    with a cost supplies energy, so its coefficients of larger magnitude are the favourable ones.
    """
    years = [Year(config, {key: ends[side] for key, ends in intervals(config).items()}) for side in (0, 1)]
    return years, IntervalTwoStage(years[0].problem, years[1].problem, config.solver)
