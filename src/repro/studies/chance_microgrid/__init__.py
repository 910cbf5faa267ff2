"""Marino (2016), chapter 3: A chance-constrained stochastic model for microgrid operations under uncertainty."""

from repro.pipeline.study import Experiment, Study, fitted_inputs, plausible_inputs
from repro.studies.chance_microgrid.config import Config

DEMAND = (
    "days",
    "season",
    "facilities",
    "uncertainty",
    "hour_correlation",
    "facility_correlation",
    "covariance",
    "seed",
)
PLANT = ("generator", "store", "solar_kw", "grid_kw", "buy_usd_per_kwh", "sell_usd_per_kwh", "penalty_usd_per_kwh")
MODEL = (*DEMAND, *PLANT, "solar_share", "solar_hours", "iteration_limit", "solver")
CHOSEN = (*MODEL, "policy", "risk")

STUDY = Study(
    name="chance_microgrid",
    title="A chance constraint on the use of solar power (Marino, chapter 3)",
    config=Config,
    graded_on="f9310f675c64",
    experiments=(
        Experiment("risk_levels", "cost by policy and risk (Tables 3.3 to 3.5)", (*MODEL, "scenarios", "risks")),
        Experiment(
            "dispatch", "the mean schedule in both seasons (Figures 3.5, 3.6)", (*CHOSEN, "sweeps"), unsteady=("value",)
        ),
        Experiment(
            "capacities",
            "cost against the capacity of the grid, storage and generators (Figures 3.2 to 3.4)",
            (*CHOSEN, "sweeps"),
            module="sweeps",
        ),
        Experiment(
            "outages",
            "cost without the grid, against the number of units (Figures 3.7, 3.8)",
            (*CHOSEN, "sweeps"),
            module="sweeps",
        ),
        Experiment(
            "readings",
            "Figures 3.3 and 3.4 behind another grid, and Figure 3.8 with storage that starts full",
            (*CHOSEN, "sweeps"),
            ("outages",),
            module="sweeps",
            target="extended",
        ),
        Experiment(
            "freedom",
            "whether the chance constraint changes the cost of the model as printed",
            (*CHOSEN, "as_printed"),
            module="printed",
        ),
        Experiment("sizes", "the size of one scenario's model (Table 3.6)", (*MODEL, "saa"), module="printed"),
        Experiment(
            "combined_saa",
            "bounds by sample average approximation (Table 3.7)",
            (*MODEL, "policy", "saa"),
            module="sampling",
            shards=2,
        ),
        Experiment(
            "sized_panels",
            "our variant with panels of a chosen size, in which the chance constraint binds: cost against risk",
            (*MODEL, "risks", "sized_panels"),
            module="sizing",
        ),
        Experiment(
            "sized_saa",
            "the bounds of the combined SAA algorithm on that variant",
            (*MODEL, "policy", "saa", "sized_panels"),
            module="sizing",
            target="extended",
        ),
        Experiment(
            "day_ahead",
            "our variant with solar power ordered a day ahead: cost against risk",
            (*MODEL, "risk", "day_ahead"),
            module="day_ahead",
            target="extended",
        ),
        fitted_inputs((*CHOSEN, "scenarios", "sweeps"), "four of its results", revision=3),
        Experiment(
            "tipping_points",
            "the value of a missing input at which each undecided finding tips",
            (*CHOSEN, "scenarios", "sweeps", "saa"),
            module="tipping",
            target="extended",
            revision=2,
        ),
        Experiment(
            "benchmark",
            "solution time of our pooled model against the model as printed",
            (*CHOSEN, "scenarios", "as_printed"),
            module="printed",
            target="benchmarks",
            revision=2,
        ),
        plausible_inputs(Config, shards=15, revision=4),
    ),
    figures=("toy", *(f"fig_3_{number}" for number in range(1, 9)), "relation", "cost_of_risk", "plausible"),
    tables=(
        *(f"table_3_{number}" for number in range(3, 8)),
        "relation",
        "free_panels",
        "predictions",
        "claims",
        "findings",
    ),
)
