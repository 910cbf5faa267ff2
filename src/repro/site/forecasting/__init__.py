"""Forecasts from a site's history: a cleaned series, its expected trajectory, and paths from past errors."""
