"""Robust scheduling of a CHP microgrid by information-gap decision theory. Our copy lacks title and authors."""

from dataclasses import replace

from repro.pipeline.study import Experiment, Study, fitted_inputs, plausible_inputs
from repro.studies.igdt_chp.config import Config

WEATHER = ("wind_speed", "radiation", "shapes", "temperature_deviation", "beta_distribution", "weibull_shape")
DAY = (*WEATHER, "wind", "solar", "forecast", "levels", "price_peak_hour", "price_exponent")
UNITS = ("chp1", "chp2", "power_only", "fuel_cell", "boiler")
PLANT = (*DAY, *UNITS, "battery", "heat_store", "demand_response", "constant_cost", "solver")
TRIALS = (*PLANT, "trials", "seed")

STUDY = Study(
    name="igdt_chp",
    title="IGDT scheduling of a CHP microgrid",
    config=Config,
    graded_on="36bce7fbec2a",
    experiments=(
        Experiment(
            "forecast",
            "the day's inputs (Figures 3, 5, 6), and the moments of each weather distribution",
            DAY,
            ("moments",),
            "weather",
        ),
        Experiment(
            "cases",
            "profits and schedules of Cases 1 to 4 (Table 6)",
            (*PLANT, "beta"),
            ("schedules",),
            unsteady=("cases_schedules",),
        ),
        Experiment(
            "island_split",
            "whether an optimum of Case 1 has the paper's shares of wind and solar power",
            PLANT,
            module="island",
            unsteady=("wind_share", "solar_share", "extra_cost"),
        ),
        Experiment("shifting", "profit and peak demand against the limits of demand response", PLANT),
        Experiment(
            "radii",
            "risk-averse and risk-seeking radius against beta (Figure 13), for three grid ties",
            (*PLANT, "betas", "limited_tie_mw"),
            shards=3,
        ),
        Experiment(
            "monte_carlo", "profit on sampled days, with perfect foresight (Figure 15)", TRIALS, module="trials"
        ),
        Experiment(
            "held_commitment",
            "profit on the sampled days with the IGDT commitment fixed, for three grid ties",
            (*TRIALS, "beta", "limited_tie_mw"),
            module="trials",
            shards=3,
        ),
        Experiment("effort", "the solver's work for the radius, against a deterministic solve", (*PLANT, "beta")),
        Experiment("readings", "the cases under other readings of the paper", (*TRIALS, "beta")),
        Experiment(
            "promise_controls",
            "how often the profit target is reached with the deterministic commitment, and with correlated hours",
            (*TRIALS, "beta", "limited_tie_mw", "hour_correlations"),
            module="trials",
            shards=3,
            target="extended",
        ),
        Experiment(
            "gain_search",
            "where IGDT's commitment reaches the profit target more often than the deterministic one, and at what cost",
            (*PLANT, "seed", "hour_correlations", "gain_search"),
            module="gains",
            shards=12,
            target="extended",
        ),
        Experiment(
            "dear_hours",
            "the generation cost on the grid against the number of hours with a high price",
            PLANT,
            module="prices",
            target="extended",
        ),
        fitted_inputs(PLANT, "four of its results"),
        Experiment(
            "benchmark",
            "warm re-solves against rebuilding each trial",
            (*PLANT, "benchmark_trials", "seed"),
            module="benchmark",
            target="benchmarks",
        ),
        replace(
            plausible_inputs(Config, shards=15, revision=2),
            uses=tuple(key for key in Config.model_fields if key != "gain_search"),
        ),
    ),
    figures=(
        "toy",
        *(f"fig_{number}" for number in range(1, 16)),
        "radii",
        "held_commitment",
        "promise_controls",
        "gain_search",
        "plausible",
    ),
    tables=(*(f"table_{number}" for number in range(1, 7)), "promises", "predictions", "claims", "findings"),
)
