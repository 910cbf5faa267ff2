"""The claims of sections 5.2.2 to 5.2.6. The prices are stand-ins, so costs can at best be consistent."""

import numpy as np
import pandas as pd
from scipy.stats import linregress

from repro.reporting.checks import Check, Printed, follows, ratio, same_size
from repro.reporting.claims import Claim, Tables, printed, stand_in
from repro.studies.kl_chp.config import MMBTU_PER_MWH, Config
from repro.studies.kl_chp.model import with_always_on

DOLLAR = 1.0
"""Costs closer than this count as equal; the solver's gap is about a cent."""
NEARLY_ALL = 0.99
MARGINAL = 0.25
MONEY, PERCENT = "{:,.0f} $", "{:.2%}"

PAPER_CHP_SAVING = (5700, 0.062)
PAPER_SOLAR_SAVING = (5200, 0.0605)
PAPER_ROS_SAVINGS = {"FCS": (3900, 0.045), "DS0": (5700, 0.065), "DS4": (1000, 0.012), "DS8": (4300, 0.05)}
PAPER_PRICE_PREMIUM = (5900, 0.0735)
"""Each figure as the paper quotes it: dollars a day, and a share."""


def cost_claims(config: Config, tables: Tables) -> list[Claim]:
    """Return all the claims of this module."""
    strategies = tables("strategies")
    return [
        *fleet_claims(config, tables("fleet_sizes"), strategies),
        *strategy_claims(config, tables("thresholds"), strategies),
        *budget_claims(tables("price_budgets")),
        *heat_ratio_claims(tables("heat_ratios")),
        *sensitivity_claims(tables("sensitivity"), strategies),
    ]


def _amount_and_share(
    name: str, exhibit: str, text: str, paper: tuple[float, float], ours: float, base: float
) -> list[Claim]:
    return [
        stand_in(f"{name}_usd", exhibit, f"{text}, in dollars a day", same_size(paper[0], ours, MONEY)),
        stand_in(f"{name}_share", exhibit, f"{text}, as a share", same_size(paper[1], ratio(ours, base), PERCENT)),
    ]


def _costs(sweep: pd.DataFrame, by: str, *, solar: bool = True) -> pd.Series:
    return sweep[sweep["solar"] == solar].set_index(by)["cost"]


def sufficient_units(fleet_sizes: pd.DataFrame) -> int:
    """Return the smallest fleet that has nearly all of the maximum saving."""
    cost = _costs(fleet_sizes, "units")
    saving = cost.iloc[0] - cost
    return int((saving >= NEARLY_ALL * saving.max() - DOLLAR).idxmax())


