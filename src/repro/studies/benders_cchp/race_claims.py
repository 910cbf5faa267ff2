"""The claims of sections 2.4.4 and 2.5.3 on the algorithms, from the races."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from repro.reporting.checks import SIZE, Check
from repro.reporting.claims import Claim, stand_in
from repro.studies.benders_cchp.config import HOURLY_VARIANTS, PAPER_VARIANTS
from repro.studies.benders_cchp.tables import PAPER_RUNS

MIN_ITERATIONS = 10
"""A race on which `pareto` needs fewer iterations does not test a claim about cuts. The paper's shortest run has 21."""
TIME_SAVED = {"multicut": 0.7, "all_cuts": 0.95}
CONFIDENCE = 0.95


@dataclass(frozen=True)
class Ratio:
    """One method's effort as a multiple of another's, on each instance. A stopped run leaves one end open."""

    low: pd.Series
    high: pd.Series

    @classmethod
    def of(cls, runs: pd.DataFrame, method: str, baseline: str, measure: str) -> "Ratio":
        """Return the ratios of a column of a race."""
        own, other = (runs[runs["method"] == name].set_index("instance") for name in (method, baseline))
        ratio = own[measure] / other[measure]
        return cls(ratio.where(other["finished"]).fillna(0), ratio.where(own["finished"]).fillna(np.inf))

    @property
    def interval(self) -> tuple[float, float]:
        """The distribution-free confidence interval of the median."""
        from scipy.stats import binom  # slow to import

        outside = int(binom.ppf((1 - CONFIDENCE) / 2, len(self.low), 0.5)) if len(self.low) else 0
        return (np.sort(self.low)[outside - 1], np.sort(self.high)[-outside]) if outside else (0.0, math.inf)

    def __str__(self) -> str:
        low, high = self.low.median(), self.high.median()
        if f"{low:.2f}" == f"{high:.2f}":
            return f"{low:.2f} times"
        return f"at most {high:.2f} times" if low == 0 and high < math.inf else f"at least {low:.2f} times"

    def check(self, paper: str, limit: float, *, at_most: bool = True) -> Check:
        """Return whether the median is on one side of `limit`. It is undecided if its interval includes the limit."""
        low, high = self.interval
        ours = f"{self} in the median of {len(self.low)} instances ({low:.2f} to {high:.2f})"
        tolerance = f"at {'most' if at_most else 'least'} {limit:.2f} times, at {CONFIDENCE:.0%} confidence"
        below, above = bool(high <= limit), bool(low > limit)
        return Check(paper, ours, tolerance, below if at_most else above, decided=below or above)


def long_races(race: pd.DataFrame) -> pd.DataFrame:
    """Return the races on the plant that are long enough to rank the variants."""
    pareto = race[(race["method"] == "pareto") & (race["group"] != "control")]
    return race[race["instance"].isin(pareto.loc[pareto["iterations"] >= MIN_ITERATIONS, "instance"])]


def time_limit(method: str) -> float:
    """Return the largest multiple of the time of `pareto` that agrees with the paper's saving."""
    return 1 - (1 - SIZE) * TIME_SAVED[HOURLY_VARIANTS.get(method, method)]


def standings(race: pd.DataFrame) -> pd.DataFrame:
    """Return each rival's median effort against `pareto`, and how often it shows the paper's saving of time."""
    plant = race[race["group"] != "control"]
    long, rows = long_races(race), []
    heats = {"long": long, "short": plant.drop(long.index), "control": race.drop(plant.index)}
    for name, runs in heats.items():
        for method in runs.loc[runs["method"] != "pareto", "method"].unique():
            seconds, iterations = (Ratio.of(runs, method, "pareto", of) for of in ("cpu_seconds", "iterations"))
            saves = f"{(seconds.high <= time_limit(method)).sum()} of {len(seconds.high)}"
            finished = runs.loc[runs["method"] == method, "finished"].sum()
            rows.append((name, method, finished, str(seconds), str(iterations), saves))
    return pd.DataFrame(rows, columns=["races", "method", "finished", "CPU time", "iterations", "shows the saving"])


def false_bounds(race: pd.DataFrame) -> pd.DataFrame:
    """Return each hourly run with the shares by which its bound and its plan's cost exceed the best plan's cost."""
    runs = race[race["method"].isin(list(HOURLY_VARIANTS))]
    bound, plan = (runs[end] / runs["best_cost"] - 1 for end in ("lower_bound", "upper_bound"))
    return runs.assign(bound_excess=bound, plan_excess=plan, is_false=bound > 1e-6)


