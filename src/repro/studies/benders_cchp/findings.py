"""The claims grouped into findings, with the evidence for each, and the proof of each that is contradicted."""

from repro.reporting.findings import Cause, Finding, Proof, arithmetic, by_construction

RACED = "It is judged on the races in which `pareto` needs ten iterations or more, from a cold start."
EXACT = "It is judged on a day that repeats, solved almost exactly."
CORRECTED = " A saving needs our correction of (2.33). As printed, the heat store saves nothing: see `readings`."

FINDINGS = (
    Finding(
        "cuts_speed_it_up",
        "A cut for each scenario saves 70% of the time of Pareto cuts, and both together 95%",
        "(all_cuts|multicut)_is_faster",
        remark=f"{RACED} The measure is now CPU time, in place of a count of the solver's work. Each instance of the "
        "control shows such savings.",
        cause=Cause("The paper may have run (2.176) as it is printed, with a cut for each hour.", "race"),
        main=True,
        caveat="in a race from a cold start. Such savings appear with (2.176) as printed, a cut for each hour, but its "
        "bound is false once there is storage",
    ),
    Finding(
        "cuts_save_iterations",
        "A cut for each scenario saves 41% of the iterations of Pareto cuts, and both together 80%",
        "(all_cuts|multicut)_iterations",
        remark=f"{RACED} The paper's shares are those of Tables 2.4 and 2.5 together.",
    ),
    Finding(
        "hourly_cuts_speed_it_up",
        "With (2.176) as printed, a cut for each hour, multiple cuts save 70% of the time, and both together 95%",
        "hourly_(all_cuts|multicut)_is_faster",
        remark=f"{RACED} These runs stop at a gap that proves nothing: see `hourly_bound`.",
    ),
    Finding(
        "hourly_bound",
        "The master with (2.176), as printed for each hour, gives a lower bound",
        "hourly_bound",
        proof=Proof(
            "The right side of (2.176) has one hour's terms, summed over the scenarios, so its theta stands for that "
            "hour's cost. Take two hours with power at 1 and 3 $/kWh, a load of 1 kWh in the second, and an empty, "
            "lossless battery of 1 kWh. The optimum charges in hour 1, and costs 1 $. A dual that values a stored kWh "
            "at 3 $ gives the terms -2 S for hour 1, where S allows charging, and 3 for hour 2. One that values it at "
            "1 $ gives 0 for hour 1. Each dual's terms add up to a valid cut. But taken hour by hour, they force "
            "theta to be at least 0 in hour 1 and 3 in hour 2. So the master's bound is 3 $ under every plan, and it "
            "certifies an idle battery, at three times the optimum.",
            "If Tables 2.4 and 2.5 were run in this form, the gaps of Multicuts and All Cuts prove nothing. If they "
            "were run as the text describes, with a cut for each scenario, the bound is valid, but we do not find "
            "the speed-up: see the table `race`.",
            "Unlikely: every sum of (2.176) lacks the hours, which the sums of (2.143) have, and it ends with 'for all "
            "t'. But its left side is indexed by scenario, so one side or the other is misprinted.",
            changes_conclusion=True,
        ),
    ),
    Finding("all_cuts_gap", "Both kinds of cut together end at a smaller gap", "all_cuts_gap", remark=RACED),
    Finding(
        "inequalities_help",
        "The valid inequalities save many iterations",
        "inequalities_help",
        remark="The paper gives no figure, and we ask for a fifth.",
        cause=Cause(
            "(2.144) to (2.146) follow from the model, and (2.147) and (2.148) matter only until the first charge."
        ),
    ),
    Finding(
        "half_is_best",
        "A weight of 0.5 for the core point is best",
        r"tau_[\d.e-]+",
        remark="It holds if no other weight that we tried saves a fifth of the iterations.",
    ),
    Finding(
        "saa_with_benders",
        "SAA takes less time with Benders decomposition than with the extensive form",
        "saa_with_benders",
        remark="Both start cold. The paper does not give its big M.",
    ),
    Finding(
        "all_within_gap",
        "Every variant reaches a gap of 1%",
        "all_within_gap",
        remark="Only valid bounds count. We stop `multicut` far sooner than the paper does: see `race`.",
    ),
    Finding(
        "cost_level",
        "The stochastic cost is about 3,460 $ for any number of buildings",
        r"stochastic_cost_\d+|deterministic_cost_5",
    ),
    Finding(
        "generator_saves",
        "A generator of 30 kW saves 1.14% in summer and 1.9% in winter against one of 10 kW",
        "generator_(summer|winter)_(falls|saving)",
    ),
    Finding(
        "grid_in_summer",
        "In summer the grid saves 1%",
        "grid_summer_(falls|saving)",
    ),
    by_construction(
        "small_grid_wastes",
        "In winter a small grid means more generation and more wasted heat",
        "small_grid_wastes",
        "We chose the shape of the winter load to match this statement, so agreement is no evidence.",
    ),
    Finding(
        "grid_in_winter",
        "In winter the grid saves 3.8%",
        "grid_winter_(falls|saving)",
        remark="The range that we chose for the shape of the winter load largely sets the share of the sets. A "
        "refitted set at the edge of that range gives both of the paper's winter savings, so a miss says little "
        "against the paper.",
        cause=Cause(
            "The saving needs a sharply peaked winter load, with hours in which the generator should stop.",
            "winter_shapes",
        ),
    ),
    Finding(
        "first_5_kw",
        "In winter the first 5 kW of grid save little",
        "first_5_kw",
        remark=f"{EXACT} Its thermal load is so peaked that the whole grid saves the paper's 3.8%.",
    ),
    by_construction(
        "generator_levels_off",
        "A generator of more than 30 kW saves nothing",
        "generator_(summer|winter)_flat",
        "Our fitted electric peak is far below 30 kW.",
    ),
    *(
        finding
        for store, name, reading in [("battery", "battery", ""), ("heat_store", "heat store", CORRECTED)]
        for finding in (
            Finding(
                f"{store}_saves",
                f"A larger {name} lowers the cost in both seasons",
                f"{store}_(summer|winter)_falls",
                remark=f"{EXACT} Any fall of over 0.001% counts.{reading}",
            ),
            Finding(
                f"{store}_levels_off",
                f"The {name}'s saving ends at the size that the paper names",
                f"{store}_(summer|winter)_flat",
                remark=f"{EXACT} A cost that is proved never to fall now fails this test, where it left it open.",
            ),
        )
    ),
    Finding(
        "tariff_sensitivity",
        "A tariff with peak prices is more sensitive to uncertainty",
        "tariff_sensitivity",
        remark=f"{EXACT} The paper says this of the SRP plan, but all three tariffs are SRP's, so this is our reading. "
        "The rule changed twice: we judge the season that we assume for its tables, and not both, and a difference "
        "under 0.001% of the cost now counts as none, which makes it fail on the configured inputs.",
    ),
    by_construction(
        "stochastic_much_better",
        "The stochastic plan is much better: the deterministic one costs 26% more for 10 buildings, and 78% for 20",
        "stochastic_much_better|deterministic_cost_(10|20)",
        "The grid alone carries the electric load of our fitted plants, so no plan can fail, and the miss says nothing "
        "against the paper. On the hard set the deterministic plan does fail, as the paper suggests: see `lost_load`.",
    ),
    Finding(
        "stochastic_smaller_gap",
        "The stochastic model ends at the smaller gap",
        "stochastic_smaller_gap",
        remark="A gap says where a solver stopped, and the paper does not say what stopped its deterministic runs.",
        untestable=True,
    ),
    by_construction(
        "demand_is_met",
        "With a grid of 30 kW the demand is met",
        "demand_is_met",
        "With our default parameters the boiler has no limit, and the grid alone exceeds the electric peak.",
    ),
    by_construction(
        "effort_grows",
        "The effort grows with the buildings and the scenarios",
        "effort_with_(buildings|scenarios)",
        "Each scenario is one more LP to solve, and each building makes it larger.",
    ),
    arithmetic("binaries_counted", "Table 2.3 counts the model's binary variables", "binaries_counted"),
    arithmetic(
        "continuous_counted",
        "Table 2.3 counts the model's continuous variables",
        "continuous_counted",
        "The table has (18 + 3 I) T, and Table 2.1 lists (16 + 5 I) T. It may count an equivalent form of the model.",
    ),
    arithmetic(
        "constraints_counted",
        "Table 2.3 counts the model's constraints",
        "constraints_counted",
        proof=Proof(
            "Every constraint is written for each period, and for 5 and 10 buildings twice the periods give twice the "
            "count. For 20 buildings the table has 13,536 at both 144 and 288 periods.",
            "None.",
            "Possibly: one cell may repeat the one below it.",
        ),
    ),
    arithmetic(
        "averages",
        "17 of the 18 averages in Tables 2.4 and 2.5, and the two quoted savings, follow from their columns",
        r"(?!average_gap_all_cuts_144)average_\w+|printed_saving_\w+",
        "The savings are those at 288 hours, and we read the 70% as rounded to tens.",
    ),
    arithmetic(
        "average_gap",
        "The average gap of All Cuts in Table 2.4 is that of its column",
        "average_gap_all_cuts_144",
        proof=Proof(
            "The column has 0.60 once and 0.83 five times, which average 0.792. The table has 0.81, and rounding "
            "explains 0.01 at most.",
            "None. It understates the paper's own result.",
            "Possibly in one entry of the column. The text repeats the average.",
        ),
    ),
)
