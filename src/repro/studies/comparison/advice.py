"""What the tables of the metered study and of the seeds say, in words."""

from collections.abc import Iterable

import pandas as pd

from repro.reporting.summaries import span
from repro.site.method_settings import BASE, FORESIGHT, LOAD_FOLLOWING
from repro.site.verdict import row_of, shown_to_pay
from repro.studies.comparison.config import ERRORS, Metered
from repro.studies.comparison.exhibits import DAY_BY_DAY
from repro.studies.comparison.scoring import cheapest, in_per_cent, situations, title_of, week_numbers

TARGET_RATIO, TARGET_COVERAGE = 0.95, (0.87, 0.93)
GRIDS, SLOW = ("strong", "weak", "islanded"), ("weak_slow", "islanded_slow")
WORTH_THE_EFFORT = 2.0
"""A saving of fewer per cent is called small."""


def named(methods: Iterable[str]) -> str:
    """Return a list of methods."""
    return ", ".join(f"`{method}`" for method in methods) or "none"


def saved(tables: Iterable[pd.DataFrame], method: str, column: str = "extra_cost") -> pd.Series:
    """Return what a method saves in each of some situations."""
    return -pd.Series([row_of(table, method)[column] for table in tables])


def of_forecasts(skill: pd.DataFrame) -> str:
    """Return on how many loads the forecasts meet their targets."""
    loads = skill[skill["series"].isin(["electricity", "heat"]) & (skill["weather"] == "forecast")]
    good, covered, plainly = (
        loads["error_ratio"] < TARGET_RATIO,
        *(loads[column].between(*TARGET_COVERAGE) for column in ("coverage", "in_band")),
    )
    return (
        f"Over {loads['days'].max()} days, the error ratio is under our target of {TARGET_RATIO} on {good.sum()} of "
        f"the {len(loads)} loads. The coverage is within the target of {100 * TARGET_COVERAGE[0]:.0f} to "
        f"{TARGET_COVERAGE[1]:.0%} on {covered.sum()}, and the plain share in the band on {plainly.sum()}."
    )


def of_design(days: pd.DataFrame, design: Metered) -> str:
    """Return what was run, and how many plans were not proved."""
    plans = days[days["method"] != FORESIGHT]
    unproved = (plans["status"] != "optimal").groupby(plans["method"]).mean()
    foresight = days.loc[days["method"] == FORESIGHT, "status"]
    return (
        f"A *strong* grid carries the peak load, a *weak* one {design.weak:g} times the mean load, and an *islanded* "
        f"plant has none. To save time, each plant is run in one week of {design.every}, out of {design.weeks}, and a "
        f"variant in one of {design.variants_every} of those. That makes {(plans['method'] == BASE).sum():,} days and "
        f"{len(plans):,} plans. Each method has up to two values of its parameter, and uses the one that was cheaper "
        f"on that plant's earlier days. A limit stopped {(plans['status'] != 'optimal').mean():.1%} of the plans short "
        f"of their gap, and most often those of `{unproved.idxmax()}`: {unproved.max():.0%}. It stopped "
        f"{(foresight != 'optimal').mean():.0%} of the weeks of perfect foresight, whose true saving may "
        "therefore be larger."
    )


def of_power(summary: pd.DataFrame) -> str:
    """Return where the joint intervals are too wide to show even the saving of perfect foresight."""
    tables = situations(summary)
    blind = [name for name, table in tables.items() if row_of(table, FORESIGHT)["extra_cost_high"] >= 0]
    return (
        "**Not shown to pay does not mean useless.** Perfect foresight cannot lose, and yet its own joint interval "
        f"includes zero in {len(blind)} of the {len(tables)} situations: "
        f"{'; '.join(f'*{title_of(name)}*' for name in blind) or 'none'}. There the test has little power, and only "
        "the ends of the intervals say how much a method could save."
    )


def of_worst_weeks(days: pd.DataFrame) -> str:
    """Return how much of the deterministic plan's penalty falls into one week, where no unit has a quick start."""
    parts = []
    for name in SLOW:
        own = days[(days["situation"] == name) & (days["method"] == BASE)]
        rows = in_per_cent(own, "building").assign(date=own["day"])
        weeks = rows.groupby(week_numbers(rows["day"]).to_numpy()).agg(
            building=("building", "first"), date=("date", "min"), penalty=("penalty", "sum")
        )
        worst = weeks.sort_values("penalty").iloc[-1]
        parts.append(
            f"- **{title_of(name)}.** Of {len(weeks)} weeks, that of {worst['building']} from {worst['date']} holds "
            f"{worst['penalty'] / weeks['penalty'].sum():.0%} of the deterministic plan's penalty."
        )
    return "\n".join(parts)


def of_seeds(summary: pd.DataFrame) -> str:
    """Return which methods pay under each kind of made-up error."""
    lines = []
    for errors, title in ERRORS.items():
        best = cheapest(table := summary[summary["errors"] == errors])
        lines.append(
            f"- **{title}.** Shown to pay: {named(shown_to_pay(table)['method'])}. The cheapest is `{best['method']}`, "
            f"which saves {-best['extra_cost']:.1f}%, and {-best['most_of_seeds']:z.1f} to "
            f"{-best['least_of_seeds']:z.1f}% on single seeds. Foresight saves {saved([table], FORESIGHT)[0]:.1f}%."
        )
    return "\n".join(lines) + "\n\nThe shift is all in the harmful direction, which favours margins."


