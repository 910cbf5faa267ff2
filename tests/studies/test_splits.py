"""The published fits, the configs that hold their values, and the verdicts that may not count them as evidence."""

import re
from importlib import import_module

import pytest

from repro.cli.main import main
from repro.inputs.recovery import configured
from support import ROOT, config_of, published

STUDIES = ["kl_chp", "igdt_chp", "benders_cchp", "chance_microgrid"]


def split_of(study):
    return import_module(f"repro.studies.{study}.split").SPLIT


@pytest.mark.parametrize("study", STUDIES)
def test_the_config_holds_the_fitted_values_and_marks_just_those(study):
    fitted, config = published(study, "fit").query("role == 'fitted'"), config_of(study)
    assert fitted["input"].tolist() == [unknown.key for unknown in split_of(study).free]
    found = pytest.approx(fitted["value"].astype(float).tolist(), rel=0.005)  # the last digit varies by processor
    assert [configured(config, key) for key in fitted["input"]] == found
    marked = re.findall(r"^ *(\w+): \S+ +#.*; fitted$", (ROOT / "config" / f"{study}.yaml").read_text(), re.MULTILINE)
    assert sorted(marked) == sorted(key.rpartition(".")[2] for key in fitted["input"])


@pytest.mark.parametrize("study", STUDIES)
def test_the_split_names_real_claims_and_none_that_it_used_counts_as_evidence(study):
    split, verdicts = split_of(study), published(study, "claims").set_index("id")["verdict"]
    roles = published(study, "predictions").set_index("id")["role"]
    used = {*split.fitted, *split.implied}
    assert used | set(split.seen) <= set(roles.index)
    assert set(roles.index[roles != "predicted"]) == used
    assert not verdicts[sorted(used)].eq("consistent").any()
    assert set(verdicts.index[verdicts == "calibrated"]) <= used


def test_the_cost_levels_are_the_papers():
    quality = published("benders_cchp", "table_2_6").query("season == 'summer' and periods == 288")
    assert quality["stochastic_cost"].tolist() == pytest.approx(quality["paper_stochastic_cost"].tolist(), rel=0.05)
    assert published("chance_microgrid", "risk_levels")["cost"].tolist() == pytest.approx([274] * 15, rel=0.08)


def test_the_fit_command_shows_its_errors_and_skips_a_plausible_value_that_the_plant_rules_out(tmp_path, capsys):
    main(["run", "kl_chp", "fit", "--set", "chp.units=6", "--out", str(tmp_path)])
    shown = capsys.readouterr().out
    assert re.search(r"units_on_at_start .* it was not varied", shown)
    assert "full_protection_usd" in shown
