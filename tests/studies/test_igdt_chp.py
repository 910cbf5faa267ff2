import math

import numpy as np
import pandas as pd
import pyscipopt
import pytest
from scipy import stats

import repro
from repro.errors import InputError
from repro.inputs.distributions import beta, sample, weibull
from repro.solver.highs import solve
from repro.studies.igdt_chp import claims, gains, island, tables
from repro.studies.igdt_chp.findings import FINDINGS
from repro.studies.igdt_chp.model import Microgrid
from repro.studies.igdt_chp.trials import solve_days
from repro.studies.igdt_chp.weather import forecast_day, sample_days
from support import ROOT, config_of, published

CONFIG = config_of("igdt_chp")
WHILE_ON = config_of("igdt_chp", {"constant_cost": "while_on"})  # its island stops CHP2, and so needs the wind
DAY = forecast_day(CONFIG)
SHORT = DAY.iloc[[2, 6, 9, 13, 18, 22]].set_axis(pd.RangeIndex(1, 7, name="hour"))
CASES = published("igdt_chp", "cases").set_index("case")


def scip_profit(day, tie, shifting, constant_cost="every_hour"):
    """The paper's model typed from its equations: true quadratic costs, half-planes with a big M, binary starts."""
    m, profit, level, stored, moved = pyscipopt.Model(), 0, 0, 0, 0
    m.hideOutput()
    m.setParam("limits/gap", 5e-5)
    pieces = {  # anticlockwise in (P, H)
        "chp1": [
            [(0.44, 0), (1.258, 0), (1.258, 0.159), (0.44, 0.159)],
            [(0.44, 0.159), (1.258, 0.159), (1.258, 0.324), (1.102, 1.356), (0.4, 0.75)],
        ],
        "chp2": [[(0.988, 0), (2.47, 0), (2.15, 1.8), (0.81, 1.048)]],
    }
    costs = {"chp1": (0.0435, 36, 12.5, 0.027, 0.6, 0.011), "chp2": (0.0345, 14.5, 26.5, 0.03, 4.2, 0.031)}
    linear = {"power": (0, 1.5, 50), "boiler": (0, 5, 23.4), "cell": (0.003, 0.03, 40)}
    switching = {"chp1": 20, "chp2": 20, "power": 12, "boiler": 9, "cell": 0.0207}
    was_on = dict.fromkeys(switching, 0)
    for hour in day.itertuples():
        power = heat = 0
        for name, price in switching.items():
            on, start, stop = (m.addVar(vtype="B") for _ in range(3))
            m.addCons(start - stop == on - was_on[name])
            m.addCons(start + stop <= 1)
            was_on[name], profit = on, profit - price * (start + stop)
            if name in ("chp1", "chp2", "boiler"):
                heat += 0.3 * stop - 0.6 * start
            if name in linear:
                minimum, maximum, marginal = linear[name]
                output = m.addVar()
                m.addCons(output >= minimum * on)
                m.addCons(output <= maximum * on)
                profit -= marginal * output
                power, heat = (power, heat + output) if name == "boiler" else (power + output, heat)
                continue
            p, h, fuel, choices = m.addVar(), m.addVar(), m.addVar(), [m.addVar(vtype="B") for _ in pieces[name]]
            m.addCons(sum(choices) == on)
            m.addCons(p + h <= 5 * on)
            for piece, chosen in zip(pieces[name], choices, strict=True):
                for (p1, h1), (p2, h2) in zip(piece, piece[1:] + piece[:1], strict=True):
                    m.addCons((p2 - p1) * (h - h1) - (h2 - h1) * (p - p1) >= -10 * (1 - chosen))
            a, b, c, d, e, f = costs[name]
            paid = 1 if constant_cost == "every_hour" else on
            m.addCons(fuel >= a * p * p + b * p + c * paid + d * h * h + e * h + f * p * h)
            power, heat, profit = power + p, heat + h, profit - fuel
        charge, discharge, charging = m.addVar(), m.addVar(), m.addVar(vtype="B")
        m.addCons(charge <= 3 * charging)
        m.addCons(discharge <= 3 * (1 - charging))
        new_level, new_stored = m.addVar(ub=6), m.addVar(ub=7)
        m.addCons(new_level == level + 0.9 * charge - discharge / 0.9)
        m.addCons(new_stored == 0.99 * stored + heat - hour.heat)
        m.addCons(new_stored - stored <= 2)
        m.addCons(stored - new_stored <= 2)
        level, stored = new_level, new_stored
        more, less = (m.addVar(ub=0.3 * hour.electric * shifting) for _ in range(2))
        sold, free = m.addVar(lb=-min(tie, 99), ub=min(tie, 99)), m.addVar(ub=hour.wind + hour.solar)
        m.addCons(power + free + discharge == sold + hour.electric + more - less + charge)
        moved, profit = moved + more - less, profit + hour.price * sold
    m.addCons(moved == 0)
    m.setObjective(profit, "maximize")
    m.optimize()
    return m.getObjVal()


