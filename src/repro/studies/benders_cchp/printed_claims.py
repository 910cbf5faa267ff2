"""What the paper's own model and tables decide, without any stand-in."""

import pandas as pd

from repro.reporting.claims import Claim, Finding, printed, within
from repro.studies.benders_cchp.tables import MEASURES, PAPER_AVERAGES, PAPER_RUNS, PAPER_SIZES

EXHIBITS = {144: "table_2_4", 288: "table_2_5"}
SLIP = "Likeliest a slip in the average."


def size_claims(table: pd.DataFrame) -> list[Claim]:
    """Return the claims of Table 2.3, from the table of `tables.table_2_3`."""
    rows, claims = table.dropna(), []
    for kind, cause in [
        ("binaries", "(2.50) lists 11 for each period."),
        ("continuous", "The table counts (18 + 3 I) T variables, and Table 2.1 lists (16 + 5 I) T."),
    ]:
        matches = int((rows[f"listed_{kind}"] == rows[f"paper_{kind}"]).sum())
        finding = Finding("all", f"{matches} of {len(rows)}", "exactly", matches == len(rows) > 0)
        claims.append(
            printed(f"{kind}_counted", "table_2_3", f"The counts of {kind} are those of the model", finding, cause)
        )
    steps = PAPER_SIZES.groupby("periods")["paper_constraints"].diff().dropna()
    grows = Finding("in every step", f"in {(steps > 0).sum()} of {len(steps)}", "all", bool((steps > 0).all()))
    cause = "(2.5), (2.15) and (2.16) add three rows for each building and period, yet the table repeats its counts."
    return [*claims, printed("constraints_counted", "table_2_3", "More buildings mean more constraints", grows, cause)]


def average_claims() -> list[Claim]:
    """Return whether each printed average is that of its column, and whether the quoted savings follow from them."""
    means, claims = PAPER_RUNS.groupby(["periods", "method"]).mean(), []
    forms = {"gap": ("{:.3%}", 0.000051), "seconds": ("{:,.2f} s", 0.0101), "iterations": ("{:.1f}", 0.51)}
    for (periods, method), average in PAPER_AVERAGES.iterrows():
        for measure in MEASURES:
            column, (form, tolerance) = f"paper_{measure}", forms[measure]
            finding = within(average[column], means.at[(periods, method), column], tolerance, form)
            text = f"The average {measure} of {method} is that of the paper's own column"
            claims.append(printed(f"average_{measure}_{method}_{periods}", EXHIBITS[periods], text, finding, SLIP))
    seconds = PAPER_AVERAGES.loc[288, "paper_seconds"]
    for method, quoted in [("all_cuts", 0.95), ("multicut", 0.7)]:
        finding = within(quoted, 1 - seconds[method] / seconds["pareto"], 0.01, "{:.1%}")
        text = f"The time that {method} is said to save follows from the paper's own table"
        claims.append(printed(f"printed_saving_{method}", "table_2_5", text, finding, "It fits neither table."))
    return claims
