"""The claims of section 3.5. The loads, the sun, the generators' costs and the solar share are stand-ins."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro.devices.schedule import by_hour
from repro.reporting.checks import SIZE, Check, allowing_noise, ratio, same_size
from repro.reporting.claims import Claim, Tables, stand_in
from repro.reporting.curves import falls, flat, saving, sweep
from repro.reporting.shares import on_either_side, together
from repro.studies.chance_microgrid.config import SEASONS
from repro.studies.chance_microgrid.tables import PAPER_BOUNDS, PAPER_RISKS

FIGURES = {"grid": "fig_3_2", "store": "fig_3_3", "generator": "fig_3_4"}
KNEES = {"grid": 300, "store": 400, "generator": 400}
"""Where the paper's curves level off, in kW or kWh."""
OUTAGES = {"generator": ("fig_3_7", 0.0874, 0.0751), "store": ("fig_3_8", 0.0949, 0.0658)}
"""The figure, what four units save, and what the panels save."""
NAMES = {"grid": "grid", "store": "storage", "generator": "generator"}
UNITS = {"generator": "generators", "store": "storage units"}
STEADY = 0.01
"""A cost is 'almost steady' if it moves by less than this share."""
NEGLIGIBLE_KWH = 1e-3
"""An energy below this many kWh counts as zero."""
SHARE = "{:.2%}"


def solved_claims(tables: Tables, gap: float) -> list[Claim]:
    """Return all the claims of this module. `gap` is the one that the combined SAA algorithm aims at."""
    return [
        *capacity_claims(tables("capacities")),
        impact_claim(tables("capacities"), tables("outages")),
        *dispatch_claims(tables("dispatch")),
        *outage_claims(tables("outages")),
        *risk_claims(tables("risk_levels")),
        *saa_claims(tables("combined_saa"), gap),
    ]


def with_thresholds(claims: list[Claim], tables: Tables) -> list[Claim]:
    """Return the claims. The first of each searched finding gains its threshold, if one value parts its outcomes."""
    thresholds, sets = {}, tables("plausible")
    inputs = tables("plausible_draws").query("status == 'kept'").set_index("set")
    for (_, key), rows in tables("tipping_points").groupby(["finding", "input"]):
        outcomes = rows.groupby("value")["outcome"].agg(together)
        holds, fails = (outcomes.index[outcomes == each] for each in ("holds", "fails"))
        if holds.min() <= fails.max() or holds.empty or fails.empty:
            continue
        held = sets[sets["id"].isin(rows["id"])].groupby("set")["outcome"].agg(together) == "holds"
        first, last = (np.format_float_positional(value, trim="-") for value in (holds.min(), fails.max()))
        thresholds[rows["id"].iloc[0]] = (
            f"`{key}` from {first}: the default plant, refitted, fails it at {last}. It holds on "
            f"{on_either_side(held, inputs[str(key)] >= holds.min())}"
        )
    return [replace(claim, check=replace(claim.check, depends_on=thresholds.get(claim.id, ""))) for claim in claims]


