"""The statements of the paper's abstract and introduction, tested on our reconstruction. None gives a number."""

from dataclasses import replace

import pandas as pd

from repro.reporting.checks import Check
from repro.reporting.claims import Claim, Tables, stand_in
from repro.studies.interval_cchp.experiments import SIDES

NOISE = 1e-7


def all_claims(tables: Tables) -> list[Claim]:
    """Return all the claims."""
    levels, checks = tables("robustness_levels"), tables("checks")
    return [
        *design_claims(tables("strategies"), checks),
        *interval_claims(levels, checks, tables("coverage")),
        *robustness_claims(levels),
    ]


def cost_minimal(levels: pd.DataFrame) -> pd.DataFrame:
    """Return the robustness levels at which neither end burns fuel or sheds load to even out its cost."""
    return levels[(levels["waste_lower"] == 0) & (levels["waste_upper"] == 0)]


def trade_off(levels: pd.DataFrame) -> str:
    """Say what the levels without waste do to the expected cost and its spread, at the middle of their intervals."""
    sound = cost_minimal(levels)
    if len(sound) < 2:
        return "Fewer than two levels are free of waste"
    changes = []
    for measure, name in [("cost", "the expected cost"), ("deviation", "its spread")]:
        first, last = sound[[f"{measure}_{side}" for side in SIDES]].mean(axis=1).iloc[[0, -1]]
        change = (last - first) / (first or 1)
        changes.append(f"{name} {'falls' if change < -NOISE else 'rises'} by {abs(change):.1%}")
    return f"From ρ = {sound['robustness'].min():g} to {sound['robustness'].max():g}, {' and '.join(changes)}"


def design_claims(strategies: pd.DataFrame, checks: pd.DataFrame) -> list[Claim]:
    """Return the claims about CCHP and about two-stage programming."""
    by_name, found = strategies.set_index("strategy"), checks.iloc[0]
    free, separate = by_name.loc["free"], by_name.loc["separate"]
    unmet = max(free[f"shortage_{side}"] for side in SIDES)
    saved = min(1 - free[case] / separate[case] for case in ("best_case", "worst_case"))
    gain = 1 - found["worst_case"] / found["mean_design_worst_case"]
    return [
        stand_in(name, exhibit, text, check)
        for name, exhibit, text, check in [
            (
                "serves",
                "abstract",
                "CCHP meets the demands",
                Check("yes", f"{unmet:.3%} is unmet", "1%", bool(unmet < 0.01)),
            ),
            (
                "pays",
                "introduction",
                "CCHP is the cheaper supply",
                Check("yes", f"by {saved:.1%}", "the sign", bool(saved > NOISE)),
            ),
            (
                "two_stages",
                "abstract",
                "Two stages find the best capacities",
                Check("yes", f"{gain:.1%} cheaper than sizing for the mean demand", "the sign", bool(gain > NOISE)),
            ),
        ]
    ]


def interval_claims(levels: pd.DataFrame, checks: pd.DataFrame, coverage: pd.DataFrame) -> list[Claim]:
    """Return the claims about interval solutions."""
    levels = cost_minimal(levels)
    ordered = int((levels["cost_lower"] <= levels["cost_upper"] * (1 + NOISE)).sum())
    found = checks.iloc[0]
    violated, inside = int(found["rows_broken_whatever_the_data"]), coverage["inside"].mean()
    corners = f"corners violate {violated} of {found['rows']:.0f} constraints, whatever the data"
    return [
        stand_in(
            "intervals",
            "abstract",
            "Each robustness level has an interval solution",
            Check("yes", f"at {ordered} of {len(levels)} cost-minimal levels", "all", ordered == len(levels) > 0),
        ),
        stand_in(
            "box_is_feasible",
            "abstract",
            "The interval solutions are feasible for uncertain data",
            Check("yes", corners, "none", violated == 0, decided=violated == 0),
        ),
        stand_in(
            "covers",
            "abstract",
            "The solution holds when prices and efficiencies fluctuate",
            Check("yes", f"the cost is inside its interval in {inside:.1%} of the draws", "95%", bool(inside >= 0.95)),
        ),
    ]


def robustness_claims(levels: pd.DataFrame) -> list[Claim]:
    """Return the claims about the robustness level, judged on the levels whose recourse is cost-minimal."""
    without_waste = cost_minimal(levels)
    on_all_levels = _trend(levels, "shortage", -1, "{:.3%}")
    on_all_levels = replace(on_all_levels, decided=on_all_levels.decided and len(without_waste) == len(levels))
    return [
        *(
            stand_in(name, exhibit, text, _trend(without_waste, measure, sign, form))
            for name, exhibit, text, measure, sign, form in [
                ("costs_more", "introduction", "Robustness is traded against cost", "cost", +1, "{:,.0f} $"),
                ("steadier", "abstract", "A higher level means less spread of cost", "deviation", -1, "{:,.0f} $"),
                ("safer", "abstract", "A higher level lowers the risk of failure", "shortage", -1, "{:.3%}"),
            ]
        ),
        stand_in("always_safer", "abstract", "The risk keeps falling up to our highest level", on_all_levels),
    ]


def _trend(levels: pd.DataFrame, measure: str, sign: int, form: str) -> Check:
    """Compare the interval's midpoint at the lowest and the highest level. If both are zero, nothing is decided."""
    paper, middle = "rises" if sign > 0 else "falls", levels[[f"{measure}_{side}" for side in SIDES]].mean(axis=1)
    if len(levels) < 2:
        return Check(paper, "too few levels", "the sign", False, decided=False)
    (first, last), highest = middle.iloc[[0, -1]], levels["robustness"].iloc[-1]
    ours = f"from {form.format(first)} to {form.format(last)} at a weight of {highest:g}"
    return Check(paper, ours, "the sign", bool(sign * (last - first) > NOISE), decided=bool(max(first, last) > NOISE))
