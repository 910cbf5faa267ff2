"""What the README says of this study, from its published tables."""

from repro.reporting.claims import Tables, Verdict
from repro.reporting.shares import CONSISTENT_FROM
from repro.reporting.summaries import on_sets, percentages, provided, span


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    claims, findings = tables("claims"), tables("findings")
    thresholds = claims[claims["finding"].isin(["thresholds", "daytime_thresholds"])]
    off = thresholds[thresholds["verdict"] != Verdict.REPRODUCED]
    savings = percentages(tables("plausible"), "chp_saving_share")
    paper = claims.set_index("id").at["chp_saving_share", "paper"]
    return (
        f"**KL-robust CHP.** {len(thresholds) - len(off)} of the {len(thresholds)} printed thresholds follow from the "
        f"printed inputs. The other {len(off)} "
        f"{provided((off['finding'] == 'daytime_thresholds').all(), 'are all in daytime')}, and we guess that they "
        f"have solar output taken off. On plausible sets of inputs that are fitted to two printed costs, CHP saves "
        f"{span(savings, '{:.1f}')}%, against the paper's {paper}; a part of that range is the slack of the fit. "
        "All the paper's figures for that saving are met "
        f"within our tolerance on {on_sets(findings, 'chp_saves')} sets, where we ask for {CONSISTENT_FROM:.0%}. The "
        "saving rests on our reading of the heat ratio's unit. The paper also finds that its schedule saves only a "
        f"little against four units that are always on, and we find that on {on_sets(findings, 'against_ds4')} sets."
    )


BLOCKS = {"headline": headline}
