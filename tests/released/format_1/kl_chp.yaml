# A config as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
demand: data/kl_chp/table_2_demand.csv
distance: 0.1
electric_risk: 0.01
heat_risk: 0.1
reference: normal
history: null
history_days: 31
paper_thresholds: data/kl_chp/table_2_thresholds.csv
solar: data/kl_chp/solar.csv
prices: data/kl_chp/january_prices.csv
price_scale: 1.8332
price_band: 1
budget: 24
gas_usd_per_mmbtu: 6.075
chp: {units: 8, units_on_at_start: 0, capacity_mw: 3.5, min_output_mw: 1.5, cost_usd_per_mwh: 51, no_load_usd_per_hour: 110,
  start_up_usd: 560, heat_ratio: 2.065, heat_ratio_unit: mwh_per_mwh}
fleet_sizes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
price_budgets: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24]
heat_ratios: [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6]
threshold_changes: [-0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2]
samples: 100000
seed: 2015
solver: {gap: 1.0e-07, time_limit: null, presolve: true, threads: 1}
