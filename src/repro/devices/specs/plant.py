"""A whole plant: its carriers, devices and limits over a horizon."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from repro.devices.specs.sources import Connection, Grid, Renewable
from repro.devices.specs.stores import DemandResponse, Storage
from repro.devices.specs.terms import ELECTRICITY, HEAT, PerStep
from repro.devices.specs.units import Cogenerator, Converter, Generator, Switched
from repro.schema import NonNegative, Number, Positive, Strict

Device = Generator | Cogenerator | Converter | Storage | Grid | Connection | Renewable | DemandResponse


class Carrier(Strict):
    """An energy carrier, such as electricity or heat, with its demand in each step."""

    demand: tuple[Number, ...]
    unit: str = "kW"
    energy_unit: str = "kWh"
    spill: bool = False
    """Whether supply may exceed demand."""
    surplus_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit of energy that is spilled."""
    lost_load_cost: PerStep[NonNegative] | None = None
    """Cost of one unit of energy that is demanded and not supplied; None if all demand must be met."""
    net: bool = False
    """Whether an uncertain demand may be negative, as behind a meter that also counts solar panels."""


def carriers_of(device: Any) -> set[str]:
    """Return the carriers that a device supplies or draws on."""
    if isinstance(device, Cogenerator):
        return {ELECTRICITY, HEAT}
    heat = any(getattr(device, key, 0) for key in ("makes_heat", "start_up_heat_loss", "shut_down_heat_gain"))
    return {device.carrier, getattr(device, "source", device.carrier), *[HEAT] * heat}


class Limit(Strict):
    """A linear limit on the quantities of a schedule."""

    terms: Mapping[tuple[str, str], PerStep[Number]]
    """The factor of each (device or carrier, quantity). A connection's `buy` and `sell` are its metered flows."""
    minimum: PerStep[Number] | None = None
    maximum: PerStep[Number] | None = None
    periods: tuple[int, ...] | None = None
    """A label for each step. The total of a period's steps keeps the tightest of their bounds: `EVENTS` are counted,
    and other quantities multiplied by the step's hours. With None, each step has a limit of its own."""
    penalty: Positive | None = None
    """With it, a step's flow may exceed the maximum, at this cost for one unit of energy."""


class Plant(Strict):
    """Devices and demands over a horizon."""

    hours: tuple[int, ...] | tuple[float, ...] = Field(min_length=1)
    """The label of each step, used in schedules and messages."""
    step_hours: Positive = 1.0
    carriers: Mapping[str, Carrier]
    devices: Mapping[str, Device]
    limits: Mapping[str, Limit] = {}

    def per_step(self, value: Any) -> NDArray[np.float64]:
        """Return a `PerStep` with a value for each step."""
        return np.broadcast_to(np.asarray(value, dtype=float), len(self.hours))

    def steps_in(self, hours: float) -> int:
        """Return a duration as a number of steps, rounded up."""
        return max(0, math.ceil(hours / self.step_hours - 1e-9))

    def steps_locked(self, spec: Switched, hours: float) -> int:
        """Return the number of steps for which a minimum up or down time of `hours` keeps the initial state."""
        return 0 if spec.hours_in_state_at_start is None else self.steps_in(hours - spec.hours_in_state_at_start)

    def can_run(self, spec: Switched) -> NDArray[np.bool_]:
        """Return the steps in which enough of a unit is available for its minimum output."""
        min_output, available = self.per_step(spec.min_outputs), self.per_step(spec.available)
        return (available > 0) & (available * spec.output_range[1] >= min_output * (1 - 1e-9))

    def is_limited(self, device: str, *quantities: str) -> bool:
        """Return whether one of `limits` holds one of these quantities of a device."""
        return any((device, quantity) in limit.terms for limit in self.limits.values() for quantity in quantities)

    def with_demand(self, demand: Mapping[str, Sequence[float]]) -> "Plant":
        """Return this plant with another demand for the carriers named."""
        carriers = {
            name: Carrier(**{**dict(carrier), "demand": tuple(demand.get(name, carrier.demand))})
            for name, carrier in self.carriers.items()
        }
        return Plant(**{**dict(self), "carriers": carriers})

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, part in [*self.carriers.items(), *self.devices.items()]:
            for field, value in part:
                if isinstance(value, tuple) and field != "region" and len(value) != len(self.hours):
                    raise ValueError(f"{name}.{field} has {len(value)} values for {len(self.hours)} steps")
        for name, device in self.devices.items():
            if lacking := carriers_of(device) - self.carriers.keys():
                raise ValueError(f"{name} needs the carrier {min(lacking)}, which the plant lacks")
            if isinstance(device, Switched) and (conflict := self.outage_conflict(device)):
                raise ValueError(f"{name}: {conflict}")
        if shared := self.carriers.keys() & self.devices.keys():
            raise ValueError(f"{min(shared)} names both a carrier and a device")
        return self

    def outage_conflict(self, spec: Switched) -> str | None:
        """Describe an outage that comes before an initially running unit can have ramped down or stopped."""
        if not spec.running_at_start or spec.available == 1:
            return None
        max_output, locked_steps = spec.output_range[1], self.steps_locked(spec, spec.min_up_hours)
        minima, ramps = self.per_step(spec.min_outputs), self.per_step(spec.ramp_kw_per_hour or math.inf)
        output = spec.output_at_start or minima[0]
        for t, share in enumerate(self.per_step(spec.available)):
            min_output, ramp = minima[t], ramps[t] * self.step_hours
            can_stop = t >= locked_steps and output <= max(min_output, ramp) * (1 + 1e-9)
            if can_stop:
                break
            output = max(min_output, output - ramp)
            if not share or share * max_output < output * (1 - 1e-9):
                if t < locked_steps and (not share or output == min_output):
                    keys = ("min_up_hours", "hours_in_state_at_start")
                else:
                    keys = ("ramp_kw_per_hour", "output_at_start")
                cause = " with ".join(f"{key} = {self.per_step(getattr(spec, key))[t]:g}" for key in keys)
                return (
                    f"available = {share:g} after {t * self.step_hours:g} h contradicts {cause}, "
                    f"by which the unit still runs then, at {output:g} or more"
                )
        return None
