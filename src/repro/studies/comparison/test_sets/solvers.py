"""The solvers that are compared. Each prepares a case, untimed, and returns the script that is timed, on one thread."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from repro.methods.two_stage.extensive import extensive_form
from repro.methods.two_stage.problem import TwoStage, two_stage
from repro.optimize import Problem
from repro.solver.instance import Instance
from repro.studies.comparison.test_sets.reading import Case
from repro.studies.comparison.timing import Script


def compiled(case: Case) -> TwoStage:
    """Return the matrices of a case, as it was written."""
    plan, data = list(case.model.x.values()), list(case.model.data.values())
    return two_stage(case.model, plan, data, case.scenarios, case.probabilities)


def ours(algorithm: str, case: Case, gap: float, *_: Any) -> Script:
    """Solve as a user does. Compiling and scaling the model are timed too."""

    def script() -> float:
        problem = Problem(case.model, case.model.x, case.model.data, gap=gap, threads=1, progress=False)
        result = problem.stochastic(case.scenarios, case.probabilities, algorithm)
        return result.objective if result.status == "optimal" else math.nan

    return script


def interior_point(case: Case, gap: float, *_: Any) -> Script:
    """Solve the extensive form by HiGHS's interior point method."""
    problem = compiled(case)

    def script() -> float:
        (instance := Instance(extensive_form(problem))).use_interior_point(gap)
        return instance.solve().objective

    return script


def scip_benders(case: Case, gap: float, folder: Path, _: float) -> Script:
    """Solve by SCIP's default Benders decomposition, with a subproblem for each scenario, read from a file."""
    import pyscipopt

    problem, paths = compiled(case), [folder / f"{index}.mps" for index in range(len(case.scenarios) + 1)]
    Instance(problem.first_stage).write(paths[-1])
    for index, share in enumerate(problem.probabilities.tolist()):
        recourse = problem.recourse(index)
        Instance(replace(recourse, cost=share * recourse.cost, offset=share * recourse.offset)).write(paths[index])

    def read(path: Path) -> Any:
        (model := pyscipopt.Model()).hideOutput()
        model.readProblem(str(path))
        return model

    def script() -> float:
        *subproblems, master = map(read, paths)
        master.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
        master.setParams({"limits/gap": gap, "misc/allowstrongdualreds": False, "misc/allowweakdualreds": False})
        master.setParam("benders/copybenders", False)
        master.initBendersDefault(dict(enumerate(subproblems)))
        master.optimize()
        kept.append((master, subproblems))  # freeing them is no part of the solve
        return float(master.getObjVal()) if master.getStatus() in ("optimal", "gaplimit") else math.nan

    kept: list[Any] = []
    return script


def mpisppy_l_shaped(case: Case, gap: float, _: Path, size: float) -> Script:
    """Solve by mpi-sppy's L-shaped method on HiGHS. It has no gap, so the `size` of the optimum sets its tolerance."""
    from mpisppy.opt.lshaped import LShapedMethod
    from mpisppy.utils.sputils import attach_root_node

    def scenario(name: str) -> Any:
        model, index = case.model.clone(), int(name.removeprefix("scenario"))
        model.data.store_values(dict(enumerate(case.scenarios[index].tolist())))
        attach_root_node(model, model.first_cost, [model.x])
        model._mpisppy_probability = float(case.probabilities[index])
        return model

    def script() -> float:
        names = [f"scenario{index}" for index in range(len(case.scenarios))]
        options = {
            **dict.fromkeys(["root_solver", "sp_solver"], "highs"),
            "root_solver_options": {"threads": 1, "mip_rel_gap": gap / 2},
            "sp_solver_options": {"threads": 1},
            "tol": gap * size / len(names),
            "max_iter": 10**6,
            "verbose": False,
        }
        (method := LShapedMethod(options, names, scenario)).lshaped_algorithm()
        return float(method._LShaped_bound)

    return script


SOLVERS: dict[str, Callable[[Case, float, Path, float], Script]] = {
    "auto": partial(ours, "auto"),
    "extensive": partial(ours, "extensive"),
    "interior_point": interior_point,
    "scip_benders": scip_benders,
    "mpisppy": mpisppy_l_shaped,
}


def suited_to(problem: TwoStage) -> list[str]:
    """Return the solvers that are made for a problem's integers."""
    is_suited = {
        "interior_point": not problem.template.program.integer.any(),
        "scip_benders": not problem.has_integer_recourse or problem.first_stage.is_binary.all(),
        "mpisppy": not problem.has_integer_recourse,
    }
    return [name for name in SOLVERS if is_suited.get(name, True)]
