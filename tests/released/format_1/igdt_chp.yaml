# A config as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
seed: 1000
solver: {gap: 0.0001, gap_floor: 1000.0, time_limit: null, presolve: true, restarts: false, threads: 1}
beta: 0.4
betas: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
trials: 1000
benchmark_trials: 100
limited_tie_mw: 1.0
wind_speed: data/igdt_chp/table_4_wind.csv
radiation: data/igdt_chp/table_5_radiation.csv
forecast: expected
beta_distribution: corrected
weibull_shape: printed
shapes: data/igdt_chp/shapes.csv
levels: {price: 42.8, electric: 1.3206, heat: 2.0}
price_peak_hour: 10
temperature_deviation: 0.02
wind:
  rated_mw: [1.1, 2.0, 3.0]
  cut_in: 3.5
  rated: 11.9
  cut_out: 25.0
solar: {area_m2: 10000.0, efficiency: 0.157, loss_per_kelvin: 0.005}
demand_response: {max_increase: 0.3, max_decrease: 0.3}
chp1:
  no_load_cost: 12.5
  start_up_cost: 20.0
  shut_down_cost: 20.0
  start_up_heat_loss: 0.6
  shut_down_heat_gain: 0.3
  units_on_at_start: 0
  region:
  - [1.258, 0.0]
  - [1.258, 0.324]
  - [1.102, 1.356]
  - [0.4, 0.75]
  - [0.44, 0.159]
  - [0.44, 0.0]
  power_cost: 36.0
  heat_cost: 0.6
  power_squared_cost: 0.0435
  heat_squared_cost: 0.027
  cross_cost: 0.011
chp2:
  no_load_cost: 26.5
  start_up_cost: 20.0
  shut_down_cost: 20.0
  start_up_heat_loss: 0.6
  shut_down_heat_gain: 0.3
  units_on_at_start: 0
  region:
  - [2.47, 0.0]
  - [2.15, 1.8]
  - [0.81, 1.048]
  - [0.988, 0.0]
  power_cost: 14.5
  heat_cost: 4.2
  power_squared_cost: 0.0345
  heat_squared_cost: 0.03
  cross_cost: 0.031
power_only: {min_output: 0.0, capacity: 1.5, marginal_cost: 50.0, start_up_cost: 12.0, shut_down_cost: 12.0}
fuel_cell: {min_output: 0.003, capacity: 0.03, marginal_cost: 40.0, start_up_cost: 0.0207, shut_down_cost: 0.0207}
boiler: {min_output: 0.0, capacity: 5.0, marginal_cost: 23.4, start_up_cost: 9.0, shut_down_cost: 9.0, start_up_heat_loss: 0.6,
  shut_down_heat_gain: 0.3}
battery: {capacity_mwh: 6.0, min_mwh: 0.0, initial_mwh: 0.0, max_rate_mw: 3.0, exclusive: true, charge_efficiency: 0.9,
  discharge_efficiency: 0.9}
heat_store: {capacity_mwh: 7.0, min_mwh: 0.0, initial_mwh: 0.0, max_rise_mw: 2.0, max_fall_mw: 2.0, standing_loss: 0.01}
