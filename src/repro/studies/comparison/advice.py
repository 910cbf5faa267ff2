"""What the tables of the metered study and of the seeds say, in words."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from repro.reporting.summaries import span
from repro.site.backtest.verdict import row_of, shown_to_pay
from repro.site.config.method_settings import BASE, FORESIGHT, LOAD_FOLLOWING
from repro.studies.comparison.config import ERRORS, Metered
from repro.studies.comparison.exhibits import DAY_BY_DAY, saving
from repro.studies.comparison.scoring import TITLES, cheapest, in_per_cent, situations, title_of

TARGET_RATIO, TARGET_COVERAGE = 0.95, (0.87, 0.93)
GRIDS, SLOW = ("strong", "weak", "islanded"), ("weak_slow", "islanded_slow")
CAUTIOUS = ("chance", "robust", "kl")
WORTH_THE_EFFORT = 2.0
"""A saving of fewer per cent is called small."""


def named(methods: Iterable[str]) -> str:
    """Return a list of methods."""
    return ", ".join(f"`{method}`" for method in methods) or "none"


def saved(tables: Iterable[pd.DataFrame], method: str, column: str = "extra_cost") -> pd.Series:
    """Return what a method saves in each of some situations."""
    return -pd.Series([row_of(table, method)[column] for table in tables])


def best_of(tables: Iterable[pd.DataFrame]) -> pd.Series:
    """Return the row of the method and situation with the largest saving, picked with hindsight."""
    return min(map(cheapest, tables), key=lambda row: row["extra_cost"])


def shown_to_cost_more(table: pd.DataFrame) -> pd.DataFrame:
    """Return the methods whose whole joint interval of extra cost lies above zero."""
    return table[table["extra_cost_low"] > 0]


def is_too_weak(table: pd.DataFrame) -> bool:
    """Return whether the intervals are too wide to show even the saving of perfect foresight."""
    return bool(row_of(table, FORESIGHT)["extra_cost_high"] >= 0)


def with_and_without_best_week(tables: Sequence[pd.DataFrame], methods: Sequence[str]) -> list[str]:
    """Return the range of some methods' savings in some situations, and the same without each one's best week."""
    return [
        span(pd.concat(saved(tables, method, column) for method in methods), "{:z.0f}")
        for column in ("extra_cost", "extra_cost_without_best_week")
    ]


def of_forecasts(skill: pd.DataFrame) -> str:
    """Return on how many loads the forecasts meet their targets."""
    loads = skill[skill["series"].isin(["electricity", "heat"]) & (skill["weather"] == "forecast")]
    good = loads["error_ratio"] < TARGET_RATIO
    covered, plainly = (loads[column].between(*TARGET_COVERAGE) for column in ("coverage", "in_band"))
    return (
        f"Over {loads['days'].max()} days, the error ratio is under our target of {TARGET_RATIO} on {good.sum()} of "
        f"the {len(loads)} loads. The coverage is within the target of {100 * TARGET_COVERAGE[0]:.0f} to "
        f"{TARGET_COVERAGE[1]:.0%} on {covered.sum()}, and the plain share in the band on {plainly.sum()}."
    )


def of_design(days: pd.DataFrame, design: Metered, gap: float) -> str:
    """Return what was run, and how many plans did not reach the gap."""
    plans, foresight = days[days["method"] != FORESIGHT], days[days["method"] == FORESIGHT]
    stopped = plans["status"] != "optimal"
    shares = stopped.groupby([plans["situation"], plans["method"]]).mean().sort_values()
    situation, method = shares.index[-1]
    return (
        f"A *strong* grid carries the peak load, a *weak* one {design.weak:.0%} of the mean load, and an *islanded* "
        f"plant has none. To save time, each building is run on each grid in one week of {design.every}, out of "
        f"{design.weeks}, and each variant in {1 / design.variants_every:.0%} of those. **The grids get different "
        "weeks**, so compare the methods within a grid, and not the grids with each other. "
        f"That makes {len(plans.drop_duplicates(['building', 'day'])):,} building-days. With the variants, which "
        f"replay some of them, there are {len(plans):,} plans. "
        "Each method has up to two values of its parameter, and uses the one that was "
        "cheaper on that plant's earlier days.\n\n"
        f"Plans are solved to a gap of {gap:.1%}, so a saving of that size could be the solver's. A limit stopped "
        f"{stopped.mean():.1%} of them short of it, and most often those of `{method}` in *{title_of(situation)}*: "
        f"{shares.iloc[-1]:.0%}. It also stopped {(foresight['status'] != 'optimal').mean():.0%} of the weeks of "
        "perfect foresight, whose true saving may therefore be larger."
    )


def of_power(summary: pd.DataFrame) -> str:
    """Return where the joint intervals are too wide to show even the saving of perfect foresight."""
    tables = situations(summary)
    blind = [name for name, table in tables.items() if is_too_weak(table)]
    return (
        "**Not shown to pay does not mean useless.** Perfect foresight cannot lose, and yet its own joint interval "
        f"includes zero in {len(blind)} of the {len(tables)} situations: "
        f"{'; '.join(f'*{title_of(name)}*' for name in blind) or 'none'}. There the test has little power, and only "
        "the ends of the intervals say how much a method could save."
    )


def of_worst_days(days: pd.DataFrame) -> str:
    """Return how much of the deterministic plan's penalty falls on one day, where no unit has a quick start."""
    lines = []
    for name in (name for name in SLOW if (days["situation"] == name).any()):
        rows = in_per_cent(days[(days["situation"] == name) & (days["method"] == BASE)], "building")
        worst = rows.sort_values("penalty").iloc[-1]
        lines.append(
            f"- **{title_of(name)}.** The deterministic plan loses load on {(rows['unserved_kwh'] > 0).sum()} of "
            f"{len(rows)} days. One of them, {worst['day'].replace(' ', ' in ')}, holds "
            f"{worst['penalty'] / rows['penalty'].sum():.0%} of its penalty."
        )
    return "\n".join(lines)


