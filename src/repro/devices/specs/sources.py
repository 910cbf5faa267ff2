"""The devices that bring energy from outside: grids and renewables."""

from repro.devices.specs.terms import ELECTRICITY, PerStep
from repro.schema import Count, NonNegative, Number, Strict


class Grid(Strict):
    """A grid with known prices. Without `sell_price` nothing can be sold."""

    carrier: str = ELECTRICITY
    buy_price: tuple[Number, ...]
    sell_price: tuple[Number, ...] | None = None
    max_buy: NonNegative | None = None
    max_sell: NonNegative | None = None


class Connection(Strict):
    """A metered connection to a market, at which energy is ordered a day ahead or simply drawn.

    Energy and fee are paid on what is drawn, and sales on what is fed in. All the connections of a carrier lie behind
    one meter: in a step the plant draws or feeds, and never both.
    """

    carrier: str = ELECTRICITY
    buy_price: PerStep[Number]
    sell_price: PerStep[Number] = 0.0
    fee: PerStep[NonNegative] = 0.0
    max_buy: PerStep[NonNegative]
    max_sell: PerStep[NonNegative] = 0.0
    day_ahead: bool = True
    imbalance_premium: NonNegative = 0.0
    """Drawing more than was ordered, or feeding less, costs this share of the price's absolute value."""
    imbalance_discount: NonNegative = 0.0
    """The corresponding share for drawing less than was ordered, or feeding more."""
    demand_charge: PerStep[NonNegative] = 0.0
    """Cost of each kW that is drawn above `peak_so_far`. It is paid once in a billing period, where it is highest."""
    peak_so_far: NonNegative = 0.0
    """Of the first billing period. Each later one starts from 0."""
    billing_periods: PerStep[Count] = 0
    """The number of each step's billing period, from 0."""
    co2_kg_per_kwh: PerStep[NonNegative] | None = None
    """CO2 emitted for each unit of energy that is drawn."""


class Renewable(Strict):
    """A source such as wind or solar power. Its whole output must be taken, unless it is `curtailable`."""

    carrier: str = ELECTRICITY
    output: tuple[NonNegative, ...]
    curtailable: bool = False
    marginal_cost: PerStep[Number] = 0.0
    """Cost of one unit of output; negative for a generation tariff."""
