"""Ji et al. (2014): An inexact two-stage stochastic robust programming for residential micro-grid management."""

from repro.pipeline.study import Experiment, Study, plausible_inputs
from repro.studies.interval_cchp.config import DEVICES, PRICES, Config

DEMAND = ("days", "days_a_year", "demand_levels", "probabilities")
MODEL = (*DEMAND, *PRICES, *DEVICES, "peak_hours", "grid_kw", "interest", "heat_ratio", "strategy", "solver")

STUDY = Study(
    name="interval_cchp",
    title="Interval two-stage stochastic robust design of a residential CCHP (Ji et al.; our reconstruction)",
    config=Config,
    graded_on="6682e5548a2d",
    experiments=(
        Experiment(
            "robustness_levels",
            "intervals of cost, shortage and capacity against the robustness level",
            (*MODEL, "robustness_levels"),
            ("capacities",),
        ),
        Experiment("strategies", "costs of free dispatch, of following either load, and with no prime mover", MODEL),
        Experiment(
            "dispatch",
            "the seasonal schedules at both ends of the intervals and each demand level",
            (*MODEL, "robustness"),
            unsteady=("value",),
        ),
        Experiment(
            "checks",
            "feasibility of the box of decisions, and the weight at which the recourse becomes wasteful",
            (*MODEL, "robustness", "robustness_levels"),
        ),
        Experiment(
            "coverage",
            "realised cost on data drawn from the intervals",
            (*MODEL, "robustness", "draws", "seed"),
            module="sampling",
        ),
        plausible_inputs(Config, shards=5),
    ),
    figures=(
        "toy",
        "microgrid",
        "days",
        "capacities",
        "costs",
        "risk",
        "dispatch",
        "strategies",
        "coverage",
        "plausible",
    ),
    tables=("claims", "findings"),
)
