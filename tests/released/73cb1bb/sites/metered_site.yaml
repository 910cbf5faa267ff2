# The plant of the metered study, for a building whose mean electric load is 1 kW. Every figure is assumed.
# The study multiplies each size, and each cost of a unit's start or hour, by the building's mean load in 2019.
# The sizes of `generator`, `boiler` and `grid` are set from the building's peaks instead: see config/comparison.yaml.
format: 1
name: A building of the Cambridge archive
currency: GBP
timezone: Europe/London

series:                     # the paths are within the archive, and its stamps are UTC
  electricity: {file: "building_data/processed_data/UCam_Building_{building}/electricity/2019.csv", timezone: UTC, depends_on: temperature}
  heat: {file: "building_data/processed_data/UCam_Building_{building}/gas/2019.csv", timezone: UTC, depends_on: temperature}
  temperature: {file: aux_data/MetOffice Weather Data/processed_data/bedford/2019.csv, column: air_temperature, timezone: UTC}
  sun:                      # 0.5 kW of panels, at a performance ratio of 0.8
    {file: aux_data/MetOffice Weather Data/processed_data/bedford/2019.csv, column: glbl_irad_amt, timezone: UTC, stamps: end, scale: 0.4}
  price: {file: aux_data/AgileOctopus Pricing Data/processed_data/import_price_regA/2019.csv, timezone: UTC, known: true}
  export_price:             # the import price includes network charges and tax
    {file: aux_data/AgileOctopus Pricing Data/processed_data/import_price_regA/2019.csv, timezone: UTC, known: true, scale: 0.4}
  carbon:                   # only reported, so `known` decides nothing
    {file: aux_data/NationalGridESO Carbon Intensity Data/processed_data/2019.csv, timezone: UTC, known: true, unit: kg/kWh}

demands:
  electricity: {series: electricity, lost_load_cost: 5}
  heat: {series: heat, lost_load_cost: 1}

devices:                    # gas costs 0.03 for a kWh, and emits 0.184 kg
  chp:                      # 33 % efficient at full load, with 0.01 for upkeep
    type: generator
    capacity: 1
    min_output: 0.5
    heat_ratio: 1.5
    marginal_cost: 0.085
    no_load_cost: 0.015
    start_up_cost: 0.03
    min_up_hours: 2
    quick_start: true
    co2_kg_per_kwh: 0.56
  generator:                # diesel, for what the CHP and the grid cannot carry
    type: generator
    capacity: 1
    min_output: 0.25
    marginal_cost: 0.2
    no_load_cost: 0.03
    start_up_cost: 0.02
    quick_start: true
    co2_kg_per_kwh: 0.8
  boiler: {type: generator, carrier: heat, capacity: 1, marginal_cost: 0.035, co2_kg_per_kwh: 0.216}
  battery:
    type: storage
    carrier: electricity
    capacity: 1
    initial_level: 0.5
    max_rate: 0.5
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    wear_cost: 0.02
  heat store: {type: storage, carrier: heat, capacity: 3, max_rate: 1.5, standing_loss: 0.01}
  panels: {type: renewable, output: sun}
  grid:
    type: grid
    buy_price: price
    sell_price: export_price
    max_buy: 1
    imbalance_premium: 0.25
    imbalance_discount: 0.25
    co2_kg_per_kwh: carbon

uncertainty: {history_days: 28, holidays: GB-ENG}

methods:                    # two values each, between which the earlier days choose
  stochastic: {scenarios: 10, frontier: []}
  chance: {risk: 0.4, frontier: [0.1]}
  robust: {budget: 0.15, frontier: [0.6]}
  kl: {risk: 0.6, frontier: [0.25]}
  igdt: {beta: 0.02, frontier: [0.1]}
  interval: {coverage: 0.2, frontier: [0.8]}
  reserve: {share: 0.1, frontier: [0.25]}
  stochastic_cvar: {cvar_weight: 0.2, frontier: [0.5]}
  chance_recourse: {risk: 0.1, frontier: [0.01]}
  robust_recourse: {hours: 6, frontier: [12]}
  kl_recourse: {distance: 0.05, frontier: [0.3]}
  interval_recourse: {coverage: 0.2, frontier: [0.8]}

backtest: {settlement: step_by_step, tail: 0.1, confidence: 0.95}
solver: {gap: 0.002, node_limit: 1000, time_limit: 20}
