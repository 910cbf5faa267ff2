# The paper's exhibits by its own numbers: what each shows, and the table that our version is made from (null: the config).
paper: "Marino (2016), chapter 2: Benders decomposition with sample average approximation"
order: 4
exhibits:
  fig_2_1: [The CCHP system, null]
  fig_2_2: [Seasonal demand, loads]
  fig_2_3: [Cooling loads by building, loads]
  fig_2_4: [The scenario tree, null]
  fig_2_5: [Cost against the grid's capacity in summer, capacities]
  fig_2_6: [Cost against the grid's capacity in winter, capacities]
  fig_2_7: [Cost against the battery's capacity in summer, capacities]
  fig_2_8: [Cost against the battery's capacity in winter, capacities]
  fig_2_9: [Cost against the heat store's capacity in summer, capacities]
  fig_2_10: [Cost against the heat store's capacity in winter, capacities]
  fig_2_11: [Cost by tariff and uncertainty, tariff_plans]
  fig_2_12: [Cost against the generator's capacity in summer, capacities]
  fig_2_13: [Cost against the generator's capacity in winter, capacities]
  fig_2_14: [Time of SAA against the sample size, sample_sizes]
  table_2_3: [The size of the model, sizes]
  table_2_4: [The Benders variants on 144 hours, variants]
  table_2_5: [The Benders variants on 288 hours, variants]
  table_2_6: [Deterministic against stochastic plans, quality]
