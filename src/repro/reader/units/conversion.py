"""Recognise a unit in a header, ignoring case, and convert it. Currencies are never converted, except from cents."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from repro.errors import InputError
from repro.reader.cells.numbers import LOOKS_NUMERIC
from repro.reader.units.money import CENTS, COMMON, money_before, money_factor

_NAMES = {
    **{name.lower(): name for name in ("kWh", "MWh", "GWh", "Wh", "kW", "MW", "GW", "W", "kJ", "MJ", "GJ", "J")},
    **{"mmbtu": "mmBTU", "kbtu": "kBtu", "btu": "Btu", "therms": "therm", "therm": "therm"},
}
_METRIC_PREFIXES = {"": 1e-3, "k": 1.0, "M": 1e3, "G": 1e6}
"""The size of W, kW, MW and GW in kW, and likewise of Wh to GWh in kWh."""
_PER = r"(?:\s*/\s*|[_ ](?:per|pro|par|por)[_ ])"
_MYRIADS = "十百千万萬亿億천만"
_MULTIPLES = (
    r"[mb]il+[ij]?[oóa](?:n|rd)(?:s|es|en|er|i|e)?|mio|mrd|mln|mld|mil|mill(?=\.)|mille|mila|miles|milh\w+|tsd|tys"
    r"|thousands?|tausend|tusen|duizend|hundreds?|lakhs?|crores?|kilo|mega|giga|milli"
    rf"|тыс\w*|млн|[{_MYRIADS}]+"
)
_OTHER_DIVISORS = r"s|sec|min|minute|[ck]m\^?[2²]|n?m\^?[3³]|ft\^?[23²³]|sq ?ft|sf|kg|lb|t|tons?|l|km|mo|wk|jahr|monat"
_BASE = re.compile(
    rf"(?<![^\W_{_MYRIADS}])(?P<base>{'|'.join(_NAMES)})(?:_?(?:th|el))?"
    rf"(?:{_PER}(?P<per>h|hr|hour|m2|m²|m\^2|d|day|tag|week|month|a|yr|year|\d{{1,2}} ?min))?(?![^\W_])"
    rf"(?P<times>[)\]]?,?\s*\(?(?:[x×*]\s?\d[\d.,^]*|/\s?10+\b|/\d+\b(?! ?[mh])|'?000s?\b"
    rf"|(?:in )?(?:{_MULTIPLES})(?!\w))|{_PER}(?:{_OTHER_DIVISORS})(?![^\W_]))?",
    re.IGNORECASE,
)
_ENERGY_APART = re.compile(r"(?<![^\W_])([kmg]?w)(?:[·⋅.* -]h|[·⋅.* -]?(?:hrs?|hours?))(?![^\W_])", re.IGNORECASE)
"""As in kW·h or kW-hr."""
_PREFIX_APART = re.compile(
    r"((?:^|[(\[]|/|per )\s*)([kmg](?=[ ._-]?(?:wh?|j)\b)|(?:k|mm)(?=[ ._-]?btu))[ ._-]", re.IGNORECASE
)
"""As in (k Wh) or (MM Btu). M Btu is a thousand to some, and a million to others."""
_FACTOR = re.compile(
    rf"((?<![^\W_])(?:(?:[x×*]\s?|in |en )\d[\d.,]*(?<!20\d\d)|10(?:\^\d|\*\*\d|[²³⁶])|1e\d|'?1?,?000'?s|1[,. ]?000"
    rf"|mm|(?:{_MULTIPLES})\.?)(?: of| de)?"
    rf"|[{_MYRIADS}]+)[ _-]*$",
    re.IGNORECASE,
)
_LONE_PREFIX = re.compile(r"(?<![^\W_])([kmg])[ ._-]$", re.IGNORECASE)
_HARMLESS = re.compile(
    r"in|en|net|gross|avg|average|mean|total|max|min|peak|ac|dc|el|th|e|electric(al)?|thermal|[hl]hv|active|real|per"
    r"|hour|half|hh|interval|step|period|kwp|h|minutes?|(in|ex)cl|vat|\d+",
    re.IGNORECASE,
)
_QUANTITY = re.compile(rf"(?P<number>{LOOKS_NUMERIC.pattern}(?<! ))\s?(?P<unit>[^\d\s.,][^,;]{{0,11}})")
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


class MultiplierError(InputError):
    """A unit is known, but not what stands beside it. Merely naming the unit would give a wrong series."""


@dataclass(frozen=True)
class _Unit:
    money: str | None
    """The currency of a price; empty if a price names none, and None if the unit is not a price."""
    base: str
    per: str
    doubt: str
    """A multiplier beside the unit, such as x1000, which makes its size uncertain."""
    alone: bool
    """Whether the text holds nothing else."""
    beside: str = ""
    """What else stands in its brackets, up to a comma."""

    def __str__(self) -> str:
        money = self.money
        if money and money.isascii() and money.isalpha():
            factor = money_factor(money)
            if factor is not None and money_factor(money.upper()) == factor:  # GBp is not GBP
                money = money.upper()
        numerator = "" if money is None else f"{money}/"
        per = f"/{self.per}" if self.per else ""
        return numerator + self.base + per + self.doubt


def _last_unit(header: str) -> _Unit | None:
    """Return the last unit. A lone W or J counts only in brackets or at the end, and a rating like 5 MW only alone."""
    header = _ENERGY_APART.sub(r"\1h", _PREFIX_APART.sub(r"\1\2", header))
    found = [each for each in _BASE.finditer(header) if len(each[0]) > 1 or header[each.end() :][:1] in ("", "]", ")")]
    sure = [each for each in found if not re.search(r"\w $" if len(each[0]) == 1 else r"\d $", header[: each.start()])]
    if not found:
        return None
    match = (sure or found)[-1]
    base, per = _NAMES[match["base"].lower()], (match["per"] or "").lower().replace(" ", "")
    per = {"hr": "h", "hour": "h", "m²": "m2", "m^2": "m2"}.get(per, per)
    outer, bracket, inner = _last_bracket(header[: match.start()])
    money, factor, rest = _before_unit(outer, bracket, inner, base)
    doubt = factor or (match["times"] or "").strip(" )](")
    alone = not rest and len(header) - match.end() <= len(bracket)
    after = re.split(r"[,;)\]]", header[match.end() :])[0]
    beside = f"{re.split('[,;:]', inner)[-1]} {after}" if bracket and money is None else ""
    return _Unit(money, base, per, f" ({doubt})" if doubt else "", alone, beside)


def _last_bracket(text: str) -> tuple[str, str, str]:
    """Return what stands before the bracket that is open at the end of a text, that bracket, and what is within it."""
    match = re.fullmatch(r"(.*)([(\[])([^()\[\]]*)", text, re.DOTALL)
    return (match[1], match[2], match[3]) if match else ("", "", text)


def _before_unit(outer: str, bracket: str, inner: str, base: str) -> tuple[str | None, str, str]:
    """Return the currency before a unit, as in EUR/kWh, any multiplier, and the remaining words.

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
    elif factor := (
        _FACTOR.search(inner.strip() or outer.rstrip(" )]"))
        or (base in ("W", "Wh", "J", "Btu") and _LONE_PREFIX.search(inner))
        or (bracket and re.fullmatch(r"(0[.,]\d+|10{3,})\s*" if power else r"(0[.,]\d+|10+|[km])\s*", inner, re.I))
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


def quantity(text: str) -> re.Match[str] | None:
    """Return the `number` and the `unit` of a cell like 3.5 kW."""
    match = _QUANTITY.fullmatch(text)
    return match if match and (re.fullmatch("%|°[CF]|deg ?[CF]", match["unit"]) or is_unit(match["unit"])) else None


def unknown_words(header: str) -> list[str]:
    """Return the words in the brackets of a unit that are not understood, and so might change its size."""
    unit = _last_unit(header)
    return [word for word in re.findall(r"[^\W_]+", unit.beside if unit else "") if not _HARMLESS.fullmatch(word)]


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
        return _size(found.base, "kW")
    minutes = re.fullmatch(r"([1-9]\d?)min", found.per)
    if not minutes and found.per not in ("", "m2", "h"):
        raise InputError(f"{unit} is for a longer time than a step may last")
    if found.per == "h":
        return _size(found.base, "kWh")
    hours = int(minutes[1]) / 60 if minutes else step_hours
    return _size(found.base, "kWh") / hours


def to_price_per_kwh(unit: str) -> float:
    """Return the factor that turns a price into currency per kWh."""
    found = _understood(unit)
    if found.money is None or found.per or found.base.endswith("W"):
        raise InputError(f"{unit} is not a price of energy, such as USD/MWh, ct/kWh or /kWh")
    return (money_factor(found.money) or 0) / _size(found.base, "kWh")


def plain_unit_in(header: str) -> str | None:
    """Return the unit in a header that `to_plain_number` would convert or refuse."""
    if found := _plain_money(header):
        return found[0]
    return "%" if "%" in header else unit_in(header)


def _plain_money(text: str) -> re.Match[str] | None:
    """Find a currency that stands alone, or is per start, hour or kW. Before most of these, an unknown word counts."""
    for found in _PLAIN.finditer(text):
        may_be_currency = found["per"] and found["per"].lower() != "h" and not _whole(found["money"])
        if money_factor(found["money"]) or may_be_currency:
            return found
    return None


def to_plain_number(unit: str) -> float:
    """Return the factor for a share or a COP, or for a cost per start, per hour or per kW.

    Percentages, cents and costs per MW are converted. A price of energy is refused.
    """
    energy = _last_unit(f"[{unit}]")
    if energy and energy.money is not None and not energy.base.endswith("W") and not _whole(energy.money):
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
    """Return the factor that turns an emission factor into kg per kWh."""
    if not (found := _CO2.fullmatch(unit.strip())):
        raise InputError(f"{unit} is not an emission factor, such as kg/kWh, gCO2/kWh or t/MWh")
    return _KILOGRAMS[found["mass"].lower()] * to_price_per_kwh("/" + found["base"])


def _understood(unit: str) -> _Unit:
    found = _last_unit(f"[{unit}]")
    if (found and found.doubt) or re.fullmatch(r"\S+ \(.+\)", unit):  # as `unit_in` writes a multiplier
        raise MultiplierError(f"{unit} has a multiplier or a divisor, which is not applied")
    if (found := _whole(unit)) is None:
        raise InputError(f"{unit} is not a known unit; use one like kW, MW, kWh, mmBTU, W/m2, USD/MWh or /kWh")
    if money_factor(found.money or "") is None:
        raise InputError(f"it is not known whether the {found.money} of {unit} is whole money or a part of it")
    return found


def _size(name: str, target: Literal["kW", "kWh"]) -> float:
    """Return the size of a unit in kW or kWh. Only joules, Btu and therms need pint, which is slow to load."""
    if metric := re.fullmatch(r"([kMG]?)Wh?", name):
        return _METRIC_PREFIXES[metric[1]]
    return float(_registry().Quantity(1.0, name.replace("mmBTU", "MBtu")).to(target).magnitude)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
