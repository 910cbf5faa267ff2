"""What a user passes, what is refused, and what happens to the user's model."""

import io
import time

import pandas as pd
import pyomo.environ as pyo
import pytest

from repro import InputError
from repro.methods.two_stage.search import watcher
from repro.optimize import InfeasibleError, Problem, progress
from textbook import market_split

DAYS = pd.DataFrame({"demand[night]": [10, 20], "demand[day]": [30, 50], "price": [3, 3]}, ["mild", "cold"])


def plant():
    """Buy ahead at 1, or on the day at `price`."""
    m, hours = pyo.ConcreteModel(), ["day", "night"]
    m.demand = pyo.Param(hours, initialize={"day": 40, "night": 15}, mutable=True)
    m.price, m.fee = pyo.Param(initialize=3, mutable=True), pyo.Param(hours, initialize=1)
    m.ahead, m.late = pyo.Var(hours, bounds=(0, 100)), pyo.Var(hours, bounds=(0, None))
    m.served = pyo.Constraint(hours, rule=lambda m, h: m.ahead[h] + m.late[h] >= m.demand[h])
    m.cost = pyo.Objective(expr=sum(m.fee[h] * m.ahead[h] + m.price * m.late[h] for h in hours))
    return m


def problem_of(m):
    return Problem(m, [m.ahead], [m.demand, m.price])


def printed(m):
    m.pprint(text := io.StringIO())
    return text.getvalue()


def test_no_method_changes_the_model():
    before = printed(m := plant())
    problem = problem_of(m)
    results = [
        problem.stochastic(DAYS),
        problem.saa(lambda rng, count: DAYS.sample(count, replace=True, random_state=rng), 4, evaluation_size=20),
        problem.chance(DAYS, m.served, 0.5),
        problem.robust({"demand": 5}, 1),
        problem.kl(DAYS, 0.1),
        problem.igdt(0.1, {"demand": 1, "price": 0}),
        problem.interval({"demand": 10}, {"demand": 50}),
        problem.evaluate({"ahead": 0}, DAYS),
    ]
    assert [result.objective for result in results] == pytest.approx([70, 70, 40, 65, 70, 60.5, 100, 165], abs=1e-3)
    assert printed(m) == before


def test_a_problem_keeps_the_model_as_it_was_when_it_was_made():
    m, problems = plant(), []
    for price in (0.5, 0.8):
        m.price = price
        problems.append(Problem(m, m.ahead, m.demand))
    m.served.deactivate()
    assert [each.stochastic([[60, 40]]).objective for each in problems] == pytest.approx([50, 80])


def test_a_result_is_loaded_on_request():
    result = problem_of(m := plant()).evaluate(pd.Series({"ahead[night]": 20, "ahead[day]": 35}), DAYS)
    result.load()
    assert (m.ahead["day"].value, m.late["day"].value, m.demand["day"].value) == (35, None, 40)
    result.load("cold")
    assert (m.late["day"].value, m.demand["day"].value, m.cost()) == (15, 50, result.objectives["cold"])
    assert result.recourse("cold").to_dict() == {"late[day]": 15, "late[night]": 0}


def test_probabilities_follow_their_labels():
    shares = pd.Series({"cold": 0.1, "mild": 0.9})
    assert problem_of(plant()).stochastic(DAYS, shares).objective == pytest.approx(40 + 0.1 * 3 * 30)


def with_integer_recourse(m):
    m.late["day"].domain = pyo.NonNegativeIntegers
    return problem_of(m)


def with_a_square(m):
    m.curve = pyo.Constraint(expr=m.late["day"] ** 2 <= 4)
    return problem_of(m)


def with_an_equality(m):
    m.exact = pyo.Constraint(expr=m.late["day"] == m.demand["day"])
    return problem_of(m)


