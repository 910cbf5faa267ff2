"""The paper's claims with their verdicts."""

import pandas as pd

from repro.reporting.checks import Check
from repro.reporting.claims import Claim, printed
from repro.studies.robust_trigen.comparisons import moved_hours
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.optima import Optima
from repro.studies.robust_trigen.plant import CASE_LABELS
from repro.studies.robust_trigen.statements import Statement, judge_statements


def schedule_claims(config: Config, ranges: pd.DataFrame, reading_statements: pd.DataFrame) -> list[Claim]:
    """Return the statements of sections 4.2 to 4.5, with a note on whether each holds under the other readings."""

    def claim(statement: Statement) -> Claim:
        tried = reading_statements[reading_statements["id"] == statement.id]
        opposite = "; ".join(tried.loc[tried["holds"] != statement.check.agrees, "reading"])
        ours, other = ("holds", "fails") if statement.check.agrees else ("fails", "holds")
        if opposite:
            note = f"The claim {other} with: {opposite}."
        else:
            note = f"The claim {ours} under all {len(tried)} readings."
        return printed(statement.id, statement.exhibit, statement.text, statement.check, note)

    return [claim(statement) for statement in judge_statements(config, Optima(ranges))]


def guarantee_claims(cases: pd.DataFrame, row_budgets: pd.DataFrame, feasibility: pd.DataFrame) -> list[Claim]:
    """Return what section 4.5, the abstract and the conclusion say about cost and feasibility."""
    costs = cases.set_index("case")["cost"]
    rival = costs.drop("all").idxmax()
    costs_most = Check(
        "the worst",
        f"{costs['all']:,.0f} won; the highest of the others is {CASE_LABELS[rival]} with {costs[rival]:,.0f}",
        "highest cost",
        costs["all"] >= costs[rival],
    )

    first, last = row_budgets.iloc[0], row_budgets.iloc[-1]
    controls = Check(
        "cost rises with it",
        f"{first.cost:,.0f} won at {first.budget:g}, {last.cost:,.0f} at {last.budget:g}",
        "never falls, and rises overall",
        bool((row_budgets["cost"].diff().dropna() >= -0.01).all() and last.cost > first.cost),
    )

    served = feasibility.set_index(["operation", "demands"])
    adapted, fixed = served.loc["redispatched", "corners"], served.loc["fixed", "sampled"]
    everywhere = Check(
        "all",
        f"{adapted['served']:.0f} of {adapted['tested']:.0f} corners, at up to {adapted['largest_cost']:,.0f} won",
        "every corner, at no more than the cost of Case 4",
        bool(adapted["served"] == adapted["tested"] and adapted["largest_cost"] <= costs["all"] + 0.01),
    )
    as_planned = (
        f"With every output fixed as planned, {fixed['served']:,.0f} of {fixed['tested']:,.0f} sampled days balance."
    )
    return [
        printed("case_4_worst", "fig_8", "Case 4: it is the worst of the cases", costs_most),
        printed("budget_controls", "conclusion", "The budget sets how conservative the schedule is", controls),
        printed(
            "feasible_in_box",
            "abstract",
            "The model can serve every demand in the box, at no more than the planned cost",
            everywhere,
            as_planned,
        ),
    ]


def coupling_claim(ranges: pd.DataFrame) -> Claim:
    """Return the conclusion that uncertain heat or cooling also moves the supply of electricity."""
    optima = Optima(ranges)
    hours = {case: moved_hours(optima, case, ["chp.output", "grid.net"]) for case in ("heat", "cooling")}
    ours = " and ".join(f"{len(moved)} hours of {CASE_LABELS[case]}" for case, moved in hours.items())
    check = Check("they do", f"at every optimum, in {ours}", "one hour or more in each", all(hours.values()))
    return printed("coupled", "conclusion", "Uncertain heat and cooling also move the CHP or the trade", check)


def trade_off_claim(price_of_robustness: pd.DataFrame) -> Claim:
    """Return the conclusion that conservativeness is traded against the probability of a feasible solution."""
    rows = price_of_robustness[price_of_robustness["law"] == "uniform"]
    first, last = rows.iloc[0], rows.iloc[-1]
    ours = (
        f"a device limit is violated on {first.limit_violation_rate:.0%} of sampled days "
        f"at a premium of {first.premium:z.0%}, and on {last.limit_violation_rate:.0%} at {last.premium:.0%}"
    )
    trades = last.premium > first.premium and last.limit_violation_rate < first.limit_violation_rate
    check = Check("a trade-off", ours, "the premium rises and the rate falls, with our joint budget", bool(trades))
    return printed("budget_trades_off", "conclusion", "A more conservative plan is feasible more often", check)