def test_the_published_profit_of_case_3_equals_scip_on_the_papers_own_formulation():
    assert CASES.at[3, "profit"] == pytest.approx(scip_profit(DAY, math.inf, True), rel=1e-4)
    assert (CASES["gap"] <= 1e-4).all()


@pytest.mark.parametrize("tie", [0, math.inf])
@pytest.mark.parametrize("reading", ["every_hour", "while_on"])
def test_cases_1_and_2_on_a_short_day_equal_scip(tie, reading):
    ours = -Microgrid(config_of("igdt_chp", {"constant_cost": reading}), SHORT, tie, shifting=False).schedule().cost
    assert ours == pytest.approx(scip_profit(SHORT, tie, False, reading), abs=0.1)


@pytest.mark.parametrize("tie", [0, 1, math.inf])
def test_a_short_day_with_negative_prices_equals_scip_and_never_charges_while_discharging(tie):
    day = SHORT.assign(price=[-80, -60, -90, -70, 60, -20])
    schedule = Microgrid(CONFIG, day, tie).schedule()
    assert -schedule.cost == pytest.approx(scip_profit(day, tie, True), abs=0.1)
    assert (schedule.hourly["battery.charge"] * schedule.hourly["battery.discharge"]).max() < 1e-6


def test_equation_58_as_printed_lets_the_battery_charge_while_discharging():
    grid = Microgrid(config_of("igdt_chp", {"battery.exclusive": False}), SHORT.assign(price=-50))
    hourly = grid.schedule().hourly
    assert (hourly["battery.charge"] * hourly["battery.discharge"]).max() > 1


def test_with_unlimited_trade_both_radii_are_beta_times_profit_over_the_value_of_the_forecast():
    radii = published("igdt_chp", "radii").query("tie == 'unlimited'")
    expected = radii["beta"] * CASES.at[3, "profit"] / ((DAY["wind"] + DAY["solar"]) @ DAY["price"])
    assert radii["alpha"].tolist() == pytest.approx(expected.tolist(), abs=2e-4)
    assert radii["opportunity"].tolist() == pytest.approx(expected.tolist(), abs=2e-4)
    assert (radii["alpha"].iloc[-1], CASES.at[3, "profit"]) == pytest.approx((0.86, 2556.49), rel=5e-4), "calibration"


@pytest.mark.parametrize("tie", [0, 1])
def test_behind_a_weak_tie_the_radius_is_where_the_loss_crosses_its_limit(tie):
    grid = Microgrid(WHILE_ON, SHORT, tie)
    base = grid.schedule()
    (alpha,) = grid.robustness(base, [0.2])
    assert 0 < alpha < 0.99
    assert grid.schedule(1 - alpha).cost - 0.2 <= base.cost + 0.2 * abs(base.cost) <= grid.schedule(0.99 - alpha).cost


@pytest.mark.parametrize("tie", [0, 1, math.inf])
def test_warm_solves_equal_fresh_models(tie):
    days = sample_days(config_of("igdt_chp", {"trials": 6}))[:, :, [2, 6, 9, 13, 18, 22]]
    for (wind, solar), warm in zip(days, solve_days(Microgrid(CONFIG, SHORT, tie), days), strict=True):
        fresh = solve(Microgrid(CONFIG, SHORT.assign(wind=wind, solar=solar), tie).build().block, CONFIG.solver)
        assert max(warm.bound, fresh.bound) <= min(warm.objective, fresh.objective) + 1e-6
        assert warm.gap <= CONFIG.solver.gap


