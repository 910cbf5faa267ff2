"""Marino (2016), chapter 2: Developing a CCHP-microgrid operation decision model under uncertainty."""

from repro.pipeline.study import Experiment, Study, fitted_inputs, plausible_inputs
from repro.studies.benders_cchp.config import Config

CLUSTER = ("summer_loads", "winter_loads", "building_types", "cluster_peak_kw", "thermal_load", "buildings")
LOADS = (*CLUSTER, "season", "periods", "scenarios", "uncertainty", "uncertain_loads", "seed")
PRICES = ("fuel_usd_per_kwh", "sell_usd_per_kwh", "tariff", "tariffs", "lost_load_usd_per_kwh")
DEVICES = ("grid_kw", "generator", "boiler_kw", "efficiencies", "battery", "heat_store")
MODEL = (*LOADS, *PRICES, *DEVICES, "battery_charging", "heat_release", "starting_plan", "solver")
METHODS = (*MODEL, "multicut_by", "valid_inequalities", "core_weight", "gap")

STUDY = Study(
    name="benders_cchp",
    title="Two-stage CCHP operation by Benders decomposition (Marino, chapter 2)",
    config=Config,
    graded_on="3849a8a1bd46",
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
            "cost against the capacity of grid, storage and generator (Figures 2.5 to 2.10, 2.12, 2.13)",
            (*MODEL, "sweeps"),
            module="sweeps",
            shards=2,
        ),
        Experiment("tariff_plans", "cost by tariff and uncertainty (Figure 2.11)", (*MODEL, "sweeps"), module="sweeps"),
        Experiment(
            "readings",
            "the cost with (2.15), (2.16), (2.33) and (2.41) as printed",
            (*MODEL, "sweeps"),
            module="sweeps",
        ),
        Experiment("sizes", "the size of one scenario's model (Table 2.3)", (*MODEL, "instances")),
        Experiment(
            "variants",
            "the Benders variants on the 12 instances (Tables 2.4, 2.5)",
            (*METHODS, "instances", "cold_start"),
            shards=3,
        ),
        Experiment(
            "convergence",
            "every method on one day, by iteration",
            (*METHODS, "day", "instances", "cold_start"),
            ("history",),
            unsteady=("convergence_history",),
        ),
        Experiment(
            "sample_sizes",
            "SAA against the sample size, with three algorithms (Figure 2.14)",
            (*METHODS, "instances", "day", "saa", "cold_start"),
            module="sampling",
            shards=3,
        ),
        Experiment(
            "quality",
            "deterministic against stochastic plans, with VSS and EVPI (Table 2.6)",
            (*METHODS, "instances", "day", "saa", "sweeps"),
            module="sampling",
            shards=2,
        ),
        *(
            Experiment(
                name, summary, (*METHODS, "instances", "race", *uses), module="race", shards=shards, target="extended"
            )
            for name, summary, uses, shards in [
                ("race", "the paper's variants from a cold start, in CPU seconds", ("sweeps", "hard_set"), 12),
                ("race_settings", "what the valid inequalities and tau are worth", ("sweeps", "hard_set"), 4),
                ("race_extensive", "all_cuts against the extensive form, by sample size and big M", ("day",), 4),
            ]
        ),
        Experiment(
            "exact_sweeps",
            "storage, tariffs and winter's grid on a day that repeats, solved almost exactly",
            (*MODEL, "sweeps", "day", "exact"),
            ("tariffs",),
            module="repeating_day",
            target="extended",
        ),
        Experiment(
            "lost_load",
            "Table 2.6 on the hard winter set, also with a price on lost load",
            (*METHODS, "instances", "saa", "sweeps", "hard_set", "variant_lost_load_usd_per_kwh"),
            module="sampling",
            shards=3,
            target="extended",
        ),
        Experiment(
            "winter_shapes",
            "what the grid and the generator save in winter, against the shape of the thermal load",
            (*MODEL, "sweeps"),
            module="diagnosis",
            target="extended",
        ),
        Experiment(
            "stalls",
            "the paper's variants without a starting plan, and what makes them stall",
            (*METHODS, "instances", "sweeps"),
            module="diagnosis",
            shards=4,
            target="extended",
        ),
        fitted_inputs((*MODEL, "sweeps", "instances"), "four of its results"),
        Experiment(
            "benchmark",
            "accelerated against the extensive form, with and without pooled buildings, on the hard set",
            (*METHODS, "instances", "hard_set", "sweeps"),
            module="benchmark",
            target="benchmarks",
        ),
        Experiment(
            "contributions",
            "what pooling, the mean scenario and the time windows each add to multicut",
            (*METHODS, "instances", "hard_set"),
            revision=2,
            module="benchmark",
            target="benchmarks",
        ),
        Experiment(
            "scaling",
            "time and memory of accelerated against scenarios and threads",
            (*METHODS, "instances", "hard_set", "scaling_scenarios"),
            module="benchmark",
            target="benchmarks",
        ),
        Experiment(
            "peer",
            "accelerated against mpi-sppy's L-shaped method",
            (*METHODS, "instances", "hard_set", "day"),
            module="peer",
            target="benchmarks",
            needs=("mpisppy", "mpi4py"),
        ),
        plausible_inputs(Config, shards=30, revision=2),
    ),
    figures=(
        *(f"fig_2_{number}" for number in range(1, 15)),
        "toy",
        "convergence",
        "speed_up",
        "race",
        "plan",
        "plausible",
    ),
    tables=(*(f"table_2_{number}" for number in range(3, 7)), "winter_day", "predictions", "claims", "findings"),
)
