# A config as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
seed: 2016
solver: {gap: 0.005}
season: summer
policy: 3
risk: 0.1
risks: [0.1, 0.2, 0.4, 0.8, 1.0]
scenarios: 200
solar_share: {summer: 0.15, winter: 0.01}
solar_hours: [9, 10, 11, 12, 13, 14, 15, 16, 17]
days: data/chance_microgrid/days.csv
facilities: 1
uncertainty: 0.2
hour_correlation: 0.5
facility_correlation: 0.3
covariance: null
solar_kw: 100.0
grid_kw: 150.0
buy_usd_per_kwh: 0.072
sell_usd_per_kwh: 0.0037
penalty_usd_per_kwh: 0.2
generator: {units: 4, capacity_kw: 100.0, min_output_kw: 20.0, no_load_usd_per_hour: 1.0, usd_per_kwh: 0.075, usd_per_kw2_hour: 0.0002,
  start_up_usd: 2.0, shut_down_usd: 0.5, segments: 10}
store: {units: 4, capacity_kwh: 100.0, initial_share: 1.0, max_rate_kw: 25.0, min_rate_kw: 0.0}
sweeps:
  scenarios: 20
  grid_kw: [0.0, 100.0, 200.0, 300.0, 400.0, 500.0]
  store_kwh: [0.0, 200.0, 400.0, 600.0]
  generator_kw: [0.0, 100.0, 200.0, 400.0, 600.0]
  units: [0, 1, 2, 3, 4, 5]
saa:
  facilities: [1, 5, 10, 20, 40]
  risks: [0.1, 0.25, 0.5, 1.0]
  scenarios: 20
  validation_scenarios: 200
  replications: 5
  confidence: 0.95
  gap: 0.01
  iteration_limit: 3
as_printed: {scenarios: 10, benchmark_time_limit: 900.0}
day_ahead:
  solar_usd_per_kwh: 0.2
  gap: 0.0005
  scenarios: 50
  validation_scenarios: 10000
  risks: [0.0, 0.04, 0.1, 0.2, 0.4, 1.0]
iteration_limit: 2
