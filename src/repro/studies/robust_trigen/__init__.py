"""Hussain, Bui, Kim, Im and Lee: Optimal operation of tri-generation microgrids considering demand uncertainties."""

from repro.pipeline.study import Experiment, Study
from repro.studies.robust_trigen.config import Config

PLANT = (
    *("profile", "deviation", "solver"),
    *("chp", "boiler", "chiller", "heat_pump", "cooling_limits_on", "battery", "heat_store"),
)

STUDY = Study(
    name="robust_trigen",
    title="box-robust tri-generation (Hussain et al.)",
    config=Config,
    graded_on="76b5cebc3169",
    experiments=(
        Experiment(
            "cases",
            "cost and schedule of the nominal and the four uncertain cases",
            (*PLANT, "budget"),
            ("schedules",),
            unsteady=("cases_schedules",),
        ),
        Experiment("optimal_ranges", "the range of each quantity over all optimal schedules", (*PLANT, "budget")),
        Experiment(
            "readings",
            "costs and claims under other interpretations of what the paper leaves open",
            (*PLANT, "budget"),
            ("statements",),
        ),
        Experiment("row_budgets", "cost as the paper's budget for each balance grows", (*PLANT, "row_budgets")),
        Experiment(
            "box_feasibility",
            "whether the Case 4 schedule serves every demand in the box",
            (*PLANT, "budget", "samples", "seed"),
            module="guarantees",
        ),
        Experiment(
            "price_of_robustness",
            "cost and violation rates for one budget over all hours and carriers",
            (*PLANT, "joint_budgets", "samples", "seed"),
            module="guarantees",
        ),
    ),
    figures=("toy", *(f"fig_{number}" for number in range(1, 10)), "price_of_robustness"),
    tables=("table_1", "table_2", "claims", "findings"),
)
