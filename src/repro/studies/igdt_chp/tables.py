"""Tables 1 to 6, and how often the profit target of IGDT is reached."""

import pandas as pd

from repro.studies.igdt_chp.config import Config

PAPER_TABLE_6 = pd.DataFrame(
    {
        "profit": [-2013.5, 2371.01, 2556.49, 1533.90],
        "generation_cost": [2013.5, 3405.97, 3405.97, 3405.97],
        "sale_revenue": [0, 5928.10, 6153.02, 5195.38],
        "purchase_cost": [0, 150.84, 190.56, 255.52],
        "alpha": [0, 0, 0, 0.34],
    },
    index=pd.RangeIndex(1, 5, name="case"),
)
"""For comparison only. A dash in the paper's table is 0 here."""
PAPER_ISLAND_SHARES = {"wind": 0.385, "solar": 0.015}
"""Of the electricity that all `SUPPLIERS` give in Case 1."""
SUPPLIERS = ("chp1", "chp2", "power_only", "fuel_cell", "wind", "solar")
UNIT_NAMES = {"chp1": "CHP1", "chp2": "CHP2", "power_only": "Power-only", "boiler": "Boiler", "fuel_cell": "Fuel cell"}
CONFIDENCE = 0.95


def table_1(config: Config) -> pd.DataFrame:
    """Return the battery's parameters."""
    return _specification(config.battery.model_dump(exclude={"exclusive"}))


def table_2(config: Config) -> pd.DataFrame:
    """Return the heat storage's parameters, and the heat lost at each unit's start-up and gained at its shut-down."""
    switching = {
        f"{name}_{key}_mwh": getattr(getattr(config, name), key)
        for key in ("start_up_heat_loss", "shut_down_heat_gain")
        for name in ("chp1", "chp2", "boiler")
    }
    return _specification(config.heat_store.model_dump() | switching)


def table_3(config: Config) -> pd.DataFrame:
    """Return each unit's start-up and shut-down cost."""
    units = {label: getattr(config, name) for name, label in UNIT_NAMES.items()}
    rows = [(label, unit.start_up_cost, unit.shut_down_cost) for label, unit in units.items()]
    return pd.DataFrame(rows, columns=["unit", "start_up_usd", "shut_down_usd"])


def moments_table(moments: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """Return Table 4 (`wind_speed`) or 5 (`radiation`), with the printed and the corrected standard deviation."""
    columns = ["hour", "mean", "deviation", "printed_law_deviation", "corrected_law_deviation"]
    return moments.loc[moments["quantity"] == quantity, columns]


def table_6(cases: pd.DataFrame) -> pd.DataFrame:
    """Return our four cases, with each value of the paper in a column of its own."""
    table = cases.join(PAPER_TABLE_6.add_prefix("paper_"), on="case")
    return table[["case", *(name for own in PAPER_TABLE_6 for name in (own, f"paper_{own}")), "beta"]]


def target_shares(profits: pd.DataFrame) -> pd.DataFrame:
    """Return, for each grid tie, the share of trials that reach the profit target, with its exact interval."""
    from scipy.stats import binomtest  # slow to import

    rows = []
    for tie, trials in profits.groupby("tie", sort=False):
        reached = int((trials["profit"] >= trials["promised_profit"]).sum())
        low, high = binomtest(reached, len(trials)).proportion_ci(CONFIDENCE)
        rows.append(
            {
                "tie": tie,
                **trials[["alpha", "promised_profit"]].iloc[0],
                "mean_profit": trials["profit"].mean(),
                "trials": len(trials),
                "not_served": int(trials["profit"].isna().sum()),
                "reached": reached / len(trials),
                "reached_low": low,
                "reached_high": high,
                "can_fail": trials["can_fail"].any(),
            }
        )
    return pd.DataFrame(rows)


def _specification(values: dict[str, float]) -> pd.DataFrame:
    return pd.DataFrame(values.items(), columns=["quantity", "value"])
