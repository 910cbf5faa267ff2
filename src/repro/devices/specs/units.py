"""The devices that can be switched on and off: generators, cogenerators and converters."""

import math
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from repro.devices.polygon import check_simple
from repro.devices.specs.terms import ELECTRICITY, PerStep
from repro.schema import Count, NonNegative, Number, Positive, PositiveCount, Share, Strict


class Switched(Strict):
    """The unit-commitment parameters of a generator: the costs and limits of running, starting and stopping."""

    no_load_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit being on for one hour."""
    start_up_cost: PerStep[NonNegative] = 0.0
    shut_down_cost: PerStep[NonNegative] = 0.0
    start_up_heat_loss: NonNegative = 0.0
    """Energy that one start takes from the heat carrier."""
    shut_down_heat_gain: NonNegative = 0.0
    """Energy that one stop gives to the heat carrier."""
    units_on_at_start: Count = 0
    min_up_hours: NonNegative = 0.0
    """How long a unit must run once it has started."""
    min_down_hours: NonNegative = 0.0
    """How long a unit must stay off once it has stopped."""
    hours_in_state_at_start: NonNegative | None = None
    """How long the units have been on or off at the start; None if they may switch at once."""
    ramp_kw_per_hour: PerStep[Positive] | None = None
    """How fast one unit's output may change. It may still start at its minimum output, and stop from there."""
    output_at_start: NonNegative | None = None
    """The output of each running unit just before the first step; None if it is not known."""
    available: PerStep[Share] = 1.0
    """The share of each unit's capacity that is available. At 0 the unit is off."""
    co2_kg_per_kwh: PerStep[NonNegative] | None = None
    """CO2 emitted for each unit of output."""

    @property
    def output_range(self) -> tuple[float, float]:
        """The minimum and maximum output of one running unit."""
        raise NotImplementedError

    @property
    def min_outputs(self) -> PerStep[float]:
        """The minimum output of one running unit, in each step."""
        return self.output_range[0]

    @property
    def running_at_start(self) -> int:
        """The number of units that produce `output_at_start` before the first step."""
        return self.units_on_at_start

    def _check_start(self) -> None:
        low, high = self.output_range
        if self.output_at_start and not self.running_at_start:
            raise ValueError(f"output_at_start = {self.output_at_start:g} contradicts units_on_at_start = 0")
        if self.output_at_start is not None and self.running_at_start and not low <= self.output_at_start <= high:
            limits = "region" if isinstance(self, Cogenerator) else "min_output and capacity"
            raise ValueError(
                f"output_at_start = {self.output_at_start:g} with units_on_at_start = {self.running_at_start} "
                f"contradicts {limits}: a running unit gives {low:g} to {high:g}"
            )


class Modulating(Switched):
    """Units whose one output lies between a minimum and a capacity."""

    capacity: NonNegative | None
    """Maximum output of one unit; None for no limit."""
    min_output: PerStep[NonNegative] = 0.0

    @property
    def committed(self) -> bool:
        """Whether on and off matter, so that the model needs integers."""
        costs = (self.no_load_cost, self.start_up_cost, self.shut_down_cost)
        heat = (self.start_up_heat_loss, self.shut_down_heat_gain)
        return any((self.min_output, *costs, *heat, self.min_up_hours, self.min_down_hours))

    @property
    def output_range(self) -> tuple[float, float]:
        """The lowest minimum and the maximum output of one running unit."""
        return float(np.min(self.min_output)), math.inf if self.capacity is None else self.capacity

    @property
    def min_outputs(self) -> PerStep[float]:
        """The minimum output of one running unit, in each step."""
        return self.min_output

    @property
    def running_at_start(self) -> int:
        """The number of units that produce `output_at_start`: all of them, unless they are committed."""
        return self.units_on_at_start if self.committed else units_of(self)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.capacity is None and self.committed:
            raise ValueError("a unit that is switched on and off needs a capacity")
        if self.capacity is None and getattr(self, "squared_cost", None):
            raise ValueError("a unit with a squared_cost needs a capacity")
        if self.capacity is None and self.available != 1:
            raise ValueError("`available` is a share of the capacity, so it needs a capacity")
        if self.capacity is not None and np.max(self.min_output) > self.capacity:
            raise ValueError("min_output exceeds capacity")
        if self.units_on_at_start > units_of(self):
            raise ValueError("units_on_at_start exceeds units")
        self._check_start()
        return self


