"""Each figure and table of the study, and what it is made from."""

from collections.abc import Sequence

from repro.pipeline.exhibits import CONFIG, Exhibit, Exhibits
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding
from repro.studies.kl_chp import claims, figures, tables, threshold_claims, threshold_figures
from repro.studies.kl_chp.config import Config
from repro.studies.kl_chp.findings import FINDINGS
from repro.studies.kl_chp.split import SPLIT


def judge(config: Config, result: Tables) -> tuple[list[Claim], Sequence[Finding]]:
    """Return the paper's claims with their checks, and the findings that group them."""
    return [
        *threshold_claims.table_2_claims(result("table_2")),
        *threshold_claims.algorithm_claims(result("thresholds_algorithms")),
        *claims.cost_claims(config, result),
    ], FINDINGS


FIGURES = {
    "fig_1": Exhibit(figures.microgrid),
    "fig_2": Exhibit(figures.fleet_sizes, "fleet_sizes"),
    "fig_3": Exhibit(figures.strategies, "strategies"),
    "fig_4": Exhibit(figures.price_budgets, "price_budgets"),
    "fig_5": Exhibit(figures.heat_ratios, "heat_ratios"),
    "fig_6": Exhibit(figures.sensitivity, "sensitivity"),
    "thresholds": Exhibit(threshold_figures.against_table_2, "table_2"),
    "schedule": Exhibit(figures.schedule, "strategies_schedules", CONFIG),
    "references": Exhibit(threshold_figures.references, "references", CONFIG),
    "fault_rates": Exhibit(threshold_figures.fault_rates, "fault_rates"),
}
TABLES = {"table_2": Exhibit(tables.table_2, CONFIG, "thresholds")}
EXHIBITS = Exhibits(FIGURES, TABLES, judge, SPLIT)