def fleet_claims(config: Config, fleet_sizes: pd.DataFrame, strategies: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 5.2.2."""
    cost, without_solar = _costs(strategies, "strategy"), _costs(strategies, "strategy", solar=False)
    units, peak = sufficient_units(fleet_sizes), config.read_demand()["electric_mean_mwh"].max()
    capacity = units * config.chp.capacity_mw
    base = same_size(PAPER_CHP_SAVING[0] / PAPER_CHP_SAVING[1], cost["DS0"], MONEY)
    return [
        stand_in("no_chp_cost", "fig_2", "The cost without CHP that 5,700 $ and 6.2% imply", base),
        stand_in(
            "units_suffice",
            "fig_2",
            f"The fleet that has nearly all ({NEARLY_ALL:.0%}) of the saving",
            same_size(8, units, "{:g} units"),
        ),
        stand_in("capacity_suffices", "fig_2", "The capacity of that fleet", same_size(28, capacity, "{:g} MW")),
        printed(
            "peak_demand",
            "fig_2",
            "The peak demand, quoted to one digit",
            follows(Printed(60, -1), max, [Printed(peak, 2)], "{:.0f} MW"),
        ),
        stand_in(
            "half_of_peak",
            "fig_2",
            "That capacity as a share of the peak",
            same_size(0.5, ratio(capacity, peak), "{:.0%}"),
        ),
        *_amount_and_share(
            "chp_saving", "fig_2", "CHP units save", PAPER_CHP_SAVING, cost["DS0"] - cost["ROS"], cost["DS0"]
        ),
        *_amount_and_share(
            "solar_saving",
            "fig_2",
            "Solar panels save",
            PAPER_SOLAR_SAVING,
            without_solar["ROS"] - cost["ROS"],
            cost["ROS"],
        ),
    ]


def strategy_claims(config: Config, thresholds: pd.DataFrame, strategies: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 5.2.3. Its percentages are of the cost of ROS, as its dollar amounts show."""
    cost = _costs(strategies, "strategy")
    claims = [
        claim
        for name, paper in PAPER_ROS_SAVINGS.items()
        for claim in _amount_and_share(
            f"ros_against_{name.lower()}",
            "fig_3",
            f"ROS saves against {name}",
            paper,
            cost[name] - cost["ROS"],
            cost["ROS"],
        )
    ]
    for cheaper, other in [("DS8", "DS0"), ("DS4", "DS0"), ("DS4", "DS8")]:
        margin = cost[other] - cost[cheaper]
        comparison = "cheaper" if margin > 0 else "more expensive"
        check = Check("cheaper", f"{comparison} by {abs(margin):,.0f} $", "the sign", margin > DOLLAR)
        claims.append(
            stand_in(f"{cheaper}_beats_{other}".lower(), "fig_3", f"{cheaper} is cheaper than {other}", check)
        )
    return [*claims, *_waste_claims(config, thresholds, strategies)]


def _waste_claims(config: Config, thresholds: pd.DataFrame, strategies: pd.DataFrame) -> list[Claim]:
    chp, with_solar = with_always_on(config, 8).chp, strategies[strategies["solar"]].set_index("strategy")
    minimum, heat_value = 8 * chp.min_output_mw, chp.heat_mmbtu_per_mwh * config.gas_usd_per_mmbtu
    lowest = (thresholds.set_index("hour")["electric_threshold_mwh"] - config.read_solar()).min()
    note = (
        f"Eight units can go down to {minimum:g} MW, and the lowest threshold is {lowest:.1f} MW. A further MWh costs "
        f"{chp.cost_usd_per_mwh:g} $ and its heat is worth {heat_value:.1f} $."
    )
    if minimum <= lowest and heat_value < chp.cost_usd_per_mwh:
        note += " So wasting electricity does not pay, whatever its price."
    wasted = with_solar["wasted_electricity_mwh"]
    electricity = Check("much", f"{wasted['DS8']:.1f} MWh", "over 1 MWh", wasted["DS8"] > 1)
    lost = wasted + with_solar["wasted_heat_mmbtu"] / MMBTU_PER_MWH
    energy = Check(
        "less", f"{lost['DS4']:.1f} against {lost['DS8']:.1f} MWh", "the sign", lost["DS4"] < lost["DS8"] - 0.01
    )
    return [
        printed("ds8_wastes", "fig_3", "DS8 may waste much electricity off-peak", electricity, note),
        stand_in("ds4_wastes_less", "fig_3", "DS4 wastes less energy than DS8, heat included", energy),
    ]


def budget_claims(price_budgets: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 5.2.4."""
    cost = _costs(price_budgets, "budget")
    gap = _costs(price_budgets, "budget", solar=False) - cost
    slopes, premium = _slopes(cost), cost.iloc[-1] - cost.iloc[0]
    rises = Check(
        "rises",
        f"minimum slope {slopes.min():,.0f} $ an hour",
        "never falls",
        slopes.min() > -DOLLAR and premium > DOLLAR,
    )
    slowing = np.diff(slopes).max() < DOLLAR and slopes[-1] < slopes[0] - DOLLAR
    slows = Check("slows", f"from {slopes[0]:,.0f} to {slopes[-1]:,.0f} $ an hour", "the slope never rises", slowing)
    growth = gap.iloc[-1] - gap.iloc[0]
    marginal = Check(
        "marginally",
        f"by {growth:z,.0f} $ from {gap.iloc[0]:,.0f} $, while the cost rises by {premium:z,.0f} $",
        f"by 0 to {MARGINAL:.0%} of the cost's rise",
        0 <= growth <= MARGINAL * premium,
    )
    return [
        stand_in("cost_rises_with_budget", "fig_4", "The cost rises with the budget", rises),
        *_amount_and_share(
            "full_protection",
            "fig_4",
            "Full protection from prices costs",
            PAPER_PRICE_PREMIUM,
            premium,
            cost.iloc[0],
        ),
        stand_in("rise_slows", "fig_4", "The rise slows as the budget grows", slows),
        stand_in("solar_gap_steady", "fig_4", "The saving from solar rises only marginally with the budget", marginal),
    ]


def heat_ratio_claims(heat_ratios: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 5.2.5."""
    cost = _costs(heat_ratios, "heat_ratio")
    slopes, largest = _slopes(cost), heat_ratios[heat_ratios["solar"]].iloc[-1]
    falling = slopes.max() < DOLLAR and cost.iloc[-1] < cost.iloc[0] - DOLLAR
    falls = Check("falls", f"from {cost.iloc[0]:,.0f} to {cost.iloc[-1]:,.0f} $", "never rises", falling)
    slows = Check(
        "slows",
        f"{-slopes.min():,.0f} $ for one unit of the ratio at the steepest, {-slopes[-1]:,.0f} $ at the end",
        "last slope under half the steepest",
        slopes[-1] > slopes.min() / 2,
    )
    covers = Check(
        "nearly all",
        f"{largest.chp_heat_share:.1%} at a ratio of {largest.heat_ratio:g}",
        "90% or more",
        largest.chp_heat_share >= 0.9,
    )
    return [
        stand_in("cost_falls_with_ratio", "fig_5", "The cost falls as the heat ratio grows", falls),
        stand_in("fall_slows", "fig_5", "The fall slows at large ratios", slows),
        stand_in("chp_covers_heat", "fig_5", "At a large ratio the CHP units supply nearly all the heat", covers),
    ]


def sensitivity_claims(sensitivity: pd.DataFrame, strategies: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 5.2.6."""
    fits = {kind: linregress(rows["change"], rows["cost"]) for kind, rows in sensitivity.groupby("threshold")}
    claims = [
        stand_in(
            f"linear_in_{kind}",
            "fig_6",
            f"The cost is nearly linear in the {kind} threshold",
            Check("nearly linear", f"R² = {fit.rvalue**2:.4f}", "R² of 0.99 or more", fit.rvalue**2 >= 0.99),
        )
        for kind, fit in fits.items()
    ]
    electric, heat = fits["electric"].slope / 100, fits["heat"].slope / 100
    best = strategies[strategies["solar"]].set_index("strategy").loc["ROS"]
    rest = best.cost - best.boiler_fuel
    for name, text, check in [
        (
            "electric_matters_more",
            "The cost is more sensitive to the electric threshold",
            Check("more", f"{electric:,.0f} against {heat:,.0f} $ for 1%", "the sign", electric > heat),
        ),
        (
            "chp_heat_share",
            "The CHP units supply a large share of the heat",
            Check("large", f"{best.chp_heat_share:.1%}", "over half", best.chp_heat_share > 0.5),
        ),
        (
            "heating_costs_less",
            "Heating costs much less than electricity",
            Check(
                "much less", f"{best.boiler_fuel:,.0f} against {rest:,.0f} $", "under half", best.boiler_fuel < rest / 2
            ),
        ),
    ]:
        claims.append(stand_in(name, "fig_6", text, check))
    return claims


def _slopes(cost: pd.Series) -> np.ndarray:
    return np.asarray(np.diff(cost.to_numpy()) / np.diff(cost.index.to_numpy()))