def test_each_published_trial_earns_the_base_profit_plus_the_value_of_its_forecast_error():
    error = sample_days(CONFIG).sum(axis=1) - (DAY["wind"] + DAY["solar"]).to_numpy()
    expected = CASES.at[3, "profit"] + error @ DAY["price"].to_numpy()
    assert published("igdt_chp", "monte_carlo")["profit"].to_numpy() == pytest.approx(expected, rel=1e-4)


def test_a_fixed_commitment_that_cannot_serve_a_day_misses_the_profit_target():
    grid = Microgrid(WHILE_ON, SHORT.assign(wind=5.0), 0)
    results = solve_days(grid, np.array([[[5] * 6, [0] * 6], [[0] * 6, [0] * 6]]), grid.schedule())
    profits = [-result.objective if result.solved else np.nan for result in results]
    trials = pd.DataFrame(
        {"tie": "islanded", "alpha": 0.1, "promised_profit": -1e4, "profit": profits, "can_fail": True}
    )
    assert tables.target_shares(trials).loc[0, ["not_served", "reached"]].tolist() == [1, 0.5]


@pytest.mark.parametrize(
    ("read", "overrides", "tolerance"),
    [
        ("read_radiation", {}, 0.012),
        ("read_wind_speed", {"weibull_shape": "exact"}, 0.012),
        ("read_wind_speed", {}, 0.03),
    ],
)
def test_the_samplers_return_the_stated_means_and_deviations(read, overrides, tolerance):
    table = getattr(config_of("igdt_chp", overrides), read)()
    draws = sample(list(table["distribution"]), 100_000, np.random.default_rng(0))
    assert draws.mean(axis=0) == pytest.approx(table["mean"].to_numpy(), rel=0.012)
    assert draws.std(axis=0) == pytest.approx(table["deviation"].to_numpy(), rel=tolerance)


def test_the_forecast_is_the_mean_of_the_sampled_days():
    days = sample_days(config_of("igdt_chp", {"trials": 20_000}))
    assert days.mean(axis=0) == pytest.approx(DAY[["wind", "solar"]].to_numpy().T, abs=0.04)
    assert DAY[["wind", "solar"]].sum().tolist() == pytest.approx([64.6, 8.0], abs=0.05)
    assert forecast_day(config_of("igdt_chp", {"forecast": "at_mean"}))["wind"].sum() == pytest.approx(68.2, abs=0.05)
    assert beta(0.7305, 0.151, as_printed=True).std() == pytest.approx(0.060, abs=5e-4)


@pytest.mark.parametrize(
    ("distribution", "mean", "deviation"),
    [(beta, 0.5, 0.5), (beta, 0, 0.1), (beta, 1.2, 0), (weibull, 0, 1), (weibull, 1, 99)],
)
def test_moments_that_no_distribution_has_are_refused(distribution, mean, deviation):
    with pytest.raises(InputError, match=f"mean {mean:g}"):
        distribution(mean, deviation)


def test_bad_input_names_its_place(tmp_path):
    table = pd.read_csv(ROOT / "data" / "igdt_chp" / "table_5_radiation.csv")
    table.assign(deviation_kw_per_m2=table["deviation_kw_per_m2"].mask(table["hour"] == 12, 0.5)).to_csv(
        tmp_path / "sun.csv", index=False
    )
    table.head(23).to_csv(tmp_path / "short.csv", index=False)
    for overrides, message in [
        ({"radiation": tmp_path / "sun.csv"}, r"sun.csv, row 13: no Beta .* must be below 0.4437"),
        ({"radiation": tmp_path / "short.csv"}, "short.csv, column hour: it runs from 1 to 23"),
        ({"chp1.region": "[[0, 0], [2, 2], [2, 0], [0, 2]]"}, "chp1: the region intersects itself"),
        ({"chp2.cross_cost": 1}, "chp2: the cost is not convex"),
        ({"price_peak_hour": 25}, "no such hour"),
    ]:
        with pytest.raises(InputError, match=message):
            repro.run_experiment("igdt_chp", "cases", overrides)


