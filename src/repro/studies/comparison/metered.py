"""The experiments on metered buildings. Their design is in config/comparison.yaml."""

import datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from repro.files import digest
from repro.pipeline.study import Shard
from repro.reader.cells.text import read_bytes
from repro.reporting.progress import progress
from repro.site.backtest.replay import judge_day, simulate_days
from repro.site.forecasting.skill import summarise_skill
from repro.site.model.accounts import days_table
from repro.studies.comparison.archive import building_site
from repro.studies.comparison.config import Config, Metered

WEATHER = {"forecast": {}, "observed": {"series.temperature.known": True}}


class Week(NamedTuple):
    """Consecutive days of one building in one situation: a grid, or a variant."""

    situation: str
    building: str
    number: int
    grid: str
    changes: dict[str, Any]


def weeks_of(design: Metered) -> list[Week]:
    """Return what is run. The buildings take turns, from another week on each grid, and a variant shares its grid's."""
    found, buildings = [], list(design.heat_per_gas)
    situations: dict[str, Any] = {grid: (grid, {}, 1) for grid in design.grids}
    for name, variant in design.variants.items():
        situations[name] = (
            variant.grid,
            {"backtest.methods": design.variant_methods} | variant.changes,
            design.variants_every,
        )
    for number in range(design.weeks):
        for situation, (grid, changes, every) in situations.items():
            for place, building in enumerate(buildings):
                offset = place * design.every // len(buildings) + design.grids.index(grid)
                turn, rest = divmod(number + offset, design.every)
                if rest == 0 and (turn + place) % every == 0:
                    found.append(Week(situation, building, number, grid, changes))
    return found


def days_of(design: Metered, week: int) -> list[datetime.date]:
    """Return the days of a week."""
    return [design.first_day + datetime.timedelta(days=7 * week + day) for day in range(design.days_a_week)]


def metered(config: Config, shard: Shard) -> pd.DataFrame:
    """Return each run's cost on each day. Each week begins with the site's own state."""
    rows = []
    for week in progress(shard.of(weeks_of(config.metered)), "weeks", "week"):
        site = building_site(config, week.building, week.grid, week.changes)
        realised = simulate_days(site, days_of(config.metered, week.number))
        rows += [{"situation": week.situation, "building": week.building, **row} for row in realised]
    return days_table(rows).round(4)


def skill(config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return how good each building's forecasts were on all the days, and the SHA-256 of each file that was read."""
    design, scores, sources = config.metered, [], []
    days = [day for week in range(design.weeks) for day in days_of(design, week)]
    for building, weather in shard.of([(building, weather) for building in design.heat_per_gas for weather in WEATHER]):
        site = building_site(config, building, design.grids[0], WEATHER[weather])
        judged = pd.DataFrame([row for day in progress(days, "days", "day") for row in judge_day(site, day)])
        scores.append(summarise_skill(judged).assign(building=building, weather=weather))
        for name, source in site.settings.series.items() if weather == "forecast" else ():
            content = read_bytes(Path(design.archive, str(source.file)))
            sources.append({"building": building, "series": name, "file": source.file, "sha256": digest(content)})
    return pd.concat(scores) if scores else pd.DataFrame(), pd.DataFrame(sources)
