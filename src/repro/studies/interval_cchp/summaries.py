"""What the README says of this study, from its published tables."""

import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.summaries import provided


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    checks, first = tables("checks").iloc[0], tables("coverage").iloc[0]
    shortage = tables("robustness_levels")["shortage_upper"]
    middle = (first["cost_upper"] + first["cost_lower"]) / 2
    return (
        f"**Interval programming**, in our own reconstruction on stand-ins, since our copy ends before the case study. "
        f"Its cost interval is wide, at ±{first['cost_upper'] / middle - 1:.0%}. "
        f"{provided(checks['rows_broken_whatever_the_data'], 'Its decision intervals include infeasible plans')}. A "
        f"moderate robustness level lowers the unmet load on {safer_on(tables('plausible'))} plausible sets "
        f"of inputs, but little load is unmet anyway: {shortage.iloc[0]:.3%} on the configured inputs. "
        f"{provided(shortage.iloc[-1] > shortage.iloc[0], 'Too high a level sheds load on purpose')}."
    )


def safer_on(plausible: pd.DataFrame) -> str:
    """Return on how many sets a moderate robustness level lowers the unmet load, as in '29 of 30'."""
    outcomes = plausible.query("id == 'safer' and size == 'small'")["outcome"]
    return f"{(outcomes == 'holds').sum()} of {len(outcomes)}"


BLOCKS = {"headline": headline}
