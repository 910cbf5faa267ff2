"""The strict, frozen base of every config and specification, and the number types they share."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

LARGEST_INPUT = 1e12
"""Beyond this a solver's tolerances mean nothing; such a value is a wrong unit or a missing-data code."""


class Strict(BaseModel):
    """Immutable; refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _refuse_truth_value(value: Any) -> Any:
    """YAML reads `yes` and `on` as True, which pydantic would take for 1."""
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


_NUMERIC = BeforeValidator(_refuse_truth_value)

Number = Annotated[float, _NUMERIC]
NonNegative = Annotated[float, Field(ge=0), _NUMERIC]
Positive = Annotated[float, Field(gt=0), _NUMERIC]
Share = Annotated[float, Field(ge=0, le=1), _NUMERIC]
Efficiency = Annotated[float, Field(ge=1e-6, le=1), _NUMERIC]
Loss = Annotated[float, Field(ge=0, lt=1), _NUMERIC]
Risk = Annotated[float, Field(gt=0, lt=1), _NUMERIC]
Count = Annotated[int, Field(ge=0), _NUMERIC]
PositiveCount = Annotated[int, Field(ge=1), _NUMERIC]
