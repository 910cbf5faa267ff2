"""What the README says of this study, from its published tables."""

import pandas as pd

from repro.reporting.claims import Tables, Verdict
from repro.reporting.summaries import provided


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    claims = tables("claims")
    thresholds = claims[claims["finding"].isin(["thresholds", "daytime_thresholds"])]
    off = thresholds[thresholds["verdict"] != Verdict.REPRODUCED]
    only_daytime = (off["finding"] == "daytime_thresholds").all()
    return (
        f"**KL-robust CHP.** {provided(only_daytime, 'The method reproduces')}: we match {len(thresholds) - len(off)} "
        f"of the {len(thresholds)} printed thresholds, and the other {len(off)} seem to have solar power taken off. "
        "The 6% saving from CHP depends on prices that the paper omits. In its market's January 2017, "
        f"{saving_by_price(tables('readings_price_levels'))}, the level that we fitted to the paper's costs."
    )


def saving_by_price(price_levels: pd.DataFrame) -> str:
    """Say what the CHP units save at the unscaled prices, where they begin to pay, and what they save as configured."""
    by_level = price_levels.set_index("level")
    price, share = by_level["mean_price"], by_level["saving_share"]
    onset = f"begin to pay at {price['break-even']:.0f}" if "break-even" in price else "pay at no price that we tried"
    return (
        f"at a mean price of {price['unscaled']:.0f} USD/MWh, the units save {share['unscaled']:z.1%}. They {onset}, "
        f"and save {share['configured']:z.1%} at {price['configured']:.0f}"
    )


BLOCKS = {"headline": headline}
