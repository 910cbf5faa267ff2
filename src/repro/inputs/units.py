"""Recognise a unit in a header, in any case, and convert it with pint. Money is never converted, except from cents."""

import re
from functools import cache
from typing import Any

from repro.errors import InputError

_NAMES = {
    **{name.lower(): name for name in ("kWh", "MWh", "GWh", "Wh", "kW", "MW", "GW", "W", "kJ", "MJ", "GJ", "J")},
    **{"mmbtu": "mmBTU", "kbtu": "kBtu", "btu": "Btu", "therms": "therm", "therm": "therm"},
}
_CENTS = ("ct", "cent", "cents", "c", "¢", "p")
_MONEY = "|".join([r"[$€£¥₩]|usd|eur|euro|gbp|chf|cad|aud|cny|jpy|krw|won|dkk|nok|sek|pln|czk|inr", *_CENTS])
_PER = r"(?:\s*/\s*|[_ ]per[_ ])"
_UNIT = re.compile(
    rf"(?<![^\W_])(?:(?P<money>{_MONEY}|(?=/))(?:{_PER}|_))?(?P<base>{'|'.join(_NAMES)})(?:_?(?:th|el))?"
    rf"(?:{_PER}(?P<per>h|hr|hour|m2|m²|m\^2))?(?![^\W_])",
    re.IGNORECASE,
)
_PLAIN = re.compile(
    rf"(?<=[(\[ _])(?P<money>{_MONEY})(?:{_PER}(?P<per>[km]w|h|hour|start|stop)\b|(?=[)\]]))", re.IGNORECASE
)
_KILOGRAMS = {"g": 1e-3, "kg": 1.0, "t": 1e3, "tonne": 1e3, "tonnes": 1e3, "lb": 0.45359237, "lbs": 0.45359237}
_CO2 = re.compile(
    rf"(?<![a-z])(?P<mass>{'|'.join(_KILOGRAMS)})[ _]?(?:co[2₂][ _-]?(?:eq?)?)?{_PER}(?P<base>[kmg]wh)(?![^\W_])",
    re.IGNORECASE,
)


def is_unit(text: str) -> bool:
    """Return whether a cell holds a unit and nothing else."""
    return bool(_UNIT.fullmatch(text.strip("[]() ")))


def unit_in(header: str) -> str | None:
    """Return the last unit in a header, in its usual spelling. A lone W or J counts only in brackets or at the end."""
    found = [
        match for match in _UNIT.finditer(header) if len(match[0]) > 1 or header[match.end() :][:1] in ("", "]", ")")
    ]
    if not found:
        return None
    money, base, per = found[-1].group("money", "base", "per")
    over = "" if per is None else "/h" if per.lower().startswith("h") else "/m2"
    return ("" if money is None else f"{money.upper()}/") + _NAMES[base.lower()] + over


def to_kw(unit: str, step_hours: float) -> float:
    """Return the factor that turns a power, or an energy per step, into kW. An irradiance becomes kW/m²."""
    name = _spelt(unit).removesuffix("/m2")
    if "/" in name.removesuffix("/h"):
        raise InputError(f"{unit} is a price, where a power or an energy is needed")
    amount = _quantity(name)
    return float(amount.to("kW").magnitude if amount.check("[power]") else amount.to("kWh").magnitude / step_hours)


def to_price_per_kwh(unit: str) -> float:
    """Return the factor that turns a price into money for each kWh."""
    money, slash, energy = _spelt(unit).partition("/")
    if not slash or money in _NAMES.values() or "/" in energy or not _quantity(energy).check("[energy]"):
        raise InputError(f"{unit} is not a price of energy, such as USD/MWh, ct/kWh or /kWh")
    return float((0.01 if money.lower() in _CENTS else 1) / _quantity(energy).to("kWh").magnitude)


def plain_unit_in(header: str) -> str | None:
    """Return the unit in a header that `to_plain_number` would convert or refuse."""
    if found := _PLAIN.search(header):
        return found[0]
    return "%" if "%" in header else unit_in(header)


def to_plain_number(unit: str) -> float:
    """Return the factor for a share or a COP, or for money for a start, an hour or a kW.

    Per cent, cents and money for a MW are converted. A price of energy is refused.
    """
    if (name := unit_in(unit) or "").partition("/")[2].endswith(("Wh", "J", "BTU", "Btu", "therm")) and name[
        0
    ] not in "kMGW":
        raise InputError(f"{unit} is a price of energy, and the key that names this series takes none")
    if not (found := _PLAIN.search(f"({unit.strip()})")):
        return 0.01 if unit.strip() == "%" else 1.0
    return (0.01 if found["money"].lower() in _CENTS else 1) * (1e-3 if (found["per"] or "").lower() == "mw" else 1)


def co2_unit_in(header: str) -> str | None:
    """Return the unit of an emission factor in a header, such as gCO2/kWh, or else any other unit there."""
    return found[0] if (found := _CO2.search(header)) else unit_in(header)


def to_kg_per_kwh(unit: str) -> float:
    """Return the factor that turns an emission factor into kg for each kWh."""
    if not (found := _CO2.fullmatch(unit.strip())):
        raise InputError(f"{unit} is not an emission factor, such as kg/kWh, gCO2/kWh or t/MWh")
    return _KILOGRAMS[found["mass"].lower()] * to_price_per_kwh("/" + found["base"])


def _spelt(unit: str) -> str:
    if not is_unit(unit) or (name := unit_in(unit)) is None:
        raise InputError(f"{unit} is not a known unit; use one like kW, MW, kWh, mmBTU, W/m2, USD/MWh or /kWh")
    return name


def _quantity(name: str) -> Any:
    return _registry().Quantity(1.0, name.replace("mmBTU", "MBtu"))


@cache
def _registry() -> Any:
    import pint  # slow to import

    return pint.UnitRegistry()
