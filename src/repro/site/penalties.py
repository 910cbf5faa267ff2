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


def shortfall_cost(store: specs.Storage, devices: Mapping[str, Any], lost_load: Mapping[str, Any]) -> float:
    """Return a price just too low for any load to be shed in order to fill a store, or to spare it."""
    least = min(_worths(store.carrier, devices, lost_load))
    return BELOW_LOAD * least * float(np.min(store.discharge_efficiency))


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
        if isinstance(device, specs.Converter):
            yield from ((device.source, device.carrier, float(end(device.efficiency))) for end in (np.min, np.max))
        elif isinstance(device, specs.Cogenerator):
            for power, heat in np.diff([*device.region, device.region[0]], axis=0).tolist():
                if power * heat < 0:
                    yield specs.ELECTRICITY, specs.HEAT, min(max(-heat / power, 1 / STEEPEST), STEEPEST)