def variant_claims(race: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 2.5.3.1."""
    long, claims = long_races(race), []
    for method in (*TIME_SAVED, *HOURLY_VARIANTS):
        saved = TIME_SAVED[HOURLY_VARIANTS.get(method, method)]
        check = Ratio.of(long, method, "pareto", "cpu_seconds").check(f"{1 - saved:.2f} times", time_limit(method))
        claims.append(stand_in(f"{method}_is_faster", "table_2_5", f"The CPU time of {method} against pareto", check))
    printed = PAPER_RUNS.groupby("method")["paper_iterations"].mean()
    for method in TIME_SAVED:
        share = printed[method] / printed["pareto"]
        check = Ratio.of(long, method, "pareto", "iterations").check(f"{share:.2f} times", 1 - (1 - SIZE) * (1 - share))
        claims.append(
            stand_in(f"{method}_iterations", "table_2_5", f"The iterations of {method} against pareto", check)
        )

    pair = long[long["method"].isin(["pareto", "all_cuts"])]
    both = pair[pair.groupby("instance")["finished"].transform("all")]
    check = Ratio.of(both, "all_cuts", "pareto", "gap").check("smaller", 0.95)
    claims.append(stand_in("all_cuts_gap", "table_2_4", "The final gap of all_cuts against pareto", check))

    valid = race[(race["group"] == "paper") & race["method"].isin(PAPER_VARIANTS)]
    done = valid["finished"]
    check = Check("all", f"{done.sum()} of {len(done)} within our limits", "all", bool(done.all()), bool(done.all()))
    claims.append(stand_in("all_within_gap", "table_2_4", "Every variant reaches its gap", check))
    for size in ("buildings", "scenarios"):
        seconds = valid[valid["method"] != "multicut"].groupby(size)["cpu_seconds"].sum()
        ours, grows = f"CPU time {seconds.iloc[-1] / seconds.iloc[0] - 1:+z.0%}", bool((np.diff(seconds) > 0).all())
        check = Check("grows", ours, "with each step", grows and len(seconds) > 1)
        claims.append(stand_in(f"effort_with_{size}", "table_2_4", f"The effort grows with the {size}", check))
    return claims


def setting_claims(race_settings: pd.DataFrame) -> list[Claim]:
    """Return the claims of sections 2.4.4.1 and 2.4.4.2. The first is about Table 2.2, and so about `classic`."""
    check = Ratio.of(race_settings, "classic", "classic_without_inequalities", "iterations").check(
        "far fewer", 1 - SIZE
    )
    claims = [stand_in("inequalities_help", "section 2.4.4.1", "The iterations with the valid inequalities", check)]
    for method in race_settings.loc[race_settings["method"].str.contains("_tau_"), "method"].unique():
        check = Ratio.of(race_settings, method, "pareto", "iterations").check("no fewer", 1 - SIZE, at_most=False)
        weight = method.rpartition("_")[2]
        claims.append(stand_in(f"tau_{weight}", "section 2.4.4.2", f"The iterations with tau = {weight}", check))
    return claims


def saa_claim(race_extensive: pd.DataFrame) -> Claim:
    """Return the claim of section 2.5.3.3. It holds at a big M if `all_cuts` wins there at every sample size."""
    ratios = {
        big_m: Ratio.of(runs, "all_cuts", "extensive", "cpu_seconds")
        for big_m, runs in race_extensive.groupby("big_m_kw")
    }
    holds = [big_m for big_m, ratio in ratios.items() if (ratio.high < 1).all()]
    fails = [big_m for big_m, ratio in ratios.items() if (ratio.low >= 1).any()]
    ours = ", ".join(f"{(each.high < 1).sum()} of {len(each.high)} at M = {m:.1f} kW" for m, each in ratios.items())
    threshold = ""
    if holds and fails and max(holds) < min(fails):
        threshold = f"the big M of (2.4): it holds up to {max(holds):.0f} kW, and fails from {min(fails):.0f} kW"
    decided = len(ratios) in (len(holds), len(fails))
    check = Check("at every size", ours, "all, at every M", len(holds) == len(ratios), decided, threshold)
    return stand_in(
        "saa_with_benders", "fig_2_14", "The sample sizes at which all_cuts beats the extensive form", check
    )
