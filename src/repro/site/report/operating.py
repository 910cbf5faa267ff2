"""A settled day in the operator's words: what to do, what it costs by item, and the warnings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from repro.devices import specs
from repro.devices.levels import asked_levels
from repro.site.config.equipment import SiteStorage
from repro.site.model.accounts import SettledDay
from repro.site.model.day import Day

SMALLEST_REPORTED = 1e-4
"""A smaller flow or level, in kW or kWh, gets no warning and is not listed as dumped."""
ITEMS = {
    "fuel": "fuel",
    "curve": "squared cost",
    "running": "running",
    "no_load": "being on",
    "start_up": "starts",
    "shut_down": "stops",
    "wear": "wear",
    "purchases": "energy drawn",
    "sales": "energy fed in",
    "fees": "fees",
    "imbalance": "imbalance",
    "demand_charge": "demand charge",
    "surplus": "surplus",
    "lost_load": "lost load",
    "shortfall": "level not reached",
}
"""The audit's cost items, with their labels in the table `costs`."""


def wide(schedule: pd.DataFrame) -> pd.DataFrame:
    """Return a schedule with a row for each step and a column for each (device, quantity), in its own order."""
    table = schedule.pivot(index="timestamp", columns=["device", "quantity"], values="value")
    return table.where(table.abs() > SMALLEST_REPORTED / 100, 0.0)


def switching(day: Day, schedule: pd.DataFrame) -> pd.DataFrame:
    """Return each start and stop of a unit in time order, with the number that then run."""
    table, rows = wide(schedule), []
    for name, spec in day.model.switched.items():
        fleets, units = {"on": ("", spec.units_on_at_start)}, getattr(spec, "units", 1)
        if isinstance(spec, specs.Generator) and spec.unit_by_unit:
            fleets = {f"on_{k}": (f" unit {k}", int(k <= spec.units_on_at_start)) for k in range(1, units + 1)}
        for quantity, (which, at_start) in fleets.items():
            changes = np.diff(table[name, quantity], prepend=at_start).round().astype(int)
            for t in np.flatnonzero(changes):
                count = f" {abs(changes[t])} of {units}" if units > 1 and not which else which
                action = ("start" if changes[t] > 0 else "stop") + count
                rows.append((table.index[t], name, action, round(table[name, "on"].iloc[t])))
    found = pd.DataFrame(rows, columns=["timestamp", "device", "action", "units_on"])
    return found.sort_values("timestamp", kind="stable", ignore_index=True)


def cost_items(outcome: SettledDay) -> pd.DataFrame:
    """Return the items that are not zero. They add up to the outcome's cost."""
    rows = [
        (kind, item.removesuffix(f"_{ending}"), words, cost)
        for kind, items in [("cash", outcome.cash), ("penalty", outcome.penalties)]
        for item, cost in items.items()
        for ending, words in ITEMS.items()
        if item.endswith(f"_{ending}") and abs(cost) > 1e-9
    ]
    return pd.DataFrame(rows, columns=["kind", "device", "item", "cost"])


def warnings(day: Day, schedule: pd.DataFrame) -> Iterator[tuple[str, str, str]]:
    """Yield the kind, the carrier or device, and the text of each warning about a schedule."""
    table, hours = wide(schedule), day.plant.step_hours

    def when(rates: pd.Series) -> str:
        times = rates.index[rates > SMALLEST_REPORTED]
        return f"in {len(times)} of {len(rates)} steps, first at {times[0]:%Y-%m-%d %H:%M}"

    for name in day.plant.carriers:
        surplus = table[name, "surplus"]
        if (lost := table.get((name, "lost_load"), 0 * surplus)).max() > SMALLEST_REPORTED:
            text = f"{lost.sum() * hours:,.4g} kWh of {name} demand go unserved, {when(lost)}"
            causes = _causes_of_lost_load(day, name, table[name, "demand"][lost > SMALLEST_REPORTED])
            yield "lost_load", name, "; ".join([text, *causes])
        if surplus.max() > SMALLEST_REPORTED and not day.settings.may_spill(name):
            text = f"a surplus of {surplus.sum() * hours:,.4g} kWh of {name} has nowhere to go, {when(surplus)}"
            yield "surplus", name, f"{text}; if it can be dumped, set demands.{name}.spill"
    for name, spec in day.of_kind(specs.ManagedStorage).items():
        given, level = day.settings.devices[name], table[name, "level"]
        assert isinstance(given, SiteStorage)
        if given.initial_level != spec.initial_level:
            text = f"{name} cannot hold its initial_level of {given.initial_level:g} kWh"
            yield "initial_level", name, f"{text}, and is taken to start at {spec.initial_level:g}"
        if spec.initial_level < spec.min_level:
            text = f"{name} starts at {spec.initial_level:g} kWh, below its min_level of {spec.min_level:g}"
            yield "initial_level", name, text
        if (short := asked_levels(day.plant, spec) - level).iloc[-1] > SMALLEST_REPORTED:
            text = f"{name} ends at {level.iloc[-1]:,.4g} kWh, short of its final_level of {spec.final_level:g}"
            yield "final_level", name, text
        if len(short) > 1 and short.iloc[:-1].max() > SMALLEST_REPORTED:
            yield "min_level", name, f"{name} is below its min_level of {spec.min_level:g} kWh {when(short)}"
    for name, unit in day.of_kind(specs.Switched).items():
        given = day.settings.devices[name]
        for key, limit in [("hours_in_state_at_start", "min_up_hours"), ("output_at_start", "ramp_kw_per_hour")]:
            if getattr(given, key) not in (None, getattr(unit, key)):
                yield "outage", name, f"an outage of {name} overrides its {limit} of {getattr(unit, limit):g}"
        too_late = max(len(table) + 1 - day.plant.steps_in(unit.min_up_hours), 0)
        if name in day.model.switched and (starts := table[name, "starts"].iloc[too_late:]).max() > 0.5:
            text = f"{name} starts at {starts.idxmax():%Y-%m-%d %H:%M}, and its min_up_hours reach beyond the plan"
            yield "horizon", name, f"{text}; to weigh what that costs, set a longer horizon_hours"


def _causes_of_lost_load(day: Day, carrier: str, demand: pd.Series) -> Iterator[str]:
    """Yield what may have shed load, in steps with this demand, although the plant is large enough."""
    for name, spec in day.plant.devices.items():
        if isinstance(spec, specs.Connection) and spec.carrier == carrier and spec.demand_charge:
            yield (
                f"if that is to save the demand_charge of {name}, set its peak_so_far to the peak that the billing "
                "period will have anyway, or raise lost_load_cost"
            )
        elif isinstance(spec, specs.Switched) and carrier in specs.carriers_of(spec):
            too_large = getattr(spec, "carrier", specs.ELECTRICITY) == carrier and (demand < spec.output_range[0]).any()
            if too_large and not day.settings.may_spill(carrier):
                yield f"{name} cannot run below its min_output, unless demands.{carrier}.spill lets it dump the rest"
