"""The devices that move energy in time: stores, and demand response."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from repro.devices.specs.terms import ELECTRICITY, PerStep
from repro.schema import Count, Efficiency, Loss, NonNegative, Share, Strict, check_order


class Storage(Strict):
    """A battery or a heat store."""

    carrier: str
    capacity: NonNegative
    min_level: PerStep[NonNegative] = 0.0
    initial_level: NonNegative = 0.0
    charge_efficiency: PerStep[Efficiency] = 1.0
    discharge_efficiency: PerStep[Efficiency] = 1.0
    standing_loss: Loss = 0.0
    """Share of the level that is lost in one hour."""
    max_rate: PerStep[NonNegative] | None = None
    """Maximum rate of charge and of discharge; None for no limit."""
    max_charge_rate: PerStep[NonNegative] | None = None
    """In place of `max_rate`, for charging."""
    max_discharge_rate: PerStep[NonNegative] | None = None
    available: PerStep[Share] = 1.0
    """The share of its maximum rates that can be used. At 0 nothing flows."""
    exclusive: bool = False
    """Whether a binary mode forbids charging while discharging, which can pay when prices are negative."""
    min_rate: PerStep[NonNegative] = 0.0
    """Minimum rate of charge or discharge while the store is in that mode."""
    start_up_cost: PerStep[NonNegative] = 0.0
    """Cost of starting to charge or discharge after being idle. The store is idle before the first step."""
    rates_inside: bool = False
    """Whether the rates limit the change of the level, and not the flows at the plant's side."""
    wear_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit of energy that is discharged."""

    @property
    def rate_keys(self) -> list[str]:
        """The key that limits charging, and the key that limits discharging."""
        return ["max_rate" if getattr(self, key) is None else key for key in ("max_charge_rate", "max_discharge_rate")]

    @model_validator(mode="after")
    def _check(self) -> Self:
        limited = [key for key in self.rate_keys if getattr(self, key) is not None]
        if self.exclusive and len(limited) < 2:
            raise ValueError("a store with exclusive modes needs a max_rate")
        if (self.min_rate or self.start_up_cost) and not self.exclusive:
            raise ValueError("min_rate and start_up_cost need exclusive modes")
        for key in limited:
            check_order(self, "min_rate", key)
        self._check_levels()
        return self

    def _check_levels(self) -> None:
        if not np.ravel(self.min_level)[0] <= self.initial_level <= self.capacity:
            raise ValueError("initial_level must lie between min_level and capacity")


class ManagedStorage(Storage):
    """A store with a soft target for its final level, and a penalty for falling short. Idling is always feasible.

    If it begins below `min_level`, its target is to return there as fast as its maximum rate allows.
    """

    final_level: NonNegative
    shortfall_cost: NonNegative
    """Penalty per unit of energy on the final shortfall."""
    dip_cost: NonNegative = Field(default_factory=lambda keys: keys["shortfall_cost"])
    """The same on each period's deepest earlier dip below `min_level`."""
    periods: PerStep[Count] = 0
    """The number of each step's period."""

    @property
    def can_dip(self) -> bool:
        """Whether idling may leave the store below `min_level`."""
        return self.initial_level < float(np.max(self.min_level)) or bool(self.min_level and self.standing_loss)

    def _check_levels(self) -> None:
        for key in ("min_level", "final_level", "initial_level"):
            check_order(self, key, "capacity")


class DemandResponse(Strict):
    """Moves demand between the steps of the horizon, by at most these shares of each step's demand."""

    carrier: str = ELECTRICITY
    max_increase: PerStep[NonNegative]
    max_decrease: PerStep[Share]
