# The reference plant on real series: see backtests.md. Put this file beside the folders that data/README.md describes.
format: 1
name: Baltimore apartments at NYISO prices
timezone: Etc/GMT+5          # the files keep standard time
series:
  electricity: {file: loads/baltimore_midrise_apartment.csv, column: electric_noncooling_kw}
  heat: {file: loads/baltimore_midrise_apartment.csv, column: space_heating_thermal_kw}
  cooling: {file: loads/baltimore_midrise_apartment.csv, column: cooling_thermal_kw}
  sun: {file: weather/golden_tmy3.csv, column: ghi_w_per_m2, scale: 30}
  price: {file: prices/nyiso_centrl_day_ahead_2017.csv}
demands:
  electricity: {series: electricity, lost_load_cost: 5}
  heat: {series: heat, lost_load_cost: 1}
  cooling: {series: cooling, lost_load_cost: 1}
devices:                     # as in the example, with a boiler and a chiller for the real peaks
  chp: {type: generator, capacity: 25, min_output: 10, marginal_cost: 0.1, heat_ratio: 1.5, no_load_cost: 0.4, start_up_cost: 1}
  boiler: {type: generator, carrier: heat, capacity: 200, marginal_cost: 0.035}
  chiller: {type: converter, source: electricity, carrier: cooling, efficiency: 3.5, capacity: 120}
  battery: {type: storage, carrier: electricity, capacity: 20, initial_level: 5, max_rate: 10,
            charge_efficiency: 0.95, discharge_efficiency: 0.95, exclusive: true}
  heat store: {type: storage, carrier: heat, capacity: 40, max_rate: 20, standing_loss: 0.01}
  panels: {type: renewable, output: sun}
  grid: {type: grid, buy_price: price, fee: 0.06, max_buy: 30}
backtest: {days: 90, last_day: 2017-05-31}
