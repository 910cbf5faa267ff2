# Marino (2016), chapter 2: a two-stage CCHP model. Each key gives its unit, then its origin: a place in the paper,
# "stand-in" or "assumed" where the paper is silent, or "ours" for what goes beyond it.
# A "fitted" value is that of `repro run benders_cchp fit`. See also data/README.md.
format: 1

# One instance, as `repro run benders_cchp solve` solves it. The experiments below vary it.

method: accelerated         # extensive | classic | pareto | multicut | all_cuts | accelerated
season: summer              # summer | winter; assumed for Tables 2.4 and 2.5 and Figure 2.14
periods: 144                # hours, from a Monday's midnight; the smallest instance of section 2.5.3
buildings: 5                # they share the cluster's load; likewise
scenarios: 20               # likewise
gap: 0.01                   # relative; section 2.5.3
time_limit: 10800           # seconds for the whole solve, or null; section 2.5.3
iteration_limit: 500        # section 2.5.3
seed: 2016                  # ours

# The mean day (kW) of each type of building; stand-ins, fitted to reference buildings in Phoenix
summer_loads: data/benders_cchp/summer_loads.csv
winter_loads: data/benders_cchp/winter_loads.csv   # likewise
building_types: [apartment, office, retail, restaurant, fast_food]   # the buildings take these in turn
cluster_peak_kw: 14.34      # peak of the mean electric load, or null to leave all the loads as they are; fitted
thermal_load:               # cooling and heating together
  summer_kw: 269.1          # mean, or null to scale it as the electric load; fitted
  winter_kw: 54.06          # likewise; fitted
  summer_exponent: 1        # its shape over the day is raised to this power; assumed
  winter_exponent: 1        # likewise
uncertainty: 0.2            # 95 % of each load lies within this share of its mean; section 2.4.1
uncertain_loads: all        # all, as in section 2.4.1 | electric, as (2.15) and (2.16) are printed

fuel_usd_per_kwh: 0.027     # section 2.5.1
sell_usd_per_kwh: 0.00367   # section 2.5.1
lost_load_usd_per_kwh: null # null: every load must be served, as in the paper
variant_lost_load_usd_per_kwh: 10   # that price in our experiment `lost_load`; assumed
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
  capacity_kw: 30           # electric, and so the big M of (2.4); assumed: where the costs of section 2.5.2.4 level off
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
  min_rate_kw: 0            # a plan could otherwise be infeasible, and Table 2.2 has no feasibility cuts
  start_up_usd: 0.05
  charge_efficiency: 0.9
  discharge_efficiency: 0.9
heat_store:                 # likewise
  capacity_kwh: 30
  min_kwh: 0
  initial_kwh: 0
  max_rate_kw: 15
  min_rate_kw: 0
  start_up_usd: 0.05
  charge_efficiency: 1
  discharge_efficiency: 0.95
battery_charging: corrected # corrected | printed, where (2.41) keeps the grid from charging it
heat_release: corrected     # corrected | printed, where (2.33) allows only what is sent to the store in that hour

starting_plan: always_on    # always_on, with the stores at rest; ours | none, as in Table 2.2
multicut_by: scenario       # scenario, as section 2.4.4.3 describes (2.176) | hour, as it is printed; its bound is not valid
valid_inequalities: true    # whether pareto, multicut and all_cuts have (2.144) to (2.148)
core_weight: 0.5            # tau of (2.174)

sweeps:                     # section 2.5.2, on the instance above in both seasons
  gap: 0.001                # of Table 2.6; ours
  curve_gap: 0.0002         # of the figures, or null for the same; ours. Each point is shown with the gap that it reached
  iteration_limit: 3        # of `accelerated`: its relaxation, and two rounds; ours
  summer_exponent: 6        # in place of thermal_load's, or null; fitted
  winter_exponent: 2        # likewise; assumed, since section 2.5.2.1 has heat wasted in winter
  winter_exponents: [1, 2, 3, 4]   # tried after the fit, for the cause of a miss; ours
  storage_grid_kw: 15       # the grid while a store is varied; section 2.5.2.2
  grid_kw: [0, 5, 10, 15, 20, 30]
  battery_kwh: [0, 4, 8, 12, 16, 18]
  heat_store_kwh: [0, 10, 20, 30, 40, 50, 60]
  generator_kw: [10, 20, 30, 40, 50]
  uncertainty: [0, 0.2, 0.4]   # assumed range of Figure 2.11
