"""Each figure and table of the study, and what it is made from."""

from collections.abc import Sequence

from repro.pipeline.exhibits import CONFIG, Exhibit, Exhibits
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding
from repro.studies.igdt_chp import claims, figures, input_figures, printed_claims, tables
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.findings import FINDINGS
from repro.studies.igdt_chp.split import SPLIT


def judge(config: Config, result: Tables) -> tuple[list[Claim], Sequence[Finding]]:
    """Return the paper's claims with their checks, and the findings that group them."""
    cases, day = result("cases"), result("forecast")
    return [
        *printed_claims.table_6_claims(),
        *printed_claims.distribution_claims(result("forecast_moments")),
        *(claims.with_price_threshold(claim, result("dear_hours")) for claim in claims.case_claims(result)),
        *claims.radius_claims(result("radii")),
        *claims.trial_claims(result("monte_carlo"), cases, day, result("promises")),
        *claims.conclusion_claims(cases, day, result("effort")),
    ], FINDINGS


CASES = ("cases_schedules", "forecast")
FIGURES = {
    "fig_1": Exhibit(input_figures.region_types, CONFIG),
    "fig_2": Exhibit(input_figures.microgrid),
    "fig_3": Exhibit(input_figures.heat_demand, "forecast"),
    "fig_4": Exhibit(input_figures.regions, CONFIG),
    "fig_5": Exhibit(input_figures.temperature, "forecast"),
    "fig_6": Exhibit(input_figures.sample_day, "forecast"),
    "fig_7": Exhibit(figures.electricity, *CASES, case=1),
    "fig_8": Exhibit(figures.heat, *CASES, case=1),
    "fig_9": Exhibit(figures.electricity, *CASES, case=2),
    "fig_10": Exhibit(figures.heat, *CASES, case=2),
    "fig_11": Exhibit(figures.electricity, *CASES, case=3),
    "fig_12": Exhibit(figures.demand_response, *CASES),
    "fig_13": Exhibit(figures.radius_and_profit, "radii"),
    "fig_14": Exhibit(figures.electricity, *CASES, case=4),
    "fig_15": Exhibit(figures.monte_carlo, "monte_carlo", "cases"),
    "radii": Exhibit(figures.both_radii, "radii"),
    "held_commitment": Exhibit(figures.held_commitment, "held_commitment"),
    "promise_controls": Exhibit(figures.promise_controls, "promise_controls"),
    "gain_search": Exhibit(figures.gain_search, "gain_search"),
}
TABLES = {
    "table_1": Exhibit(tables.table_1, CONFIG),
    "table_2": Exhibit(tables.table_2, CONFIG),
    "table_3": Exhibit(tables.table_3, CONFIG),
    "table_4": Exhibit(tables.moments_table, "forecast_moments", quantity="wind_speed"),
    "table_5": Exhibit(tables.moments_table, "forecast_moments", quantity="radiation"),
    "table_6": Exhibit(tables.table_6, "cases"),
    "promises": Exhibit(tables.target_shares, "held_commitment"),
}
EXHIBITS = Exhibits(FIGURES, TABLES, judge, SPLIT)
