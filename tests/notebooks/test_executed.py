"""What a reader of the published notebooks and audits gets."""

import re

import nbformat
import pytest

from repro.pipeline.study import find_study, study_names
from repro.reporting.catalogue import read_abouts
from suggested import shown
from support import ROOT, published

pytestmark = pytest.mark.parametrize("study", study_names())


def cells_of(study):
    return nbformat.read(ROOT / "notebooks" / "executed" / f"{study}.ipynb", as_version=4).cells


def audit_of(study):
    return (ROOT / "results" / study / "README.md").read_text()


def test_a_notebook_is_short_and_opens_with_its_answer(study):
    cells = cells_of(study)
    said = [
        output.data.get("text/markdown", "") for cell in cells for output in cell.get("outputs", []) if "data" in output
    ]
    text = "\n".join([*(cell.source for cell in cells if cell.cell_type == "markdown"), *said])
    assert len(text.split()) < 4000
    assert shown(cells[1].outputs[0]).startswith("## The answer\n\n**")
    assert re.findall(r"^## (What to take away|Further reading)$", text, re.MULTILINE) == [
        "What to take away",
        "Further reading",
    ]
    assert "This run " not in text + audit_of(study).partition("## Each finding")[0]
    assert not any(
        "`" in shown(output)
        for cell in cells
        for output in cell.get("outputs", [])
        if "text/html" in output.get("data", {})
    )


def test_each_exhibit_stands_under_its_number_with_a_message(study):
    place = f"data/{study}/about.yaml"
    cells = cells_of(study)
    for name in read_abouts({place: (ROOT / place).read_bytes()}, [study])[study].exhibits:
        label = name.replace("fig_", "Figure ").replace("table_", "Table ").replace("_", ".")
        (index,) = [index for index, cell in enumerate(cells) if cell.source.startswith(f"### {label}. ")]
        message = shown(cells[index + 1].outputs[0])
        assert message.startswith(f"{label}. " if name.startswith("fig") else "**"), name


def test_every_figure_is_in_the_notebook_or_the_audit_and_every_claim_in_the_audit(study):
    code, audit = "\n".join(cell.source for cell in cells_of(study)), audit_of(study)
    assert [
        name for name in find_study(study).figures if f'("{name}"' not in code and f"/{name}.png" not in audit
    ] == []
    assert audit.count(" Tolerance: ") == len(published(study, "claims"))
    for row in published(study, "findings").itertuples():
        assert f"\n### {row.finding}\n" in audit
        assert (f"(#proof-of-{row.finding})" in audit) == (row.verdict == "contradicted")