def of_seeds(summary: pd.DataFrame, days: pd.DataFrame) -> str:
    """Return which methods pay under each kind of made-up error, and which cost more."""
    lines = []
    for errors, title in ERRORS.items():
        best = cheapest(table := summary[summary["errors"] == errors])
        lines.append(
            f"- **{title}.** Shown to pay: {named(shown_to_pay(table)['method'])}. Shown to cost more: "
            f"{named(shown_to_cost_more(table)['method'])}. The cheapest is `{best['method']}`, "
            f"which saves {-best['extra_cost']:.1f}%, and {-best['most_of_seeds']:z.1f} to "
            f"{-best['least_of_seeds']:z.1f}% on single seeds. Foresight saves {saved([table], FORESIGHT)[0]:.1f}%."
        )
        base = days[(days["errors"] == errors) & (days["method"] == BASE)]
        if is_too_weak(table) and base["penalty"].any():
            lines[-1] += (
                " Here the intervals are too wide to show even that. The deterministic plan loses load on "
                f"{(base['unserved_kwh'] > 0).sum()} of {len(base)} days, and one day holds "
                f"{base['penalty'].max() / base['penalty'].sum():.0%} of its penalty. These methods cost more on "
                f"every seed: {named(table.loc[table['least_of_seeds'] > 1e-6, 'method'])}."
            )
    closing = (
        f"These are {days['seed'].nunique()} seeds. The shift is all in the harmful direction, which favours the "
        "methods that plan for more than the forecast demand."
    )
    return "\n".join([*lines, "", closing])


def of_made_up_errors(seeds: pd.DataFrame) -> str:
    """Return in two sentences what the stochastic plan and the cautious ones do on the made-up errors."""
    normal, shifted = ([seeds[seeds["errors"] == errors]] for errors in ("normal", "shifted"))
    return (
        f"On made-up normal errors the stochastic plan costs {against_base(normal, ['stochastic'])} than the "
        f"deterministic one, and the untuned chance-constrained, robust and KL plans {against_base(normal, CAUTIOUS)}. "
        f"If every day is worse than its history, those three cost {against_base(shifted, CAUTIOUS)}, and the "
        f"stochastic plan {against_base(shifted, ['stochastic'])}{_if_unproved(shifted[0], 'stochastic')}."
    )


def against_base(tables: Sequence[pd.DataFrame], methods: Sequence[str]) -> str:
    """Return how some methods' costs compare with the deterministic plan's, as in '2.1 to 3.0% more'."""
    savings = pd.concat(saved(tables, method) for method in methods)
    if savings.min() < 0 < savings.max():
        return f"between {savings.max():.1f}% less and {-savings.min():.1f}% more"
    return f"{span(savings.abs(), '{:.1f}')}% {'less' if savings.max() > 0 else 'more'}"


