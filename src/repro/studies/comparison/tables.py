"""The short tables of the metered study, for reading."""

import pandas as pd

from repro.site.backtest.verdict import row_of, shown_to_pay
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.studies.comparison.scoring import DAY_BY_DAY, cheapest, situations, title_of


def overview(summary: pd.DataFrame) -> pd.DataFrame:
    """Return a line for each situation, with savings in per cent of the deterministic plan's cost."""
    rows = []
    for name, table in situations(summary).items():
        base, usual, best = row_of(table, BASE), row_of(table, "stochastic"), cheapest(table)
        tried = len(set(table["method"]) - {BASE, FORESIGHT})
        rows.append(
            {
                "Situation": title_of(name),
                "Days": str(base["days"]),
                "Penalty in the cost (%)": f"{base['penalty']:.1f}",
                "Foresight saves (%)": f"{-row_of(table, FORESIGHT)['extra_cost']:.1f}",
                "Stochastic saves (%)": f"{-usual['extra_cost']:z.1f}",
                "Its joint interval": f"{-usual['extra_cost_high']:z.1f} to {-usual['extra_cost_low']:z.1f}",
                "In cash alone (%)": f"{-usual['extra_cash']:z.1f}",
                "Cheapest method, with hindsight": f"{best['method']} (of {tried}): {-best['extra_cost']:z.1f}",
                "Shown to pay": ", ".join(shown_to_pay(table)["method"]) or "none",
            }
        )
    return pd.DataFrame(rows)


def spread(summary: pd.DataFrame, buildings: pd.DataFrame) -> pd.DataFrame:
    """Return how the saving of `stochastic`, and of the cheapest method, depends on the buildings and on one week."""
    rows, costs = [], buildings.pivot(index=["situation", "building"], columns="method", values="cost")
    for name, table in situations(summary).items():
        for method in dict.fromkeys(["stochastic", cheapest(table)["method"]]):
            row, own = row_of(table, method), costs.loc[name]
            savings = {
                "Saving (%)": -row["extra_cost"],
                **{f"In {building}": saved for building, saved in (100 - 100 * own[method] / own[BASE]).items()},
                "Of the summed bills": 100 - 100 * own[method].sum() / own[BASE].sum(),
                "Without its best week": -row["extra_cost_without_best_week"],
            }
            rows.append({"Situation": title_of(name), "Method": method} | {k: f"{v:z.1f}" for k, v in savings.items()})
    return pd.DataFrame(rows)


def by_item(summary: pd.DataFrame) -> pd.DataFrame:
    """Return what each method saves of each item, in the situation that is drawn day by day."""
    for_mean, for_tail = (
        situations(summary, aim)[DAY_BY_DAY].set_index("method").drop(BASE) for aim in ("mean", "tail")
    )
    items = {
        "Cash (% of the cost)": "cash",
        "Penalty (% of the cost)": "penalty",
        "Unserved kWh a day": "unserved_kwh",
        "CO2 (%)": "co2",
    }
    columns = {heading: for_mean.apply(saving, axis=1, measure=measure) for heading, measure in items.items()}
    columns["CVaR, when tuned for it (% of a mean day's cost)"] = for_tail.apply(saving, axis=1, measure="cvar")
    columns["Weeks cheaper"] = for_mean.apply("{0[weeks_cheaper]} of {0[weeks]}".format, axis=1)
    return pd.DataFrame(columns).rename_axis("Saved by").reset_index()


def beside_weather(worth: pd.DataFrame) -> pd.DataFrame:
    """Return the savings of observed weather, of the stochastic plan and of foresight, on the same days."""
    names = {
        "Observed weather (%)": "observed_weather",
        "Stochastic (%)": "stochastic",
        "Perfect foresight (%)": FORESIGHT,
    }
    return pd.DataFrame(
        {"Situation": title_of(str(name))} | {heading: saving(row_of(own, method)) for heading, method in names.items()}
        for name, own in worth.groupby("situation", sort=False)
    )


def saving(row: pd.Series, measure: str = "cost") -> str:
    """Return a saving with its joint interval."""
    saved, most, least = (-row[f"extra_{measure}{end}"] for end in ("", "_low", "_high"))
    return f"{saved:z.1f} ({least:z.1f} to {most:z.1f})"


def forecast_skill(skill: pd.DataFrame) -> pd.DataFrame:
    """Return a line for each building's electricity and heat."""
    loads = skill[skill["series"].isin(["electricity", "heat"])].set_index(["building", "series"])
    own, observed = (loads[loads["weather"] == weather] for weather in ("forecast", "observed"))
    columns = {
        "Error ratio": own["error_ratio"].map("{:.2f}".format),
        "Coverage": own["coverage"].map("{:.1%}".format),
        "In the band": own["in_band"].map("{:.1%}".format),
        "Error ratio with observed temperature (upper limit)": observed["error_ratio"].map("{:.2f}".format),
    }
    return pd.DataFrame(columns).rename_axis(["Building", "Series"]).reset_index()
