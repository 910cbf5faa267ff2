"""A small case of each experiment of `extended` and `benchmarks`. tests/stored_cases.py runs and stores them.

A case closes its gaps, has no time limit within reach, and compares only what ties between optima cannot move.
"""

from importlib import import_module

from repro.pipeline.study import study_names

STUDIES = [study for study in study_names() if study != "robust_trigen"]
CASES = {name: case for study in STUDIES for name, case in import_module(f"small_cases.{study}").CASES.items()}
