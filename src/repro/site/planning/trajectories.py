"""A forecast's paths as scenarios of a day's problem, and the margins that the methods derive from them."""

from functools import cached_property

import numpy as np
from scipy.special import ndtri

from repro.methods.chance.problem import required_quantile
from repro.methods.robust import budget
from repro.site.forecasting.forecast import PATHS, Forecast
from repro.site.forecasting.timeline import Floats
from repro.site.model.day import Day
from repro.site.model.describing import at_risk
from repro.solver.program import Vector


class Trajectories:
    """A *margin* is an addition to each carrier's demand, with a row for each carrier and a column for each step."""

    def __init__(self, day: Day, forecast: Forecast) -> None:
        self._day, self.forecast, self._carriers = day, forecast, at_risk(day.settings)
        shape = (PATHS, len(forecast.times))
        self._paths = {
            key: forecast.paths[source] if isinstance(source, str) else np.full(shape, source)
            for key, source in day.sources.items()
        }
        self.scenarios = day.completed(np.hstack(list(self._paths.values())))
        """A row for each path, and a column for each uncertain quantity of the day."""

    @cached_property
    def net_errors(self) -> Floats:
        """By carrier, path and step: how far demand less renewable output lies above its mean."""
        net = [
            sum((1 if name == carrier else -1) * paths for (of, name), paths in self._paths.items() if of == carrier)
            for carrier in self._carriers
        ]
        return np.asarray(np.array(net) - np.array(net).mean(axis=1, keepdims=True))

    @cached_property
    def box(self) -> float:
        """The half-width of the box, in standard deviations."""
        return float(ndtri(0.5 + self._day.settings.uncertainty.box_coverage / 2))

    @cached_property
    def box_margin(self) -> Floats:
        """The margin at the top of the box."""
        return np.asarray(self.box * self.net_errors.std(axis=1))

    def sample(self, count: int) -> Floats:
        """Return `count` planning paths, each value moved to the mean of the stratum that its rank stands for.

        As in a Latin hypercube, even a few scenarios then have the mean and about the spread of all the paths.
        """
        strata = np.array_split(np.sort(self.scenarios, axis=0), count)
        ranks = self.scenarios[:count].argsort(axis=0, kind="stable").argsort(axis=0)
        return self._day.completed(np.take_along_axis(np.array([each.mean(axis=0) for each in strata]), ranks, axis=0))

    def above(self, margin: Floats) -> Vector:
        """Return the mean scenario with a margin."""
        values = self._day.problem.mean.copy()
        values[: margin.size] += margin.ravel()
        is_net = np.isin(np.arange(len(values)), self._day.net)
        return self._day.completed(np.where(is_net, values, values.clip(min=0)))

    @property
    def no_margin(self) -> Floats:
        """The margin of the deterministic plan."""
        return self.share_of_demand(0)

    def share_of_demand(self, share: float) -> Floats:
        """Return the margin that is a share of the forecast demand."""
        return np.asarray(share * self._day.problem.mean[: len(self._day.model.block.demand)].clip(min=0))

    def at_risk_of(self, risk: float) -> Floats:
        """Return the margin that each step exceeds with this risk: policy 2 of Marino's (3.33), by sorting."""
        return np.array([required_quantile(errors, risk) for errors in self.net_errors])

    def worst_in_box(self, series: float) -> Floats:
        """Return the margin of Hussain et al., when this number of a carrier's series may deviate in each step."""
        margins = []
        for carrier in self._carriers:
            spreads = np.array([paths.std(axis=0) for (of, _), paths in self._paths.items() if of == carrier])
            margins.append([budget.worst_case(self.box * column, series) for column in spreads.T])
        return np.array(margins)

    def kl_distances(self) -> list[float]:
        """Return for each carrier the given KL divergence, or the largest one of its series' errors from normal."""
        if (given := self._day.settings.uncertainty.kl_distance) is not None:
            return [given] * len(self._carriers)
        fitted, sources = dict(self.forecast.diagnostics[["series", "kl_distance"]].to_numpy()), self._day.sources
        return [
            max(fitted.get(name, 0.0) for (of, _), name in sources.items() if of == each) for each in self._carriers
        ]
