"""The short tables of the trial and the screening, for reading."""

import pandas as pd

from repro.site.backtest.verdict import row_of
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.studies.comparison.answers import Answer, answers
from repro.studies.comparison.config import LOOK_AHEAD
from repro.studies.comparison.contrasts import RESERVE
from repro.studies.comparison.scoring import cheapest, situations, title_of

ASKED = {
    RESERVE: "A tuned reserve",
    "six": "The papers' methods",
    "beyond_reserve": "The same, against the reserve",
    LOOK_AHEAD: "Planning 48 hours",
    FORESIGHT: "Perfect foresight",
}


def trial(contrasts: pd.DataFrame) -> pd.DataFrame:
    """Return what is saved in each situation: in both samples if that is confirmed, or else the most it could be."""

    def cell(answer: Answer) -> str:
        return str(answer) if answer.rows["method"].nunique() > 1 else answer.amount

    columns = {
        title_of(situation): {label: cell(own[name]) for name, label in ASKED.items()}
        for situation, own in answers(contrasts).items()
    }
    return pd.DataFrame(columns).rename_axis("Saved by").reset_index()


def spread(contrasts: pd.DataFrame, *methods: str) -> pd.DataFrame:
    """Return how some methods' savings depend on the penalty, the building and one week."""
    rows = contrasts[(contrasts["baseline"] == BASE) & contrasts["method"].isin(methods)]
    rows = pd.concat(own for _, own in rows.groupby("situation", sort=False))
    in_per_cent = {
        "Saving (%)": "saving",
        "In cash alone": "cash_saving",
        "Worst building": "least_of_buildings",
        "Best building": "most_of_buildings",
        "Without the best week": "without_best_week",
    }
    columns = {"Situation": rows["situation"].map(title_of), "Sample": rows["sample"], "Method": rows["method"]}
    columns |= {heading: (100 * rows[name]).map("{:z.1f}".format) for heading, name in in_per_cent.items()}
    price = rows.apply("{0[break_even]:.1f} ({0[break_even_low]:.1f} to {0[break_even_high]:.1f})".format, axis=1)
    columns["Breaks even (GBP/kWh)"] = price.where(rows["break_even"].notna(), "").str.replace("to inf", "or more")
    return pd.DataFrame(columns)


def at_limit(*samples: pd.DataFrame) -> pd.DataFrame:
    """Return the per cent of the trial's plans that a limit stopped, for each situation and method."""
    shares = pd.concat(samples).pivot_table("days_at_limit", "situation", "method", sort=False) * 100 / 7
    return shares.map("{:.0f}".format).rename(index=title_of).rename_axis("Situation").reset_index()


def overview(summary: pd.DataFrame) -> pd.DataFrame:
    """Return a line for each situation of the screening, with savings in per cent of the deterministic plan's cost."""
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
            }
        )
    return pd.DataFrame(rows)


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


def saving(row: pd.Series) -> str:
    """Return a saving with its joint interval."""
    saved, most, least = (-row[f"extra_cost{end}"] for end in ("", "_low", "_high"))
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
