"""Marino (2016), chapter 2: Developing a CCHP-microgrid operation decision model under uncertainty."""

from repro.pipeline.study import Experiment, Study
from repro.studies.benders_cchp.config import Config

CLUSTER = ("summer_loads", "winter_loads", "building_types", "cluster_peak_kw", "buildings")
LOADS = (*CLUSTER, "season", "periods", "scenarios", "uncertainty", "seed")
PRICES = ("fuel_usd_per_kwh", "sell_usd_per_kwh", "tariff", "tariffs")
DEVICES = ("grid_kw", "generator", "boiler_kw", "efficiencies", "battery", "heat_store")
MODEL = (*LOADS, *PRICES, *DEVICES, "battery_charging", "heat_release", "solver")
METHODS = (*MODEL, "valid_inequalities", "core_weight", "gap")

STUDY = Study(
    name="benders_cchp",
    title="Two-stage CCHP operation by Benders decomposition (Marino, chapter 2)",
    config=Config,
    experiments=(
        Experiment(
            "solve",
            "one instance by one method, with its plan and its bounds by iteration",
            (*METHODS, "method", "time_limit", "iteration_limit"),
            ("plan", "history"),
            unsteady=("solve_plan", "solve_history"),
        ),
        Experiment("loads", "the cluster's mean day in both seasons (Figures 2.2, 2.3)", CLUSTER, module="demand"),
        Experiment(
            "capacities",
            "cost against the size of grid, stores and generator (Figures 2.5 to 2.10, 2.12, 2.13)",
            (*MODEL, "sweeps"),
            module="sweeps",
            shards=4,
        ),
        Experiment(
            "tariff_plans",
            "cost by tariff and uncertainty (Figure 2.11)",
            (*MODEL, "sweeps"),
            module="sweeps",
            shards=2,
        ),
        Experiment(
            "readings", "what the stores save with (2.33) and (2.41) as printed", (*MODEL, "sweeps"), module="sweeps"
        ),
        Experiment("sizes", "the size of one scenario's model (Table 2.3)", (*MODEL, "instances")),
        Experiment(
            "variants",
            "the Benders variants on the 12 instances (Tables 2.4, 2.5)",
            (*METHODS, "instances"),
            shards=4,
            unsteady=("status",),
        ),
        Experiment(
            "convergence",
            "every method on one day, by iteration",
            (*METHODS, "day"),
            ("history",),
            unsteady=("convergence_history",),
        ),
        Experiment(
            "sample_sizes",
            "SAA against the sample size, over three solvers (Figure 2.14)",
            (*METHODS, "day", "saa"),
            module="sampling",
            shards=2,
        ),
        Experiment(
            "quality",
            "deterministic against stochastic plans, with VSS and EVPI (Table 2.6)",
            (*METHODS, "instances", "day", "saa", "sweeps"),
            module="sampling",
            shards=2,
        ),
        Experiment(
            "benchmark",
            "accelerated against extensive, on the 12 instances in both seasons",
            (*METHODS, "instances", "sweeps"),
            module="benchmark",
            benchmark=True,
        ),
        Experiment(
            "scaling",
            "time and memory of accelerated against scenarios and threads",
            (*METHODS, "instances", "scaling_scenarios"),
            module="benchmark",
            benchmark=True,
        ),
        Experiment(
            "peer",
            "accelerated against mpi-sppy's L-shaped method",
            (*METHODS, "instances", "day"),
            module="peer",
            benchmark=True,
            needs=("mpisppy", "mpi4py"),
        ),
    ),
    figures=(*(f"fig_2_{number}" for number in range(1, 15)), "convergence", "plan"),
    tables=(*(f"table_2_{number}" for number in range(3, 7)), "winter_day", "claims"),
)
