"""Execute a notebook at the quick scale with the parameters that it suggests, and return what a reader would read."""

import json
import re
import tempfile
from functools import cache
from pathlib import Path

import nbformat

from repro.pipeline.notebook import executed
from support import ROOT

MOVE_THE_SLIDERS = f"""
import sys

sys.path.insert(0, {str(ROOT / "tests")!r})
from layout import check_layout

assert run.controls
for control in run.controls:
    pictures = set()
    for value in control.slider.options:
        control.slider.value = value
        assert isinstance(control.shown.data, bytes), control.shown.data
        pictures.add(control.shown.data)
        check_layout(control.figure)
    assert len(pictures) == len(control.slider.options), "two values give the same picture"
"""


def suggestions(name):
    """Return the assignments in the first column of the notebook's table of parameters to try."""
    cells = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4).cells
    (table,) = [cell.source for cell in cells if cell.source.startswith("## Parameters to try")]
    return ["; ".join(re.findall("`(.*?)`", row)) for row in re.findall(r"^\| (`.*?`) \|", table, re.MULTILINE)]


@cache
def prose(name, suggestion, files=(), last_cell=""):
    """Return all the text that the notebook shows, written or computed, with single spaces between its words.

    `files` pairs each file name in the suggestion with the shipped file that stands in for it.
    """
    for file, stand_in in files:
        suggestion = suggestion.replace(json.dumps(file), json.dumps(stand_in))
    parameters = {} if name == "own_model" else {"scale": "quick"}
    exec(suggestion, {}, parameters)
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(last_cell))
    with tempfile.TemporaryDirectory() as folder:
        nbformat.write(notebook, source := Path(folder, "source.ipynb"))
        (staging := Path(folder, "staging")).mkdir()
        cells = nbformat.reads(executed(source, staging, parameters, ROOT).decode(), as_version=4).cells
    texts = []
    for cell in cells:
        texts += [cell.source] * (cell.cell_type == "markdown")
        for output in cell.get("outputs", []):
            assert output.get("name") != "stderr", output.text
            texts.append(shown(output))
    text = " ".join("\n".join(texts).split())
    assert not re.findall(r".{0,60}(?:\bnan\b|\binf\b|appears here once).{0,60}", text)
    return text


def shown(output):
    """Return the text of an output: a figure's title, and a table with a bar after each cell."""
    data, table = (
        output.get("data", {}),
        "".join(re.findall("<t[dh]>.*</t[dh]>", output.get("data", {}).get("text/html", ""))),
    )
    cells = re.sub("<.*?>", "", re.sub("</t[dh]>", " | ", table))
    title = output.get("metadata", {}).get("image/png", {}).get("alt", "")
    return output.get("text") or data.get("text/markdown") or cells or title
