import math

import numpy as np
import pytest
from scipy import optimize, special, stats

from repro.errors import InputError
from repro.methods.kl import thresholds as kl
from repro.methods.kl.references import KernelDensity, Normal
from repro.studies.kl_chp.bisection import fault_probability_by_newton, threshold_by_bisection

SKEWED = np.random.default_rng(0).lognormal(3, 0.4, 40)
REFERENCES = [Normal(50, 4), KernelDensity(SKEWED)]


@pytest.mark.parametrize("seed", range(60))
def test_algorithm_1_and_the_reduction_agree(seed):
    rng = np.random.default_rng(seed)
    normal = Normal(rng.uniform(-100, 2000), 10 ** rng.uniform(-2, 1.5))
    reference = normal if seed % 4 else KernelDensity(rng.normal(normal.mean, normal.deviation, 20))
    risk, distance = 10 ** rng.uniform(-5, -0.01), 10 ** rng.uniform(-7, 1)
    by_reduction = kl.threshold(reference, risk, distance)
    assert threshold_by_bisection(reference, risk, distance) == pytest.approx(by_reduction, abs=1e-5)
    assert kl.worst_fault_probability(reference, by_reduction, distance) == pytest.approx(risk, rel=1e-6)


def test_the_worst_case_equals_a_direct_search_over_densities():
    edges = np.array([-np.inf, -2, -1, 0, 0.7, 1.3, 2, np.inf])
    reference = np.diff(stats.norm.cdf(edges))
    found = optimize.minimize(
        lambda mass: -mass[edges[:-1] >= 1.3].sum(),
        reference,
        method="SLSQP",
        bounds=[(1e-9, 1)] * len(reference),
        constraints=[
            {"type": "eq", "fun": lambda mass: mass.sum() - 1},
            {"type": "ineq", "fun": lambda mass: 0.1 - special.rel_entr(mass, reference).sum()},
        ],
        tol=1e-12,
    )
    assert kl.worst_fault_probability(Normal(0, 1), 1.3, 0.1) == pytest.approx(-found.fun, abs=1e-6)
    assert fault_probability_by_newton(stats.norm.logsf(1.3), 0.1) == pytest.approx(-found.fun, abs=1e-6)


@pytest.mark.parametrize("find", [kl.threshold, threshold_by_bisection])
@pytest.mark.parametrize("risk", [1e-9, 0.05, 0.9])
def test_distance_zero_is_the_plain_quantile(find, risk):
    assert find(Normal(10, 2), risk, 0) == pytest.approx(stats.norm.isf(risk, 10, 2), abs=1e-6)


@pytest.mark.parametrize("reference", REFERENCES)
def test_the_threshold_grows_with_distance_and_falls_with_risk(reference):
    grid = [[kl.threshold(reference, risk, d) for d in (0, 0.01, 1, 30)] for risk in (0.5, 0.1, 1e-3, 1e-7)]
    assert np.isfinite(grid).all()
    assert (np.diff(grid, axis=0) > 0).all()
    assert (np.diff(grid, axis=1) > 0).all()


def test_line_13_as_printed_moves_away_from_the_threshold():
    assert threshold_by_bisection(Normal(50, 4), 0.01, 0.1, line_13_as_printed=True) == pytest.approx(500)


def test_the_kernel_density_equals_scipys_where_scipy_is_accurate():
    ours = KernelDensity(SKEWED)
    theirs = stats.gaussian_kde(SKEWED, ours.bandwidth / SKEWED.std(ddof=1))
    for value in (5, 20, 45):
        assert math.exp(ours.log_tail(value)) == pytest.approx(theirs.integrate_box_1d(value, np.inf))
    log_tails = np.array([-1e-6, -1, -30, -1e4])
    assert ours.log_tails(ours.upper_quantiles(log_tails)) == pytest.approx(log_tails, rel=1e-8)


@pytest.mark.parametrize("reference", REFERENCES)
def test_worst_case_draws_fail_at_the_risk_and_lie_on_the_edge_of_the_ball(reference):
    supply, size = kl.threshold(reference, 0.1, 0.1), 40_000
    draws = kl.sample_worst_case(reference, supply, 0.1, size, np.random.default_rng(1))
    assert stats.binomtest(int((draws > supply).sum()), size, 0.1).pvalue > 1e-3
    tail = math.exp(reference.log_tail(supply))
    tails = np.array([1, 0.8, 0.5, 0.2, tail, tail / 2, 0])
    edges = [-np.inf, *reference.upper_quantiles(np.log(tails[1:-1])), np.inf]
    binned_distance = special.rel_entr(np.histogram(draws, edges)[0] / size, -np.diff(tails)).sum()
    assert binned_distance == pytest.approx(0.1, abs=0.01)
    assert kl.log_likelihood_ratio(reference, supply, 0.1, draws).mean() == pytest.approx(binned_distance, abs=1e-3)


def test_a_supply_far_too_low_always_fails():
    draws = kl.sample_worst_case(Normal(0, 1), -3, 0.1, 100, np.random.default_rng(0))
    assert kl.worst_fault_probability(Normal(0, 1), -3, 0.1) == 1
    assert (draws > -3).all()


@pytest.mark.parametrize("find", [kl.threshold, threshold_by_bisection])
@pytest.mark.parametrize(("risk", "distance"), [(0, 1), (1, 1), (math.nan, 1), (0.1, -1), (0.1, math.inf)])
def test_an_impossible_ball_is_refused(find, risk, distance):
    with pytest.raises(InputError, match=r"risk|distance"):
        find(Normal(0, 1), risk, distance)


@pytest.mark.parametrize(
    "make", [lambda: Normal(1, 0), lambda: KernelDensity([2, 2]), lambda: KernelDensity([1, np.nan])]
)
def test_a_degenerate_reference_is_refused(make):
    with pytest.raises(InputError, match="needs"):
        make()
