"""The names and the type that all specifications share."""

from typing import Annotated, TypeVar

from pydantic import Discriminator, Tag

ELECTRICITY, HEAT, COOLING = "electricity", "heat", "cooling"
EVENTS = ("starts", "stops")
SWITCHES = ("on", *EVENTS, "charging", "discharging")
_Value = TypeVar("_Value")
PerStep = Annotated[
    Annotated[_Value, Tag("steady")] | Annotated[tuple[_Value, ...], Tag("by step")],
    Discriminator(lambda value: "by step" if isinstance(value, tuple) else "steady"),
]


def imbalance_of(connection: str) -> str:
    """Return the name under which a connection's deviations from its orders appear in a schedule."""
    return f"{connection} imbalance"


def is_switch(quantity: str) -> bool:
    """Return whether a quantity of a schedule describes the commitment of units or the mode of a storage."""
    return quantity in SWITCHES or quantity.startswith("on_")
