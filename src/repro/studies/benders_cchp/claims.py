"""The claims of section 2.5. Loads, tariffs and several device figures are stand-ins."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro.reporting.claims import Claim, Finding, same_size, stand_in
from repro.reporting.curves import FLAT, UNCLEAR, falls, flat, saving, sweep
from repro.studies.benders_cchp.config import PAPER_VARIANTS, SAVING_SPANS, SEASONS
from repro.studies.benders_cchp.printed_claims import EXHIBITS
from repro.studies.benders_cchp.tables import PAPER_QUALITY

FIGURES = {
    "grid": ("fig_2_5", "fig_2_6"),
    "battery": ("fig_2_7", "fig_2_8"),
    "heat_store": ("fig_2_9", "fig_2_10"),
    "generator": ("fig_2_12", "fig_2_13"),
}
"""Of summer and of winter. The captions do not say which is which; the text has Figure 2.6 for winter."""
PAPER_SAVINGS = {
    ("grid", "summer"): 0.01,
    ("grid", "winter"): 0.038,
    ("generator", "summer"): 0.0114,
    ("generator", "winter"): 0.019,
}
SHARE = "{:.2%}"

LOADS = "Our guess, not tried: the hourly shapes of the loads, of which only one exponent is fitted."
WINTER = "Our winter has almost no hour in which the generator should stop. A sharper load has: `winter_shapes`."
RATES = "Our guess, not tried: the store's rates, which the paper does not print and its results do not identify."
START = (
    "Our runs begin at the always-on plan, which is nearly optimal, and so few iterations cannot rank the variants. "
    "`stalls` has runs without it."
)
FROM_START = "The runs begin at the always-on plan, which the paper's do not."
WORK = "The paper gives seconds. We count the solver's work, which does not depend on the machine's speed."
FEW = 10
"""Runs with fewer iterations than this on average do not test a claim about cuts. The paper's shortest has 21."""


def capacity_claims(capacities: pd.DataFrame) -> list[Claim]:
    """Return the claims of sections 2.5.2.1, 2.5.2.2 and 2.5.2.4."""
    flat_spans = {"battery": [(16, 18)] * 2, "heat_store": [(50, 60), (40, 60)], "generator": [(30, 50)] * 2}
    claims = []
    for device, exhibits in FIGURES.items():
        for i, (season, exhibit) in enumerate(zip(SEASONS, exhibits, strict=True)):
            curve, name, subject = sweep(capacities, device, season), f"{device}_{season}", device.replace("_", " ")
            cause = WINTER if season == "winter" else LOADS if device in SAVING_SPANS else RATES
            text = f"In {season} the cost falls as the {subject} grows"
            claims.append(stand_in(f"{name}_falls", exhibit, text, falls(curve), cause))
            if device in SAVING_SPANS:
                small, large = SAVING_SPANS[device]
                finding = same_size(PAPER_SAVINGS[device, season], saving(curve, small, large), SHARE)
                text = f"What a {subject} of {large} kW saves against {small} kW in {season}"
                claims.append(stand_in(f"{name}_saving", exhibit, text, finding, cause))
            if device in flat_spans:
                small, large = flat_spans[device][i]
                finding = flat(curve, small, large)
                text = f"In {season} the cost does not vary from a {subject} of {small} to one of {large}"
                claims.append(stand_in(f"{name}_flat", exhibit, text, finding, cause if finding.decided else UNCLEAR))
    return claims


def grid_claims(capacities: pd.DataFrame) -> list[Claim]:
    """Return the further claims of section 2.5.2.1."""
    summer, winter = (sweep(capacities, "grid", season) for season in SEASONS)
    served = sum(30 in curve.index for curve in (summer, winter))
    first, whole = saving(winter, 0, 5), saving(winter, 0, 30)
    ends = winter.reindex([0, 30])
    made, wasted = ends["generator_kwh"].to_numpy(), ends["wasted_heat_kwh"].to_numpy()
    return [
        stand_in(name, "fig_2_6", text, finding, WINTER)
        for name, text, finding in [
            (
                "demand_is_met",
                "With a grid of 30 kW the demand is met",
                Finding("both seasons", f"{served} of 2", "both", served == 2),
            ),
            (
                "first_5_kw",
                "In winter the first 5 kW of grid save little",
                Finding("not drastic", f"{first:z.2%}, of {whole:z.2%} in all", "under 1%", first < 0.01, whole > 0.01),
            ),
            (
                "small_grid_wastes",
                "In winter a small grid means more generation and more wasted heat",
                Finding(
                    "more of both",
                    f"{made[0]:,.0f} against {made[1]:,.0f} kWh made, {wasted[0]:,.0f} against {wasted[1]:,.0f} wasted",
                    "the signs",
                    bool(made[0] > made[1] and wasted[0] > wasted[1]),
                    decided=whole > FLAT,
                ),
            ),
        ]
    ]


