"""The record that lies beside each result: what went in, what computed it, and what came out."""

import json
import math
import platform
import shutil
import subprocess
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from repro.files import digest, shipped
from repro.solver.result import Result

FORMAT = 1
READING = ("babel", "chardet", "ruamel-yaml", "pint", "pydantic", "python-calamine", "pyyaml")
COMPUTING = ("highspy", "holidays", "numpy", "pandas", "pyomo", "scipy", "shapely", "statsmodels", *READING)
DRAWING = ("matplotlib", "papermill", "seaborn")


@cache
def versions(packages: Iterable[str]) -> dict[str, str]:
    """Return the installed version of each package."""
    return {package: version(package) for package in packages}


def commit() -> str | None:
    """Return the commit of this code, with `-dirty` if src has changed since. None outside a checkout."""
    if not ((shipped() / ".git").exists() and shutil.which("git")):
        return None
    head, changes = (
        subprocess.run(["git", *command], cwd=shipped(), capture_output=True, text=True).stdout.strip()
        for command in (["rev-parse", "--verify", "HEAD"], ["status", "--porcelain", "src"])
    )
    return f"{head}-dirty" if head and changes else head or None


def fingerprint(origin: Mapping[str, Any]) -> str:
    """Return one hash of everything that determines a result."""
    return digest(json.dumps(origin, sort_keys=True).encode())


def summarise_solves(results: Sequence[Result]) -> dict[str, Any]:
    """Return how many solves ended with each status, and the largest gap among them."""
    gaps = [result.gap for result in results if result.gap is not None and math.isfinite(result.gap)]
    return {"status": Counter(str(result.status) for result in results), "largest_gap": max(gaps, default=None)}


def merge_summaries(summaries: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Return one summary of the solves behind several."""
    gaps = [summary["largest_gap"] for summary in summaries if summary["largest_gap"] is not None]
    counts = sum((Counter(summary["status"]) for summary in summaries), Counter[str]())
    return {"status": counts, "largest_gap": max(gaps, default=None)}


def provenance(origin: Mapping[str, Any], outputs: Mapping[str, bytes], **details: Any) -> bytes:
    """Return the record as JSON. It holds no time, so that an unchanged result has an unchanged record."""
    record = {
        "format": FORMAT,
        "fingerprint": fingerprint(origin),
        **details,
        "python": ".".join(platform.python_version_tuple()[:2]),
        **origin,
        "outputs": {name: digest(content) for name, content in outputs.items()},
    }
    return (json.dumps(record, indent=1) + "\n").encode()


def verified_outputs(record_path: Path, origin: Mapping[str, Any] | None, folder: Path) -> dict[str, bytes] | None:
    """Return the outputs that a record lists, if they are intact in `folder` and came from `origin`, if given."""
    try:
        record = json.loads(record_path.read_bytes())
        if origin is not None and record["fingerprint"] != fingerprint(origin):
            return None
        outputs = {name: (folder / name).read_bytes() for name in record["outputs"]}
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return outputs if {name: digest(content) for name, content in outputs.items()} == record["outputs"] else None
