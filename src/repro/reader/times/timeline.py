"""Put the rows of a series on one timeline, allowing for daylight saving time."""

import datetime
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from repro.reader.advice import setting
from repro.reader.cells.table import Table
from repro.reader.options import SeriesOptions
from repro.reader.times import ends as ends_of_steps
from repro.reader.times.clock_readings import Readings
from repro.reader.times.drift import commonest_step, drift_of
from repro.reader.times.durations import DAY, HOUR, ZERO
from repro.reader.times.periods import on_changing_days
from repro.reader.times.zone_names import standard_time
from repro.reader.times.zones import Zones, find_zones, name_of


@dataclass(frozen=True)
class StepTimes:
    """When the step of each row begins. A blank row at a time that does not exist is left out."""

    times: pd.Series
    step: pd.Timedelta
    ends: bool
    """Whether the file's stamps mark the ends of their steps."""


def place(table: Table, readings: Readings, blank: pd.Series, options: SeriesOptions) -> StepTimes:
    """Return the timeline in `timezone`, or else in the file's time zone, or else in wall-clock time."""
    zones = Zones([]) if readings.offsets is not None else find_zones(table, readings, options)
    if readings.typical:  # a simulated year keeps standard time
        year = readings.days.iloc[0].year
        zones = replace(zones, choices=[standard_time(zone, year) for zone in zones.choices[:1]])
    wall, step, said = _on_steps(table, readings, zones, blank, options)
    ends = options.stamps == "end" if options.stamps else bool(said)
    if readings.offsets is not None:
        own = datetime.timezone(readings.offsets.iloc[0]) if readings.offsets.nunique() == 1 else "UTC"
        starts = wall - step if ends else wall
        times = (starts - readings.offsets).dt.tz_localize("UTC").dt.tz_convert(own)
    else:
        times = _in_zone(table, readings, zones, wall, blank, step, ends if options.stamps else said)
    times = times.dt.tz_convert(options.timezone) if options.timezone else times
    table.notes.append(f"stamps: each marks the {'end' if ends else 'start'} of its step")
    if said is None and not options.stamps and ends_of_steps.probably_ends(times, wall, step):
        table.warnings.append(
            "the stamps are taken as starts, but they run from one step after a midnight to a midnight, as ends do; "
            f"set {setting('stamps', 'end')} or, if they are starts, {setting('stamps', 'start')}"
        )
    return StepTimes(times, step, ends)


def _on_steps(
    table: Table, readings: Readings, zones: Zones, blank: pd.Series, options: SeriesOptions
) -> tuple[pd.Series, pd.Timedelta, bool | None]:
    """Return the wall-clock times aligned to the steps, the step, and whether the file says that they mark ends."""

    def step_of(wall: pd.Series) -> pd.Timedelta:
        return commonest_step(wall if readings.offsets is None else wall - readings.offsets)

    wall, said = readings.wall, ends_of_steps.said_by_file(table, readings)
    step = step_of(wall)
    if (carried := ends_of_steps.past_midnight(readings, step)).any():
        closing = (readings.clocks[carried] == ZERO).all() and not readings.ranged
        wall = wall.mask(carried, wall + DAY)
        if said is None and closing:
            said = True
        table.notes.append("midnight: times that run on past midnight under one date are taken for the next day")
    if table.convention.within_step:
        return wall.dt.floor(step), step, said
    if said is not False and options.stamps != "start":
        valued = wall[~blank] if wall[~blank].nunique() > 1 else wall
        own = DAY if commonest_step(valued) == DAY else step  # daily values may stand among other rows
        if margin := ends_of_steps.short_of_the_end(valued, own):
            return wall + margin, own, True
    if (late := drift_of(wall, readings.offsets, next(iter(zones.choices), None))) is not None:
        moved = (late != ZERO).sum()
        largest = (late - late.dt.round("h")).abs().max().total_seconds()
        table.notes.append(f"drift: {moved:,} stamps were moved to the nearest step, by up to {largest:g} seconds")
        return wall - late, step_of(wall - late), said
    return wall, step, said


