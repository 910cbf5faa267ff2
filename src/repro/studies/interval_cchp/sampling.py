"""A Monte Carlo check of the cost interval: draw the data, fix the capacities, and operate at minimum cost."""

import numpy as np
import pandas as pd

from repro.inputs.seeds import random_stream
from repro.methods.two_stage.recourse import Recourse
from repro.reporting.progress import progress
from repro.studies.interval_cchp.config import Config
from repro.studies.interval_cchp.model import Data, both_ends, intervals

DISTRIBUTIONS = ("independent", "together")


def coverage(config: Config) -> pd.DataFrame:
    """Return the expected yearly cost of three designs on each draw, and whether it is inside the interval.

    The draws are uniform, and alternate between two distributions. Either each quantity is drawn independently, or all
    lie equally far from their favourable ends.
    """
    years, problem = both_ends(config)
    lower, upper = problem.solve(config.robustness)
    designs = {"lower": lower.plan, "middle": (lower.plan + upper.plan) / 2, "upper": upper.plan}
    distributions = [DISTRIBUTIONS[draw % 2] for draw in range(config.draws)]
    stream = random_stream(config.seed, "coverage")
    choices = [_draw_data(config, distribution, stream) for distribution in distributions]
    recourse = Recourse(years[0].on_other_data(choices), config.solver)
    costs = {}
    for design in progress(list(designs), "designs"):
        by_draw_and_level = recourse.evaluate(designs[design]).totals.reshape(config.draws, -1)
        costs[design] = by_draw_and_level @ years[0].problem.probabilities
    rows = [
        (draw + 1, distribution, design, costs[design][draw])
        for draw, distribution in enumerate(distributions)
        for design in designs
    ]
    table = pd.DataFrame(rows, columns=["draw", "law", "design", "cost"])
    inside = table["cost"].between(lower.cost * (1 - 1e-9), upper.cost * (1 + 1e-9))
    return table.assign(cost_lower=lower.cost, cost_upper=upper.cost, inside=inside)


def _draw_data(config: Config, distribution: str, stream: np.random.Generator) -> Data:
    ends = intervals(config)
    favourable, unfavourable = np.array(list(ends.values())).T
    shares = stream.random(len(ends))
    values = favourable + (unfavourable - favourable) * (shares if distribution == "independent" else shares[0])
    return dict(zip(ends, values.tolist(), strict=True))
