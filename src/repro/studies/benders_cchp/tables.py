"""Tables 2.3 to 2.6, with the paper's numbers in columns of their own."""

import itertools

import numpy as np
import pandas as pd

from repro.studies.benders_cchp.config import PAPER_VARIANTS

EXHIBITS = {144: "table_2_4", 288: "table_2_5"}
MEASURES = ("gap", "seconds", "iterations")

PAPER_SIZES = pd.DataFrame(
    [
        (5, 144, 1584, 4752, 6336, 6768),
        (10, 144, 1584, 6912, 8496, 6768),
        (20, 144, 1584, 11232, 12816, 13536),
        (5, 288, 3168, 9504, 12672, 13536),
        (10, 288, 3168, 13824, 16992, 13536),
        (20, 288, 3168, 22464, 25632, 13536),
    ],
    columns=["buildings", "periods", "paper_binaries", "paper_continuous", "paper_variables", "paper_constraints"],
)
_PRINTED_RUNS: dict[int, list[tuple[float, ...]]] = {
    144: [
        (0.93, 747.00, 48, 0.90, 75.5, 49, 0.60, 10.00, 29),
        (0.96, 831.77, 46, 0.92, 76.7, 50, 0.83, 15.00, 39),
        (0.91, 989.66, 35, 0.78, 92.5, 49, 0.83, 39.52, 29),
        (0.93, 1240.53, 41, 0.88, 98.0, 49, 0.83, 54.20, 38),
        (0.99, 1258.90, 148, 0.99, 91.3, 69, 0.83, 52.40, 31),
        (0.91, 1358.60, 147, 0.97, 94.7, 74, 0.83, 43.08, 49),
        (0.94, 1071.07, 77.5, 0.91, 88.17, 56.7, 0.81, 35.70, 36),
    ],
    288: [
        (0.91, 290.19, 293, 0.90, 106.27, 121, 0.71, 18.31, 21),
        (0.90, 312.68, 200, 0.95, 106.25, 103, 0.73, 16.55, 27),
        (0.93, 1398.10, 298, 0.95, 370.51, 145, 0.82, 71.79, 33),
        (0.95, 1871.90, 293, 0.90, 419.37, 167, 0.80, 75.99, 40),
        (0.90, 1562.23, 310, 0.90, 524.95, 180, 0.81, 78.67, 49),
        (0.93, 1871.90, 299, 0.81, 612.94, 220, 0.83, 83.02, 43),
        (0.92, 1217.83, 282, 0.90, 356.72, 156, 0.78, 57.39, 36),
    ],
}
"""Gap in per cent, seconds and iterations of each variant. The last row is the printed average."""
_ALL_RUNS = pd.DataFrame(
    [
        (periods, buildings, scenarios, method, gap / 100, seconds, iterations)
        for periods, rows in _PRINTED_RUNS.items()
        for (buildings, scenarios), row in zip([*itertools.product([5, 10, 20], [20, 30]), (0, 0)], rows, strict=True)
        for method, (gap, seconds, iterations) in zip(PAPER_VARIANTS, np.reshape(row, (3, 3)), strict=True)
    ],
    columns=["periods", "buildings", "scenarios", "method", *(f"paper_{measure}" for measure in MEASURES)],
)
PAPER_RUNS = _ALL_RUNS[_ALL_RUNS["buildings"] > 0]
PAPER_AVERAGES = _ALL_RUNS[_ALL_RUNS["buildings"] == 0].set_index(["periods", "method"])
PAPER_QUALITY = pd.DataFrame(
    [
        (5, 288, 0.0107, 3457.12, 0.0089, 3458.12),
        (10, 288, 0.0159, 4361.35, 0.0068, 3460.24),
        (20, 288, 0.0172, 6178.91, 0.0046, 3463.46),
    ],
    columns=[
        "buildings",
        "periods",
        *(f"paper_{a}_{b}" for a in ("deterministic", "stochastic") for b in ("gap", "cost")),
    ],
)


def table_2_3(sizes: pd.DataFrame) -> pd.DataFrame:
    """Return the size of one scenario's model."""
    return sizes.merge(PAPER_SIZES, how="left")


def variants_table(variants: pd.DataFrame, periods: int) -> pd.DataFrame:
    """Return Table 2.4 or 2.5: a row for each instance of this length, and each method."""
    rows = variants[variants["periods"] == periods]
    ours = rows[["periods", "buildings", "scenarios", "method", *MEASURES]].assign(at_limit=rows["status"] != "optimal")
    table = ours.merge(PAPER_RUNS, how="left")
    return table.assign(
        **{name: rows[name].to_numpy() for name in ("work", "starting_plan", "cpu_seconds", "big_m_kw")}
    )


def table_2_6(quality: pd.DataFrame) -> pd.DataFrame:
    """Return the deterministic and the stochastic optimum, VSS and EVPI, and SAA's estimates."""
    columns = [name for name in quality if not name.startswith("saa_")]
    beside_paper = quality[columns].merge(PAPER_QUALITY, how="left")
    return beside_paper.join(quality[["saa_lower", "saa_upper", "saa_served"]])
