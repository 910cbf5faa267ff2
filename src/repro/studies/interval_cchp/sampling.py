"""Does the cost interval hold? Draw the data, keep the capacities, and run the plant as cheaply as it can be."""

import numpy as np
import pandas as pd

from repro.inputs.seeds import random_stream
from repro.methods.two_stage.recourse import Recourse
from repro.reporting.progress import progress
from repro.studies.interval_cchp.config import Config
from repro.studies.interval_cchp.model import Year, both_ends, intervals

LAWS = ("independent", "together")


def coverage(config: Config) -> pd.DataFrame:
    """Return the expected yearly cost of three designs on each draw, and whether it is inside the interval.

    The draws are uniform. They take turns: every interval on its own, or all equally far from their favourable end.
    """
    lower, upper = both_ends(config)[1].solve(config.robustness)
    designs = {"lower": lower.plan, "middle": (lower.plan + upper.plan) / 2, "upper": upper.plan}
    keys, (good, bad) = list(intervals(config)), np.array(list(intervals(config).values())).T
    stream, rows = random_stream(config.seed, "coverage"), []
    for draw in progress(range(config.draws), "draws"):
        shares, law = stream.random(len(keys)), LAWS[draw % 2]
        data = good + (bad - good) * (shares if law == "independent" else shares[0])
        recourse = Recourse(Year(config, dict(zip(keys, data.tolist(), strict=True))).problem, config.solver)
        rows += [(draw + 1, law, design, recourse.evaluate(plan).expected) for design, plan in designs.items()]
    table = pd.DataFrame(rows, columns=["draw", "law", "design", "cost"]).assign(
        cost_lower=lower.cost, cost_upper=upper.cost
    )
    return table.assign(inside=table["cost"].between(lower.cost * (1 - 1e-9), upper.cost * (1 + 1e-9)))
