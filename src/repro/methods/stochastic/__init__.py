"""The least expected cost: Benders decomposition, a CVaR weight, and sample average approximation."""
