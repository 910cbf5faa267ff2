"""The claims that the paper's own model and tables decide, without any stand-in."""

from statistics import fmean

import pandas as pd

from repro.reporting.checks import Check, Printed, follows
from repro.reporting.claims import Claim, printed
from repro.studies.benders_cchp.tables import EXHIBITS, MEASURES, PAPER_AVERAGES, PAPER_RUNS, PAPER_SIZES

FORMS = {"gap": "{:.3%}", "seconds": "{:,.2f} s", "iterations": "{:.1f}"}


def size_claims(table: pd.DataFrame) -> list[Claim]:
    """Return the claims of Table 2.3, from the table of `tables.table_2_3`."""
    rows, claims = table.dropna(), []
    for kind, variables in [("binaries", "binary"), ("continuous", "continuous")]:
        matches = int((rows[f"listed_{kind}"] == rows[f"paper_{kind}"]).sum())
        check = Check("all", f"{matches} of {len(rows)}", "exactly", matches == len(rows) > 0)
        text = f"The counts of {variables} variables are those of the model"
        claims.append(printed(f"{kind}_counted", "table_2_3", text, check))
    counts = PAPER_SIZES.pivot(index="buildings", columns="periods", values="paper_constraints")
    growing = int((counts[288] > counts[144]).sum())
    check = Check("for every cluster", f"for {growing} of {len(counts)}", "all", growing == len(counts))
    return [*claims, printed("constraints_counted", "table_2_3", "More periods mean more constraints", check)]


def bound_claim(counterexample: pd.DataFrame) -> Claim:
    """Return whether the master with (2.176) as printed gives a lower bound, on the counterexample."""
    bound, optimum = counterexample["lower_bound"].iloc[-1], counterexample["upper_bound"].iloc[0]
    check = Check("a lower bound", f"{bound:g} $, where the optimum is {optimum:g} $", "none", bound <= optimum + 1e-6)
    return printed("hourly_bound", "section 2.4.4.3", "The master with (2.176) as printed gives a lower bound", check)


def average_claims() -> list[Claim]:
    """Return whether each printed average is that of its column, and whether the quoted savings follow from them."""
    columns, claims = PAPER_RUNS.groupby(["periods", "method"]), []
    for (periods, method), average in PAPER_AVERAGES.iterrows():
        for measure in MEASURES:
            result = average[f"paper_{measure}"]
            entry_decimals, result_decimals = _decimals(measure, periods, method, result)
            column = columns.get_group((periods, method))[f"paper_{measure}"]
            entries = [Printed(value, entry_decimals) for value in column]
            check = follows(Printed(result, result_decimals), fmean, entries, FORMS[measure])
            text = f"The average {measure} of {method} is that of the paper's own column"
            claims.append(printed(f"average_{measure}_{method}_{periods}", EXHIBITS[periods], text, check))
    seconds = PAPER_AVERAGES.loc[288, "paper_seconds"]
    for method, quoted in [("all_cuts", Printed(0.95, 2)), ("multicut", Printed(0.7, 1))]:
        times = [Printed(seconds[method], 2), Printed(seconds["pareto"], 2)]
        check = follows(quoted, lambda both: 1 - both[0] / both[1], times, "{:.1%}")
        text = f"The time that {method} is said to save follows from the paper's own table"
        claims.append(printed(f"printed_saving_{method}", "table_2_5", text, check))
    return claims


def _decimals(measure: str, periods: int, method: str, average: float) -> tuple[int, int]:
    """Return the decimals of a column's entries and of its average. Gaps are fractions, and iterations are exact."""
    if measure == "iterations":
        return 12, (1 if average % 1 else 0)
    if measure == "gap":
        return 4, 4
    if (periods, method) == (144, "multicut"):
        return 1, 2
    return 2, 2