def tariff_claims(tariff_plans: pd.DataFrame) -> list[Claim]:
    """Return the claim of section 2.5.2.3, for each season."""
    claims = []
    for season, rows in tariff_plans.groupby("season"):
        by_level = rows.set_index(["uncertainty", "tariff"])
        lowest, highest = by_level.loc[rows["uncertainty"].min()], by_level.loc[rows["uncertainty"].max()]
        rise = highest["upper_bound"] / lowest["upper_bound"] - 1
        least, most = (
            highest["lower_bound"] / lowest["upper_bound"] - 1,
            highest["upper_bound"] / lowest["lower_bound"] - 1,
        )
        ours = ", ".join(f"{tariff} {share:+.2%}" for tariff, share in rise.items())
        proved, possible = least.drop("basic").max() > most["basic"], most.drop("basic").max() > least["basic"]
        finding = Finding("more", ours, "beyond the solver's gaps", bool(proved), decided=bool(proved or not possible))
        text = f"In {season} a plan with peak prices is more sensitive to uncertainty than the Basic plan"
        cause = "The plant adapts to each scenario, so uncertainty costs too little to tell the tariffs apart."
        note = "The paper says this of the SRP plan, but all three are SRP's; this is our reading."
        claims.append(stand_in(f"tariff_sensitivity_{season}", "fig_2_11", text, finding, cause, note))
    return claims


