"""The claims grouped into findings, with the evidence for each, and the proof of each that is contradicted."""

from repro.reporting.findings import Cause, Finding, Proof, arithmetic, by_construction

FINDINGS = (
    arithmetic(
        "table_6_adds_up",
        "Cases 3 and 4 of Table 6 add up, and the two quoted radii lie on a line",
        "case_[34]_adds_up|radii_proportional",
    ),
    arithmetic(
        "case_2_adds_up",
        "Case 2 of Table 6 adds up",
        "case_2_adds_up",
        proof=Proof(
            "5,928.10 - 150.84 - 3,405.97 is 2,371.29, and the table has 2,371.01. Rounding explains 0.02 at most.",
            "None: it is 28 cents.",
            "Possibly, but only in the generation cost. The text repeats or implies the other three values.",
        ),
    ),
    arithmetic(
        "beta_moments",
        "The Beta distribution (16) to (18) has the standard deviations of Table 5",
        "radiation_law",
        proof=Proof(
            "Hour 12 has a mean of 0.7305 and a standard deviation of 0.1510. (17) gives beta = 14.67, and (18) gives "
            "alpha = 39.77. The standard deviation of that distribution is the square root of "
            "0.7305 x 0.2695 / (39.77 + 14.67 + 1), or 0.060. With 1 - mean in place of 1 + mean in (17), it is 0.151.",
            "Hardly any, since solar power is a small part of the supply: see the table `readings`.",
            "Possibly: it is one sign.",
        ),
    ),
    arithmetic(
        "weibull_moments",
        "The Weibull shape (21) gives the standard deviations of Table 4 to within 5%",
        "wind_speed_law",
        "(21) is an approximation, which has no printed precision, so the 5% is ours.",
    ),
    arithmetic(
        "weibull_density",
        "(20) is a probability density",
        "weibull_density",
        proof=Proof(
            "Take k = 2 and c = 2. (20) is then (v / 2) exp(-v / 2), whose area is 2. The exponential has the power "
            "k - 1 where the Weibull density has k.",
            "None, if the trials used a library's Weibull sampler, as ours do.",
            "Possibly: the factor before the exponential rightly has the power k - 1.",
        ),
    ),
    Finding(
        "profits_and_radius",
        "The profits of Cases 2 to 4, the radius, and the gain from demand response",
        "case_[234]_profit|case_4_alpha|alpha_at_1|break_even|trial_mean|shortfall_(loses|sells_less)|shifting_(gains|sells_more)",
    ),
    Finding(
        "island_heat",
        "In the island CHP2 gives 58% of the heat, and the boiler the rest",
        "island_(chp2_heat|boiler_output)",
        remark="The boiler's share follows from the fitted one only while CHP1 stays off. On many plausible sets "
        "CHP1 runs: see `plausible`.",
    ),
    Finding("hour_10", "Demand response lowers the demand of hour 10", "hour_10_drops"),
    Finding("island_cost", "The island costs about 2,000 $", "case_1_(profit|generation_cost)"),
    Finding(
        "island_chp",
        "In the island CHP2 gives 60% of the electricity, and renewables the rest",
        "island_(chp2_output|wind_and_sun)",
        remark="On many plausible sets another unit runs too, and on some the renewables give over half: see "
        "`plausible`.",
    ),
    Finding(
        "generation_and_sales",
        "On the grid the plant generates for about 3,400 $, and sells in most hours for 5,200 to 6,200 $",
        "case_[234]_(generation_cost|sale_revenue)|mostly_sells",
        remark="Sales less generation are close to the fitted profit, so the two count as one prediction.",
    ),
    Finding(
        "generation_rises",
        "Connecting to the grid raises the generation cost by 69%",
        "generation_rises",
        remark="The missing input is the price profile, Figure 6b.",
        cause=Cause(
            "With our other default inputs, it holds if the price exceeds the power-only unit's 50 $/MWh in 3 to 9 "
            "hours, and ours does in 12. Each such hour adds 4 points.",
            "dear_hours",
        ),
    ),
    Finding(
        "purchases",
        "The plant buys for 150 to 260 $, in cheap hours",
        "case_[234]_purchase_cost|(shifting|shortfall)_buys_more|buys_when_cheap",
        cause=Cause("the paper's cheapest hours have more demand or less wind than any of ours."),
    ),
    Finding("no_boiler", "On the grid the boiler is not used", "no_boiler_[23]"),
    by_construction(
        "early_hours_rise",
        "Demand response raises the demand of hours 1 to 5",
        "early_hours_rise",
        "Demand moves to the cheap hours, and nearly all our price profiles are cheap at night.",
    ),
    Finding(
        "higher_peak",
        "Demand response makes the peak higher, the more so the more there is",
        "higher_peak|less_shifting_lower_peak",
        cause=Cause("our demand peaks in expensive hours, and the paper's in cheaper ones."),
    ),
    Finding("trial_spread", "The trials' profit has a standard deviation of 255 $", "trial_deviation"),
    Finding(
        "promise_is_kept",
        "The profit target is reached on every sampled day, with independent hours",
        "all_trials_above|schedule_is_robust",
        remark="The paper's 1,000 trials without a miss allow misses on 0.3% of the days, and so do we. The verdict "
        "was undecided while one missed day failed a set, and the sets also drew a forecast that section 3.3.1 "
        "excludes. The paper does not say whether its hours are independent; correlated ones miss the target more "
        "often (see `promise_controls`). `gain_search` compares IGDT with the deterministic plan.",
        main=True,
        caveat="allowing for sampling error, but with such hours a plan that ignores uncertainty does as well",
    ),
    Finding(
        "daily_floor",
        "No sampled day has less than 66% of the forecast renewable energy",
        "daily_floor",
        remark="No schedule enters this: it samples the printed weather, and is judged as `promise_is_kept` is.",
    ),
    Finding(
        "no_added_effort",
        "IGDT adds no computational complexity",
        "no_added_effort",
        remark="We read this as one further solve with work of the same order. The radius adds one variable, and no "
        "binary.",
    ),
    by_construction(
        "wind_against_sun",
        "In the island the wind gives 38.5% of the electricity, and solar power 1.5%",
        "island_(wind|solar)_output",
        "Both are free, so alternative optima curtail either of them. It holds if one optimum has both shares to "
        "within our tolerance, which the wind's only just is: see `island_split`. It was undecided while we judged "
        "only the optimum that the solver returned.",
    ),
    by_construction(
        "mean_is_base",
        "The trials' mean is almost the profit on the forecast",
        "mean_is_base",
        "The profit is linear in the renewable power, so our reading of the forecast decides this. It holds, up to "
        "sampling noise, if the forecast is the mean power, and not if it is the power at the mean weather.",
    ),
    by_construction(
        "island_curtails",
        "The island curtails renewable power",
        "island_curtails",
        "The printed wind of hours 1 to 12 far exceeds what any of our plausible demands and the battery can absorb.",
    ),
    by_construction(
        "one_price_separates",
        "Cases 2 to 4 generate alike and curtail nothing, and demand moves from expensive hours to cheap ones",
        "same_generation|same_heat|no_curtailment|dear_to_cheap",
        "With unlimited trade at one positive price, each device responds to the price alone.",
    ),
    by_construction(
        "profit_is_linear",
        "The radius rises with beta and needs no distribution",
        "alpha_rises|needs_no_distribution",
        "With unlimited trade the profit is linear in the renewable power.",
    ),
)
