"""The model as printed: separate units, a flow from each source to each sink, and the binaries of (3.37) to (3.40)."""

import math
import time

import pandas as pd

from repro.errors import InfeasibleError, NoSolutionError
from repro.inputs.config import changed
from repro.methods.chance.forms import solve_binary
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.reporting.progress import progress
from repro.solver.result import Status
from repro.studies.chance_microgrid.config import POLICIES, Config
from repro.studies.chance_microgrid.solving import Microgrid

PAPER_SEGMENTS, PAPER_RENEWABLES = 1000, 8


def freedom(config: Config) -> pd.DataFrame:
    """Return the optimum just below and just above each policy's largest share, and with no constraint.

    The last case forbids all direct solar flows, to test whether their size affects the cost.
    """
    microgrid, rows = Microgrid(_as_printed(config), config.as_printed.scenarios, pooled=False), []
    tight = config.solver.model_copy(update={"gap": config.solver.gap / 100})
    rows.append({"case": "no constraint", **solve_extensive(microgrid.problem, tight).columns})
    for policy in progress(POLICIES, "as printed"):
        for factor in (0.999, 1.001):
            share = factor * microgrid.largest_share(policy, config.risk)
            try:
                columns = solve_binary(microgrid.chance(policy, share), config.risk, tight).columns
            except InfeasibleError:
                columns = {"status": Status.INFEASIBLE}
            rows.append({"case": f"policy {policy}", "solar_share": share, **columns})
    block = microgrid.model.block
    block.direct.setub(0)
    unused = two_stage(
        block, microgrid.model.switches(), list(block.facility_load.values()), microgrid.problem.scenarios
    )
    rows.append({"case": "no direct solar flow", **solve_extensive(unused, tight).columns})
    return pd.DataFrame(rows)[["case", "solar_share", "status", "lower_bound", "upper_bound", "gap"]]


def sizes(config: Config) -> pd.DataFrame:
    """Return the size of one scenario: by the paper's own lists (3.30) and (3.31), and as we compile it."""
    rows, i, j, hours = [], config.generator.units, config.store.units, len(config.read_day())
    for k in config.saa.facilities:
        flows = (i + j + PAPER_RENEWABLES + 1) * k + (i + PAPER_RENEWABLES) * (j + 1) + 2 * j
        row = {
            "facilities": k,
            "listed_binaries": (3 * i + 2 * j) * hours,
            "listed_continuous": (i * (1 + PAPER_SEGMENTS) + 3 * j + k + flows) * hours,
        }
        for prefix, pooled in [("", False), ("pooled_", True)]:
            problem = Microgrid(changed(config, {"facilities": k}), 1, pooled=pooled).problem
            program = problem.template.program
            integers = int(program.integer.sum())
            row[f"{prefix}integers"] = integers
            row[f"{prefix}continuous"] = program.width - integers - len(problem.uncertain)
            row[f"{prefix}constraints"] = len(program.rows)
        rows.append(row)
    return pd.DataFrame(rows)


def benchmark(config: Config) -> pd.DataFrame:
    """Return the bounds and the time of the model as printed and of the pooled model, at one gap and on one sample.

    The times include building the model.
    """
    rows, limited = [], changed(_as_printed(config), {"solver.time_limit": config.as_printed.benchmark_time_limit})
    for way in ("printed", "fast"):
        started = time.perf_counter()
        microgrid = Microgrid(limited, config.scenarios, pooled=way == "fast")
        microgrid.check_share(config.policy, config.risk)
        try:
            if way == "fast":
                columns = microgrid.solve(config.policy, config.risk)[0].columns
            else:
                columns = solve_binary(microgrid.chance(config.policy), config.risk, limited.solver).columns
        except NoSolutionError:
            columns = dict.fromkeys(("lower_bound", "upper_bound", "gap"), math.nan) | {"status": Status.NO_SOLUTION}
        rows.append({"way": way, "scenarios": config.scenarios, **columns, "seconds": time.perf_counter() - started})
    return pd.DataFrame(rows).assign(speed_up=lambda table: table.at[0, "seconds"] / table["seconds"])


def _as_printed(config: Config) -> Config:
    """Return the config with the grid of `as_printed`, if that section has one of its own."""
    return config if config.as_printed.grid_kw is None else changed(config, {"grid_kw": config.as_printed.grid_kw})
