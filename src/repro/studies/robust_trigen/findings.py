"""The claims grouped into findings, with the evidence for each, and the proof of each that is contradicted."""

from repro.reporting.findings import Cause, Evidence, Finding, by_construction

FRAGILE = (
    "With the default parameters, at least one of this finding's claims fails under other readings of what the paper "
    "leaves out: see `readings_statements`."
)

FINDINGS = (
    Finding(
        "serves_the_box",
        "The model can serve every demand in the box, at no more than the planned cost",
        "feasible_in_box",
        Evidence.BY_CONSTRUCTION,
        remark="The paper speaks of its model, and its counterpart (28) is an inequality, so devices may follow the "
        "demand. With the full budget, any lower demand is met by selling, spilling heat or cooling less. A smaller "
        "budget does not plan for the top of the box.",
        main=True,
    ),
    Finding(
        "carriers_are_coupled",
        "Uncertainty in one demand also moves the devices of the others",
        "coupled|case_1_thermal_(coupled|small)",
    ),
    Finding("electric_supply", "Case 1: the CHP makes more at night, and more is bought", "case_1_(chp|purchases)"),
    Finding(
        "electric_peak_sales",
        "Case 1: less is sold at the peak price",
        "case_1_sales",
        remark="The paper's tariff has three prices, and its text names only peak and off-peak intervals. So its peak "
        "may include the middle price. With the default parameters that is the only meaning that can fit, since the "
        "nominal case sells nothing at the highest price, and the paper's two other statements on the peak hold with "
        "it too: see `optimal_ranges`. We now accept either meaning; the finding was `undecided` while we asked for "
        "both.",
    ),
    Finding(
        "electric_hour_18",
        "Case 1: in hour 18 boiler heat and the chiller replace the heat pump",
        "case_1_(boiler|chiller|heat_pump)",
    ),
    Finding("heat_supply", "Cases 2 and 4: the CHP runs at capacity all day", "case_[24]_chp", remark=FRAGILE),
    Finding(
        "heat_boiler_hours",
        "Case 2: the boiler makes more in hours 7-11 and 13-24",
        "case_2_boiler",
        cause=Cause(
            "Only hour 7 differs. That hour agrees if the heat store has no hourly loss, but two other statements "
            "then fail.",
            "readings_statements",
        ),
    ),
    Finding("heat_trade", "Case 2: trade changes little", "case_2_trade"),
    Finding(
        "heat_night_sales",
        "Case 2: in five night and morning hours the heat pump takes electricity that would be sold",
        "case_2_(sales|heat_pump)",
        cause=Cause(
            "In those hours the heat pump already makes all the cooling, and sales rise with the CHP's output in hours "
            "23 and 24.",
            "cases_schedules",
        ),
    ),
    Finding(
        "heat_chiller_hours", "Case 2: the chiller cools less in hours 12, 13 and 17", "case_2_chiller", remark=FRAGILE
    ),
    Finding(
        "heat_stores",
        "Case 2: the heat store is not filled, and the battery follows the price",
        "case_2_(heat_store|battery)",
    ),
    Finding(
        "cooling_matters_least",
        "Case 3: the schedule changes least",
        "case_3_(effect|chp|trade|stores)",
        remark=FRAGILE,
    ),
    Finding(
        "cooling_reason",
        "Case 3: the change is smallest because its box is the narrowest",
        "case_3_reason",
        remark="With the default parameters and equal boxes, Case 3 still changes least, but by a smaller margin. So "
        "the narrow box is one cause, as the paper says, and our test fails only because it is not the whole cause.",
        cause=Cause("cooling is also the smallest of the three demands."),
    ),
    Finding(
        "cooling_supply",
        "Case 3: the heat pump cools more off-peak, the chiller more at the peak price, and the boiler makes more",
        "case_3_(boiler|chiller|off_peak|peak)",
        remark=FRAGILE,
    ),
    Finding(
        "all_three",
        "Case 4: the schedule changes most, and each device acts as in the case of its own carrier",
        "case_4_(effect|trade|boiler|cooling|battery|heat_store)",
    ),
    by_construction(
        "more_demand_costs_more",
        "Case 4 is the most expensive, and a larger budget buys safety at a higher cost",
        "case_4_worst|budget_controls|budget_trades_off",
        "Case 4 and a larger budget only add demand, which cannot lower the cost while prices are positive.",
    ),
)
