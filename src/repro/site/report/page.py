"""Render a report as one page, and give the sections of a schedule's report, which is for the plant's operator."""

import base64
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from repro.devices.specs import imbalance_of
from repro.reporting.style import to_svg
from repro.site.config import equipment
from repro.site.config.loading import Site
from repro.site.config.settings import CARRIERS, Settings
from repro.site.report import figures
from repro.site.report.operating import SMALLEST_REPORTED, wide

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Section:
    """A heading, with an optional text, table, list and figure."""

    title: str
    text: str = ""
    table: pd.DataFrame | None = None
    lines: Sequence[str] = ()
    figure: Callable[[], Figure] | None = None
    level: int = 2


def schedule_sections(settings: Settings, tables: Tables) -> Iterator[Section]:
    """Yield what to do, what it costs, the stores, what is dumped, the warnings, and then how the plan was made."""
    table, summary, hours = wide(tables["schedule"]), tables["summary"].iloc[0], settings.step_minutes / 60
    yield Section("What to do")
    quick = [name for name, device in settings.devices.items() if getattr(device, "quick_start", False)]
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
        figure=partial(figures.dispatch, tables["schedule"], settings),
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
    if stores := [name for name, device in settings.devices.items() if isinstance(device, equipment.SiteStorage)]:
        levels = _by_time({name: table[name, "level"] for name in stores})
        yield Section("Storage levels", "In kWh, at the end of the step that starts at this time.", levels)
    dumped = {name: table[name, "surplus"] for name in CARRIERS if name in table and settings.may_spill(name)}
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
        figure=partial(figures.forecasts, tables["forecast"], settings),
    )
    if len(tables["fit"]):
        yield Section("The fit of each series", table=tables["fit"])


def render(site: Site, title: str, sections: Iterable[Section], warning_count: int = 0) -> bytes:
    """Return one page that needs no other file."""
    shown = []
    for section in sections:
        table, part = section.table, dict(vars(section))
        if table is not None and len(table):
            part |= {"header": list(table), "rows": table.map(_cell).to_numpy().tolist()}
        if section.figure is not None:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing from")  # the browser draws the text, in its fonts
                figure = section.figure()
                part |= {"caption": figure.get_suptitle(), "svg": base64.b64encode(to_svg(figure)).decode()}
        shown.append(part)
    template = jinja2.Environment(autoescape=True).from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    return template.render(title=title, sections=shown, warnings=warning_count, understood=site.understood).encode()


def _set_points(settings: Settings, table: pd.DataFrame) -> dict[str, pd.Series]:
    points = {}
    for name, device in settings.devices.items():
        own = table[name]
        if isinstance(device, equipment.SiteStorage):
            points[name] = own["discharge"] - own["charge"]
            if device.exclusive:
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


def _cell(value: Any) -> str:
    if isinstance(value, float):
        if pd.isna(value):
            return ""
        return f"{value:z,.2f}" if abs(value) >= 0.1 else f"{round(value, 6):z.2g}"
    if isinstance(value, pd.Timestamp):
        repeated = " (second time)" if value.to_pydatetime().fold else ""
        return f"{value:%Y-%m-%d %H:%M}{repeated}"
    return str(value)
