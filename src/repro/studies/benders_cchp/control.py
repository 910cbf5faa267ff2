"""The race's control: a problem of a kind on which a cut for each scenario is known to win.

It sizes the links of a network for random demands, within a budget, after Sen, Doverspike and Cosares (1994). The plan
is continuous and has many entries, so the master is a cheap LP that needs very many cuts. The numbers are made up.
"""

from itertools import combinations

import numpy as np
import pyomo.environ as pyo

from repro.methods.two_stage.problem import TwoStage, two_stage

HOPS = (1, 2, 5)
"""Each node on a ring has a link to the nodes so many places on."""


def network_sizing(nodes: int, scenarios: int, stream: np.random.Generator) -> TwoStage:
    """Return the problem of minimising the unserved demand. A demand takes its own link, or two via a third node."""
    links = sorted({frozenset((node, (node + hop) % nodes)) for node in range(nodes) for hop in HOPS}, key=sorted)
    routes: list[tuple[frozenset[int], tuple[int, ...]]] = [(pair, (i,)) for i, pair in enumerate(links)]
    routes += [(a ^ b, (i, j)) for (i, a), (j, b) in combinations(enumerate(links), 2) if a & b]
    pairs = sorted({pair for pair, _ in routes}, key=sorted)
    means = stream.lognormal(0, 1, len(pairs))

    model = pyo.ConcreteModel()
    model.capacity = pyo.Var(range(len(links)), bounds=(0, None))
    model.demand = pyo.Var(range(len(pairs)))
    model.flow = pyo.Var(range(len(routes)), bounds=(0, None))
    model.rows = pyo.ConstraintList()
    model.rows.add(pyo.quicksum(model.capacity.values()) <= 2 * means.sum())
    for link, capacity in model.capacity.items():
        model.rows.add(sum(model.flow[k] for k, (_, used) in enumerate(routes) if link in used) <= capacity)
    for pair, demand in zip(pairs, model.demand.values(), strict=True):
        model.rows.add(sum(model.flow[k] for k, (served, _) in enumerate(routes) if served == pair) <= demand)
    model.unserved = pyo.Objective(expr=pyo.quicksum(model.demand.values()) - pyo.quicksum(model.flow.values()))
    demands = stream.exponential(means, (scenarios, len(pairs)))
    return two_stage(model, list(model.capacity.values()), list(model.demand.values()), demands)
