"""The prices that rank a plant's duties: first the load, then each store's level, and only then the bill.

They follow from the values of lost load, so a user sets none. All are money for each kWh.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise, permutations, product
from typing import Any

import numpy as np

from repro.devices import specs

BELOW_LOAD = 0.99
STEEPEST = 20.0
"""Along an edge of a cogenerator's region, at most this much of one carrier is taken to be traded for the other."""


def shortfall_cost(
    store: specs.ManagedStorage, devices: Mapping[str, Any], lost_load: Mapping[str, Any], *, carries_over: bool = False
) -> float:
    """Return a price just too low for any load to be shed in order to fill a store, or to spare it.

    Another carrier's load may be worth less than the energy that refills the store. The price then follows that
    energy, or the store would be emptied to save money. One kWh can mend both a dip and the end, so they share it.
    If the plant `carries_over` with what is left in the store, a kWh is only worth what refilling it costs.
    """
    share = BELOW_LOAD * float(np.min(store.discharge_efficiency)) / (1 + store.can_dip)
    own = float(np.min(lost_load.get(store.carrier, np.inf)))
    refill = (
        max(_supply_prices(store.carrier, devices), default=0) / float(np.min(store.charge_efficiency)) / BELOW_LOAD
    )
    if carries_over and refill > 0:
        return min(share * own, refill)
    return max(share * min(_worths(store.carrier, devices, lost_load)), min(share * own, refill))


def lost_load_cost(carrier: str, devices: Mapping[str, Any], lost_load: Mapping[str, Any]) -> float:
    """Return the most that a missing kWh can cost, also of a carrier that is only converted."""
    return max(_worths(carrier, devices, lost_load))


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
    """Yield about the most that a kWh costs from each source, or earns from a market."""
    for device in devices.values():
        most = {
            key: float(np.max(value)) for key, value in device if key.endswith(("_cost", "_price", "fee", "charge"))
        }
        if isinstance(device, specs.Connection) and device.carrier == carrier:
            bought = most["buy_price"] * (1 + device.imbalance_premium * device.day_ahead) + most["fee"]
            yield max(
                bool(device.max_buy) * (bought + most["demand_charge"]), bool(device.max_sell) * most["sell_price"]
            )
        elif isinstance(device, specs.Generator) and device.carrier == carrier and device.capacity != 0:
            switching = (most["no_load_cost"] + most["start_up_cost"]) / (device.capacity or 1)
            yield most["marginal_cost"] + 2 * most["squared_cost"] * (device.capacity or 0) + switching
        elif isinstance(device, specs.Cogenerator) and carrier in specs.carriers_of(device):
            kind, size = ("heat", 1) if carrier == specs.HEAT else ("power", 0)
            yield most[f"{kind}_cost"] + 2 * most[f"{kind}_squared_cost"] * np.max(device.region, axis=0)[size]
        elif isinstance(device, specs.Converter) and device.carrier == carrier and device.source not in passed:
            for price in _supply_prices(device.source, devices, (*passed, carrier)):
                yield price / float(np.min(device.efficiency)) + most["marginal_cost"]


def _by_product(
    carrier: str, main: str, heat_ratio: Any, devices: Mapping[str, Any], lost_load: Mapping[str, Any]
) -> Iterator[float]:
    """Yield what a CHP's other product is worth, for each kWh of a carrier that it makes."""
    for ratio in set(np.ravel(heat_ratio).tolist()) - {0}:
        if carrier == main:
            yield ratio * lost_load_cost(specs.HEAT, devices, lost_load)
        elif carrier == specs.HEAT:
            yield lost_load_cost(main, devices, lost_load) / ratio


def _worths(carrier: str, devices: Mapping[str, Any], lost_load: Mapping[str, Any]) -> list[float]:
    """Return the value of the load that a kWh can be traded for, by each chain of devices, or else of any load."""
    rates: dict[tuple[str, ...], set[float]] = {}
    for source, sink, rate in _exchanges(devices):
        rates.setdefault((source, sink), set()).add(rate)
        rates.setdefault((sink, source), set()).add(1 / rate)
    others = {name for pair in rates for name in pair} - {carrier}
    chains = [(carrier, *rest) for length in range(len(others) + 1) for rest in permutations(others, length)]
    found = [
        float(np.prod(factors) * extreme(lost_load[chain[-1]]))
        for chain in chains
        if chain[-1] in lost_load and all(pair in rates for pair in pairwise(chain))
        for factors in product(*((min(rates[pair]), max(rates[pair])) for pair in pairwise(chain)))
        for extreme in (np.min, np.max)
    ]
    return found or [float(np.max(cost)) for cost in lost_load.values()]


def _exchanges(devices: Mapping[str, Any]) -> Iterator[tuple[str, str, float]]:
    """Yield how much of one carrier can be had for a kWh of another."""
    for device in devices.values():
        if isinstance(device, specs.Converter) and device.capacity != 0:
            yield from ((device.source, device.carrier, float(end(device.efficiency))) for end in (np.min, np.max))
        elif isinstance(device, specs.Cogenerator):
            for power, heat in np.diff([*device.region, device.region[0]], axis=0).tolist():
                if power * heat < 0:
                    yield specs.ELECTRICITY, specs.HEAT, min(max(-heat / power, 1 / STEEPEST), STEEPEST)
