"""Robust optimisation over a budget uncertainty set, for fixed decisions and with recourse."""
