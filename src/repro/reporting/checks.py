"""Compare a figure of ours with a paper's: the kinds of check, and their tolerances."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

SIZE = 0.2
"""A figure on stand-in inputs agrees if it is within this share of the paper's."""


@dataclass(frozen=True)
class Check:
    """What we computed for a claim, and whether that agrees with the paper within the tolerance."""

    paper: str
    ours: str
    tolerance: str
    agrees: bool
    decided: bool = True
    """False if the solver's gaps or the sampling noise could also give the other answer."""
    depends_on: str = ""
    """The missing input that decides it, with its threshold, where a direct search has found them."""


@dataclass(frozen=True)
class Printed:
    """A figure as a paper prints it. It may be off by half a unit of its last digit, and by no more."""

    value: float
    decimals: int
    """Negative for the trailing zeros of a round figure in prose: 'around 60' has -1."""

    @property
    def rounding(self) -> float:
        """Half a unit of the last digit."""
        return 0.5 * 10.0**-self.decimals


def within(paper: float, ours: float, tolerance: float, form: str) -> Check:
    """Compare two numbers to an absolute tolerance. `form` prints one, as in "{:.2f} MWh"."""
    return Check(form.format(paper), form.format(ours), "±" + form.format(tolerance), abs(ours - paper) <= tolerance)


def within_share(paper: float, ours: float, share: float, form: str) -> Check:
    """Compare two numbers to a share of the paper's."""
    return replace(within(paper, ours, share * abs(paper), form), tolerance=f"±{share:.0%} of the paper's figure")


def same_size(paper: float, ours: float, form: str) -> Check:
    """Compare a figure on stand-in inputs."""
    return within_share(paper, ours, SIZE, form)


def follows(result: Printed, formula: Callable[[list[float]], float], figures: Sequence[Printed], form: str) -> Check:
    """Check that a printed result follows from printed figures. This is the one rule for printed precision.

    The tolerance is the result's own rounding, plus what the rounding of each figure can move the formula by.
    """
    values = [figure.value for figure in figures]
    ours, tolerance = formula(values), result.rounding
    for i, figure in enumerate(figures):
        tolerance += abs(formula([*values[:i], figure.value + figure.rounding, *values[i + 1 :]]) - ours)
    check = within(result.value, ours, tolerance * (1 + 1e-9), form)
    return replace(check, tolerance=f"{check.tolerance}, the rounding")


def allowing_noise(check: Check, could_agree: bool, allowance: str) -> Check:
    """Return a check on an estimate. A miss that is within the `allowance` for noise decides nothing."""
    tolerance = f"{check.tolerance}; undecided within {allowance}"
    return replace(check, tolerance=tolerance, decided=check.agrees or not could_agree)


def ratio(part: float, whole: float) -> float:
    """Return a share; of nothing it is NaN, which agrees with no claim."""
    return part / whole if whole else math.nan
