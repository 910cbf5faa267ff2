# A config as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
seed: 2016
solver: {presolve: true, threads: 1}
method: accelerated
season: summer
periods: 144
buildings: 5
scenarios: 20
gap: 0.01
time_limit: 10800.0
iteration_limit: 500
summer_loads: data/benders_cchp/summer_loads.csv
winter_loads: data/benders_cchp/winter_loads.csv
building_types: [apartment, office, retail, restaurant, fast_food]
cluster_peak_kw: 30.0
uncertainty: 0.2
fuel_usd_per_kwh: 0.027
sell_usd_per_kwh: 0.00367
tariff: time_of_use
tariffs:
  summer:
    basic:
      price: 0.1157
      peak_price: 0.1157
      peak_hours: []
    ez3:
      price: 0.0853
      peak_price: 0.3577
      peak_hours: [16, 17, 18]
    time_of_use:
      price: 0.073
      peak_price: 0.2215
      peak_hours: [14, 15, 16, 17, 18, 19, 20]
  winter:
    basic:
      price: 0.083
      peak_price: 0.083
      peak_hours: []
    ez3:
      price: 0.0758
      peak_price: 0.1215
      peak_hours: [16, 17, 18]
    time_of_use:
      price: 0.0711
      peak_price: 0.102
      peak_hours: [6, 7, 8, 9, 18, 19, 20, 21]
grid_kw: 30.0
generator: {capacity_kw: 50.0, fuel_per_kwh: 2.97, idle_fuel_kw: 11.66, heat_recovery: 0.51, start_up_usd: 0.5}
boiler_kw: null
efficiencies: {boiler: 0.9, cooling: 0.7, heating: 0.85}
battery: {capacity_kwh: 10.0, min_kwh: 0.0, initial_kwh: 0.0, max_rate_kw: 5.0, min_rate_kw: 0.5, start_up_usd: 0.05, charge_efficiency: 0.9,
  discharge_efficiency: 0.9}
heat_store: {capacity_kwh: 30.0, min_kwh: 0.0, initial_kwh: 0.0, max_rate_kw: 15.0, min_rate_kw: 1.5, start_up_usd: 0.05,
  charge_efficiency: 1.0, discharge_efficiency: 0.95}
battery_charging: corrected
heat_release: corrected
valid_inequalities: true
core_weight: 0.5
sweeps:
  gap: 0.001
  iteration_limit: 3
  storage_grid_kw: 15.0
  grid_kw: [0.0, 5.0, 10.0, 15.0, 20.0, 30.0]
  battery_kwh: [0.0, 4.0, 8.0, 12.0, 16.0, 18.0]
  heat_store_kwh: [0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0]
  generator_kw: [10.0, 20.0, 30.0, 40.0, 50.0]
  uncertainty: [0.0, 0.2, 0.4]
instances:
  buildings: [5, 10, 20]
  scenarios: [20, 30]
  periods: [144, 288]
  time_limit: 8.0
  iteration_limit: 500
  benchmark_time_limit: 40.0
day:
  periods: 24
  iteration_limit: 20
  saa_periods: 8
  saa_time_limit: 10.0
  sample_sizes: [5, 10, 20, 40]
saa: {replications: 3, evaluation_scenarios: 500, confidence: 0.95}
scaling_scenarios: [100, 1000, 10000]
