"""The claims of sections 3.3 and 4. Demands and price are stand-ins, so they can at best be consistent."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro.devices.schedule import by_hour
from repro.reporting.checks import Check, ratio, same_size
from repro.reporting.claims import Claim, Tables, stand_in
from repro.studies.igdt_chp.tables import CONFIDENCE, PAPER_ISLAND_SHARES, PAPER_TABLE_6, SUPPLIERS

PAPER_RADII = {0.4: 0.34, 1.0: 0.86}
PAPER_TRIALS = {"mean": 2556.49, "deviation": 255}
PAPER_RISE = 0.69
PAPER_DAYS = 1000
RARE = 1 - (1 - CONFIDENCE) ** (1 / PAPER_DAYS)
"""The share of days with a miss that the paper's trials, with none, still allow: the exact one-sided limit, 0.3 %."""
MONEY, SHARE = "{:,.2f} $", "{:.1%}"
TRACE = 1e-3
"""An energy below this many MWh counts as zero."""
SAME = 0.01
"""Values within this share of each other count as the same."""
ORDER = 10
"""A solve adds no complexity if its work is within this factor of another's."""


def case_claims(tables: Tables) -> list[Claim]:
    """Return the claims on the four cases."""
    schedules, day = tables("cases_schedules"), tables("forecast")
    return [
        *table_6_claims(tables("cases")),
        *island_claims(schedules, day, tables("island_split")),
        *market_claims(schedules, day),
        *shifting_claims(schedules, day, tables("shifting")),
    ]


def with_price_threshold(claim: Claim, dear_hours: pd.DataFrame) -> Claim:
    """Return the claim. That on the generation cost gains the numbers of dear hours at which it holds."""
    if claim.id != "generation_rises":
        return claim
    hours = dear_hours.loc[[same_size(PAPER_RISE, rise, SHARE).agrees for rise in dear_hours["rise"]], "hours"]
    if hours.empty:
        return claim
    threshold = f"{hours.min()} to {hours.max()} hours of high prices: above the cost of the power-only unit"
    return replace(claim, check=replace(claim.check, depends_on=threshold))


def table_6_claims(cases: pd.DataFrame) -> list[Claim]:
    """Return a claim for each entry of Table 6, and for each difference between entries that the text quotes."""
    ours, claims = cases.set_index("case"), []
    for (case, column), paper in PAPER_TABLE_6.stack().items():
        if paper:
            check = same_size(paper, ours.at[case, column], "{:.3f}" if column == "alpha" else MONEY)
            text = f"The {column.replace('_', ' ')} of Case {case}"
            claims.append(stand_in(f"case_{case}_{column}", "table_6", text, check))

    rise = ours[list(PAPER_TABLE_6)].diff()
    growth = rise / ours[list(PAPER_TABLE_6)].shift().abs()
    for name, text, paper, found, form in [
        (
            "generation_rises",
            "Connecting to the grid raises the generation cost",
            PAPER_RISE,
            growth.at[2, "generation_cost"],
            SHARE,
        ),
        ("shifting_buys_more", "Demand response raises purchases", 39.7, rise.at[3, "purchase_cost"], MONEY),
        ("shifting_sells_more", "Demand response raises sales", 224.9, rise.at[3, "sale_revenue"], MONEY),
        ("shifting_gains", "Demand response raises the profit", 0.08, growth.at[3, "profit"], SHARE),
        ("shortfall_buys_more", "Case 4 buys more than Case 3", 65, rise.at[4, "purchase_cost"], MONEY),
        ("shortfall_sells_less", "Case 4 sells less than Case 3", 958, -rise.at[4, "sale_revenue"], MONEY),
        ("shortfall_loses", "Case 4 earns less than Case 3", 0.4, -growth.at[4, "profit"], SHARE),
    ]:
        claims.append(stand_in(name, "table_6", text, same_size(paper, found, form)))
    spread = ratio(np.ptp(ours.loc[2:, "generation_cost"]), ours.at[2, "generation_cost"])
    same = Check("the same", f"within {spread:.3%}", f"{SAME:.0%}", spread <= SAME)
    return [*claims, stand_in("same_generation", "table_6", "Cases 2 to 4 have the same generation cost", same)]


