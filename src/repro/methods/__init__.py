"""Ways to treat uncertainty. They take any model or distribution of the right shape."""
