"""Draws every figure from the published tables, and measures what a reader would see as a fault."""

import itertools
from functools import cache, partial

import matplotlib as mpl
import pytest

from layout import check_layout, layout_faults
from repro.pipeline.study import find_study, study_names
from repro.reporting.share_figure import holds_shares
from repro.reporting.style import DEVICE_COLOURS, panels, to_png
from repro.site.config.settings import Backtest
from repro.site.report import backtest_figures
from repro.site.report import figures as site_figures
from repro.site.scheduling import plan_day
from repro.studies.benders_cchp import algorithm_figures
from repro.studies.benders_cchp import claims as benders_claims
from repro.studies.benders_cchp import figures as benders_figures
from repro.studies.benders_cchp import input_figures as benders_inputs
from repro.studies.benders_cchp.demand import loads
from repro.studies.benders_cchp.sweeps import swept
from repro.studies.chance_microgrid import claims as chance_claims
from repro.studies.chance_microgrid import figures as chance_figures
from repro.studies.comparison import exhibits
from repro.studies.comparison.experiments import reference_site
from repro.studies.igdt_chp import figures as igdt_figures
from repro.studies.igdt_chp import input_figures as igdt_inputs
from repro.studies.interval_cchp import figures as interval_figures
from repro.studies.kl_chp import figures as kl_figures
from repro.studies.kl_chp import threshold_figures
from repro.studies.robust_trigen import figures as trigen_figures
from repro.studies.robust_trigen import schematic
from support import config_of, published

kl, trigen = partial(published, "kl_chp"), partial(published, "robust_trigen")


def trigen_case(draw, case):
    return draw(trigen("cases_schedules"), trigen("optimal_ranges"), case)


CASE_FIGURES = itertools.product(
    ["electric", "heat", "cooling", "all"], [trigen_figures.supply, trigen_figures.cooling]
)
FIGURES = {
    "robust_trigen/fig_1": schematic.networks,
    **{f"robust_trigen/fig_{n}": partial(trigen_case, draw, case) for n, (case, draw) in enumerate(CASE_FIGURES, 2)},
    "robust_trigen/price_of_robustness": lambda: trigen_figures.price_of_robustness(trigen("price_of_robustness")),
    "kl_chp/fig_1": kl_figures.microgrid,
    "kl_chp/fig_2": lambda: kl_figures.fleet_sizes(kl("fleet_sizes")),
    "kl_chp/fig_3": lambda: kl_figures.strategies(kl("strategies")),
    "kl_chp/fig_4": lambda: kl_figures.price_budgets(kl("price_budgets")),
    "kl_chp/fig_5": lambda: kl_figures.heat_ratios(kl("heat_ratios")),
    "kl_chp/fig_6": lambda: kl_figures.sensitivity(kl("sensitivity")),
    "kl_chp/schedule": lambda: kl_figures.schedule(kl("strategies_schedules"), config_of("kl_chp").read_prices()),
    "kl_chp/thresholds": lambda: threshold_figures.against_table_2(kl("table_2")),
    "kl_chp/references": lambda: threshold_figures.references(kl("references"), stand_in=True),
    "kl_chp/fault_rates": lambda: threshold_figures.fault_rates(kl("fault_rates")),
}


igdt = partial(published, "igdt_chp")


def igdt_case(draw, *case):
    return draw(igdt("cases_schedules"), igdt("forecast"), *case)


FIGURES |= {
    "igdt_chp/fig_1": lambda: igdt_inputs.region_types(config_of("igdt_chp")),
    "igdt_chp/fig_2": igdt_inputs.microgrid,
    "igdt_chp/fig_3": lambda: igdt_inputs.heat_demand(igdt("forecast")),
    "igdt_chp/fig_4": lambda: igdt_inputs.regions(config_of("igdt_chp")),
    "igdt_chp/fig_5": lambda: igdt_inputs.temperature(igdt("forecast")),
    "igdt_chp/fig_6": lambda: igdt_inputs.sample_day(igdt("forecast")),
    **{f"igdt_chp/fig_{n}": partial(igdt_case, igdt_figures.electricity, k) for k, n in enumerate([7, 9, 11, 14], 1)},
    **{f"igdt_chp/fig_{n}": partial(igdt_case, igdt_figures.heat, k) for k, n in enumerate([8, 10], 1)},
    "igdt_chp/fig_12": partial(igdt_case, igdt_figures.demand_response),
    "igdt_chp/fig_13": lambda: igdt_figures.radius_and_profit(igdt("radii")),
    "igdt_chp/fig_15": lambda: igdt_figures.monte_carlo(igdt("monte_carlo"), igdt("cases")),
    "igdt_chp/radii": lambda: igdt_figures.both_radii(igdt("radii")),
    "igdt_chp/gain_search": lambda: igdt_figures.gain_search(igdt("gain_search")),
    "igdt_chp/promise_controls": lambda: igdt_figures.promise_controls(igdt("promise_controls")),
    "igdt_chp/held_commitment": lambda: igdt_figures.held_commitment(igdt("held_commitment")),
}

