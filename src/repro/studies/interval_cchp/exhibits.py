"""Each figure and table of the study, and what it is made from."""

from collections.abc import Sequence

from repro.pipeline.exhibits import CONFIG, Exhibit, Exhibits
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding
from repro.studies.interval_cchp import claims, figures
from repro.studies.interval_cchp.config import Config
from repro.studies.interval_cchp.findings import FINDINGS


def judge(config: Config, result: Tables) -> tuple[list[Claim], Sequence[Finding]]:
    """Return the paper's claims with their checks, and the findings that group them."""
    return claims.all_claims(result), FINDINGS


FIGURES = {
    "microgrid": Exhibit(figures.microgrid),
    "days": Exhibit(figures.days, CONFIG),
    "capacities": Exhibit(figures.capacities, "robustness_levels_capacities", "robustness_levels"),
    "costs": Exhibit(figures.costs, "robustness_levels"),
    "risk": Exhibit(figures.risk, "robustness_levels"),
    "dispatch": Exhibit(figures.dispatch, "dispatch", CONFIG),
    "strategies": Exhibit(figures.strategies, "strategies"),
    "coverage": Exhibit(figures.coverage, "coverage"),
}
EXHIBITS = Exhibits(FIGURES, {}, judge)
