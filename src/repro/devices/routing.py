"""Flows from each source to each sink, for papers that trace where every kWh goes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pyomo.core as pyo


def routing_block(
    steps: Sequence[int],
    sources: Mapping[str, Any],
    sinks: Mapping[str, Any],
    allowed: Callable[[str, str], bool] = lambda source, sink: True,
    overflowing: Sequence[str] = (),
) -> pyo.Block:
    """Return a block with flow[source, sink, t] in kW, for each pair of a source and a sink that is `allowed`.

    `sources` and `sinks` give the supply or the demand of each in every step. By `sent`, the flows out of a source add
    up to its supply. By `received`, the flows into a sink add up to its demand; an `overflowing` sink may receive more.
    """
    block = pyo.Block(concrete=True)
    links = dict.fromkeys((source, sink) for source in sources for sink in sinks if allowed(source, sink))
    block.flow = pyo.Var(list(links), steps, domain=pyo.NonNegativeReals)

    def sent(b: pyo.Block, source: str, t: int) -> Any:
        leaving = sum(b.flow[source, sink, t] for sink in sinks if (source, sink) in links)
        return leaving == sources[source][t]

    def received(b: pyo.Block, sink: str, t: int) -> Any:
        arriving = sum(b.flow[source, sink, t] for source in sources if (source, sink) in links)
        if sink in overflowing:
            return arriving >= sinks[sink][t]
        return arriving == sinks[sink][t]

    block.sent = pyo.Constraint(list(sources), steps, rule=sent)
    block.received = pyo.Constraint(list(sinks), steps, rule=received)
    return block
