"""The files around the code: pins, notebooks, published results and docs."""

import ast
import json
import re
import shlex
import shutil
import tomllib
from collections import Counter

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import repro
from repro import optimize
from repro.cli.main import main
from repro.cli.readme import generated_pages
from repro.files import digest
from repro.pipeline.experiments import provenance_name
from repro.pipeline.origin import changes_since, inputs_fingerprint, notebook_origin
from repro.pipeline.study import find_study, study_names
from repro.pipeline.study_jobs import EXHIBITS_PROVENANCE
from repro.pipeline.workspace import Workspace
from repro.reporting.verdicts import CLAIM_COLUMNS
from repro.site.config.settings import Settings
from support import ROOT, published

LOCK = (ROOT / "requirements.lock").read_text()
PINS = [Requirement(line) for line in LOCK.splitlines() if not line.startswith("#")]
DOCS = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("data/*.md"), *ROOT.glob("results/*/*.md")])


def test_the_lock_pins_every_dependency_and_holds_no_address():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["dev"]]
    assert {canonicalize_name(Requirement(name).name) for name in wanted} <= {pin.name for pin in PINS}
    assert all([specifier.operator for specifier in pin.specifier] == ["=="] for pin in PINS)
    assert "/" not in LOCK


def test_conda_installs_the_lock_and_nothing_beside_it():
    python, pip, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert (pip, through_pip) == ("pip", {"pip": ["--requirement requirements.lock", "--editable ."]})
    supported = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"]
    assert Requirement(f"python{supported}").specifier.contains(python.removeprefix("python="))


@pytest.mark.parametrize("study", [*study_names(), "own_model", "own_plant"])
def test_the_executed_notebook_is_its_source_with_outputs(study):
    source, executed = (
        nbformat.read(ROOT / folder / f"{study}.ipynb", as_version=4) for folder in ("notebooks", "notebooks/executed")
    )
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in source.cells)
    assert [cell.source for cell in executed.cells] == [cell.source for cell in source.cells]
    assert all(cell.execution_count for cell in executed.cells if cell.cell_type == "code")
    assert executed.metadata.kernelspec.name == "python3"
    assert not re.search(r"(?<![\w.+/=])/(home|tmp|root|work|Users)/", nbformat.writes(executed))


@pytest.mark.parametrize("study", study_names())
def test_every_published_file_is_intact_and_has_provenance(study):
    folder, listed = ROOT / "results" / study, {}
    for path in folder.glob("*.provenance.json"):
        base = ROOT if path.name.startswith("exhibits") else folder
        listed |= {base / name: value for name, value in json.loads(path.read_text())["outputs"].items()}
    files = [*folder.glob("*.csv"), folder / "README.md", *(ROOT / "figures" / study).glob("*.png")]
    assert len(files) > len(find_study(study).figures)
    assert listed == {path: digest(path.read_bytes()) for path in files}


def stale_results(study, root):
    """Return what has changed under each published result. Code and libraries are left to the tests of the numbers."""
    workspace, found = Workspace(find_study(study), root), {}
    config = workspace.load_config()
    for experiment in workspace.study.experiments:
        record = json.loads((workspace.results / provenance_name(experiment)).read_text())
        found[f"{experiment.name}.csv"] = changes_since(record, workspace, experiment, config)
    record = json.loads((workspace.results / EXHIBITS_PROVENANCE).read_text())
    found["claims.csv"] = [part for part, now in notebook_origin(workspace, config).items() if record[part] != now]
    found = {name: [part for part in parts if part not in ("code", "versions")] for name, parts in found.items()}
    return {f"results/{study}/{name}": parts for name, parts in found.items() if parts}


@pytest.mark.parametrize("study", study_names())
def test_no_published_result_is_stale(study):
    stale = stale_results(study, ROOT)
    assert not stale, (
        f"{stale}: store any small cases (see CONTRIBUTING.md), and run `./run snakemake {' '.join(stale)}`"
    )


@pytest.mark.parametrize(
    ("path", "old", "new", "expected"),
    [
        ("config/kl_chp.yaml", "samples: 100000", "samples: 9", {"fault_rates", "plausible", "claims"}),
        ("data/plausible_days.csv", "\n", "\n\n", {"plausible", "claims"}),
        ("results/kl_chp/fit.provenance.json", '"revision": ', '"revision": 9', {"fit", "claims"}),
    ],
)
def test_a_changed_config_input_or_revision_shows_as_stale(tmp_path, path, old, new, expected):
    for folder in ("config", "data", "notebooks", "results"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / path).write_text((ROOT / path).read_text().replace(old, new, 1))
    assert stale_results("kl_chp", tmp_path).keys() == {f"results/kl_chp/{name}.csv" for name in expected}


@pytest.mark.parametrize("study", study_names())
def test_the_claims_have_their_columns(study):
    assert list(published(study, "claims")) == CLAIM_COLUMNS
    assert CLAIM_COLUMNS[:9] == ["id", "exhibit", "claim", "paper", "ours", "tolerance", "inputs", "verdict", "note"]


