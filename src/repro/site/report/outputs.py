"""Write a schedule or a backtest: CSV that a spreadsheet can open safely, JSON, and one self-contained page."""

import csv
import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from repro.files import write_atomically
from repro.site.config.loading import Site
from repro.site.report.backtest_report import backtest_sections
from repro.site.report.page import Tables, render, schedule_sections

FORMAT = 1


def write_schedule(site: Site, tables: Tables, folder: Path) -> None:
    """Write schedule.csv, summary.json and report.html: all of them, or none."""
    settings, schedule = site.settings, tables["schedule"]
    record = {"format": FORMAT, **_records(tables["summary"])[0], "warnings": tables["warnings"]["message"].tolist()}
    record |= {name: _records(tables[name]) for name in ("costs", "fit")} | {"series": site.understood}
    title = f"{settings.name}: {record['method']} schedule from {record['start'][:10]}"
    page = render(site, title, schedule_sections(settings, tables), len(record["warnings"]))
    summary_json = (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()
    write_atomically(
        {folder / "schedule.csv": _csv(schedule), folder / "report.html": page, folder / "summary.json": summary_json}
    )


def write_backtest(site: Site, tables: Tables, warnings: list[str], folder: Path) -> None:
    """Write each table as CSV, and report.html: all of them, or none."""
    days = tables["days"]["day"]
    title = f"{site.settings.name}: backtest from {days.min()} to {days.max()}"
    page = render(site, title, backtest_sections(site.settings, tables, warnings))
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
