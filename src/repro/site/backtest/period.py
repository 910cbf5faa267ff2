"""The consecutive days of a step-by-step backtest, and the terms that apply to them as a whole."""

import datetime
from collections.abc import Sequence

import pandas as pd

from repro.devices import specs
from repro.site.config.loading import Site
from repro.site.model.accounts import Rows
from repro.site.model.describing import describe_day
from repro.site.model.state import State


class Period:
    """One billing period, over which every run is simulated and perfect foresight is solved."""

    def __init__(self, site: Site, days: Sequence[datetime.date]) -> None:
        self.settings = settings = site.settings
        self.days = {day: site.values(site.steps_of(day), list(settings.series)) for day in days}
        """The realised series of each day."""
        self.values = pd.concat(self.days.values())
        charges = {name: getattr(device, "demand_charge", 0) for name, device in settings.devices.items()}
        self.highest_charges = {
            name: float(self.values[charge].max() if isinstance(charge, str) else charge)
            for name, charge in charges.items()
        }
        """Each grid's highest demand charge, and 0 for the other devices."""
        last_day = describe_day(settings, self.days[days[-1]], carries_over=True)
        self.storage = {name: spec for name, spec in last_day.devices.items() if isinstance(spec, specs.ManagedStorage)}
        """Each store on the last day: its `final_level` is the target, and its `shortfall_cost` prices a refill."""

    def with_refill_cost(self, rows: Rows, end: State) -> Rows:
        """Return a run's days, with a penalty on the last day for the energy that its stores lack at the end."""
        refill_cost = sum(
            spec.shortfall_cost * max(0, spec.final_level - end[name]["initial_level"])
            for name, spec in self.storage.items()
        )
        last = rows[-1] | {key: rows[-1][key] + refill_cost for key in ("cost", "penalty")}
        return [*rows[:-1], last]
