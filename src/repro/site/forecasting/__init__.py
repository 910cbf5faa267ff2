"""The parts of a forecast: a cleaned history, an expected trajectory, and the errors of earlier forecasts."""
