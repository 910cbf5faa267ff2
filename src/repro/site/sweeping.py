"""Simulate each design of a plant, and find the cheapest with its payback."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from repro.errors import InputError, NoSolutionError
from repro.reporting.progress import progress
from repro.reporting.provenance import fingerprint
from repro.site.backtest.checkpoints import Checkpoints
from repro.site.backtest.rolling import Days
from repro.site.config.loading import Given, Site, read_settings, with_series, without_data
from repro.site.config.settings import Settings
from repro.site.report.operating import named
from repro.site.simulating import HINDSIGHT, checked_values, days_to_simulate, simulate
from repro.workers import in_turn

MAX_DESIGNS = 1000
SIZES = ("capacity", "units")
COLUMNS = ["operating_cost", "capital_cost", "total_cost", "cash", "penalty", "unserved_kwh", "co2_kg", "status"]
Design = dict[str, Any]


def designs_of(values: Any) -> list[Design]:
    """Return each combination of a mapping's values, or each row of a DataFrame."""
    if isinstance(values, pd.DataFrame):
        count = len(values)
    elif isinstance(values, Mapping):
        for key, options in values.items():
            if not (pd.api.types.is_list_like(options) and isinstance(options, Collection) and len(options)):
                raise InputError(f"{key}: should have a list of values to try, such as [0, 50, 100]")
        count = math.prod(map(len, values.values()))
    else:
        count = 0
    if not (count and list(values) and all(isinstance(key, str) for key in values)):
        raise InputError('the values should be a dict such as {"devices.chp.capacity": [0, 50, 100]}, or a DataFrame')
    if count > MAX_DESIGNS:
        raise InputError(
            f"{count:,} designs are more than the limit of {MAX_DESIGNS:,}, since each is simulated on all the days; "
            "sweep a few values of each key first, and then more around the best"
        )
    rows = product(*values.values()) if isinstance(values, Mapping) else values.itertuples(index=False)
    plain = [[each.item() if isinstance(each, np.generic) else each for each in row] for row in rows]
    if not all(each is None or isinstance(each, str | int | float) for row in plain for each in row):
        raise InputError(
            "a value to try should be a number or a text; to try other series, sweep a key that names them"
        )
    return [dict(zip(values, row, strict=True)) for row in dict.fromkeys(map(tuple, plain))]


