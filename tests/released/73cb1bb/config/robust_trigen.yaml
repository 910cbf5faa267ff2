# Hussain et al., robust tri-generation. Each key gives its unit, then its origin:
# a place in the paper, "assumed" where the paper is silent, or "ours" for what goes beyond it.
format: 1

# hour, electric_kw, heat_kw, cooling_kw, renewable_kw, buy_price, sell_price (won/kWh); Table 1
profile: data/robust_trigen/table_1.csv

deviation:                  # half-width of the box, as a share of the demand; section 4
  electric: 0.20
  heat: 0.15
  cooling: 0.10
budget: 1                   # budget of uncertainty, Gamma of (23), for each balance; assumed: section 4 takes the worst case

chp:
  capacity_kw: 450          # kW of electricity; Table 2
  heat_ratio: 0.75          # kW of heat for each kW of electricity; Table 2 and (5)
  cost_won_per_kwh: 98      # won per kWh of electricity; Table 2
boiler:
  capacity_kw: 200          # kW; Table 2
  cost_won_per_kwh: 67      # won per kWh of heat; Table 2
chiller:
  capacity_kw: 200          # kW; Table 2
  efficiency: 0.85          # kW of cooling for each kW of heat; Table 2 and (6)
  cost_won_per_kwh: 25      # won per kWh of cooling; Table 2
heat_pump:
  capacity_kw: 200          # kW; Table 2
  efficiency: 1.25          # kW of cooling for each kW of electricity; Table 2 and (7)
  cost_won_per_kwh: 0       # won per kWh of cooling; Table 2 gives none
cooling_limits_on: output   # output | input: the side that those two capacities limit; assumed

battery:
  capacity_kwh: 100         # kWh; Table 2
  min_kwh: 0                # kWh; Table 2
  initial_kwh: 0            # kWh; assumed
  efficiency: 0.98          # share kept when charging, and again when discharging; Table 2
heat_store:
  capacity_kwh: 250         # kWh; Table 2
  min_kwh: 0                # kWh; Table 2
  initial_kwh: 0            # kWh; assumed
  efficiency: 0.98          # share kept; Table 2
  efficiency_applies_to: standing   # standing (lost each hour) | throughput (lost in and out); assumed from (14)
  equation_12: as_printed   # as_printed (discharge takes up room) | corrected (it makes room)

row_budgets: [0, 0.25, 0.5, 0.75, 1, 2]   # values of `budget` to sweep; ours
# One budget over all 72 hourly demands; ours
joint_budgets: [0, 1, 2, 3, 6, 9, 12, 15, 18, 21, 24, 28, 32, 40, 48, 60, 72]
samples: 100000             # sampled days for each distribution; ours
seed: 2016                  # ours

solver:
  gap: 1.0e-7               # relative; this study has no integers, so it has no effect
  time_limit: null          # seconds for each solve, or null
  presolve: true
  threads: 1

quick:                      # what `--config scale=quick` changes
  joint_budgets: [0, 12, 72]
  samples: 2000
