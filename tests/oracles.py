"""Each method of `repro.optimize` against an independent oracle, on one random model.

A longer run than that of the tests:  ./run python tests/oracles.py FIRST_SEED COUNT
"""

import collections
import itertools
import sys
import warnings

import numpy as np
import pytest
from random_models import RandomModel, UndecidedError, optimum
from scipy import stats
from scipy.optimize import minimize_scalar
from scipy.special import logsumexp, softmax

from repro import InputError
from repro.methods.stochastic import decomposition
from repro.methods.two_stage import recourse
from repro.optimize import InfeasibleError, UnboundedError

ALGORITHMS = ("auto", "extensive", "classic", "pareto", "multicut", "all_cuts")
BEGUN = [(decomposition, "SMALL", 0), (decomposition, "LEAST_STEPS", 0), (recourse, "BUNCHING_SHARE", 1e9)]
ROUTES = {"decomposed": [*BEGUN, (decomposition, "GROWTH", np.inf)], "handed over": BEGUN, "as it is": []}
"""Models of this size are solved as the extensive form, unless the default's thresholds are moved."""


def take(route, patch):
    for setting in ROUTES[route]:
        patch.setattr(*setting)


def near(value):
    return pytest.approx(value, rel=1e-5, abs=1e-5)


def agree(case, solve, truth, cost_of_plan=None):
    """Check a status, both bounds and the plan. `truth` is the least cost: +inf if infeasible, -inf if unbounded."""
    if np.isinf(truth):
        with pytest.raises(InfeasibleError if truth > 0 else UnboundedError):
            solve()
        return "infeasible" if truth > 0 else "unbounded"
    result = solve()
    assert (case.sign * result.objective, case.sign * result.bound) == (near(truth), near(truth))
    assert case.sign * (result.objective - result.bound) >= -1e-9
    assert (result.status == "optimal") == (result.gap <= 1e-6)
    if cost_of_plan is not None:
        assert cost_of_plan(result) == near(truth)
    return result.status


def stochastic(seed):
    case = RandomModel(seed, integer_recourse=seed % 3 == 0)
    problem, shares = case.problem(), case.probabilities
    truth, _ = case.least(case.scenarios, shares)

    def cost_of_plan(result):
        costs = case.costs_of(result.plan, case.scenarios)
        assert (case.sign * problem.evaluate(result, case.scenarios, shares).objectives).tolist() == near(
            costs.tolist()
        )
        return shares @ costs

    used = case.data[:, :, case.first : -1].any(axis=(0, 1))
    algorithms = ALGORITHMS[:2] if (case.integer[case.first :] & used).any() else ALGORITHMS
    return max(
        agree(case, lambda name=name: problem.stochastic(case.scenarios, shares, name), truth, cost_of_plan)
        for name in algorithms
    )


def evaluate(seed):
    """The plan is the best for one scenario, so it often fails in others."""
    case = RandomModel(seed, integer_recourse=True)
    costs, _, rest = case.copies(case.scenarios[:1], box=50)
    if (plan := optimum(costs[0], *rest)[1]) is None:
        return "no plan"
    plan = np.where(case.integer[: case.first], plan[: case.first].round(), plan[: case.first])
    truths = case.costs_of(plan, case.scenarios)
    if truths.min() == -np.inf:
        return agree(case, lambda: case.problem().evaluate(plan, case.scenarios), -np.inf)
    result = case.problem().evaluate(plan, case.scenarios, case.probabilities)
    assert (case.sign * result.objectives).tolist() == near(truths.tolist())
    assert case.sign * result.objective == near(case.probabilities @ truths)
    assert result.status == ("optimal" if np.isfinite(truths).all() else "infeasible")
    return result.status


