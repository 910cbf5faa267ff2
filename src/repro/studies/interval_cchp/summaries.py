"""What the README says of this study, from its published tables."""

from repro.reporting.claims import Tables, Verdict
from repro.reporting.summaries import on_sets, provided
from repro.studies.interval_cchp.claims import trade_off


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    checks, first, levels = tables("checks").iloc[0], tables("coverage").iloc[0], tables("robustness_levels")
    findings = tables("findings")
    steadier = findings.set_index("finding").at["cost_against_spread", "verdict"] == Verdict.CONSISTENT
    middle = (first["cost_upper"] + first["cost_lower"]) / 2
    return (
        "**Interval programming.** The paper's claim of a lower risk cannot be tested, since our copy ends before its "
        "results. In our own reconstruction, on stand-ins, the robustness level ρ "
        f"{provided(steadier, 'buys a steadier cost')}. {trade_off(levels)}. Less load goes unmet on "
        f"{on_sets(findings, 'sound_level_is_safer')} plausible sets of inputs, but there is little to gain: "
        f"{levels['shortage_upper'].iloc[0]:.3%} of the demand on the configured ones. Above "
        f"ρ = {checks['wasteful_weight']:.1f} our term rewards waste. The cost interval is wide, at "
        f"±{first['cost_upper'] / middle - 1:.0%}, and "
        f"{provided(checks['rows_broken_whatever_the_data'], 'the decision intervals include infeasible plans')}."
    )


BLOCKS = {"headline": headline}
