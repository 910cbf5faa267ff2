"""The claims of Table 2 and section 4.2. All their inputs are printed."""

import pandas as pd

from repro.reporting.claims import Claim, Finding, Inputs, within
from repro.studies.kl_chp.config import SUFFIXES

ROUNDING = 0.01
"""Table 2 rounds both the mean and the threshold to two decimals, by up to 0.005 each."""
UNITS = {"electric": "MWh", "heat": "mmBTU"}


def table_2_claims(table: pd.DataFrame) -> list[Claim]:
    """Return a claim for each printed threshold, from the table of `tables.table_2`."""
    claims = []
    for kind, suffix in SUFFIXES.items():
        columns = ["hour", f"{kind}_mean_{suffix}", f"{kind}_threshold_{suffix}", f"paper_{kind}_threshold_{suffix}"]
        for hour, mean, ours, paper in table[columns].dropna().itertuples(index=False):
            side = "lower" if paper < ours else "higher"
            cause = f"The printed value is {abs(ours - paper):.2f} {UNITS[kind]} {side} than its own row gives"
            cause += ", and even below the mean." if paper < mean else "."
            if kind == "electric" and paper < ours:
                cause += " Likeliest, the printed mean is demand before solar output, and the threshold is after it."
            finding = within(paper, ours, ROUNDING, "{:.2f} " + UNITS[kind])
            text = f"The {kind} threshold of hour {hour}"
            claims.append(
                Claim(f"{kind}_threshold_{hour}", "table_2", text, finding, Inputs.PRINTED, cause, decisive=True)
            )
    return claims


def algorithm_claims(algorithms: pd.DataFrame) -> list[Claim]:
    """Return Theorem 3 and Algorithm 1 as claims, from the table `thresholds_algorithms`."""
    count = len(algorithms)
    falls = int((algorithms["fault_probability_one_deviation_up"] < algorithms["fault_probability"]).sum())
    theorem = Finding("never falls", f"falls for {falls} of {count} demands", "none may fall", falls == 0)

    def found(column: str) -> int:
        return int(((algorithms[column] - algorithms["reduction"]).abs() <= ROUNDING).sum())

    as_printed = found("algorithm_1_as_printed")
    algorithm = Finding("all", f"{as_printed} of {count}", f"±{ROUNDING}", as_printed == count)
    return [
        Claim(
            "theorem_3",
            "section 4.2",
            "The worst fault probability never falls as the supply rises",
            theorem,
            Inputs.PRINTED,
            "The derivative in the proof lacks a minus sign. Bisection needs only monotonicity, so no result suffers.",
            decisive=True,
        ),
        Claim(
            "algorithm_1",
            "section 4.2",
            "Algorithm 1, as printed, finds the thresholds",
            algorithm,
            Inputs.PRINTED,
            f"Line 13 moves the wrong end. With its branches swapped, {found('algorithm_1')} of {count} are found.",
            decisive=True,
        ),
    ]