def test_an_island_that_cannot_be_served_says_which_case_and_hour():
    with pytest.raises(repro.NoSolutionError, match=r"case 1: electricity demand exceeds supply by .* in hour"):
        repro.run_experiment("igdt_chp", "cases", {"levels.electric": 9})


@pytest.mark.parametrize("correlation", [0, 0.8, 1])
def test_correlated_hours_keep_their_distributions(correlation):
    hourly = list(CONFIG.read_wind_speed()["distribution"])
    draws = sample(hourly, 40_000, np.random.default_rng(0), correlation)
    scores = np.column_stack([stats.norm.ppf(each.cdf(column)) for each, column in zip(hourly, draws.T, strict=True)])
    assert (scores.mean(axis=0), scores.std(axis=0)) == (pytest.approx(0, abs=0.02), pytest.approx(1, abs=0.02))
    assert np.corrcoef(scores.T)[5, [6, 7]] == pytest.approx([correlation, correlation**2], abs=0.02)


def test_the_published_controls_agree_with_the_trials_and_with_the_value_of_each_day():
    controls = (
        published("igdt_chp", "promise_controls").set_index(["commitment", "hour_correlation", "tie"]).sort_index()
    )
    shares = published("igdt_chp", "promises").set_index("tie").sort_index()
    assert controls.loc["igdt", 0.0]["reached"].tolist() == shares["reached"].tolist()
    assert (controls.loc[~controls["can_fail"], "reached"] == 1).all()
    error = sample_days(CONFIG, 1).sum(axis=1) - (DAY["wind"] + DAY["solar"]).to_numpy()
    reached = (error @ DAY["price"].to_numpy() >= -CONFIG.beta * CASES.at[3, "profit"]).mean()
    assert controls.at[("deterministic", 1.0, "unlimited"), "reached"] == pytest.approx(reached, abs=0.002)


def test_a_price_without_a_level_is_taken_as_it_is():
    config = config_of("igdt_chp", {"levels.price": None, "price_peak_hour": None})
    assert config.read_day()["price"].equals(config.read_shapes()["price"])


def test_the_paired_comparison_of_six_days_by_hand():
    igdt, deterministic = np.array([10, 10, 10, 4, 10, np.nan]), np.array([12, np.nan, 3, 6, 4, np.nan])
    row = gains.paired(igdt, deterministic, 5)  # IGDT alone reaches 5 on three days, and the other plan on one
    assert (row["igdt_reached"], row["deterministic_reached"], row["gain"]) == pytest.approx((4 / 6, 2 / 6, 2 / 6))
    assert (row["p_value"], row["forgone"], row["deterministic_not_served"]) == pytest.approx((5 / 16, -9 / 4, 2 / 6))
    assert row["gain_high"] - row["gain"] == pytest.approx(1.96 * math.sqrt(2 / 3 / 6), rel=1e-4)
    assert gains.paired(igdt, igdt, 5)["p_value"] == 1


def one_hour_search(tmp_path, tie_mw):
    """One hour with 1 MW of demand, no heat demand and no storage: only the wind, the tie and one unit can serve it."""
    files = {
        "wind_speed": {"mean_m_per_s": 6, "deviation_m_per_s": 2},
        "radiation": {"mean_kw_per_m2": 0, "deviation_kw_per_m2": 0},
        "shapes": {"electric": 1, "heat": 0, "price": 1, "temperature_c": 20},
    }
    for key, row in files.items():
        pd.DataFrame([{"hour": 1} | row]).to_csv(tmp_path / f"{key}.csv", index=False)
    overrides = {key: tmp_path / f"{key}.csv" for key in files} | {
        "levels": dict.fromkeys(["price", "electric", "heat"]),
        "price_peak_hour": None,
        "chp1": {"no_load_cost": 200, "start_up_cost": 1000},
        "chp2": {"no_load_cost": 0, "start_up_cost": 1000},
        "fuel_cell": {"min_output": 0, "capacity": 0},
        "hour_correlations": [0],
        "gain_search": {"plants": ["no_battery"], "ties_mw": [tie_mw], "betas": [0.4], "confirmation_days": 2000},
    }
    return repro.run_experiment("igdt_chp", "gain_search", overrides)["gain_search"].set_index("sample")