instances:                  # Tables 2.3 to 2.6
  buildings: [5, 10, 20]
  scenarios: [20, 30]
  periods: [144, 288]       # hours
  time_limit: 10800         # seconds
  iteration_limit: 500
  stall_iteration_limit: 30 # of the runs that look for why a variant stalls; ours
  stall_node_limit: 50      # for each master problem of those runs; ours
  benchmark_time_limit: 40  # seconds; ours
  benchmark_seasons: [winter]   # ours
  narrow_gap_seasons: [summer, winter]   # of the benchmark at sweeps.gap, or null for benchmark_seasons; ours
  narrow_gap_time_limit: 60 # seconds for each of those runs, or null for benchmark_time_limit; ours
cold_start:                 # Tables 2.4 and 2.5 and Figure 2.14 begin with no plan; if null, with starting_plan
  big_m_margin: 1           # M of (2.4), as a multiple of the largest useful output, or null for the capacity; assumed
  iteration_limit: 5        # in place of the limit above. The race gives each variant longer; ours
  node_limit: 1             # for each master problem of the tables, or null for none; the race has none; ours
race:                       # ours
  time_limit: 60            # seconds for any run
  patience: 3               # a rival is stopped at this multiple of the time of the first run,
  least_seconds: 10         # but not before this
  big_m_margins: [1, 1.1, 1.2]   # the smallest is that of the paper's sizes; race_extensive tries all, and the capacity
  summer_periods: [24, 48]  # hours of the further instances, which are short enough for `pareto` to finish
  winter_periods: [16, 24]
  peaked_periods: [12, 24]  # the summer of the sweeps
  hard_periods: [6, 8]      # the hard set's winter
  control_nodes: [11, 12, 13]
  settings_seeds: 8         # of each plant's shorter horizon, in race_settings
  core_weights: [0.25, 0.75]
exact:                      # the sweeps on a day that repeats; ours
  pairs: 2                  # of antithetic scenarios
  gap: 0.000001
  node_limit: 5000          # a claim that the gap then leaves open stays open
hard_set:                   # the plant of the benchmarks, with the reference buildings' own thermal loads; ours
  cluster_peak_kw: 30
  generator_kw: 50
  min_rate_share: 0.1       # of each store's largest rate
day:                        # one day, and Figure 2.14; ours
  periods: 24
  iteration_limit: 20       # so that the methods are compared by iteration, and on any machine alike
  saa_periods: 144          # hours of Figure 2.14; assumed, the shorter horizon of section 2.5.3
  saa_time_limit: 10800     # seconds for one replication; section 2.5.3
  sample_sizes: [5, 10, 20, 40]   # Figure 2.14; assumed
saa:                        # section 2.4.2 gives no values; assumed
  replications: 3
  evaluation_scenarios: 500
  confidence: 0.95
scaling_scenarios: [100, 1000, 10000]   # the benchmark on the largest instance; ours

solver:                     # `gap` and `time_limit` are set above
  presolve: true
  threads: 1

plausible_sets: 30          # other sets of inputs on which the claims are checked again; ours
plausible_days: data/plausible_days.csv   # the mean days that they are drawn from

quick:                      # what `--config scale=quick` changes
  periods: 12
  scenarios: 4
  sweeps:
    {gap: 0.01, curve_gap: null, grid_kw: [0, 30], battery_kwh: [16, 18], heat_store_kwh: [40, 60],
     generator_kw: [10, 30, 50], uncertainty: [0, 0.4]}
  instances: {buildings: [2, 3], scenarios: [2, 3], periods: [3, 4], iteration_limit: 20, benchmark_time_limit: 2,
              narrow_gap_time_limit: 2}
  day: {periods: 4, iteration_limit: 5, saa_periods: 3, sample_sizes: [2, 4]}
  cold_start: {iteration_limit: 20}
  race: {time_limit: 2, summer_periods: [3], winter_periods: [3], peaked_periods: [3], hard_periods: [3],
         control_nodes: [6], settings_seeds: 1}
  saa: {replications: 2, evaluation_scenarios: 10}
  scaling_scenarios: [10, 20]
  plausible_sets: 1
