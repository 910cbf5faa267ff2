"""The claims of section 2.5 on costs. Loads, tariffs and several device parameters are stand-ins."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro.reporting.checks import Check, allowing_noise, same_size
from repro.reporting.claims import Claim, stand_in
from repro.reporting.curves import FLAT, falls, flat, saving, sweep
from repro.studies.benders_cchp.config import LEVEL_SPANS, PAPER_SAVINGS, SAVING_SPANS, SEASONS, STORES
from repro.studies.benders_cchp.tables import PAPER_QUALITY

FIGURES = {
    "grid": ("fig_2_5", "fig_2_6"),
    "battery": ("fig_2_7", "fig_2_8"),
    "heat_store": ("fig_2_9", "fig_2_10"),
    "generator": ("fig_2_12", "fig_2_13"),
}
"""Summer's figure, then winter's. The captions do not say which is which; the text has Figure 2.6 for winter."""
SHARE = "{:.2%}"
RESOLUTION = 1e-5
"""Costs of the repeating day are equal if they differ by less than this share, which is ten times its gap."""


def capacity_claims(capacities: pd.DataFrame, exact: pd.DataFrame) -> list[Claim]:
    """Return the claims of sections 2.5.2.1, 2.5.2.2 and 2.5.2.4. Those on storage are judged on the repeating day."""
    claims = []
    for device, exhibits in FIGURES.items():
        for season, exhibit in zip(SEASONS, exhibits, strict=True):
            curve = sweep(exact if device in STORES else capacities, device, season)
            name, subject = f"{device}_{season}", device.replace("_", " ")
            text = f"In {season} the cost falls as the {subject} grows"
            claims.append(stand_in(f"{name}_falls", exhibit, text, falls(curve, RESOLUTION)))
            if device in SAVING_SPANS:
                small, large = SAVING_SPANS[device]
                check = same_size(PAPER_SAVINGS[device, season], saving(curve, small, large), SHARE)
                text = f"What a {subject} of {large} kW saves against {small} kW in {season}"
                claims.append(stand_in(f"{name}_saving", exhibit, text, check))
            if (device, season) in LEVEL_SPANS:
                small, large = LEVEL_SPANS[device, season]
                check = flat(curve, small, large)
                if (fall := falls(curve, RESOLUTION)).decided and not fall.agrees:
                    check = replace(check, ours="it never falls", agrees=False, decided=True)
                text = f"In {season} the cost stops falling between a {subject} of {small} and one of {large}"
                claims.append(stand_in(f"{name}_flat", exhibit, text, check))
    return claims


def grid_claims(capacities: pd.DataFrame, exact: pd.DataFrame) -> list[Claim]:
    """Return the further claims of section 2.5.2.1. Two are about a winter in which the grid saves something."""
    served = sum(30 in sweep(capacities, "grid", season).index for season in SEASONS)
    winter = sweep(exact, "grid", "winter")
    first, whole = saving(winter, 0, 5), saving(winter, 0, 30)
    made, wasted = (winter[column].reindex([0, 30]).to_numpy() for column in ("generator_kwh", "wasted_heat_kwh"))
    energies = f"{made[0]:,.0f} against {made[1]:,.0f} kWh made, {wasted[0]:,.0f} against {wasted[1]:,.0f} wasted"
    more = bool(made[0] > made[1] and wasted[0] > wasted[1])
    return [
        stand_in(name, "fig_2_6", text, check)
        for name, text, check in [
            (
                "demand_is_met",
                "With a grid of 30 kW the demand is met",
                Check("both seasons", f"{served} of 2", "both", served == 2),
            ),
            (
                "first_5_kw",
                "In winter the first 5 kW of grid save little",
                Check("not drastic", f"{first:z.2%}, of {whole:z.2%} in all", "under 1%", first < 0.01, whole > 0.01),
            ),
            (
                "small_grid_wastes",
                "In winter a small grid means more generation and more wasted heat",
                Check("more of both", energies, "the signs", more, decided=whole > FLAT),
            ),
        ]
    ]


def tariff_claim(tariffs: pd.DataFrame, season: str) -> Claim:
    """Return the claim of section 2.5.2.3, from the repeating day."""
    by_level = tariffs[tariffs["season"] == season].set_index(["uncertainty", "tariff"])
    narrow, wide = by_level.loc[tariffs["uncertainty"].min()], by_level.loc[tariffs["uncertainty"].max()]
    rise = wide["upper_bound"] / narrow["upper_bound"] - 1
    min_rise = wide["lower_bound"] / narrow["upper_bound"] - 1
    max_rise = wide["upper_bound"] / narrow["lower_bound"] - 1
    ours = ", ".join(f"{tariff} {share:+z.3%}" for tariff, share in rise.items())
    proved = bool(min_rise.drop("basic").max() > max_rise["basic"] + RESOLUTION)
    refuted = bool(max_rise.drop("basic").max() <= min_rise["basic"] + RESOLUTION)
    check = Check("more", ours, "beyond the solver's gaps and our floor", proved, decided=proved or refuted)
    text = "A tariff with peak prices is more sensitive to uncertainty than the Basic tariff"
    return stand_in("tariff_sensitivity", "fig_2_11", text, check)


def quality_claims(quality: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 2.5.3.4.

    The paper's deterministic cost is read as that of the deterministic plan on the scenarios. The mean scenario's own
    optimum could never exceed the stochastic one, by Jensen's inequality.
    """
    long = quality[quality["periods"] == quality["periods"].max()]
    ours, claims = long.drop_duplicates("buildings").set_index("buildings"), []
    for row in PAPER_QUALITY.itertuples():
        for kind, column in [("deterministic", "deterministic_plan_cost"), ("stochastic", "stochastic_cost")]:
            check = same_size(getattr(row, f"paper_{kind}_cost"), ours[column].get(row.buildings, np.nan), "{:,.0f} $")
            text = f"The {kind} cost of {row.buildings} buildings"
            claims.append(stand_in(f"{kind}_cost_{row.buildings}", "table_2_6", text, check))

    vss_low, vss_high = ((long[end] / long["stochastic_cost"]).max() for end in ("vss_low", "vss_high"))
    saved = "the deterministic plan fails a scenario" if np.isinf(vss_high) else f"a VSS of at most {vss_high:.3%}"
    proved = Check("much better", saved, "over 1% somewhere", bool(vss_low > 0.01))
    much = allowing_noise(proved, bool(vss_high > 0.01), "the solver's gaps")
    tighter = int((long["stochastic_gap"] < long["deterministic_gap"]).sum())
    gaps = Check("smaller", f"in {tighter} of {len(long)}", "all", tighter == len(long))
    return [
        *claims,
        stand_in("stochastic_much_better", "table_2_6", "The stochastic plan is much better on some instance", much),
        stand_in("stochastic_smaller_gap", "table_2_6", "The stochastic model ends with the smaller gap", gaps),
    ]
