"""Each figure and table of the study, and what it is made from."""

from collections.abc import Sequence
from itertools import product

from repro.pipeline.exhibits import CONFIG, Exhibit, Exhibits
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding
from repro.studies.robust_trigen import claims, figures, schematic, tables
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.findings import FINDINGS


def judge(config: Config, result: Tables) -> tuple[list[Claim], Sequence[Finding]]:
    """Return the paper's claims with their checks, and the findings that group them."""
    return [
        *claims.schedule_claims(config, result("optimal_ranges"), result("readings_statements")),
        *claims.guarantee_claims(result("cases"), result("row_budgets"), result("box_feasibility")),
        claims.coupling_claim(result("optimal_ranges")),
        claims.trade_off_claim(result("price_of_robustness")),
    ], FINDINGS


FIGURES = {
    "fig_1": Exhibit(schematic.networks),
    **{
        f"fig_{number}": Exhibit(draw, "cases_schedules", "optimal_ranges", case=case)
        for number, (case, draw) in enumerate(product(figures.UNCERTAIN, [figures.supply, figures.cooling]), 2)
    },
    "price_of_robustness": Exhibit(figures.price_of_robustness, "price_of_robustness"),
}
TABLES = {"table_1": Exhibit(Config.read_profile, CONFIG), "table_2": Exhibit(tables.table_2, CONFIG)}
EXHIBITS = Exhibits(FIGURES, TABLES, judge)
