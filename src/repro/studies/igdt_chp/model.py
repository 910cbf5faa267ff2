"""The microgrid (23) to (66) from the shared devices. It minimises cost, which is minus the paper's profit."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from numpy.typing import NDArray

from repro.devices.cogenerator import add_cogenerator
from repro.devices.demand_response import add_demand_response
from repro.devices.generator import add_generator
from repro.devices.grid import add_grid
from repro.devices.ledger import Ledger
from repro.devices.plant import PlantModel
from repro.devices.renewable import add_renewable
from repro.devices.schedule import Schedule
from repro.devices.specs import ELECTRICITY, HEAT, Carrier, DemandResponse, Generator, Grid, Plant, Renewable, Storage
from repro.devices.storage import add_storage
from repro.errors import InfeasibleError
from repro.methods.igdt.radii import Envelope, critical_value
from repro.studies.igdt_chp.config import Config, StorageLevels
from repro.studies.igdt_chp.weather import SOURCES, forecast_day

CHP_UNITS = ("chp1", "chp2")
UNITS = (*CHP_UNITS, "power_only", "fuel_cell", "boiler")
TIES = ("unlimited", "limited", "islanded")


@dataclass(frozen=True)
class Microgrid:
    """The plant on one day, with a grid tie of `tie_mw` each way, and with or without demand response."""

    config: Config
    day: pd.DataFrame
    """The hourly inputs, as `weather.forecast_day` returns them."""
    tie_mw: float = math.inf
    shifting: bool = True

    @property
    def constants(self) -> dict[str, float]:
        """Each CHP unit's constant c of (28) in $/h, if c is paid in every hour, as (27) and (28) print it."""
        paid = CHP_UNITS if self.config.constant_cost == "every_hour" else ()
        return {name: getattr(self.config, name).no_load_cost for name in paid}

    def describe(self, share: float = 1.0) -> Plant:
        """Return the plant with this share of the day's wind and solar power: 1 - alpha in (72) and (73)."""
        config, day, battery = self.config, self.day, self.config.battery
        tie = None if math.isinf(self.tie_mw) else self.tie_mw
        shifts = dict(config.demand_response) if self.shifting else {"max_increase": 0, "max_decrease": 0}
        chp_changes = {"no_load_cost": 0.0} if self.constants else {}  # `build` then adds the constants
        return Plant(
            hours=tuple(day.index),
            carriers={
                ELECTRICITY: Carrier(demand=tuple(day["electric"]), unit="MW", energy_unit="MWh"),
                HEAT: Carrier(demand=tuple(day["heat"]), unit="MW", energy_unit="MWh"),
            },
            devices={
                **{name: getattr(config, name).model_copy(update=chp_changes) for name in CHP_UNITS},
                "power_only": Generator(**dict(config.power_only)),
                "fuel_cell": Generator(**dict(config.fuel_cell)),
                "boiler": Generator(carrier=HEAT, **dict(config.boiler)),
                **{name: Renewable(output=tuple(share * day[name]), curtailable=True) for name in SOURCES},
                "battery": Storage(
                    carrier=ELECTRICITY,
                    **_levels(battery),
                    max_rate=battery.max_rate_mw,
                    exclusive=battery.exclusive,
                    charge_efficiency=battery.charge_efficiency,
                    discharge_efficiency=battery.discharge_efficiency,
                ),
                "heat_store": Storage(
                    carrier=HEAT, **_levels(config.heat_store), standing_loss=config.heat_store.standing_loss
                ),
                "demand_response": DemandResponse(**shifts),
                "grid": Grid(buy_price=tuple(day["price"]), sell_price=tuple(day["price"]), max_buy=tie, max_sell=tie),
            },
        )

    def build(self, share: float = 1.0) -> PlantModel:
        """Return the deterministic model (67), (68), with this share of the wind and solar power."""
        model, limits = PlantModel(self.describe(share)), self.config.heat_store
        for name in CHP_UNITS:
            add_cogenerator(model, name)  # (28), (32) to (47)
        model.add_cost(sum(self.constants.values()), [1.0] * len(model.steps))
        for name in ("power_only", "fuel_cell", "boiler"):
            add_generator(model, name)  # (29) to (33), (48) to (50)
        for name in SOURCES:
            add_renewable(model, name)  # (52), (54)
        add_storage(model, "battery")  # (55) to (59)
        heat_store = add_storage(model, "heat_store")  # (62), (63)
        heat_store.change = pyo.Constraint(  # (64), (65)
            model.steps, rule=lambda b, t: (-limits.max_fall_mw, b.level[t] - b.level_before[t], limits.max_rise_mw)
        )
        add_demand_response(model, "demand_response")  # (23) to (26)
        add_grid(model, "grid")
        model.add_balances()  # (27), (60), (61), (66)
        return model

    def schedule(self, share: float = 1.0) -> Schedule:
        """Return the optimal schedule, after the audit has checked it."""
        return self.solve(self.build(share))

    def solve(self, model: PlantModel) -> Schedule:
        """Solve and audit a model from `build`."""
        limits = self.config.heat_store
        schedule = model.solve(
            self.config.solver,
            extra_costs=lambda hourly: {f"{name}_constant": c * len(hourly) for name, c in self.constants.items()},
        )
        ledger = Ledger(model.plant, schedule.hourly)
        change = np.diff(ledger.series("heat_store", "level"), prepend=limits.initial_mwh)
        ledger.within("the change of the stored heat (64), (65)", change, -limits.max_fall_mw, limits.max_rise_mw)
        ledger.raise_faults()
        return schedule

    def robustness(self, base: Schedule, betas: Sequence[float]) -> list[float]:
        """Return the risk-averse radius (69) for each beta."""
        return self._envelope().robustness(base.cost, betas, self.config.solver)

    def opportunity(self, base: Schedule, betas: Sequence[float]) -> list[float | None]:
        """Return the risk-seeking radius for each beta, if one of at most 1 exists."""
        return self._envelope().opportunity(base.cost, betas, self.config.solver)

    def _envelope(self) -> Envelope:
        model = self.build()
        return Envelope.of(model.block, available(model), harm=-1)


def available(model: PlantModel) -> list[Any]:
    """Return the uncertain quantities: each hour's available wind power, and then its solar power."""
    return [variable for name in SOURCES for variable in model.block.device[name].available.values()]


def base_cases(config: Config, ties: Iterable[str]) -> Iterator[tuple[str, Microgrid, Schedule]]:
    """Yield each of `ties` with its microgrid and base case. A weak tie that cannot serve the forecast is left out."""
    megawatts = dict(zip(TIES, [math.inf, config.limited_tie_mw, 0.0], strict=True))
    for tie in ties:
        grid = Microgrid(config, forecast_day(config), megawatts[tie])
        try:
            base = grid.schedule()
        except InfeasibleError:
            if tie == "unlimited":
                raise
            continue
        yield tie, grid, base


def commitment_of(schedule: Schedule) -> NDArray[np.bool_]:
    """Return whether each unit is on, by hour and unit."""
    return np.asarray(schedule.hourly.filter(regex=r"\.on$") > 0.5)


def profit_target(base: Schedule, beta: float) -> float:
    """Return the right-hand side of (71), in a form that also makes sense for a loss."""
    return critical_value(-base.cost, beta, maximise=True)


def _levels(storage: StorageLevels) -> dict[str, Any]:
    return {"capacity": storage.capacity_mwh, "min_level": storage.min_mwh, "initial_level": storage.initial_mwh}
