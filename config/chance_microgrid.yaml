# Marino (2016), chapter 3: a microgrid with a chance constraint on solar power. Each key gives its unit, then its
# origin: a place in the paper, "stand-in" or "assumed" where the paper is silent, or "ours" for what goes beyond it.
# A "fitted" value is that of `repro run chance_microgrid fit`. See also data/README.md.
format: 1

season: summer              # summer | winter; assumed for the tables and the outages
policy: 3                   # 1 | 2 | 3, for the figures and Table 3.7; sections 3.4.2 and 3.5.2
risk: 0.1                   # epsilon, the allowed probability of a violation, for the figures; assumed
risks: [0.1, 0.2, 0.4, 0.8, 1]   # Tables 3.3 to 3.5
scenarios: 200              # sampled days in Tables 3.3 to 3.5; section 3.5.4
solar_share: {summer: 0.05, winter: 0.01}   # gamma, the share of the load that solar power must serve; assumed, low enough to be feasible in the last solar hour
solar_hours: [9, 10, 11, 12, 13, 14, 15, 16, 17]   # (3.32); hour 1 begins at midnight
seed: 2016                  # ours

days: data/chance_microgrid/days.csv   # mean load (kW) and sunshine (W/m²); stand-ins, fitted to San Francisco
facilities: 1               # identical buildings; every capacity and fixed cost below is for each facility, as Table 3.7 suggests
uncertainty: 0.2            # 95 % of each load lies within this share of its mean; section 3.4.1
hour_correlation: 0.5       # of the load errors in neighbouring hours; assumed
facility_correlation: 0.3   # of the load errors of two facilities; assumed
covariance: null            # a file with the covariance (kW²) of one facility's hourly loads; replaces uncertainty and hour_correlation

solar_kw: 41.7              # the panels' power at 1,000 W/m²; fitted
grid_kw: 84.97              # maximum purchase; fitted
buy_usd_per_kwh: 0.072      # section 3.5
sell_usd_per_kwh: 0.0037    # section 3.5
penalty_usd_per_kwh: 0.1156 # for unmet load; fitted
generator:                  # each fuel-based generator (FBG); assumed, except the number (Table 3.6) and the total of 400 kW (section 3.5.3)
  units: 4
  capacity_kw: 100
  min_output_kw: 20
  no_load_usd_per_hour: 1   # a of (3.2)
  usd_per_kwh: 0.075        # b of (3.2)
  usd_per_kw2_hour: 0.0002  # c of (3.2)
  start_up_usd: 2
  shut_down_usd: 0.5
  segments: 10              # of the piecewise linear cost; ours. The paper has 1000, and the audit gives the maximum error
store:                      # each storage unit (DES), lossless by (3.7); assumed, except the number (Table 3.6) and the total of 400 kWh (section 3.5.3)
  units: 4
  capacity_kwh: 100
  initial_share: 0.9331     # of the capacity, which is free energy; fitted
  max_rate_kw: 25
  min_rate_kw: 0

sweeps:                     # Figures 3.2 to 3.8; assumed ranges
  scenarios: 20
  grid_kw: [0, 100, 200, 300, 400, 500]
  store_kwh: [0, 200, 400, 600]       # of all the storage units together
  generator_kw: [0, 100, 200, 400, 600]   # of all the generators together
  units: [0, 1, 2, 3, 4, 5]
  weak_grid_kw: 150         # the other grid of the experiment readings; ours
saa:                        # the combined sample average approximation (SAA) algorithm; Table 3.7
  facilities: [1, 5, 10, 20, 40]
  risks: [0.1, 0.25, 0.5, 1]
  scenarios: 20             # N, in each solved sample
  validation_scenarios: 200 # N', in each sample that validates a plan
  replications: 5           # M, the samples solved in one iteration
  confidence: 0.95          # assumed
  gap: 0.01
  iteration_limit: 100
  largest_order: 3          # of L; ours: the median. At a risk of 1 the rule allows the largest of the M optima, which lies above the true one. null has no limit
as_printed:                 # the model with all its flows and binaries; ours
  scenarios: 10
  benchmark_time_limit: 900 # seconds
  grid_kw: 300              # its own grid, which carries the load: with running generators this form is far slower. null keeps grid_kw
sized_panels:               # our variant, in which the panels' size is part of the plan and the sun is uncertain; its risks are `risks`
  solar_share: 0.2          # gamma; assumed, so that policy 1 reaches about the utilizations of Table 3.3
  usd_per_kw_day: 1         # for each kW beyond solar_kw; assumed: 4,500 $ a kW over 20 years at 5 %. At least what a kW can save on a clear day, which null selects
  clearness: 0.82           # the mean sunshine as a share of a clear sky's; stand-in, rounded from the solar hours of San Francisco's summer
  clearness_deviation: 0.18 # its standard deviation; likewise
  sun_correlation: 0.88     # of neighbouring hours; likewise
  scenarios: 200
  validation_scenarios: 10000
  gap: 0.01                 # section 3.5.5
  saa_iterations: 20        # the limit in the experiment sized_saa
day_ahead:                  # our variant, in which solar power is ordered a day ahead
  solar_usd_per_kwh: 0.2    # assumed; well above the grid's price, so that only the chance constraint causes an order
  gap: 0.0005
  scenarios: 50
  validation_scenarios: 10000
  risks: [0, 0.04, 0.1, 0.2, 0.4, 1]

iteration_limit: 2          # Benders iterations with the storage modes, after the solve without them; ours. Each cost is shown with the gap that it reached
solver:
  gap: 0.005                # ours; the paper asks for 0.01

plausible_sets: 30          # other sets of inputs on which the claims are checked again; ours
plausible_days: data/plausible_days.csv   # the mean days that they are drawn from

quick:                      # what `--config scale=quick` changes
  scenarios: 5
  generator: {units: 2, segments: 2}
  store: {units: 1}
  sweeps: {scenarios: 2, grid_kw: [0, 300], store_kwh: [0, 400], generator_kw: [0, 400], units: [0, 4]}
  saa: {facilities: [1, 2], risks: [0.5, 1], scenarios: 4, validation_scenarios: 20, replications: 2, iteration_limit: 1}
  as_printed: {scenarios: 2}
  sized_panels: {scenarios: 5, validation_scenarios: 100, saa_iterations: 1}
  day_ahead: {scenarios: 5, validation_scenarios: 100, risks: [0.2, 0.4, 1]}
  solver: {gap: 0.01}
  plausible_sets: 1
