"""The claims of section 3.5. The loads, the sun, the generators' costs and the solar share are stand-ins."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro.devices.schedule import by_hour
from repro.reporting.checks import SIZE, Check, allowing_noise, ratio, same_size
from repro.reporting.claims import Claim, Tables, stand_in
from repro.reporting.curves import falls, flat, saving, sweep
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
ALTERNATIVE_OPTIMA = "alternative optima, of which we report the highest utilization"
SHARE = "{:.2%}"


def solved_claims(tables: Tables, gap: float) -> list[Claim]:
    """Return all the claims of this module. `gap` is the one that the combined SAA algorithm aims at."""
    return [
        *capacity_claims(tables("capacities")),
        impact_claim(tables("capacities")),
        *dispatch_claims(tables("dispatch")),
        *outage_claims(tables("outages")),
        *risk_claims(tables("risk_levels")),
        *saa_claims(tables("combined_saa"), gap),
    ]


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


def impact_claim(capacities: pd.DataFrame) -> Claim:
    """Return the first conclusion of section 3.6. It names nothing to compare with, so we take the grid."""
    costs = capacities.groupby(["device", "season"])["upper_bound"]
    moved = (1 - costs.min() / costs.max()).groupby("device").max()
    local, grid = moved["store"] + moved["generator"], moved["grid"]
    ours = f"stores and generators move it by {local:.1%}, and the grid by {grid:.1%}"
    check = allowing_noise(Check("mostly", ours, "more than the grid", bool(local > grid)), True, "the paper's wording")
    return stand_in("local_devices_matter_most", "section 3.6", "The local devices affect the cost most", check)


def dispatch_claims(dispatch: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.2."""
    summer, winter = (by_hour(dispatch[dispatch["season"] == season]) for season in SEASONS)
    sunny = [int((day["solar.output"] > 1).sum()) for day in (summer, winter)]
    check = Check("more", f"{sunny[0]} against {sunny[1]} hours", "the sign", sunny[0] > sunny[1])
    claims = [stand_in("longer_sun", "fig_3_5", "Solar power is dispatched for longer in summer", check)]
    for season, exhibit, day in [("summer", "fig_3_5", summer), ("winter", "fig_3_6", winter)]:
        from_stores = day.filter(like=".discharge").sum(axis=1) - day.filter(like=".charge").sum(axis=1)
        net = day["grid.buy"] + from_stores  # at a flat price, the timing of storage does not change the cost
        lowest = net.index[net <= net.min() + NEGLIGIBLE_KWH]
        midday = [hour for hour in lowest if 11 <= hour <= 14]
        check = Check("10:00 to 14:00", f"in hour {[*midday, *lowest][0]}", "hours 11 to 14", bool(midday))
        check = replace(check, decided=len(lowest) < len(net) / 2)
        claims.append(stand_in(f"least_grid_{season}", exhibit, f"In {season} purchases are lowest at midday", check))
    early = [day.loc[5:8, "generator_1.output"].sum() for day in (winter, summer)]
    check = Check("more", f"{early[0]:.0f} against {early[1]:.0f} kWh", "the sign", bool(early[0] > early[1] + 1e-6))
    text = "From 4:00 to 8:00 the generators produce more in winter"
    return [*claims, stand_in("dark_mornings", "fig_3_6", text, check)]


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
        gain = allowing_noise(gain, True, ALTERNATIVE_OPTIMA)
        claims.append(stand_in(f"utilization_{name}", exhibit, f"The utilization that {case} adds", gain))
    check = same_size(0.0738, free["utilization"], SHARE)
    claims.append(stand_in("low_utilization", "table_3_3", "Without the constraint utilization is low", check))
    by_policy = ours["utilization"].unstack("policy").drop(1.0)
    ahead = int((by_policy[3] > by_policy[[1, 2]].max(axis=1) + 1e-6).sum())
    check = Check("at every risk", f"at {ahead} of {len(by_policy)}", "all", ahead == len(by_policy))
    check = allowing_noise(check, True, ALTERNATIVE_OPTIMA)
    claims.append(stand_in("policy_3_uses_most", "table_3_5", "Policy 3 has the highest utilization", check))
    constrained, unconstrained = ours["curtailed_kwh"].min(), free["curtailed_kwh"]
    curtailed = f"{constrained:z.1f} kWh with it, {unconstrained:z.1f} without"
    check = Check("less", curtailed, "the sign", bool(constrained < unconstrained - NEGLIGIBLE_KWH))
    return [*claims, stand_in("less_curtailment", "section 3.6", "The constraint lessens curtailment", check)]


def saa_claims(combined_saa: pd.DataFrame, target: float) -> list[Claim]:
    """Return the claims of section 3.5.5. Both bounds are estimates, so each claim on a gap allows for their noise."""
    gaps, noise = combined_saa["gap"].abs(), combined_saa["gap_noise"]
    solved, by_size = int((gaps <= target).sum()), gaps.groupby(combined_saa["facilities"]).mean().fillna(0)
    mean_noise = noise.mean() / np.sqrt(len(by_size))  # the risks of one size share their samples
    widest, ahead = by_size.idxmax(), by_size.get(40, np.nan) - by_size.drop(40, errors="ignore").max()
    largest = Check(
        "40 facilities",
        f"{widest}; all lie between {by_size.min():.2%} and {by_size.max():.2%}",
        f"by more than the noise of {noise.mean():.2%}",
        bool(ahead > noise.mean()),
        decided=not abs(ahead) <= noise.mean(),
    )
    all_solved = Check("all", f"{solved} of {len(gaps)}", "all", solved == len(gaps))
    mean_gap = same_size(0.0065, gaps.mean(), SHARE)
    can_tell = mean_noise <= SIZE * 0.0065 or abs(gaps.mean() - 0.0065) > mean_noise + SIZE * 0.0065
    mean_gap = replace(
        mean_gap, tolerance=f"{mean_gap.tolerance}, with a noise of {mean_noise:.2%}", decided=bool(can_tell)
    )
    claims = [
        stand_in(name, "table_3_7", text, check)
        for name, text, check in [
            (
                "all_solved",
                "Every instance reaches the gap",
                allowing_noise(all_solved, bool((gaps <= target + noise).all()), "two standard errors"),
            ),
            ("mean_gap", "The mean absolute gap", mean_gap),
            ("largest_gap", "The largest case has the widest gap", largest),
        ]
    ]
    free = combined_saa[combined_saa["risk"] == 1].set_index("facilities")["upper_bound"]
    for row in PAPER_BOUNDS[PAPER_BOUNDS["risk"] == 1].itertuples():
        check = same_size(row.paper_upper_bound, free.get(row.facilities, np.nan), "{:,.0f} $")
        noun = "facility" if row.facilities == 1 else "facilities"
        text = f"The cost of {row.facilities} {noun} without the constraint"
        claims.append(stand_in(f"cost_of_{row.facilities}", "table_3_7", text, check))
    return claims
