"""The penalties that order a plant's priorities: first the load, then the storage levels, and only then the bill.

They follow from the values of lost load, so a user sets none. All are money for each kWh.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from repro.devices import specs

BELOW_LOAD = 0.99
STEEPEST = 20.0
"""Along an edge of a cogenerator's region, at most this much of one carrier is taken to be traded for the other."""


def shortfall_cost(
    store: specs.ManagedStorage, devices: Mapping[str, Any], lost_load: Mapping[str, Any], *, carries_over: bool = False
) -> float:
    """Return the penalty for a store's shortfall: just too low for any load to be shed in order to keep it full.

    Another carrier's load may be worth less than the energy that refills the store. The penalty then follows the price
    of that energy, or else the store would be emptied to save money. One kWh can make up both a dip below the minimum
    level and a shortfall at the end, so the two share the penalty. If the level `carries_over` to the next day, a kWh
    is worth only what refilling it costs.
    """
    share = BELOW_LOAD * float(np.min(store.discharge_efficiency)) / (1 + store.can_dip)
    own = float(np.min(lost_load.get(store.carrier, np.inf)))
    highest_price = max(_supply_prices(store.carrier, devices), default=0)
    refill = highest_price / float(np.min(store.charge_efficiency)) / BELOW_LOAD
    if carries_over and refill > 0:
        return min(share * own, refill)
    return max(share * min(_load_values(store.carrier, devices, lost_load)), min(share * own, refill))


def lost_load_cost(carrier: str, devices: Mapping[str, Any], lost_load: Mapping[str, Any]) -> float:
    """Return the highest cost of a missing kWh, also for a carrier that has no demand and is only converted."""
    return max(_load_values(carrier, devices, lost_load))


def surplus_cost(carrier: str, devices: Mapping[str, Any], lost_load: Mapping[str, Any]) -> float:
    """Return the price of a surplus that may not be dumped: that of lost load, or twice what dumping could gain."""
    gains = [0.0]
    for device in devices.values():
        for key in ("buy_price", "sell_price", "marginal_cost", "power_cost", "heat_cost"):
            shares = 1 + getattr(device, "imbalance_discount", 0)
            gains.append(shares * float(np.abs(getattr(device, key, 0)).max()))
        if isinstance(device, specs.Cogenerator):
            power, heat = np.max(device.region, axis=0)
            gains.extend(_by_product(carrier, specs.ELECTRICITY, heat / power, devices, lost_load))
        elif isinstance(device, specs.Generator):
            gains.extend(_by_product(carrier, device.carrier, device.heat_ratio, devices, lost_load))
    return max(lost_load_cost(carrier, devices, lost_load), 2 * max(gains))


def _supply_prices(carrier: str, devices: Mapping[str, Any], passed: tuple[str, ...] = ()) -> Iterator[float]:
    """Yield an estimate of the highest cost of a kWh from each source, or of its highest revenue on a market."""
    for device in devices.values():
        highest = {
            key: float(np.max(value)) for key, value in device if key.endswith(("_cost", "_price", "fee", "charge"))
        }
        if isinstance(device, specs.Connection) and device.carrier == carrier:
            bought = highest["buy_price"] * (1 + device.imbalance_premium * device.day_ahead) + highest["fee"]
            buying = bought + highest["demand_charge"] if device.max_buy else 0.0
            selling = highest["sell_price"] if device.max_sell else 0.0
            yield max(buying, selling)
        elif isinstance(device, specs.Generator) and device.carrier == carrier and device.capacity != 0:
            switching = (highest["no_load_cost"] + highest["start_up_cost"]) / (device.capacity or 1)
            yield highest["marginal_cost"] + 2 * highest["squared_cost"] * (device.capacity or 0) + switching
        elif isinstance(device, specs.Cogenerator) and carrier in specs.carriers_of(device):
            kind, size = ("heat", 1) if carrier == specs.HEAT else ("power", 0)
            yield highest[f"{kind}_cost"] + 2 * highest[f"{kind}_squared_cost"] * np.max(device.region, axis=0)[size]
        elif isinstance(device, specs.Converter) and device.carrier == carrier and device.source not in passed:
            for price in _supply_prices(device.source, devices, (*passed, carrier)):
                yield price / float(np.min(device.efficiency)) + highest["marginal_cost"]


def _by_product(
    carrier: str, main: str, heat_ratio: Any, devices: Mapping[str, Any], lost_load: Mapping[str, Any]
) -> Iterator[float]:
    """Yield what a CHP's other product is worth, for each kWh of a carrier that it makes."""
    for ratio in set(np.ravel(heat_ratio).tolist()) - {0}:
        if carrier == main:
            yield ratio * lost_load_cost(specs.HEAT, devices, lost_load)
        elif carrier == specs.HEAT:
            yield lost_load_cost(main, devices, lost_load) / ratio


def _load_values(carrier: str, devices: Mapping[str, Any], lost_load: Mapping[str, Any]) -> list[float]:
    """Return the least and the most that a kWh is worth as a load, by each chain of devices, or else as any load."""
    rates: dict[tuple[str, ...], set[float]] = {}
    for source, sink, rate in _exchanges(devices):
        rates.setdefault((source, sink), set()).add(rate)
        rates.setdefault((sink, source), set()).add(1 / rate)

    def along(chain: tuple[str, ...], low: float, high: float) -> Iterator[float]:
        if chain[-1] in lost_load:
            yield from (float(low * np.min(lost_load[chain[-1]])), float(high * np.max(lost_load[chain[-1]])))
        for (source, sink), each in rates.items():
            if source == chain[-1] and sink not in chain:
                yield from along((*chain, sink), low * min(each), high * max(each))

    found = list(along((carrier,), 1.0, 1.0))
    return found or [float(np.max(cost)) for cost in lost_load.values()]


def _exchanges(devices: Mapping[str, Any]) -> Iterator[tuple[str, str, float]]:
    """Yield (source, sink, rate), where a kWh of the source carrier can be traded for `rate` kWh of the sink."""
    for device in devices.values():
        if isinstance(device, specs.Converter) and device.capacity != 0:
            yield from ((device.source, device.carrier, float(end(device.efficiency))) for end in (np.min, np.max))
        elif isinstance(device, specs.Cogenerator):
            for power, heat in np.diff([*device.region, device.region[0]], axis=0).tolist():
                if power * heat < 0:
                    yield specs.ELECTRICITY, specs.HEAT, min(max(-heat / power, 1 / STEEPEST), STEEPEST)
