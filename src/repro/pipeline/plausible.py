"""Check a study's claims again on other plausible inputs. data/README.md describes the method."""

import math
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from repro.errors import InputError, NoSolutionError
from repro.files import shipped
from repro.inputs.config import changed
from repro.inputs.library import Library, pick
from repro.inputs.recovery import Fit, configured
from repro.inputs.seeds import random_stream
from repro.inputs.split import Split, Unknown
from repro.pipeline.study import Shard, StandInConfig
from repro.reporting.claims import Claim, Inputs
from repro.reporting.progress import progress

Config = TypeVar("Config", bound=StandInConfig)

DRAWS = 20
"""The maximum number of draws for one set."""
EVALUATIONS = 5
LEEWAY = 0.05
"""A draw is kept if, once refitted, it gives every fitted result to within this share, or within its rounding."""
FULL_SIZE_EVERY = 10
"""Where sets are run at a smaller size, one in so many is also run at the full size."""
CLAIM_COLUMNS = ["set", "size", "id", "ours", "outcome"]


@dataclass(frozen=True)
class Drawn:
    """What a study draws for itself, beyond the ranges of its split."""

    labels: Mapping[str, Any]
    """The choices, such as the building, by the names under which they are reported."""
    files: Mapping[str, pd.DataFrame]
    """Hourly tables, by the config key of the file that each replaces."""
    changes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Plausible(Generic[Config]):
    """How one study draws a set of inputs, fits it and judges it."""

    draw: Callable[[Config, Library, np.random.Generator], Drawn]
    judge: Callable[[Config], Sequence[Claim]]
    split: Split | None = None
    measure: Callable[[Config], Mapping[str, float]] | None = None
    rounding: Mapping[str, float] = field(default_factory=dict)
    """For each fitted result that is printed too coarsely for `LEEWAY`: its rounding, as a share of it."""
    held: tuple[str, ...] = ()
    """The split's assumed inputs that are not drawn."""
    smaller: Callable[[Config], Mapping[str, Any]] | None = None
    """The changes that make the fit and the runs smaller."""

    def run(self, config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return each claim's outcome on each set of this shard, and every draw, kept or not."""
        library = Library(config.plausible_days or shipped() / "data" / "plausible_days.csv")
        outcomes, draws = [], []
        for number in progress(shard.of(range(1, config.plausible_sets + 1)), "plausible inputs"):
            for draw in range(1, DRAWS + 1):
                with tempfile.TemporaryDirectory() as folder:
                    stream = random_stream(config.seed, "plausible", number, draw)
                    row, claims = self._attempt(config, library, stream, Path(folder), number)
                draws.append({"set": number, "draw": draw, **row})
                outcomes += [
                    (number, size, claim.id, claim.check.ours, outcome(claim))
                    for size, judged in claims.items()
                    for claim in judged
                    if claim.inputs == Inputs.STAND_IN
                ]
                if claims:
                    break
        return pd.DataFrame(outcomes, columns=CLAIM_COLUMNS), pd.DataFrame(draws)

    def _attempt(
        self, config: Config, library: Library, stream: np.random.Generator, folder: Path, number: int
    ) -> tuple[dict[str, Any], dict[str, Sequence[Claim]]]:
        """Return a draw's row, and its claims by the size of their runs. A draw that is not kept has none."""
        drawn, unknowns = self.draw(config, library, stream), self.split.unknowns if self.split else ()
        assumed = {
            unknown.key: _draw_value(unknown, configured(config, unknown.key), stream)
            for unknown in unknowns
            if unknown.start is None and unknown.plausible and unknown.key not in self.held
        }
        files = {key: folder / f"{key}.csv" for key in drawn.files}
        for key, table in drawn.files.items():
            table.to_csv(files[key], index_label="hour")
        full = changed(config, {**assumed, **drawn.changes, **files})
        smaller = self.smaller(full) if self.smaller else {}
        fitted = {unknown.key: math.nan for unknown in unknowns if unknown.start is not None}
        error, claims = math.nan, {}
        try:
            fitted, error = self._refit(changed(full, smaller))
            status = "kept" if error <= 1 else "misses the fitted results"
            if status == "kept":
                claims = self._judged(changed(full, fitted), smaller, number)
        except NoSolutionError:
            status = "has no solution"
        except InputError:
            status = "is no valid input"
        return {"status": status, "leeway_used": error, **drawn.labels, **assumed, **fitted}, claims

    def _judged(self, config: Config, smaller: Mapping[str, Any], number: int) -> dict[str, Sequence[Claim]]:
        claims = {"small": self.judge(changed(config, smaller))} if smaller else {}
        return claims | ({"full": self.judge(config)} if not smaller or number % FULL_SIZE_EVERY == 1 else {})

    def _refit(self, config: Config) -> tuple[dict[str, float], float]:
        """Refit from the configured values. Return the inputs, and the largest error as a share of its tolerance."""
        if self.split is None or self.measure is None:
            return {}, 0.0
        free = self.split.free
        leeway = [max(LEEWAY, self.rounding.get(name, 0)) for name in self.split.fitted]
        fit = Fit(config, self.split, self.measure, [each / 2 for each in leeway])
        starts = [median([configured(config, each.key) or each.plausible[0], *each.plausible]) for each in free]
        best = fit.first_close(starts, EVALUATIONS)
        values = {unknown.key: value for unknown, value in zip(free, best, strict=True)}
        return values, float(np.abs(fit.errors(best) / leeway).max())


def outcome(claim: Claim) -> str:
    """Return `holds`, `fails` or, if the run cannot tell, `open`."""
    return "open" if not claim.check.decided else "holds" if claim.check.agrees else "fails"


def _draw_value(unknown: Unknown, like: Any, stream: np.random.Generator) -> Any:
    """Return a value that is uniform over the unknown's range or alternatives, and of the configured one's type."""
    if isinstance(like, str):
        return pick(stream, unknown.plausible)
    low, high = unknown.plausible
    return int(stream.integers(low, high + 1)) if isinstance(like, int) else float(f"{stream.uniform(low, high):.3g}")