def cvar(seed):
    """CVaR is the highest of some weighted means: fill the tail with the scenarios in every order."""
    case = RandomModel(seed)
    weight, level, shares = case.rng.choice([0.3, 1]), case.rng.choice([0, 0.5, 0.9]), case.probabilities
    tails = set()
    for order in map(list, itertools.permutations(range(len(shares)))):
        tail = np.zeros(len(shares))
        tail[order] = np.diff(shares[order].cumsum().clip(max=1 - level), prepend=0) / (1 - level)
        tails.add(tuple(tail.round(13)))
    weights = (1 - weight) * shares + weight * np.array(list(tails))
    algorithm, problem = ALGORITHMS[max(seed // 3 % 11 - 5, 0)], case.problem()
    return agree(
        case,
        lambda: problem.stochastic(case.scenarios, shares, algorithm, cvar_weight=weight, cvar_level=level),
        case.least(case.scenarios, weights)[0],
        lambda result: case.least(case.scenarios, weights, plan=result.plan)[0],
    )


def vertices(count, budget):
    steps = {0, 1, -1, budget % 1, -(budget % 1)}
    points = np.array(list(itertools.product(steps, repeat=count)))
    return points[np.isclose(np.abs(points).sum(axis=1), min(budget, count))]


def unequal(case, deviations, budget):
    """Return a pair of deviations for each entry, of which some differ or are 0, and points that span their set."""
    pairs = deviations[:, None] * case.rng.choice([1, 1, 1, 0.4, 0], (len(deviations), 2))
    shares = vertices(len(deviations), budget)
    return pairs, np.unique(case.nominal + shares * np.where(shares < 0, *pairs.T), axis=0)


def robust(seed):
    case = RandomModel(seed, ("sides", "first_costs", "first_rows"))
    deviations, budget = np.round(case.rng.uniform(0, 2, len(case.nominal)), 1), case.rng.choice([0, 0.4, 1, 1.5, 2, 9])
    deviations, points = unequal(case, deviations, budget)

    def cost_of_plan(result):
        worst = case.least(points, np.eye(len(points)), plan=result.plan)[0]
        assert case.costs_of(result.plan, result.scenarios.to_numpy())[0] == near(worst)
        return worst

    truth, _ = case.least(points, np.eye(len(points)))
    return agree(case, lambda: case.problem().robust(deviations, budget), truth, cost_of_plan)


def robust_costs(seed):
    """With only costs uncertain, one recourse against all vertices is as good as one that adapts (von Neumann)."""
    case = RandomModel(seed, ("recourse_costs", "first_costs"))
    deviations, budget = np.round(case.rng.uniform(0, 9, len(case.nominal)), 1), case.rng.choice([0.4, 1, 1.5, 9])
    deviations, points = unequal(case, deviations, budget)
    lines = np.array([case.at(point)[1] for point in points])
    matrix, floor, ceiling, lower, upper, integer = case.copies([case.nominal])[2]
    truth, _ = optimum(
        np.append(np.zeros(len(lower)), 1),
        np.block([[matrix, np.zeros((len(matrix), 1))], [-lines[:, :-1], np.ones((len(lines), 1))]]),
        np.append(floor, lines[:, -1]),
        np.append(ceiling, np.full(len(lines), np.inf)),
        np.append(lower, -np.inf),
        np.append(upper, np.inf),
        np.append(integer, False),
    )
    return agree(
        case,
        lambda: case.problem().robust(deviations, budget),
        truth,
        lambda result: case.costs_of(result.plan, result.scenarios.to_numpy())[0],
    )


def kl_dual(costs, shares, distance):
    """Return the least of t ln E[exp(cost / t)] + t x distance, and probabilities in the ball that nearly attain it."""
    spread = costs - costs.max()

    def dual(log_t):
        return np.exp(log_t) * (logsumexp(spread / np.exp(log_t), b=shares) + distance)

    best = minimize_scalar(dual, bounds=(-22, 18), method="bounded", options={"xatol": 1e-10})
    tilted = softmax(np.log(shares) + spread / np.exp(best.x))
    divergence = tilted @ np.log((tilted / shares).clip(min=1e-300))
    return costs.max() + best.fun, shares + (tilted - shares) * distance / max(divergence, distance)


def kl(seed):
    case = RandomModel(seed, integer_recourse=seed % 3 == 0)
    distance, shares = case.rng.choice([0.01, 0.1, 0.5, 8]), case.probabilities

    def least(box):
        weights = [shares]
        for _ in range(150):
            value, costs = case.least(case.scenarios, weights, box=box)
            if np.isinf(value):
                return value
            upper, worst = kl_dual(costs, shares, distance)
            if upper - value <= 2e-6 * max(1, abs(value)):
                return upper
            weights.append(worst)
        raise UndecidedError

    if (truth := least(np.inf)) == -np.inf:  # the mean is unbounded, but the worst case need not be
        truth, wider = least(1e4), least(1e5)
        truth = truth if wider == near(truth) else -np.inf

    def cost_of_plan(result):
        costs = case.costs_of(result.plan, case.scenarios).clip(min=-1e30)  # one scenario may be unbounded
        worst = result.probabilities.to_numpy()
        assert worst @ np.log((worst / shares).clip(min=1e-300)) <= distance + 1e-9
        assert worst @ costs == near(truth)
        return kl_dual(costs, shares, distance)[0]

    return agree(case, lambda: case.problem().kl(case.scenarios, distance, shares), truth, cost_of_plan)


def chance(seed):
    """Try every largest set of scenarios in which the rows may fail."""
    case = RandomModel(seed, integer_recourse=seed % 3 == 0, box=40 if seed % 7 else np.inf)
    risk, joint, shares = case.rng.choice([0, 0.25, 0.5]), case.rng.random() < 0.6, case.probabilities
    subsets = [set(each) for size in range(len(shares)) for each in itertools.combinations(range(len(shares)), size)]
    allowed = [each for each in subsets if shares[list(each)].sum() <= risk + 1e-9]
    largest = [each for each in allowed if not any(each < other for other in allowed)]
    joint = joint or len(largest) > 5
    choices = zip(largest, largest, strict=True) if joint else itertools.product(largest, repeat=2)
    drops = [{(index, row) for row, failing in zip((1, 2), pair, strict=True) for index in failing} for pair in choices]

    def least(**settings):
        return min(case.least(case.scenarios, shares, dropped=drop, **settings)[0] for drop in drops)

    def solve():
        return case.problem().chance(
            case.scenarios, [case.model.rows[1], case.model.rows[2]], risk, shares, joint=joint
        )

    try:
        return agree(case, solve, least(), lambda result: least(plan=result.plan))
    except InputError as error:
        if "no big M" not in str(error):
            raise
        return "refused"


def igdt(seed):
    """The radius keeps the target, and a slightly larger one does not."""
    case = RandomModel(seed, integer_recourse=seed % 3 == 0)
    beta, direction = case.rng.choice([0, 0.002, 0.05, 0.3]), case.rng.choice([1, -1], len(case.nominal))

    def cost(alpha):
        return case.least([case.nominal + alpha * direction * np.abs(case.nominal)], [1])[0]

    def solve():
        with warnings.catch_warnings(action="ignore"):  # the directions are random, and so mostly wrong
            return case.problem().igdt(beta, direction)

    if np.isinf(base := cost(0)):
        return agree(case, solve, base)
    target = base + beta * abs(base)
    try:
        result = solve()
    except UnboundedError:
        assert -np.inf in map(cost, np.linspace(0, 1, 41))
        return "unbounded"
    assert case.sign * result.target == near(target)
    assert case.sign * result.objective <= target + 1e-5 * max(1, abs(target))
    assert result.radius == 1 or max(cost(result.radius + step) for step in (1e-6, 1e-4)) > target - 1e-6
    return agree(case, lambda: result, cost(result.radius))


def interval(seed):
    """Each number's ends come from the corners of the box. The optimum at every corner lies within the result."""
    case = RandomModel(seed, integer_recourse=True, signed=False, equalities=False)
    lower, upper = (case.nominal + sign * np.round(case.rng.uniform(0, 1, len(case.nominal)), 1) for sign in (-1, 1))
    corners = list(itertools.product(*zip(lower, upper, strict=True)))
    flip = np.append(np.where(np.isinf(case.floor), 1, -1), 1)[:, None]  # all rows as upper limits, and then the cost
    tables = np.array([flip * np.vstack(case.at(corner)) for corner in corners])
    limits, ends = np.where(np.isinf(case.floor), case.ceiling, -case.floor), []
    for table in (tables.min(axis=0), tables.max(axis=0)):
        rest = case.lower, case.upper, case.integer
        ends.append(
            optimum(table[-1, :-1], table[:-1, :-1], -np.inf, limits - table[:-1, -1], *rest)[0] + table[-1, -1]
        )

    def cost_of_plan(result):
        assert sorted(case.sign * np.array(result.interval)) == near(ends)
        for corner in corners[:4]:
            assert ends[0] - 1e-6 <= case.least([corner], [1])[0] <= ends[1] + 1e-6
        assert case.costs_of(result.plan, corners[-4:]).max() <= ends[1] + 1e-6
        return ends[1]

    truth = ends[0] if np.isinf(ends[0]) else ends[1]
    return agree(case, lambda: case.problem().interval(lower, upper), truth, cost_of_plan)


def saa(seed):
    """Every sample is the same set of scenarios, so that both estimates are known exactly."""
    case = RandomModel(seed)
    count = len(case.scenarios)
    truth, _ = case.least(case.scenarios, np.full(count, 1 / count))

    def solve():
        return case.problem().saa(lambda *_: case.scenarios, count, replications=2, evaluation_size=count)

    if np.isinf(truth):
        return agree(case, solve, truth)
    result = solve()
    costs = case.costs_of(result.plan, case.scenarios)
    assert (case.sign * result.objective, case.sign * result.bound, costs.mean()) == (near(truth),) * 3
    margin = stats.t.ppf(0.95, count - 1) * costs.std(ddof=1) / np.sqrt(count)
    assert case.sign * result.objective_limit == pytest.approx(truth + margin, rel=1e-4, abs=1e-4)
    return "estimated"


CHECKS = (stochastic, evaluate, cvar, robust, robust_costs, kl, chance, igdt, interval, saa)


def outcomes(check, seeds):
    """Return how often each outcome was seen. A disagreement raises, with its seed."""
    seen = collections.Counter()
    for seed in seeds:
        try:
            with pytest.MonkeyPatch.context() as patch:
                take([*ROUTES, "decomposed"][seed // 10 % 4], patch)
                seen[check(seed)] += 1
        except UndecidedError:
            seen["oracle undecided"] += 1
        except BaseException as error:
            error.add_note(f"{check.__name__}({seed})")
            raise
    return seen


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for offset, each in enumerate(CHECKS):
        print(each.__name__, dict(outcomes(each, range(first + offset, first + count, len(CHECKS)))), flush=True)
