"""Write a schedule or a backtest: CSV that a spreadsheet can open safely, JSON, and one self-contained page."""

import json
import logging
import re
from pathlib import Path
from typing import Any

import pandas as pd

from repro.files import write_atomically
from repro.reporting.spreadsheets import to_csv
from repro.site.config.loading import Site
from repro.site.report.backtest_report import backtest_sections
from repro.site.report.page import Tables, render, schedule_sections

FORMAT = 1
SCHEDULE_FILES = ("schedule.csv", "summary.json", "report.html", "backtest_report.html")
BACKTEST_FILES = ("summary.csv", "days.csv", "comparison.csv", "forecasts.csv", "report.html", "schedule_report.html")
"""All that each may write."""
_log = logging.getLogger(__name__)


def write_schedule(site: Site, tables: Tables, folder: Path) -> None:
    """Write schedule.csv, summary.json and report.html: all of them, or none."""
    settings, schedule = site.settings, tables["schedule"]
    record = {"format": FORMAT, **_records(tables["summary"])[0], "warnings": tables["warnings"]["message"].tolist()}
    record |= {name: _records(tables[name]) for name in ("costs", "fit")} | {"series": site.understood}
    title = f"{settings.name}: {record['method']} schedule from {record['start'][:10]}"
    page = render(site, title, schedule_sections(settings, tables), len(record["warnings"]))
    summary_json = (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()
    table = _csv(schedule.assign(timestamp=schedule["timestamp"].map(pd.Timestamp.isoformat)))
    _write(folder, {"schedule.csv": table, "report.html": page, "summary.json": summary_json}, "backtest")


def write_backtest(site: Site, tables: Tables, warnings: list[str], folder: Path) -> None:
    """Write each table as CSV, and report.html: all of them, or none."""
    days = tables["days"]["day"]
    title = f"{site.settings.name}: backtest from {days.min()} to {days.max()}"
    page = render(site, title, backtest_sections(site.settings, tables, warnings))
    _write(folder, {f"{name}.csv": _csv(table) for name, table in tables.items()} | {"report.html": page}, "schedule")


def _write(folder: Path, files: dict[str, bytes], other: str) -> None:
    """Both commands call their page report.html, so that of the `other` is kept under a name of its own."""
    report, kept = folder / "report.html", f"{other}_report.html"
    if report.is_file() and re.search(rf" {other} from [\d to-]+</title>".encode(), page := report.read_bytes()):
        files = {kept: page} | files
    write_atomically({folder / name: content for name, content in files.items()})
    if kept in files:
        _log.warning("warning: %s was the report of a %s, which is now %s", report, other, kept)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """What is not finite becomes null."""
    return list(json.loads(table.to_json(orient="records", double_precision=12)))


def _csv(table: pd.DataFrame) -> bytes:
    return to_csv(table.assign(**table.select_dtypes("float").round(9)), names=("device", "series"))
