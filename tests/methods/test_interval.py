import itertools

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog

from repro.errors import InfeasibleError, InputError
from repro.methods.interval.program import IntervalProgram
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.solver.compiler import compile_model
from repro.studies.interval_cchp.two_stage import IntervalTwoStage
from textbook import depots, farmer

TEXTBOOK = {
    "c": [[26, -6], [30, -5.5]],
    "a": [[[8, -14], [1, 0.19]], [[10, -12], [1.1, 0.2]]],
    "b": [[3.8, 6.5], [4.2, 7]],
}


def interval_lp(c, a, b, *, equal=False, minimum=0):
    """Maximise c x with a x <= b. Each argument gives its two ends."""
    programs = []
    for gains, matrix, sides in zip(c, a, b, strict=True):
        model = pyo.ConcreteModel()
        model.x, model.limits = pyo.Var(range(len(gains)), bounds=(minimum, 50)), pyo.ConstraintList()
        x = list(model.x.values())
        for row, side in zip(matrix, sides, strict=True):
            model.limits.add(np.dot(row, x) == side if equal else np.dot(row, x) <= side)
        model.gain = pyo.Objective(expr=np.dot(gains, x), sense=pyo.maximize)
        compiled = compile_model(model)
        programs.append(compiled.program.select(compiled.columns(x)))
    return IntervalProgram.between(*programs, [variable.name for variable in x])


def water(probabilities=(0.2, 0.6, 0.2), flows=(4, 10, 17), penalties=(250, 75, 60), minimum_share=0):
    model, users = pyo.ConcreteModel(), range(3)
    model.target = pyo.Var(users, bounds=lambda _, i: (minimum_share * (2, 3, 5)[i], (2, 3, 5)[i]))
    model.flow, model.short = pyo.Var(), pyo.Var(users, bounds=(0, None))
    model.at_most = pyo.Constraint(users, rule=lambda m, i: m.short[i] <= m.target[i])
    model.river = pyo.Constraint(expr=sum(model.target.values()) - sum(model.short.values()) <= model.flow)
    model.loss = pyo.Objective(
        expr=sum(penalties[i] * model.short[i] - (100, 50, 30)[i] * model.target[i] for i in users)
    )
    return two_stage(model, list(model.target.values()), [model.flow], np.c_[list(flows)], probabilities)


def test_the_textbook_program_has_its_known_intervals():
    program = interval_lp(**TEXTBOOK)
    assert [-step.objective for step in program.two_step()] == pytest.approx([171.814103, 111.380927], abs=1e-6)
    assert [-case.objective for case in program.extremes()] == pytest.approx([172.618557, 110.713158], abs=1e-6)


def test_its_box_has_an_infeasible_corner_and_the_contraction_has_none():
    program = interval_lp(**TEXTBOOK)
    box = program.box(program.two_step())
    assert box.upper == pytest.approx([6.3359, 4.0278], abs=1e-4)
    assert program.violated_constraints(box).sum() == 1
    inner = program.contracted(box)
    slack = [
        np.array([4.2, 7]) - np.dot(TEXTBOOK["a"][0], corner)
        for corner in itertools.product(*np.c_[inner.lower, inner.upper])
    ]
    assert np.min(slack) == pytest.approx(0, abs=1e-9), "feasible at every corner, and shrunk no more than it must be"
    assert not program.violated_constraints(inner).any()
    assert program.violated_constraints(inner, for_all_data=True).any()
    assert (inner.upper - inner.lower).sum() > (box.upper - box.lower).sum() / 2


@pytest.mark.parametrize("seed", range(8))
def test_the_extremes_are_those_of_all_the_corners_of_the_data(seed):
    rng = np.random.default_rng(seed)
    low = np.r_[rng.uniform(-1, 3, 2), rng.uniform(-1, 3, 4), rng.uniform(2, 9, 2)]
    ends = np.array([low, low + rng.uniform(0.1, 1, 8)])
    optima = [
        linprog(-np.array(data[:2]), np.reshape(data[2:6], (2, 2)), data[6:], bounds=(0, 50)).fun
        for data in itertools.product(*ends.T)
    ]
    program = interval_lp(ends[:, :2].tolist(), ends[:, 2:6].reshape(2, 2, 2).tolist(), ends[:, 6:].tolist())
    assert [case.objective for case in program.extremes()] == pytest.approx([min(optima), max(optima)])


@pytest.mark.parametrize(("weight", "benefit"), [(0, 425), (0.5, 365), (1, 311), (2, 300)])
def test_the_water_problem_has_its_known_benefit(weight, benefit):
    for end in IntervalTwoStage(water(), water()).solve(weight):
        assert -end.optimum.objective == pytest.approx(benefit)
        assert end.cost + weight * end.deviation == pytest.approx(-benefit)


def test_a_high_weight_invents_shortages_and_is_detected():
    problem = IntervalTwoStage(water(minimum_share=1), water(minimum_share=1))
    weight = problem.wasteful_weight(5, steps=16)
    assert problem.safe_weight == 0.625 <= weight < 5
    assert [end.waste for end in problem.solve(weight - 0.001)] == [0, 0]
    wasteful = problem.solve(weight)[0]
    assert wasteful.waste > 0
    assert wasteful.recourse[2].sum() > 0, "short, although the highest flow covers every target"
    assert problem.wasteful_weight(0.6) is None


@pytest.mark.parametrize("problem", [farmer(), water(), depots(1, complete=True), depots(2, complete=False)])
def test_zero_widths_at_weight_0_are_the_plain_two_stage_model(problem):
    plain = solve_extensive(problem).upper_bound
    assert [end.cost for end in IntervalTwoStage(problem, problem).solve()] == pytest.approx([plain, plain])


def test_the_second_step_is_bounded_by_the_first():
    lower, upper = IntervalTwoStage(water(flows=(5, 12, 19)), water(flows=(3, 8, 15), penalties=(280, 90, 70))).solve()
    assert (upper.plan <= lower.plan).all()
    assert (upper.recourse >= lower.recourse).all()
    assert lower.cost < -425 < upper.cost


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"c": [[26, -6], [30, 1]]}, r"a cost of x\[1\] straddles zero"),
        ({"a": [[[8, -14], [1, -0.1]], [[10, -12], [1.1, 0.2]]]}, r"a coefficient of x\[1\] straddles zero"),
        ({"equal": True}, r"the equality with x\[0\], x\[1\] has an interval"),
        ({"minimum": -1}, r"x\[0\] has an interval coefficient, so it must not be negative"),
    ],
)
def test_input_that_the_method_cannot_solve_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        interval_lp(**TEXTBOOK | changes).two_step()


def test_wrong_probabilities_a_wrong_weight_and_an_infeasible_second_step_are_named():
    with pytest.raises(InputError, match=r"sum to 1\.1"):
        water((0.3, 0.6, 0.2))
    with pytest.raises(InputError, match="weight must be zero or more"):
        IntervalTwoStage(water(), water()).solve(-1)
    with pytest.raises(InfeasibleError, match="the pessimistic submodel"):
        interval_lp(**TEXTBOOK | {"b": [[3.8, -1], [4.2, 7]]}).two_step()
