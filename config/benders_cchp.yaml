# Marino (2016), chapter 2: a two-stage CCHP model. Each key gives its unit, then its origin: a place in the paper,
# "stand-in" or "assumed" where the paper is silent, or "ours" for what goes beyond it. See also data/README.md.
format: 1

# One instance, as `repro run benders_cchp solve` solves it. The experiments below vary it.
method: accelerated         # extensive | classic | pareto | multicut | all_cuts | accelerated
season: summer              # summer | winter; assumed for Tables 2.4 to 2.6 and Figure 2.14
periods: 144                # hours, from a Monday's midnight; the smallest instance of section 2.5.3
buildings: 5                # they share the cluster's load; likewise
scenarios: 20               # likewise
gap: 0.01                   # relative; section 2.5.3
time_limit: 10800           # seconds for the whole solve, or null; section 2.5.3
iteration_limit: 500        # section 2.5.3
seed: 2016                  # ours

# The mean day (kW) of each type of building; stand-ins, fitted to reference buildings in Phoenix
summer_loads: data/benders_cchp/summer_loads.csv
winter_loads: data/benders_cchp/winter_loads.csv
building_types: [apartment, office, retail, restaurant, fast_food]   # the buildings take these in turn
cluster_peak_kw: 30         # peak of the mean electric load, or null to leave the loads as they are; calibrated to 2.5.2.4
uncertainty: 0.2            # 95 % of each load lies within this share of its mean; section 2.4.1

fuel_usd_per_kwh: 0.027     # section 2.5.1
sell_usd_per_kwh: 0.00367   # section 2.5.1
tariff: time_of_use         # basic | ez3 | time_of_use; assumed
# $/kWh, and the peak hours of Monday to Friday (hour 1 begins at midnight); stand-ins: SRP's plans of 2018, with the
# prices of July and August for summer and the Basic plan's first tier
tariffs:
  summer:
    basic: {price: 0.1157, peak_price: 0.1157, peak_hours: []}
    ez3: {price: 0.0853, peak_price: 0.3577, peak_hours: [16, 17, 18]}
    time_of_use: {price: 0.073, peak_price: 0.2215, peak_hours: [14, 15, 16, 17, 18, 19, 20]}
  winter:
    basic: {price: 0.083, peak_price: 0.083, peak_hours: []}
    ez3: {price: 0.0758, peak_price: 0.1215, peak_hours: [16, 17, 18]}
    time_of_use: {price: 0.0711, peak_price: 0.102, peak_hours: [6, 7, 8, 9, 18, 19, 20, 21]}

grid_kw: 30                 # largest purchase; section 2.5.2.1
generator:                  # the PGU; section 2.3, unless noted
  capacity_kw: 50           # electric; assumed, the largest of section 2.5.2.4
  fuel_per_kwh: 2.97        # a, kWh of fuel for a kWh of electricity
  idle_fuel_kw: 11.66       # b
  heat_recovery: 0.51       # share of the fuel
  start_up_usd: 0.5         # assumed
boiler_kw: null             # largest heat output; the paper has no limit
efficiencies: {boiler: 0.9, cooling: 0.7, heating: 0.85}   # section 2.3
battery:                    # assumed, but for the efficiencies of section 2.3
  capacity_kwh: 10
  min_kwh: 0
  initial_kwh: 0
  max_rate_kw: 5
  min_rate_kw: 0.5
  start_up_usd: 0.05
  charge_efficiency: 0.9
  discharge_efficiency: 0.9
heat_store:                 # likewise
  capacity_kwh: 30
  min_kwh: 0
  initial_kwh: 0
  max_rate_kw: 15
  min_rate_kw: 1.5
  start_up_usd: 0.05
  charge_efficiency: 1
  discharge_efficiency: 0.95
battery_charging: corrected # corrected | printed, where (2.41) keeps the grid from charging it
heat_release: corrected     # corrected | printed, where (2.33) allows only what is sent to the store in that hour

valid_inequalities: true    # whether pareto, multicut and all_cuts have (2.144) to (2.148)
core_weight: 0.5            # tau of (2.174)

sweeps:                     # section 2.5.2, on the instance above in both seasons
  gap: 0.001                # ours; each point is shown with the gap that it reached
  iteration_limit: 3        # of `accelerated`: its relaxation, and two rounds; ours
  storage_grid_kw: 15       # the grid while a store is varied; section 2.5.2.2
  grid_kw: [0, 5, 10, 15, 20, 30]
  battery_kwh: [0, 4, 8, 12, 16, 18]
  heat_store_kwh: [0, 10, 20, 30, 40, 50, 60]
  generator_kw: [10, 20, 30, 40, 50]
  uncertainty: [0, 0.2, 0.4]   # assumed range of Figure 2.11
instances:                  # Tables 2.3 to 2.6
  buildings: [5, 10, 20]
  scenarios: [20, 30]
  periods: [144, 288]
  time_limit: 8             # seconds; ours. The paper allows 10800
  iteration_limit: 500
  benchmark_time_limit: 40  # seconds; ours
day:                        # small instances; ours
  periods: 24
  iteration_limit: 20       # so that the methods are compared by iteration, and on any machine alike
  saa_periods: 8            # hours of Figure 2.14, so few that every solver finishes
  saa_time_limit: 120       # seconds for one replication; none should reach it, even on a busy machine
  sample_sizes: [5, 10, 20, 40]   # Figure 2.14; assumed
saa:                        # section 2.4.2 gives no values; assumed
  replications: 3
  evaluation_scenarios: 500
  confidence: 0.95
scaling_scenarios: [100, 1000, 10000]   # the benchmark on the largest instance; ours

solver:                     # `gap` and `time_limit` are set above
  presolve: true
  threads: 1

quick:                      # what `--config scale=quick` changes
  periods: 12
  scenarios: 4
  sweeps:
    {gap: 0.01, grid_kw: [0, 30], battery_kwh: [16, 18], heat_store_kwh: [40, 60],
     generator_kw: [10, 30, 50], uncertainty: [0, 0.4]}
  instances: {buildings: [2, 3], scenarios: [2, 3], periods: [3, 4], time_limit: 1, benchmark_time_limit: 2}
  day: {periods: 4, iteration_limit: 5, saa_periods: 3, sample_sizes: [2, 4]}
  saa: {replications: 2, evaluation_scenarios: 10}
  scaling_scenarios: [10, 20]
