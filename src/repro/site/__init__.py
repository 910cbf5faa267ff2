"""A user's own plant: its description, forecasts from its history, a day's plan by any method, and backtests."""