def capacity_claims(capacities: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.1."""
    claims = []
    for device, exhibit in FIGURES.items():
        for season in SEASONS:
            curve, knee, name = sweep(capacities, device, season), KNEES[device], f"{device}_{season}"
            size = f"{knee} kWh" if device == "store" else f"{knee} kW"
            text = f"In {season} the cost falls as the {NAMES[device]} capacity grows to {size}"
            claims.append(stand_in(f"{name}_falls", exhibit, text, falls(curve.loc[:knee])))
            check = flat(curve, knee, curve.index.max(), STEADY)
            text = f"In {season} the cost is steady beyond a {NAMES[device]} capacity of {size}"
            claims.append(stand_in(f"{name}_flat", exhibit, text, check))
    unmet = capacities.loc[(capacities["device"] == "grid") & (capacities["capacity"] == 0), "unmet_share"].max()
    check = Check("met", f"{unmet:.2%} is unmet", "under 1%", bool(unmet < 0.01))
    return [*claims, stand_in("islanded_is_served", "fig_3_2", "Without the grid the demand is met", check)]


def impact_claim(capacities: pd.DataFrame, outages: pd.DataFrame) -> Claim:
    """Return the first conclusion of section 3.6. It names nothing to compare with, so we take the grid.

    A device moves the cost by the largest share in its sweep, and the panels by the largest share in an outage.
    """
    costs = capacities.groupby(["device", "season"])["upper_bound"]
    moved = (1 - costs.min() / costs.max()).groupby("device").max()
    pairs = outages.groupby(["device", "units"])["upper_bound"]
    local, grid = moved["store"] + moved["generator"] + (1 - pairs.min() / pairs.max()).max(), moved["grid"]
    ours = f"stores, generators and panels move it by {local:.1%}, and the grid by {grid:.1%}"
    check = Check("mostly", ours, "more than the grid", bool(local > grid))
    return stand_in("local_devices_matter_most", "section 3.6", "The local devices affect the cost most", check)


def dispatch_claims(dispatch: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.2."""
    summer, winter = (by_hour(dispatch[dispatch["season"] == season]) for season in SEASONS)
    sunny = [int((day["solar.output"] > 1).sum()) for day in (summer, winter)]
    check = Check("more", f"{sunny[0]} against {sunny[1]} hours", "the sign", sunny[0] > sunny[1])
    claims = [stand_in("longer_sun", "fig_3_5", "Solar power is dispatched for longer in summer", check)]
    for season, exhibit, day in [("summer", "fig_3_5", summer), ("winter", "fig_3_6", winter)]:
        bought = day["grid.buy"]
        ours = f"{bought.loc[11:14].min():.0f} kW then, and {bought.drop(range(11, 15)).min():.0f} kW in another hour"
        check = Check("10:00 to 14:00", ours, "hours 11 to 14", _dips_at_midday(bought))
        claims.append(stand_in(f"least_grid_{season}", exhibit, f"In {season} purchases are lowest at midday", check))
    early = [day.loc[5:8, "generator_1.output"].sum() for day in (winter, summer)]
    check = Check("more", f"{early[0]:.0f} against {early[1]:.0f} kWh", "the sign", bool(early[0] > early[1] + 1e-6))
    text = "From 4:00 to 8:00 the generators produce more in winter"
    return [*claims, stand_in("dark_mornings", "fig_3_6", text, check)]


def _dips_at_midday(power: pd.Series) -> bool:
    """Return whether the minimum is reached in hours 11 to 14. A level that half of the day shares is no dip."""
    lowest = power.index[power <= power.min() + NEGLIGIBLE_KWH]
    return len(lowest) < len(power) / 2 and any(11 <= hour <= 14 for hour in lowest)


def outage_claims(outages: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.3. Savings are measured at four units, and the units' own without panels."""
    claims = []
    for device, (exhibit, of_units, of_panels) in OUTAGES.items():
        rows = outages[outages["device"] == device]
        without, with_panels = (rows[rows["solar"] == solar].set_index("units") for solar in (False, True))
        check = flat(without, 4, without.index.max(), STEADY)
        claims.append(stand_in(f"four_{device}s", exhibit, f"More than four {UNITS[device]} save nothing", check))

        check, text = same_size(of_units, saving(without, 0, 4), SHARE), f"What four {UNITS[device]} save in an outage"
        claims.append(stand_in(f"{device}_saving", exhibit, text, check))

        panels = 1 - ratio(with_panels["upper_bound"].get(4, np.nan), without["upper_bound"].get(4, np.nan))
        text = f"What the panels save beside four {UNITS[device]}"
        claims.append(stand_in(f"solar_saving_{device}", exhibit, text, same_size(of_panels, panels, SHARE)))
    return claims


def risk_claims(risk_levels: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.4 that need a solve, and the last conclusion of section 3.6."""
    ours = risk_levels.astype({"risk": float}).set_index(["policy", "risk"])
    ours = ours.reindex(pd.MultiIndex.from_frame(PAPER_RISKS[["policy", "risk"]]))
    free = ours.loc[3, 1.0]
    base = same_size(274, free["cost"], "{:.0f} $")
    claims = [stand_in("base_cost", "table_3_3", "The cost without the constraint", base)]
    for row in PAPER_RISKS[PAPER_RISKS["risk"] < 1].itertuples():
        found, case = ours.loc[row.policy, row.risk], f"policy {row.policy} at a risk of {row.risk:.0%}"
        name, exhibit = f"{row.policy}_{row.risk * 100:.0f}", f"table_3_{row.policy + 2}"
        saved = same_size(1 - row.paper_cost / 274, 1 - ratio(found["cost"], free["cost"]), "{:z.1%}")
        claims.append(stand_in(f"saving_{name}", exhibit, f"What {case} saves", saved))
        gain = same_size(row.paper_utilization - 0.0738, found["utilization"] - free["utilization"], "{:z.1%}")
        claims.append(stand_in(f"utilization_{name}", exhibit, f"The utilization that {case} adds", gain))
    check = same_size(0.0738, free["utilization"], SHARE)
    claims.append(stand_in("low_utilization", "table_3_3", "Without the constraint utilization is low", check))
    by_policy = ours["utilization"].unstack("policy").drop(1.0)
    ahead = int((by_policy[3] > by_policy[[1, 2]].max(axis=1) + 1e-6).sum())
    check = Check("at every risk", f"at {ahead} of {len(by_policy)}", "all", ahead == len(by_policy))
    claims.append(stand_in("policy_3_uses_most", "table_3_5", "Policy 3 has the highest utilization", check))
    constrained, unconstrained = ours["curtailed_kwh"].min(), free["curtailed_kwh"]
    curtailed = f"{constrained:z.1f} kWh with it, {unconstrained:z.1f} without"
    check = Check("less", curtailed, "the sign", bool(constrained < unconstrained - NEGLIGIBLE_KWH))
    return [*claims, stand_in("less_curtailment", "section 3.6", "The constraint lessens curtailment", check)]


def saa_claims(combined_saa: pd.DataFrame, target: float) -> list[Claim]:
    """Return the claims of section 3.5.5. One run's gaps are noise, so their sizes are judged by `expected_gap`."""
    gaps, noise, expected = combined_saa["gap"].abs(), combined_saa["gap_noise"], combined_saa["expected_gap"]
    solved, is_largest = int((gaps <= target).sum()), combined_saa["facilities"] == 40
    all_solved = Check("all", f"{solved} of {len(gaps)}", "all", solved == len(gaps))
    mean_gap = same_size(0.0065, expected.mean(), SHARE)
    of_largest, of_others = expected[is_largest].mean(), expected[~is_largest].mean()
    largest = Check(
        "0.86% against 0.60%",
        f"{of_largest:.2%} against {of_others:.2%}",
        f"wider by {SIZE:.0%} of the others' mean",
        bool(of_largest > (1 + SIZE) * of_others),
        decided=not np.isnan(of_largest + of_others),
    )
    claims = [
        stand_in(name, "table_3_7", text, check)
        for name, text, check in [
            (
                "all_solved",
                "Every instance reaches the gap",
                allowing_noise(all_solved, bool((gaps <= target + noise).all()), "two standard errors"),
            ),
            ("mean_gap", "The mean absolute gap, in expectation", mean_gap),
            ("largest_gap", "The largest case has a wider gap than the others, in expectation", largest),
        ]
    ]
    free = combined_saa[combined_saa["risk"] == 1].set_index("facilities")["upper_bound"]
    for row in PAPER_BOUNDS[PAPER_BOUNDS["risk"] == 1].itertuples():
        check = same_size(row.paper_upper_bound, free.get(row.facilities, np.nan), "{:,.0f} $")
        noun = "facility" if row.facilities == 1 else "facilities"
        text = f"The cost of {row.facilities} {noun} without the constraint"
        claims.append(stand_in(f"cost_of_{row.facilities}", "table_3_7", text, check))
    return claims
