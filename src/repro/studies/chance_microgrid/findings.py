"""The claims grouped into findings, with the evidence for each, and the proof of each contradicted one."""

from repro.reporting.findings import Cause, Evidence, Finding, Proof, arithmetic, by_construction

EXPENSIVE_GENERATORS = (
    "With our default parameters, and on every plausible set, our generators cost more than the grid at every "
    "output. So those runs say little about the paper."
)
INITIAL_LEVEL = (
    "The initial storage level decides this. Partly full units bring free energy in proportion to their capacity, so "
    "their saving never levels off. Empty units gain nothing from a flat price while the grid can carry the load."
)

FINDINGS = (
    Finding(
        "stricter_is_cheaper",
        "A stricter chance constraint lowers the cost, as its main experiment finds",
        "cost_rises_[123]|bounds_cross|policy_3_cheapest",
        Evidence.ARITHMETIC,
        remark="This is the conclusion of section 3.5.4. We take it as the main one, since it is the result of the "
        "chapter's method. The closing section has others: see `local_devices_matter_most` and `less_curtailment`.",
        proof=Proof(
            "At a risk of 100% the constraint is absent, and the objective (3.1) is the same at every risk. So a plan "
            "for a lower risk is also a plan for 100%, and the minimum there cannot be higher. Table 3.5 has 224 $ at "
            "10% and 274 $ at 100%, or 22% more. The solver's gap explains 1%, rounding 0.4%, and other samples 7.2% "
            "at three standard errors, which is 3 x (0.2 / 1.96) x the root of (1/20 + 1/200). "
            "Tables 3.3, 3.4 and 3.7 rise too. Likewise a plan for policy 3 also meets "
            "policies 1 and 2 on the same sample, yet at a risk of 80% it costs 238 $ against 249 $. Section 3.5.4 "
            "draws 200 scenarios for its whole series of experiments, so we take that sample to be the same.",
            "The chapter's savings from the chance constraint cannot be those of its model.",
            "No: four tables and the text say the same.",
            changes_conclusion=True,
        ),
        main=True,
    ),
    by_construction(
        "constraint_saves",
        "Solved on our inputs, the constraint saves 8 to 18%",
        r"saving_\d_\d+",
        "A constraint cannot save anything, so these claims only confirm `stricter_is_cheaper`.",
    ),
    by_construction(
        "more_sun_is_used",
        "The constraint raises the solar utilization, and policy 3 most",
        r"utilization_\d_\d+|policy_3_uses_most",
        "Alternative optima of equal cost differ in their utilization. We report the highest, so our runs cannot show "
        "a rise wherever the constraint is free. A solver that returned a low utilization without the constraint "
        "would show one. Our panels are also fitted to the utilization without the constraint, so they are too small "
        "for the paper's higher ones.",
    ),
    by_construction(
        "local_devices_matter_most",
        "The local devices affect the cost most",
        "local_devices_matter_most",
        "The paper names nothing to compare them with, so a miss decides nothing. We compare storage and generators "
        "with the grid, and leave out the panels, which the paper also names.",
    ),
    by_construction(
        "less_curtailment",
        "The constraint lessens the curtailment of solar power",
        "less_curtailment",
        "Solar power is free and can always be sold. At any positive selling price no optimum curtails it, with or "
        "without the constraint.",
    ),
    arithmetic(
        "policy_2_implies_1",
        "Policy 2 implies policy 1",
        "policy_2_implies_1",
        "This is not true of all loads: two days with hourly loads of (10, 1) and (1, 10) kW can meet (3.33) and fail "
        "(3.32). But such loads are far outside the paper's spread, and with our default parameters policy 2 is the "
        "stricter. See "
        "`largest_share` in the table `risk_levels`. So we do not hold this against the paper.",
    ),
    Finding("cost_level", "A day costs about 274 $ for each facility", r"base_cost|cost_of_\d+"),
    Finding("low_utilization", "Without the constraint the utilization is 7.38%", "low_utilization"),
    Finding("generators_in_outage", "In an outage four generators save 8.74%", "generator_saving"),
    Finding("grid_levels_off", "A grid of more than 300 kW saves nothing", "grid_(summer|winter)_flat"),
    by_construction("grid_saves", "A larger grid lowers the cost", "grid_(summer|winter)_falls", EXPENSIVE_GENERATORS),
    by_construction(
        "generators_save",
        "Larger generators lower the cost up to 400 kW, and they produce more on dark mornings",
        "generator_(summer|winter)_(falls|flat)|dark_mornings",
        f"{EXPENSIVE_GENERATORS} Behind a weak grid, the largest ones save under half a per cent with the default "
        "parameters, which is little more than the solver's gap: see the table `readings`.",
    ),
    by_construction(
        "stores_save",
        "Larger storage lowers the cost up to 400 kWh",
        "store_(summer|winter)_(falls|flat)",
        f"{INITIAL_LEVEL} With our default parameters and a weak grid, the cost falls and levels off as the paper "
        "says: see the table `readings`.",
    ),
    Finding(
        "island_is_served",
        "Without the grid the demand is met",
        "islanded_is_served",
        remark="The limit on unmet load is ours. One plausible set keeps that limit at only one of the two sizes of "
        "run, but the finding holds on too few sets for `consistent` in any case: see the table `plausible`.",
    ),
    Finding(
        "least_grid_at_midday",
        "Purchases are lowest between 10:00 and 14:00",
        "least_grid_(summer|winter)",
        remark="At a flat price the timing of storage does not change the cost, so we count its net output as bought.",
        cause=Cause("Our load rises by more at midday than the fitted panels give.", "dispatch"),
    ),
    Finding(
        "four_generators",
        "In an outage more than four generators save nothing",
        "four_generators",
        remark="The generators' size is the paper's, and the load is ours. This is a weak test: with our default "
        "parameters three generators already exceed the mean peak load.",
    ),
    by_construction(
        "four_stores", "In an outage more than four storage units save nothing", "four_stores", INITIAL_LEVEL
    ),
    Finding(
        "stores_in_outage",
        "In an outage four storage units save 9.49%",
        "store_saving",
        remark="The paper credits this saving to the generators, in its passage on storage. We read that as a slip.",
        cause=Cause(
            "Our storage units start empty, and nothing can charge them. Four full ones save about this much, "
            "but a fifth then saves as much as each of them.",
            "readings_outages",
        ),
    ),
    Finding(
        "panels_in_outage",
        "In an outage the panels save about 7%",
        "solar_saving_(generator|store)",
        remark="Beside empty storage, this saving is the panels' fitted share of the load, so it is weak evidence.",
    ),
    by_construction(
        "saa_reaches_its_gap",
        "The combined SAA algorithm reaches a gap of 1% on every instance",
        "all_solved",
        "This is the stopping rule: the algorithm draws new samples until its gap, which is subject to sampling noise, "
        "is small or its iterations run out.",
    ),
    Finding(
        "saa_gaps",
        "The gap of the combined SAA algorithm is 0.65% on average, and widest for the largest case",
        "(mean|largest)_gap",
        remark="Both bounds are means over few scenarios.",
    ),
    by_construction(
        "longer_sun", "Solar power is dispatched for longer in summer", "longer_sun", "Summer days are longer."
    ),
    arithmetic(
        "variables_counted",
        "Table 3.6 counts the model's variables",
        "(binaries|continuous)_counted",
        "The table lacks the storage modes, and the 96,000 variables of the segments. It may count an equivalent form "
        "of the model.",
    ),
    arithmetic(
        "tables_add_up",
        "The totals of Table 3.6, and the gaps and three averages of Table 3.7, follow from their entries",
        "variables_add_up|gaps_follow|average_(upper_bound|lower_bound|gap)",
    ),
    arithmetic(
        "average_seconds",
        "The average time in Table 3.7 is that of its column",
        "average_seconds",
        proof=Proof(
            "The 20 times add up to 14,620.13 s, so they average 731.01. The table has 728.51.",
            "None.",
            "Possibly: the sum is off by 50 s, which one wrong digit would explain.",
        ),
    ),
)
