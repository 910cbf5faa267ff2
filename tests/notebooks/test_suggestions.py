"""Each study's notebook runs with each parameter that it suggests, and shows what the suggestion promises."""

import re

import numpy as np
import pandas as pd
import pytest

from repro.errors import ReproError
from repro.pipeline.study import study_names
from suggested import MOVE_THE_SLIDERS, prose, suggestions
from support import ROOT, config_of, table_1

pytestmark = pytest.mark.end_to_end

SHOWN = {  # by a part of each suggestion: a pattern that the notebook then shows, and does not show without it
    "benders_cchp": {
        "multicut_by": r"2 \| multicut \| [\d.]+% \| \| 4 \|",
        "cold_start": r"2 \| multicut \| [\d.]+% \| \| 5 \|",
        '"gap"': r"2 \| all_cuts \| [\d.]+% \| \| 20 \|",
        "fuel_usd": r"In summer a grid of 30 kW saves \d\d\.",
    },
    "chance_microgrid": {
        "penalty": r"without the constraint: (\S+) USD with it: (?!\1)",
        "grid_kw": "summer day the generators give 0 kWh",
        "sized_panels": r"Changed: sized_panels.scenarios = 20, scale = quick With panels to pay for, a lower risk",
        "covariance": r"10% \| 305 \| 224",
    },
    "comparison": {
        "spreads": "Changed: spreads.electricity = 0.03, scale = quick Caution makes bad days up to [0-2]%",
        "shift": r"Changed: shift = 2, scale = quick Caution makes bad days up to \d% cheaper, or ([89]|1\d)%",
        "site": "Changed: site = my_plant.yaml, scale = quick, but not in the stored run of metered",
    },
    "igdt_chp": {
        "beta": r"Of 20 sampled days, 1?\d reach",
        "constant_cost": r"As an island, the plant uses 3\d of 73 MWh",
        "shapes": "against a demand of 36 MWh",
    },
    "interval_cchp": {
        "robustness = 5": r"The cost interval contains \d\d% of",
        "strategy": "The prime mover makes 34% to 79%",
        "shortage": r"its spread falls by 1\d\.",
        "days": "The largest load is 200 kW of heat",
    },
    "kl_chp": {
        "distance": "differ from the printed ones in 24 of 24 hours",
        "budget": r"CHP saves 3\.\d%",
        "start_up": "more units may save more",
        "heat_ratio_unit": "More CHP units save nothing",
        "kernel_density": r"in 24 of 24 hours.*CHP saves 5\.\d%",
    },
    "robust_trigen": {
        "budget": r"all \| 1,351,887",
        "capacity_kwh": r"nominal \| 1,175,822",
        "throughput": "With heat demand uncertain, the heat pump's cooling falls",
        "profile": r"nominal \| 536,972",
    },
}
ERRORS = {
    'overrides = {"solar_share.summer": 0.5}': r"0\.5 cannot be met .* the largest share that can be met is 0\.\d+",
    'overrides = {"deviation.heat": 0.6}': r"heat demand exceeds supply by [\d.]+ kW in hour \d+",
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """A user's own files, by the study and the name that its suggestions give them."""
    folder, hours = tmp_path_factory.mktemp("own"), pd.Index(range(1, 25), name="hour")
    tables = {
        ("robust_trigen", "my_day.csv"): table_1().head(12).set_index("hour"),
        ("igdt_chp", "my_day.csv"): config_of("igdt_chp").read_day().assign(electric=1.5, heat=2.0, price=40),
        ("interval_cchp", "my_days.csv"): pd.DataFrame({"winter_heat_kw": 200}, hours),
        ("chance_microgrid", "mine.csv"): pd.DataFrame(25 * np.eye(24), hours, [f"hour_{hour}" for hour in hours]),
    }
    paths = {("comparison", "my_plant.yaml"): folder / "my_plant.yaml"}
    paths["comparison", "my_plant.yaml"].write_bytes((ROOT / "data" / "comparison" / "site.yaml").read_bytes())
    for (study, name), table in tables.items():
        table.to_csv(path := folder / f"{study}_{name}")
        paths[study, name] = path
    return {study: ((name, str(path)),) for (study, name), path in paths.items()}


@pytest.mark.parametrize("study", study_names())
def test_the_slider_solves_the_toy_for_each_value(study):
    assert "at the quick scale" in prose(study, "", last_cell=MOVE_THE_SLIDERS)


@pytest.mark.parametrize(
    ("study", "suggestion"), [(study, each) for study in study_names() for each in suggestions(study)]
)
def test_a_suggestion_shows_what_it_promises_and_grades_nothing(study, suggestion, files):
    if suggestion in ERRORS:
        with pytest.raises(ReproError, match=ERRORS[suggestion]):
            prose(study, suggestion)
        return
    (pattern,) = [pattern for part, pattern in SHOWN[study].items() if part in suggestion]
    text = prose(study, suggestion, files.get(study, ()))
    assert re.search(pattern, text)
    assert not re.search(pattern, prose(study, "", last_cell=MOVE_THE_SLIDERS))
    assert "so it does not grade the paper" in text
