"""The report of a schedule, which is for the plant's operator."""

from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from repro.devices.specs import imbalance_of
from repro.site.config import equipment
from repro.site.config.settings import Settings
from repro.site.report import figures
from repro.site.report.operating import SMALLEST_REPORTED, wide
from repro.site.report.page import Report, Section, Tables


def schedule_report(settings: Settings, tables: Tables) -> Report:
    """Return the report. Its overview is the starts and stops."""
    summary = tables["summary"].iloc[0]
    headline = (
        f"For the {summary['steps']} steps from {pd.Timestamp(summary['start']):%Y-%m-%d %H:%M}, "
        f"the {summary['method']} plan costs {summary['cost_at_forecast']:z,.2f} {settings.currency} "
        f"if the forecast comes true, and {summary['expected_cost']:z,.2f} on average."
    )
    drawn = {
        "operation": partial(figures.dispatch, tables["schedule"], settings),
        "forecast": partial(figures.forecasts, tables["forecast"], settings),
    }
    title = f"{settings.name}: {summary['method']} schedule from {summary['start'][:10]}"
    warnings = tables["warnings"]["message"].tolist()
    return Report(title, headline, tables["switching"], warnings, drawn, partial(_sections, settings, tables))


def _sections(settings: Settings, tables: Tables) -> Iterator[Section]:
    """Yield what to do, what it costs, the stores, what is dumped, the warnings, and then how the plan was made."""
    table, summary, hours = wide(tables["schedule"]), tables["summary"].iloc[0], settings.step_minutes / 60
    yield Section("What to do")
    quick = [
        name
        for name, device in settings.devices.items()
        if getattr(device, "quick_start", False) and (name, "on") in table
    ]
    adapts = f"The times of {', '.join(quick)} may change on the day." if quick else ""
    switching = tables["switching"].rename(columns={"timestamp": "time"})
    yield Section(
        "Starts and stops", adapts if len(switching) else "No unit is started or stopped.", switching, level=3
    )
    yield Section(
        "Set-points",
        "In kW, if the forecast comes true. A store discharges above zero and charges below it; its mode, where it has "
        "one, is fixed for the day. A grid supplies above zero.",
        _by_time(_set_points(settings, table)),
        figure="operation",
        level=3,
    )
    markets = [name for name, grid in settings.devices.items() if getattr(grid, "market", "") == "day_ahead"]
    orders = {
        f"{name}: {side}": table[name, side] for name in markets for side in ("buy", "sell") if table[name, side].any()
    }
    text = "For the day-ahead market, in kW over each step." if orders else "Nothing is ordered ahead."
    yield Section("Orders", text, _by_time(orders), level=3)

    costs = tables["costs"]
    text = (
        f"If the forecast comes true, the cash cost is {summary['cash_at_forecast']:z,.2f} {settings.currency}. "
        f"Penalties, which are assumed values and are not billed, add {summary['penalty_at_forecast']:z,.2f}."
    )
    if pd.notna(co2 := summary["co2_kg_at_forecast"]):
        text += f" The devices that have a CO2 factor emit {co2:,.1f} kg."
    yield Section("Cost", text, costs.rename(columns={"cost": settings.currency}))
    prices = tables["prices"].pivot(index="timestamp", columns="carrier", values="price")
    text = f"What one more kWh would cost, in {settings.currency}, with the same units running."
    yield Section("Marginal prices", text, _by_time(prices[settings.carriers]))
    if stores := [name for name, device in settings.devices.items() if isinstance(device, equipment.SiteStorage)]:
        levels = _by_time({name: table[name, "level"] for name in stores})
        yield Section("Storage levels", "In kWh, at the end of the step that starts at this time.", levels)
    dumped = {name: table[name, "surplus"] for name in settings.carriers if settings.may_spill(name)}
    dumped = {name: rates for name, rates in dumped.items() if rates.max() > SMALLEST_REPORTED}
    totals = ", ".join(f"{rates.sum() * hours:,.1f} kWh of {name}" for name, rates in dumped.items())
    steps = _by_time({name: rates[sum(dumped.values()) > SMALLEST_REPORTED] for name, rates in dumped.items()})
    yield Section(
        "Dumped heat and other energy", f"{totals}. By step, in kW:" if dumped else "Nothing is dumped.", steps
    )
    messages = tables["warnings"]["message"].tolist()
    yield Section("Warnings", "" if messages else "None.", lines=messages)
    yield Section(
        "How the plan was made",
        "The objective is the method's own, and cannot be compared between methods. The expected cost and the CVaR "
        "can be compared: they come from simulated days at the forecast prices.",
        summary.dropna().rename(lambda key: key.replace("_", " ")).rename("value").rename_axis("item").reset_index(),
        figure="forecast",
    )
    if len(tables["fit"]):
        yield Section("The fit of each series", table=tables["fit"])


def _set_points(settings: Settings, table: pd.DataFrame) -> dict[str, pd.Series]:
    points = {}
    for name, device in settings.devices.items():
        own = table[name]
        if isinstance(device, equipment.SiteStorage):
            points[name] = own["discharge"] - own["charge"]
            if "charging" in own:
                points[f"{name}: mode"] = (
                    (own["discharging"] - own["charging"]).round().map({1: "discharge", -1: "charge", 0: "rest"})
                )
        elif isinstance(device, equipment.SiteGrid):
            books = [own, *([table[imbalance_of(name)]] if device.market == "day_ahead" else [])]
            points[name] = sum(book["buy"] - book["sell"] for book in books)
        elif isinstance(device, equipment.SiteDemandResponse):
            points[f"{name}: added demand"] = own["shift"]
        elif units := [quantity for quantity in own if quantity.startswith("output_")]:
            points |= {f"{name}: unit {quantity.removeprefix('output_')}": own[quantity] for quantity in units}
        else:
            points[name] = own["output"]
            if isinstance(device, equipment.SiteCogenerator):
                points[f"{name}: heat"] = own["heat"]
    return points


def _by_time(columns: Mapping[str, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(columns).rename_axis("time").reset_index(allow_duplicates=True)