def variant_claims(variants: pd.DataFrame, convergence: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 2.5.3.1, and that of section 2.4.4.1 on the valid inequalities."""
    runs = variants[variants["method"].isin(PAPER_VARIANTS)]
    warm, iterations = bool((runs["starting_plan"] == "always_on").all()), runs.groupby("method")["iterations"].mean()
    telling = bool(iterations.max() >= FEW)
    solved, work = int((runs["status"] == "optimal").sum()), runs.groupby("method")["work"].mean()
    finding = Finding("all", f"{solved} of {len(runs)}", "all", solved == len(runs))
    text, cause = (
        "Every variant reaches its gap within the limit",
        "The cuts bound this plant too weakly: see `stalls`.",
    )
    claims = [stand_in("all_within_gap", "table_2_4", text, finding, cause, FROM_START * warm)]
    for method, paper in [("all_cuts", 0.95), ("multicut", 0.7)]:
        finding = same_size(paper, 1 - work[method] / work["pareto"], "{:z.0%}")
        counts = f"{iterations[method]:.1f} iterations against {iterations['pareto']:.1f}"
        finding = replace(finding, ours=f"{finding.ours} of the work, in {counts}", decided=telling)
        text = f"The effort that {method} saves against pareto"
        claims.append(stand_in(f"{method}_is_faster", "table_2_5", text, finding, START, WORK))
    for exhibit, (periods, rows) in zip(EXHIBITS.values(), runs.groupby("periods"), strict=True):
        gap = rows.groupby("method")["gap"].mean()
        ours = f"{gap['all_cuts']:.3%} against {gap['pareto']:.3%}"
        finding = Finding("smaller", ours, "by a twentieth", gap["all_cuts"] < 0.95 * gap["pareto"], telling)
        text = f"At {periods} periods all_cuts ends with a smaller gap than pareto"
        claims.append(stand_in(f"all_cuts_gap_{periods}", exhibit, text, finding, START))
    for size in ("buildings", "scenarios"):
        effort = runs.groupby(size)[["work", "iterations"]].sum()
        rise = effort.iloc[-1] / effort.iloc[0] - 1
        ours = f"work {rise['work']:+z.0%} and iterations {rise['iterations']:+z.0%}"
        finding = Finding(
            "grows", ours, "with each step", len(effort) > 1 and bool((np.diff(effort["work"]) > 0).all())
        )
        note = f"{WORK} More {size} make each iteration more work, so this could hardly fail."
        claims.append(
            stand_in(f"effort_with_{size}", "table_2_4", f"The effort grows with the {size}", finding, START, note)
        )

    pareto = convergence[convergence["method"] == "pareto"].set_index("valid_inequalities")
    within, without = pareto.loc[True], pareto.loc[False]
    ours = f"a gap of {within.gap:.2%} after {within.iterations}, against {without.gap:.2%} after {without.iterations}"
    helps = within.iterations <= 0.8 * without.iterations or within.gap <= 0.8 * without.gap
    finding = Finding(
        "remarkably",
        ours,
        "a fifth fewer iterations, or a fifth less gap",
        bool(helps),
        bool(without.iterations >= FEW),
    )
    cause = "So few iterations show little. " * (not finding.decided)
    cause += "(2.144) to (2.146) follow from (2.8), and (2.147), (2.148) matter only until the first charge."
    return [
        *claims,
        stand_in("inequalities_help", "section 2.4.4.1", "The valid inequalities save iterations", finding, cause),
    ]


def sampling_claims(sample_sizes: pd.DataFrame, quality: pd.DataFrame) -> list[Claim]:
    """Return the claims of sections 2.5.3.3 and 2.5.3.4."""
    work = sample_sizes.pivot(index="scenarios", columns="method", values="work")
    wins = int((work["all_cuts"] < work["extensive"]).sum())
    faster = Finding("at every size", f"at {wins} of {len(work)}", "all", wins == len(work))
    text, cause = (
        "SAA takes less effort over all_cuts than over the extensive form",
        "On a small instance both are quick.",
    )
    claims = [
        stand_in(
            "saa_with_benders",
            "fig_2_14",
            text,
            faster,
            cause,
            f"{WORK} Both solvers are given the same starting plan.",
        )
    ]

    long = quality[quality["periods"] == quality["periods"].max()]
    ours = long.drop_duplicates("buildings").set_index("buildings")
    jensen = (
        " The optimum of the mean scenario cannot exceed the stochastic one (Jensen), so the paper's deterministic "
        "costs must be those of larger clusters."
    )
    for row in PAPER_QUALITY.itertuples():
        for kind in ("deterministic", "stochastic"):
            finding = same_size(
                getattr(row, f"paper_{kind}_cost"), ours[f"{kind}_cost"].get(row.buildings, np.nan), "{:,.0f} $"
            )
            cause = "Our buildings share one total load." + jensen * (kind == "deterministic" and row.buildings > 5)
            claims.append(
                stand_in(
                    f"{kind}_cost_{row.buildings}",
                    "table_2_6",
                    f"The {kind} cost of {row.buildings} buildings",
                    finding,
                    cause,
                )
            )

    share = long["vss_high"] / long["stochastic_cost"]
    much = Finding(
        "much better",
        f"a VSS of at most {share.max():.3%}, in both seasons",
        "over 1% somewhere",
        bool((long["vss_low"] / long["stochastic_cost"] > 0.01).any()),
    )
    much = replace(much, decided=much.agrees)
    kindly = "The paper also allows that it is merely no worse, which holds by construction."
    tighter = int((long["stochastic_gap"] < long["deterministic_gap"]).sum())
    gaps = Finding("smaller", f"in {tighter} of {len(long)}", "all", tighter == len(long), decided=False)
    cause = "On the fitted loads the best plan hardly depends on the scenario. On the hard set it does: `lost_load`."
    return [
        *claims,
        stand_in(
            "stochastic_much_better",
            "table_2_6",
            "The stochastic plan is much better on some instance",
            much,
            f"{cause} {kindly}",
        ),
        stand_in(
            "stochastic_smaller_gap",
            "table_2_6",
            "The stochastic model ends with the smaller gap",
            gaps,
            "A gap says where a solver stopped, and nothing about a model.",
        ),
    ]
