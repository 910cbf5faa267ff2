"""A site of an earlier release gives what it gave then, where that was right."""

import shutil

import pytest

import repro
from repro.site.example import write_example
from support import ROOT


def test_the_stored_example_costs_what_it_did_at_the_forecast(tmp_path):
    """The figure is that of c495d85, whose plan was sought to an eighth of a per cent."""
    path = write_example(tmp_path)[0]
    shutil.copy(ROOT / "tests" / "released" / "sites" / "format_1.yaml", path)
    tables = repro.schedule(path, "deterministic")
    assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(63.9761, rel=0.00125)
    assert tables["warnings"].empty
