"""Recognise a unit in a header, in any case, and convert it with pint. Money is never converted, except from cents."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from repro.errors import InputError
from repro.reader.money import CENTS, COMMON, money_before, money_factor

_NAMES = {
    **{name.lower(): name for name in ("kWh", "MWh", "GWh", "Wh", "kW", "MW", "GW", "W", "kJ", "MJ", "GJ", "J")},
    **{"mmbtu": "mmBTU", "kbtu": "kBtu", "btu": "Btu", "therms": "therm", "therm": "therm"},
}
_PER = r"(?:\s*/\s*|[_ ](?:per|pro|par|por)[_ ])"
_BASE = re.compile(
    rf"(?<![^\W_])(?P<base>{'|'.join(_NAMES)})(?:_?(?:th|el))?"
    rf"(?:{_PER}(?P<per>h|hr|hour|m2|m²|m\^2|d|day|tag|week|month|a|yr|year|\d{{1,2}} ?min))?(?![^\W_])"
    r"(?P<times>[)\]]?\s*\(?(?:[x×*]\s?(?:10|0[.,]\d)\d*|/\s?10+\b|'?000s?\b))?",
    re.IGNORECASE,
)
_ENERGY_APART = re.compile(r"(?<![^\W_])([kmg]?w)(?:[·⋅.* -]h|[·⋅.* -]?(?:hrs?|hours?))(?![^\W_])", re.IGNORECASE)
"""As in kW·h or kW-hr."""
_FACTOR = re.compile(r"(?<![^\W_])([x×*]\s?10+|thousands?(?: of)?|10\^\d)\s*$", re.IGNORECASE)
_SNAKE_MONEY = re.compile(rf"(?<![^\W_])(?:{'|'.join(COMMON)}|[$€£¥₩¢]|cts?|cents?|c|p|pence)(?=_$)", re.IGNORECASE)
_PLAIN = re.compile(
    rf"(?<=[(\[ _])(?P<money>[^\s_/()\[\]]+)(?:{_PER}(?P<per>[km]w|h|hour|start|stop)(?![^\W_])|(?=[)\]]))",
    re.IGNORECASE,
)
_KILOGRAMS = {"g": 1e-3, "kg": 1.0, "t": 1e3, "tonne": 1e3, "tonnes": 1e3, "lb": 0.45359237, "lbs": 0.45359237}
_CO2 = re.compile(
    rf"(?<![a-z])(?P<mass>{'|'.join(_KILOGRAMS)})[ _]?(?:co[2₂][ _-]?(?:eq?)?)?{_PER}(?P<base>[kmg]wh)(?![^\W_])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Unit:
    money: str | None
    """What stands above the line of a price; empty if nothing does."""
    base: str
    per: str
    doubt: str
    """A factor that stands beside the unit."""
    alone: bool
    """Whether the text holds nothing else."""

    def __str__(self) -> str:
        money = self.money
        if (
            money
            and money_factor(money.upper()) == money_factor(money) is not None
            and money.isascii()
            and money.isalpha()
        ):
            money = money.upper()
        return ("" if money is None else f"{money}/") + self.base + f"/{self.per}" * bool(self.per) + self.doubt


def _last_unit(header: str) -> _Unit | None:
    """Return the last unit. A lone W or J counts only in brackets or at the end, and a rating like 5 MW only alone."""
    header = _ENERGY_APART.sub(r"\1h", header)
    found = [each for each in _BASE.finditer(header) if len(each[0]) > 1 or header[each.end() :][:1] in ("", "]", ")")]
    sure = [each for each in found if not re.search(r"\w $" if len(each[0]) == 1 else r"\d $", header[: each.start()])]
    if not found:
        return None
    match = (sure or found)[-1]
    base, per = _NAMES[match["base"].lower()], (match["per"] or "").lower().replace(" ", "")
    per = "h" if per in ("hr", "hour") else "m2" if per in ("m²", "m^2") else per
    outer, bracket, inner = _last_bracket(header[: match.start()])
    money, factor, rest = _before_unit(outer, bracket, inner, base)
    doubt = factor or (match["times"] or "").strip(" )](")
    return _Unit(money, base, per, doubt and f" ({doubt})", not rest and len(header) - match.end() <= len(bracket))


def _last_bracket(text: str) -> tuple[str, str, str]:
    """Return what stands before the bracket that is open at the end of a text, that bracket, and what is within it."""
    match = re.fullmatch(r"(.*)([(\[])([^()\[\]]*)", text, re.DOTALL)
    return (match[1], match[2], match[3]) if match else ("", "", text)


def _before_unit(outer: str, bracket: str, inner: str, base: str) -> tuple[str | None, str, str]:
    """Return the money that a unit is divided into, a factor before it, and any other words.

    `Load/kW` and `P/kW` are powers, as physicists write them, while `(xyz/kWh)` is a price that is not understood.
    """
    power = base.endswith("W")
    if over := re.search(rf"(?:{_PER}|^per )(10+\s?)?$", inner, re.IGNORECASE):
        text, slash = inner[: over.start()], "/" in over[0]
        money = money_before(text, bool(bracket)) if text or slash else money_before(outer, False)
        if money is None and (bracket or (slash and not text[-1:].isalnum())):
            money = (text.split() or outer.split() or ["?"])[-1]
        cents = [word for word in re.findall(r"[^\W\d_]{3,}", outer) if CENTS.fullmatch(word.lower())]
        if cents and money is not None and money_factor(money) == 1:  # as in `Price in cents (/kWh)`
            money = f"{cents[0]} {money}".strip()
        if money is not None and not (power and money in ("P", "p")):
            return money, f"for {over[1].strip()}" if over[1] else "", outer + text.strip().rpartition(" ")[0]
    elif (snake := _SNAKE_MONEY.search(inner)) and not (power and len(snake[0]) == 1):
        return snake[0], "", outer + inner[: snake.start()]
    elif factor := _FACTOR.search(inner) or (
        bracket and re.fullmatch(r"(0[.,]\d+)\s*" if power else r"(0[.,]\d+|10+)\s*", inner)
    ):
        return None, factor[1], outer
    return None, "", outer + inner


def _whole(text: str) -> _Unit | None:
    """Return the unit of a text that holds nothing else."""
    unit = _last_unit(f"[{text.strip('[]() ')}]")
    return unit if unit and unit.alone else None


def is_unit(text: str) -> bool:
    """Return whether a cell holds a unit and nothing else."""
    unit = _whole(text)
    return unit is not None and money_factor(unit.money or "") is not None


def unit_in(header: str) -> str | None:
    """Return the last unit in a header, in its usual spelling, with whatever beside it may change its size."""
    unit = _last_unit(header)
    return None if unit is None else str(unit)


def dimension(unit: str | None) -> Literal["power", "energy", "price"] | None:
    """Return what a unit measures, or None if it is not known. An emission factor counts as a price."""
    if unit is None or (found := _last_unit(f"[{unit}]")) is None:
        return None
    if found.money is not None:
        return "price"
    return "power" if found.base.endswith("W") or found.per not in ("", "m2") else "energy"


def to_kw(unit: str, step_hours: float) -> float:
    """Return the factor that turns a power, or an energy per step, into kW. An irradiance becomes kW/m²."""
    found = _understood(unit)
    if found.money is not None:
        raise InputError(f"{unit} is a price, where a power or an energy is needed")
    if found.base.endswith("W"):
        if found.per not in ("", "m2"):
            raise InputError(f"{unit} is neither a power nor an energy: {found.base} or {found.base}h may be meant")
        return float(_quantity(found.base).to("kW").magnitude)
    minutes = re.fullmatch(r"([1-9]\d?)min", found.per)
    if not minutes and found.per not in ("", "m2", "h"):
        raise InputError(f"{unit} is for a longer time than a step may last")
    hours = int(minutes[1]) / 60 if minutes else 1 if found.per == "h" else step_hours
    return float(_quantity(found.base).to("kWh").magnitude / hours)


def to_price_per_kwh(unit: str) -> float:
    """Return the factor that turns a price into money for each kWh."""
    found = _understood(unit)
    if found.money is None or found.per or found.base.endswith("W"):
        raise InputError(f"{unit} is not a price of energy, such as USD/MWh, ct/kWh or /kWh")
    return float((money_factor(found.money) or 0) / _quantity(found.base).to("kWh").magnitude)


def plain_unit_in(header: str) -> str | None:
    """Return the unit in a header that `to_plain_number` would convert or refuse."""
    if found := _plain_money(header):
        return found[0]
    return "%" if "%" in header else unit_in(header)


def _plain_money(text: str) -> re.Match[str] | None:
    """Return money that stands alone or is for a start, an hour or a kW; the last also if it is not known."""
    return next(
        (
            found
            for found in _PLAIN.finditer(text)
            if money_factor(found["money"])
            or (found["per"] and not _whole(found["money"]) and found["per"].lower() != "h")
        ),
        None,
    )


def to_plain_number(unit: str) -> float:
    """Return the factor for a share or a COP, or for money for a start, an hour or a kW.

    Per cent, cents and money for a MW are converted. A price of energy is refused.
    """
    if (
        (energy := _last_unit(f"[{unit}]"))
        and energy.money is not None
        and not energy.base.endswith("W")
        and not _whole(energy.money)
    ):
        raise InputError(f"{unit} is a price of energy, and the key that names this series takes none")
    if not (found := _plain_money(f"({unit.strip()})")):
        return 0.01 if unit.strip() == "%" else 1.0
    if (factor := money_factor(found["money"])) is None:
        raise InputError(f"the money in {unit} is not known")
    return factor * (1e-3 if (found["per"] or "").lower() == "mw" else 1)


def co2_unit_in(header: str) -> str | None:
    """Return the unit of an emission factor in a header, such as gCO2/kWh, or else any other unit there."""
    return found[0] if (found := _CO2.search(header)) else unit_in(header)


def to_kg_per_kwh(unit: str) -> float:
    """Return the factor that turns an emission factor into kg for each kWh."""
    if not (found := _CO2.fullmatch(unit.strip())):
        raise InputError(f"{unit} is not an emission factor, such as kg/kWh, gCO2/kWh or t/MWh")
    return _KILOGRAMS[found["mass"].lower()] * to_price_per_kwh("/" + found["base"])


def _understood(unit: str) -> _Unit:
    found = _whole(unit)
    if found is None or found.doubt:
        raise InputError(f"{unit} is not a known unit; use one like kW, MW, kWh, mmBTU, W/m2, USD/MWh or /kWh")
    if money_factor(found.money or "") is None:
        raise InputError(f"it is not known whether the {found.money} of {unit} is whole money or a part of it")
    return found


def _quantity(name: str) -> Any:
    return _registry().Quantity(1.0, name.replace("mmBTU", "MBtu"))


@cache
def _registry() -> Any:
    import pint  # slow to import

    return pint.UnitRegistry()
