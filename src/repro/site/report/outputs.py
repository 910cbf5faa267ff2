"""Write a result: CSV that a spreadsheet can open safely, JSON, and one self-contained page."""

import json
import logging
import re
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from repro.errors import InputError
from repro.files import output_folder, write_atomically
from repro.reporting.spreadsheets import to_csv
from repro.site.config.loading import Site
from repro.site.report.page import Report, Tables, render
from repro.site.report.result import SiteResult

FORMAT = 1
FILES = {
    "schedule": ("schedule.csv", "marginal_prices.csv", "summary.json", "backtest_report.html"),
    "backtest": (
        *(f"{name}.csv" for name in ("summary", "days", "comparison", "forecasts", "operation", "costs")),
        "schedule_report.html",
    ),
    "simulation": tuple(f"{name}.csv" for name in ("summary", "schedule", "costs", "devices", "warnings")),
    "sweep": ("designs.csv", "summary.csv", "warnings.csv"),
}
"""All that each kind of run may write, beside report.html."""
SHARING = {"schedule", "backtest"}
"""These have no table in common, and so may share a folder."""
_log = logging.getLogger(__name__)


def folder_for(kind: str, site: Site, out: str | PathLike[str] | None) -> Path | None:
    """Return the output folder, or raise `InputError` if writing there would lose an input or another kind of run."""
    folder = output_folder(out, [*FILES[kind], "report.html"], site.files)
    if folder and (other := _kind_in(folder)) not in (None, kind) and {kind, other} != SHARING:
        raise InputError(f"{folder} holds a {other}, whose files a {kind} would replace; write into another folder")
    return folder


def write_schedule(site: Site, tables: Tables, report: Report, folder: Path) -> None:
    """Write schedule.csv, marginal_prices.csv, summary.json and report.html: all of them, or none."""
    record = {"format": FORMAT, **_records(tables["summary"])[0], "warnings": report.warnings}
    record |= {name: _records(tables[name]) for name in ("costs", "fit")} | {"series": site.understood}
    files = {"schedule.csv": _csv(tables["schedule"]), "marginal_prices.csv": _csv(tables["prices"])}
    files["report.html"] = render(site, report, len(report.warnings))
    _write(
        "schedule", folder, files | {"summary.json": (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()}
    )


def written(kind: str, site: Site, tables: Tables, report: Report, folder: Path | None) -> SiteResult:
    """Return the result. A folder gets each table as CSV, and report.html: all of them, or none."""
    if folder is not None:
        files = {f"{name}.csv": _csv(table) for name, table in tables.items()}
        _write(kind, folder, files | {"report.html": render(site, report)})
    return SiteResult(tables, report)


def _kind_in(folder: Path) -> str | None:
    """Return the kind of run whose report a folder holds."""
    page = (folder / "report.html").read_bytes() if (folder / "report.html").is_file() else b""
    found = re.search(rf" ({'|'.join(FILES)}) (from [\d to-]+|of \d+ designs)</title>".encode(), page)
    return found[1].decode() if found else None


def _write(kind: str, folder: Path, files: dict[str, bytes]) -> None:
    """Every page is called report.html, so that of another kind of run is kept under a name of its own."""
    report, other = folder / "report.html", _kind_in(folder)
    kept = {} if other in (None, kind) else {f"{other}_report.html": report.read_bytes()}
    write_atomically({folder / name: content for name, content in (kept | files).items()})
    for name in kept:
        _log.warning("warning: %s was the report of a %s, which is now %s", report, other, name)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """What is not finite becomes null."""
    return list(json.loads(table.to_json(orient="records", double_precision=12)))


def _csv(table: pd.DataFrame) -> bytes:
    if "timestamp" in table:
        places, times = pd.factorize(table["timestamp"])
        table = table.assign(timestamp=times.map(pd.Timestamp.isoformat)[places])
    return to_csv(table.assign(**table.select_dtypes("float").round(9)), names=("device", "series", "carrier"))
