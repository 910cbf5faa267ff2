"""A series typed as rules, such as a time-of-use tariff or an outage: values by their days and times."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import AfterValidator, BeforeValidator, Field

from repro.errors import InputError
from repro.schema import Number
from repro.site.config.references import OrSeries

OTHERWISE, MINUTES, MAX_RULES = "otherwise", 24 * 60, 500
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = tuple(pd.date_range("2000-01", periods=12, freq="MS").month_name().str.lower())
_GROUPS = {"daily": "mon-sun", "weekdays": "mon-fri", "weekends": "sat-sun", "weekend": "sat-sun"}
_DATES = re.compile(r"(\d{4}-\d\d-\d\d)(?:\s*(?:to|\.\.)\s*(\d{4}-\d\d-\d\d))?")
_TIMES = re.compile(r"(\d\d?):([0-5]\d)\s*-\s*(\d\d?):([0-5]\d)")
_NUMBER = OrSeries("number", Number)
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Rule:
    """A value, and the local times at which it applies."""

    text: str
    value: float
    months: Mask
    days: Mask
    minutes: Mask
    dates: tuple[pd.Timestamp, pd.Timestamp] | None
    """The first day and the last."""

    @property
    def rank(self) -> tuple[bool, ...]:
        """Where two rules apply, the higher rank wins. Dates rank first, then months, then days, and then times."""
        return self.text != OTHERWISE, bool(self.dates), *(not part.all() for part in self._calendar)

    def holds(self, clock: pd.DatetimeIndex) -> Mask:
        """Return at which of these times of the clock the rule holds."""
        found = (
            self.months[clock.month - 1] & self.days[clock.day_of_week] & self.minutes[60 * clock.hour + clock.minute]
        )
        if self.dates:
            found &= (self.dates[0] <= clock) & (clock.normalize() <= self.dates[1])
        return np.asarray(found)

    def contradicts(self, other: "Rule") -> bool:
        """Return whether both can hold at once, with different values and the same rank."""
        if self.rank != other.rank or self.value == other.value:
            return False
        if self.dates and other.dates and (self.dates[1] < other.dates[0] or other.dates[1] < self.dates[0]):
            return False
        return all((own & others).any() for own, others in zip(self._calendar, other._calendar, strict=True))

    @property
    def _calendar(self) -> tuple[Mask, Mask, Mask]:
        return self.months, self.days, self.minutes


def values_by_rules(rules: Mapping[str, Any], times: pd.DatetimeIndex, step: pd.Timedelta) -> NDArray[np.float64]:
    """Return the values with a row for each step and a column for each of its minutes."""
    minutes = pd.to_timedelta(np.arange(step // pd.Timedelta(minutes=1)), "min")
    clock = (times.repeat(len(minutes)) + np.tile(minutes, len(times))).tz_localize(None)
    values = np.full(len(clock), np.nan)
    for rule in sorted(parse(rules), key=lambda rule: rule.rank):
        values[rule.holds(clock)] = rule.value
    if np.isnan(values).any():
        raise InputError(f"no rule holds on {clock[np.isnan(values)][0]:%A %Y-%m-%d at %H:%M}; add `{OTHERWISE}`")
    return values.reshape(len(times), -1)


def parse(rules: Mapping[str, Any]) -> Iterator[Rule]:
    """Yield a rule for each value, or raise `ValueError` with the text that is not understood."""
    for when, given in rules.items():
        if when == OTHERWISE and isinstance(given, Mapping):
            raise ValueError(f"`{OTHERWISE}` takes one number; for times on every day, write `daily`")
        months, days, dates = _days("" if when == OTHERWISE else when)
        for times, value in given.items() if isinstance(given, Mapping) else [("", given)]:
            yield Rule(f"{when} {times}".strip(), value, months, days, _minutes(times), dates)


def _days(text: str) -> tuple[Mask, Mask, tuple[pd.Timestamp, pd.Timestamp] | None]:
    months, days, dates = np.zeros(12, dtype=bool), np.zeros(7, dtype=bool), None
    if found := _DATES.search(text):
        try:
            dates = (pd.Timestamp(found[1]), pd.Timestamp(found[2] or found[1]))
        except ValueError:
            raise ValueError(f"{found[0]} holds a date that does not exist") from None
        if dates[1] < dates[0]:
            raise ValueError(f"{found[0]} ends before it begins")
    for word in _DATES.sub("", text, count=1).lower().replace(",", " ").split():
        ends = _GROUPS.get(word, word).split("-")
        for names, mask in [(DAYS, days), (MONTHS, months)]:
            places = [i for end in ends for i, name in enumerate(names) if len(end) > 2 and name.startswith(end)]
            if len(places) == len(ends) <= 2:
                mask |= _between(places[0], places[-1] + 1, len(mask))
                break
        else:
            raise ValueError(
                f"{word} names no days; write them like weekdays, weekends, daily, mon-thu, jun-sep weekdays, "
                f"2025-12-24 to 2025-12-26 or {OTHERWISE}"
            )
    return months | ~months.any(), days | ~days.any(), dates


def _minutes(text: str) -> Mask:
    if not (found := _TIMES.fullmatch(text.strip() or "00:00-24:00")):
        raise ValueError(f'{text} is no span of times; write it like "07:00-22:00"')
    start, end = (60 * int(found[place]) + int(found[place + 1]) for place in (1, 3))
    if start >= MINUTES or end > MINUTES or start == end:
        raise ValueError(f"{text} should lie within 00:00-24:00, and not be empty")
    return _between(start, end, MINUTES)


def _between(start: int, end: int, length: int) -> Mask:
    """A span that ends before it starts wraps around, as nov-feb or 22:00-06:00 do."""
    return np.asarray((np.arange(length) - start) % length <= (end - 1 - start) % length)


def _as_text_and_numbers(rules: Any) -> Any:
    """YAML reads a lone date as a date, and 1e3 as text."""
    return {str(key): _value(key, given) for key, given in rules.items()} if isinstance(rules, Mapping) else rules


def _value(when: Any, given: Any, *, by_time: bool = True) -> Any:
    if isinstance(given, Mapping) and by_time:
        return {str(times): _value(f"{when} {times}", value, by_time=False) for times, value in given.items()}
    try:
        return _NUMBER.checked(given)
    except ValueError as error:
        raise ValueError(f"`{when}` = {given}: {error}") from None


def _check(rules: dict[str, Any]) -> dict[str, Any]:
    parsed = list(parse(rules))
    if not 0 < len(parsed) <= MAX_RULES:
        raise ValueError(f"should have 1 to {MAX_RULES} values")
    for one, other in combinations(parsed, 2):
        if one.contradicts(other):
            raise ValueError(f"`{one.text}` and `{other.text}` hold at the same time, with different values")
    return rules


Rules = Annotated[
    dict[str, Number | dict[str, Number]],
    Field(min_length=1),
    BeforeValidator(_as_text_and_numbers),
    AfterValidator(_check),
]
