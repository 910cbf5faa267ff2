"""What the README says of this study, from its published tables."""

from repro.reporting.claims import Tables
from repro.reporting.summaries import provided

RISK = 0.01


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    cost = tables("cases").set_index("case")["cost"]
    box = tables("box_feasibility").set_index("operation").loc["redispatched"]
    budgets = tables("price_of_robustness")
    premium = budgets.loc[budgets["bound"] <= RISK, "premium"].min()
    return (
        f"**Tri-generation**, on the paper's one printed day. Covering the whole demand box costs "
        f"{cost['all'] / cost['nominal'] - 1:.0%} more than the nominal day. "
        f"{provided(box['served'] == box['tested'], 'The plant can then serve every demand in the box')}, once its "
        f"devices follow that demand. One budget over all hours bounds the risk of a cost overrun by {RISK:.0%} for a "
        f"premium of {premium:.0%}, if the errors are independent."
    )


BLOCKS = {"headline": headline}