def _in_zone(
    table: Table,
    readings: Readings,
    zones: Zones,
    wall: pd.Series,
    blank: pd.Series,
    step: pd.Timedelta,
    ends: bool | None,
) -> pd.Series:
    """Return the start of each step, under the time zone and convention that leave the fewest faults and gaps.

    There are two conventions: when the clocks go forward at 02:00, the last step before ends at 02:00 or at 03:00.
    `ends` is None if nothing says that the stamps mark ends or starts.
    """
    fault = table.fault(readings.columns[0])
    starts = wall - step if ends else wall
    beyond = readings.clocks > DAY
    if not zones.choices:
        if (beyond & ~blank).any():
            example = setting("timezone", "Europe/Berlin")
            raise fault(beyond.idxmax(), f"this day has more than 24 hours; name the time zone, such as {example}")
        _warn_of_short_days(table, readings, blank, step)
        return starts[~beyond]
    tried = []
    for zone in zones.choices:
        convention_matters = ends and step < DAY and isinstance(zone, ZoneInfo)
        for early in (True, False) if convention_matters else (True,):
            times = _localise(starts, zone) if early else _localise(wall, zone) - step
            if step >= DAY:  # some zones skip their midnight
                times = times.fillna(_localise(starts + HOUR, zone))
            times = times.mask(beyond)
            if readings.periods and isinstance(zone, ZoneInfo):
                counted = on_changing_days(readings.days[~blank], starts[~blank], step, zone)
                times = times.mask(readings.days.isin(readings.days[counted.index].unique()))
                times.loc[counted.index] = counted
            distances = times[~blank].dropna().sort_values().diff().iloc[1:]
            faults = (times.isna() & ~blank).sum() + (distances == ZERO).sum()
            tried.append(((faults, (distances != step).sum()), zone, times))
    score, zone, times = min(tried, key=lambda each: each[0])
    if (lost := times.isna() & ~blank).any():
        index = lost.idxmax()
        if beyond[index]:
            raise fault(index, f"this period lies beyond the end of its day, in the time zone {zone}")
        later = _localise(starts[lost] + HOUR, zone)
        skips_the_hour = not later.isin(times[~blank]).any() and starts[lost].dt.normalize().is_unique
        if not (skips_the_hour and ends is False):
            problem = f"{wall[index]} does not exist in {zone}, where the clocks went forward"
            standard = name_of(standard_time(zone, starts[index].year))
            if skips_the_hour and ends is None:
                end, start = (setting("stamps", each) for each in ("end", "start"))
                problem += f". If the timestamps mark the ends of steps, set {end}, and otherwise {start}"
            if standard and (starts[index] + step == starts).any():
                problem += f". If the file keeps standard time, set {setting(zones.key, standard)}"
            raise fault(index, problem)
        times = times.mask(lost, later)
        table.notes.append(f"clock change: {wall[index]} does not exist, and is taken for the time an hour later")
    if zones.source:
        table.notes.append(f"time zone: {zone}, from {zones.source}; `file_timezone` changes that")
    for rival_score, rival, others in tried:
        if rival_score == score and rival != zone and (others != times)[~blank].any():
            one, other = (setting("file_timezone", name_of(each) or str(each)) for each in (zone, rival))
            table.warnings.append(
                f"{zones.source} may or may not include summer time: it is taken as {one}, not {other}"
            )
            break
    return times.dropna()


def _localise(wall: pd.Series, zone: datetime.tzinfo) -> pd.Series:
    """Attach a time zone. The first of two equal times is summer time, and a time that does not exist becomes NaT."""
    oldest_first = wall.iloc[0] <= wall.iloc[-1]
    summer = wall.groupby(wall).cumcount(ascending=oldest_first) % 2 == 0
    return wall.dt.tz_localize(zone, ambiguous=np.asarray(summer), nonexistent="NaT")


def _warn_of_short_days(table: Table, readings: Readings, blank: pd.Series, step: pd.Timedelta) -> None:
    """Numbers that count through a day of 23 hours are an hour early after the change, and leave no other trace."""
    if readings.periods:
        last = readings.clocks[~blank].groupby(readings.days[~blank]).max()
        short = last[(last == last.max() - HOUR) & last.index.month.isin([3, 4, 9, 10]) & (last.index.day_of_week == 6)]
        if len(short) and step <= HOUR:
            example = setting("timezone", "Europe/Berlin")
            table.warnings.append(f"{short.index[0]:%d %B %Y} has 23 hours; name the time zone, such as {example}")
