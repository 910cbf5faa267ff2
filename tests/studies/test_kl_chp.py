import itertools

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import repro
from repro.errors import InputError
from repro.methods.kl.references import KernelDensity
from repro.reporting.verdicts import judge
from repro.solver.highs import solve
from repro.studies.kl_chp import claims, experiments, tables, threshold_claims, uncertainty
from repro.studies.kl_chp.findings import FINDINGS
from repro.studies.kl_chp.model import STRATEGIES, hourly_inputs, solve_strategy
from repro.studies.kl_chp.price_level import price_levels
from support import config_of, published

CONFIG = config_of("kl_chp")
SUPPLY = uncertainty.robust_supply(CONFIG)
DAY = hourly_inputs(CONFIG)
ELECTRIC = (SUPPLY["electric_threshold_mwh"] - CONFIG.read_solar()).to_numpy()
HEAT = SUPPLY["heat_threshold_mmbtu"].to_numpy()
LOW, HIGH = CONFIG.read_prices().to_numpy().T
ETA = 2.065 * 3.412142


def hour_cost(hour, units, output, price):
    bought, burnt = max(ELECTRIC[hour] - output, 0), max(HEAT[hour] - ETA * output, 0)
    return 51 * output + 110 * units + price * bought + 6.075 * burnt


def cheapest_by_dynamic_programming(counts, prices):
    """No solver: an hour's cost is convex in the output, so its minimum is at a bound or a kink."""
    best = {0: 0.0}
    for hour in range(24):
        following = {}
        for units in counts:
            outputs = np.clip([0, ELECTRIC[hour], HEAT[hour] / ETA, np.inf], 1.5 * units, 3.5 * units)
            running = min(hour_cost(hour, units, output, prices[hour]) for output in outputs)
            following[units] = running + min(cost + 560 * max(units - on, 0) for on, cost in best.items())
        best = following
    return min(best.values())


def equation_29_with_a_binary_for_each_unit(units, budget):
    model, hours, fleet = pyo.ConcreteModel(), range(24), range(units)
    model.y, model.z = (pyo.Var(fleet, hours, domain=pyo.Binary) for _ in "yz")
    model.x = pyo.Var(fleet, hours, domain=pyo.NonNegativeReals)
    model.u, model.v, model.e = (pyo.Var(hours, domain=pyo.NonNegativeReals) for _ in "uve")
    model.phi = pyo.Var(domain=pyo.NonNegativeReals)
    model.constraints, cost = pyo.ConstraintList(), budget * model.phi
    for h in hours:
        output = sum(model.x[a, h] for a in fleet)
        model.constraints.add(model.v[h] + output >= ELECTRIC[h])
        model.constraints.add(model.u[h] + ETA * output >= HEAT[h])
        model.constraints.add(model.phi + model.e[h] >= (HIGH[h] - LOW[h]) * model.v[h])
        cost += 6.075 * model.u[h] + LOW[h] * model.v[h] + model.e[h]
        for a in fleet:
            model.constraints.add(model.x[a, h] >= 1.5 * model.y[a, h])
            model.constraints.add(model.x[a, h] <= 3.5 * model.y[a, h])
            model.constraints.add(model.z[a, h] >= model.y[a, h] - (model.y[a, h - 1] if h else 0))
            cost += 51 * model.x[a, h] + 110 * model.y[a, h] + 560 * model.z[a, h]
    model.cost = pyo.Objective(expr=cost)
    return solve(model).objective


def test_38_thresholds_are_reproduced_and_ten_are_explained():
    table = judge(threshold_claims.table_2_claims(tables.table_2(CONFIG, SUPPLY.reset_index())), FINDINGS, {})[0]
    assert table["verdict"].value_counts().to_dict() == {"reproduced": 38, "contradicted": 10}
    others = table[table["verdict"] != "reproduced"]
    assert others["id"].tolist() == [f"electric_threshold_{hour}" for hour in range(8, 18)]
    assert set(others["finding"]) == {"daytime_thresholds"}
    assert others["note"].str.contains("below its own mean").sum() == 4


def test_the_thresholds_are_a_fixed_margin_above_the_printed_means():
    found = repro.run_experiment("kl_chp", "thresholds")
    table, demand, both = found["thresholds"].set_index("hour"), CONFIG.read_demand(), found["thresholds_algorithms"]
    for column, margin in [("electric_{}_mwh", 5.1022), ("heat_{}_mmbtu", 2.1305)]:
        margins = (table[column.format("threshold")] - demand[column.format("mean")]) / demand[
            column.format("deviation")
        ]
        assert margins.to_numpy() == pytest.approx(margin, abs=5e-5)
    assert both["algorithm_1"].to_numpy() == pytest.approx(both["reduction"].to_numpy(), abs=1e-6)


