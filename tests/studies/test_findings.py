"""The published findings: each could have come out otherwise, and each accusation has its proof."""

from functools import cache, partial
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from repro.pipeline.study import StandInConfig, find_study, study_names
from repro.reporting.findings import Evidence
from repro.studies.benders_cchp import claims as benders
from repro.studies.benders_cchp import race_claims
from repro.studies.benders_cchp.counterexample import counterexample
from repro.studies.benders_cchp.printed_claims import bound_claim
from repro.studies.benders_cchp.tables import PAPER_RUNS, PAPER_SIZES
from repro.studies.chance_microgrid import claims as chance
from repro.studies.chance_microgrid.printed_claims import GAP, NOISE, crossings
from repro.studies.chance_microgrid.tables import PAPER_BOUNDS, PAPER_RISKS
from repro.studies.igdt_chp import claims as igdt
from repro.studies.igdt_chp import printed_claims as igdt_printed
from repro.studies.igdt_chp.tables import PAPER_TABLE_6
from repro.studies.interval_cchp import claims as interval
from repro.studies.kl_chp import claims as kl
from repro.studies.kl_chp import threshold_claims
from repro.studies.robust_trigen import claims as trigen
from support import config_of, published

PAPERS = [study for study in study_names() if study != "comparison"]
ON_STAND_INS = [study for study in PAPERS if issubclass(find_study(study).config, StandInConfig)]
KEYS = {"capacity", "uncertainty", "risk", "budget", "heat_ratio", "change", "beta", "robustness"}
KEYS |= {"hour", "case", "units", "periods", "buildings", "scenarios", "facilities", "policy"}
"""The columns that say which run a row is, and are no result."""
SOLVED_CLAIMS = {
    "benders_cchp": lambda config, table: [
        *benders.capacity_claims(table("capacities"), table("exact_sweeps")),
        *benders.grid_claims(table("capacities"), table("exact_sweeps")),
        benders.tariff_claim(table("exact_sweeps_tariffs"), config.season),
        *race_claims.variant_claims(table("race")),
        *race_claims.setting_claims(table("race_settings")),
        race_claims.saa_claim(table("race_extensive")),
        bound_claim(counterexample()),
        *benders.quality_claims(table("quality")),
    ],
    "chance_microgrid": lambda config, table: chance.solved_claims(table, config.saa.gap),
    "igdt_chp": lambda config, table: [
        *igdt.case_claims(table),
        *igdt.radius_claims(table("radii")),
        *igdt.trial_claims(*map(table, ["monte_carlo", "cases", "forecast", "promises"])),
        *igdt.conclusion_claims(*map(table, ["cases", "forecast", "effort"])),
        *igdt_printed.distribution_claims(table("forecast_moments")),
    ],
    "interval_cchp": lambda config, table: interval.all_claims(table),
    "kl_chp": lambda config, table: [
        *kl.cost_claims(config, table),
        *threshold_claims.table_2_claims(table("table_2")),
        *threshold_claims.algorithm_claims(table("thresholds_algorithms")),
    ],
    "robust_trigen": lambda config, table: [
        *trigen.schedule_claims(config, table("optimal_ranges"), table("readings_statements")),
        *trigen.guarantee_claims(*map(table, ["cases", "row_budgets", "box_feasibility"])),
        trigen.coupling_claim(table("optimal_ranges")),
        trigen.trade_off_claim(table("price_of_robustness")),
    ],
}
RACED = ["cuts_speed_it_up", "cuts_save_iterations", "hourly_cuts_speed_it_up", "all_cuts_gap", "inequalities_help"]
RACED += ["half_is_best", "saa_with_benders", "all_within_gap"]
"""The findings that are tried on the instances of a race, in place of plausible sets."""
stored = cache(published)


def declared(study):
    return import_module(f"repro.studies.{study}.findings").FINDINGS


