"""The keys of one series of site.yaml."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from repro.reader.options import SeriesOptions
from repro.schema import Number
from repro.site.config.equipment import Name, Names
from repro.site.config.rules import Rules


class Source(SeriesOptions):
    """One series, and how to read it."""

    file: Path | None = None
    """A CSV, TSV or xlsx file, relative to site.yaml."""
    data: SkipJsonSchema[Any] = Field(None, exclude=True, repr=False)
    """In place of a file: a pandas Series or DataFrame with a time index. A `Site` holds its values, and not it."""
    rules: Rules | None = None
    """In place of a file: values by the days and times at which they hold."""
    scale: Number = 1.0
    """A factor on the converted values, such as the panels' area times their efficiency."""
    negative: Literal["refuse", "zero", "keep"] | None = None
    """What becomes of a power below zero. By default only a renewable's small draw at night is taken as zero."""
    known: bool = False
    """Whether the values of the planned day are known when it is planned. Otherwise they are forecast."""
    forecast: Name | None = None
    """The series that forecasts this one, on past days too. Its past errors give the band around it."""
    depends_on: Names = ()
    """Series that help to forecast this one, such as the temperature."""

    @property
    def is_known(self) -> bool:
        """Whether it is known ahead, as rules always are."""
        return self.known or self.rules is not None

    @property
    def helpers(self) -> tuple[str, ...]:
        """The other series that its forecast uses."""
        return (self.forecast,) if self.forecast else self.depends_on

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(given := [key for key in ("file", "data", "rules") if getattr(self, key) is not None]) != 1:
            both = f", and not both `{given[0]}` and `{given[1]}`" if given else ""
            raise ValueError(f"needs either a `file` or `rules` or, from Python, `data`{both}")
        unread = self.model_fields_set & (SeriesOptions.model_fields.keys() - {"unit"})
        if self.rules is not None and unread:
            raise ValueError(f"`{min(unread)}` says how to read a file, and contradicts `rules`")
        if self.forecast and self.depends_on:
            raise ValueError("`depends_on` helps to make a forecast, and contradicts `forecast`, which gives one")
        if self.helpers and self.is_known:
            key, other = "forecast" if self.forecast else "depends_on", "known" if self.known else "rules"
            raise ValueError(f"`{key}` is for a series that is not known ahead, and contradicts `{other}`")
        return self
