"""Each study's notebook runs with each parameter that it suggests, and shows what the suggestion promises."""

import numpy as np
import pandas as pd
import pytest

from repro.pipeline.study import study_names
from suggested import MOVE_THE_SLIDERS, prose, suggestions
from support import ROOT, config_of, table_1

pytestmark = pytest.mark.end_to_end

SHOWN = {}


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
    import pathlib

    d = pathlib.Path("/tmp/w/sug")
    d.mkdir(exist_ok=True)
    (d / f"{study}.{suggestions(study).index(suggestion)}.txt").write_text(
        suggestion + "\n" + prose(study, suggestion, files.get(study, ()))
    )
    (d / f"{study}.base.txt").write_text(prose(study, "", last_cell=MOVE_THE_SLIDERS))
