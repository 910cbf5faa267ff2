from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import yaml

from repro.cli.main import main
from repro.inputs.config import changed, read_yaml, with_overrides
from repro.site.config.method_settings import Methods
from repro.studies.comparison import peers
from repro.studies.comparison.config import PublicProblem, Variant
from repro.studies.comparison.timing import Timing
from small_cases.case import Case, columns

EXACT_SITE = {
    **{f"methods.{method}.frontier": [] for method in Methods.model_fields},
    **{"methods.stochastic.scenarios": 3, "solver": {"gap": 1e-7, "time_limit": None, "node_limit": None}},
}
FORESIGHT = "method == 'perfect_foresight'"
FIRST_PLANS = columns("plans", "optimum", rows="day == day.min() and method != 'kl_recourse'")
"""Equal plans cost different sums on the real day, and leave different states. `kl_recourse` goes from plan to plan."""
NO_TIES = {"devices.battery.max_rate": 0, "backtest.methods": ["chance", "heat_led"]}
"""On random series, and with the battery at rest, these have one best plan and one best operation."""


def with_exact_site(config, folder, key="site", changes=()):
    settings = with_overrides(read_yaml(getattr(config, key)), EXACT_SITE | dict(changes))
    (folder / "site.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))
    return changed(config, {key: folder / "site.yaml"})


def with_one_day(config, folder, changes=()):
    return changed(with_exact_site(config, folder, changes=changes), {"days": 1})


def with_made_up_archive(config, folder):
    """Write ten made-up days of the building b0, in the layout of the Cambridge archive."""
    rng, times = np.random.default_rng(0), pd.date_range("2019-01-22", periods=24 * 10, freq="h", name="datetime")
    series = read_yaml(config.metered_site)["series"]
    for name, size, headers in [
        ("electricity", 40, ["load [kWh]"]),
        ("heat", 10, ["gas [kWh]"]),
        ("temperature", 10, ["air_temperature [degC]", "glbl_irad_amt [W/m2]"]),
        ("price", 0.1, ["Price [£/kWh]"]),
        ("carbon", 0.2, ["Carbon"]),
    ]:
        path = Path(folder, series[name]["file"].format(building="b0"))
        path.parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(size * rng.uniform(0.8, 1.2, (len(times), len(headers))), times, headers).to_csv(path)
    design = {"archive": str(folder), "heat_per_gas": {"b0": 9.35}, "weeks": 1, "days_a_week": 2, "every": 1}
    return changed(config, {f"metered.{key}": value for key, value in design.items()})


def with_small_trial(config, folder):
    """Both samples are the made-up building, on the weak grid. Its prices are scaled, and it has one best plan."""
    config = with_exact_site(with_made_up_archive(config, folder), folder, "metered_site", NO_TIES)
    samples = {
        "development": {"first_day": "2019-01-29", "heat_per_gas": {"b0": 9.35}},
        "confirmation": {"first_day": "2019-01-29", "heat_per_gas": {"b0": 0.85}},
    }
    design = read_yaml(config.trial) | samples | {"methods": ["chance", "reserve"]}
    design["situations"] = {"weak_slow": design["situations"]["weak_slow"]}
    (folder / "trial.yaml").write_text(yaml.safe_dump(design))
    return changed(config, {"trial": folder / "trial.yaml"})


def with_two_situations(config, folder):
    design = {"grids": ("weak",), "variants": {"no_ties": Variant(grid="weak", changes=NO_TIES)}, "variants_every": 1}
    config = changed(with_made_up_archive(config, folder), {f"metered.{key}": value for key, value in design.items()})
    return with_exact_site(config, folder, "metered_site")


SMPS = {
    "cor": "NAME order\nROWS\n N cost\n G need\nCOLUMNS\n x cost 4 need 1\n y cost 1 need 1\n"
    "RHS\n RHS need 100\nBOUNDS\n UP b y 50\nENDATA\n",
    "tim": "TIME\nPERIODS\n x cost P1\n y need P2\nENDATA\n",
    "sto": "STOCH\nINDEP DISCRETE\n RHS need 70 0.75\n RHS need 130 0.25\n"
    " y cost 8 P2 0.5\n y cost 10 P2 0.5\nENDATA\n",
}
"""Order x ahead at 4, or up to 50 of y on the day."""


def write_smps(folder, **texts):
    for suffix, text in (SMPS | texts).items():
        Path(folder, f"order.{suffix}").write_text(text)
    return Path(folder, "order.sto")


def with_made_up_problem(config, folder):
    problems = {"order": PublicProblem(file=write_smps(folder).name, sample=300)}
    design = config.test_sets.model_copy(update={"folder": str(folder), "gap": 1e-7, "problems": problems})
    return config.model_copy(update={"test_sets": design})


def our_runs(config, runs=peers._runs):
    return [run for run in runs(config) if run[1] == "repro"]


CASES = {
    "comparison/backtests": Case(
        {},
        columns("backtests", "cost"),
        prepare=partial(with_one_day, changes={"devices.battery.exclusive": False}),
    ),
    **{
        f"comparison/{sample}": Case(
            {}, columns(sample, "cost_1", "cost_2", "lost_kwh", "penalty"), prepare=with_small_trial, tolerance=1e-4
        )
        for sample in ("development", "confirmation")
    },
    "comparison/seeds": Case(
        {"seeds": 1},
        FIRST_PLANS | columns("seeds", "cost", rows=FORESIGHT),
        prepare=with_one_day,
        also=Case(  # without modes, the battery leaves each of these methods one best plan
            {"seeds": 1},
            columns("seeds", "cost", rows="method != 'robust_recourse'"),
            prepare=partial(with_one_day, changes={"devices.battery.exclusive": False}),
        ),
    ),
    "comparison/skill": Case(
        {},
        columns("skill", "error", "error_of_yesterday", "error_of_last_week", "coverage"),
        prepare=with_made_up_archive,
    ),
    "comparison/metered": Case(
        {},
        FIRST_PLANS
        | columns("metered", "cost", "co2_kg", "unserved_kwh", rows=f"{FORESIGHT} or situation == 'no_ties'"),
        prepare=with_two_situations,
    ),
    "comparison/peers": Case(  # likewise our side alone
        {"peers": {"farmer": 10, "facility": 3}},
        columns("peers", "objective", "lines"),
        {
            "studies.comparison.peers._runs": our_runs,
            "studies.comparison.peers.timed": lambda script, *_: (script(), 0),
            "studies.comparison.peer_scripts.GAP": 1e-7,
        },
    ),
    "comparison/test_sets": Case(
        {},
        columns("test_sets", "objective"),
        {
            "studies.comparison.test_sets.runs.suited_to": lambda _: [
                "auto",
                "extensive",
                "interior_point",
                "scip_benders",
            ],
            "studies.comparison.test_sets.runs.timed": lambda prepare, *_, **__: Timing(prepare()(), 0),
        },
        prepare=with_made_up_problem,
    ),
    "comparison/year": Case(
        {"year.days": 9},
        columns("year", "cost"),
        {"studies.comparison.year.timed": lambda prepare, *_: Timing(prepare()(), 0)},
        tolerance=2e-3,
    ),
    "comparison/speed": Case(
        {"speed": {"days": 1, "scenarios": 2, "horizon_hours": 30, "copies": 2}},
        columns("speed", "objective"),
        {
            "studies.comparison.speed.read_yaml": lambda path: with_overrides(
                read_yaml(path), {"solver": EXACT_SITE["solver"]}
            ),
            "studies.comparison.speed.subprocess": SimpleNamespace(run=lambda command, **_: main(command[3:])),
        },
    ),
}
