# A config as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
seed: 2014
days: data/interval_cchp/days.csv
days_a_year: {winter: 90.0, mild: 183.0, summer: 92.0}
demand_levels: [0.8, 1.0, 1.25]
probabilities: [0.2, 0.6, 0.2]
strategy: free
robustness: 0.6
robustness_levels: [0.0, 0.2, 0.4, 0.6, 1.0, 2.0, 5.0]
gas_usd_per_kwh: [0.03, 0.038]
off_peak_usd_per_kwh: [0.05, 0.06]
peak_usd_per_kwh: [0.14, 0.17]
peak_hours: [9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22]
shortage_usd_per_kwh: [0.5, 0.7]
grid_kw: 40.0
interest: 0.06
heat_ratio: [1.3, 1.5]
prime_mover:
  price: [900.0, 1200.0]
  years: 20.0
  max_size: 500.0
  efficiency: [0.3, 0.34]
boiler:
  price: [80.0, 110.0]
  years: 20.0
  max_size: 500.0
  efficiency: [0.82, 0.88]
absorption_chiller:
  price: [170.0, 230.0]
  years: 20.0
  max_size: 500.0
  efficiency: [0.7, 0.8]
electric_chiller:
  price: [140.0, 190.0]
  years: 15.0
  max_size: 500.0
  efficiency: [3.0, 3.6]
pv:
  price: [1100.0, 1500.0]
  years: 25.0
  max_size: 60.0
  efficiency: [0.75, 0.85]
battery:
  price: [250.0, 350.0]
  years: 10.0
  max_size: 500.0
  efficiency: 0.95
  hours: 2.0
heat_store:
  price: [20.0, 35.0]
  years: 20.0
  max_size: 500.0
  efficiency: 0.95
  hours: 3.0
draws: 100
