"""The benchmark on public two-stage problems: their readers, the solvers that are compared, and the runs."""
