"""A settled day in the operator's words: what to do, what it costs by item, and the warnings."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro.devices import specs
from repro.devices.audit import metered
from repro.devices.ledger import Ledger
from repro.devices.levels import asked_levels
from repro.site.config.equipment import SiteStorage, is_absent
from repro.site.config.settings import Settings
from repro.site.model.accounts import SettledDay
from repro.site.model.day import Day
from repro.solver.result import Result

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
    "excess": "surplus of other devices",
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
        fleets, units = {"on": ("", spec.units_on_at_start)}, specs.units_of(spec)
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


def cost_items(cash: Mapping[str, float], penalties: Mapping[str, float]) -> pd.DataFrame:
    """Return the items that are not zero. They add up to an operation's cost."""
    rows = [
        (kind, item.removesuffix(f"_{ending}"), words, cost)
        for kind, items in [("cash", cash), ("penalty", penalties)]
        for item, cost in items.items()
        for ending, words in ITEMS.items()
        if item.endswith(f"_{ending}") and abs(cost) > 1e-9
    ]
    return pd.DataFrame(rows, columns=["kind", "device", "item", "cost"])


def usage(outcome: SettledDay) -> pd.DataFrame:
    """Return each device's energy, and for a unit its run hours and starts.

    Where on and off are not modelled, a unit runs whenever it has an output.
    """
    hours, flows, rows = outcome.plant.step_hours, outcome.flows, []
    for name, spec in outcome.plant.devices.items():
        own = {quantity: np.array(values) for device, quantity, _, values in flows if device == name}
        if isinstance(spec, specs.Connection):
            own = {"shift": -metered(Ledger(outcome.plant, outcome.hourly), name, spec)}
        given = sum(own.get(quantity, 0) for quantity in ("output", "discharge")) - own.get("shift", 0)
        taken = sum(own.get(quantity, 0) for quantity in ("input", "charge")) - np.minimum(given, 0)
        row = {"device": name, "output_kwh": hours * np.maximum(given, 0).sum(), "input_kwh": hours * np.sum(taken)}
        if isinstance(spec, specs.Switched):
            on = own.get("on", 1.0 * (own["output"] > SMALLEST_REPORTED))
            starts = own.get("starts", np.diff(on, prepend=0).clip(min=0))
            row |= {"run_hours": hours * on.sum(), "starts": starts.sum().round()}
        rows.append(row)
    return pd.DataFrame(rows, columns=["device", "output_kwh", "input_kwh", "run_hours", "starts"]).astype(
        {"starts": "Int64"}
    )


def warnings(settings: Settings, outcome: SettledDay, schedule: pd.DataFrame) -> Iterator[tuple[str, str, str]]:
    """Yield the kind, the carrier or device, and the text of each warning about an operation."""
    table, plant = wide(schedule), outcome.plant
    for name in plant.carriers:
        surplus = table[name, "surplus"]
        if (lost := table.get((name, "lost_load"), 0 * surplus)).max() > SMALLEST_REPORTED:
            text = f"{lost.sum() * plant.step_hours:,.4g} kWh of {name} demand go unserved, {_when(lost)}"
            causes = _causes_of_lost_load(settings, plant, name, table[name, "demand"][lost > SMALLEST_REPORTED])
            yield "lost_load", name, "; ".join([text, *causes])
        if surplus.max() > SMALLEST_REPORTED and not settings.may_spill(name):
            text = f"a surplus of {surplus.sum() * plant.step_hours:,.4g} kWh of {name} has nowhere to go"
            yield "surplus", name, f"{text}, {_when(surplus)}; if it can be dumped, set demands.{name}.spill"
        if limit := plant.limits.get(key := f"demands.{name}.spill_from"):
            excess = sum(factor * table[term] for term, factor in limit.terms.items())
            if np.max(excess) > SMALLEST_REPORTED:
                yield (
                    "surplus",
                    name,
                    f"a surplus of {name} from devices outside {key} has nowhere to go, {_when(excess)}",
                )
    for name, spec in plant.devices.items():
        if isinstance(given := settings.devices[name], SiteStorage) and not is_absent(given):
            assert isinstance(spec, specs.ManagedStorage)
            yield from (
                (kind, name, f"{name} {text}") for kind, text in _of_store(plant, given, spec, table[name, "level"])
            )
        elif isinstance(spec, specs.Switched) and not is_absent(given):
            yield from ((kind, name, text) for kind, text in _of_unit(plant, name, given, spec, table[name]))


