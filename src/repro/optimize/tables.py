"""Match a user's numbers to the entries of a model: by name where they have names, and else by position."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from repro.errors import InputError, suggest
from repro.solver.program import Vector

ROUNDED = 1e-6
"""Probabilities may miss a sum of 1 by this much, as they do in single precision."""


class Labels:
    """The names of the uncertain entries, or of the first-stage decisions. `what` is their noun in messages."""

    def __init__(self, entries: Sequence[Any], what: str) -> None:
        self.names, self._what = [entry.name for entry in entries], what
        self._indices = [entry.index() for entry in entries]
        self._places: dict[str, list[int]] = {}
        for place, entry in enumerate(entries):
            for name in dict.fromkeys([entry.parent_component().name, entry.name]):
                self._places.setdefault(name, []).append(place)

    def table(self, given: Any, argument: str) -> pd.DataFrame:
        """Return rows of values with a column for each entry, in their order."""
        if isinstance(given, Mapping):
            try:
                given = pd.DataFrame({_name(key): values for key, values in given.items()})
            except ValueError:
                raise InputError(f"{argument} should have an equally long list of values for each name") from None
        if isinstance(given, pd.DataFrame):
            given = given.set_axis(self._named(given.columns, range(len(self.names)), argument), axis="columns")
        is_labelled = isinstance(given, pd.DataFrame | pd.Series)
        values = _numbers(given, argument)
        values = values[:, None] if values.ndim == 1 and len(self.names) == 1 else values
        if values.ndim != 2 or not len(values):
            raise InputError(f"{argument} should have a row for each scenario, and a column for each {self._what}")
        if isinstance(given, pd.DataFrame) and not given.columns.equals(pd.RangeIndex(values.shape[1])):
            places = [self._find(label, argument) for label in given.columns]
            for label, found in zip(given.columns, places, strict=True):
                if len(found) > 1:
                    example = self.names[found[0]]
                    raise InputError(f"{argument} has the column {label}: give one for each entry, such as {example}")
            self._check_covered([found[0] for found in places], argument)
            values = values[:, np.argsort([found[0] for found in places])]
        elif values.shape[1] != len(self.names):
            raise InputError(f"{argument} has {values.shape[1]} columns, and should have {self._wanted}")
        table = pd.DataFrame(values, given.index if is_labelled else None, self.names)
        if not np.isfinite(values).all():
            row, column = np.argwhere(~np.isfinite(values))[0]
            raise InputError(f"{argument} has no finite value of {self.names[column]} in row {table.index[row]}")
        if table.index.has_duplicates:
            return table.reset_index(drop=True)
        return table

    def vector(self, given: Any, argument: str, default: Vector | None = None, side: int | None = None) -> Vector:
        """Return a value for each entry. A mapping or Series may leave some at `default`, and name whole components.

        With a `side`, an entry may have a pair of values, and that one of them is returned.
        """
        if side is not None and isinstance(given, pd.DataFrame) and given.shape[1] == 2:
            given = given.iloc[:, side]
        if (pairs := self._pairs(given, range(len(self.names)), argument)) is not None:
            values, places = np.full(len(self.names), np.nan) if default is None else default.copy(), []
            for label, value in pairs:
                found, part = self._find(label, argument), f"{argument} of {_name(label)}"
                for inner, numbers in self._pairs(value, found, part) or [(label, value)]:
                    if not set(chosen := self._find(inner, part)) <= set(found):
                        raise InputError(f"{part} names {_name(inner)}, which is not one of its entries")
                    places += chosen
                    values[chosen] = _broadcast(numbers, len(chosen), part, f"{len(chosen)}", side)
            self._check_covered(places, argument, all_of_them=default is None)
        else:
            values = _broadcast(given, len(self.names), argument, self._wanted, side)
        if not (finite := np.isfinite(values)).all():
            raise InputError(f"{argument} has no finite value for {self.names[finite.argmin()]}")
        return values

    def parts(self, max_entries: int) -> dict[str, list[int]]:
        """Return the positions of each component and, if there are at most `max_entries` entries, of each entry."""
        singly = len(self.names) <= max_entries
        return {name: places for name, places in self._places.items() if singly or len(places) > 1}

    def _pairs(self, given: Any, places: Sequence[int], argument: str) -> list[tuple[Any, Any]] | None:
        """Return the labels and values of a mapping or a Series, or None if the values go by position."""
        if not isinstance(given, Mapping | pd.Series):
            return None
        labels = self._named(given.index if isinstance(given, pd.Series) else list(given), places, argument)
        is_plain = isinstance(labels, pd.Index) and labels.equals(pd.RangeIndex(len(labels)))
        return None if is_plain else list(zip(labels, (value for _, value in given.items()), strict=True))

    def _named(self, labels: Any, places: Sequence[int], argument: str) -> Any:
        """Return the labels. A label that is the index of exactly one of these entries is replaced by its name."""
        indices = [self._indices[place] for place in places]
        if isinstance(labels, pd.Index) and labels.equals(pd.RangeIndex(len(labels))):
            if set(indices) == set(labels) and len(indices) == len(labels) and indices != list(labels):
                raise InputError(
                    f"{argument} is labelled 0, 1, ..., which may be positions or the model's indices in another "
                    f"order: label it with names such as {self.names[places[0]]}"
                )
            return labels
        counts = Counter(indices)
        names = {index: self.names[place] for index, place in zip(indices, places, strict=True) if counts[index] == 1}
        return [name if (name := _name(label)) in self._places else names.get(label, name) for label in labels]

    @property
    def _wanted(self) -> str:
        examples = self.names if len(self.names) <= 3 else [*self.names[:3], "..."]
        return f"{len(self.names)}, one for each {self._what}: {', '.join(examples)}"

    def _find(self, label: Any, argument: str) -> list[int]:
        if (name := _name(label)) not in self._places:
            raise InputError(f"{argument} names {name}, which is no {self._what}; {suggest(name, self.names[:200])}")
        return self._places[name]

    def _check_covered(self, places: Sequence[int], argument: str, *, all_of_them: bool = True) -> None:
        counts = np.bincount(np.array(places, dtype=np.intp), minlength=len(self.names))
        if (counts > 1).any():
            raise InputError(f"{argument} gives {self.names[int(counts.argmax())]} twice")
        if all_of_them and not counts.all():
            raise InputError(f"{argument} lacks {self.names[int(counts.argmin())]}")


def by_scenario(probabilities: Any, scenarios: Any) -> Vector | None:
    """Return the probabilities in the order of the scenarios, matched by row label if both are labelled."""
    shares = pd.Series(probabilities) if isinstance(probabilities, Mapping) else probabilities
    is_labelled = isinstance(shares, pd.Series) and isinstance(scenarios, pd.DataFrame | pd.Series)
    if is_labelled and not shares.index.equals(scenarios.index):
        if shares.index.has_duplicates or set(shares.index) != set(scenarios.index):
            raise InputError("the probabilities and the scenarios have different row labels")
        shares = shares.loc[scenarios.index]
    if shares is None:
        return None
    values = _numbers(shares, "probabilities")
    return values / values.sum() if 1e-9 < abs(values.sum() - 1) <= ROUNDED else values


def _name(label: Any) -> str:
    return str(getattr(label, "name", label))


def _numbers(given: Any, argument: str) -> Vector:
    try:
        return np.array(np.ma.filled(np.ma.asarray(given, dtype=np.float64), np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"{argument} should contain only numbers: {error}") from None


def _broadcast(given: Any, count: int, argument: str, wanted: str, side: int | None) -> Vector:
    values = _numbers(given, argument)
    if side is not None and (values.shape in [(count, 2), (1, 2)] or (values.shape, count) == ((2,), 1)):
        return np.array(np.broadcast_to(values[..., side], count))
    if values.ndim and values.shape != (count,):
        raise InputError(f"{argument} has {values.size} values, and should have 1 or {wanted}")
    return np.array(np.broadcast_to(values, count))
