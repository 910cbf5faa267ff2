"""The trial's scoring, on weeks whose answer is known, and its stored weeks."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from repro.site.config.loading import read_settings
from repro.studies.comparison import claims
from repro.studies.comparison.answers import Answer
from repro.studies.comparison.contrasts import SIX, contrasts, interval, resampled, tuned
from support import config_of, published

CONFIG = config_of("comparison")
SETTINGS = read_settings(CONFIG.metered_site)


def run(method, cash, lost=0.0, building="a", value=np.nan, chosen=True):
    """Return 48 weeks of one run. A lost kWh costs 5."""
    weeks = pd.DataFrame({"week": range(48), "cash": cash, "lost_kwh": lost, "situation": "strong", "method": method})
    weeks = weeks.assign(building=building, value=value, chosen=chosen, penalty=5 * weeks["lost_kwh"])
    return weeks.assign(cost_1=weeks["cash"], cost_2=weeks["penalty"])


def scored(*runs, sample="development"):
    weeks = pd.concat([*runs, *(run("perfect_foresight", 50, building=b) for b in {r["building"][0] for r in runs})])
    return contrasts({sample: tuned(weeks.reset_index(drop=True))}, SETTINGS)


def test_a_margin_breaks_even_where_the_lost_load_is_worth_its_extra_cash():
    row = scored(run("deterministic", 100, lost=20), run("reserve", 130, lost=5)).iloc[0]
    found = row[["saving", "cash_saving", "break_even", "share_of_foresight", "days"]].tolist()
    assert found == pytest.approx([45 / 200, -30 / 200, 30 / 15, 45 / 150, 96])


def test_a_margin_that_avoids_nothing_has_no_break_even_price():
    assert np.isnan(scored(run("deterministic", 100), run("reserve", 130)).at[0, "break_even"])


def test_a_large_building_counts_no_more_than_a_small_one():
    small, large = (
        [run("deterministic", 100), run("kl", 80)],
        [run(m, 9000, building="b") for m in ("deterministic", "kl")],
    )
    row = scored(*small, *large).iloc[0]
    assert row[["saving", "least_of_buildings", "most_of_buildings"]].tolist() == pytest.approx([0.1, 0, 0.2])


def test_a_value_is_chosen_without_the_week_that_it_is_used_in():
    cheaper_once = np.where(np.arange(48) == 10, 0, 101)
    weeks = pd.concat([run("kl", 100, value=1), run("kl", cheaper_once, value=2, chosen=False)], ignore_index=True)
    assert tuned(weeks)["value"].tolist() == [1] * 11 + [2] * 37


def test_a_saving_that_one_week_brings_is_not_shown():
    row = scored(run("deterministic", np.where(np.arange(48) == 7, 5000, 100)), run("kl", 100)).iloc[0]
    assert row["saving"] > 0.5
    assert row[["saving_low", "without_best_week"]].tolist() == [0, 0]


def test_the_interval_holds_its_share_of_true_means():
    weeks, counts = np.random.default_rng(0).normal(size=(400, 48)), resampled(48)[1:2001]
    low, high = np.array([interval(counts @ each, 48, 0.1) for each in weeks]).T
    assert ((low < 0) & (high > 0)).mean() == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize(
    ("first", "second", "verdict", "words"),
    [
        ({"kl": 90}, {"kl": 95}, "consistent", "kl: 10.0% (10.0 to 10.0) and 5.0% (5.0 to 5.0)"),
        ({"kl": 90}, {"igdt": 95}, "undecided", "at most 10.0%"),
        ({}, {}, "differs", "at most -1.0%"),
    ],
)
def test_the_answer_is_yes_only_if_one_method_saves_in_both_samples(first, second, verdict, words):
    others = dict.fromkeys([*SIX, "reserve", "look_ahead"], 101) | {"deterministic": 100}
    samples = {"development": first, "confirmation": second}
    table = pd.concat(
        scored(*(run(*pair) for pair in (others | costs).items()), sample=name) for name, costs in samples.items()
    )
    assert str(Answer(table, "strong")) == words
    assert {each.id: each.verdict() for each in claims.trial_claims(table)}["six_strong"] == verdict


@pytest.mark.parametrize("sample", ["development", "confirmation"])
def test_the_stored_weeks_are_the_whole_design_and_none_beats_foresight(sample):
    design, weeks = CONFIG.read_trial(), published("comparison", sample)
    weeks["cost"] = weeks.filter(like="cost_").sum(axis=1)
    best = weeks.pivot_table("cost", ["situation", "building", "week"], "method", "min")
    own = getattr(design, sample)
    starts = pd.date_range(own.first_day, periods=48, freq="7D").strftime("%Y-%m-%d")
    assert set(best.index) == set(product(design.situations, own.heat_per_gas, starts))
    assert best.notna().all(axis=None)
    assert (best["perfect_foresight"] <= best.min(axis=1) * (1 + SETTINGS.solver.gap)).all()
