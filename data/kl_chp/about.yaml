# The paper's exhibits by its own numbers: what each shows, and the table that our version is made from
# (null: the config).
paper: "Wang et al. (2015): Kullback-Leibler (KL) robust commitment"
order: 2
exhibits:
  fig_1: [The microgrid, null]
  fig_2: [Cost against the number of CHP units, fleet_sizes]
  fig_3: [The cost of each strategy, strategies]
  fig_4: [Cost against the budget of price uncertainty, price_budgets]
  fig_5: [Cost against the heat ratio, heat_ratios]
  fig_6: [Cost against changes of the thresholds, sensitivity]
  table_2: [The thresholds of each hour, thresholds]
