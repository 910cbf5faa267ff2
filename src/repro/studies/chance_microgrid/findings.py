"""The claims grouped into findings, with the evidence for each, and the proof of each contradicted one."""

from repro.reporting.findings import Cause, Evidence, Finding, Proof, arithmetic, by_construction

INITIAL_LEVEL = (
    "Storage that starts charged brings free energy in proportion to its capacity, so its saving cannot level off. It "
    "could if the initial energy were a fixed amount."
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
        "A constraint cannot save anything, so these claims only confirm `stricter_is_cheaper`. The table "
        "`free_panels` tests one cause.",
    ),
    by_construction(
        "more_sun_is_used",
        "The constraint raises the solar utilization, and policy 3 most",
        r"utilization_\d_\d+|policy_3_uses_most",
        "Our panels are fitted so that 7.38% is all the solar power that there is, and no optimum can use more. That "
        "bound decides it, where the rule for alternative optima left it open. The utilization does rise if the "
        "constraint can buy panels: see the table `sized_panels`.",
    ),
    Finding(
        "local_devices_matter_most",
        "The local devices affect the cost most",
        "local_devices_matter_most",
        remark="The paper names nothing to compare them with, so we take the grid, and the ranges of the sweeps are "
        "ours. The rule changed: the panels count too, and a miss counts against it.",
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
    Finding("grid_saves", "A larger grid lowers the cost", "grid_(summer|winter)_falls"),
    Finding("generators_save", "Larger generators lower the cost", "generator_(summer|winter)_falls"),
    Finding("stores_save", "Larger storage lowers the cost", "store_(summer|winter)_falls"),
    Finding(
        "generators_level_off",
        "Generators of more than 400 kW save nothing",
        "generator_(summer|winter)_flat",
        remark="This is a weak test: with our default parameters 400 kW far exceed the peak load.",
    ),
    by_construction(
        "stores_level_off", "Storage of more than 400 kWh saves nothing", "store_(summer|winter)_flat", INITIAL_LEVEL
    ),
    Finding(
        "dark_mornings",
        "From 4:00 to 8:00 the generators produce more in winter",
        "dark_mornings",
        remark="We read this from one plan within the solver's gap.",
    ),
    Finding(
        "island_is_served",
        "Without the grid the demand is met",
        "islanded_is_served",
        remark="The limit of 1% on unmet load is ours. Every plausible set runs this at the full size.",
    ),
    Finding(
        "least_grid_at_midday",
        "Purchases are lowest between 10:00 and 14:00",
        "least_grid_(summer|winter)",
        remark="We read this from one plan within the solver's gap. The rule changed: the output of storage no longer "
        "counts as a purchase, and level purchases no longer leave it open.",
        cause=Cause("The fitted grid is at its limit at midday.", "dispatch"),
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
        remark="The paper credits this saving to the generators, in its passage on storage. We read that as a slip. "
        "The rule changed: empty storage missed it as a prediction, and the initial level is now fitted to it.",
    ),
    Finding(
        "panels_in_outage",
        "In an outage the panels save about 7%",
        "solar_saving_(generator|store)",
        remark="The paper does not say at how many units it compares its curves. We take four.",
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
        "The gap of the combined SAA algorithm is 0.65% on average",
        "mean_gap",
        remark="The rule changed: one run's gaps are noise, so we judge the mean of 1,000 repeats of the stopping "
        "rule, on normal draws with the measured noise. This is a weak test, since that rule keeps a gap below 1%.",
    ),
    by_construction(
        "saa_gap_grows",
        "The gap of the combined SAA algorithm is widest for the largest case",
        "largest_gap",
        "The rule changed: this was a part of `saa_gaps`, and our construction now decides it. The repeats judged "
        "there have only sampling noise, which falls as the loads of more facilities average out. The paper's one run "
        "may show a wider gap by chance, or by its solver's gap.",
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
