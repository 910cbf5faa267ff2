"""The figures and the short tables of the metered study and of the seeds."""

import pandas as pd
from matplotlib.figure import Figure

from repro.site.backtest.verdict import row_of, shown_to_pay
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.site.config.settings import Backtest
from repro.site.report.backtest_figures import daily_savings, savings
from repro.studies.comparison.config import ERRORS
from repro.studies.comparison.scoring import cheapest, chosen_days, situations, title_of

MAIN = ("strong", "weak", "islanded", "islanded_slow")
VARIED = ("low_imbalance", "high_imbalance", "low_lost_load", "high_lost_load")
DAY_BY_DAY = "islanded_slow"


def metered(summary: pd.DataFrame) -> Figure:
    """Draw the savings on each grid, and without quick starts."""
    return _of_situations(summary, MAIN, "Saving in three metered buildings (thin: joint 95% interval; thick: single)")


def metered_variants(summary: pd.DataFrame) -> Figure:
    """Draw the savings at other prices of imbalance and of lost load."""
    return _of_situations(summary, VARIED, "Saving at other assumed prices (thin: joint 95% interval; thick: single)")


def metered_days(days: pd.DataFrame, scoring: Backtest) -> Figure:
    """Draw each day's saving where it is largest."""
    chosen = chosen_days(days[days["situation"] == DAY_BY_DAY], "mean", scoring.tail)
    return daily_savings(chosen, "%", f"{title_of(DAY_BY_DAY)}: each day's saving, in % of its building's mean day")


def seeds(summary: pd.DataFrame) -> Figure:
    """Draw the savings under each kind of made-up error."""
    tables = {title: summary[summary["errors"] == errors] for errors, title in ERRORS.items()}
    return savings(tables, "% of the cost", "Saving on made-up series, all seeds (joint 95% intervals; scales differ)")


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
                "Stochastic saves (%, joint interval)": saving(usual),
                "Stochastic saves in cash alone (%)": f"{-usual['extra_cash']:z.1f}",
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


def _of_situations(summary: pd.DataFrame, names: tuple[str, ...], title: str) -> Figure:
    tables = situations(summary)
    return savings({title_of(name).replace(", ", ",\n"): tables[name] for name in names if name in tables}, "%", title)
