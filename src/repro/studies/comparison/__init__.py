"""Our own study: which method pays off, on the same plants and by one measure."""

from repro.pipeline.study import Experiment, Study
from repro.studies.comparison.config import Config

STUDY = Study(
    name="comparison",
    title="All the methods compared (ours)",
    config=Config,
    graded_on="0a13d4219a6a",
    experiments=(
        Experiment(
            "backtests",
            "each method's realised cost, day by day, under normal, heavy-tailed and shifted errors",
            ("site", "day", "days", "spreads", "memory", "degrees", "shift", "frontiers", "seed"),
            shards=6,
            target="extended",
            follows_parameters=True,
        ),
        Experiment(
            "seeds",
            "each method's realised cost, day by day, for several seeds and all methods",
            ("site", "day", "days", "spreads", "memory", "degrees", "shift", "seeds", "seed"),
            shards=6,
            target="extended",
        ),
        Experiment(
            "skill",
            "the error and the coverage of the forecasts, on a year of three metered buildings",
            ("metered_site", "metered"),
            ("sources",),
            module="metered",
            shards=6,
            target="extended",
            folder="metered.archive",
        ),
        Experiment(
            "metered",
            "each method's cost, day by day, for a plant in those buildings that is run hour by hour",
            ("metered_site", "metered"),
            module="metered",
            shards=48,
            target="extended",
            folder="metered.archive",
        ),
        *(
            Experiment(
                sample,
                f"each method's cost in every week of {place}",
                ("metered_site", "metered", "trial"),
                module="trial",
                shards=48,
                target="extended",
                folder="metered.archive",
            )
            for sample, place in [
                ("development", "2019, in those buildings"),
                ("confirmation", "2022, in three others"),
            ]
        ),
        Experiment(
            "peers",
            "repro.optimize against mpi-sppy, PyROS and RSOME, on three textbook problems",
            ("peers", "seed"),
            module="peers",
            target="benchmarks",
            needs=("mpisppy", "rsome"),
        ),
        Experiment(
            "test_sets",
            "the default algorithm against the extensive form and other solvers on public problems",
            ("test_sets", "seed"),
            module="test_sets.runs",
            target="benchmarks",
            needs=("mpisppy", "pyscipopt"),
            folder="test_sets.folder",
        ),
        Experiment(
            "speed",
            "whole runs of repro schedule: by the hour, by the quarter, for a week and for a larger plant",
            ("speed",),
            module="speed",
            revision=3,
            target="benchmarks",
        ),
        Experiment(
            "year",
            "repro.simulate against a rolling horizon in oemof.solph, on an hourly year",
            ("year", "seed"),
            module="year",
            target="benchmarks",
            needs=("oemof",),
        ),
    ),
    figures=(
        "toy",
        "forecast",
        "plan",
        "extra_costs",
        "frontiers",
        "seeds",
        "headline",
        "metered",
        "metered_variants",
        "metered_days",
    ),
    tables=(
        "contrasts",
        "summary",
        "seeds_summary",
        "metered_summary",
        "metered_buildings",
        "weather_worth",
        "claims",
        "findings",
    ),
)