def spoiled(study, seed, name):
    """Return a table with wrong results: those of other rows, scaled and shifted at random, all alike, or lacking."""
    table, stream = stored(study, name).copy(), np.random.default_rng([seed, *name.encode()])
    results = [column for column in table.select_dtypes("number") if column not in KEYS and "paper" not in column]
    rows = stream.permutation(len(table)) if seed % 3 == 0 else np.arange(len(table))
    factor = stream.lognormal(0, [0.02, 0.3, 2][seed // 3 % 3], (len(table), len(results) if seed % 2 else 1))
    values = table[results].to_numpy(float)[rows]
    table[results] = values * factor + (seed % 3 == 1) * stream.uniform(0, 1, values.shape)
    if name.startswith("race") and seed % 2:  # noise in single runs does not move a median
        by_method = {method: stream.lognormal(0, 3) for method in table["method"].unique()}
        table[results] = table[results].mul(table["method"].map(by_method), axis=0)
    if seed == 2:
        table[results] = 1.0
    if seed == 5 and name == "capacities":
        table.loc[table["capacity"] == 30, "upper_bound"] = np.nan
    for column, wrong in [("status", "feasible"), ("inside", False), ("finished", False)]:
        if column in table and seed % 4 == 0:
            table[column] = wrong
    return table


@pytest.mark.parametrize("study", PAPERS)
def test_a_wrong_result_fails_every_check_that_a_solve_passes(study):
    judged, claims = partial(SOLVED_CLAIMS[study], config_of(study)), stored(study, "claims").set_index("id")
    right = judged(partial(stored, study))
    assert {claim.id: claim.check.ours for claim in right}.items() <= claims["ours"].to_dict().items()
    from_models = set(claims.index[claims["evidence"] == Evidence.MODEL])
    assert from_models <= {claim.id for claim in right}

    passed = {claim.id for claim in right if claim.check.agrees and claim.check.decided}
    passed -= {"peak_demand"}  # it reads printed inputs alone
    for seed in range(100):
        if passed:
            wrong = judged(partial(spoiled, study, seed))
            passed -= {claim.id for claim in wrong if claim.check.decided and not claim.check.agrees}
    assert passed == set()


@pytest.mark.parametrize("study", PAPERS)
def test_every_finding_has_claims_and_one_is_the_main_conclusion(study):
    claims, findings = stored(study, "claims"), stored(study, "findings").set_index("finding")
    assert list(findings.index) == [finding.name for finding in declared(study)]
    assert findings["claims"].to_dict() == claims["finding"].value_counts().to_dict()
    assert findings["main"].sum() == 1


@pytest.mark.parametrize("study", PAPERS)
def test_a_finding_is_contradicted_if_and_only_if_it_has_a_proof(study):
    findings = stored(study, "findings").query("verdict == 'contradicted'")
    assert list(findings["finding"]) == [finding.name for finding in declared(study) if finding.proof]
    assert (findings["inputs"] == "printed").all()
    assert findings[["severity", "proof", "effect", "copy"]].notna().all(axis=None)


@pytest.mark.parametrize("study", PAPERS)
def test_a_cause_cites_a_table_that_was_run(study):
    tables = {table for experiment in find_study(study).experiments for table in experiment.tables}
    assert {finding.cause.run for finding in declared(study) if finding.cause} - {None} <= tables


@pytest.mark.parametrize("study", ON_STAND_INS)
def test_every_prediction_was_tried_on_30_sets_and_none_is_mixed_with_a_fitted_result(study):
    findings = stored(study, "findings").query("evidence == 'model' and inputs == 'stand-in'")
    predicted = findings.query("verdict not in ('calibrated', 'untestable') and finding not in @RACED")
    assert (predicted["sets"] >= 30).all()
    assert predicted.query("verdict == 'undecided'")["decided_by"].notna().all()
    assert (predicted.query("verdict == 'consistent'")["holds_share"] >= 0.8).all()
    assert (predicted.query("verdict == 'differs'")["holds_share"] <= 0.2).all()
    assert not stored(study, "claims").query("verdict == 'calibrated'")["finding"].isin(predicted["finding"]).any()


def test_the_comparison_puts_no_words_in_a_papers_mouth():
    assert stored("comparison", "claims")["paper"].isna().all()
    assert not stored("comparison", "findings")["main"].any()


def test_our_own_bounds_pass_the_test_that_the_papers_fail():
    ours = crossings(stored("chance_microgrid", "combined_saa"))
    assert len(ours) == 5
    assert (ours <= GAP + NOISE).all()


def test_the_numbers_in_the_proofs_are_those_of_the_printed_tables():
    gaps = PAPER_RUNS.query("periods == 144 and method == 'all_cuts'")["paper_gap"] * 100
    rows = PAPER_SIZES.query("buildings == 20")["paper_constraints"]
    costs, seconds = PAPER_RISKS.query("policy == 3").set_index("risk")["paper_cost"], PAPER_BOUNDS["paper_seconds"]
    sales, purchases, generation = PAPER_TABLE_6.loc[2, ["sale_revenue", "purchase_cost", "generation_cost"]]
    sun = stored("igdt_chp", "table_5").set_index("hour").loc[12]
    beta = (1 - sun["mean"]) * (sun["mean"] * (1 + sun["mean"]) / sun["deviation"] ** 2 - 1)
    day = stored("kl_chp", "table_2").set_index("hour")
    mean, threshold = day["electric_mean_mwh"], day["paper_electric_threshold_mwh"]
    margin = (threshold - mean) / day["electric_deviation_mwh"]
    quoted = {
        "average_gap": [f"{gaps.min():.2f} once and {gaps.max():.2f} five times", f"{gaps.mean():.3f}"],
        "constraints_counted": [f"{count:,} at both" for count in rows],
        "stricter_is_cheaper": [
            f"{costs[0.1]} $ at 10%",
            f"{costs[1] / costs[0.1] - 1:.0%} more",
            f"{NOISE:.1%}",
            f"{costs[0.8]} $ against",
        ],
        "average_seconds": [f"{seconds.sum():,.2f} s", f"{seconds.mean():.2f}"],
        "case_2_adds_up": [
            f"{sales:,.2f} - {purchases:,.2f} - {generation:,.2f} is {sales - purchases - generation:,.2f}"
        ],
        "beta_moments": [f"beta = {beta:.2f}", f"alpha = {beta * sun['mean'] / (1 - sun['mean']):.2f}"],
        "daytime_thresholds": [
            f"{mean[13]:.2f} MWh and a threshold of {threshold[13]:.2f}",
            f"it is {margin.drop(range(8, 18)).mean():.1f} in",
            f"{np.ceil(margin.loc[8:17].max() * 10) / 10:.1f} or less",
        ],
    }
    proofs = pd.concat(stored(study, "findings") for study in PAPERS).set_index("finding")["proof"]
    assert [(name, part) for name, parts in quoted.items() for part in parts if part not in proofs[name]] == []


def test_a_trigeneration_finding_says_so_if_another_reading_breaks_it():
    findings, claims = stored("robust_trigen", "findings"), stored("robust_trigen", "claims")
    broken = claims.loc[claims["id"].isin(stored("robust_trigen", "readings_statements").query("~holds")["id"])]
    reproduced = findings.query("verdict == 'reproduced'").set_index("finding")["note"].fillna("")
    assert set(reproduced.index[reproduced.str.contains("other readings")]) == {*broken["finding"]} & {
        *reproduced.index
    }


@pytest.mark.parametrize("study", ON_STAND_INS)
def test_no_plausible_set_is_judged_on_a_run_that_was_not_made(study):
    assert not stored(study, "plausible").query("outcome != 'open'")["ours"].str.contains(r"\bnan\b").any()
