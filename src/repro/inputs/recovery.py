"""Recover the inputs that a paper leaves out, by least squares on a few of its printed results."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BaseModel, ValidationError

from repro.errors import InfeasibleError, naming
from repro.inputs.config import changed
from repro.inputs.split import Split, Unknown

Config = TypeVar("Config", bound=BaseModel)
Floats = NDArray[np.float64]

STEP = 0.05
"""The step of the finite differences, as a share of an input. It is large, so that a MIP gap hides no slope."""
PRECISION = 1e-3
STALLED = 0.01
"""The fit ends when a step reduces the sum of squared errors by less than this share."""
EVALUATIONS = 25
DIGITS = 4
NO_EFFECT = 0.01
"""An input has no effect on the fitted results if its whole range changes each by less than this share."""
IDENTIFIED = 0.1
"""A fitted input is identified if no assumed input, and no error of `NO_EFFECT`, moves it by this share."""


class Fit(Generic[Config]):
    """The least-squares problem of a `Split`. `precision` is the acceptable relative error of each result."""

    def __init__(
        self, config: Config, split: Split, measure: Callable[[Config], Mapping[str, float]], precision: Sequence[float]
    ) -> None:
        self._config, self._split, self._measure, self._precision = config, split, measure, np.array(precision)
        self._measured: dict[Any, Floats] = {}

    def errors(self, values: tuple[float, ...], *assumed: tuple[str, Any]) -> Floats:
        """Return each fitted result's relative error, at these values of the fitted inputs and of assumed ones."""
        if (case := (values, assumed)) not in self._measured:
            fitted = zip((unknown.key for unknown in self._split.free), values, strict=True)
            ours = self._measure(changed(self._config, dict([*fitted, *assumed])))
            self._measured[case] = np.array([ours[name] / paper - 1 for name, paper in self._split.fitted.items()])
        return self._measured[case]

    def search(self, starts: Sequence[Any], evaluations: int) -> tuple[tuple[float, ...], Floats]:
        """Return the best values within the plausible ranges, and the Jacobian of the errors at those values."""

        def stop_if_close(values: Floats) -> None:
            if self._is_close(values):
                raise StopIteration

        found = self._least_squares(self._scaled, starts, evaluations, stop_if_close)
        return tuple(float(f"{value:.{DIGITS}g}") for value in found.x), found.jac * self._precision[:, None]

    def first_close(self, starts: Sequence[Any], evaluations: int) -> tuple[float, ...]:
        """Return the first values that are precise enough, or else the best. This saves computing a last Jacobian."""

        def scaled(values: Floats) -> Floats:
            if self._is_close(values):
                raise _Found(values)
            return self._scaled(values)

        try:
            return tuple(self._least_squares(scaled, starts, evaluations).x.tolist())
        except _Found as found:
            return tuple(found.args[0].tolist())

    def _scaled(self, values: Floats) -> Floats:
        return np.asarray(self.errors(tuple(values.tolist())) / self._precision)

    def _is_close(self, values: Floats) -> bool:
        return bool((np.abs(self._scaled(values)) <= 1).all())

    def _least_squares(self, residuals: Any, starts: Sequence[Any], evaluations: int, callback: Any = None) -> Any:
        from scipy.optimize import least_squares  # slow to import, and only a fit needs it

        with naming("the fit"):
            return least_squares(
                residuals,
                starts,
                bounds=np.transpose([unknown.plausible for unknown in self._split.free]),
                x_scale=starts,
                diff_step=STEP,
                xtol=PRECISION,
                ftol=STALLED,
                callback=callback,
                max_nfev=evaluations,
            )


class _Found(Exception):
    """Ends a search, and carries its values."""