def by_situation(summary: pd.DataFrame, weather: pd.DataFrame) -> str:
    """Return the advice, with the figures that it rests on."""
    tables, for_tail = situations(summary), situations(summary, "tail")
    quick, slow = ([tables[name] for name in names if name in tables] for names in (GRIDS, SLOW))
    points = [_with_quick_starts(quick), *[_without_quick_starts(slow, tables) for _ in slow[:1]]]
    points.append(
        "**With quick starts, optimising at all matters more than the method.** Against the deterministic plan, "
        + " and ".join(f"`{rule}` costs {span(-saved(quick, rule), '{:z.0f}')}% more" for rule in LOAD_FOLLOWING)
        + ". The top of that range is a rule that nobody would keep: an island that burns diesel beside an idle CHP."
    )
    safer = {title_of(name): shown_to_pay(table, "cvar")["method"] for name, table in for_tail.items()}
    lowered = "; ".join(f"{title.lower()}: {named(methods)}" for title, methods in safer.items() if len(methods))
    points.append(
        "**For cheaper bad days**, "
        + (f"the CVaR is shown to be lower here: {lowered}." if lowered else "no method is shown to lower the CVaR.")
        + " With quick starts, even perfect foresight lowers it by only "
        + span(pd.Series([_share_of_cvar_saved(table, FORESIGHT) for table in quick]), "{:.0f}")
        + "%, since the dearest days are dear under any plan. Without them, `stochastic_cvar` lowers it by "
        + f"{_share_of_cvar_saved(for_tail[DAY_BY_DAY], 'stochastic_cvar'):.0f}% on the island, "
        + "which rests on a few days."
    )
    beside = [
        f"{title_of(str(name))}: observed weather saves {saved([own], 'observed_weather')[0]:z.1f}%, and `stochastic` "
        f"{saved([own], 'stochastic')[0]:z.1f}%."
        for name, own in weather.groupby("situation", sort=False)
    ]
    points.append(
        f"**Beside a better forecast.** {' '.join(beside)} Shown to pay on these days: "
        f"{named(shown_to_pay(weather)['method'].unique())}. The rest of what foresight saves needs the loads "
        "themselves, and a view beyond midnight."
    )
    return "\n".join(f"{number}. {point}" for number, point in enumerate(points, 1)) + (
        "\n\nThese are three buildings in one year, with assumed plants and penalties, and one controller. Before you "
        "choose, run `repro backtest` on your own history."
    )


def _share_of_cvar_saved(table: pd.DataFrame, method: str) -> float:
    return float(-100 * row_of(table, method)["extra_cvar"] / row_of(table, BASE)["cvar"])


def _with_quick_starts(tables: list[pd.DataFrame]) -> str:
    best = pd.Series([-cheapest(table)["extra_cost"] for table in tables])
    paying = dict.fromkeys(method for table in tables for method in shown_to_pay(table)["method"])
    opening = "plan for the forecast" if best.max() < WORTH_THE_EFFORT else "compare the methods"
    return (
        f"**If your units can start on the day, {opening}.** On the three grids perfect foresight saves "
        f"{span(saved(tables, FORESIGHT), '{:.1f}')}%. The cheapest method, picked with "
        f"hindsight, saves {span(best, '{:z.1f}')}%, and `stochastic` {span(saved(tables, 'stochastic'), '{:z.1f}')}%. "
        f"Shown to pay: {named(paying)}. The joint intervals leave room for a saving of at most "
        f"{saved(tables, 'stochastic', 'extra_cost_low').max():.1f}% from `stochastic`."
    )


def _without_quick_starts(slow: list[pd.DataFrame], tables: dict[str, pd.DataFrame]) -> str:
    penalty, in_cash = -saved(slow, BASE, "penalty"), -saved(slow, "stochastic", "extra_cash")
    simple = ", ".join(
        f"`{each}` {span(saved(slow, each), '{:z.0f}')}%" for each in ("stochastic", "chance", "reserve")
    )
    paying = dict.fromkeys(method for table in slow for method in shown_to_pay(table)["method"])
    by_value = [tables[name] for name in ("low_lost_load", "islanded_slow", "high_lost_load") if name in tables]
    return (
        f"**If they cannot, and the grid cannot carry the peak, it depends on your value of lost load.** The "
        f"deterministic plan then sheds load, and the penalty is {span(penalty, '{:.0f}')}% of its cost. The methods "
        f"save: {simple}. In cash, `stochastic` costs {span(in_cash, '{:z.0f}')}% more. "
        f"On the island its saving is {', '.join(map('{:z.0f}%'.format, saved(by_value, 'stochastic')))} as the value "
        f"of lost load rises. A few weeks decide these means. Shown to pay: {named(paying)}."
    )