def named(design: Mapping[str, Any]) -> str:
    """Return a design in words."""
    return ", ".join(
        f"{key} = {value:g}" if isinstance(value, float) else f"{key} = {value}" for key, value in design.items()
    )


def stopped(result: Result) -> str:
    """Return the warning for a solve that reached a limit."""
    gap = "an unknown gap" if result.gap is None else f"a gap of {result.gap:.2%}"
    return f"the search stopped at a limit of `solver`, with {gap}"


def _when(rates: pd.Series) -> str:
    times = rates.index[rates > SMALLEST_REPORTED]
    return f"in {len(times):,} of {len(rates):,} steps, first at {times[0]:%Y-%m-%d %H:%M}"


def _of_store(
    plant: specs.Plant, given: SiteStorage, spec: specs.ManagedStorage, level: pd.Series
) -> Iterator[tuple[str, str]]:
    is_steady = not isinstance(spec.min_level, tuple)
    if given.initial_level != spec.initial_level:
        text = f"cannot hold its initial_level of {given.initial_level:g} kWh"
        yield "initial_level", f"{text}, and is taken to start at {spec.initial_level:g}"
    if is_steady and spec.initial_level < given.min_level:
        yield "initial_level", f"starts at {spec.initial_level:g} kWh, below its min_level of {given.min_level:g}"
    if spec.final_level - level.iloc[-1] > SMALLEST_REPORTED:
        yield "final_level", f"ends at {level.iloc[-1]:,.4g} kWh, short of its final_level of {spec.final_level:g}"
    short = (asked_levels(plant, spec) if is_steady else plant.per_step(spec.min_level)) - level
    if len(short) > 1 and short.iloc[:-1].max() > SMALLEST_REPORTED:
        yield "min_level", f"is below its min_level{f' of {given.min_level:g} kWh' if is_steady else ''} {_when(short)}"


def _of_unit(
    plant: specs.Plant, name: str, given: Any, spec: specs.Switched, own: pd.DataFrame
) -> Iterator[tuple[str, str]]:
    for key, limit in [("hours_in_state_at_start", "min_up_hours"), ("output_at_start", "ramp_kw_per_hour")]:
        if getattr(given, key) not in (None, getattr(spec, key)) and getattr(spec, limit):
            yield "outage", f"an outage of {name} overrides its {limit} of {np.min(getattr(spec, limit)):g}"
    if "on" not in own and (given.must_run or given.max_starts_per_day is not None):
        key = "must_run" if given.must_run else "max_starts_per_day"
        yield "never_off", f"{name} has no min_output, and so counts as running at no output: its {key} has no effect"
    too_late = max(len(own) + 1 - plant.steps_in(spec.min_up_hours), 0)
    if "on" in own and (starts := own["starts"].iloc[too_late:]).max() > 0.5:
        text = f"{name} starts at {starts.idxmax():%Y-%m-%d %H:%M}, and its min_up_hours reach beyond the plan"
        yield "horizon", f"{text}; to weigh what that costs, set a longer horizon_hours"


def _causes_of_lost_load(settings: Settings, plant: specs.Plant, carrier: str, demand: pd.Series) -> Iterator[str]:
    """Yield what may have shed load, in steps with this demand, although the plant is large enough."""
    for name, spec in plant.devices.items():
        if isinstance(spec, specs.Connection) and spec.carrier == carrier and spec.demand_charge:
            yield (
                f"if that is to save the demand_charge of {name}, set its peak_so_far to the peak that the billing "
                "period will have anyway, or raise lost_load_cost"
            )
        elif isinstance(spec, specs.Switched) and carrier in specs.carriers_of(spec):
            too_large = getattr(spec, "carrier", specs.ELECTRICITY) == carrier and (demand < spec.output_range[0]).any()
            if too_large and not settings.may_spill(carrier):
                yield f"{name} cannot run below its min_output, unless demands.{carrier}.spill lets it dump the rest"
