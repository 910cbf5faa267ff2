"""The claims of section 3.5. The loads, the sun, the generators' costs and the solar share are stand-ins."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro.devices.schedule import by_hour
from repro.reporting.claims import SIZE, Claim, Finding, allowing_noise, ratio, same_size, stand_in
from repro.reporting.curves import UNCLEAR, falls, flat, saving, sweep
from repro.studies.chance_microgrid.config import SEASONS
from repro.studies.chance_microgrid.tables import PAPER_BOUNDS, PAPER_RISKS

FIGURES = {"grid": "fig_3_2", "store": "fig_3_3", "generator": "fig_3_4"}
KNEES = {"grid": 300, "store": 400, "generator": 400}
"""Where the paper's curves level off, in kW or kWh."""
OUTAGES = {"generator": ("fig_3_7", 0.0874, 0.0751), "store": ("fig_3_8", 0.0949, 0.0658)}
"""The figure, what four units save, and what the panels save."""
STEADY = 0.01
"""A cost is 'almost steady' if it moves by less than this share."""
SHARE = "{:.2%}"
ASSUMED = "The generators' costs and the penalty are not identified."
AMPLE = (
    "Our grid of 300 kW carries the whole load at a flat price, and the generators are dearer. Behind a weaker grid "
    "the cost does fall: see `readings`."
)
EMPTY = "Our stores start empty and nothing can charge them. Full ones save about this much: see `readings_outages`."
CREDIT = "The paper credits this figure to the generators, in its passage on the stores. We read that as a slip."
TIE = (
    "The flow of solar power to the facilities is a tie among optima, and we count all of it at every risk. So the "
    "fitted panels are the smallest that give the paper's 7.38%, and cannot give more."
)


