import numpy as np
import pandas as pd
import pytest

import repro
from repro.errors import InputError
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.recourse import Recourse
from repro.studies.interval_cchp.claims import trade_off
from repro.studies.interval_cchp.config import CARRIERS, DEVICES, SEASONS
from repro.studies.interval_cchp.model import Year, annuity, both_ends, intervals
from support import config_of, published


def test_zero_widths_at_weight_0_are_the_plain_two_stage_model():
    middles = {key: float(np.mean(ends)) for key, ends in intervals(config_of("interval_cchp")).items()}
    config = config_of("interval_cchp", {key: [value, value] for key, value in middles.items()})
    plain = solve_extensive(Year(config, middles).problem).upper_bound
    assert [end.cost for end in both_ends(config)[1].solve()] == pytest.approx([plain, plain])


@pytest.mark.parametrize("strategy", ["free", "thermal"])
def test_one_compilation_on_other_data_costs_what_a_model_built_on_those_data_does(strategy):
    config = config_of("interval_cchp", {"strategy": strategy})
    favourable, unfavourable = ({key: ends[side] for key, ends in intervals(config).items()} for side in (0, 1))
    years = [Year(config, favourable), Year(config, unfavourable)]
    plan = np.array([40, 60, 50, 70, 10, 20, 90, 0.1])  # every device is installed, and some load is unmet
    rebuilt = np.concatenate([Recourse(year.problem).evaluate(plan).totals for year in years])
    assert np.isfinite(rebuilt).all()
    assert Recourse(years[0].on_other_data([favourable, unfavourable])).evaluate(plan).totals == pytest.approx(rebuilt)


def test_a_flat_heat_load_costs_what_one_works_out_by_hand(tmp_path):
    day = {f"{season}_{name}_kw": 10 * (name == "heat") for season in SEASONS for name in CARRIERS}
    day |= {f"{season}_sun_w_per_m2": 0 for season in SEASONS}
    pd.DataFrame(day, pd.Index([1, 2], name="hour")).to_csv(tmp_path / "days.csv")
    overrides = {"days": tmp_path / "days.csv", "peak_hours": [], "interest": 0, "robustness_levels": [0]}
    row = repro.run_experiment("interval_cchp", "robustness_levels", overrides)["robustness_levels"].iloc[0]
    energy = 10 * 2 * 365 * (0.2 * 0.8 + 0.6 + 0.2 * 1.25)
    assert row["cost_lower"] == pytest.approx(12.5 * 80 / 20 + energy * 0.03 / 0.88)
    assert row["cost_upper"] == pytest.approx(12.5 * 110 / 20 + energy * 0.038 / 0.82)


@pytest.mark.parametrize(("probabilities", "onset"), [([0.2, 0.6, 0.2], 2.5), ([0.2, 0.4, 0.4], 1.25)])
def test_waste_pays_from_the_level_that_the_probability_of_the_expensive_year_gives(tmp_path, probabilities, onset):
    """A dollar wasted in a cheap year lowers the term by 2 q rho, where q is that probability."""
    day = {f"{season}_{name}_kw": 10 * (name == "heat") for season in SEASONS for name in CARRIERS}
    day |= {f"{season}_sun_w_per_m2": 0 for season in SEASONS}
    pd.DataFrame(day, pd.Index([1, 2], name="hour")).to_csv(tmp_path / "days.csv")
    overrides = {"days": tmp_path / "days.csv", "peak_hours": [], "probabilities": probabilities}
    problem = both_ends(config_of("interval_cchp", overrides))[1]
    assert [problem.solve(factor * onset)[0].waste > 0 for factor in (0.99, 1.01)] == [False, True]


def test_the_trade_off_leaves_out_the_levels_with_waste():
    ends = {"cost": [100, 102, 150], "deviation": [10, 8, 0], "waste": [0, 0, 40]}
    levels = pd.DataFrame({f"{name}_{side}": ends[name] for name in ends for side in ("lower", "upper")})
    levels["robustness"] = [0, 1, 5]
    assert trade_off(levels) == "From ρ = 0 to 1, the expected cost rises by 2.0% and its spread falls by 20.0%"
    assert trade_off(levels.tail(2)) == "Fewer than two levels are free of waste"


def test_the_annuity_repays_the_investment():
    assert sum(annuity(0.06, 20) / 1.06**year for year in range(1, 21)) == pytest.approx(1)


@pytest.mark.parametrize("strategy", ["electric", "thermal"])
def test_the_prime_mover_follows_its_load(strategy):
    table = repro.run_experiment("interval_cchp", "dispatch", {"strategy": strategy})["dispatch"]
    rows = table.query("end == 'upper' and device == 'prime_mover' and quantity == 'output'")
    days = (
        config_of("interval_cchp").read_days().stack(level=0).loc[list(zip(rows["hour"], rows["season"], strict=True))]
    )
    load = days["electricity"] if strategy == "electric" else days["heat"] + days["cooling"] / 0.75
    shares = rows["value"].to_numpy() / (rows["level"].to_numpy() * load.to_numpy())
    assert shares.min() > 0
    assert shares == pytest.approx(shares[0])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"gas_usd_per_kwh": [0.04, 0.03]}, "gas_usd_per_kwh = .*: the interval is reversed"),
        ({"boiler.efficiency": [0.9, 0.8]}, "boiler.efficiency = .*: the interval is reversed"),
        ({"probabilities": [0.2, 0.6, 0.3]}, "the probabilities sum to 1.1"),
        ({"probabilities": [0.5, 0.5]}, "2 probabilities for 3 scenarios"),
        ({"peak_usd_per_kwh": [-0.1, 0.1]}, "peak_usd_per_kwh.0 = -0.1"),
        ({"peak_hours": [25]}, "no such hour"),
    ],
)
def test_wrong_data_are_named(overrides, message):
    with pytest.raises(InputError, match=message):
        config_of("interval_cchp", overrides)


def test_the_published_results_keep_the_orders_that_theory_demands():
    levels, strategies = published("interval_cchp", "robustness_levels"), published("interval_cchp", "strategies")
    assert levels["cost_lower"].is_monotonic_increasing
    assert levels["deviation_lower"].is_monotonic_decreasing
    assert (levels.loc[levels["robustness"] < 0.625, ["waste_lower", "waste_upper"]] == 0).all(axis=None)
    assert published("interval_cchp", "checks").at[0, "wasteful_weight"] == pytest.approx(1 / (2 * 0.2), abs=0.005)
    assert strategies["cost_lower"].tolist() == pytest.approx(strategies["best_case"].tolist())
    assert (strategies["cost_upper"] >= strategies["worst_case"]).all()
    assert strategies.set_index("strategy")[["best_case", "worst_case"]].idxmin().tolist() == ["free", "free"]
    sizes = published("interval_cchp", "robustness_levels_capacities")
    assert set(sizes["device"]) == set(DEVICES)
    assert (sizes["lower"] <= sizes["upper"]).all()
