"""The claims of section 2.5. Loads, tariffs and several device parameters are stand-ins."""

import numpy as np
import pandas as pd

from repro.reporting.checks import SIZE, Check, allowing_noise, ratio, same_size
from repro.reporting.claims import Claim, stand_in
from repro.reporting.curves import FLAT, falls, flat, saving, sweep
from repro.studies.benders_cchp.config import PAPER_VARIANTS, SAVING_SPANS, SEASONS
from repro.studies.benders_cchp.tables import EXHIBITS, PAPER_QUALITY

FIGURES = {
    "grid": ("fig_2_5", "fig_2_6"),
    "battery": ("fig_2_7", "fig_2_8"),
    "heat_store": ("fig_2_9", "fig_2_10"),
    "generator": ("fig_2_12", "fig_2_13"),
}
"""Summer's figure, then winter's. The captions do not say which is which; the text has Figure 2.6 for winter."""
PAPER_SAVINGS = {
    ("grid", "summer"): 0.01,
    ("grid", "winter"): 0.038,
    ("generator", "summer"): 0.0114,
    ("generator", "winter"): 0.019,
}
SHARE = "{:.2%}"

MIN_ITERATIONS = 10
"""Runs that average fewer iterations do not test a claim about cuts. The paper's shortest run has 21."""


def capacity_claims(capacities: pd.DataFrame) -> list[Claim]:
    """Return the claims of sections 2.5.2.1, 2.5.2.2 and 2.5.2.4."""
    flat_spans = {"battery": [(16, 18)] * 2, "heat_store": [(50, 60), (40, 60)], "generator": [(30, 50)] * 2}
    claims = []
    for device, exhibits in FIGURES.items():
        for i, (season, exhibit) in enumerate(zip(SEASONS, exhibits, strict=True)):
            curve, name, subject = sweep(capacities, device, season), f"{device}_{season}", device.replace("_", " ")
            text = f"In {season} the cost falls as the {subject} grows"
            claims.append(stand_in(f"{name}_falls", exhibit, text, falls(curve)))
            if device in SAVING_SPANS:
                small, large = SAVING_SPANS[device]
                check = same_size(PAPER_SAVINGS[device, season], saving(curve, small, large), SHARE)
                text = f"What a {subject} of {large} kW saves against {small} kW in {season}"
                claims.append(stand_in(f"{name}_saving", exhibit, text, check))
            if device in flat_spans:
                small, large = flat_spans[device][i]
                check = flat(curve, small, large)
                text = f"In {season} the cost does not vary from a {subject} of {small} to one of {large}"
                claims.append(stand_in(f"{name}_flat", exhibit, text, check))
    return claims


