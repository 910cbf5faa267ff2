"""Keys of site.yaml that take a number or the name of a series."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, TypeAdapter, ValidationError
from pydantic_core import core_schema

from repro import schema

Kind = Literal["power", "energy", "price", "CO2 factor", "number"]
"""The kind of a series, which decides how its unit is read. A price is for each kWh."""


@dataclass(frozen=True)
class OrSeries:
    """Marks such a key. Its number, and every value of its series, must be a `number`."""

    kind: Kind
    number: Any
    digits_name_series: bool = False
    """Whether text such as 007 is a name. Otherwise it is a number."""
    tightest: Literal["min", "max"] | None = None
    """Set for a limit. Its series is never forecast, and a step takes this extreme of its parts."""

    def checked(self, value: Any) -> float:
        """Return a number, or raise `ValueError` with what it should be."""
        try:
            return float(self._adapter.validate_python(value))
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ").removeprefix("Input ")
            raise ValueError(reason + schema.number_hint(value)) from None

    @cached_property
    def _adapter(self) -> TypeAdapter[float]:
        return TypeAdapter(self.number, config=ConfigDict(allow_inf_nan=False))

    def _validate(self, value: Any) -> str | float:
        if isinstance(value, Collection) and not isinstance(value, str):
            raise ValueError(
                "should be a number or the name of a series; a tariff goes under series, as `rules` or `data`"
            )
        if isinstance(value, schema.Numeral) or (isinstance(value, str) and not self.digits_name_series):
            with suppress(ValueError):
                value = float(value)
        return value if isinstance(value, str) else self.checked(value)

    def __get_pydantic_core_schema__(self, *_: Any) -> Any:
        return core_schema.no_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, *_: Any) -> Any:
        return {"anyOf": [{"type": "string"}, {"type": "number"}]}


Power = Annotated[Any, OrSeries("power", schema.NonNegative, digits_name_series=True)]
MarketPrice = Annotated[Any, OrSeries("price", schema.Number, digits_name_series=True)]
Price = Annotated[Any, OrSeries("price", schema.Number)]
Cost = Annotated[Any, OrSeries("price", schema.NonNegative)]
Penalty = Annotated[Any, OrSeries("price", schema.Positive)]
Co2 = Annotated[Any, OrSeries("CO2 factor", schema.NonNegative)]
Number = Annotated[Any, OrSeries("number", schema.Number)]
NonNegative = Annotated[Any, OrSeries("number", schema.NonNegative)]
Positive = Annotated[Any, OrSeries("number", schema.Positive)]
Efficiency = Annotated[Any, OrSeries("number", schema.Efficiency)]
MaxShare = Annotated[Any, OrSeries("number", schema.Share, tightest="min")]
MaxNumber = Annotated[Any, OrSeries("number", schema.NonNegative, tightest="min")]
MaxRamp = Annotated[Any, OrSeries("number", schema.Positive, tightest="min")]
MaxPower = Annotated[Any, OrSeries("power", schema.NonNegative, tightest="min")]
MinPower = Annotated[Any, OrSeries("power", schema.NonNegative, tightest="max")]
MaxEnergy = Annotated[Any, OrSeries("energy", schema.NonNegative, tightest="min")]
MinEnergy = Annotated[Any, OrSeries("energy", schema.NonNegative, tightest="max")]


def _on_or_off(value: float) -> float:
    if value not in (0, 1):
        raise ValueError("should be 0 or 1")
    return value


Switch = Annotated[Any, OrSeries("number", Annotated[float, AfterValidator(_on_or_off)], tightest="max")]


def references_of(section: BaseModel) -> dict[str, tuple[str, OrSeries]]:
    """Return, for each key of a section that names a series, that name and what the key accepts."""
    found = {}
    for key, field in type(section).model_fields.items():
        if isinstance(name := getattr(section, key), str):
            marks = [*field.metadata, *(mark for part in get_args(field.annotation) for mark in get_args(part))]
            for mark in filter(lambda each: isinstance(each, OrSeries), marks):
                found[key] = (name, mark)
    return found
