"""What the README says of this study, from its published tables."""

from repro.reporting.claims import Tables, Verdict
from repro.reporting.summaries import on_sets, provided


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    claims, findings = tables("claims"), tables("findings")
    thresholds = claims[claims["finding"].isin(["thresholds", "daytime_thresholds"])]
    off = thresholds[thresholds["verdict"] != Verdict.REPRODUCED]
    return (
        f"**KL-robust CHP.** {len(thresholds) - len(off)} of the {len(thresholds)} printed thresholds follow from the "
        f"printed inputs. The other {len(off)} "
        f"{provided((off['finding'] == 'daytime_thresholds').all(), 'are all in daytime')}, and we guess that they "
        f"have solar output taken off. With stand-in prices fitted to two printed costs, the saving from CHP has the "
        f"paper's size on {on_sets(findings, 'chp_saves')} plausible sets of inputs, and the saving against four "
        f"units that are always on has it on {on_sets(findings, 'against_ds4')}."
    )


BLOCKS = {"headline": headline}
