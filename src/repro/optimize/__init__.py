"""The methods of this compendium, for any linear Pyomo model. The names in `__all__` are public (docs/optimize.md)."""

from repro.errors import InfeasibleError, UnboundedError
from repro.optimize.problem import Problem
from repro.optimize.results import IgdtResult, IntervalResult, KlResult, Result, SaaResult

__all__ = [
    "IgdtResult",
    "InfeasibleError",
    "IntervalResult",
    "KlResult",
    "Problem",
    "Result",
    "SaaResult",
    "UnboundedError",
]
