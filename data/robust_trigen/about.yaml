# The paper's exhibits by its own numbers: what each shows, and the table that ours is made from (null: the config).
paper: "Hussain et al.: box-robust tri-generation"
order: 1
exhibits:
  fig_1: [The plant's three networks, null]
  fig_2: [Electricity and heat with uncertain electric demand, cases_schedules]
  fig_3: [Cooling with uncertain electric demand, cases_schedules]
  fig_4: [Electricity and heat with uncertain heat demand, cases_schedules]
  fig_5: [Cooling with uncertain heat demand, cases_schedules]
  fig_6: [Electricity and heat with uncertain cooling demand, cases_schedules]
  fig_7: [Cooling with uncertain cooling demand, cases_schedules]
  fig_8: [Electricity and heat with all three demands uncertain, cases_schedules]
  fig_9: [Cooling with all three demands uncertain, cases_schedules]
  table_1: [The hourly demands and prices, table_1]
  table_2: [The devices' limits and costs, null]
