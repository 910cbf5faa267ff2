"""The methods with recourse, against the library's exact solvers and against enumeration."""

import datetime

import numpy as np
import pytest

import repro
from repro.cli.main import main
from repro.methods.kl.expectation import solve_kl
from repro.methods.two_stage.recourse import Recourse
from repro.site.backtest.scores import tail_mean
from repro.site.config.loading import load_site
from repro.site.config.method_settings import ALL_METHODS, METHODS
from repro.site.forecasting.forecast import forecast
from repro.site.planning.planner import Planner
from repro.solver.options import SolverOptions

SIMPLE = {"devices.battery.exclusive": False, "solver.gap": 1e-5, "methods.stochastic.scenarios": 5}


@pytest.fixture
def planner(example):
    def make(changes=()):
        site = load_site(example(SIMPLE | dict(changes)))
        return Planner(site.settings, forecast(site, site.steps_of(datetime.date(2025, 5, 1))))

    return make


def totals(planner, plan, trajectories):
    return Recourse(planner.day.problem.with_scenarios(trajectories)).evaluate(plan.decisions).totals


def test_a_few_scenarios_have_the_mean_and_nearly_the_spread_of_all_paths(planner):
    trajectories = planner().trajectories
    assert trajectories.sample(10).mean(axis=0) == pytest.approx(trajectories.scenarios.mean(axis=0))
    assert trajectories.sample(10).std(axis=0).sum() == pytest.approx(
        trajectories.scenarios.std(axis=0).sum(), rel=0.05
    )


def test_a_cvar_weight_trades_the_mean_for_the_tail(planner):
    made = planner({"backtest.tail": 0.4})
    plans = [made.plan("stochastic", 5), made.plan("stochastic_cvar", 0.9)]
    neutral, averse = (totals(made, plan, plans[0].trajectories) for plan in plans)
    assert plans[1].result.objective == pytest.approx(0.1 * averse.mean() + 0.9 * tail_mean(averse, 0.4), rel=1e-4)
    assert averse.mean() > neutral.mean()
    assert tail_mean(averse, 0.4) < tail_mean(neutral, 0.4)


@pytest.mark.parametrize("distance", [0.05, 0.3])
def test_the_kl_plan_and_its_bound_enclose_the_exact_optimum(planner, distance):
    plan = (made := planner()).plan("kl_recourse", distance)
    exact = solve_kl(made.day.problem.with_scenarios(plan.trajectories), distance, SolverOptions(gap=1e-5)).upper_bound
    assert plan.result.bound - 1e-3 <= exact <= plan.result.objective + 1e-3
    assert plan.result.objective == pytest.approx(exact, rel=1e-3)


def test_the_robust_plan_has_the_cheapest_worst_day_and_costs_more_with_a_larger_budget(planner):
    made = planner()
    short, long = made.plan("robust_recourse", 6), made.plan("robust_recourse", 24)
    others = [long, made.plan("deterministic", 0), made.plan("stochastic", 5)]
    assert len(short.trajectories) == 4
    assert totals(made, short, short.trajectories).max() < min(
        totals(made, each, short.trajectories).max() for each in others
    )
    assert (
        short.result.objective
        < long.result.objective
        == pytest.approx(totals(made, long, long.trajectories)[0], rel=1e-4)
    )


@pytest.mark.parametrize(("method", "value"), [("reserve", 0.15), ("chance_recourse", 0.01)])
def test_a_plan_with_a_margin_can_serve_it_where_the_plain_one_cannot(planner, method, value):
    made = planner({"devices.grid.max_buy": 26, "devices.chp.marginal_cost": 0.4, "devices.chp.capacity": 50})
    trajectories = made.trajectories
    margin = trajectories.share_of_demand(value) if method == "reserve" else trajectories.at_risk_of(value)
    plans = [made.plan(method, value), made.plan("deterministic", 0)]
    lost = [made.day.penalty @ made.settlement.operate(plan.decisions, trajectories.above(margin))[0] for plan in plans]
    assert lost[0] < 1e-6 < 1 < lost[1]


def test_a_planner_counts_on_a_quick_start_only_where_the_plant_is_run_step_by_step(planner):
    spare = {"type": "generator", "capacity": 20, "min_output": 8, "marginal_cost": 0.4, "no_load_cost": 0.3}
    changes = {"devices.spare": spare | {"quick_start": True}, "devices.chp.capacity": 10, "devices.grid.max_buy": 24}
    hours = []
    for settlement in ("whole_day", "step_by_step"):
        made = planner(changes | {"backtest.settlement": settlement, "solver.gap": 1e-3})
        hours.append(made.plan("stochastic", 5).decisions[made.day.columns(["spare"], "on")].sum())
    assert hours[1] < hours[0]


def test_the_planner_and_the_command_line_have_just_the_methods_that_a_site_may_name(example, capsys):
    site = load_site(example())
    assert (
        tuple(Planner(site.settings, forecast(site, site.steps_of(datetime.date(2025, 5, 12)))).methods) == ALL_METHODS
    )
    with pytest.raises(SystemExit):
        main(["schedule", "--help"])
    assert ", ".join(ALL_METHODS) in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("method", ALL_METHODS[len(METHODS) :])
def test_each_further_method_gives_an_audited_schedule_and_is_named_in_the_help(example, method):
    summary = repro.schedule(example({"solver.gap": 0.02}), method)["summary"].iloc[0]
    assert 60 < summary["cost_at_forecast"] < 90
    assert np.isfinite(summary["expected_cost"])


@pytest.mark.parametrize("method", ["stochastic", "robust_recourse", "interval_recourse", "reserve"])
def test_an_idle_battery_is_ready_to_discharge_in_a_plan_for_several_scenarios(planner, method):
    made = planner({"devices.battery.exclusive": True, "devices.battery.wear_cost": 1, "solver.gap": 0.005})
    plan, day = made.plan(method, made.day.settings.methods.parameter(method)[1][0]), made.day
    charging, discharging = (plan.decisions[day.columns(["battery"], mode)] for mode in ("charging", "discharging"))
    assert charging + discharging == pytest.approx(1)
    if method != "reserve":  # whose margin, which is not among its trajectories, may need a charge
        flows = [made.settlement.operate(plan.decisions, trajectory)[0] for trajectory in plan.trajectories]
        assert np.array_equal(np.max(flows, axis=0)[day.columns(["battery"], "charge")] > 1e-6, charging > 0.5)
