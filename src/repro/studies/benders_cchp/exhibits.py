"""Each figure and table of the study, and what it is made from."""

from collections.abc import Sequence

from repro.pipeline.exhibits import CONFIG, Exhibit, Exhibits
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding
from repro.studies.benders_cchp import (
    algorithm_figures,
    claims,
    figures,
    input_figures,
    printed_claims,
    race_claims,
    tables,
)
from repro.studies.benders_cchp.config import SEASONS, Config
from repro.studies.benders_cchp.counterexample import counterexample
from repro.studies.benders_cchp.findings import FINDINGS
from repro.studies.benders_cchp.split import SPLIT
from repro.studies.benders_cchp.winter_day import WinterDay


def judge(config: Config, result: Tables) -> tuple[list[Claim], Sequence[Finding]]:
    """Return the paper's claims with their checks, and the findings that group them."""
    capacities, exact = result("capacities"), result("exact_sweeps")
    return [
        *claims.capacity_claims(capacities, exact),
        *claims.grid_claims(capacities, exact),
        claims.tariff_claim(result("exact_sweeps_tariffs"), config.season),
        *race_claims.variant_claims(result("race")),
        *race_claims.setting_claims(result("race_settings")),
        race_claims.saa_claim(result("race_extensive")),
        *claims.quality_claims(result("quality")),
        printed_claims.bound_claim(counterexample()),
        *printed_claims.size_claims(result("table_2_3")),
        *printed_claims.average_claims(),
    ], FINDINGS


FIGURES = {
    "fig_2_1": Exhibit(input_figures.cchp),
    "fig_2_2": Exhibit(input_figures.seasons, "loads", CONFIG),
    "fig_2_3": Exhibit(input_figures.cooling, "loads"),
    "fig_2_4": Exhibit(input_figures.scenario_tree, CONFIG),
    **{
        name: Exhibit(figures.capacity, "capacities", device=device, season=season)
        for device, names in claims.FIGURES.items()
        for name, season in zip(names, SEASONS, strict=True)
    },
    "fig_2_11": Exhibit(figures.tariffs, "tariff_plans"),
    "fig_2_14": Exhibit(algorithm_figures.sample_sizes, "sample_sizes", "race_extensive"),
    "convergence": Exhibit(algorithm_figures.convergence, "convergence", CONFIG),
    "speed_up": Exhibit(algorithm_figures.speed_up, "race"),
    "race": Exhibit(algorithm_figures.profiles, "race"),
    "plan": Exhibit(figures.plan, "winter_day"),
}
TABLES = {
    "table_2_3": Exhibit(tables.table_2_3, "sizes"),
    "table_2_4": Exhibit(lambda variants: tables.variants_table(variants, variants["periods"].min()), "variants"),
    "table_2_5": Exhibit(lambda variants: tables.variants_table(variants, variants["periods"].max()), "variants"),
    "table_2_6": Exhibit(tables.table_2_6, "quality"),
    "winter_day": Exhibit(lambda config: WinterDay(config).schedule(), CONFIG),
}
EXHIBITS = Exhibits(FIGURES, TABLES, judge, SPLIT)
