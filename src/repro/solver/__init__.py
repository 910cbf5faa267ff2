"""The interface to HiGHS and SCIP: `highs` solves Pyomo models, and `instance` solves matrices in hot loops."""
