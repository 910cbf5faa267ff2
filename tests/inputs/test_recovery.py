import numpy as np
import pytest

from repro.errors import InfeasibleError
from repro.inputs.profiles import sharpened
from repro.inputs.recovery import recover
from repro.inputs.split import Split, Unknown
from repro.schema import Strict


class Toy(Strict):
    a: float = 1.0
    b: float = 1.0
    twin: float = 1.0
    idle: float = 1.0


A, B = Unknown("a", "", (0.1, 10), start=1), Unknown("b", "", (0.1, 10), start=1)
ASSUMED = (Unknown("twin", "", (0.5, 2)), Unknown("idle", "", (0, 5)))


def fit(measure, unknowns=(A, B), config=None, **paper):
    inputs, results = recover(config or Toy(), Split(unknowns, paper, {}, ()), measure)
    return inputs.set_index("input"), results.set_index("result")


def test_known_inputs_are_recovered_whatever_the_config_holds():
    def measure(toy):
        return {"square": toy.a**2, "product": toy.a * toy.b}

    inputs, results = fit(measure, square=9, product=6)
    assert inputs["value"].astype(float).tolist() == pytest.approx([3, 2], rel=2e-3)
    assert inputs["identified"].str.startswith("yes").all()
    assert results["ours"].tolist() == pytest.approx([9, 6], rel=2e-3)
    assert fit(measure, config=Toy(a=7, b=0.2), square=9, product=6)[0].equals(inputs)


def test_an_input_that_an_assumed_one_can_replace_is_not_identified():
    inputs, _ = fit(lambda toy: {"x": toy.a, "y": toy.b * toy.twin}, (A, B, *ASSUMED), x=3, y=2)
    assert inputs["identified"].tolist() == [
        "yes, given the assumed daily profiles",
        "no: it depends most on twin",
        "no: it trades off with the fitted inputs",
        "no: the fitted results do not see it",
    ]
    assert inputs.at["twin", "effect"] == pytest.approx(1, rel=2e-3)


def test_two_inputs_that_only_act_together_are_not_identified():
    inputs, _ = fit(lambda toy: {"x": toy.a + toy.b, "y": 2 * (toy.a + toy.b)}, x=5, y=10)
    assert inputs["identified"].str.startswith("no").all()


def test_a_result_beyond_the_plausible_range_stays_missed():
    inputs, results = fit(lambda toy: {"x": toy.a}, (A,), x=20)
    assert (inputs.at["a", "value"], inputs.at["a", "identified"]) == (
        "10",
        "no: the fit ends at the edge of its range",
    )
    assert results.at["x", "error"] == pytest.approx(-0.5)


def test_an_assumed_value_that_is_infeasible_is_skipped():
    def measure(toy):
        if toy.twin < 1:
            raise InfeasibleError("none")
        return {"x": toy.a * toy.twin}

    assert fit(measure, (A, ASSUMED[0]), x=3)[0].at["twin", "effect"] == pytest.approx(1, rel=2e-3)


def test_an_inconsistent_split_is_refused():
    with pytest.raises(ValueError, match="more inputs to fit"):
        Split((A, B), {"x": 1}, {}, ())
    with pytest.raises(ValueError, match="two roles"):
        Split((A,), {"x": 1}, {}, ("x",))


def test_a_sharpened_shape_keeps_its_peak_and_its_signs():
    assert sharpened([-2, 0, 1, 4], 2).tolist() == [-1, 0, 0.25, 4]
    assert sharpened(np.zeros(2), 3).tolist() == [0, 0]
