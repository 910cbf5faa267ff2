"""The consecutive days of a step-by-step backtest, and the terms that apply to them as a whole."""

import datetime
from collections.abc import Sequence

import pandas as pd

from repro.devices import specs
from repro.site.config.loading import Site
from repro.site.config.settings import Settings
from repro.site.model.accounts import OPERATION, Rows
from repro.site.model.describing import describe_day
from repro.site.model.limits import refuse_horizon_limits
from repro.site.model.state import State


class Period:
    """The days over which every run is simulated and perfect foresight is solved."""

    def __init__(self, site: Site, days: Sequence[datetime.date]) -> None:
        self.settings = settings = site.settings
        refuse_horizon_limits(settings)
        self.days = {day: site.values(site.steps_of(day), list(settings.series)) for day in days}
        """The realised series of each day."""
        self.values = pd.concat(self.days.values())
        self.highest_charges = {day: highest_charges(settings, self.values, day) for day in days}
        last_day = describe_day(settings, self.days[days[-1]], carries_over=True)
        self.storage = {name: spec for name, spec in last_day.devices.items() if isinstance(spec, specs.ManagedStorage)}
        """Each store on the last day: its `final_level` is the target, and its `shortfall_cost` prices a refill."""

    def with_refill_cost(self, rows: Rows, end: State) -> Rows:
        """Return a run's days, with a penalty on the last day for the energy that its stores lack at the end."""
        refills = {
            f"{name}_shortfall": spec.shortfall_cost * max(0, spec.final_level - end[name]["initial_level"])
            for name, spec in self.storage.items()
        }
        last, operation = rows[-1], rows[-1][OPERATION]
        last = last | {key: last[key] + sum(refills.values()) for key in ("cost", "penalty")}
        return [*rows[:-1], last | {OPERATION: operation | {"penalties": operation["penalties"] | refills}}]


def highest_charges(settings: Settings, values: pd.DataFrame, day: datetime.date) -> dict[str, float]:
    """Return each grid's highest demand charge in the billing period of a day."""
    found, in_month = {}, (values.index.year == day.year) & (values.index.month == day.month)
    for name, grid in settings.charged_grids.items():
        charge, steps = grid.demand_charge, in_month if grid.billing_period else slice(None)
        found[name] = float(values.loc[steps, charge].max() if isinstance(charge, str) else charge)
    return found


def billing_warnings(settings: Settings, days: Sequence[datetime.date]) -> list[str]:
    """Return a warning for each demand charge that is paid only once in several months."""
    months = len({(day.year, day.month) for day in days})
    return [
        f"the demand_charge of {name} is paid once in {months} months; if it is monthly, set billing_period: month"
        for name, grid in settings.charged_grids.items()
        if months > 1 and not grid.billing_period
    ]
