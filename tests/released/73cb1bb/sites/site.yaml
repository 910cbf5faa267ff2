# yaml-language-server: $schema=site.schema.json
# An apartment block with a small CHP. Every figure is assumed, and the series are made up.
# Power is in kW, energy in kWh, and costs are for each kWh unless noted. docs/site.md has all the keys.
format: 1
name: Example apartments
currency: USD
timezone: America/New_York
step_minutes: 60

series:                     # try a file with: repro series meter.csv --column Heat
  electricity: {file: meter.csv, column: Electricity}   # the unit comes from the header, or from `unit`
  heat: {file: meter.csv, column: Heat}                 # see also `depends_on` and `forecast`
  cooling: {file: meter.csv, column: Cooling}
  sun: {file: weather.csv, scale: 30}                   # 150 m² of panels at 20 %
  price: {file: prices.csv}                             # add `known: true` if the file holds the planned day

demands:                    # lost_load_cost is the value of what is not supplied
  electricity: {series: electricity, lost_load_cost: 5}
  heat: {series: heat, lost_load_cost: 1}
  cooling: {series: cooling, lost_load_cost: 1}

devices:
  chp:
    type: generator
    capacity: 25
    min_output: 10
    marginal_cost: 0.1      # fuel, for a kWh of electricity
    heat_ratio: 1.5
    no_load_cost: 0.4       # for an hour
    start_up_cost: 1        # see also min_up_hours, ramp_kw_per_hour, available and quick_start
  boiler: {type: generator, carrier: heat, capacity: 70, marginal_cost: 0.035}
  chiller: {type: converter, source: electricity, carrier: cooling, efficiency: 3.5, capacity: 20}
  battery:
    type: storage
    carrier: electricity
    capacity: 20
    initial_level: 5        # it ends the day with as much, unless `final_level` says otherwise
    max_rate: 10
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    exclusive: true         # it charges or discharges, as fixed a day ahead
  heat store: {type: storage, carrier: heat, capacity: 40, max_rate: 20, standing_loss: 0.01}
  panels: {type: renewable, output: sun}
  grid:
    type: grid
    buy_price: price
    fee: 0.06               # network charges on each kWh that is drawn
    max_buy: 30             # below the peak, so the CHP is needed then
    imbalance_premium: 0.5  # drawing more than was ordered costs this share of the price extra
    imbalance_discount: 0.5 # and so does drawing less; with `market: retail`, leave both out

uncertainty: {history_days: 28}   # with `holidays: US-NY`, public holidays count as Sundays

methods:                    # each method's parameter; a backtest also tries the values of its frontier
  stochastic: {scenarios: 20, frontier: [4]}
  chance: {risk: 0.1, frontier: [0.25, 0.4]}
  robust: {budget: 1, frontier: [0.2, 0.5]}
  kl: {risk: 0.1, frontier: [0.25, 0.4]}
  igdt: {beta: 0.1, frontier: [0.02, 0.05]}
  interval: {coverage: 0.8, frontier: [0.4, 0.95]}

backtest:                   # `methods: [stochastic, reserve]` compares only those with deterministic
  days: 14
  tail: 0.1
  settlement: step_by_step  # stores and units carry on over midnight, and no step knows the rest of its day
solver: {gap: 0.005, time_limit: 60}
