"""The `limits` of site.yaml: linear limits on the quantities of a schedule."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from repro import schema
from repro.devices.specs import is_switch
from repro.site.config import references as either
from repro.site.config.references import Kind, OrSeries, references_of

_FACTOR = OrSeries("number", schema.Number)


def _dotted(terms: Any) -> Any:
    """A list has the factors 1. An override turns `chp.output` into a section, which is joined again."""
    if isinstance(terms, str | list | tuple):
        return Counter(map(str, [terms] if isinstance(terms, str) else terms))
    if not isinstance(terms, Mapping):
        return terms
    joined: dict[str, Any] = {}
    for key, value in terms.items():
        is_section = isinstance(value, Mapping)
        joined |= {f"{key}.{inner}": each for inner, each in _dotted(value).items()} if is_section else {key: value}
    return joined


class SiteLimit(schema.Strict):
    """A limit on a weighted sum of quantities."""

    sum: Annotated[dict[str, either.Number], Field(min_length=1), BeforeValidator(_dotted)]
    """Quantities of schedule.csv, such as `chp.output`, each with its factor; or a list of them."""
    min: either.Number | None = None
    max: either.Number | None = None
    per: Literal["step", "day", "horizon"] = "step"
    """Over a day or the horizon, kW add up to kWh, and units that are on to run hours."""

    @property
    def terms(self) -> dict[tuple[str, str], Any]:
        """The factor of each (device or carrier, quantity)."""
        return {(key.rpartition(".")[0], key.rpartition(".")[2]): factor for key, factor in self.sum.items()}

    def references(self) -> dict[str, tuple[str, OrSeries]]:
        """Return what `references_of` does for a device. A bound has the kind of the first quantity."""
        _, first = next(iter(self.terms))
        is_energy = first == "level" or self.per != "step"
        kind: Kind = "number" if is_switch(first) else "energy" if is_energy else "power"
        return {f"sum.{key}": (name, _FACTOR) for key, name in self.sum.items() if isinstance(name, str)} | {
            key: (name, OrSeries(kind, schema.Number, tightest="min" if key == "max" else "max"))
            for key, (name, _) in references_of(self).items()
        }

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("needs a `min` or a `max`")
        if isinstance(self.min, float) and isinstance(self.max, float):
            schema.check_order(self, "min", "max")
        return self
