"""A reviewer's rerun, and a user's own data."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.image import imread

import repro
from repro.cli.main import main
from repro.errors import InputError
from repro.pipeline.audit import as_far_as_true, audit_page
from repro.pipeline.exhibits import exhibits_of
from repro.pipeline.notebook_run import NotebookRun
from repro.pipeline.rerun import stored_against_new
from repro.pipeline.results import Published
from repro.pipeline.study import find_study, study_names
from repro.pipeline.workspace import open_workspace
from repro.reporting import prose
from repro.reporting.catalogue import read_abouts
from repro.reporting.style import caption
from repro.reporting.tables import as_html, rounded
from support import ROOT, config_of, contents, published, table_1


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["fig_4", "price_budgets"])
def test_one_command_draws_the_new_figure_beside_the_stored_one_and_prints_both(tmp_path, capsys, name):
    before = contents(ROOT / "figures" / "kl_chp")
    main(["run", "kl_chp", name, "--set", "distance=0.05", "--set", "price_budgets=[0, 12, 24]"])
    out = tmp_path / "runs" / "kl_chp"
    assert sorted(path.name for path in out.iterdir()) == [
        "fig_4.png",
        "price_budgets.csv",
        "price_budgets.provenance.json",
    ]
    assert imread(out / "fig_4.png").shape[1] == 2 * imread(ROOT / "figures" / "kl_chp" / "fig_4.png").shape[1]
    old, new = (
        table.at[0, "cost"] for table in (published("kl_chp", "price_budgets"), pd.read_csv(out / "price_budgets.csv"))
    )
    header, first = (line.split() for line in capsys.readouterr().out.splitlines()[2:4])
    assert (header[:6], first[2:4]) == (
        ["budget", "solar", "cost", "(stored)", "cost", "(new)"],
        [f"{old:.2f}", f"{new:.2f}"],
    )
    assert (new < old, contents(ROOT / "figures" / "kl_chp")) == (True, before)


def test_an_exhibit_that_cannot_be_made_loses_no_table(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(exhibits_of(find_study("kl_chp")).figures["thresholds"], "make", lambda _: 1 / 0)
    main(["run", "kl_chp", "thresholds", "--out", "out"])
    assert {"thresholds.csv", "table_2.csv"} <= {path.name for path in (tmp_path / "out").iterdir()}
    printed = capsys.readouterr()
    assert "thresholds.png was not made: division by zero" in printed.err
    assert "These are the stored results" in printed.out


def test_a_table_of_inputs_is_compared_too(tmp_path, capsys):
    (tmp_path / "mine.csv").write_text("heat_kw\n" + "250\n" * 24)
    main(["run", "robust_trigen", "table_1", "--set", "profile=mine.csv"])
    assert capsys.readouterr().out.splitlines()[3].split() == ["1", "219", "250"]


def test_an_exhibit_never_replaces_an_input(tmp_path):
    (tmp_path / "table_1.csv").write_text(mine := "heat_kw\n" + "250\n" * 24)
    with pytest.raises(SystemExit):
        main(["run", "robust_trigen", "table_1", "--set", "profile=table_1.csv", "--out", "."])
    assert (tmp_path / "table_1.csv").read_text() == mine


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ({"a": [1, 2], "x": [5.0, 6]}, {"a": [2, 1], "x": [6, 5 + 1e-9]}, {"a": []}),
        (
            {"a": [1, 2], "x": [5, 6], "seconds": [1, 1]},
            {"a": [1, 2], "x": [5, 7], "seconds": [2, 2]},
            {"a": [2], "x (stored)": [6], "x (new)": [7]},
        ),
        ({"a": [1], "x": [5]}, {"a": [3], "x": [5]}, {"a (stored)": [1], "a (new)": [3]}),
        ({"a": [1, 2], "x": [5, 6]}, {"a": [1], "x": [5]}, {"a": [2], "x (stored)": [6], "x (new)": [-1]}),
    ],
)
def test_rows_are_matched_by_their_keys_and_only_what_moved_is_shown(old, new, expected):
    assert stored_against_new(pd.DataFrame(old), pd.DataFrame(new)).fillna(-1).to_dict("list") == expected


def test_changed_parameters_grade_nothing_and_stand_in_each_title():
    run = NotebookRun("kl_chp", {"distance": 0.05, "scale": "quick"})
    assert {verdict for table in ("claims", "findings", "predictions") for verdict in run.result(table)["verdict"]} == {
        "ungraded"
    }
    assert caption(run.figure("fig_4")).startswith("Changed: distance = 0.05, scale = quick Figure 4. ")
    assert "but not in the stored run of plausible" in caption(run.figure("plausible"))
    page = audit_page(run)
    assert "grades nothing" in page
    assert [
        word for word in ("**reproduced", "**consistent", "**differs", "**contradicted", "Proof") if word in page
    ] == []
    assert as_far_as_true(run, "answer") == ""


@pytest.mark.parametrize(
    ("path", "old", "new", "changed"),
    [
        ("config/kl_chp.yaml", "distance: 0.1", "distance: 0.2", True),
        ("data/kl_chp/table_2_demand.csv", "63.88", "60", True),
        ("config/kl_chp.yaml", "\n", "\n# A remark\n", False),
    ],
)
def test_an_edited_config_or_input_is_not_graded_either(tmp_path, path, old, new, changed):
    for folder in ("config", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / path).write_text((ROOT / path).read_text().replace(old, new, 1))
    assert NotebookRun("kl_chp", {}).changed == ["config/kl_chp.yaml or its data"] * changed


def test_a_text_that_the_results_do_not_bear_out_is_replaced_by_a_warning(tmp_path):
    for folder in ("config", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    results = Published(replace(open_workspace("kl_chp"), root=tmp_path))
    assert "rank as in the paper" in as_far_as_true(results, "fig_3")
    (tmp_path / "results" / "kl_chp").mkdir(parents=True)
    published("kl_chp", "strategies").assign(cost=1).to_csv(tmp_path / "results" / "kl_chp" / "strategies.csv")
    assert "does not bear out" in as_far_as_true(results, "fig_3")


def test_the_map_to_the_source_fails_if_a_name_has_gone():
    assert prose.source("devices.grid.add_grid", "buy") == "`add_grid` in `devices/grid.py`: `buy`"
    with pytest.raises(ValueError, match="has no purchase"):
        prose.source("devices.grid.add_grid", "purchase")


@pytest.mark.parametrize("study", study_names())
def test_the_report_names_a_table_on_which_the_exhibit_rests(study):
    place, exhibits = f"data/{study}/about.yaml", exhibits_of(find_study(study))
    for name, (_, table) in read_abouts({place: (ROOT / place).read_bytes()}, [study])[study].exhibits.items():
        assert table in (exhibits.rests_on({**exhibits.tables, **exhibits.figures}[name]) or {None, name})


def test_a_table_is_rounded_for_reading_and_its_code_is_set_as_code():
    table = pd.DataFrame(
        {"gap": [0.0081, 0.01], "saving": [5200.44, 0], "not_served": [1, 0], "hour": [1.0, 2.0], "ok": [True, False]}
    )
    assert rounded(table).iloc[0].tolist() == ["0.81%", "5,200", "1", "1", "yes"]
    assert "<code>a&lt;b</code> costs 3 USD" in as_html(pd.DataFrame({"note": ["`a<b` costs 3 $"]}))


OWN_HEAT = table_1().assign(heat_kw=lambda day: day["heat_kw"] * 0.9)


@pytest.mark.parametrize(
    "own",
    [
        OWN_HEAT,
        OWN_HEAT[["heat_kw"]],
        OWN_HEAT["heat_kw"],
        OWN_HEAT.set_index("hour")[["heat_kw"]].iloc[::-1],
        "part.csv",
        "bare.csv",
    ],
    ids=["whole", "a column", "a Series", "indexed by hour", "a file", "a file without hours"],
)
def test_a_profile_may_hold_only_what_differs(own):
    OWN_HEAT[["hour", "heat_kw"]].to_csv("part.csv")
    OWN_HEAT[["heat_kw"]].to_csv("bare.csv", index=False)
    read = config_of(
        "robust_trigen", {"profile": own if not isinstance(own, str) else Path(own).absolute()}
    ).read_profile()
    pd.testing.assert_frame_equal(read, OWN_HEAT, check_dtype=False)


@pytest.mark.parametrize("study", study_names())
def test_any_one_column_of_any_input_may_be_given_alone(study):
    config = config_of(study)
    for key, path in config:
        if isinstance(path, Path) and path.suffix == ".csv":
            last = pd.read_csv(path).iloc[:, -1:]
            assert config_of(study, {key: last}).replaced(key) == path


def test_a_dataframe_gives_the_result_of_its_file_and_a_provenance_without_a_temporary_path(tmp_path):
    OWN_HEAT.to_csv("whole.csv")
    from_file, from_frame = (
        repro.run_experiment("robust_trigen", "cases", {"profile": own}, out="out")["cases"]
        for own in ("whole.csv", OWN_HEAT[["heat_kw"]])
    )
    pd.testing.assert_frame_equal(from_file, from_frame)
    record = json.loads((tmp_path / "out" / "cases.provenance.json").read_text())
    assert (record["config"]["profile"], list(record["inputs"])) == (
        "profile (a DataFrame)",
        ["profile", "profile, as configured"],
    )


@pytest.mark.parametrize(
    ("own", "message"),
    [
        (OWN_HEAT[["cooling_kw"]].assign(heet_kw=1), r"has the unknown heet_kw; did you mean heat_kw\?"),
        (OWN_HEAT[["heat_kw"]].head(12), "needs 24 rows"),
        (OWN_HEAT[["heat_kw"]].assign(hour=range(24)), "of the hours 1 to 24"),
        (OWN_HEAT[["heat_kw"]] * -1, r"profile \(a DataFrame\), column heat_kw, row 2: .* is negative"),
        (OWN_HEAT["heat_kw"].mask(OWN_HEAT["hour"] == 4), r"^profile \(a DataFrame\), column heat_kw, row 5: 'NaN'"),
        (OWN_HEAT[["hour"]], "lacks the column electric_kw"),
    ],
)
def test_a_partial_profile_that_could_be_misread_is_refused(own, message):
    with pytest.raises(InputError, match=message):
        config_of("robust_trigen", {"profile": own})
