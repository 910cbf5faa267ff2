"""Recompute the small case of a long experiment, and compare it with the stored one. See CONTRIBUTING.md.

`./run python tests/stored_cases.py STUDY/EXPERIMENT...` stores cases, each before the rerun of its tables.
"""

import json
import re
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from repro.pipeline import plausible
from repro.pipeline.experiments import compute
from repro.pipeline.origin import changes_since, experiment_origin
from repro.pipeline.study import find_study, study_names
from repro.pipeline.workspace import Workspace
from repro.reporting.provenance import fingerprint
from repro.site.planning.planner import Planner
from repro.solver.result import recording_solves
from small_cases import CASES
from support import ROOT

STORED = ROOT / "tests" / "long_results"
NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?")
WORDED = ("plausible.ours", "claims.paper", "claims.tolerance", "fit.value")
"""Of these columns only the numbers count, so that rewording is free."""
LONG = [
    f"{study}/{each.name}" for study in study_names() for each in find_study(study).experiments if each.target != "all"
]


def opened(name):
    workspace = Workspace(find_study(name.partition("/")[0]), ROOT)
    return workspace, workspace.study.experiment(name.partition("/")[2])


def published_record(name):
    return json.loads((ROOT / "results" / f"{name}.provenance.json").read_text())


def stale_parts(name):
    """Return what has changed since the published tables were computed."""
    workspace, experiment = opened(name)
    return changes_since(published_record(name), workspace, experiment, workspace.load_config())


def recompute(name, case=None):
    """Return the case's cells, as a list for each `table.column`.

    Beside the experiment's own tables there are `solves`, a site's `plans`, and the `claims` of a plausible set.
    """
    case, (workspace, experiment) = case or CASES[name], opened(name)
    plans, claims, plan, outcome = [], [], Planner.plan, plausible.outcome

    def noted_plan(planner, method, parameter):
        made = plan(planner, method, parameter)
        optimum = made.details.get("cost_lower", made.result.objective)  # a second step rests on the first one's plan
        plans.append({"day": planner.day.values.index[0], "method": method, "optimum": optimum})
        return made

    def noted_outcome(claim):
        claims.append({"id": claim.id, "paper": claim.check.paper, "tolerance": claim.check.tolerance})
        return outcome(claim)

    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch, recording_solves() as solves:
        patch.setattr(Planner, "plan", noted_plan)
        patch.setattr(plausible, "outcome", noted_outcome)
        for target, value in case.patches.items():
            patch.setattr(f"repro.{target}", value)
        config = case.prepare(workspace.load_config(case.overrides), Path(folder))
        output = compute(workspace, replace(experiment, needs=()), config)
    tables = {table: output.table(table) for table in experiment.tables}
    tables |= {"plans": pd.DataFrame(plans), "claims": pd.DataFrame(claims)}
    tables["solves"] = pd.DataFrame({"objective": [each.objective for each in solves if each.solved]})
    found = {f"also {key}": cells for key, cells in recompute(name, case.also).items()} if case.also else {}
    for key, rows in case.compared.items():
        table, _, column = key.partition(".")
        cells = (tables[table].query(rows) if rows else tables[table])[column].tolist()
        assert cells, f"the case {name} compares no row of {key}"
        found[key] = [NUMBER.findall(cell) for cell in cells] if key in WORDED else cells
    return found


def moved(name, stored, found):
    """Return a line for each column that differs by more than the case's tolerance."""
    lines = []
    for key in stored.keys() | found.keys():
        old, new = stored.get(key, []), found.get(key, [])
        if len(old) != len(new):
            lines.append(f"{key} had {len(old)} rows, and has {len(new)}")
        elif pairs := [pair for pair in zip(old, new, strict=True) if not agree(*pair, CASES[name].tolerance)]:
            lines.append(f"{key}: {len(pairs)} of {len(old)} rows moved, the first from {pairs[0][0]} to {pairs[0][1]}")
    return sorted(lines)


def agree(old, new, tolerance):
    """A number that was rounded for a text may also move by its last digit."""
    if isinstance(old, list):
        olds, news = ([text.replace(",", "") for text in cell] for cell in (old, new))
        return len(olds) == len(news) and all(
            abs(float(a) - float(b)) <= tolerance * abs(float(a)) + 1.01 * 10 ** -len(a.partition(".")[2])
            for a, b in zip(olds, news, strict=True)
        )
    if isinstance(old, str):
        return new == old
    return new == pytest.approx(old, rel=tolerance, abs=tolerance, nan_ok=True)


def stored_file(name):
    return STORED / f"{name.replace('/', '.')}.json"


def rerun(name):
    return f"run `./run python tests/stored_cases.py {name}`, and then `./run snakemake results/{name}.csv`"


def check(name):
    """Return None if the case gives its stored numbers, and else what moved and what to do."""
    if not stored_file(name).exists():
        return f"{name} has no stored case: run `./run python tests/stored_cases.py {name}`"
    if not (lines := moved(name, json.loads(stored_file(name).read_text())["cells"], recompute(name))):
        return None
    declared = f"src/repro/studies/{name.partition('/')[0]}/__init__.py"
    lines.append(f"If that is meant, raise its `revision` in {declared}, {rerun(name)}.")
    return "\n".join([f"The small case of {name} moved, so its published tables no longer follow:", *lines])


def store(name):
    """Store the case, with the fingerprint of the published tables that it stands for, or will once they are rerun.

    Moved numbers need a new fingerprint, and are stored before the rerun, so that any later edit fails the case.
    """
    (workspace, experiment), path = opened(name), stored_file(name)
    stale = not (ROOT / "results" / f"{name}.csv").exists() or stale_parts(name)
    coming = fingerprint(experiment_origin(workspace, experiment, workspace.load_config()))
    stands_for = coming if stale else published_record(name)["fingerprint"]
    is_new = not path.exists() or (stale and json.loads(path.read_text())["stands_for"] != stands_for)
    if not is_new and (advice := check(name)):
        sys.exit(f"{advice}\nIf only the case changed, or the tables are from this very code, delete {path} first.")
    cells = ",\n".join(f" {json.dumps(key)}: {json.dumps(values)}" for key, values in recompute(name).items())
    path.write_text(f'{{"stands_for": "{stands_for}", "cells": {{\n{cells}\n}}}}\n')


if __name__ == "__main__":
    if unknown := set(sys.argv[1:] or [""]) - CASES.keys():
        sys.exit(f"there is no case '{min(unknown)}'; name one or more of: {', '.join(CASES)}")
    for each in sys.argv[1:]:
        store(each)
