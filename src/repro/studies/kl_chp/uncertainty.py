"""The supply thresholds (the sub-problem of section 4.2), and the experiments on them. These need no solver."""

from dataclasses import dataclass

import pandas as pd

from repro.errors import NoSolutionError
from repro.inputs.seeds import random_stream
from repro.methods.kl import thresholds as kl
from repro.methods.kl.references import KernelDensity, Normal, Reference
from repro.reporting.progress import progress
from repro.studies.kl_chp.bisection import threshold_by_bisection
from repro.studies.kl_chp.config import SUFFIXES, Config

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Demand:
    """One hour's electric (MWh) or heat (mmBTU) demand."""

    kind: str
    hour: int
    risk: float
    normal: Normal
    reference: Reference

    @property
    def labels(self) -> dict[str, object]:
        """The columns that identify this demand in a table."""
        return {"demand": self.kind, "hour": self.hour, "unit": SUFFIXES[self.kind]}


def demands(config: Config, reference: str) -> list[Demand]:
    """Return every demand with a reference of the given kind.

    The paper does not print its observations. Without a `history`, a kernel density is fitted to stand-in days
    drawn from the printed normal distributions.
    """
    moments, risks = config.read_demand(), {"electric": config.electric_risk, "heat": config.heat_risk}
    history = None if config.history is None else config.read_history(config.history)

    def describe(kind: str, hour: int) -> Demand:
        unit = SUFFIXES[kind]
        normal = Normal(moments.at[hour, f"{kind}_mean_{unit}"], moments.at[hour, f"{kind}_deviation_{unit}"])
        if reference == "normal":
            return Demand(kind, hour, risks[kind], normal, normal)
        if history is None:
            stream = random_stream(config.seed, "history", kind, hour)
            observed = stream.normal(normal.mean, normal.deviation, config.history_days)
        else:
            observed = history.loc[history["hour"] == hour, f"{kind}_{unit}"]
        return Demand(kind, hour, risks[kind], normal, KernelDensity(observed))

    return [describe(kind, hour) for kind in SUFFIXES for hour in moments.index]


def robust_supply(config: Config) -> pd.DataFrame:
    """Return the thresholds L* and S* of (27) and (28), indexed by hour."""
    columns: dict[str, dict[int, float]] = {}
    for demand in demands(config, config.reference):
        column = columns.setdefault(f"{demand.kind}_threshold_{SUFFIXES[demand.kind]}", {})
        column[demand.hour] = kl.threshold(demand.reference, demand.risk, config.distance)
    return pd.DataFrame(columns).rename_axis("hour")


def thresholds(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the thresholds, and a table that compares them with Algorithm 1 and has the fault probabilities nearby."""
    rows = []
    for demand in progress(demands(config, config.reference), "thresholds"):
        supply = kl.threshold(demand.reference, demand.risk, config.distance)
        higher = supply + demand.normal.deviation
        rows.append(
            {
                **demand.labels,
                "reduction": supply,
                "algorithm_1": _algorithm_1(demand, config.distance, as_printed=False),
                "algorithm_1_as_printed": _algorithm_1(demand, config.distance, as_printed=True),
                "fault_probability": kl.worst_fault_probability(demand.reference, supply, config.distance),
                "fault_probability_one_deviation_up": kl.worst_fault_probability(
                    demand.reference, higher, config.distance
                ),
            }
        )
    return robust_supply(config).reset_index(), pd.DataFrame(rows)


def _algorithm_1(demand: Demand, distance: float, *, as_printed: bool) -> float | None:
    """Return Algorithm 1's threshold, or None if the risk is too small for that algorithm to be accurate."""
    try:
        return threshold_by_bisection(demand.reference, demand.risk, distance, line_13_as_printed=as_printed)
    except NoSolutionError:
        return None


def references(config: Config) -> pd.DataFrame:
    """Return each threshold for both kinds of reference, also as a margin in standard deviations."""
    rows = []
    for reference in ("normal", "kernel_density"):
        for demand in demands(config, reference):
            supply = kl.threshold(demand.reference, demand.risk, config.distance)
            margin = (supply - demand.normal.mean) / demand.normal.deviation
            rows.append({**demand.labels, "reference": reference, "threshold": supply, "margin_deviations": margin})
    return pd.DataFrame(rows)


def fault_rates(config: Config) -> pd.DataFrame:
    """Sample the worst distribution in the ball, against the robust supply and against a plain chance constraint.

    The intervals are exact and hold jointly for all the demands of one supply rule. `sampled_distance`
    estimates how far the sampled distribution lies from the reference.
    """
    from statsmodels.stats.proportion import proportion_confint  # slow to import

    all_demands, rows = demands(config, config.reference), []
    for demand in progress(all_demands, "fault rates"):
        for rule, distance in [("robust", config.distance), ("plain", 0.0)]:
            supply = kl.threshold(demand.reference, demand.risk, distance)
            worst_case = (demand.reference, supply, config.distance)
            stream = random_stream(config.seed, "faults", rule, demand.kind, demand.hour)
            draws = kl.sample_worst_case(*worst_case, config.samples, stream)
            faults = int((draws > supply).sum())
            low, high = proportion_confint(faults, config.samples, (1 - CONFIDENCE) / len(all_demands), "beta")
            rows.append(
                {
                    **demand.labels,
                    "rule": rule,
                    "supply": supply,
                    "limit": demand.risk,
                    "fault_rate": faults / config.samples,
                    "fault_rate_low": low,
                    "fault_rate_high": high,
                    "sampled_distance": kl.log_likelihood_ratio(*worst_case, draws).mean(),
                    "samples": config.samples,
                }
            )
    return pd.DataFrame(rows)
