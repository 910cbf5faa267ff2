"""Bring the rows of a series to one step: difference a register, resample other steps, and hold missing values."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.sheets import cell_error
from repro.reader.cells.table import Table
from repro.reader.options import SeriesOptions
from repro.reader.times.durations import DAY, MINUTE, ZERO
from repro.reader.times.resampling import Kind, resampled
from repro.reader.times.steps import distances, first_odd_step, on_the_clock, resampling_advice, runs_of
from repro.reader.units import registers
from repro.reader.units.conversion import dimension

HOLD = setting("missing", "hold")
_RULES = {"rate": "values are averaged", "amount": "energies are added up", "rise": "the register is read at each step"}


@dataclass(frozen=True)
class Column:
    """A column of a table, on its timeline."""

    table: Table
    column: int
    frame: pd.DataFrame
    """Each row's `value`, which is NaN if blank, and its `line` in the file, by the start of its step."""
    step: pd.Timedelta
    """The commonest."""
    ends: bool
    """Whether the file's stamps, or the readings of a register, lie a step after the index."""
    options: SeriesOptions

    def on_steps(self, unit: str | None) -> tuple[pd.DataFrame, pd.Timedelta]:
        """Return the `value` and `line` of each step that has a value, and the length of those steps."""
        kind: Kind = "rise" if self.options.cumulative else "amount" if dimension(unit) == "energy" else "rate"
        frame, runs = self.frame.dropna(), runs_of(self.frame.index, self.step).dropna()
        odd, is_step = first_odd_step(frame.index, self.step), runs["is_step"]
        if self.options.missing == "hold":
            self._warn_of_regular_gaps(runs["distance"][~is_step])
        if target := self._target(kind, runs["distance"][is_step], odd is not None):
            return self._resampled(target, kind, unit), target
        if odd:
            time, problem = odd
            advice, line = resampling_advice(frame.index), frame.at[time, "line"]
            if self.options.missing == "hold":
                raise self._error(line, f"{problem}, so no value can be held; {advice}")
            self.table.warnings.append(f"{problem} at row {line}; {advice}")
        if kind == "rise":
            frame = self._rises()
            starts = frame.index if self.ends else frame.index.to_series().shift()
            known = frame["value"].notna() & (distances(frame.index, self.step) == self.step)
            if not known.any():
                raise InputError(f"{self.table.path}: no two readings are a step apart, so no rise is known")
            frame = frame.set_index(starts)[known.to_numpy()]
        return (self._held(frame) if self.options.missing == "hold" else frame), self.step

    def _warn_of_regular_gaps(self, gaps: pd.Series) -> None:
        if len(gaps):
            self.table.warnings.append(
                f"near row {self.frame.at[gaps.index[0], 'line']} the stamps are {gaps.iloc[0] / MINUTE:g} minutes "
                "apart, which is taken for gaps; if the step changes there, holding multiplies an energy"
            )

    def _target(self, kind: Kind, steady: pd.Series, is_odd: bool) -> pd.Timedelta | None:
        """Return the step to resample to, if any. Unasked, a file that changes its step splits no energy."""
        asked = (self.options.step_minutes or 0) * MINUTE
        steps = {self.step, *steady.unique()} if self.step < DAY else {self.step}
        if asked:
            return asked if is_odd or steps != {asked} else None
        if len(steps) == 1 or steady.nunique() < 2 or any(each % MINUTE != ZERO for each in steps):
            return None
        target, changed = self.step if kind == "rate" else max(steps), steady[steady != steady.iloc[0]]
        self.table.warnings.append(
            f"the step seems to change from {steady.iloc[0] / MINUTE:g} to {changed.iloc[0] / MINUTE:g} minutes near "
            f"row {self.frame.at[changed.index[0], 'line']}; to confirm that, set "
            f"{setting('step_minutes', target // MINUTE)}, or for gaps add blank rows"
        )
        return target

    def _resampled(self, target: pd.Timedelta, kind: Kind, unit: str | None) -> pd.DataFrame:
        frame, hold = self._rises() if kind == "rise" else self.frame, self.options.missing == "hold"
        stamped = frame.set_axis(frame.index + int(self.ends) * self.step)
        found = resampled(stamped, self.step, target, kind, ends=self.ends or kind == "rise", hold=hold)
        if found.empty:
            remedy = "" if hold else f"; if there are gaps, set {HOLD}"
            raise InputError(f"{self.table.path}: the rows fill no whole step of {target / MINUTE:g} minutes{remedy}")
        self.table.notes.append(f"resampled: {_RULES[kind]}; a step that the rows do not fill is left out")
        if kind == "rate" and unit is None:
            self.table.warnings.append(
                f"no unit is known, so the values are averaged; name it, such as {setting('unit', 'kW')}, or "
                f"{setting('unit', 'kWh')} for energies, which are added up"
            )
        return found

    def _rises(self) -> pd.DataFrame:
        """Return the rise of each reading over the one before."""
        frame = self.frame.dropna()
        readings = frame["value"]
        added, notes, warnings = registers.differences(readings)
        self.table.notes.extend(notes)
        self.table.warnings.extend(warnings)
        if (unknown := added.iloc[1:].isna()).any() and self.options.missing == "refuse":
            time = unknown.idxmax()
            problem = f"the reading falls from {readings.shift()[time]:.15g} to {readings[time]:.15g}"
            raise self._error(frame.at[time, "line"], f"{problem}, and that is no reset; mend it, or set {HOLD}")
        return frame.assign(value=added)

    def _held(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Return the rows with each gap filled by the value before it, for up to a day."""
        steps = (distances(frame.index, self.step).shift(-1) / self.step).round().fillna(1)
        counts = steps.clip(1, 1 + max(1, DAY // self.step)).to_numpy(int)
        held = frame.iloc[np.repeat(np.arange(len(frame)), counts)]
        later = held.groupby(level=0).cumcount().to_numpy()
        times = held.index + later * self.step
        if self.step >= DAY:
            times = held.index.where(later == 0, on_the_clock(held.index.tz_localize(None) + self.step, times.tz))
        self.table.notes.append(f"held: {len(held) - len(frame)} missing values repeat the one before")
        return held.set_axis(times.rename("timestamp"))

    def _error(self, line: int, problem: str) -> InputError:
        return cell_error(self.table.path, self.table.names[self.column], line, problem)
