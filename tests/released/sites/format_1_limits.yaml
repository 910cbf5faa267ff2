# A site of format 1 with run times, ramps, rules and tariffs. Never edit it: later releases must still open it.
format: 1
timezone: Europe/Berlin
step_minutes: 15
series:
  load: {file: meter.csv, column: Load}
  gas: {file: prices.csv, column: Gas, known: true}
  tariff: {unit: ct/kWh, rules: {weekdays: {"07:00-22:00": 20.0}, nov-feb: 25.0, otherwise: 10.0}}
  service: {rules: {2025-06-03 to 2025-06-04: 0.0, otherwise: 1.0}}
demands:
  electricity: {series: load, lost_load_cost: 5.0, spill: false}
devices:
  chp: {type: generator, units: 2, capacity: 25.0, min_output: 10.0, marginal_cost: gas, heat_ratio: 1.5,
    min_up_hours: 2.0, min_down_hours: 1.0, ramp_kw_per_hour: 40.0, units_on_at_start: 1, hours_in_state_at_start: 0.5,
    output_at_start: 12.0, available: service, quick_start: true, co2_kg_per_kwh: 0.55}
  battery: {type: storage, carrier: electricity, capacity: 20.0, initial_level: 5.0, final_level: free, wear_cost: 0.02}
  grid: {type: grid, market: retail, buy_price: tariff, sell_price: 0.08, max_buy: 60.0, demand_charge: 9.0,
    peak_so_far: 41.0, co2_kg_per_kwh: 0.35}
