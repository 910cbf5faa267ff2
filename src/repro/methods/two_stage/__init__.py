"""What all methods share: the two-stage problem, its recourse, its extensive form, and the state of a search."""