def test_the_search_confirms_a_gain_that_is_known_in_closed_form(tmp_path):
    """The forecast covers the demand, so only IGDT pays 12 $ to start the unit, which then serves every calm day."""
    rows = one_hour_search(tmp_path, 0)
    calm, fresh = weibull(6, 2).cdf(3.5 + (11.9 - 3.5) / 6.1), rows.loc["confirmation"]
    assert (fresh["confirmed"], fresh["alpha"], fresh["igdt_reached"], fresh["days"]) == (True, 1, 1, 2000)
    assert fresh["gain_low"] < calm < fresh["gain_high"]
    assert fresh["forgone"] == pytest.approx(12)
    assert not rows.at["search", "confirmed"]


def test_the_search_finds_no_gain_where_the_tie_never_binds(tmp_path):
    assert one_hour_search(tmp_path, 20)["gain"].to_dict() == {"search": 0}


def test_the_days_of_the_confirmation_are_fresh():
    first, *others = (sample_days(CONFIG, 0, *labels).sum(axis=(1, 2)) for labels in (["confirmation"], ["search"], []))
    assert np.abs(np.corrcoef(first, others)[0, 1:]).max() < 0.1


@pytest.mark.parametrize(("misses", "agrees"), [(0, True), (2, True), (4, False)])
def test_a_sample_may_miss_as_often_as_the_papers_thousand_trials_allow(misses, agrees):
    assert stats.binom.pmf(0, 1000, claims.RARE) == pytest.approx(0.05)
    trials, cases, day, shares = (
        published("igdt_chp", name) for name in ("monte_carlo", "cases", "forecast", "promises")
    )
    trials.loc[trials["trial"] <= misses, ["profit", "wind_mwh"]] = 0
    found = claims.trial_claims(trials, cases, day, shares.assign(reached=1 - misses / 1000))
    judged = [
        each.check.agrees for each in found if each.id in ("all_trials_above", "daily_floor", "schedule_is_robust")
    ]
    assert judged == [agrees] * 3


@pytest.mark.parametrize(("chp_mw", "solar_mwh"), [(0, 0.5), (32, 1.5), (100, 2.75)])
def test_the_nearest_split_stays_within_what_the_wind_and_the_sun_can_give(chp_mw, solar_mwh):
    others = dict.fromkeys(["chp2.output", "power_only.output", "fuel_cell.output"], 0)
    hourly = pd.DataFrame({"wind.output": [1, 2, 0], "solar.output": [0, 1, 0.5], "chp1.output": chp_mw, **others})
    (split,) = island.nearest_split(hourly, pd.DataFrame({"wind": [4, 2.5, 1], "solar": [0.25, 2, 1]})).to_numpy()
    assert split * (4.5 + 3 * chp_mw) == pytest.approx([4.5 - solar_mwh, solar_mwh], abs=0.01)


def test_an_island_that_needs_its_wind_has_no_optimum_with_the_papers_shares():
    (split,) = repro.run_experiment("igdt_chp", "island_split", {"constant_cost": "while_on"})[
        "island_split"
    ].itertuples()
    assert (split.wind_share > 0.6, split.extra_cost) == (True, 0)


def test_the_threshold_of_the_rise_in_generation_cost_is_that_of_the_published_sweep():
    rise = published("igdt_chp", "dear_hours").set_index("hours")["rise"]
    agreeing = rise.index[(rise / 0.69 - 1).abs() <= 0.2]
    (cause,) = (finding.cause.text for finding in FINDINGS if finding.name == "generation_rises")
    assert f"in {agreeing.min()} to {agreeing.max()} hours, and ours does in {rise.index.max()}." in cause
    unit_hour = CONFIG.power_only.capacity * CONFIG.power_only.marginal_cost  # the first hour also pays for a start
    assert rise.diff()[2:].tolist() == pytest.approx([unit_hour / -CASES.at[1, "profit"]] * (len(rise) - 2), abs=1e-3)
    assert f"adds {100 * rise.diff().median():.0f} points" in cause
