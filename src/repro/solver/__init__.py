"""The one door to HiGHS: `repro.solver.highs`."""
