"""A building of the Cambridge University Estates archive (Langtry and Choudhary, 2024) as a site with a plant."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from repro.errors import InputError
from repro.inputs.config import read_yaml, validate, with_overrides
from repro.site.config.loading import Site, open_site
from repro.site.config.settings import Settings
from repro.studies.comparison.config import Config

SIZED = ("capacity", "min_output", "initial_level", "max_rate", "no_load_cost", "start_up_cost", "max_buy")
"""The keys that grow with a device."""


def building_site(config: Config, building: str, grid: str, changes: Mapping[str, Any]) -> Site:
    """Return a building with its plant sized by the study's rule, on a grid, and with some keys changed."""
    design, keys = config.metered, read_yaml(config.metered_site)
    if not Path(design.archive).is_dir():
        raise InputError(
            f"metered.archive = {design.archive}: there is no such folder; data/README.md says how to get it"
        )
    for source in keys["series"].values():
        source["file"] = Path(source["file"].format(building=building)).with_stem(str(design.first_day.year)).as_posix()
    keys["backtest"] = {"look_ahead_hours": 0} | keys.get("backtest", {})  # the design's plans end at midnight
    keys["series"]["heat"]["scale"] = design.heat_per_gas[building]
    unsized = open_site(validate(Settings, keys, str(config.metered_site)), Path(design.archive), config.metered_site)

    mean, peak = unsized.table["electricity"].mean(), design.firm * unsized.table["electricity"].max()
    sizes = {"generator": peak - mean, "boiler": unsized.table["heat"].max()}
    sizes["grid"] = {"strong": peak, "weak": design.weak * mean, "islanded": 0}[grid]
    for name, device in keys["devices"].items():
        device.update({key: float(device[key] * sizes.get(name, mean)) for key in SIZED if key in device})
    settings = validate(Settings, with_overrides(keys, dict(changes)), f"{config.metered_site}, as changed")
    return replace(unsized, settings=settings, table=unsized.table.assign(sun=unsized.table["sun"] * mean))
