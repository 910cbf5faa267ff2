"""The strict, frozen base of every config and specification, and the number types they share."""

import re
from itertools import pairwise
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

LARGEST_INPUT = 1e12
"""Beyond this a solver's tolerances mean nothing; such a value is a wrong unit or a missing-data code."""
DECIMAL_POINT = "; write a number with a decimal point, and without commas"


class Strict(BaseModel):
    """Immutable; refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )


class Numeral(str):
    """Unquoted text such as 1e3, which is a number or a name, as its key requires."""

    __slots__ = ()


def _as_number(value: Any) -> Any:
    """Pydantic would take True for 1."""
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return float(value) if isinstance(value, Numeral) else value


def number_hint(text: Any) -> str:
    """Return the end of a message about a text that may have been meant as a number."""
    if found := re.fullmatch(r"(\d{1,4}):([0-5]\d)", str(text)):
        return f"; for hours and minutes, write {int(found[1]) + int(found[2]) / 60:.6g}"
    if re.fullmatch(r"-?\d[\d.]*,[\d.,]+", str(text)):
        return DECIMAL_POINT
    return ""


_NUMERIC = BeforeValidator(_as_number)
UNQUOTED = BeforeValidator(lambda value: int(value) if isinstance(value, str) and value.strip().isdecimal() else value)
"""Lets a choice among whole numbers be written in quotes, as any other number may."""

Number = Annotated[float, _NUMERIC]
NonNegative = Annotated[float, Field(ge=0), _NUMERIC]
Positive = Annotated[float, Field(gt=0), _NUMERIC]
Share = Annotated[float, Field(ge=0, le=1), _NUMERIC]
Efficiency = Annotated[float, Field(ge=1e-6, le=1), _NUMERIC]
Loss = Annotated[float, Field(ge=0, lt=1), _NUMERIC]
Risk = Annotated[float, Field(gt=0, lt=1), _NUMERIC]
Count = Annotated[int, Field(ge=0), _NUMERIC]
PositiveCount = Annotated[int, Field(ge=1), _NUMERIC]


def _refuse_repeats(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(set(values)) < len(values):
        raise ValueError("holds a value twice")
    return values


_Value = TypeVar("_Value")
Sweep = Annotated[tuple[_Value, ...], Field(min_length=1), AfterValidator(_refuse_repeats)]
"""The values that an experiment tries in turn."""


def _refuse_reversed(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError(f"the interval is reversed: its lower end {ends[0]:g} exceeds its upper end {ends[1]:g}")
    return ends


Interval = Annotated[tuple[_Value, _Value], AfterValidator(_refuse_reversed)]
"""The two ends of a quantity that is known no better."""

_Section = TypeVar("_Section", bound=BaseModel)


def check_order(section: _Section, *keys: str) -> _Section:
    """Return `section`, or raise `ValueError` if the values of `keys` fall anywhere. A tuple has one for each step."""
    for lesser, greater in pairwise(keys):
        ends = [getattr(section, key) for key in (lesser, greater)]
        steps = max(len(end) if isinstance(end, tuple) else 1 for end in ends)
        for low, high in zip(*(end if isinstance(end, tuple) else [end] * steps for end in ends), strict=True):
            if low > high:
                raise ValueError(f"{lesser} = {low:g} exceeds {greater} = {high:g}")
    return section