def _if_unproved(table: pd.DataFrame, method: str) -> str:
    row = row_of(table, method)
    return ", which is within the noise" if row["extra_cost_low"] <= 0 <= row["extra_cost_high"] else ""


def of_one_seed(scores: Mapping[str, pd.DataFrame], currency: str) -> str:
    """Return the cheapest method under each kind of error, in the runs that follow the notebook's parameters."""
    lines = []
    for errors, table in scores.items():
        rivals = table[table["chosen"] & ~table["method"].isin([BASE, FORESIGHT])]
        best = rivals.loc[rivals["extra_cost"].idxmin()]
        if best["extra_cost"] >= 0:
            outcome = "No method is cheaper than `deterministic`."
        else:
            evidence = "excludes" if best["extra_high"] < 0 else "includes"
            outcome = (
                f"The cheapest is `{best['method']}`, which saves {-best['extra_cost']:.2f} {currency} a day. "
                f"Its interval {evidence} zero."
            )
        lines.append(f"- **{ERRORS[errors]}**, on {best['days']} days. {outcome}")
    return "\n".join(lines)


def what_held(metered: pd.DataFrame, seeds: pd.DataFrame) -> str:
    """Return the notebook's summary, from the stored studies."""
    tables = situations(metered)
    paying = [name for name, table in tables.items() if not shown_to_pay(table).empty]
    sentences = [
        f"**What held.** We ran the metered buildings in {len(tables)} situations, which differ in their grid, their "
        f"units and their assumed prices. In {len(paying) or 'none'} of them is a method shown to beat the "
        "deterministic plan.",
        f"The test is weak: in {sum(map(is_too_weak, tables.values()))} of them even perfect foresight is not shown "
        "to pay.",
    ]
    for_bad_days = _paying(situations(metered, "tail").values(), "cvar")
    sentences.append(
        f"The worst days are shown to be cheaper with {named(for_bad_days)}."
        if for_bad_days
        else "On these buildings, no method is shown to make the worst days cheaper."
    )
    if quick := [tables[name] for name in GRIDS if name in tables]:
        sentences.append(
            f"Where units can start on the day, at the usual prices, the best method and grid, picked with "
            f"hindsight, saves {saving(best_of(quick))} per cent; the interval allows for all comparisons. Perfect "
            f"foresight of a whole week saves {span(saved(quick, FORESIGHT), '{:.0f}')}%."
        )
    if slow := [tables[name] for name in SLOW if name in tables]:
        with_all, without_best = with_and_without_best_week(slow, ["stochastic"])
        sentences.append(
            f"Where they cannot, on a weak grid or an island and at the usual prices, the stochastic plan saves "
            f"{with_all}%, with intervals that reach from {saved(slow, 'stochastic', 'extra_cost_high').min():z.0f} to "
            f"{saved(slow, 'stochastic', 'extra_cost_low').max():z.0f}%, and {without_best}% without its best week. "
            "That includes an assumed penalty for lost load, and the saving moves with that penalty. In cash alone, "
            f"the plan's extra cost is {span(-saved(slow, 'stochastic', 'extra_cash'), '{:+z.0f}')}%."
        )
    return " ".join([*sentences, "\n\n" + of_made_up_errors(seeds)])


def by_situation(summary: pd.DataFrame, weather: pd.DataFrame, seeds: pd.DataFrame) -> str:
    """Return the advice, with the figures that it rests on. It needs the situations of the published design."""
    tables = situations(summary)
    if missing := [name for name in TITLES if name not in tables]:
        return f"There is no advice, since the stored study lacks these situations: {named(missing)}."
    points = [
        _with_quick_starts(tables),
        _without_quick_starts(tables),
        _of_fixed_rules(tables),
        _of_bad_days(situations(summary, "tail")),
        _of_weather(weather),
        _of_bias(seeds),
    ]
    return "\n".join(f"{number}. {point}" for number, point in enumerate(points, 1)) + (
        "\n\nAll but the last point rest on three buildings in one year, with assumed plants and penalties, and one "
        "controller. Before you choose, run `repro backtest` on your own history."
    )


def _paying(tables: Iterable[pd.DataFrame], measure: str = "cost") -> list[str]:
    return list(dict.fromkeys(method for table in tables for method in shown_to_pay(table, measure)["method"]))


