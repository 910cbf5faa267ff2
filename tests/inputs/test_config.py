import re
from pathlib import Path

import pytest

from repro.errors import InputError
from repro.inputs.config import read_yaml, validate
from repro.pipeline.study import find_study, study_names
from support import ROOT, config_of

OPTIONAL = {
    "thermal_load.summer_kw",
    "thermal_load.winter_kw",
    "sweeps.curve_gap",
    "sweeps.summer_exponent",
    "sweeps.winter_exponent",
    "levels.price",
    "levels.electric",
    "levels.heat",
    "price_peak_hour",
    "time_limit",
    "cluster_peak_kw",
    "instances.narrow_gap_time_limit",
    "cold_start.big_m_margin",
    "cold_start.node_limit",
    "saa.largest_order",
    "as_printed.grid_kw",
    "sized_panels.usd_per_kw_day",
}


def numeric_keys(settings, prefix=""):
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from numeric_keys(value, f"{prefix}{key}.")
        elif isinstance(value, int | float) and not isinstance(value, bool):
            yield prefix + key


@pytest.mark.parametrize("study", study_names())
@pytest.mark.parametrize("value", [-1, "nan", "inf", "many", None])
def test_no_number_may_be_negative_missing_or_not_finite(study, value):
    keys = list(numeric_keys(config_of(study).model_dump()))
    assert len(keys) > 10
    optima, samples = ({key for key in keys if key.endswith(end)} for end in (".published", ".sample"))
    for key in set(keys) - {None: OPTIONAL | optima | samples, -1: optima}.get(value, set()):
        with pytest.raises(InputError, match=".*".join(map(re.escape, key.split(".")))):
            config_of(study, {key: value})


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"distanse": 1}, "unknown key distanse; did you mean distance"),
        ({"chp.capacty_mw": 1}, "unknown key chp.capacty_mw; did you mean capacity_mw"),
        ({"electric_risk": 0}, "electric_risk = 0: should be greater than 0"),
        ({"heat_risk": "1"}, "heat_risk = 1: should be less than 1"),
        ({"distance": True}, "distance = True: should be a number"),
        ({"chp": 3}, "chp is a section"),
        ({"chp.min_output_mw": 4}, "chp: min_output_mw = 4 exceeds capacity_mw = 3.5"),
        ({"fleet_sizes": "[1, 2"}, "fleet_sizes, line 1: not valid YAML"),
        ({"fleet_sizes": [1, 1]}, "fleet_sizes = .*: holds a value twice"),
        ({"chp.capacity_mw": 1e30}, "chp.capacity_mw = 1e.30: beyond the limit"),
        ({"heat_ratios": [1, 2, 1e13]}, "heat_ratios.2 = 1e.13: beyond the limit"),
        ({"solar": "~draft.csv"}, "~draft.csv: cannot be read"),
        ({"solar": "a\0b"}, "not a file name"),
        ({"format": 2}, "format = 2"),
        ({"price_band": 9}, "the lowest price is -"),
        ({"solar": "absent.csv"}, "absent.csv: cannot be read"),
    ],
)
def test_a_wrong_setting_is_named(overrides, message):
    with pytest.raises(InputError, match=message):
        config_of("kl_chp", overrides)


def test_text_from_a_command_line_becomes_the_right_type():
    given = {"distance": "1e-4", "solver.presolve": "false", "fleet_sizes": "[0, 1]", "chp": "{units: 3}"}
    config = config_of("kl_chp", given | {"history": "null"})
    assert (config.distance, config.solver.presolve, config.fleet_sizes, config.history) == (1e-4, False, (0, 1), None)
    assert (config.chp.units, config.chp.capacity_mw) == (3, 3.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb:\n  c: 1\n  c: 2\n", "line 4: .*c is given twice"),
        ("a: 1\n\tb: 2\n", "line 2: not valid YAML"),
        ("a: !!python/name:os.getcwd\n", "line 1: not valid YAML"),
        ("- 1\n", "key: value"),
        ("a: &a {b: 1}\nc: {<<: *a, d: 1, d: 2}\n", "line 2: .*d is given twice"),
        ("a: 1\nb: {cost: 0,035}\n", "line 2: .*comma before 035.*decimal point"),
        ("a: " + "[" * 30 + "]" * 30, "deeper than the limit of 20"),
        ("a: &a [*a]\n", "more than the limit of 100,000 values"),
        ("k0: &k0 [0]\n" + "".join(f"k{i}: &k{i} [*k{i - 1}, *k{i - 1}]\n" for i in range(1, 40)), "100,000 values"),
    ],
)
def test_wrong_yaml_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "study.yaml")


def test_changing_the_settings_does_not_affect_the_next_read(tmp_path):
    path = tmp_path / "study.yaml"
    path.write_text("section: {values: [1]}")
    read_yaml(path)["section"]["values"].append(2)
    assert read_yaml(path) == {"section": {"values": [1]}}


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "released").glob("format_*/*.yaml")), ids=lambda path: path.stem
)
def test_configs_of_every_release_still_open_whole(path):
    settings = read_yaml(path)
    config = validate(find_study(Path(path).stem).config, settings, str(path))
    assert config.model_dump(mode="json", exclude_unset=True) == settings
