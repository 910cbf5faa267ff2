"""Flows from each source to each sink, for papers that trace where every kWh goes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pyomo.environ as pyo


def routing_block(
    steps: Sequence[int],
    sources: Mapping[str, Any],
    sinks: Mapping[str, Any],
    allowed: Callable[[str, str], bool] = lambda source, sink: True,
    overflowing: Sequence[str] = (),
) -> pyo.Block:
    """Return a block with the rates flow[source, sink, t] on the `allowed` links.

    All that a source gives is sent on, and a sink gets just what it takes; an `overflowing` one may get more.
    Sources and sinks are series by step.
    """
    block = pyo.Block(concrete=True)
    links = {(source, sink): None for source in sources for sink in sinks if allowed(source, sink)}
    block.flow = pyo.Var(list(links), steps, domain=pyo.NonNegativeReals)

    def sent(b: pyo.Block, source: str, t: int) -> Any:
        return sum(b.flow[source, sink, t] for sink in sinks if (source, sink) in links) == sources[source][t]

    def received(b: pyo.Block, sink: str, t: int) -> Any:
        arriving = sum(b.flow[source, sink, t] for source in sources if (source, sink) in links)
        return arriving >= sinks[sink][t] if sink in overflowing else arriving == sinks[sink][t]

    block.sent = pyo.Constraint(list(sources), steps, rule=sent)
    block.received = pyo.Constraint(list(sinks), steps, rule=received)
    return block
