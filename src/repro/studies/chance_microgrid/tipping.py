"""Search directly for the value of a missing input at which a finding tips, on the configured plant."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from repro.inputs.config import changed
from repro.inputs.recovery import Fit
from repro.pipeline.plausible import outcome
from repro.pipeline.study import Shard
from repro.reporting.claims import Claim
from repro.reporting.findings import assign
from repro.reporting.progress import progress
from repro.studies.chance_microgrid import claims, sampling, sweeps
from repro.studies.chance_microgrid.config import Config
from repro.studies.chance_microgrid.findings import FINDINGS
from repro.studies.chance_microgrid.fitting import measuring
from repro.studies.chance_microgrid.split import SPLIT

PRECISION, EVALUATIONS = 0.01, 8


@dataclass(frozen=True)
class _Search:
    """The values of one input, the findings that it may decide, and the runs that give their claims."""

    key: str
    values: tuple[float, ...]
    findings: tuple[str, ...]
    judge: Callable[[Config], list[Claim]]


SEARCHES = (
    _Search(
        "generator.usd_per_kw2_hour",
        (0, 0.000025, 0.00005, 0.0001, 0.0002, 0.0003),
        ("island_is_served", "generators_level_off"),
        lambda config: claims.capacity_claims(sweeps.capacities(changed(config, {"sweeps.store_kwh": (0,)}))),
    ),
    _Search(
        "hour_correlation",
        (0, 0.2, 0.4, 0.5, 0.7, 0.9),
        ("saa_gaps",),
        lambda config: claims.saa_claims(sampling.bounds_table(config, Shard(), 1), config.saa.gap),
    ),
)


def tipping_points(config: Config) -> pd.DataFrame:
    """Return the outcome of each searched claim at each value of its input. The plant is refitted at each value."""
    rows, measure = [], measuring()
    for search, value in progress([(each, value) for each in SEARCHES for value in each.values], "tipping points"):
        varied = changed(config, {search.key: value})
        fit = Fit(changed(varied, {"scenarios": config.sweeps.scenarios}), SPLIT, measure, [PRECISION])
        best = fit.first_close([unknown.start for unknown in SPLIT.free], EVALUATIONS)
        found = search.judge(changed(varied, dict(zip((each.key for each in SPLIT.free), best, strict=True))))
        owners, error = assign([claim.id for claim in found], FINDINGS), abs(fit.errors(best)).max()
        rows += [
            (owners[claim.id].name, search.key, value, error, claim.id, claim.check.ours, outcome(claim))
            for claim in found
            if owners[claim.id].name in search.findings
        ]
    return pd.DataFrame(rows, columns=["finding", "input", "value", "fit_error", "id", "ours", "outcome"])
