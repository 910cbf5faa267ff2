"""Robustness to every distribution within a Kullback-Leibler divergence of a reference."""
