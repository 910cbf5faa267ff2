"""One winter day of the hard set: its schedule, what one cut misses, and the sample size that (2.53) asks for."""

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.methods.stochastic.saa import sample_size
from repro.methods.two_stage.recourse import Recourse
from repro.studies.benders_cchp.config import Config
from repro.studies.benders_cchp.solving import Cchp


class WinterDay:
    """The day, solved to the configured gap."""

    def __init__(self, config: Config) -> None:
        self._day = Cchp(changed(config.hard(), {"season": "winter", "periods": config.day.periods}))
        self._confidence, self._recourse = config.saa.confidence, Recourse(self._day.problem, plain=True)
        self._solution = self._day.solve(config.options(config.gap))

    def schedule(self) -> pd.DataFrame:
        """Return the audited schedule of the first scenario."""
        return self._day.schedule(self._solution.plan)

    def underestimated_stops(self) -> int:
        """Return for how many hours the cut (2.143) at the always-on plan is below the true cost of a stop."""
        always_on, count = self._day.always_on(), 0
        cut = self._recourse.evaluate(always_on, slopes=True)
        for on in self._day.model.block.device["generator"].on.values():
            plan = always_on.copy()
            plan[self._day.problem.template.columns([on])] = 0
            estimate = cut.costs.mean() + cut.slopes.sum(axis=0) @ (plan - always_on)
            count += bool(self._recourse.evaluate(plan).costs.mean() > estimate + 1e-6)
        return count

    def sample_size(self) -> int:
        """Return (2.53) for 1 % of the cost, with the variance of the difference from the always-on plan's cost."""
        ours, always_on = (self._recourse.evaluate(plan).costs for plan in (self._solution.plan, self._day.always_on()))
        binaries = int(self._day.problem.first_stage.integer.sum())
        variance, tolerance = float(np.var(always_on - ours)), 0.01 * self._solution.upper_bound
        return sample_size(variance, binaries, tolerance, 0, 1 - self._confidence)
