"""The same model in mpi-sppy's L-shaped method, on HiGHS. It needs the optional `benchmark` dependencies."""

import time
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.methods.two_stage.recourse import Recourse
from repro.solver.result import relative_gap
from repro.studies.benders_cchp.config import SEASONS, Config
from repro.studies.benders_cchp.model import build_pooled
from repro.studies.benders_cchp.solving import Cchp, timed_run


def peer(config: Config) -> pd.DataFrame:
    """Return mpi-sppy and `accelerated` on one day and on the smallest instance of the hard set, in both seasons.

    Both get the pooled model, the same scenarios and the same first plan. mpi-sppy can stop only between iterations.
    """
    rows, limit = [], config.instances.benchmark_time_limit
    for season in SEASONS:
        for periods in (config.day.periods, config.periods):
            settings = changed(config.hard(), {"season": season, "periods": periods})
            ours = timed_run(Cchp(settings), config.options(config.gap, limit)).row()
            rows += [ours, ours | _l_shaped(settings, limit)]
    return pd.DataFrame(rows)


def _l_shaped(config: Config, limit: float) -> dict[str, Any]:
    from mpisppy.opt.lshaped import LShapedMethod
    from mpisppy.utils.sputils import attach_root_node

    instance = Cchp(config)
    recourse, started = Recourse(instance.problem), time.perf_counter()
    costs = [recourse.evaluate(instance.always_on()).expected]

    def scenario(name: str) -> Any:
        model = build_pooled(config, instance.problem.scenarios[int(name.removeprefix("scenario"))])
        for demand in model.block.demand.values():
            demand.fix(demand.lb)
        switches = model.switches()
        prices = instance.problem.first_stage.cost.tolist()
        attach_root_node(model.block, sum(p * v for p, v in zip(prices, switches, strict=True) if p), switches)
        model.block._mpisppy_probability = 1 / config.scenarios
        return model.block

    class Limits:
        """Evaluates each of its plans, since the method keeps no upper bound, and stops it at the gap or the limit."""

        def __init__(self, method: Any, *_: Any) -> None:
            self._method = method

        def convergence_value(self) -> None:
            costs.append(recourse.evaluate(np.round([v.value for v in self._method.root_vars])).expected)

        def is_converged(self) -> bool:
            gap = relative_gap(min(costs), self._method._LShaped_bound)
            return gap <= config.gap or time.perf_counter() - started >= limit

    names = [f"scenario{index}" for index in range(config.scenarios)]
    highs = {"threads": config.solver.threads}
    options = {
        "root_solver": "highs",
        "sp_solver": "highs",
        "root_solver_options": highs | {"mip_rel_gap": config.gap / 2, "time_limit": limit},
        "sp_solver_options": highs,
        "valid_eta_lb": dict.fromkeys(names, 0.0),
        "max_iter": 10**6,
        "verbose": False,
    }
    method = LShapedMethod(options, names, scenario)
    method.lshaped_algorithm(Limits)
    gap = relative_gap(min(costs), method._LShaped_bound)
    return {
        "method": f"mpi-sppy {version('mpi-sppy')}",
        "lower_bound": method._LShaped_bound,
        "upper_bound": min(costs),
        "gap": gap,
        "status": "optimal" if gap <= config.gap else "feasible",
        "iterations": method.iter + 1,
        "seconds": time.perf_counter() - started,
    }
