"""Heat-led and electricity-led operation: the CHP units follow one demand, whatever that costs."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from repro.devices import specs
from repro.site.config.equipment import is_absent
from repro.site.model.day import Day
from repro.solver.program import Program, Rows

PRIORITY = 1000.0
"""The penalties for lost load and surplus are raised by this multiple, so that they take priority over the rule."""
SHORT, OVER = 20.0, 200.0
"""The cost of a kWh below and above the demand, in multiples of the lowest penalty, so the rule outranks cash."""


def with_load_following(day: Day, program: Program, carrier: str) -> Program:
    """Return a program of the day in which the CHP units give as much of a carrier's net demand as they can.

    The net demand includes what converters draw. The stores and the grid are still run at minimum cost.
    """
    block, template, steps = day.model.block, day.problem.template, day.model.steps
    flows = [
        (+1, block.device[name].heat if carrier == specs.HEAT else block.device[name].output)
        for name in day.settings.chp_units
        if not is_absent(day.settings.devices[name])
    ]
    flows += [
        (+1, block.device[name].available)
        for name, spec in day.of_kind(specs.Renewable).items()
        if spec.carrier == carrier
    ]
    flows += [
        (-1, day.model.quantities[name, "input"][0])
        for name, spec in day.of_kind(specs.Converter).items()
        if spec.source == carrier
    ]
    excess = np.array(
        [template.linear(sum(sign * flow[t] for sign, flow in flows) - block.demand[carrier, t])[0] for t in steps]
    )
    unit, lowest_penalty = sparse.eye_array(len(steps)), day.penalty[day.penalty > 0].min()
    ruled = replace(program, cost=program.cost + PRIORITY * day.penalty)
    ruled = ruled.with_columns(lowest_penalty * np.repeat([SHORT, OVER], len(steps)), 0, np.inf)
    matrix = sparse.hstack([sparse.csr_array(excess), unit, -unit], format="csr")
    return ruled.with_rows(Rows(matrix, np.zeros(len(steps)), np.zeros(len(steps))))