def grid_claims(capacities: pd.DataFrame) -> list[Claim]:
    """Return the further claims of section 2.5.2.1."""
    summer, winter = (sweep(capacities, "grid", season) for season in SEASONS)
    served = sum(30 in curve.index for curve in (summer, winter))
    first, whole = saving(winter, 0, 5), saving(winter, 0, 30)
    ends = winter.reindex([0, 30])
    made, wasted = ends["generator_kwh"].to_numpy(), ends["wasted_heat_kwh"].to_numpy()
    return [
        stand_in(name, "fig_2_6", text, check)
        for name, text, check in [
            (
                "demand_is_met",
                "With a grid of 30 kW the demand is met",
                Check("both seasons", f"{served} of 2", "both", served == 2),
            ),
            (
                "first_5_kw",
                "In winter the first 5 kW of grid save little",
                Check("not drastic", f"{first:z.2%}, of {whole:z.2%} in all", "under 1%", first < 0.01, whole > 0.01),
            ),
            (
                "small_grid_wastes",
                "In winter a small grid means more generation and more wasted heat",
                Check(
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
        narrow, wide = by_level.loc[rows["uncertainty"].min()], by_level.loc[rows["uncertainty"].max()]
        rise = wide["upper_bound"] / narrow["upper_bound"] - 1
        min_rise = wide["lower_bound"] / narrow["upper_bound"] - 1
        max_rise = wide["upper_bound"] / narrow["lower_bound"] - 1
        ours = ", ".join(f"{tariff} {share:+.2%}" for tariff, share in rise.items())
        proved = min_rise.drop("basic").max() > max_rise["basic"]
        possible = max_rise.drop("basic").max() > min_rise["basic"]
        check = Check("more", ours, "beyond the solver's gaps", bool(proved), decided=bool(proved or not possible))
        text = f"In {season} a tariff with peak prices is more sensitive to uncertainty than the Basic tariff"
        claims.append(stand_in(f"tariff_sensitivity_{season}", "fig_2_11", text, check))
    return claims


def variant_claims(variants: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 2.5.3.1 that compare the variants. Only long runs can rank them."""
    runs = variants[variants["method"].isin(PAPER_VARIANTS)]
    iterations, work = (runs.groupby("method")[column].mean() for column in ("iterations", "work"))
    solved = int((runs["status"] == "optimal").sum())
    can_rank = bool(iterations.max() >= MIN_ITERATIONS and solved == len(runs))
    check = Check("all", f"{solved} of {len(runs)}", "all", solved == len(runs))
    claims = [stand_in("all_within_gap", "table_2_4", "Every variant reaches its gap within the limit", check)]
    finished = (runs["status"] == "optimal").groupby(runs["method"]).all()
    for method, paper in [("all_cuts", 0.95), ("multicut", 0.7)]:
        saved = 1 - ratio(work[method], work["pareto"])
        ours = f"{saved:z.0%} of the work, in {iterations[method]:.1f} iterations against {iterations['pareto']:.1f}"
        saves_enough = bool(saved >= (1 - SIZE) * paper)
        long_enough = iterations[[method, "pareto"]].max() >= MIN_ITERATIONS
        must_finish = method if saves_enough else "pareto"  # an unfinished run gives only a lower bound on its work
        decided = bool(long_enough and finished[must_finish])
        check = Check(f"{paper:.0%}", ours, f"at least {1 - SIZE:.0%} of the paper's figure", saves_enough, decided)
        text = f"The effort that {method} saves against pareto"
        claims.append(stand_in(f"{method}_is_faster", "table_2_5", text, check))
    for (paper_periods, exhibit), (periods, rows) in zip(EXHIBITS.items(), runs.groupby("periods"), strict=False):
        gap = rows.groupby("method")["gap"].mean()
        ours = f"{gap['all_cuts']:.3%} against {gap['pareto']:.3%}"
        check = Check("smaller", ours, "by a twentieth", gap["all_cuts"] < 0.95 * gap["pareto"], can_rank)
        text = f"At {periods} periods all_cuts ends with a smaller gap than pareto"
        claims.append(stand_in(f"all_cuts_gap_{paper_periods}", exhibit, text, check))
    return claims


def growth_claims(variants: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 2.5.3.1 on larger instances."""
    runs, claims = variants[variants["method"].isin(PAPER_VARIANTS)], []
    for size in ("buildings", "scenarios"):
        effort = runs.groupby(size)[["work", "iterations"]].sum()
        rise = effort.iloc[-1] / effort.iloc[0] - 1
        ours = f"work {rise['work']:+z.0%} and iterations {rise['iterations']:+z.0%}"
        grows = len(effort) > 1 and bool((np.diff(effort["work"]) > 0).all())
        check = Check("grows", ours, "with each step", grows)
        claims.append(stand_in(f"effort_with_{size}", "table_2_4", f"The effort grows with the {size}", check))
    return claims


def inequality_claim(convergence: pd.DataFrame) -> Claim:
    """Return the claim of section 2.4.4.1 on the valid inequalities."""
    pareto = convergence[convergence["method"] == "pareto"].set_index("valid_inequalities")
    added, without = pareto.loc[True], pareto.loc[False]
    ours = f"a gap of {added.gap:.2%} after {added.iterations}, against {without.gap:.2%} after {without.iterations}"
    helps = added.iterations <= 0.8 * without.iterations or added.gap <= 0.8 * without.gap
    long_enough = bool(without.iterations >= MIN_ITERATIONS)
    check = Check("remarkably", ours, "a fifth fewer iterations, or a fifth less gap", bool(helps), long_enough)
    return stand_in("inequalities_help", "section 2.4.4.1", "The valid inequalities save iterations", check)


def saa_claim(sample_sizes: pd.DataFrame) -> Claim:
    """Return the claim of section 2.5.3.3. An algorithm wins only if it also reached the gap."""
    work, stopped = (sample_sizes.pivot(index="scenarios", columns="method", values=of) for of in ("work", "at_limit"))

    def count_wins(method: str, rival: str) -> int:
        finished = ~stopped[method].astype(bool)
        return int(((work[method] < work[rival]) & finished).sum())

    wins, losses = count_wins("all_cuts", "extensive"), count_wins("extensive", "all_cuts")
    always = wins == len(work)
    check = Check("at every size", f"at {wins} of {len(work)}", "all", always, decided=always or losses > 0)
    return stand_in(
        "saa_with_benders", "fig_2_14", "SAA takes less effort with all_cuts than with the extensive form", check
    )


def quality_claims(quality: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 2.5.3.4.

    The paper's deterministic cost is read as that of the deterministic plan on the scenarios. The mean scenario's own
    optimum could never exceed the stochastic one, by Jensen's inequality.
    """
    long = quality[quality["periods"] == quality["periods"].max()]
    ours, claims = long.drop_duplicates("buildings").set_index("buildings"), []
    for row in PAPER_QUALITY.itertuples():
        for kind, column in [("deterministic", "deterministic_plan_cost"), ("stochastic", "stochastic_cost")]:
            check = same_size(getattr(row, f"paper_{kind}_cost"), ours[column].get(row.buildings, np.nan), "{:,.0f} $")
            text = f"The {kind} cost of {row.buildings} buildings"
            claims.append(stand_in(f"{kind}_cost_{row.buildings}", "table_2_6", text, check))

    vss_low, vss_high = ((long[end] / long["stochastic_cost"]).max() for end in ("vss_low", "vss_high"))
    saved = "the deterministic plan fails a scenario" if np.isinf(vss_high) else f"a VSS of at most {vss_high:.3%}"
    proved = Check("much better", saved, "over 1% somewhere", bool(vss_low > 0.01))
    much = allowing_noise(proved, bool(vss_high > 0.01), "the solver's gaps")
    tighter = int((long["stochastic_gap"] < long["deterministic_gap"]).sum())
    gaps = Check("smaller", f"in {tighter} of {len(long)}", "all", tighter == len(long), decided=False)
    return [
        *claims,
        stand_in("stochastic_much_better", "table_2_6", "The stochastic plan is much better on some instance", much),
        stand_in("stochastic_smaller_gap", "table_2_6", "The stochastic model ends with the smaller gap", gaps),
    ]
