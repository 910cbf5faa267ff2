# IGDT scheduling of a CHP microgrid. Each key gives its unit, then its origin: a place in the paper, "stand-in" or
# "assumed" where the paper is silent, or "ours" for what goes beyond it.
# A "fitted" value is that of `repro run igdt_chp fit`. See also data/README.md.
format: 1

beta: 0.4                   # share of the nominal profit that may be lost; section 3.3.4
betas: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]   # Figure 13
trials: 1000                # Monte Carlo days; section 3.3.5
benchmark_trials: 100       # the first of those days, solved both ways by the benchmark; ours
hour_correlations: [0, 0.8, 1]   # of neighbouring hours' weather, in the test of the profit target; ours
limited_tie_mw: 1           # MW that may be bought or sold in the test of a weak grid; ours
seed: 1000                  # ours

gain_search:                # where IGDT is compared with the deterministic plan, at each of hour_correlations; ours
  # The plant below; with ten times its start-up and shut-down costs; without its battery; with constant_cost: while_on
  plants: [as_configured, dear_starts, no_battery, no_load_cost]
  ties_mw: [0, 1, 3]        # MW that may be bought or sold; 0 is an island
  betas: [0.02, 0.05, 0.1, 0.2, 0.4]   # shares of the nominal profit
  search_days: 150          # sampled days for each setting
  confirmation_days: 1000   # fresh days for the best setting of each plant and tie

wind_speed: data/igdt_chp/table_4_wind.csv       # m/s, mean and standard deviation of each hour; Table 4
radiation: data/igdt_chp/table_5_radiation.csv   # kW/m², mean and standard deviation of each hour; Table 5
forecast: expected          # expected (mean power; section 3.3.1) | at_mean (power at the mean weather)
beta_distribution: corrected   # corrected | printed, where (17) has 1 + mean for 1 - mean
weibull_shape: printed      # printed, the approximation (21) | exact

# The hourly profiles of both demands and of the price, and the temperature (°C); stand-ins for Figures 3, 5 and 6
shapes: data/igdt_chp/shapes.csv
levels:                     # each profile is scaled to this daily mean; null takes its column as MW or $/MWh
  price: 44.03              # $/MWh; fitted
  electric: 1.757           # MW; fitted
  heat: 1.889               # MW; fitted
price_peak_hour: 10         # this hour gets the day's highest price, or null; section 3.3.3
price_exponent: 1.747       # the price profile is raised to this power, unless its level is null; fitted
temperature_deviation: 0.02 # standard deviation, as a share of the mean; section 3.2

wind:                       # section 3.1
  rated_mw: [1.1, 2, 3]     # MW of each turbine
  cut_in: 3.5               # m/s
  rated: 11.9               # m/s
  cut_out: 25               # m/s
solar:
  area_m2: 10000            # one hectare; section 3.1
  efficiency: 0.157         # section 3.1
  loss_per_kelvin: 0.005    # share of the output; (53)
demand_response:            # shares of each hour's demand; section 3.1
  max_increase: 0.3
  max_decrease: 0.3

constant_cost: every_hour   # when the constant c of (28) is paid: every_hour (as printed) | while_on (a no-load cost)

# Costs are $, with power P and heat H in MW: (74) to (78), and Table 3. The heat lost at a start-up and gained at a
# shut-down (MWh) is from Table 2. We assume that every unit is off before hour 1. The operating regions, as vertices
# [P, H], are stand-ins for Figure 4. The paper's costs come from the classic four-unit dispatch benchmark, so we take
# that benchmark's regions, divided by 100.
chp1:
  region: [[1.258, 0], [1.258, 0.324], [1.102, 1.356], [0.4, 0.75], [0.44, 0.159], [0.44, 0]]   # MW
  power_squared_cost: 0.0435  # $/h for each MW² of P²
  power_cost: 36              # $/MWh of P
  no_load_cost: 12.5          # $/h
  heat_squared_cost: 0.027    # $/h for each MW² of H²
  heat_cost: 0.6              # $/MWh of H
  cross_cost: 0.011           # $/h for each MW² of P x H
  start_up_cost: 20           # $
  shut_down_cost: 20          # $
  start_up_heat_loss: 0.6     # MWh
  shut_down_heat_gain: 0.3    # MWh
  units_on_at_start: 0        # 0 or 1
chp2:                       # from the same sources as chp1
  region: [[2.47, 0], [2.15, 1.8], [0.81, 1.048], [0.988, 0]]   # MW
  power_squared_cost: 0.0345  # $/h for each MW² of P²
  power_cost: 14.5            # $/MWh of P
  no_load_cost: 26.5          # $/h
  heat_squared_cost: 0.03     # $/h for each MW² of H²
  heat_cost: 4.2              # $/MWh of H
  cross_cost: 0.031           # $/h for each MW² of P x H
  start_up_cost: 20           # $
  shut_down_cost: 20          # $
  start_up_heat_loss: 0.6     # MWh
  shut_down_heat_gain: 0.3    # MWh
  units_on_at_start: 0        # 0 or 1
# Outputs in MW, marginal_cost in $/MWh, and the rest as for chp1
power_only: {min_output: 0, capacity: 1.5, marginal_cost: 50, start_up_cost: 12, shut_down_cost: 12}
# Outputs in MW, marginal_cost in $/MWh, and the rest as for chp1
fuel_cell: {min_output: 0.003, capacity: 0.03, marginal_cost: 40, start_up_cost: 0.0207, shut_down_cost: 0.0207}
# Outputs in MW, marginal_cost in $/MWh, and the rest as for chp1
boiler:
  {min_output: 0, capacity: 5, marginal_cost: 23.4, start_up_cost: 9, shut_down_cost: 9,
   start_up_heat_loss: 0.6, shut_down_heat_gain: 0.3}

battery:                    # Table 1
  capacity_mwh: 6
  min_mwh: 0
  initial_mwh: 0            # assumed
  max_rate_mw: 3
  exclusive: true           # false is (58) as printed, which lets the battery charge while it discharges
  charge_efficiency: 0.9
  discharge_efficiency: 0.9
heat_store:                 # Table 2
  capacity_mwh: 7
  min_mwh: 0
  initial_mwh: 0            # assumed
  max_rise_mw: 2            # (64)
  max_fall_mw: 2            # (65)
  standing_loss: 0.01       # share of the stored heat that is lost in an hour

solver:
  gap: 1.0e-4               # relative, between the true cost of a schedule and its bound
  gap_floor: 1000           # $; a profit nearer to zero counts as this large in the gap
  time_limit: null          # seconds for each solve, or null
  presolve: true
  restarts: false           # HiGHS's restarts cost this small model more time than they save
  threads: 1

plausible_sets: 30          # other sets of inputs on which the claims are checked again; ours
plausible_days: data/plausible_days.csv   # the mean daily profiles from which those sets are drawn

quick:                      # what `--config scale=quick` changes
  betas: [0, 0.4, 1]
  trials: 20
  benchmark_trials: 5
  gain_search: {plants: [no_load_cost], ties_mw: [0], betas: [0.2], search_days: 10, confirmation_days: 20}
  solver: {gap: 0.02, heuristics: false}
  plausible_sets: 1