@pytest.mark.parametrize("overrides", [{"electric_risk": 1e-12, "distance": 50}, {"electric_risk": 1e-200}])
def test_an_extreme_ball_has_thresholds_but_no_wrong_value_from_algorithm_1(overrides):
    both = repro.run_experiment("kl_chp", "thresholds", overrides)["thresholds_algorithms"]
    assert np.isfinite(both["reduction"]).all()
    assert (both["algorithm_1"].isna() == (both["demand"] == "electric")).all()


def test_the_solar_stand_in_is_the_gap_in_table_2():
    gap = SUPPLY["electric_threshold_mwh"] - CONFIG.read_paper_thresholds()["paper_electric_threshold_mwh"]
    assert CONFIG.read_solar().tolist() == gap.where(gap > threshold_claims.ROUNDING, 0).round(2).tolist()


def test_the_price_scale_is_the_one_that_the_papers_cost_without_chp_implies():
    scale = (5700 / 0.062 - 6.075 * HEAT.sum()) / (ELECTRIC @ pd.read_csv(CONFIG.prices)["mean"])
    assert CONFIG.price_scale == pytest.approx(scale, rel=2e-3)


@pytest.mark.parametrize(("budget", "prices"), [(0, LOW), (24, HIGH)])
@pytest.mark.parametrize(("strategy", "counts"), [("ROS", range(9)), ("DS0", [0]), ("DS4", [4]), ("DS8", [8])])
def test_no_and_full_budget_equal_dynamic_programming_at_the_ends_of_the_band(budget, prices, strategy, counts):
    expected = cheapest_by_dynamic_programming(counts, prices)
    assert solve_strategy(CONFIG, DAY, budget, strategy).cost == pytest.approx(expected, abs=0.02)


def test_the_fixed_choice_equals_enumerating_its_levels():
    expected = min(
        560 * units + sum(hour_cost(hour, units, output, HIGH[hour]) for hour in range(24))
        for units, level in itertools.product(range(9), [0, np.inf, *ELECTRIC, *HEAT / ETA])
        for output in [np.clip(level, 1.5 * units, 3.5 * units)]
    )
    assert solve_strategy(CONFIG, DAY, 24, "FCS").cost == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("units", "budget", "presolve"), [(3, 5, True), (4, 12.5, False), (8, 20, True)])
def test_counting_units_equals_the_printed_formulation(units, budget, presolve):
    config = config_of("kl_chp", {"chp.units": units, "solver.presolve": presolve})
    expected = equation_29_with_a_binary_for_each_unit(units, budget)
    assert solve_strategy(config, DAY, budget).cost == pytest.approx(expected, abs=0.02)


def test_no_unit_runs_if_the_heat_ratio_is_not_converted():
    config = config_of("kl_chp", {"chp.heat_ratio_unit": "mmbtu_per_mwh"})
    assert solve_strategy(config, DAY, 24).hourly["chp.on"].sum() == 0


@pytest.mark.parametrize("units", [4, 8])
@pytest.mark.parametrize("free_start", [False, True])
@pytest.mark.parametrize("full_output", [False, True])
def test_each_reading_of_the_deterministic_strategies_costs_what_it_does_without_a_solver(
    units, free_start, full_output
):
    config = config_of("kl_chp", {"always_on": {"free_start": free_start, "full_output": full_output}})
    at_capacity = 560 * units + sum(hour_cost(hour, units, 3.5 * units, HIGH[hour]) for hour in range(24))
    expected = (
        at_capacity if full_output else cheapest_by_dynamic_programming([units], HIGH)
    ) - free_start * 560 * units
    assert solve_strategy(config, DAY, 24, f"DS{units}").cost == pytest.approx(expected, abs=0.02)
    assert solve_strategy(config, DAY, 24).cost == pytest.approx(cheapest_by_dynamic_programming(range(9), HIGH))


def test_the_published_readings_bear_out_the_cause_given_for_ds4():
    savings = published("kl_chp", "readings").set_index("reading").filter(regex="^DS|configured", axis=0)
    meets = {
        name: set(savings.index[(savings[f"saving_against_{name}"] / paper - 1).abs() <= 0.2])
        for name, paper in [("DS4", 1000), ("DS8", 4300)]
    }
    assert meets == {"DS4": {"DS starts for free"}, "DS8": {"as configured", "DS starts for free, at full output"}}


