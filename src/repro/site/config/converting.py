"""Bring a series to the site's units, and refuse values that do not suit the key that uses them."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from repro.errors import InputError
from repro.reader.cells.sheets import cell_error
from repro.reader.cells.text import naming_encoding, resolve
from repro.reader.series import REGISTER, Series, read_series
from repro.reader.units import conversion as units
from repro.reader.units.registers import looks_like_register
from repro.site.config.frames import read_data
from repro.site.config.references import Kind
from repro.site.config.settings import Settings
from repro.site.config.source import Source

NIGHT_DRAW = 0.02
"""Up to this share of its peak, a renewable's negative output is its inverter's own consumption."""
LIKELY_FROM = {"/MWh": 40, "ct/kWh": 4, "/kWh": 0}
"""For a price without a unit: the median from which each unit is offered first."""
NEED_UNITS = ("power", "energy", "price")
_EXAMPLES = {
    "power": "`unit: kW`, or `unit: kWh` for the energy of each step",
    "energy": "`unit: kWh`",
    "CO2 factor": "`unit: kg/kWh`",
    "number": "`unit: '-'` to take the values as they are",
}


def read_in_site_units(name: str, folder: Path, settings: Settings) -> Series:
    """Return a series in kW, kWh, money for each kWh, kg for each kWh or as a plain number, on the file's own steps."""
    source = settings.series[name]
    # A register is looked for below, in the unit that the site gives it.
    options = {"timezone": source.timezone or settings.timezone, "cumulative": bool(source.cumulative)}
    if settings.kinds[name] == "energy":
        options["unit"] = "kW"  # a level or a day's limit is no amount for each step, and so is resampled as a rate is
    source = source.model_copy(update=options)
    series = (
        read_series(resolve(folder, source.file), source, blanks_as_gaps=True) if source.file else read_data(source)
    )
    with naming_encoding(series.form):
        return _converted(name, series, settings)


def _converted(name: str, series: Series, settings: Settings) -> Series:
    source, kind = settings.series[name], settings.kinds[name]
    warnings, unit = list(series.warnings), source.unit or series.unit
    try:
        if kind == "power" and source.cumulative is None and looks_like_register(series.values, unit):
            raise InputError(REGISTER)
        factor = unit_factor(source, kind, series)
        if source.cumulative and (kind != "power" or units.dimension(unit) != "energy"):
            raise InputError(
                f"`cumulative` is for a count of energy, and this is in {unit}; name it, such as `unit: kWh`"
            )
    except InputError as error:
        raise InputError(f"{series.path}, column {series.column}: {error}") from None
    if source.unit and (header := _contradicted(source, kind, series)):
        warnings.append(f"the header says {header}, and `unit` overrides it with {source.unit}")
    if not source.unit and source.scale == 1 and re.search(r"\bm ?Wh?\b", series.heading):
        warnings.append(f"the m of {series.heading} is taken as mega; for milli, set `scale: 1.0e-9`")
    if not source.unit and kind == "power" and (words := units.unknown_words(series.heading)):
        warnings.append(
            f"{series.heading} is taken as {unit}, although {words[0]} is not understood; `unit` confirms it"
        )
    is_as_expected = kind in NEED_UNITS and factor == 1
    notes = [] if is_as_expected else [f"taken as a {kind}, times {factor:g}"]
    series = replace(series, values=series.values * factor, notes=[*series.notes, *notes], warnings=warnings)
    return _without_negatives(name, series, settings) if settings.is_one_signed(name) else series


def _conversion(kind: Kind, series: Series | None) -> tuple[str | None, Callable[[str], float]]:
    """Return the unit in the file, and the function that gives a unit's conversion factor."""
    heading, hours = ("", 1.0) if series is None else (series.heading, series.step / pd.Timedelta(hours=1))
    if kind == "number":
        return units.plain_unit_in(heading), units.to_plain_number
    if kind == "CO2 factor":
        return units.co2_unit_in(heading), units.to_kg_per_kwh
    of_energy = _to_kwh if kind == "energy" else partial(units.to_kw, step_hours=hours)
    return series.unit if series else None, units.to_price_per_kwh if kind == "price" else of_energy


def _to_kwh(unit: str) -> float:
    if units.dimension(unit) != "energy":
        raise InputError(f"{unit} is no energy, and the key that names this series takes kWh")
    return units.to_kw(unit, step_hours=1.0)


def unit_factor(source: Source, kind: Kind, series: Series | None = None) -> float:
    """Return the factor from a series to the site's units. Rules are in those units unless `unit` says otherwise."""
    header, convert = _conversion(kind, series)
    if source.unit:
        return convert(source.unit) * source.scale
    if header is None and series is not None and kind in NEED_UNITS:
        raise InputError(f"the header gives no unit; set `unit`, such as {_examples(kind, series)}")
    try:
        return (1.0 if header is None else convert(header)) * source.scale
    except units.MultiplierError as error:
        raise InputError(f"{error}; set `unit` to the plain unit, and `scale` to the factor that is meant") from None
    except InputError as error:
        raise InputError(f"{error}; override the header, such as with {_examples(kind, series)}") from None


def _examples(kind: Kind, series: Series | None) -> str:
    if kind != "price":
        return _EXAMPLES[kind]
    usual = 0.0 if series is None else float(series.values.abs().median())
    prices = {unit: usual * units.to_price_per_kwh(unit) for unit in LIKELY_FROM}
    likely = sorted(prices, key=lambda unit: usual < LIKELY_FROM[unit])
    return ", or ".join(f"`unit: {unit}` if a usual kWh costs {prices[unit]:.3g}" for unit in likely)


def _contradicted(source: Source, kind: Kind, series: Series) -> str | None:
    """Return the header's unit, if it is understood and means something other than `unit`."""
    header, convert = _conversion(kind, series)
    try:
        return header if header and not math.isclose(convert(header), convert(source.unit or header)) else None
    except InputError:
        return None


def _without_negatives(name: str, series: Series, settings: Settings) -> Series:
    values, policy = series.values, settings.series[name].negative
    if not (below := values < 0).any():
        return series
    is_demand = any(demand.series == name for demand in settings.demands.values())
    is_night_draw = not is_demand and -values.min() <= NIGHT_DRAW * values.max()
    if policy == "zero" or (policy is None and is_night_draw):
        said = f"{below.sum():,} values below zero, down to {values.min():.3g} kW, are taken as zero"
        if policy:
            series.notes.append(f"negative: {said}")
        else:
            series.warnings.append(f"{said}, as an inverter's draw")
        return replace(series, values=values.clip(lower=0))
    turned = f"`scale: {-settings.series[name].scale:g}` turns the sign"
    remedy = (
        f"none is positive, so {turned}"
        if values.max() <= 0
        else f"`negative: zero` takes such values as zero, and {turned}"
    )
    problem = (
        f"a demand or an output cannot be negative; {remedy}" + is_demand * "; for a net load, set `negative: keep`"
    )
    raise cell_error(series.path, series.column, series.lines[below.idxmax()], problem)
