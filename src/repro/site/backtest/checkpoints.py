"""Save each finished piece of a backtest or a sweep, so that an interrupted one can resume."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from repro.files import digest, write_atomically
from repro.reporting.provenance import COMPUTING, fingerprint, versions
from repro.site.config.loading import Site


class Checkpoints:
    """The pieces that depend on one site's settings and series. Without a folder, nothing is kept."""

    def __init__(self, site: Site, folder: Path | None) -> None:
        self._folder = folder
        if folder is not None:
            period = {"days": True, "last_day": True, "confidence": True}
            settings = site.settings.model_dump(
                mode="json", exclude={"backtest": period, "name": True, "currency": True}
            )
            self._origin = fingerprint({"settings": settings, "series": site.table.to_csv(), "code": _code()})

    def get(self, name: str, make: Callable[[], list[Any]], inputs: Any = None) -> list[Any]:
        """Return the piece that was kept for these further `inputs`, or make it and keep it."""
        if self._folder is None:
            return make()
        path, origin = self._folder / f"{name}.json", [self._origin, inputs]
        try:
            kept = json.loads(path.read_bytes())
            if kept["fingerprint"] == fingerprint({"origin": origin, "rows": kept["rows"]}):
                return list(kept["rows"])
        except (OSError, ValueError, KeyError, TypeError):
            pass  # absent or damaged: make it again
        rows = make()
        record = {"format": 1, "fingerprint": fingerprint({"origin": origin, "rows": rows}), "rows": rows}
        write_atomically({path: json.dumps(record).encode()})
        return rows


@cache
def _code() -> list[Any]:
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    return [digest(b"".join(path.read_bytes() for path in sources)), versions(COMPUTING)]
