# The paper's exhibits by its own numbers: what each shows, and the table that ours is made from (null: the config).
paper: "Marino (2016), chapter 3: chance constraints"
order: 5
exhibits:
  fig_3_1: [The microgrid, null]
  fig_3_2: [Cost against the grid's capacity, capacities]
  fig_3_3: [Cost against the storage capacity, capacities]
  fig_3_4: [Cost against the generators' capacity, capacities]
  fig_3_5: [Sources on a summer day, dispatch]
  fig_3_6: [Sources on a winter day, dispatch]
  fig_3_7: [An outage against the number of generators, outages]
  fig_3_8: [An outage against the number of storage units, outages]
  table_3_3: [Cost against risk under policy 1, risk_levels]
  table_3_4: [Cost against risk under policy 2, risk_levels]
  table_3_5: [Cost against risk under policy 3, risk_levels]
  table_3_6: [The size of the model, sizes]
  table_3_7: [Bounds of the combined SAA algorithm, combined_saa]