def capacity_claims(capacities: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.1."""
    claims = []
    for device, exhibit in FIGURES.items():
        for season in SEASONS:
            curve, knee, name = sweep(capacities, device, season), KNEES[device], f"{device}_{season}"
            cause = ASSUMED if device == "grid" else AMPLE
            text = f"In {season} the cost falls as the {device} capacity grows to {knee}"
            claims.append(stand_in(f"{name}_falls", exhibit, text, falls(curve.loc[:knee]), cause))
            finding, text = flat(curve, knee, curve.index.max(), STEADY), f"In {season} it is steady beyond that"
            claims.append(stand_in(f"{name}_flat", exhibit, text, finding, ASSUMED if finding.decided else UNCLEAR))
    unmet = capacities.loc[(capacities["device"] == "grid") & (capacities["capacity"] == 0), "unmet_share"].max()
    finding = Finding("met", f"{unmet:.2%} is unmet", "under 1%", bool(unmet < 0.01))
    cause = "Our penalty is low enough for rare peaks to be left unmet."
    return [*claims, stand_in("islanded_is_served", "fig_3_2", "Without the grid the demand is met", finding, cause)]


def dispatch_claims(dispatch: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.2."""
    summer, winter = (by_hour(dispatch[dispatch["season"] == season]) for season in SEASONS)
    sunny = [int((day["solar.output"] > 1).sum()) for day in (summer, winter)]
    finding = Finding("more", f"{sunny[0]} against {sunny[1]} hours", "the sign", sunny[0] > sunny[1])
    claims = [stand_in("longer_sun", "fig_3_5", "Solar power is dispatched for longer in summer", finding, "The sun.")]
    for season, exhibit, day in [("summer", "fig_3_5", summer), ("winter", "fig_3_6", winter)]:
        hour = day["grid.buy"].idxmin()
        finding = Finding("10:00 to 14:00", f"in hour {hour}", "hours 11 to 14", bool(11 <= hour <= 14))
        cause = (
            "Our load rises by more at midday than the panels give, and at a flat price the stores' timing is a tie."
        )
        claims.append(
            stand_in(f"least_grid_{season}", exhibit, f"In {season} purchases are lowest at midday", finding, cause)
        )
    early = [day.loc[5:8, "generator_1.output"].sum() for day in (winter, summer)]
    finding = Finding(
        "more", f"{early[0]:.0f} against {early[1]:.0f} kWh", "the sign", bool(early[0] > early[1] + 1e-6)
    )
    text, cause = "From 4:00 to 8:00 the generators make more in winter", "Our grid serves those hours alone."
    return [*claims, stand_in("dark_mornings", "fig_3_6", text, finding, cause)]


def outage_claims(outages: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.3. Savings are taken at four units, those of the units without panels."""
    claims = []
    for device, (exhibit, of_units, of_panels) in OUTAGES.items():
        rows = outages[outages["device"] == device]
        without, within = (rows[rows["solar"] == solar].set_index("units") for solar in (False, True))
        excess = max(
            ratio(curve["upper_bound"].get(4, np.nan), curve["upper_bound"].min()) - 1 for curve in (without, within)
        )
        finding = Finding("lowest", f"{excess:.2%} above the lowest", "1%", excess < STEADY)
        varies = without["lower_bound"].max() > without["upper_bound"].min() * (1 + STEADY)
        cause = ASSUMED if varies else "Our cost does not vary with their number, so any number is the cheapest."
        enough = without.index[without["upper_bound"] < without["upper_bound"].min() * (1 + STEADY)].min()
        finding = replace(finding, ours=f"{finding.ours}; {enough} are enough", decided=bool(varies))
        claims.append(stand_in(f"four_{device}s", exhibit, f"Four {device}s give the lowest cost", finding, cause))

        finding, text = same_size(of_units, saving(without, 0, 4), SHARE), f"What four {device}s save in an outage"
        cause, note = (EMPTY, CREDIT) if device == "store" else (ASSUMED, "")
        claims.append(stand_in(f"{device}_saving", exhibit, text, finding, cause, note))

        panels = 1 - ratio(within["upper_bound"].get(4, np.nan), without["upper_bound"].get(4, np.nan))
        cause = "It depends on the panels' size, which was fitted to the utilization."
        text = f"What the panels save beside four {device}s"
        claims.append(stand_in(f"solar_saving_{device}", exhibit, text, same_size(of_panels, panels, SHARE), cause))
    return claims


def risk_claims(risk_levels: pd.DataFrame) -> list[Claim]:
    """Return the claims of section 3.5.4 that need a solve."""
    ours = risk_levels.astype({"risk": float}).set_index(["policy", "risk"])
    ours = ours.reindex(pd.MultiIndex.from_frame(PAPER_RISKS[["policy", "risk"]]))
    free = ours.loc[3, 1.0]
    base = same_size(274, free["cost"], "{:.0f} $")
    claims = [stand_in("base_cost", "table_3_3", "The cost without the constraint", base, "The load is a stand-in.")]
    for row in PAPER_RISKS[PAPER_RISKS["risk"] < 1].itertuples():
        found, case = ours.loc[row.policy, row.risk], f"policy {row.policy} at a risk of {row.risk:.0%}"
        name, exhibit = f"{row.policy}_{row.risk * 100:.0f}", f"table_3_{row.policy + 2}"
        saved = same_size(1 - row.paper_cost / 274, 1 - ratio(found["cost"], free["cost"]), "{:z.1%}")
        claims.append(stand_in(f"saving_{name}", exhibit, f"What {case} saves", saved, "The constraint is free."))
        gain = same_size(row.paper_utilization - 0.0738, found["utilization"] - free["utilization"], "{:z.1%}")
        claims.append(stand_in(f"utilization_{name}", exhibit, f"The utilization that {case} adds", gain, TIE))
    finding = same_size(0.0738, free["utilization"], SHARE)
    claims.append(stand_in("low_utilization", "table_3_3", "Without the constraint utilization is low", finding, TIE))
    by_policy = ours["utilization"].unstack("policy").drop(1.0)
    ahead = int((by_policy[3] > by_policy[[1, 2]].max(axis=1) + 1e-6).sum())
    finding = Finding("at every risk", f"at {ahead} of {len(by_policy)}", "all", ahead == len(by_policy))
    return [*claims, stand_in("policy_3_uses_most", "table_3_5", "Policy 3 has the highest utilization", finding, TIE)]


def saa_claims(combined_saa: pd.DataFrame, target: float) -> list[Claim]:
    """Return the claims of section 3.5.5. Both bounds are estimates, so each claim on a gap allows for their noise."""
    gaps, noise = combined_saa["gap"].abs(), combined_saa["gap_noise"]
    solved, by_size = int((gaps <= target).sum()), gaps.groupby(combined_saa["facilities"]).mean().fillna(0)
    mean_noise = noise.mean() / np.sqrt(len(by_size))  # the risks of one size share their samples
    widest, ahead = by_size.idxmax(), by_size.get(40, np.nan) - by_size.drop(40, errors="ignore").max()
    largest = Finding(
        "40 facilities",
        f"{widest}; all lie between {by_size.min():.2%} and {by_size.max():.2%}",
        f"by more than the noise of {noise.mean():.2%}",
        bool(ahead > noise.mean()),
        decided=not abs(ahead) <= noise.mean(),
    )
    all_solved = Finding("all", f"{solved} of {len(gaps)}", "all", solved == len(gaps))
    mean_gap = same_size(0.0065, gaps.mean(), SHARE)
    told = mean_noise <= SIZE * 0.0065 or abs(gaps.mean() - 0.0065) > mean_noise + SIZE * 0.0065
    mean_gap = replace(
        mean_gap, tolerance=f"{mean_gap.tolerance}, with a noise of {mean_noise:.2%}", decided=bool(told)
    )
    claims = [
        stand_in(name, "table_3_7", text, finding, "Both bounds are means over few scenarios.")
        for name, text, finding in [
            (
                "all_solved",
                "Every instance reaches the gap",
                allowing_noise(all_solved, bool((gaps <= target + noise).all()), "two standard errors"),
            ),
            ("mean_gap", "The mean size of the gap", mean_gap),
            ("largest_gap", "The largest case has the widest gap", largest),
        ]
    ]
    free = combined_saa[combined_saa["risk"] == 1].set_index("facilities")["upper_bound"]
    for row in PAPER_BOUNDS[PAPER_BOUNDS["risk"] == 1].itertuples():
        finding = same_size(row.paper_upper_bound, free.get(row.facilities, np.nan), "{:,.0f} $")
        text = f"The cost of {row.facilities} facilities without the constraint"
        claims.append(stand_in(f"cost_of_{row.facilities}", "table_3_7", text, finding, "The load is a stand-in."))
    return claims
