"""The claims of Table 2 and section 4.2. All their inputs are printed."""

import pandas as pd

from repro.reporting.checks import Check, Printed, follows
from repro.reporting.claims import Claim, printed
from repro.studies.kl_chp.config import SUFFIXES

ROUNDING = 0.01
"""Table 2 rounds both the mean and the threshold to two decimals, by up to 0.005 each."""
UNITS = {"electric": "MWh", "heat": "mmBTU"}


def table_2_claims(table: pd.DataFrame) -> list[Claim]:
    """Return a claim for each printed threshold, from the table of `tables.table_2`."""
    claims = []
    for kind, suffix in SUFFIXES.items():
        columns = [f"{kind}_{name}_{suffix}" for name in ("mean", "deviation", "threshold")]
        rows = table[["hour", *columns, f"paper_{columns[-1]}"]].dropna()
        for hour, mean, deviation, ours, paper in rows.itertuples(index=False):
            check = _threshold(paper, mean, deviation, (ours - mean) / deviation, UNITS[kind])
            note = "The printed threshold is below its own mean." if paper < mean else ""
            claims.append(
                printed(f"{kind}_threshold_{hour}", "table_2", f"The {kind} threshold of hour {hour}", check, note)
            )
    return claims


def _threshold(paper: float, mean: float, deviation: float, margin: float, unit: str) -> Check:
    """Check a printed threshold against ours, which lies `margin` standard deviations above the mean."""
    row = [Printed(mean, 2), Printed(deviation, 4)]
    return follows(Printed(paper, 2), lambda moments: moments[0] + margin * moments[1], row, "{:.2f} " + unit)


def algorithm_claims(algorithms: pd.DataFrame) -> list[Claim]:
    """Return Theorem 3 and Algorithm 1 as claims, from the table `thresholds_algorithms`."""
    count = len(algorithms)
    falls = int((algorithms["fault_probability_one_deviation_up"] < algorithms["fault_probability"]).sum())
    theorem = Check("never falls", f"falls for {falls} of {count} demands", "none may fall", falls == 0)

    def found(column: str) -> int:
        return int(((algorithms[column] - algorithms["reduction"]).abs() <= ROUNDING).sum())

    as_printed = found("algorithm_1_as_printed")
    algorithm = Check("all", f"{as_printed} of {count}", f"±{ROUNDING}", as_printed == count)
    note = f"With the branches of line 13 swapped, it finds {found('algorithm_1')} of our {count} thresholds."
    return [
        printed(
            "theorem_3", "section 4.2", "The worst-case fault probability never falls as the supply rises", theorem
        ),
        printed("algorithm_1", "section 4.2", "Algorithm 1, as printed, finds the thresholds", algorithm, note),
    ]
