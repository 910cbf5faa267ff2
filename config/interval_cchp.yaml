# Ji, Niu and Huang (2014): interval two-stage stochastic robust programming. Our copy ends before the case study, so
# EVERY NUMBER HERE IS ASSUMED, and the days are stand-ins. [low, high] is an interval. See also data/README.md.
format: 1

days: data/interval_cchp/days.csv   # mean loads (kW) and sunshine (W/m²) by season; stand-ins for North China
days_a_year: {winter: 90, mild: 183, summer: 92}   # how often each typical day occurs
demand_levels: [0.8, 1, 1.25]       # factors on all the loads of a year: low, medium and high; assumed
probabilities: [0.2, 0.6, 0.2]      # of the demand levels; assumed
strategy: free                      # free dispatch; follow the electric or the thermal load; or separate: no prime mover
robustness: 0.6                     # rho, the weight of the operating cost's mean absolute deviation, outside the sweep; assumed
robustness_levels: [0, 0.2, 0.4, 0.6, 1, 2, 5]   # the values of rho in the sweep, of which the last shows waste; ours

gas_usd_per_kwh: [0.03, 0.038]          # assumed
off_peak_usd_per_kwh: [0.05, 0.06]      # assumed
peak_usd_per_kwh: [0.14, 0.17]          # assumed
peak_hours: [9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22]   # hour 1 begins at midnight; assumed
shortage_usd_per_kwh: [0.5, 0.7]        # for unmet load of any carrier; assumed
grid_kw: 40                             # maximum purchase; nothing is sold; assumed
interest: 0.06                          # interest rate for a year; assumed
heat_ratio: [1.3, 1.5]                  # the prime mover's recovered heat for each kWh of electricity; assumed

# Price (USD for each kW of output), life (years), maximum size (kW), and output for each unit of input; all assumed
prime_mover: {price: [900, 1200], years: 20, max_size: 500, efficiency: [0.3, 0.34]}
boiler: {price: [80, 110], years: 20, max_size: 500, efficiency: [0.82, 0.88]}
absorption_chiller: {price: [170, 230], years: 20, max_size: 500, efficiency: [0.7, 0.8]}
electric_chiller: {price: [140, 190], years: 15, max_size: 500, efficiency: [3, 3.6]}
pv: {price: [1100, 1500], years: 25, max_size: 60, efficiency: [0.75, 0.85]}   # share of the rating, at 1,000 W/m²
# Storage: price (USD/kWh), life (years), maximum size (kWh), one-way efficiency, and minimum hours to charge; all assumed
battery: {price: [250, 350], years: 10, max_size: 500, efficiency: 0.95, hours: 2}
heat_store: {price: [20, 35], years: 20, max_size: 500, efficiency: 0.95, hours: 3}

draws: 100                          # random draws of the data within the intervals, for the check of the cost interval; ours
seed: 2014                          # ours

plausible_sets: 30                  # other sets of inputs on which the claims are checked again; ours
plausible_days: data/plausible_days.csv   # the mean days that they are drawn from

quick:                              # what `--config scale=quick` changes
  robustness_levels: [0, 0.6, 5]
  draws: 4
  plausible_sets: 1
