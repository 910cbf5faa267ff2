"""A notebook's parameters in a live kernel, and those that are saved in its file."""

import shutil

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell

from repro.errors import InputError
from repro.pipeline.parameters import code_cells, read_parameters, refuse_saved_parameters
from repro.pipeline.plan import find_job
from repro.pipeline.study import study_names
from support import ROOT, contents

CELL = "# Parameters. None keeps the value.\na = 1\nb = 2\nc = 3"


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setattr("IPython.get_ipython", lambda: shell)
    shell = InteractiveShell(user_ns={})

    def run(*cells):
        for cell in cells:
            shell.run_cell(cell, store_history=True)
        return read_parameters(["c"], ["a", "b", "d"])

    return run


def test_parameters_are_those_of_the_latest_run_of_the_cell_and_of_papermill(kernel):
    cells = [
        f"{CELL}\ntypo = 1",
        "# Parameters\nslip = 1",
        "other = 2",
        CELL,
        "# Parameters\nd: int = 4",
        "e = 5",
        "((",
    ]
    assert kernel(*cells) == {"a": 1, "b": 2, "c": 3, "d": 4}


@pytest.mark.parametrize("above", ["", "\n", "import math\n", "# mine\n", "%autoawait off\n"])
def test_a_misspelt_parameter_is_refused_whatever_stands_above_the_comment(kernel, above):
    with pytest.raises(InputError, match="unknown parameter bb"):
        kernel(CELL, above + CELL.replace("b =", "bb ="))


@pytest.mark.parametrize("before", [[], [CELL]], ids=["new kernel", "used kernel"])
@pytest.mark.parametrize("cells", [["a = 1\nbb = 2\nc = 3"], CELL.rsplit("\n", 1)], ids=["no comment", "split"])
def test_a_cell_that_has_lost_its_comment_or_was_split_is_refused(kernel, before, cells):
    with pytest.raises(InputError, match=r"must have the comment '# Parameters\.' and set c"):
        kernel(*before, *cells)


@pytest.fixture
def saving(tmp_path, monkeypatch):
    """Saves a line in a copy of a notebook, and runs its job."""
    for folder in ("config", "data", "notebooks", "results"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)

    def save_and_publish(name, line, *, own_cell=False):
        notebook = nbformat.read(path := tmp_path / "notebooks" / f"{name}.ipynb", as_version=4)
        (place,) = [i for i, cell in enumerate(notebook.cells) if "parameters" in cell.metadata.get("tags", [])]
        if own_cell:
            notebook.cells.insert(place + 1, nbformat.v4.new_code_cell(line))
        else:
            notebook.cells[place].source += f"\n{line}"
        nbformat.write(notebook, path)
        before = contents(tmp_path)
        with pytest.raises(InputError, match=f"{name}.ipynb is saved with") as refusal:
            find_job(name, "notebook", "full").run()
        assert contents(tmp_path) == before
        return str(refusal.value)

    return save_and_publish


@pytest.mark.parametrize("name", [*study_names(), "own_model"])
def test_no_notebook_publishes_with_a_saved_parameter(saving, name):
    assert f"Set it back to `seed = {1 if name == 'own_model' else None}`" in saving(name, "seed = 7")


@pytest.mark.parametrize(
    ("line", "own_cell"),
    [
        ("scale = 'quick'", False),
        ("overrides.update(distance=0)", False),
        ("if True:\n    distance = 0", False),
        ("distance = 0", True),
        ("overrides['distance'] = 0", True),
        ("# Parameters\nseed = 7", True),
    ],
)
def test_a_saved_parameter_is_refused_however_it_is_written(saving, line, own_cell):
    assert "Set it back to" in saving("kl_chp", line, own_cell=own_cell)


@pytest.mark.parametrize("cells", [CELL.rsplit("\n", 1), [f"{CELL}\nd = "]], ids=["split", "half typed"])
def test_a_notebook_whose_parameters_cannot_be_read_publishes_nothing(tmp_path, cells):
    nbformat.write(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))), tmp_path / "a.ipynb")
    with pytest.raises(InputError, match=r"mend the parameters cell of .*a\.ipynb"):
        refuse_saved_parameters(tmp_path / "a.ipynb", {"a": 1, "b": 2, "c": 3})


def test_a_broken_notebook_is_named(tmp_path):
    (path := tmp_path / "half.ipynb").write_text('{"cells": [')
    with pytest.raises(InputError, match=r"half\.ipynb is not a valid notebook"):
        code_cells(path)
