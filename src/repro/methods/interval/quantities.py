"""The interval program of a model whose uncertain quantities lie in intervals."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from repro.methods.interval.program import IntervalProgram
from repro.methods.two_stage.problem import TwoStage
from repro.solver.program import Rows, Vector


def interval_program(problem: TwoStage, lower: Vector, upper: Vector) -> IntervalProgram:
    """Return the program of the plan and the recourse, in which each number has the interval that the quantities give.

    As always in interval programming, the numbers vary independently, even where they come from one quantity.
    """
    template, centre, radius = problem.template, (lower + upper) / 2, (upper - lower) / 2
    program, variation = template.program, template.variation
    entries = variation.values(centre[None])[0]
    spread = abs(variation.slopes("interval programming")) @ radius if len(variation) else entries
    added, price = sparse.csr_array(program.rows.matrix[:, problem.uncertain]), program.cost[problem.uncertain]
    decisions = np.r_[problem.first, problem.own.start : program.width]
    ends = []
    for sign in (-1, 1):
        end = variation.applied(program, entries + sign * spread).select(decisions)
        shift = added @ centre + sign * (abs(added) @ radius)
        rows = Rows(end.rows.matrix, end.rows.lower - shift, end.rows.upper - shift)
        constant = float(price @ centre + sign * (np.abs(price) @ radius))
        ends.append(replace(end, rows=rows, offset=end.offset + constant))
    names = [template.variables[column].name for column in decisions]
    return IntervalProgram.between(ends[0], ends[1], names, [each.name for each in template.constraints])
