"""SCIP as a second opinion. It reads the model that an `Instance` holds, afresh for each solve."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from repro.errors import InputError, NoSolutionError
from repro.solver.options import SolverOptions
from repro.solver.program import Vector
from repro.solver.result import Result, Status


def solve_with_scip(
    highs: Any, options: SolverOptions, gap: float, slack: float, seconds: float
) -> tuple[Result | None, Vector]:
    """Return the result and the solution. `slack` is a distance from the bound that is also enough.

    The result is None if SCIP cannot tell an infeasible model from an unbounded one.
    """
    try:
        import pyscipopt
    except ImportError:
        raise InputError("solver.name = scip needs the package pyscipopt, which is not installed") from None
    model, values = pyscipopt.Model(), np.zeros(highs.getNumCol())
    model.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        highs.writeModel(path := str(Path(folder, "model.mps")))
        model.readProblem(path)
    limit = min(seconds, 1e20)
    model.setParams({"limits/gap": gap, "limits/absgap": slack, "limits/time": limit, "numerics/feastol": 1e-8})
    model.setParams(
        dict.fromkeys(("misc/allowstrongdualreds", "misc/allowweakdualreds"), False)
    )  # they blur two statuses
    model.setParam("limits/totalnodes", options.node_limit or -1)
    if not options.presolve:
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.optimize()
    state = model.getStatus()
    if state == "userinterrupt":
        raise KeyboardInterrupt
    if state == "inforunbd":
        return None, values
    if state in (Status.INFEASIBLE, Status.UNBOUNDED):
        return Result(Status(state)), values
    if state not in ("optimal", "gaplimit", "timelimit", "totalnodelimit"):
        raise NoSolutionError(f"SCIP failed: {state}")
    bound = None if model.isInfinity(abs(model.getDualbound())) else model.getDualbound()
    if not model.getNSols():
        return Result(Status.NO_SOLUTION, bound), values
    for variable in model.getVars():
        values[int(variable.name[1:])] = model.getVal(variable)  # HiGHS calls its columns c0, c1 and so on
    return Result.of_solution(model.getObjVal(), bound, gap, options.gap_floor), values
