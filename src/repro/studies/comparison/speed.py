"""Time whole runs of `repro schedule` on the example site, and on larger ones made from it."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from repro.inputs.config import read_yaml, with_overrides
from repro.reporting.progress import progress
from repro.site.example import EXAMPLE_DAYS, FIRST_DAY, write_example
from repro.studies.comparison.config import Config

SPREAD = 0.2
"""The fuel costs of a larger plant's copies of a unit lie this share apart, so that they are not identical."""


def speed(config: Config) -> pd.DataFrame:
    """Return a row for each run. `ratio` is its time over the median of the hourly `deterministic` runs."""
    chosen, rows = config.speed, []
    days = pd.date_range(FIRST_DAY, periods=EXAMPLE_DAYS + 1).strftime("%Y-%m-%d")[::-1][: chosen.days]
    with tempfile.TemporaryDirectory() as folder:
        path = write_example(Path(folder))[0]
        example = with_overrides(read_yaml(path), {"methods.stochastic.scenarios": chosen.scenarios})
        sites = {
            "hourly": (example, days),
            "quarter_hours": (example | {"step_minutes": 15}, days),
            "long_horizon": (example | {"horizon_hours": chosen.horizon_hours}, days[:1]),
            "large_plant": (_enlarged(example, chosen.copies), days[:1]),
        }
        runs = [
            (case, day, method)
            for case in sites
            for day in sites[case][1]
            for method in ("deterministic", "stochastic")
        ]
        for case, day, method in progress(runs, "runs"):
            path.write_text(yaml.safe_dump(settings := sites[case][0], sort_keys=False))
            rows.append({"case": case, "day": day, "devices": len(settings["devices"]), **_timed(path, method, day)})
    table = pd.DataFrame(rows)
    return table.assign(
        ratio=table["seconds"] / table.query("case == 'hourly' and method == 'deterministic'")["seconds"].median()
    )


def _enlarged(site: dict[str, Any], copies: int) -> dict[str, Any]:
    """Return so many of each unit, converter and store, for that multiple of the loads, the panels and the grid."""
    devices = {}
    for name, device in site["devices"].items():
        if device["type"] in ("grid", "renewable"):
            devices[name] = device | {key: copies * device[key] for key in device.keys() & {"max_buy"}}
            continue
        for copy in range(copies):
            factor = 1 + SPREAD * ((copy + 0.5) / copies - 0.5)
            devices[f"{name} {copy + 1}"] = device | {
                key: factor * device[key] for key in device.keys() & {"marginal_cost"}
            }
    scales = {
        f"series.{name}.scale": copies * each.get("scale", 1)
        for name, each in site["series"].items()
        if name != "price"
    }
    return with_overrides(site, scales) | {"devices": devices}


def _timed(path: Path, method: str, day: str) -> dict[str, Any]:
    out, started = path.parent / "out", time.perf_counter()
    arguments = ["schedule", str(path), "--method", method, "--day", day, "--out", str(out)]
    subprocess.run(
        [sys.executable, "-c", "from repro.cli.main import main; main()", *arguments], check=True, capture_output=True
    )
    seconds, summary = time.perf_counter() - started, json.loads((out / "summary.json").read_text("utf-8"))
    return {key: summary[key] for key in ("method", "steps", "status", "objective", "gap")} | {"seconds": seconds}
