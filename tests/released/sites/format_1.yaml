# A site as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
name: Example apartments
currency: USD
timezone: America/New_York
step_minutes: 60
horizon_hours: null
series:
  electricity:
    column: Electricity
    time: null
    where: {}
    timezone: null
    date_order: null
    year: null
    stamps: null
    decimal: null
    missing: refuse
    sheet: null
    encoding: null
    file: meter.csv
    unit: null
    scale: 1.0
    known: false
  heat:
    column: Heat
    time: null
    where: {}
    timezone: null
    date_order: null
    year: null
    stamps: null
    decimal: null
    missing: refuse
    sheet: null
    encoding: null
    file: meter.csv
    unit: null
    scale: 1.0
    known: false
  cooling:
    column: Cooling
    time: null
    where: {}
    timezone: null
    date_order: null
    year: null
    stamps: null
    decimal: null
    missing: refuse
    sheet: null
    encoding: null
    file: meter.csv
    unit: null
    scale: 1.0
    known: false
  sun:
    column: null
    time: null
    where: {}
    timezone: null
    date_order: null
    year: null
    stamps: null
    decimal: null
    missing: refuse
    sheet: null
    encoding: null
    file: weather.csv
    unit: null
    scale: 30.0
    known: false
  price:
    column: null
    time: null
    where: {}
    timezone: null
    date_order: null
    year: null
    stamps: null
    decimal: null
    missing: refuse
    sheet: null
    encoding: null
    file: prices.csv
    unit: null
    scale: 1.0
    known: false
demands:
  electricity: {series: electricity, lost_load_cost: 5.0, surplus_cost: 0.0}
  heat: {series: heat, lost_load_cost: 1.0, surplus_cost: 0.0}
  cooling: {series: cooling, lost_load_cost: 1.0, surplus_cost: 0.0}
devices:
  chp: {no_load_cost: 0.4, start_up_cost: 1.0, shut_down_cost: 0.0, start_up_heat_loss: 0.0, shut_down_heat_gain: 0.0, units_on_at_start: 0,
    carrier: electricity, capacity: 25.0, marginal_cost: 0.1, heat_ratio: 1.5, no_load_heat: 0.0, units: 1, min_output: 10.0,
    squared_cost: 0.0, segments: 10, type: generator}
  boiler: {no_load_cost: 0.0, start_up_cost: 0.0, shut_down_cost: 0.0, start_up_heat_loss: 0.0, shut_down_heat_gain: 0.0,
    units_on_at_start: 0, carrier: heat, capacity: 70.0, marginal_cost: 0.035, heat_ratio: 0.0, no_load_heat: 0.0, units: 1,
    min_output: 0.0, squared_cost: 0.0, segments: 10, type: generator}
  chiller: {source: electricity, carrier: cooling, efficiency: 3.5, capacity: 20.0, marginal_cost: 0.0, type: converter}
  battery: {carrier: electricity, capacity: 20.0, min_level: 0.0, initial_level: 5.0, charge_efficiency: 0.95, discharge_efficiency: 0.95,
    standing_loss: 0.0, max_rate: 10.0, exclusive: true, min_rate: 0.0, start_up_cost: 0.0, rates_inside: false, type: storage}
  heat store: {carrier: heat, capacity: 40.0, min_level: 0.0, initial_level: 0.0, charge_efficiency: 1.0, discharge_efficiency: 1.0,
    standing_loss: 0.01, max_rate: 20.0, exclusive: false, min_rate: 0.0, start_up_cost: 0.0, rates_inside: false, type: storage}
  panels: {type: renewable, carrier: electricity, output: sun, curtailable: true}
  grid: {type: grid, carrier: electricity, buy_price: price, sell_price: null, fee: 0.06, max_buy: 30.0, max_sell: null,
    imbalance_premium: 0.5, imbalance_discount: 0.5}
uncertainty: {history_days: 28, box_coverage: 0.95, kl_distance: null, seed: 1}
methods:
  stochastic:
    scenarios: 20
    frontier: [4]
  chance:
    risk: 0.1
    frontier: [0.25, 0.4]
  robust:
    budget: 1.0
    frontier: [0.2, 0.5]
  kl:
    risk: 0.1
    frontier: [0.25, 0.4]
  igdt:
    beta: 0.1
    frontier: [0.02, 0.05]
  interval:
    coverage: 0.8
    frontier: [0.4, 0.95]
backtest: {days: 14, last_day: null, tail: 0.1, confidence: 0.95}
solver: {name: highs, gap: 0.005, gap_floor: 0.0, time_limit: 60.0, presolve: true, restarts: false, heuristics: false,
  threads: 1}
