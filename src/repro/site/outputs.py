"""Write a schedule or a backtest: CSV that a spreadsheet can open safely, JSON, and one self-contained page."""

import base64
import csv
import json
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from repro.files import write_atomically
from repro.reporting.style import to_svg
from repro.site import figures
from repro.site.loading import Site

FORMAT = 1
Tables = Mapping[str, pd.DataFrame]


def write_schedule(site: Site, tables: Tables, folder: Path) -> None:
    """Write schedule.csv, summary.json and report.html: all of them, or none."""
    settings, schedule, summary = site.settings, tables["schedule"], tables["summary"]
    record = {"format": FORMAT, **_records(summary)[0], "fit": _records(tables["fit"]), "series": site.understood}
    ahead = schedule[schedule["day_ahead"] & ~schedule["quantity"].isin(["starts", "stops"])]
    decisions = ahead.assign(name=ahead["device"] + ": " + ahead["quantity"]).pivot(
        index="timestamp", columns="name", values="value"
    )
    page = _page(
        site,
        f"{settings.name}: {record['method']} schedule from {record['start'][:10]}",
        [partial(figures.dispatch, schedule, settings), partial(figures.forecasts, tables["forecast"], settings)],
        {
            "Summary": summary.iloc[0].rename("value").rename_axis("item").reset_index(),
            "Day-ahead decisions": decisions.reset_index(),
            "The fit of each series": tables["fit"],
        },
        "The objective is the method's own, and cannot be compared between methods. The expected cost and the CVaR "
        "can: they are for simulated days at the forecast prices.",
    )
    summary_json = (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()
    write_atomically(
        {folder / "schedule.csv": _csv(schedule), folder / "report.html": page, folder / "summary.json": summary_json}
    )


def write_backtest(site: Site, tables: Tables, folder: Path) -> None:
    """Write days.csv, summary.csv and report.html: all of them, or none."""
    settings, summary, days = site.settings, tables["summary"], tables["days"]["day"]
    draw = {
        figures.extra_costs: f"Cost beyond the deterministic plan, with {settings.backtest.confidence:.0%} intervals",
        figures.frontiers: f"Mean cost against that of the dearest {settings.backtest.tail:.0%} of days",
    }
    page = _page(
        site,
        f"{settings.name}: backtest from {days.min()} to {days.max()}",
        [partial(figure, {"": summary}, settings.currency, title) for figure, title in draw.items()],
        {"All methods and knobs": summary},
        f"Costs are {settings.currency} a day. A method pays if its whole interval lies below zero. A knob that is "
        "picked from these same days will look better than it is.",
    )
    write_atomically(
        {**{folder / f"{name}.csv": _csv(table) for name, table in tables.items()}, folder / "report.html": page}
    )


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """What is not finite becomes null."""
    return list(json.loads(table.to_json(orient="records", double_precision=12)))


def _csv(table: pd.DataFrame) -> bytes:
    """A text that a spreadsheet would take for a formula or a number gets the apostrophe that marks text."""
    safe = table.assign(**table.select_dtypes("float").round(9) + 0.0)
    if "device" in safe:
        safe["device"] = safe["device"].map(lambda name: re.sub(r"^(?=[\W\d])", "'", name))
        safe["timestamp"] = safe["timestamp"].map(pd.Timestamp.isoformat)
    return str(safe.to_csv(index=False, float_format="%.12g", lineterminator="\n", quoting=_quoting(safe))).encode()


def _quoting(table: pd.DataFrame) -> int:
    """A spreadsheet may also split at semicolons, so a name with one must stand in quotes."""
    return csv.QUOTE_ALL if "device" in table and table["device"].str.contains(";").any() else csv.QUOTE_MINIMAL


def _page(site: Site, title: str, draw: Sequence[Callable[[], Figure]], tables: Tables, note: str) -> bytes:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the browser draws the text, with its own fonts
        pictures = [
            (figure.get_suptitle(), base64.b64encode(to_svg(figure)).decode()) for figure in (each() for each in draw)
        ]
    template = jinja2.Environment(autoescape=True).from_string(
        Path(__file__).with_name("report.html").read_text("utf-8")
    )
    shown = {name: (list(table), table.map(_cell).to_numpy().tolist()) for name, table in tables.items() if len(table)}
    return template.render(title=title, note=note, pictures=pictures, tables=shown, understood=site.understood).encode()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if pd.isna(value) else f"{value:z,.2f}" if abs(value) >= 1 else f"{round(value, 6):z.3g}"
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, pd.Timestamp) else str(value)