def _with_quick_starts(tables: dict[str, pd.DataFrame]) -> str:
    quick, high = [tables[name] for name in GRIDS], row_of(tables["high_imbalance"], "stochastic")
    best = pd.Series([-cheapest(table)["extra_cost"] for table in quick])
    opening = "planning for the forecast loses little" if best.max() < WORTH_THE_EFFORT else "compare the methods"
    return (
        f"**If your units can start on the day, {opening}.** On the three grids perfect foresight saves "
        f"{span(saved(quick, FORESIGHT), '{:.1f}')}%. The cheapest method, picked with hindsight, saves "
        f"{span(best, '{:z.1f}')}%. Shown to pay: {named(_paying(quick))}. `stochastic` saves "
        f"{span(saved(quick, 'stochastic'), '{:z.1f}')}%, and the joint intervals leave room for at most "
        f"{saved(quick, 'stochastic', 'extra_cost_low').max():.1f}%. With expensive imbalance it saves "
        f"{-high['extra_cost']:z.1f}%, and is cheaper in {high['weeks_cheaper']} of {high['weeks']} weeks."
    )


def _without_quick_starts(tables: dict[str, pd.DataFrame]) -> str:
    slow, methods = [tables[name] for name in SLOW], ("stochastic", "chance", "reserve")
    with_all, without_best = with_and_without_best_week(slow, methods)
    in_cash = span(-saved(slow, "stochastic", "extra_cash"), "{:z.0f}")
    cheap, expensive = saved([tables["low_lost_load"], tables["high_lost_load"]], "stochastic")
    return (
        "**If they cannot, and the grid cannot carry the peak, a margin is insurance against lost load.** "
        f"{named(methods)} perform alike: they save {with_all}%, but only {without_best}% without their best week. "
        f"Shown to pay: {named(_paying(slow))}. In cash, `stochastic` costs {in_cash}% "
        f"more, so its worth is your value of lost load. On the island it saves {cheap:z.0f}% at our lowest value, "
        f"and {expensive:z.0f}% at our highest."
    )


def _of_fixed_rules(tables: dict[str, pd.DataFrame]) -> str:
    quick = [tables[name] for name in GRIDS]
    costs = ", ".join(
        f"`{rule}` {span(-saved(quick, rule), '{:z.0f}')}%" for rule in (*LOAD_FOLLOWING, "reserve", "chance_recourse")
    )
    costlier = {title_of(name).lower(): shown_to_cost_more(tables[name])["method"] for name in GRIDS}
    shown = "; ".join(f"{named(methods)} ({title})" for title, methods in costlier.items() if len(methods))
    return (
        f"**With quick starts, fixed rules and fixed margins can cost more.** Over the three grids the extra costs "
        f"are: {costs}. Shown to cost more: {shown or 'none'}. On an island `heat_led` burns diesel beside an idle "
        "CHP, which no operator would keep up."
    )


def _of_bad_days(for_tail: dict[str, pd.DataFrame]) -> str:
    def lowered(names: Iterable[str], method: str) -> str:
        tables = [for_tail[name] for name in names]
        return span(-100 * saved(tables, method, "extra_cvar") / saved(tables, BASE, "cvar"), "{:z.0f}") + "%"

    island = ", ".join(
        f"`{each}` {lowered([DAY_BY_DAY], each)}" for each in ("stochastic_cvar", "stochastic", "reserve")
    )
    return (
        f"**For cheaper bad days.** Shown to lower the CVaR: {named(_paying(for_tail.values(), 'cvar'))}. With quick "
        f"starts, even perfect foresight lowers it by only {lowered(GRIDS, FORESIGHT)}. On the island without them, "
        f"these lower it alike, through a few days: {island}."
    )


def _of_bias(seeds: pd.DataFrame) -> str:
    shifted = seeds[seeds["errors"] == "shifted"]
    return (
        f"**What caution is worth depends on whether your forecast is too low.** {of_made_up_errors(seeds)} On those "
        f"worse days a fixed reserve costs {against_base([shifted], ['reserve'])}{_if_unproved(shifted, 'reserve')}. "
        "We did not try a forecast that is too high."
    )


def _of_weather(weather: pd.DataFrame) -> str:
    beside = [
        f"{title_of(str(name))}: observed weather saves {saving(row_of(own, 'observed_weather'))} per cent, and "
        f"`stochastic` {saving(row_of(own, 'stochastic'))}."
        for name, own in weather.groupby("situation", sort=False)
    ]
    return (
        f"**Beside a better weather forecast.** {' '.join(beside)} Shown to pay: {named(_paying([weather]))}. "
        "We did not try better forecasts of the loads; perfect foresight bounds their worth."
    )
