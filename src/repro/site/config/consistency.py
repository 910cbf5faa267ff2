"""The checks of site.yaml that reach across its sections."""

from typing import TYPE_CHECKING

from repro.devices import specs
from repro.errors import suggest
from repro.schema import number_hint
from repro.site.config.equipment import CARRIERS, SiteDemandResponse, SiteGrid, supply_of
from repro.site.config.references import Kind

if TYPE_CHECKING:
    from repro.site.config.settings import Settings


def check_consistency(settings: "Settings") -> None:
    """Raise `ValueError` if a key names what does not exist, or contradicts another section."""
    first_use: dict[str, tuple[str, Kind]] = {}
    for key, (name, accepts) in settings.references().items():
        if name not in settings.series:
            hint = number_hint(name) or f"; {suggest(name, settings.series)}"
            raise ValueError(f"{key} = {name}: there is no such series{hint}")
        other, kind = first_use.setdefault(name, (key, accepts.kind))
        if kind != accepts.kind:
            raise ValueError(f"series.{name} cannot be a {kind} for {other} and a {accepts.kind} for {key}")
        if accepts.tightest and not settings.series[name].is_known:
            what = "outages" if key.endswith(".available") else "limits"
            raise ValueError(f"{key} = {name}: {what} are not forecast, so series.{name}.known must be true")
    _check_helpers(settings, {name: kind for name, (_, kind) in first_use.items()})
    if reason := next(filter(None, map(settings.unsuited, settings.compared)), None):
        raise ValueError(f"backtest.methods: {reason}")
    grids = [name for name, each in settings.devices.items() if isinstance(each, SiteGrid)]
    reserved = {*CARRIERS, *settings.carriers, *map(specs.imbalance_of, grids)}
    for name, device in settings.devices.items():
        if name in reserved:
            raise ValueError(f"devices.{name}: that name is needed for a carrier or an imbalance; choose another")
        if isinstance(device, SiteDemandResponse) and settings.step_by_step:
            raise ValueError(
                f"devices.{name}: what may be shifted depends on the whole day's demand, so it needs "
                "backtest.settlement = whole_day"
            )
    _check_carriers(settings)
    _check_device_names(settings)


def _check_carriers(settings: "Settings") -> None:
    """A new carrier that only one demand or device names leads nowhere, and is most likely misspelt."""
    named = {f"demands.{name}": name for name in settings.demands} | {
        f"devices.{name}.{key} = {carrier}": carrier
        for name, device in settings.devices.items()
        for key, carrier in device
        if key in ("carrier", "source")
    }
    for key, carrier in named.items():
        if carrier not in CARRIERS and list(named.values()).count(carrier) == 1:
            others = [each for each in dict.fromkeys([*CARRIERS, *settings.carriers]) if each != carrier]
            raise ValueError(f"{key}: no other demand or device has this carrier; {suggest(carrier, others)}")


def _check_device_names(settings: "Settings") -> None:
    grids = {name: each for name, each in settings.devices.items() if isinstance(each, SiteGrid)}
    lists = [(f"demands.{name}.spill_from", name, each.spill_from) for name, each in settings.demands.items()]
    lists += [(f"devices.{name}.sell_from", each.carrier, each.sell_from) for name, each in grids.items()]
    for key, carrier, names in lists:
        suppliers = [name for name, device in settings.devices.items() if supply_of(device, carrier)]
        if wrong := [name for name in names or () if name not in suppliers]:
            raise ValueError(f"{key}: {wrong[0]} is no device that supplies {carrier}; {suggest(wrong[0], suppliers)}")
    owners = [*settings.devices, *settings.carriers]
    for name, limit in settings.limits.items():
        for key, (owner, _) in zip(limit.sum, limit.terms, strict=True):
            if owner not in owners:
                hint = suggest(owner, owners) if owner else "write it like chp.output"
                raise ValueError(f"limits.{name}.sum: {key} is no quantity of a device or a carrier; {hint}")


def _check_helpers(settings: "Settings", kinds: dict[str, Kind]) -> None:
    for name, source in settings.series.items():
        for helper in source.helpers:
            key = f"series.{name}.{'forecast' if source.forecast else 'depends_on'} = {helper}"
            if helper not in settings.series:
                raise ValueError(f"{key}: there is no such series; {suggest(helper, settings.series)}")
            if helper == name:
                raise ValueError(f"{key}: a series cannot forecast itself; if it is known ahead, set `known: true`")
            if settings.series[helper].depends_on or (source.forecast and settings.series[helper].forecast):
                raise ValueError(f"{key}: that series must not be forecast from others in its turn")
            if source.forecast and kinds.setdefault(helper, kind := kinds.get(name, "number")) != kind:
                raise ValueError(f"{key}: that series is a {kinds[helper]}, and this one a {kind}")