@dataclass(frozen=True)
class Sweep:
    """The designs of one site. Making it checks them all."""

    designs: list[Design]
    sites: list[Site]
    days: Days

    @classmethod
    def of(
        cls, given: Given, overrides: Mapping[str, Any], designs: list[Design], *ends: pd.Timestamp | None
    ) -> "Sweep":
        """Read each design's site. Those that read their series alike share them. `ends` are the first and last day."""
        read: dict[str, Site] = {}
        sites, days = [], None
        for design in designs:
            try:
                settings = read_settings(given, {**overrides, **design})
                if (key := _way_of_reading(settings)) not in read:
                    read[key] = with_series(settings, given)
                sites.append(replace(read[key], settings=without_data(settings)))
                checked_values(sites[-1], days := days or days_to_simulate(sites[-1], *ends))
            except InputError as error:
                raise InputError(f"with {named(design)}: {error}") from None
        return cls(designs, sites, days or [])

    def tables(self, folder: Path | None, workers: int, annuity: float) -> dict[str, pd.DataFrame]:
        """Return the tables `designs`, `summary` and `warnings`. Each finished design is kept in `folder`."""
        tasks = [(replace(site, read={}), self.days, folder) for site in self.sites]
        found = zip(progress(tasks, "designs", "design"), in_turn(_simulate_or_reuse, tasks, workers), strict=True)
        outcomes = [outcome for _, outcome in found]
        table = pd.DataFrame(self.designs).join(pd.DataFrame(outcomes, columns=COLUMNS))
        if table["total_cost"].isna().all():
            raise NoSolutionError(f"no design can be run. With {named(self.designs[0])}: {outcomes[0]['warnings'][0]}")
        best = int(table["total_cost"].idxmin())
        failed = [index for index, outcome in enumerate(outcomes) if outcome["status"] != "optimal" and index != best]
        warnings = [HINDSIGHT, *outcomes[best]["warnings"], *self._at_an_end(table, best)]
        warnings += [f"with {named(self.designs[index])}: {outcomes[index]['warnings'][-1]}" for index in failed]
        summary = {**self.designs[best], "days": len(self.days), **{key: outcomes[best][key] for key in COLUMNS}}
        summary |= {"annuity": annuity, "currency": self.sites[0].settings.currency}
        summary |= _against(outcomes[best], self._without_plant(best, outcomes, folder), annuity)
        return {
            "designs": table,
            "summary": pd.DataFrame([summary]),
            "warnings": pd.DataFrame({"message": warnings}),
        }

    @property
    def sized(self) -> list[str]:
        """The devices whose size is swept. Together they are *the plant* of a payback."""
        devices = self.sites[0].settings.devices
        return [name for name in devices if any(f"devices.{name}.{key}" in self.designs[0] for key in SIZES)]

    def _without_plant(self, best: int, outcomes: list[dict[str, Any]], folder: Path | None) -> dict[str, Any] | None:
        """Return the outcome of the best design without the sized devices. It is often one of the designs."""
        if not self.sized:
            return None

        def bare(site: Site) -> Settings:
            devices = site.settings.devices
            absent = {name: devices[name].model_copy(update={"capacity": 0.0}) for name in self.sized}
            return site.settings.model_copy(update={"devices": devices | absent})

        site = self.sites[best]
        rests = [each.settings.model_dump(exclude={"devices": set(self.sized)}) for each in self.sites]
        for other, rest, outcome in zip(self.sites, rests, outcomes, strict=True):
            if rest == rests[best] and other.settings == bare(other):
                return outcome
        return _simulate_or_reuse((replace(site, settings=bare(site)), self.days, folder))

    def _at_an_end(self, table: pd.DataFrame, best: int) -> list[str]:
        keys = [f"devices.{name}.{key}" for name in self.sized for key in SIZES]
        sizes = table.filter(keys).select_dtypes("number")
        largest = [key for key, column in sizes.items() if column[best] == column.max() > column.min()]
        if not any(getattr(each, "capital_cost", 0) for each in self.sites[best].settings.devices.values()):
            return ["no device has a capital_cost, so size costs nothing"] if self.sized else []
        return [f"the best {key} is the largest that was tried, so a larger one may be better" for key in largest]


def _way_of_reading(settings: Settings) -> str:
    keys = settings.model_dump(mode="json", include={"series", "timezone", "step_minutes"})
    return repr([keys, {key: name for key, (name, _) in settings.references().items()}, list(settings.charged_grids)])


def _against(best: dict[str, Any], bare: dict[str, Any] | None, annuity: float) -> dict[str, float]:
    """Return the saving against no plant, and the simple payback. Both count cash alone, and no assumed penalty.

    A plant that saves more in penalties than in cash is there to serve the load, and has no payback.
    """
    if bare is None or "total_cost" not in bare:
        return dict.fromkeys(["cost_without_plant", "unserved_kwh_without_plant", "saving", "payback_years"], math.nan)
    saving, capital = bare["cash"] - best["cash"], best["capital_cost"] - bare["capital_cost"]
    pays_back = capital > 0 and saving > max(bare["penalty"] - best["penalty"], 0)
    return {
        "cost_without_plant": bare["total_cost"],
        "unserved_kwh_without_plant": bare["unserved_kwh"],
        "saving": saving,
        "payback_years": capital / annuity / saving if pays_back else math.nan,
    }


def _simulate_or_reuse(task: tuple[Site, Days, Path | None]) -> dict[str, Any]:
    site, days, folder = task
    span = [str(days[0]), str(days[-1])]
    name = fingerprint({"settings": site.settings.model_dump(mode="json"), "days": span})[:16]
    return dict(Checkpoints(site, folder).get(name, partial(_outcome, site, days), span)[0])


def _outcome(site: Site, days: Days) -> list[dict[str, Any]]:
    """A design that cannot be run ends no sweep."""
    try:
        tables = simulate(site, days, is_shown=False)
    except NoSolutionError as error:
        return [{"status": "no_solution", "warnings": [str(error)]}]
    (summary,) = tables["summary"][COLUMNS].to_dict("records")
    return [summary | {"warnings": tables["warnings"].query("kind != 'hindsight'")["message"].tolist()}]