def units_of(spec: Switched) -> int:
    """Return the number of identical units. Only a generator can have several."""
    return getattr(spec, "units", 1)


class Generator(Modulating):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    carrier: str = ELECTRICITY
    marginal_cost: PerStep[Number]
    heat_ratio: PerStep[NonNegative] = 0.0
    """Heat that comes with one unit of output, in the heat carrier's unit."""
    no_load_heat: NonNegative = 0.0
    """Further heat that one running unit produces, whatever its output."""
    units: Count = 1
    squared_cost: PerStep[NonNegative] = 0.0
    """An hour of one unit at the output P costs this coefficient times P², in addition to the marginal cost."""
    segments: PositiveCount = Field(10, le=10_000)
    """The number of equal segments in the piecewise linear approximation of P²."""

    @property
    def segment_length(self) -> float:
        """The range of output that one segment covers."""
        return ((self.capacity or 0) - self.output_range[0]) / self.segments

    @property
    def segment_error(self) -> float:
        """The largest error of the approximation in one unit's hourly cost, reached at the middle of a segment."""
        return float(np.max(self.squared_cost)) * self.segment_length**2 / 4

    @property
    def committed(self) -> bool:
        """Whether on and off matter, so that the model needs integers."""
        return super().committed or bool(self.no_load_heat)

    @property
    def unit_by_unit(self) -> bool:
        """Whether the count of running units is not enough, since each unit ramps from its own output."""
        return self.committed and self.units > 1 and self.ramp_kw_per_hour is not None

    @property
    def makes_heat(self) -> bool:
        """Whether heat comes with its output."""
        return bool(self.heat_ratio or self.no_load_heat)


class Cogenerator(Switched):
    """One CHP unit whose power P and heat H may be any point of a region.

    An hour costs a P² + b P + c + d H² + e H + f P H, where c is `no_load_cost`.
    """

    region: tuple[tuple[NonNegative, NonNegative], ...]
    """The vertices (P, H) of a simple polygon, in order around its edge."""
    power_cost: PerStep[Number]
    heat_cost: PerStep[Number]
    power_squared_cost: PerStep[NonNegative] = 0.0
    heat_squared_cost: PerStep[NonNegative] = 0.0
    cross_cost: PerStep[Number] = 0.0

    @property
    def output_range(self) -> tuple[float, float]:
        """The minimum and maximum power of the running unit."""
        return min(self.region)[0], max(self.region)[0]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_simple(self.region)
        self._check_start()
        self._check_convexity()
        if self.units_on_at_start > 1:
            raise ValueError("units_on_at_start exceeds 1")
        return self

    def _check_convexity(self) -> None:
        coefficients = (self.power_squared_cost, self.heat_squared_cost, self.cross_cost)
        if any(isinstance(coefficient, str) for coefficient in coefficients):
            return  # a site's settings may name a series here, whose values are checked once they are read
        for power, heat, cross in np.broadcast(*coefficients):
            limit = 2 * math.sqrt(power * heat)
            if abs(cross) > limit * (1 + 1e-12):
                raise ValueError(
                    f"the cost is not convex: cross_cost = {cross:g} must lie within ±{limit:.4g}, "
                    "twice the root of power_squared_cost times heat_squared_cost"
                )


class Converter(Modulating):
    """Turns one carrier into another: a chiller or a heat pump."""

    source: str
    carrier: str
    efficiency: PerStep[Positive]
    """Output for each unit of input; above 1 for a heat pump."""
    marginal_cost: PerStep[Number] = 0.0
    """Cost of one unit of output."""
