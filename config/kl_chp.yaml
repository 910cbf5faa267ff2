# Wang et al., KL-robust CHP commitment. Each key gives its unit, then its origin: a place in the paper,
# "stand-in" or "assumed" where the paper is silent, or "ours" for what goes beyond it.
# A "fitted" value is that of `repro run kl_chp fit`. See also data/README.md.
format: 1

# Mean and standard deviation of each hour's electric (MWh) and heat (mmBTU) demand; Table 2
demand: data/kl_chp/table_2_demand.csv
distance: 0.1               # nats, the radius D of the KL ball; section 5.2.1
electric_risk: 0.01         # probability epsilon of a shortfall of electricity in an hour; section 5.2.1
heat_risk: 0.1              # probability of a shortfall of heat in an hour; section 5.2.1
reference: normal           # normal | kernel_density; section 5.1.1 settles on normal
history: null               # observations for kernel_density: a CSV with hour, electric_mwh, heat_mmbtu
history_days: 31            # without a history, this many days are drawn from `demand`; stand-in for January

# The thresholds that the paper prints, for comparison only; Table 2
paper_thresholds: data/kl_chp/table_2_thresholds.csv
# Solar output in each hour (MWh); stand-in, inferred from the gap between Table 2's means and its thresholds
solar: data/kl_chp/solar.csv

# Mean and standard deviation of each hour's price ($/MWh); stand-in, fitted to NYISO's January 2017
prices: data/kl_chp/january_prices.csv
price_scale: 1.831          # top of the price band / mean; fitted
price_band: 0.7638          # width d of the band, in scaled standard deviations; fitted
budget: 24                  # hours at the high price, Gamma of (29); inferred from the paper's percentages (see the audit)
gas_usd_per_mmbtu: 6.075    # $ per mmBTU of heat; section 5.1.3

chp:                        # section 5.1.2, unless noted
  units: 8                  # number installed
  units_on_at_start: 0      # number running before hour 1; assumed
  capacity_mw: 3.5          # MW of one unit
  min_output_mw: 1.5        # MW of one running unit
  cost_usd_per_mwh: 51      # $ per MWh of electricity
  no_load_usd_per_hour: 110 # $ for one unit on for an hour
  start_up_usd: 560         # $ for one start
  heat_ratio: 2.065         # eta, heat for each unit of electricity
  heat_ratio_unit: mwh_per_mwh   # mwh_per_mwh | mmbtu_per_mwh, which is (4) taken literally; assumed

always_on:                  # other readings of DS4 and DS8; section 5.2.3 defines them with both false
  free_start: false         # true: they pay no start-up cost, while the other strategies do
  full_output: false        # true: their units stay at capacity all day

fleet_sizes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]   # units; section 5.2.2
# hours, the values of Gamma in Figure 4; section 5.2.4
price_budgets: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24]
heat_ratios: [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6]            # eta; assumed range of Figure 5
threshold_changes: [-0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2]   # shares; assumed range of Figure 6
samples: 100000             # draws of each demand from its worst distribution; ours
seed: 2015                  # ours

solver:
  gap: 1.0e-7               # relative; about one cent of a day's cost
  time_limit: null          # seconds for each solve, or null
  presolve: true
  threads: 1

plausible_sets: 120         # other sets of inputs on which the claims are checked again; ours
plausible_days: data/plausible_days.csv   # the mean daily profiles that those sets are drawn from

quick:                      # what `--config scale=quick` changes
  fleet_sizes: [0, 4, 8, 10]
  price_budgets: [0, 12, 24]
  heat_ratios: [1, 2, 4, 6]
  threshold_changes: [-0.2, 0, 0.2]
  samples: 2000
  plausible_sets: 1