@pytest.mark.parametrize("configured", [1.2, CONFIG.price_scale])
def test_the_units_pay_just_above_the_break_even_price_and_not_just_below(configured):
    def saving(scale):
        prices = HIGH * scale / CONFIG.price_scale
        return cheapest_by_dynamic_programming([0], prices) - cheapest_by_dynamic_programming(range(9), prices)

    table = price_levels(config_of("kl_chp", {"price_scale": configured})).set_index("level")
    scale = table.at["break-even", "price_scale"]
    assert saving(0.999 * scale) == 0 < saving(1.001 * scale)
    assert table["saving"].tolist() == pytest.approx([saving(each) for each in (1, scale, configured)], abs=0.02)
    assert table.at["unscaled", "mean_price"] == pytest.approx(pd.read_csv(CONFIG.prices)["mean"].mean())


def test_units_that_never_pay_have_no_break_even_price_and_those_that_always_do_have_zero():
    never, always = (price_levels(config_of("kl_chp", each)) for each in ({"chp.units": 0}, {"gas_usd_per_mmbtu": 20}))
    assert never["level"].tolist() == ["unscaled", "configured"]
    assert always.set_index("level").at["break-even", "price_scale"] == 0


@pytest.mark.parametrize(("growth", "holds"), [(-10, False), (0, True), (240, True), (260, False)])
def test_the_solar_gap_is_marginal_up_to_a_quarter_of_the_rise_of_the_cost(growth, holds):
    costs = [9000, 9700, 10_000, 9500, 10_200 + growth, 10_500 + growth]
    sweep = pd.DataFrame({"budget": [0, 12, 24] * 2, "solar": [True] * 3 + [False] * 3, "cost": costs})
    check = {claim.id: claim.check for claim in claims.budget_claims(sweep)}["solar_gap_steady"]
    assert (check.agrees, check.decided) == (holds, True)


def test_a_fleet_without_commitment_costs_or_heat_still_has_all_strategies():
    free = dict.fromkeys(["min_output_mw", "no_load_usd_per_hour", "start_up_usd", "heat_ratio"], 0)
    table, _ = experiments.strategies(config_of("kl_chp", {"chp": free}))
    cost = table[table["solar"]].set_index("strategy")["cost"]
    assert tuple(cost.index) == STRATEGIES
    assert cost["ROS"] == pytest.approx(cost["DS8"]) == pytest.approx(cost.min())


def test_the_robust_supply_meets_its_limit_and_a_plain_one_does_not():
    rates = uncertainty.fault_rates(config_of("kl_chp", {"samples": 20_000}))
    robust, plain = rates[rates["rule"] == "robust"], rates[rates["rule"] == "plain"]
    assert robust.groupby("demand")["fault_rate"].mean().tolist() == pytest.approx([0.01, 0.1], rel=0.05)
    assert (plain["fault_rate_low"] > plain["limit"]).all()


def test_a_users_history_gives_the_kernel_density(tmp_path):
    values = [3.0, 4.0, 8.0]
    history = pd.DataFrame(
        [(h, v, 10 * v) for h in range(1, 25) for v in values], columns=["hour", "electric_mwh", "heat_mmbtu"]
    )
    history.to_csv(tmp_path / "history.csv", index=False)
    overrides = {"reference": "kernel_density", "history": tmp_path / "history.csv", "distance": 0}
    supply = uncertainty.robust_supply(config_of("kl_chp", overrides))
    assert np.exp(KernelDensity(values).log_tails(supply["electric_threshold_mwh"])) == pytest.approx(0.01)

    history[history["hour"] != 7].to_csv(tmp_path / "history.csv", index=False)
    with pytest.raises(InputError, match="hour 7 needs two or more"):
        config_of("kl_chp", overrides)


def test_a_file_that_stops_an_hour_early_is_refused(tmp_path):
    pd.read_csv(CONFIG.solar).head(23).to_csv(tmp_path / "solar.csv", index=False)
    with pytest.raises(InputError, match=r"solar.csv, column hour: it runs from 1 to 23"):
        config_of("kl_chp", {"solar": tmp_path / "solar.csv"})


@pytest.mark.parametrize(
    ("judge", "table", "names"),
    [
        (claims.budget_claims, "price_budgets", {"cost_rises_with_budget", "rise_slows"}),
        (claims.heat_ratio_claims, "heat_ratios", {"cost_falls_with_ratio"}),
    ],
)
def test_claims_on_shapes_fail_when_the_curve_is_upside_down(judge, table, names):
    sweep = published("kl_chp", table)
    holding = [
        {claim.id for claim in judge(sweep.assign(cost=cost)) if claim.check.agrees}
        for cost in (sweep["cost"], 2e5 - sweep["cost"])
    ]
    assert names <= holding[0] - holding[1]