@pytest.mark.parametrize("path", DOCS, ids=lambda path: str(path.relative_to(ROOT)))
def test_the_docs_link_to_files_that_exist(path):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", path.read_text())
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_api_page_names_the_whole_api_and_its_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "api.md").read_text()
    assert all(f"`repro.{name}" in page for name in repro.__all__)
    main(["init", "my_site"])
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert len(examples) == page.count("```python")
    assert all(f"`{name}" in page for name in optimize.__all__)
    assert all(f"problem.{name}" in page for name in vars(optimize.Problem) if not name.startswith("_"))
    names = {}
    for example, printed in examples:
        capsys.readouterr()
        exec(example, names)
        assert capsys.readouterr().out == printed


def test_the_readme_is_short_and_its_python_runs(capsys):
    page = (ROOT / "README.md").read_text()
    assert len(re.findall(r"\S*\w\S*", page)) < 1100
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert "nominal" in capsys.readouterr().out


@pytest.mark.parametrize("study", study_names())
def test_the_published_inputs_are_those_on_which_the_study_is_graded(study):
    now = inputs_fingerprint(Workspace(find_study(study), ROOT))
    assert find_study(study).graded_on == now, f'if the findings and text/ are meant for them, set graded_on="{now}"'


def test_the_generated_parts_of_the_docs_follow_the_published_tables():
    pages = generated_pages(ROOT)
    assert {path.name for path in pages} == {"README.md", "performance.md", "backtests.md", "forecasts.md"}
    assert [path.name for path, page in pages.items() if page != path.read_text()] == [], "python -m repro.cli.readme"


@pytest.mark.parametrize(
    ("table", "column", "page"),
    [
        ("robust_trigen/cases", "cost", "README.md"),
        ("igdt_chp/promise_controls", "reached", "README.md"),
        ("benders_cchp/scaling", "seconds", "performance.md"),
        ("real_site/summary", "cvar", "backtests.md"),
    ],
)
def test_a_changed_result_shows_as_drift(table, column, page, tmp_path):
    for folder in ("config", "data", "docs", "results"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "README.md", tmp_path)
    rows = published(*table.split("/"))
    rows.assign(**{column: rows[column] ** 2}).to_csv(tmp_path / "results" / f"{table}.csv", index=False)
    assert [path.name for path, text in generated_pages(tmp_path).items() if text != path.read_text()] == [page]


def undocumented_keys(page):
    """Return the keys of site.yaml that are missing from the reference's row for their section or type of device."""
    schema, rows = Settings.model_json_schema(), {}
    for names, meaning in re.findall(r"^\| (.*?) \| (.*) \|$", page.partition("## Reference")[2], re.MULTILINE):
        for name in re.findall("`(.*?)`", names):
            rows.setdefault(name, set()).update(re.findall(r"`([\w.]+)[`:]", meaning))

    def values_of(field):
        return next(iter(field.get("patternProperties", {}).values()), field.get("additionalProperties", field))

    def keys(field):
        reference = values_of(field)
        return schema["$defs"][reference["$ref"].rpartition("/")[2]]["properties"] if "$ref" in reference else {}

    wanted = {name: set(keys(field)) for name, field in schema["properties"].items()}
    methods = keys(schema["properties"]["methods"])
    wanted["methods"] = {
        key if key == "frontier" else f"{name}.{key}" for name in methods for key in keys(methods[name])
    }
    for kind, reference in values_of(schema["properties"]["devices"])["discriminator"]["mapping"].items():
        wanted[kind] = set(keys({"$ref": reference})) - {"type"}
    return {f"{row}: {key}" for row in wanted for key in wanted[row] - rows.get(row, set())} | wanted.keys() - rows


def test_the_site_reference_names_every_key_in_its_own_row():
    page = (ROOT / "docs" / "site.md").read_text()
    assert undocumented_keys(page) == set()
    assert undocumented_keys(page.replace("`curtailable`, ", "")) == {"renewable: curtailable"}


def test_no_two_shared_classes_have_one_name():
    """The library's public `Result` is the exception."""
    paths = [path for path in (ROOT / "src" / "repro").rglob("*.py") if "studies" not in path.parts]
    nodes = [node for path in paths for node in ast.parse(path.read_text()).body if isinstance(node, ast.ClassDef)]
    counts = Counter(node.name for node in nodes if not node.name.startswith("_"))
    assert [name for name, count in counts.items() if count > 1] == ["Result"]


@pytest.mark.end_to_end
@pytest.mark.parametrize("page", ["README.md", "docs/usage.md", "docs/site.md", "docs/series.md"])
def test_the_repro_commands_in_the_docs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    commands = [
        shlex.split(line, comments=True) for line in re.findall(r"^ *(?:\./run )?repro (.*)", blocks, re.MULTILINE)
    ]
    assert commands
    for command in commands:
        if command[0] != "reproduce":  # tests/test_install.py runs it
            main(command + ["--days", "2", "--workers", "1"] * (command[0] == "backtest"))


def test_only_a_number_is_set_apart_from_its_per_cent_sign():
    text = "".join(generated_pages(ROOT).values())
    assert re.search(r"\d%|\D %", "".join(re.findall(r"(?s)<!-- generated.*?<!-- end", text))) is None
    assert re.search(r"reaches a gap of [\d.]+ %", text)
