"""Each figure and table of the study, and what it is made from."""

from collections.abc import Sequence

from repro.pipeline.exhibits import Exhibit, Exhibits
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding
from repro.studies.chance_microgrid import claims, figures, printed_claims, tables
from repro.studies.chance_microgrid.config import Config
from repro.studies.chance_microgrid.findings import FINDINGS
from repro.studies.chance_microgrid.split import SPLIT


def judge(config: Config, result: Tables) -> tuple[list[Claim], Sequence[Finding]]:
    """Return the paper's claims with their checks, and the findings that group them."""
    return [
        *claims.with_thresholds(claims.solved_claims(result, config.saa.gap), result),
        *printed_claims.risk_claims(),
        *printed_claims.table_claims(result("table_3_6")),
    ], FINDINGS


FIGURES = {
    "fig_3_1": Exhibit(figures.microgrid),
    **{name: Exhibit(figures.capacity, "capacities", device=device) for device, name in claims.FIGURES.items()},
    "fig_3_5": Exhibit(figures.sources, "dispatch", season="summer"),
    "fig_3_6": Exhibit(figures.sources, "dispatch", season="winter"),
    "fig_3_7": Exhibit(figures.outage, "outages", device="generator"),
    "fig_3_8": Exhibit(figures.outage, "outages", device="store"),
    "relation": Exhibit(figures.relation, "relation", "sized_panels"),
    "cost_of_risk": Exhibit(figures.cost_of_risk, "sized_panels"),
}
TABLES = {
    **{f"table_3_{policy + 2}": Exhibit(tables.risk_table, "risk_levels", policy=policy) for policy in (1, 2, 3)},
    "table_3_6": Exhibit(tables.table_3_6, "sizes"),
    "table_3_7": Exhibit(tables.table_3_7, "combined_saa"),
    "relation": Exhibit(tables.relation),
    "free_panels": Exhibit(tables.free_panels, "sized_panels"),
}
EXHIBITS = Exhibits(FIGURES, TABLES, judge, SPLIT)
