"""Turn the paper's words about schedules (rises, small, similar) into checks over all optima."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from repro.reporting.checks import Check
from repro.studies.robust_trigen.optima import Optima, Span
from repro.studies.robust_trigen.plant import CASE_LABELS

NOTICEABLE = 0.5
"""A smaller change than this, in kW or kWh, counts as no change: the paper prints whole kilowatts."""
SMALL_SHARE = 0.05
"""A change is small if its mean over the hours is at most this share of the device's size."""
HEADROOM_SHARE = 0.5
"""A small change also uses at most this share of the nominal headroom. Otherwise a nearly full unit could not fail."""

SUMS: dict[int | str, str] = {
    "day": "kWh over the day",
    "peak": "kWh in peak hours",
    "above_off_peak": "kWh in all hours above the off-peak price",
    "off_peak": "kWh in off-peak hours",
}
NAMES = {
    "chp.output": "CHP",
    "boiler.output": "boiler",
    "chiller.output": "chiller",
    "heat_pump.output": "heat pump",
    "grid.net": "trade",
    "battery.level": "battery level",
    "heat_store.level": "heat store level",
}


def moves(optima: Optima, case: str, quantity: str, windows: Iterable[int | str], direction: int) -> Check:
    """Judge that a quantity is higher (+1) or lower (-1) than in the nominal case, in each window."""
    changes = {window: optima.change(case, quantity, window) for window in windows}
    check = has_signs(
        {window: (change, direction) for window, change in changes.items()}, "higher" if direction > 0 else "lower"
    )
    named = [window for window in changes if isinstance(window, int)]
    unnamed = [hour for hour in optima.hours if hour not in named]
    others = [hour for hour in unnamed if _always_has_sign(optima.change(case, quantity, hour), direction)]
    if not named or not others:
        return check
    also = "also " if check.agrees else ""
    return replace(check, ours=f"{check.ours}; {also}{check.paper} in {name_hours(others)}")


def moved_hours(optima: Optima, case: str, quantities: Sequence[str]) -> list[int]:
    """Return the hours in which one of the quantities differs from the nominal case at every optimum."""
    changes = {hour: [optima.change(case, quantity, hour) for quantity in quantities] for hour in optima.hours}
    return [hour for hour, spans in changes.items() if any(max(span.low, -span.high) > NOTICEABLE for span in spans)]


def has_signs(spans: Mapping[int | str, tuple[Span, int]], paper: str) -> Check:
    """Judge that each range has its stated sign at some optimum, even if it has the other sign at another."""
    impossible = [window for window, (span, sign) in spans.items() if not _can_have_sign(span, sign)]
    forced = all(_always_has_sign(span, sign) for span, sign in spans.values())

    def figures(windows: Iterable[int | str]) -> str:
        return ", ".join(_describe(spans[window][0], window) for window in windows)

    if impossible:
        others = len(spans) - len(impossible)
        rest = f" (the other {others} of the {len(spans)} agree at some optimum)" if others else ""
        ours = f"no optimum shows it; we find {figures(impossible)}{rest}"
    else:
        ours = f"at {'every optimum' if forced else 'some optima'}: {figures(spans)}"
    return Check(paper, ours, f"by more than {NOTICEABLE} kW or kWh", not impossible)


def is_small(optima: Optima, case: str, sizes: Mapping[str, float]) -> Check:
    """Judge that each quantity stays near the nominal case, against its size and its headroom."""
    parts, small = [], True
    for quantity, size in sizes.items():
        distance, allowed = optima.distance(case, "nominal", [quantity]), SMALL_SHARE * size
        if quantity != "grid.net":  # the grid has no capacity
            allowed = min(allowed, HEADROOM_SHARE * (size - optima.hourly("nominal", quantity)["low"].mean()))
        small &= bool(distance <= allowed + 1e-9)
        parts.append(f"{NAMES[quantity]} {distance / (size or 1):.1%} (limit {allowed / (size or 1):.1%})")
    limit = (
        "the mean demand"
        if "grid.net" in sizes
        else f"capacity, and {HEADROOM_SHARE:.0%} of what the nominal case leaves unused"
    )
    return Check("small", ", ".join(parts), f"mean hourly change within {SMALL_SHARE:.0%} of {limit}", small)


def resembles(optima: Optima, case: str, like: str, quantities: Sequence[str]) -> Check:
    """Judge that of all the other cases, `like` is the nearest."""
    distances = {other: optima.distance(case, other, quantities) for other in CASE_LABELS if other != case}
    rival = min((other for other in distances if other != like), key=distances.__getitem__)
    unit = "kWh" if quantities[0].endswith(".level") else "kW"
    ours = ", ".join(f"{distances[other]:.1f} {unit} from {CASE_LABELS[other]}" for other in (like, rival))
    return Check(
        f"like {CASE_LABELS[like]}", ours, "nearer than to any other case", distances[like] <= distances[rival]
    )


def _describe(span: Span, window: int | str) -> str:
    if math.isnan(span.low):
        return f"no hour {window} in the profile"
    unit = SUMS.get(window, f"kW in hour {window}")
    return f"{span:+z,.0f} {unit}"


def _always_has_sign(span: Span, sign: int) -> bool:
    return min(sign * span.low, sign * span.high) > NOTICEABLE


def _can_have_sign(span: Span, sign: int) -> bool:
    return max(sign * span.low, sign * span.high) > NOTICEABLE


def name_hours(hours: Sequence[int]) -> str:
    """Return "no hour", "hour 23" or "hours 1, 2, 3"."""
    if not hours:
        return "no hour"
    noun = "hours" if len(hours) > 1 else "hour"
    return f"{noun} {', '.join(map(str, hours))}"