def with_an_empty_fixed_variable(m):
    m.late["day"].fix(None)
    return problem_of(m)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: Problem(m, m.ahead, m.fee), "fee is not mutable"),
        (lambda m: Problem(m, m.price, m.demand), "first_stage contains price"),
        (lambda m: Problem(m, plant().ahead, m.demand), r"ahead\[day\], which belongs to another model"),
        (lambda m: Problem(m, m.ahead, []), "uncertain is empty"),
        (lambda m: Problem(m, m.ahead, m.demand, gap=-1), "gap"),
        (lambda m: Problem(pyo.AbstractModel(), [], m.demand), "ConcreteModel"),
        (with_a_square, "curve"),
        (with_an_empty_fixed_variable, r"late\[day\] is fixed, but has no value"),
        (lambda m: problem_of(m).stochastic({"price": 3}), "list of values"),
        (lambda m: problem_of(m).robust({"demand": {"price": 1}}, 1), "price, which is not one of its entries"),
        (lambda m: problem_of(m).stochastic(DAYS.drop(columns="price")), "lacks price"),
        (lambda m: problem_of(m).stochastic(DAYS.rename(columns={"price": "prize"})), "prize.*price"),
        (lambda m: problem_of(m).stochastic(DAYS.assign(price=[3, None])), "price in row cold"),
        (lambda m: problem_of(m).stochastic(DAYS, [0.5, 0.6]), "probabilities"),
        (lambda m: problem_of(m).stochastic(DAYS, algorithm="multicat"), "multicut"),
        (lambda m: problem_of(m).stochastic(DAYS, cvar_weight=2), "cvar_weight"),
        (lambda m: problem_of(m).stochastic(DAYS).load("warm"), "no scenario 'warm'"),
        (lambda m: with_integer_recourse(m).stochastic(DAYS, algorithm="classic"), r"late\[day\]"),
        (lambda m: with_integer_recourse(m).robust({"demand": 1}, 1), r"late\[day\]"),
        (lambda m: with_an_equality(m).interval({"demand": 1}, {"demand": 50}), "exact"),
        (lambda m: problem_of(m).robust(1, 1), "price multiplies the recourse variable late"),
        (lambda m: problem_of(m).robust({"price": -1}, 1), "deviation of price is negative"),
        (lambda m: problem_of(m).kl(DAYS, -1), "distance"),
        (lambda m: problem_of(m).chance(DAYS, m.ahead, 0.1), r"ahead\[day\], which is not a Constraint"),
        (lambda m: problem_of(m).igdt(0.1, 2), "direction"),
        (lambda m: problem_of(m).interval({"price": 4}, {"price": 2}), "lower end of price"),
        (lambda m: problem_of(m).saa(lambda *_: DAYS, 5), "asked for 2000 scenarios"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(call, message):
    with pytest.raises(InputError, match=message):
        call(plant())


def test_a_plan_outside_its_bounds_is_named():
    with pytest.raises(InfeasibleError, match=r"ahead\[night\] = 101"):
        problem_of(plant()).evaluate([0, 101], DAYS)


def test_igdt_needs_a_direction_and_warns_of_a_wrong_one():
    problem = Problem(m := plant(), m.ahead, m.demand)
    with pytest.raises(TypeError, match="direction"):
        problem.igdt(0.1)
    with pytest.warns(UserWarning, match="Check the direction"):
        problem.igdt(0.1, -1)
    assert problem.igdt(0.1, 1).radius == pytest.approx(0.1, abs=2e-6)


def test_an_uncertain_component_that_nothing_uses_gives_a_warning():
    m = plant()
    m.spare = pyo.Param(initialize=1, mutable=True)
    with pytest.warns(UserWarning, match="spare is uncertain"):
        Problem(m, m.ahead, [m.demand, m.spare])


def test_a_time_limit_gives_a_plan_that_is_not_called_optimal():
    m = market_split(6, slack=True)
    m.fee = pyo.Param(initialize=1, mutable=True)
    m.cost.expr += m.fee
    result = Problem(m, m.x, m.fee, time_limit=0.5, progress=False).stochastic([1])
    assert result.status == "feasible"
    assert result.bound < result.objective


def test_a_long_solve_shows_its_bounds_and_a_short_one_nothing(monkeypatch, capsys):
    problem_of(plant()).stochastic(DAYS)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.1)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    shown = ""
    with progress.showing_progress("robust", -1, wanted=True):
        watcher()(-110, -100)
        for _ in range(200):
            time.sleep(0.1)
            if "gap" in (shown := shown + capsys.readouterr().err):
                break
    assert "objective 100, bound 110, gap 10.000%" in shown


def wind_and_load(indices=("wind", "load")):
    m = pyo.ConcreteModel()
    m.d, m.x = pyo.Param(indices, initialize=dict(zip(indices, (20, 100), strict=True)), mutable=True), pyo.Var()
    m.balance, m.cost = pyo.Constraint(expr=m.x + m.d[indices[0]] >= m.d[indices[1]]), pyo.Objective(expr=m.x)
    return Problem(m, m.x, m.d)


@pytest.mark.parametrize("wrap", [dict, pd.Series, lambda ends: {"d": ends}, lambda ends: {"d": pd.Series(ends)}])
@pytest.mark.parametrize(("wind", "load"), [("wind", "load"), (1, 2), (0, 1), (("a", 1), ("b", 1))])
def test_labelled_values_follow_the_models_indices_and_never_their_own_order(wrap, wind, load):
    problem = wind_and_load((wind, load))
    assert problem.interval(wrap({load: 90, wind: 10}), wrap({load: 110, wind: 30})).interval == (60, 100)
    assert problem.stochastic(pd.DataFrame({load: [90], wind: [10]})).objective == 80


def test_labels_that_may_be_positions_or_indices_are_refused():
    with pytest.raises(InputError, match=r"positions or the model's indices.*d\[1\]"):
        wind_and_load((1, 0)).stochastic(pd.DataFrame([[100, 20]]))


def test_igdt_names_the_one_entry_whose_direction_is_wrong():
    with pytest.warns(UserWarning, match=r"if d\[wind\] moves the other way"):
        wind_and_load().igdt(0.2, +1)


def test_the_gap_and_the_time_limit_apply_to_an_integer_recourse_too():
    m = market_split(6, slack=True)
    m.fee = pyo.Param(initialize=10_000, mutable=True)
    m.cost.expr += m.fee
    problem = Problem(m, [], m.fee, time_limit=0.5, progress=False)
    planned, evaluated = problem.stochastic([10_000], algorithm="extensive"), problem.evaluate([], [10_000])
    assert planned.objectives.tolist() == pytest.approx([planned.objective])
    assert evaluated.status == problem.kl([10_000], 0.1).status == "feasible"
    assert evaluated.bound < evaluated.objective
