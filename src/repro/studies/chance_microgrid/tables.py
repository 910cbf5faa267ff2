"""Tables 3.3 to 3.7, with the paper's numbers in columns of their own."""

import itertools

import numpy as np
import pandas as pd

from repro.reporting.checks import SIZE

_PRINTED_RISKS = {  # cost in dollars, utilization in per cent and seconds, at risks of 10, 20, 40, 80 and 100 %
    1: [(235, 19.54, 212), (238, 19.02, 210), (245, 15.12, 190), (253, 10.43, 225), (274, 7.38, 160)],
    2: [(232, 21.27, 125), (231, 20.19, 142), (241, 17.46, 161), (249, 11.29, 164), (274, 7.38, 160)],
    3: [(224, 25.73, 285), (228, 25.14, 309), (235, 23.63, 328), (238, 21.47, 357), (274, 7.38, 160)],
}
PAPER_RISKS = pd.DataFrame(
    [
        (policy, risk, cost, utilization / 100, seconds)
        for policy, rows in _PRINTED_RISKS.items()
        for risk, (cost, utilization, seconds) in zip([0.1, 0.2, 0.4, 0.8, 1.0], rows, strict=True)
    ],
    columns=["policy", "risk", "paper_cost", "paper_utilization", "paper_seconds"],
)
PAPER_SIZES = pd.DataFrame(
    [
        (1, 288, 9580, 9868, 389952),
        (5, 288, 20840, 21128, 390336),
        (10, 288, 33470, 33758, 390816),
        (20, 288, 57330, 57618, 393816),
        (40, 288, 105700, 105988, 397696),
    ],
    columns=["facilities", "paper_binaries", "paper_continuous", "paper_variables", "paper_constraints"],
)
_PRINTED_BOUNDS = [  # upper and lower bound, gap in per cent and seconds, at risks of 10, 25, 50 and 100 %
    [(235, 234, 0.37, 285.05), (240, 239, 0.45, 311.24), (249, 247, 0.57, 338.46), (274, 273, 0.39, 160.69)],
    [(1179, 1173, 0.52, 521.37), (1203, 1195, 0.68, 583.74), (1241, 1233, 0.59, 648.63), (1351, 1345, 0.41, 374.49)],
    [(2345, 2328, 0.72, 764.27), (2436, 2418, 0.74, 857.58), (2507, 2489, 0.69, 892.82), (2857, 2839, 0.61, 415.64)],
    [(4721, 4690, 0.66, 805.17), (4841, 4805, 0.74, 868.06), (4956, 4912, 0.88, 985.34), (5521, 5490, 0.56, 548.93)],
    [
        (9514, 9425, 0.93, 1387.47),
        (9625, 9539, 0.89, 1436.13),
        (9974, 9878, 0.96, 1545.81),
        (10854, 10781, 0.67, 889.24),
    ],
]
PAPER_BOUNDS = pd.DataFrame(
    [
        (*case, upper, lower, gap / 100, seconds)
        for case, (upper, lower, gap, seconds) in zip(
            itertools.product([1, 5, 10, 20, 40], [0.1, 0.25, 0.5, 1.0]), itertools.chain(*_PRINTED_BOUNDS), strict=True
        )
    ],
    columns=["facilities", "risk", "paper_upper_bound", "paper_lower_bound", "paper_gap", "paper_seconds"],
)


def risk_table(risk_levels: pd.DataFrame, policy: int) -> pd.DataFrame:
    """Return Table 3.3, 3.4 or 3.5."""
    rows = risk_levels.loc[risk_levels["policy"] == policy, ["policy", "risk", "status", "cost", "gap", "utilization"]]
    return rows.astype({"risk": float}).merge(PAPER_RISKS.drop(columns="paper_seconds"), how="left")


def table_3_6(sizes: pd.DataFrame) -> pd.DataFrame:
    """Return the size of one scenario's model."""
    return sizes.merge(PAPER_SIZES, how="left")


def table_3_7(combined_saa: pd.DataFrame) -> pd.DataFrame:
    """Return the bounds of the paper's algorithm."""
    rows = combined_saa[["facilities", "risk", "upper_bound", "lower_bound", "gap", "order", "iterations"]]
    table = rows.astype({"risk": float}).merge(PAPER_BOUNDS.drop(columns="paper_seconds"), how="left")
    return table.assign(**{name: combined_saa[name].to_numpy() for name in ("gap_noise", "expected_gap")})


def relation() -> pd.DataFrame:
    """Return the paper's 13 distinct rows of Tables 3.3 to 3.5, beside the cost k x (1 - utilization).

    No model is solved. k comes from the row without a constraint alone, which comes first in this table.
    """
    rows = PAPER_RISKS.sort_values("risk", ascending=False, kind="stable").drop(columns="paper_seconds")
    rows = rows[~(rows.duplicated("risk") & (rows["risk"] == 1))]
    bought = 1 - rows["paper_utilization"]
    cost = rows["paper_cost"].iloc[0] / bought.iloc[0] * bought
    return rows.assign(paper_cost_by_relation=cost, error=cost / rows["paper_cost"] - 1)


def free_panels(sized_panels: pd.DataFrame) -> pd.DataFrame:
    """Return what the constraint saves in our variant if its panels are left unpaid, beside Tables 3.3 to 3.5.

    `saving` is at the row's policy and risk, and so depends on our gamma. `saving_at_utilization` is read off our curve
    at the row's printed utilization, and does not; it is blank beyond the curve. Each agrees within `SIZE`, or not.
    """
    ours = sized_panels.dropna(subset="cost").astype({"risk": float}).sort_values("utilization")
    ours = ours.assign(saving=1 - ours["operating_cost"] / ours.loc[ours["risk"] == 1, "operating_cost"].max())
    paper = PAPER_RISKS.assign(paper_saving=1 - PAPER_RISKS["paper_cost"] / PAPER_RISKS["paper_cost"].max())
    table = paper.loc[paper["risk"] < 1, ["policy", "risk", "paper_utilization", "paper_saving"]]
    table = table.merge(ours[["policy", "risk", "utilization", "saving"]], how="left")
    shares, savings = ours[["utilization", "saving"]].to_numpy(float).T if len(ours) else ([0.0], [np.nan])
    table["saving_at_utilization"] = np.interp(table["paper_utilization"], shares, savings, left=np.nan, right=np.nan)
    for suffix in ("", "_at_utilization"):
        table[f"agrees{suffix}"] = (table[f"saving{suffix}"] / table["paper_saving"] - 1).abs() <= SIZE
    return table
