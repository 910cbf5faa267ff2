"""The one door to HiGHS: `highs` for Pyomo models, and `instance` for matrices in hot loops."""
