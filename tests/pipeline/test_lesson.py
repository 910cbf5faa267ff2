import nbformat
import pytest

from repro.pipeline.lesson import Control, source_of
from repro.pipeline.notebook import executed
from repro.reporting.style import panels


def example(x):
    doubled = 2 * x
    squared = doubled**2
    return squared


def test_an_excerpt_runs_from_one_marker_to_the_next():
    assert source_of(example).endswith(
        "def example(x):\n    doubled = 2 * x\n    squared = doubled**2\n    return squared\n```"
    )
    excerpt = source_of(example, "doubled =", "squared")
    assert excerpt.startswith("From `example`")
    assert excerpt.endswith("```python\ndoubled = 2 * x\nsquared = doubled**2\n```")


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [("gone", None, "0 lines"), ("squared", None, "2 lines"), ("return", "2 *", "no line")],
)
def test_a_marker_that_no_longer_matches_is_an_error(first, last, message):
    with pytest.raises(ValueError, match=message):
        source_of(example, first, last)


def test_a_slider_draws_again_and_shows_an_error_in_place_of_an_old_picture():
    control = Control(lambda value: panels(f"{1 / value}")[0], "x", [0, 1, 2], 1)
    control.slider.value = 2
    assert control.figure.get_suptitle() == "0.5"
    assert bytes(control.picture.value) != control.png
    control.slider.value = 0
    assert (control.message.value[:17], control.picture.layout.visibility) == ("ZeroDivisionError", "hidden")
    control.slider.value = 1
    assert (control.message.value, bytes(control.picture.value)) == ("", control.png)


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
Control(lambda value: panels("A toy")[0], "x", [1, 2], 1)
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
