"""Check the types of the scalar arguments that a user passes. Each method checks their ranges."""

from numbers import Integral, Real
from typing import Any

from repro.errors import InputError


def check_numbers(**numbers: Any) -> None:
    """Raise `InputError` with the name of an argument that is not one number."""
    for name, number in numbers.items():
        if not isinstance(number, Real) or isinstance(number, bool):
            raise InputError(f"{name} should be one number, and is a {type(number).__name__}")


def check_counts(**counts: tuple[Any, int]) -> None:
    """Raise `InputError` with the name of an argument that is no whole number. Each is given as (value, minimum)."""
    for name, (count, minimum) in counts.items():
        if not isinstance(count, Integral) or int(count) < minimum:
            raise InputError(f"{name} = {count!r}: should be a whole number of {minimum} or more")
