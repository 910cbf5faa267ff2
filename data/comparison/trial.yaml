# The trial: when does planning for uncertainty pay? This design, its plant (metered_site.yaml, sized by the rules under
# `metered` in config/comparison.yaml) and its scoring (contrasts.py) were committed before either sample was run.
#
# The questions, each asked in every situation:
#   1. Does one of the six papers' methods cost less than a tuned fixed reserve?
#   2. Does one cost less than the plan for the forecast? The reserve is asked the same.
#   3. How much of the saving of perfect foresight comes from planning 48 hours on the forecast, and not 24?
# The answer is yes only if the same method's whole 95 % interval lies above zero in both samples. Otherwise we give the
# highest upper end. Anything else is exploratory.
#
# Each building counts alike. The intervals come from a bootstrap of whole fortnights, and those of the six methods hold
# together. A method uses its first value for four weeks, and then the one that was cheapest in that plant's earlier weeks.

# Each sample has the `metered.weeks` weeks that follow four weeks of history. A gas meter that reads less than half of
# the electricity meter over the year is taken to count m³, at 11 kWh. The boiler that it fed is 85 % efficient.
development: {first_day: 2019-01-29, heat_per_gas: {b0: 9.35, b40: 9.35, b57: 0.85}}
confirmation: {first_day: 2022-01-29, heat_per_gas: {b61: 9.35, b62: 9.35, b96: 9.35}}

# Gas, diesel, upkeep and lost load keep their ratio to the year's mean price of power. So we state all money at the
# level of 2019, by scaling each year's power prices to this mean, in GBP/kWh.
mean_price: 0.1122
every: 1                    # the pilot ran one week in 8 of the development sample

methods: [stochastic, chance, robust, kl, igdt, interval, reserve]
situations:                 # the values lie around the pilot's best, and give the four margins about the same size
  strong: {grid: strong, changes: {}}
  weak_slow:
    grid: weak
    changes:
      <<: &slow {devices.chp.quick_start: false, devices.generator.quick_start: false}
      methods.chance: {risk: 0.25, frontier: [0.1]}
      methods.robust: {budget: 0.35, frontier: [0.65]}
      methods.kl: {risk: 0.45, frontier: [0.25]}
      methods.interval: {coverage: 0.5, frontier: [0.8]}
      methods.igdt: {beta: 0.1, frontier: [0.25]}
      methods.reserve: {share: 0.2, frontier: [0.1, 0.3]}
  islanded_slow:
    grid: islanded
    changes:
      <<: *slow
      methods.chance: {risk: 0.1, frontier: [0.25]}
      methods.robust: {budget: 0.65, frontier: [0.35]}
      methods.kl: {risk: 0.25, frontier: [0.45]}
      methods.interval: {coverage: 0.8, frontier: [0.5]}
      methods.igdt: {beta: 0.25, frontier: [0.5]}
      methods.reserve: {share: 0.1, frontier: [0.05, 0.2]}
look_ahead: {backtest.look_ahead_hours: 24, solver.node_limit: 2000}