benders = partial(published, "benders_cchp")
FIGURES |= {
    "benders_cchp/fig_2_1": benders_inputs.cchp,
    "benders_cchp/fig_2_2": lambda: benders_inputs.seasons(benders("loads"), loads(swept(config_of("benders_cchp")))),
    "benders_cchp/fig_2_3": lambda: benders_inputs.cooling(benders("loads")),
    "benders_cchp/fig_2_4": lambda: benders_inputs.scenario_tree(config_of("benders_cchp")),
    **{
        f"benders_cchp/{name}": lambda case=(device, season): benders_figures.capacity(benders("capacities"), *case)
        for device, names in benders_claims.FIGURES.items()
        for season, name in zip(["summer", "winter"], names, strict=True)
    },
    "benders_cchp/fig_2_11": lambda: benders_figures.tariffs(benders("tariff_plans")),
    "benders_cchp/fig_2_14": lambda: algorithm_figures.sample_sizes(benders("sample_sizes"), benders("race_extensive")),
    "benders_cchp/race": lambda: algorithm_figures.profiles(benders("race")),
    "benders_cchp/convergence": lambda: algorithm_figures.convergence(benders("convergence_history")),
    "benders_cchp/plan": lambda: benders_figures.plan(benders("winter_day"), "A winter day"),
}

chance = partial(published, "chance_microgrid")
FIGURES |= {
    "chance_microgrid/fig_3_1": chance_figures.microgrid,
    **{
        f"chance_microgrid/{name}": lambda device=device: chance_figures.capacity(chance("capacities"), device)
        for device, name in chance_claims.FIGURES.items()
    },
    "chance_microgrid/fig_3_5": lambda: chance_figures.sources(chance("dispatch"), "summer"),
    "chance_microgrid/fig_3_6": lambda: chance_figures.sources(chance("dispatch"), "winter"),
    "chance_microgrid/fig_3_7": lambda: chance_figures.outage(chance("outages"), "generator"),
    "chance_microgrid/fig_3_8": lambda: chance_figures.outage(chance("outages"), "store"),
    "chance_microgrid/relation": lambda: chance_figures.relation(chance("relation"), chance("sized_panels")),
    "chance_microgrid/cost_of_risk": lambda: chance_figures.cost_of_risk(chance("sized_panels")),
}

interval = partial(published, "interval_cchp")
FIGURES |= {
    "interval_cchp/microgrid": interval_figures.microgrid,
    "interval_cchp/days": lambda: interval_figures.days(config_of("interval_cchp").read_days()),
    "interval_cchp/capacities": lambda: interval_figures.capacities(interval("robustness_levels_capacities")),
    "interval_cchp/costs": lambda: interval_figures.costs(interval("robustness_levels")),
    "interval_cchp/risk": lambda: interval_figures.risk(interval("robustness_levels")),
    "interval_cchp/dispatch": lambda: interval_figures.dispatch(interval("dispatch"), 1),
    "interval_cchp/strategies": lambda: interval_figures.strategies(interval("strategies")),
    "interval_cchp/coverage": lambda: interval_figures.coverage(interval("coverage")),
}


def comparison_scores(draw):
    return draw(dict(list(published("comparison", "summary").groupby("errors"))), "USD", "Scores")


@cache
def example_plan():
    site, days = reference_site(config_of("comparison"), "normal")
    return plan_day(site, "deterministic", str(days[0])), site.settings


FIGURES |= {
    "comparison/forecast": lambda: site_figures.forecasts(example_plan()[0]["forecast"], example_plan()[1]),
    "comparison/plan": lambda: site_figures.dispatch(example_plan()[0]["schedule"], example_plan()[1]),
    "comparison/extra_costs": partial(comparison_scores, backtest_figures.extra_costs),
    "comparison/frontiers": partial(comparison_scores, backtest_figures.frontiers),
    "comparison/seeds": lambda: exhibits.seeds(published("comparison", "seeds_summary")),
    "comparison/metered": lambda: exhibits.metered(published("comparison", "metered_summary")),
    "comparison/metered_variants": lambda: exhibits.metered_variants(published("comparison", "metered_summary")),
    "comparison/metered_days": lambda: exhibits.metered_days(published("comparison", "metered"), Backtest()),
}


FIGURES |= {
    f"{study}/plausible": lambda study=study: holds_shares(published(study, "findings")) for study in study_names()
}


DECLARED = [f"{study}/{name}" for study in study_names() for name in find_study(study).figures]


@pytest.mark.parametrize("name", [name for name in DECLARED if "/toy" not in name])  # tests/notebooks draws the toys
def test_no_text_overlaps_or_is_clipped_and_axes_have_units(name):
    check_layout(FIGURES[name]())


def test_the_layout_check_sees_both_faults():
    figure, (axes,) = panels("A title too long for the page " * 6)
    axes.text(0.5, 0.5, "one")
    axes.text(0.5, 0.5, "two")
    figure.draw_without_rendering()
    assert [fault.split()[-1] for fault in layout_faults(figure)] == ["two", "clipped"]


def test_a_users_matplotlib_settings_change_nothing():
    plain = to_png(FIGURES["kl_chp/fig_4"]())
    with mpl.rc_context({"font.size": 30, "savefig.dpi": 20, "axes.facecolor": "red", "savefig.bbox": "tight"}):
        assert to_png(FIGURES["kl_chp/fig_4"]()) == plain


def test_each_device_has_a_colour_of_its_own():
    assert len(set(DEVICE_COLOURS.values())) == len(DEVICE_COLOURS)
