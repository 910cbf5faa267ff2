import numpy as np
import pytest

from repro.solver.instance import Instance
from repro.solver.program import Program, Rows
from repro.solver.rounding import mend


@pytest.mark.parametrize(("values", "bound", "branches"), [([1 - 1e-6, 5], 1, False), ([1e-6, 5], 5, True)])
def test_mending_repairs_a_leak_and_leaves_the_gap_of_a_limit(values, bound, branches):
    """Opening a unit costs 10, and its five items 1 each. A limit left the first gap, and a leak hides the second."""
    rows = Rows.at_least([[5e6, -1], [0, 1]], [0, 5])
    program, searched = Program(np.array([10.0, 1]), np.zeros(2), np.array([1.0, 9]), np.array([True, False]), rows), []

    def solve(part):
        searched.append(part.integer.any())
        instance = Instance(part)
        return instance.solve(), instance.values

    found, proved = mend(program, bound, np.array(values), solve, lambda cost, floor: cost - floor <= 1e-3)
    assert found == pytest.approx([1, 5])
    assert any(searched) == branches
    assert proved == pytest.approx(15 if branches else bound)
