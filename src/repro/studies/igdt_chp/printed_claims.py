"""What the paper's own equations and tables decide, without any stand-in."""

import numpy as np
import pandas as pd
from scipy import integrate

from repro.inputs.distributions import weibull
from repro.reporting.claims import Claim, Finding, printed, within
from repro.studies.igdt_chp.claims import PAPER_RADII
from repro.studies.igdt_chp.tables import PAPER_TABLE_6

CENTS = 0.02
"""Four figures, each rounded to a cent."""
DEVIATION = 0.05
"""A law has its stated deviation if it is within this share of it, which leaves room for the approximation (21)."""


def table_6_claims() -> list[Claim]:
    """Return whether each row of Table 6 adds up, and whether the two quoted radii lie on one line."""
    table = PAPER_TABLE_6
    sums = table["sale_revenue"] - table["purchase_cost"] - table["generation_cost"]
    claims = [
        printed(
            f"case_{case}_adds_up",
            "table_6",
            f"The profit of Case {case} is its own row's sales less purchases and generation",
            within(table.at[case, "profit"], sums[case], CENTS, "{:,.2f} $"),
            "Likeliest a slip in one entry; it is too small to matter.",
        )
        for case in (2, 3, 4)
    ]
    on_line = within(PAPER_RADII[0.4], 0.4 * PAPER_RADII[1.0], 0.007, "{:.3f}")  # both are rounded to 0.005
    text = "Alpha at beta = 0.4 is 0.4 of alpha at beta = 1, as unlimited trade at one price requires"
    return [*claims, printed("radii_proportional", "fig_13", text, on_line, "The radii do not fit the model.")]


def distribution_claims(moments: pd.DataFrame) -> list[Claim]:
    """Return whether the laws (16) to (22) have the deviations of Tables 4 and 5, and whether (20) is a density."""
    claims = []
    for quantity, exhibit, law, cause in [
        ("radiation", "table_5", "Beta law (16) to (18)", "(17) has 1 + mean where 1 - mean belongs."),
        ("wind_speed", "table_4", "Weibull law (21), (22)", "(21) is an approximation."),
    ]:
        rows = moments[(moments["quantity"] == quantity) & (moments["deviation"] > 0)]
        error = (rows["printed_law_deviation"] / rows["deviation"] - 1).abs().max()
        finding = Finding("the same", f"off by up to {error:.1%}", f"{DEVIATION:.0%}", error <= DEVIATION)
        claims.append(printed(f"{quantity}_law", exhibit, f"The {law} has the stated deviations", finding, cause))

    winds = moments[(moments["quantity"] == "wind_speed") & (moments["deviation"] > 0)]
    if len(winds):
        (shape,) = weibull(*winds[["mean", "deviation"]].iloc[0]).args
        with np.errstate(over="ignore"):
            area = integrate.quad(lambda x: shape * x ** (shape - 1) * np.exp(-(x ** (shape - 1))), 0, 20, points=[1])[
                0
            ]
        cause = "Its exponential has the power k - 1 where k belongs. We sample the usual Weibull law."
        text = "The area under the density (20) is 1, here for the first hour"
        claims.append(printed("weibull_density", "section 2.2.3", text, within(1, area, 0.001, "{:.3f}"), cause))
    return claims
