"""The methods that plan a site's day, and the `methods` keys of site.yaml."""

from typing import Annotated, NamedTuple, TypeVar

from pydantic import Field

from repro.errors import InputError, suggest
from repro.schema import Loss, NonNegative, PositiveCount, Risk, Share, Strict

METHODS = ("deterministic", "stochastic", "chance", "robust", "kl", "igdt", "interval")
"""The plan for the forecast, and one method from each paper."""
LOAD_FOLLOWING = {"heat_led": "heat", "electricity_led": "electricity"}
"""The operators' rules, with the carrier whose demand the CHP units follow."""
WITH_RECOURSE = ("stochastic_cvar", "chance_recourse", "robust_recourse", "kl_recourse", "interval_recourse")
ALL_METHODS = (*METHODS, *WITH_RECOURSE, "reserve", *LOAD_FOLLOWING)
BASE, FORESIGHT = "deterministic", "perfect_foresight"
MAX_SCENARIOS, MAX_HORIZON_HOURS = 1000, 336
Scenarios = Annotated[PositiveCount, Field(le=MAX_SCENARIOS)]
Hours = Annotated[float, Field(ge=1, le=MAX_HORIZON_HOURS)]
_Value = TypeVar("_Value")
Frontier = Annotated[tuple[_Value, ...], Field(description="Further values that a backtest tries.")]


class Run(NamedTuple):
    """A method at one value of its parameter: the columns that name it in a backtest."""

    method: str
    knob: str = ""
    """The name of the method's parameter."""
    value: float | None = None
    chosen: bool = True
    """Whether this is the site's own value, and not one of the frontier."""


WITH_FORESIGHT = Run(FORESIGHT)


def check_method(method: str) -> None:
    """Refuse an unknown method."""
    if method not in ALL_METHODS:
        raise InputError(f"there is no method {method}; {suggest(method, ALL_METHODS)}")


class Stochastic(Strict):
    """Minimise the expected cost over sampled days."""

    scenarios: Scenarios = 20
    frontier: Frontier[Scenarios] = (4,)


class Chance(Strict):
    """Plan for the net demand that is exceeded with this risk."""

    risk: Risk = 0.1
    frontier: Frontier[Risk] = (0.25, 0.4)


class Robust(Strict):
    """Plan for the worst case in the box, when this many of a carrier's series may deviate in each step."""

    budget: NonNegative = 1.0
    frontier: Frontier[NonNegative] = (0.2, 0.5)


class Igdt(Strict):
    """Plan for the largest error that raises the cost by no more than this share."""

    beta: NonNegative = 0.1
    frontier: Frontier[NonNegative] = (0.02, 0.05)


class Interval(Strict):
    """Plan by the two-step method, on intervals that cover this share of each step's values."""

    coverage: Loss = 0.8
    frontier: Frontier[Loss] = (0.4, 0.95)


class Reserve(Strict):
    """Plan for the forecast, with enough units running for this share more of every demand."""

    share: NonNegative = 0.1
    frontier: Frontier[NonNegative] = (0.25,)


class StochasticCvar(Strict):
    """As `stochastic`, with this weight on the mean cost of the worst `backtest.tail` of its scenarios."""

    cvar_weight: Share = 0.5
    frontier: Frontier[Share] = (0.2,)


class ChanceRecourse(Strict):
    """As `stochastic`, with enough units running for the net demand that is exceeded with this risk."""

    risk: Risk = 0.1
    frontier: Frontier[Risk] = (0.01,)


class RobustRecourse(Strict):
    """Minimise the cost of the worst day, whose net demand is at the top of the box for this many hours."""

    hours: Hours = 4
    frontier: Frontier[Hours] = (12,)


class KlRecourse(Strict):
    """Minimise the expected cost under the worst scenario probabilities within this KL divergence."""

    distance: NonNegative = 0.05
    frontier: Frontier[NonNegative] = (0.3,)


class IntervalRecourse(Strict):
    """The two-step method on a low, a middle and a high day, with intervals that cover this share of each."""

    coverage: Loss = 0.4
    frontier: Frontier[Loss] = (0.8,)


class Methods(Strict):
    """The parameter of each method."""

    stochastic: Stochastic = Stochastic()
    chance: Chance = Chance()
    robust: Robust = Robust()
    kl: Chance = Chance()
    igdt: Igdt = Igdt()
    interval: Interval = Interval()
    reserve: Reserve = Reserve()
    stochastic_cvar: StochasticCvar = StochasticCvar()
    chance_recourse: ChanceRecourse = ChanceRecourse()
    robust_recourse: RobustRecourse = RobustRecourse()
    kl_recourse: KlRecourse = KlRecourse()
    interval_recourse: IntervalRecourse = IntervalRecourse()

    def parameter(self, method: str) -> tuple[str, list[float]]:
        """Return the name of a method's parameter, and its values with the chosen one first."""
        if method not in type(self).model_fields:
            return "", [0.0]
        (name, chosen), (_, others) = dict(self)[method]
        return name, list(dict.fromkeys([chosen, *others]))

    def runs(self, method: str) -> list[Run]:
        """Return a method at each of its values."""
        parameter, values = self.parameter(method)
        return [Run(method, parameter, value if parameter else None, value == values[0]) for value in values]
