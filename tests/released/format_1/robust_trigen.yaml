# A config as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
profile: data/robust_trigen/table_1.csv
deviation: {electric: 0.2, heat: 0.15, cooling: 0.1}
budget: 1
chp: {capacity_kw: 450, heat_ratio: 0.75, cost_won_per_kwh: 98}
boiler: {capacity_kw: 200, cost_won_per_kwh: 67}
chiller: {capacity_kw: 200, efficiency: 0.85, cost_won_per_kwh: 25}
heat_pump: {capacity_kw: 200, efficiency: 1.25, cost_won_per_kwh: 0}
cooling_limits_on: output
battery: {capacity_kwh: 100, min_kwh: 0, initial_kwh: 0, efficiency: 0.98}
heat_store: {capacity_kwh: 250, min_kwh: 0, initial_kwh: 0, efficiency: 0.98, efficiency_applies_to: standing, equation_12: as_printed}
row_budgets: [0, 0.25, 0.5, 0.75, 1, 2]
joint_budgets: [0, 1, 2, 3, 6, 9, 12, 15, 18, 21, 24, 28, 32, 40, 48, 60, 72]
samples: 100000
seed: 2016
solver: {gap: 1.0e-07, time_limit: null, presolve: true, threads: 1}