def island_claims(schedules: pd.DataFrame, day: pd.DataFrame, split: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.3.1 on Figures 7 and 8. Shares are of the output of all units."""
    total, (wind, solar) = _hourly(schedules, 1).sum(), split[["wind_share", "solar_share"]].iloc[0]
    power, heat = total[[f"{name}.output" for name in SUPPLIERS]], total[["chp1.heat", "chp2.heat", "boiler.output"]]
    lost, renewable = _curtailed(total, day), power["wind.output"] + power["solar.output"]
    share = {column: ratio(of[column], of.sum()) for of in (power, heat) for column in of.index}
    share |= {"wind.output": wind, "solar.output": solar}
    claims = [
        stand_in(f"island_{column.replace('.', '_')}", exhibit, text, same_size(paper, share[column], SHARE))
        for exhibit, column, text, paper in [
            ("fig_7", "chp2.output", "CHP2's share of the island's electricity", 0.6),
            ("fig_7", "wind.output", "Wind's share of the island's electricity", PAPER_ISLAND_SHARES["wind"]),
            ("fig_7", "solar.output", "Solar power's share of the island's electricity", PAPER_ISLAND_SHARES["solar"]),
            ("fig_8", "chp2.heat", "CHP2's share of the island's heat", 0.58),
            ("fig_8", "boiler.output", "The boiler's share of the island's heat", 0.42),
        ]
    ]
    both = same_size(0.4, ratio(renewable, power.sum()), SHARE)
    claims.append(stand_in("island_wind_and_sun", "fig_7", "The share of wind and solar power together", both))
    curtails = Check("some", f"{lost:.1f} MWh", f"over {TRACE} MWh", lost > TRACE)
    return [*claims, stand_in("island_curtails", "fig_7", "The island curtails renewable power", curtails)]


def market_claims(schedules: pd.DataFrame, day: pd.DataFrame) -> list[Claim]:
    """Return the claims of sections 3.3.2 and 3.3.3 on Figures 9 to 11."""
    second, third = _hourly(schedules, 2), _hourly(schedules, 3)
    sold, price = second["grid.sell"] - second["grid.buy"], day.set_index("hour")["price"]
    lost, buying, selling = _curtailed(second.sum(), day), price[sold < -TRACE], int((sold > TRACE).sum())
    cheap = len(buying) > 0 and buying.max() < price.median()
    heat = ["chp1.heat", "chp2.heat", "boiler.output"]
    moved = ratio((second[heat] - third[heat]).abs().sum().sum(), second[heat].sum().sum())
    claims = [
        stand_in(name, exhibit, text, check)
        for name, exhibit, text, check in [
            ("no_curtailment", "fig_9", "On the grid, all renewable power is used", _nothing(lost)),
            (
                "buys_when_cheap",
                "fig_9",
                "The microgrid buys in cheap hours",
                Check("some hours", f"buys in {len(buying)} hours", "some, all below the median price", cheap),
            ),
            (
                "mostly_sells",
                "fig_9",
                "The microgrid sells in most hours",
                Check("most", f"{selling} of {len(sold)}", "over half", selling > len(sold) / 2),
            ),
            (
                "same_heat",
                "fig_10",
                "The units give the same heat in Cases 2 and 3",
                Check("the same", f"{moved:.2%} of it moves", f"{SAME:.0%}", moved <= SAME),
            ),
        ]
    ]
    for case, hourly in [(2, second), (3, third)]:
        text, unused = f"The boiler is not used in Case {case}", _nothing(hourly["boiler.output"].sum())
        claims.append(stand_in(f"no_boiler_{case}", "fig_10", text, unused))
    return claims


def shifting_claims(schedules: pd.DataFrame, day: pd.DataFrame, shifting: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.3.3 on Figure 12."""
    hours, shift = day.set_index("hour"), _hourly(schedules, 3)["demand_response.shift"]
    share, price = (shift / hours["electric_mw"]).reindex(range(1, 11)), hours["price"]
    to, away = price[shift > TRACE].max(), price[shift < -TRACE].min()
    before, after, peaks = hours["electric_mw"].max(), (hours["electric_mw"] + shift).max(), shifting["peak_mw"]
    claims = [
        stand_in(name, "fig_12", text, check)
        for name, text, check in [
            (
                "dear_to_cheap",
                "Demand moves from expensive hours to cheap ones",
                Check("yes", f"from {away:.1f} $/MWh or more to {to:.1f} or less", "no overlap", to <= away),
            ),
            (
                "early_hours_rise",
                "Demand rises in hours 1 to 5",
                Check("rises", f"by {share[:5].min():.0%} or more", "in all five", bool((share[:5] > TRACE).all())),
            ),
            (
                "higher_peak",
                "Demand response makes the peak higher",
                Check("higher", f"from {before:.2f} to {after:.2f} MW", "the sign", after > before + TRACE),
            ),
            (
                "less_shifting_lower_peak",
                "With less demand response the peak is lower",
                Check(
                    "lower",
                    f"{peaks.iloc[0]:.2f} MW with a third of it, {peaks.iloc[-1]:.2f} with all",
                    "rises with each third",
                    bool((np.diff(peaks) > TRACE).all()),
                ),
            ),
        ]
    ]
    drop = Check("drops", f"changes by {share[10]:+.0%}", "the sign", share[10] < -TRACE)
    return [*claims, stand_in("hour_10_drops", "fig_12", "Demand drops in hour 10", drop)]


def radius_claims(radii: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.3.4 on Figure 13."""
    alpha = radii[radii["tie"] == "unlimited"].set_index("beta")["alpha"]
    last = alpha.get(1.0, np.nan)
    span = f"from {alpha.iloc[0]:.2f} to {alpha.iloc[-1]:.2f}"
    rises = Check("rises", span, "with each step", bool((np.diff(alpha) > 0).all()))
    return [
        stand_in("alpha_rises", "fig_13", "Alpha rises with beta", rises),
        stand_in(
            "alpha_at_1",
            "fig_13",
            "Alpha at beta = 1",
            same_size(PAPER_RADII[1.0], last, "{:.3f}"),
        ),
        stand_in(
            "break_even",
            "fig_13",
            "The share of the renewable forecast at which the microgrid breaks even",
            same_size(0.14, 1 - last, SHARE),
        ),
    ]


def trial_claims(
    trials: pd.DataFrame, cases: pd.DataFrame, day: pd.DataFrame, target_shares: pd.DataFrame
) -> list[Claim]:
    """Return the claims of sections 3.3.5 and 4."""
    profit, (base, robust) = trials["profit"], cases.set_index("case").loc[[3, 4], "profit"]
    sampled_mwh, forecast_mwh = trials["wind_mwh"] + trials["solar_mwh"], day[["wind_mw", "solar_mw"]].sum().sum()
    lowest = ratio(sampled_mwh.min(), forecast_mwh)
    below, apart = int((profit < robust).sum()), abs(ratio(profit.mean(), base) - 1)
    reached = target_shares.set_index("tie").at["unlimited", "reached"]
    inside = int((trials["least_hourly_share"] >= 1 - cases["alpha"].max()).sum())
    mean = same_size(PAPER_TRIALS["mean"], profit.mean(), MONEY)
    return [
        stand_in("trial_mean", "fig_15", "The mean profit of the trials", mean),
        *(
            stand_in(name, "fig_15", text, check, note)
            for name, text, check, note in [
                (
                    "trial_deviation",
                    "The standard deviation of the trials' profits",
                    same_size(PAPER_TRIALS["deviation"], profit.std(), MONEY),
                    "",
                ),
                (
                    "mean_is_base",
                    "The trials' mean is almost the profit at beta = 0",
                    Check("almost", f"{apart:.2%} apart", f"{SAME:.0%}", apart <= SAME),
                    "",
                ),
                (
                    "all_trials_above",
                    "Every trial earns more than the profit target",
                    _as_rare("all", f"{len(profit) - below} of {len(profit)}", below / len(profit)),
                    "",
                ),
                (
                    "daily_floor",
                    "No day has less than 66% of the forecast renewable energy",
                    _as_rare(
                        "66% or more", f"{lowest:.1%} on the worst day", (sampled_mwh < 0.66 * forecast_mwh).mean()
                    ),
                    f"Hour by hour, as in (72) and (73), {inside} of the {len(profit)} days stay within the radius.",
                ),
                (
                    "schedule_is_robust",
                    "The IGDT schedule itself reaches its profit target in the trials",
                    _as_rare("always", f"in {reached:.1%}", 1 - reached),
                    "",
                ),
            ]
        ),
    ]


def conclusion_claims(cases: pd.DataFrame, day: pd.DataFrame, effort: pd.DataFrame) -> list[Claim]:
    """Return the last two conclusions of section 4."""
    work = effort.set_index("model")["work"]
    factor = ratio(work["radius"], work["deterministic"])
    light = Check(
        "adds none",
        f"one further solve, with {factor:.1f} times the solver's effort of the first",
        f"{ORDER} times",
        factor <= ORDER,
    )
    base, robust = (cases.set_index("case").loc[case] for case in (3, 4))
    value = day[["wind_mw", "solar_mw"]].sum(axis=1) @ day["price"]
    by_hand = min(ratio(robust["beta"] * abs(base["profit"]), value), 1)
    ours = f"{robust['alpha']:.3f}; the forecast and the prices alone give {by_hand:.3f}"
    needs_none = Check("needs none", ours, f"±{SAME}", bool(abs(robust["alpha"] - by_hand) <= SAME))
    return [
        stand_in("needs_no_distribution", "section 4", "The radius needs no probability distribution", needs_none),
        stand_in("no_added_effort", "section 4", "IGDT adds no computational complexity", light),
    ]


def _as_rare(paper: str, ours: str, missed: float) -> Check:
    """Check what the paper saw on all its sampled days, given the share of ours that miss it."""
    return Check(paper, ours, f"misses on under {RARE:.1%} of the days", bool(missed <= RARE))


def _hourly(schedules: pd.DataFrame, case: int) -> pd.DataFrame:
    return by_hour(schedules[schedules["case"] == case])


def _curtailed(total: pd.Series, day: pd.DataFrame) -> float:
    return float(day[["wind_mw", "solar_mw"]].sum().sum() - total["wind.output"] - total["solar.output"])


def _nothing(mwh: float) -> Check:
    return Check("none", f"{mwh:z.2f} MWh", f"{TRACE} MWh", mwh <= TRACE)
