"""What the paper's own equations and tables decide, without any stand-in."""

import numpy as np
import pandas as pd
from scipy import integrate

from repro.inputs.distributions import weibull
from repro.reporting.checks import Check, Printed, follows, within
from repro.reporting.claims import Claim, printed
from repro.studies.igdt_chp.claims import PAPER_RADII
from repro.studies.igdt_chp.tables import PAPER_TABLE_6

DEVIATION = 0.05
"""A distribution may miss its stated standard deviation by this share, since (21) is an approximation."""


def table_6_claims() -> list[Claim]:
    """Return whether each row of Table 6 adds up, and whether the two quoted radii lie on one line."""
    claims = []
    for case, row in PAPER_TABLE_6.loc[2:].iterrows():
        items = [Printed(row[name], 2) for name in ("sale_revenue", "purchase_cost", "generation_cost")]
        check = follows(Printed(row["profit"], 2), lambda usd: usd[0] - usd[1] - usd[2], items, "{:,.2f} $")
        text = f"The profit of Case {case} is its own row's sales less purchases and generation"
        claims.append(printed(f"case_{case}_adds_up", "table_6", text, check))
    on_line = follows(
        Printed(PAPER_RADII[0.4], 2), lambda alpha: 0.4 * alpha[0], [Printed(PAPER_RADII[1.0], 2)], "{:.3f}"
    )
    text = "Alpha at beta = 0.4 is 0.4 of alpha at beta = 1, as unlimited trade at one price requires"
    return [*claims, printed("radii_proportional", "fig_13", text, on_line)]


def distribution_claims(moments: pd.DataFrame) -> list[Claim]:
    """Return whether (16) to (22) give the standard deviations of Tables 4 and 5, and whether (20) is a density."""
    claims = []
    for quantity, exhibit, distribution in [
        ("radiation", "table_5", "Beta distribution (16) to (18)"),
        ("wind_speed", "table_4", "Weibull distribution (21), (22)"),
    ]:
        rows = moments[(moments["quantity"] == quantity) & (moments["deviation"] > 0)]
        error = (rows["printed_law_deviation"] / rows["deviation"] - 1).abs().max()
        check = Check("the same", f"off by up to {error:.1%}", f"{DEVIATION:.0%}", error <= DEVIATION)
        text = f"The {distribution} has the stated standard deviations"
        claims.append(printed(f"{quantity}_law", exhibit, text, check))

    winds = moments[(moments["quantity"] == "wind_speed") & (moments["deviation"] > 0)]
    if len(winds):
        (shape,) = weibull(*winds[["mean", "deviation"]].iloc[0]).args
        with np.errstate(over="ignore"):
            area, _ = integrate.quad(_printed_density, 0, 20, args=(shape,), points=[1])
        text = "The area under the density (20) is 1, here for the first hour"
        claims.append(printed("weibull_density", "section 2.2.3", text, within(1, area, 0.001, "{:.3f}")))
    return claims


def _printed_density(speed: float, shape: float) -> float:
    """Return (20) as printed, for a speed in units of the scale parameter."""
    return float(shape * speed ** (shape - 1) * np.exp(-(speed ** (shape - 1))))
