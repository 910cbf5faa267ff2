"""Wang, Wang and Xiao (2015): A robust optimization approach for energy generation scheduling in microgrids."""

from repro.pipeline.study import Experiment, Study, fitted_inputs, plausible_inputs
from repro.studies.kl_chp.config import Config

BALL = ("demand", "distance", "electric_risk", "heat_risk", "history", "history_days", "seed")
THRESHOLDS = (*BALL, "reference")
PLANT = (*THRESHOLDS, "solar", "prices", "price_scale", "price_band", "gas_usd_per_mmbtu", "chp", "solver")

STUDY = Study(
    name="kl_chp",
    title="KL-robust CHP commitment (Wang et al.)",
    config=Config,
    graded_on="09167c192c31",
    experiments=(
        Experiment(
            "thresholds",
            "robust supply for each hour, by two algorithms (Table 2)",
            THRESHOLDS,
            ("algorithms",),
            module="uncertainty",
        ),
        Experiment("references", "thresholds for a normal and a kernel-density reference", BALL, module="uncertainty"),
        Experiment(
            "fault_rates",
            "sampled faults under the worst distribution in the ball",
            (*THRESHOLDS, "samples"),
            module="uncertainty",
        ),
        Experiment("fleet_sizes", "cost against the number of CHP units (Figure 2)", (*PLANT, "budget", "fleet_sizes")),
        Experiment(
            "strategies",
            "costs and schedules of ROS, FCS, DS0, DS4 and DS8 (Figure 3)",
            (*PLANT, "budget", "always_on"),
            ("schedules",),
            unsteady=("strategies_schedules",),
        ),
        Experiment(
            "price_budgets", "cost against the budget of price uncertainty (Figure 4)", (*PLANT, "price_budgets")
        ),
        Experiment("heat_ratios", "cost against the heat ratio (Figure 5)", (*PLANT, "budget", "heat_ratios")),
        Experiment(
            "sensitivity", "cost as either threshold is scaled (Figure 6)", (*PLANT, "budget", "threshold_changes")
        ),
        Experiment(
            "readings",
            "savings under other readings of what the paper leaves open, and the price level at which CHP pays",
            (*PLANT, "budget", "always_on"),
            ("price_levels",),
        ),
        fitted_inputs((*PLANT, "budget"), "two of its costs"),
        plausible_inputs(Config, shards=5, revision=2),
    ),
    figures=(
        "toy",
        *(f"fig_{number}" for number in range(1, 7)),
        "thresholds",
        "schedule",
        "references",
        "fault_rates",
        "plausible",
    ),
    tables=("table_2", "predictions", "claims", "findings"),
)