def recover(
    config: Config,
    split: Split,
    measure: Callable[[Config], Mapping[str, float]],
    precision: Mapping[str, float] | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a row for each unknown input, and one for each fitted result.

    `measure` solves a config for our value of each fitted result. The fit minimises their squared relative errors
    within the plausible ranges, each in units of its `precision`. It begins at the declared starts, so the configured
    values do not affect it. It ends when every result is met to its precision, or when it stalls.
    """
    fit = Fit(config, split, measure, [(precision or {}).get(name, PRECISION) for name in split.fitted])
    best, jacobian = fit.search([unknown.start for unknown in split.free], EVALUATIONS)
    errors, paper = fit.errors, np.array(list(split.fitted.values()))

    def moves(unknown: Unknown) -> list[Floats]:
        """Return how the errors change at each plausible value that leaves a valid and feasible plant."""
        changes = []
        for value in set(unknown.plausible) - {configured(config, unknown.key)}:
            try:
                changes.append(errors(best, (unknown.key, value)) - errors(best))
            except (InfeasibleError, ValidationError):
                continue
        return changes

    assumed = {unknown.key: moves(unknown) for unknown in split.unknowns if unknown.start is None}
    rows = _fitted_rows(split.free, best, jacobian, assumed) | _assumed_rows(config, assumed)
    inputs = pd.DataFrame(
        {"input": each.key, "meaning": each.meaning, "plausible": _plausible(each), **rows[each.key]}
        for each in split.unknowns
    )
    results = {"result": list(split.fitted), "paper": paper, "ours": paper * (1 + errors(best)), "error": errors(best)}
    return inputs, pd.DataFrame(results)


def configured(config: BaseModel, key: str) -> Any:
    """Return the value of a dotted config key."""
    return reduce(getattr, key.split("."), config)


def _fitted_rows(
    free: Sequence[Unknown], best: Sequence[float], jacobian: Floats, assumed: Mapping[str, list[Floats]]
) -> dict[str, dict[str, Any]]:
    """Describe each fitted input. `shift` is the relative change that a new fit would make to it, to first order."""
    slopes = jacobian * best
    response = np.linalg.solve(slopes.T @ slopes + 1e-12 * np.eye(len(best)), slopes.T)
    unobservable = np.abs(np.eye(len(best)) - response @ slopes).max(axis=1)  # changes that affect no result
    shifts = {"the results' own precision": np.maximum(NO_EFFECT * np.linalg.norm(response, axis=1), unobservable)}
    shifts |= {key: np.abs(response @ np.transpose(moves)).max(axis=1) for key, moves in assumed.items() if moves}
    table, rows = pd.DataFrame(shifts), {}
    for unknown, value, shift, cause in zip(free, best, table.max(axis=1), table.idxmax(axis=1), strict=True):
        verdict = "yes, given the assumed daily profiles" if shift < IDENTIFIED else f"no: it depends most on {cause}"
        if np.isclose(value, unknown.plausible, rtol=1e-3).any():
            verdict = "no: the fit ends at the edge of its range"
        rows[unknown.key] = {"role": "fitted", "value": f"{value:g}", "identified": verdict, "shift": shift}
    return rows


def _assumed_rows(config: BaseModel, assumed: Mapping[str, list[Floats]]) -> dict[str, dict[str, Any]]:
    """Describe each assumed input. `effect` is the largest relative change of a fitted result over its range."""
    rows: dict[str, dict[str, Any]] = {}
    for key, moves in assumed.items():
        effect = np.abs(moves).max() if moves else np.nan
        if not moves:
            verdict = "it was not varied"
        elif effect < NO_EFFECT:
            verdict = "the fitted results do not see it"
        else:
            verdict = "it trades off with the fitted inputs"
        text = _as_text(configured(config, key))
        rows[key] = {"role": "assumed", "value": text, "identified": f"no: {verdict}", "effect": effect}
    return rows


def _as_text(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:g}"
    return value if isinstance(value, str) else "stand-in"


def _plausible(unknown: Unknown) -> str:
    if all(isinstance(value, str) for value in unknown.plausible):
        return " or ".join(unknown.plausible)
    return " to ".join(f"{value:g}" for value in unknown.plausible)
