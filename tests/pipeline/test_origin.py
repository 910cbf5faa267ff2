"""Nothing that computes a result of `all` is hidden from its origin."""

import re
from importlib.metadata import packages_distributions

import grimp
import nbformat
from packaging.utils import canonicalize_name

from repro.pipeline.origin import source_origin
from repro.pipeline.plan import find_job
from repro.reporting.provenance import COMPUTING
from support import ROOT

PACKAGE = ROOT / "src" / "repro"


def test_modules_are_imported_by_name_only_where_the_origin_names_them_or_nothing_of_all_runs():
    by_name = re.compile(r"import_module|__import__|pkgutil|runpy")
    found = {path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py") if by_name.search(path.read_text())}
    of_a_notebook = {"pipeline/exhibits.py", "pipeline/results.py", "reporting/prose.py"}  # it has its whole study
    assert found - of_a_notebook == {"pipeline/study.py", "pipeline/experiments.py", "studies/comparison/timing.py"}


def test_a_job_depends_on_the_layouts_and_on_the_packages_above_its_modules():
    code = find_job("comparison", "notebook", "full").origin()["code"]
    assert {"repro.reader.layouts.dated", "repro.reader.layouts", "repro.reader", "repro"} <= code.keys()


def test_a_notebook_depends_on_a_module_that_it_imports_from_a_package(tmp_path):
    cells = [
        "%matplotlib inline\nfrom repro.methods.kl import (\n    expectation as kl,\n)",
        "import repro.devices.grid",
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))), tmp_path / "a.ipynb")
    code = source_origin(tmp_path / "a.ipynb", [])["code"]
    assert {"repro.methods.kl.expectation", "repro.methods.two_stage.problem", "repro.devices.grid"} <= code.keys()
    assert "repro.methods.robust.adaptive" not in code


def test_the_version_of_every_library_that_computes_is_recorded():
    graph, distributions = grimp.build_graph("repro", include_external_packages=True), packages_distributions()
    layers = ["solver", "reader", "inputs", "devices", "methods", "optimize", "site.backtest"]
    used = set().union(*(graph.find_upstream_modules(f"repro.{layer}", as_package=True) for layer in layers))
    libraries = {canonicalize_name(name) for module in used for name in distributions.get(module, [])}
    assert libraries - {"chp-microgrid-repro", "pydantic-core", "pyscipopt", "tqdm"} == set(COMPUTING)
