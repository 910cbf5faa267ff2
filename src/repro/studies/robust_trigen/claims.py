"""The paper's claims with their verdicts."""

import pandas as pd

from repro.reporting.claims import Claim, Finding, Inputs
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.optima import Optima
from repro.studies.robust_trigen.plant import CASE_LABELS
from repro.studies.robust_trigen.statements import Statement, judge_statements

CAUSES = {
    "case_1_sales": "With the printed loads the nominal case already sells nothing at the peak price.",
    "case_2_boiler": "The heat store decides in which morning hour the boiler starts, and its loss is not printed.",
    "case_2_sales": "More heat demand runs the CHP harder, which frees electricity.",
    "case_2_heat_pump": "In those hours the heat pump already makes all the cooling in the nominal case.",
    "case_3_reason": "Cooling is also the smallest of the three demands.",
}
"""The likeliest causes, for the statements that fail on the printed inputs."""


def schedule_claims(config: Config, ranges: pd.DataFrame, reading_statements: pd.DataFrame) -> list[Claim]:
    """Return the statements of sections 4.2 to 4.5, with what the other readings make of those that fail."""

    def claim(statement: Statement) -> Claim:
        tried = reading_statements[reading_statements["id"] == statement.id]
        holding = "; ".join(tried.loc[tried["holds"], "reading"])
        readings = f"It holds with: {holding}." if holding else f"It fails under all {len(tried)} readings."
        cause = f"{CAUSES.get(statement.id, '')} {readings}".strip()
        return Claim(statement.id, statement.exhibit, statement.text, statement.finding, Inputs.PRINTED, cause)

    return [claim(statement) for statement in judge_statements(config, Optima(ranges))]


def guarantee_claims(cases: pd.DataFrame, row_budgets: pd.DataFrame, feasibility: pd.DataFrame) -> list[Claim]:
    """Return what section 4.5, the abstract and the conclusion say about cost and feasibility."""
    costs = cases.set_index("case")["cost"]
    rival = costs.drop("all").idxmax()
    dearest = Finding(
        "the worst",
        f"{costs['all']:,.0f} won; next is {CASE_LABELS[rival]} with {costs[rival]:,.0f}",
        "highest cost",
        costs["all"] >= costs[rival],
    )

    first, last = row_budgets.iloc[0], row_budgets.iloc[-1]
    controls = Finding(
        "cost rises with it",
        f"{first.cost:,.0f} won at {first.budget:g}, {last.cost:,.0f} at {last.budget:g}",
        "never falls, and rises overall",
        bool((row_budgets["cost"].diff().dropna() >= -0.01).all() and last.cost > first.cost),
    )

    served = {(row.operation, row.demands): row for row in feasibility.itertuples()}
    corners, sampled, redispatched = (
        served["fixed", "corners"],
        served["fixed", "sampled"],
        served["redispatched", "corners"],
    )
    everywhere = Finding(
        "all",
        f"{corners.served} of {corners.tested} corners, {sampled.served:,} of {sampled.tested:,} sampled days",
        "none may fail",
        corners.served == corners.tested and sampled.served == sampled.tested,
    )
    return [
        Claim(
            "case_4_worst",
            "fig_8",
            "Case 4: it is the worst of the cases",
            dearest,
            Inputs.PRINTED,
            "More demand can cost less when prices are negative.",
        ),
        Claim(
            "budget_controls",
            "conclusion",
            "The budget sets how conservative the schedule is",
            controls,
            Inputs.PRINTED,
            "The budgets tried do not change the demand, or more demand costs less.",
        ),
        Claim(
            "feasible_in_box",
            "abstract",
            "The schedule is feasible for every demand in the box",
            everywhere,
            Inputs.PRINTED,
            cause="(2) and (4) are equalities, so a fixed schedule meets them for one demand only.",
            note=f"If devices may be redispatched, {redispatched.served} of {redispatched.tested} corners are served.",
            decisive=True,
        ),
    ]
