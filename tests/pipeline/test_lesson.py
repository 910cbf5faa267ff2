import nbformat

from repro.pipeline.lesson import Control
from repro.pipeline.notebook import WIDGET, executed, run_papermill
from repro.reporting.style import panels


def test_a_slider_draws_again_and_shows_an_error_in_place_of_an_old_picture():
    control = Control(lambda value: panels(f"{1 / value}")[0], "x", [0, 1, 2], 1)
    control.slider.value = 2
    assert control.figure.get_suptitle() == "0.5"
    assert control.shown.data != control.png
    control.slider.value = 0
    assert "ZeroDivisionError" in control.shown.data
    control.slider.value = 1
    assert control.shown.data == control.png


def test_the_picture_of_a_saved_notebook_needs_no_widget_and_follows_the_slider(tmp_path):
    code = """
from repro.pipeline.lesson import Control
from repro.reporting.style import panels
control = Control(lambda value: panels(f"Value {value}")[0], "x", [1, 2], 1)
control.slider.value = 2
"""
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), tmp_path / "in.ipynb")
    slider, picture = run_papermill(tmp_path / "in.ipynb", tmp_path / "out.ipynb", {}, tmp_path).cells[-1].outputs
    assert (WIDGET in slider.data, WIDGET in picture.data) == (True, False)
    assert picture.metadata["image/png"]["alt"] == "Value 2"


def test_the_executed_copy_has_the_summary_at_its_top_and_a_picture_in_place_of_the_slider(tmp_path):
    """It also solves with Pyomo's own interface between two solves of ours, as the toys do."""
    toy = """
import pyomo.environ as pyo
from repro.reporting.style import panels
from repro.solver.highs import solve
from repro.solver.options import SolverOptions

model = pyo.ConcreteModel()
model.x = pyo.Var(domain=pyo.Integers, bounds=(1.5, 9))
model.cost = pyo.Objective(expr=model.x)
costs = []
for threads in (1, 2, 1):
    pyo.SolverFactory("highs").solve(model)
    costs += [model.cost(), solve(model, SolverOptions(threads=threads)).objective]
summary.fill(f"It costs {set(costs)}")
control = Control(lambda value: panels("A toy")[0], "x", [1, 2], 1)
"""
    cells = ["from repro.pipeline.lesson import Control, Summary\nsummary = Summary()", toy]
    nbformat.write(
        nbformat.v4.new_notebook(
            cells=list(map(nbformat.v4.new_code_cell, cells)), metadata={"language_info": {"name": "python"}}
        ),
        tmp_path / "in.ipynb",
    )
    (tmp_path / "staging").mkdir()
    text = executed(tmp_path / "in.ipynb", tmp_path / "staging", {}, tmp_path).decode()
    top, picture = (cell.outputs[-1].data for cell in nbformat.reads(text, as_version=4).cells)
    assert top["text/markdown"] == "It costs {2.0}"
    assert set(picture) == {"image/png", "text/plain"}
    assert "widget" not in text


def test_printed_text_is_one_output_however_it_was_flushed_and_a_bar_leaves_none(tmp_path):
    code = """
from repro.reporting import progress
progress.QUIET_SECONDS = 0
for word in progress.progress(["one", "two"], "words"):
    print(word, flush=True)
"""
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), tmp_path / "in.ipynb")
    (tmp_path / "staging").mkdir()
    (cell,) = nbformat.reads(executed(tmp_path / "in.ipynb", tmp_path / "staging", {}, tmp_path).decode(), 4).cells
    assert [output.text for output in cell.outputs] == ["one\ntwo\n"]
