"""The claims grouped into findings, with the evidence for each, and the proof of each that is contradicted."""

from repro.reporting.findings import Cause, Finding, Proof, arithmetic, by_construction

DAYTIME = "electric_threshold_(8|9|1[0-7])"
ON_AT_START = (
    "The paper does not say how many units run before hour 1. Each that does spares the simpler strategy a start, "
    "which narrows the saving: see `readings`."
)

FINDINGS = (
    Finding(
        "thresholds",
        "The method gives the supply thresholds of Table 2, apart from the electric ones of hours 8 to 17",
        rf"(?!{DAYTIME}$)(electric|heat)_threshold_-?\d+",
        remark="We lead with this in place of `chp_saves`, since it tests the paper's method and needs no stand-in.",
        main=True,
        caveat="for 38 of the 48 thresholds; the other ten seem to have solar power taken off. The paper's 6% saving "
        "from CHP depends on prices that it omits",
    ),
    Finding(
        "daytime_thresholds",
        "The electric thresholds of hours 8 to 17 follow from their rows",
        DAYTIME,
        proof=Proof(
            "Hour 13 has a mean of 58.68 MWh and a threshold of 54.18. The reference is normal and lies in its own KL "
            "ball. Under the reference, demand exceeds a supply below the mean more than half of the time, where 1% "
            "is allowed. Hours 11, 12 and 14 are alike. For the other hours, subtract the mean from the threshold and "
            "divide by the standard deviation. The result must be one number for all hours. To within the rounding, "
            "it is 5.1 in hours 1 to 7 and 18 to 24, but 4.9 or less in hours 8 to 17.",
            "None that we can see. Our guess is that the means are before solar output and the thresholds after it, "
            "since the shortfall has the shape of a day's sunshine. The costs rest on the thresholds alone.",
            "Unlikely: ten neighbouring entries are off by a smooth curve.",
        ),
    ),
    arithmetic(
        "theorem_3",
        "Theorem 3: the worst-case fault probability never falls as the supply rises",
        "theorem_3",
        proof=Proof(
            "By (14) a fault is a demand above the supply. A larger supply is exceeded less often under every "
            "distribution, and so under the worst. The derivative in the paper's proof lacks a minus sign.",
            "None. Bisection needs only a monotone probability, with the condition on its first bracket reversed.",
            "No: the words of the theorem and the sign in its proof agree with each other.",
        ),
    ),
    Finding(
        "algorithm_1",
        "Algorithm 1, as printed, finds the thresholds",
        "algorithm_1",
        proof=Proof(
            "Line 12 is true if the fault probability crosses its limit between the lower end and the middle. The "
            "threshold then lies in that half. But line 13 moves the lower end up to the middle, and so drops "
            "that half.",
            "None. With the two branches swapped, the algorithm finds our thresholds, which are the printed ones "
            "outside the daytime hours.",
            "Possibly: the two branches differ only in a small minus and plus sign.",
        ),
    ),
    arithmetic("peak_demand", "The peak demand is about 60 MW", "peak_demand"),
    Finding("cost_level", "A day without CHP units costs about 92,000 $", "no_chp_cost"),
    Finding("price_premium", "Full protection from prices adds about 7%", "full_protection_(usd|share)"),
    Finding(
        "chp_saves",
        "CHP units save about 6% of the cost",
        "(chp_saving|ros_against_ds0)_(usd|share)",
        remark="This rests on the level of the prices, which we fitted to the paper's cost without CHP. At our "
        "unscaled prices the units save nothing: see `readings_price_levels`. Nor do they with the heat ratio in mmBTU "
        "per MWh, which no plausible set takes: see `readings`. A set may miss the fitted costs by nearly as much as "
        "this saving: see `leeway_used` in `plausible_draws`.",
    ),
    Finding(
        "eight_units",
        "Eight units, about half of the peak, give nearly all of the saving",
        "units_suffice|capacity_suffices|half_of_peak",
        remark="The price shape decides this. With that of 2016, more than eight units pay: see `plausible`.",
    ),
    Finding(
        "solar_saves",
        "Solar panels save about 6%",
        "solar_saving_(usd|share)",
        remark="Our solar output is inferred from Table 2.",
    ),
    Finding(
        "against_fcs",
        "The robust strategy saves about 4.5% against one fixed output level",
        "ros_against_fcs_(usd|share)",
        remark=ON_AT_START,
    ),
    Finding(
        "against_ds4",
        "The robust strategy saves only about 1.2% against four units that are always on",
        "ros_against_ds4_(usd|share)",
        cause=Cause(
            "The paper's figure is met if DS4 pays no start-up cost, but DS8 then misses its own. With its units at "
            "full output too, DS8 meets its figure and DS4 misses. So no reading that we tried explains both.",
            "readings",
        ),
    ),
    Finding(
        "against_ds8",
        "The robust strategy saves about 5% against eight units that are always on",
        "ros_against_ds8_(usd|share)",
        remark=ON_AT_START,
    ),
    Finding(
        "four_beat_none_and_eight",
        "Four units that are always on cost less than no units, and less than eight",
        "ds4_beats_ds[08]",
    ),
    Finding("eight_beat_none", "Eight units that are always on cost less than no units", "ds8_beats_ds0"),
    Finding(
        "solar_gap_steady",
        "The saving from solar panels rises only marginally with the budget",
        "solar_gap_steady",
        remark="Only Figure 4, which our copy lacks, says how much 'marginally' is. Our rise is small beside that of "
        "the cost, but not beside the saving itself. It was `undecided` under two limits of our own.",
        untestable=True,
    ),
    Finding(
        "heat_ratio_saturates",
        "At large heat ratios the cost falls more slowly, since the CHP units supply nearly all the heat",
        "fall_slows|chp_covers_heat",
        remark="The paper does not print the range of its Figure 5. Our default range ends at 6.",
    ),
    Finding("nearly_linear", "The cost is nearly linear in both thresholds", "linear_in_(electric|heat)"),
    Finding(
        "electricity_matters_more",
        "The electric threshold matters more, and the CHP units give most of the heat",
        "electric_matters_more|chp_heat_share|heating_costs_less",
        remark="The paper gives the CHP heat as the reason why the electric threshold matters more. But with the "
        "default parameters heat is the smaller cost even without CHP units, so that reason explains little: see "
        "DS0 in `strategies`.",
    ),
    by_construction(
        "eight_waste_electricity",
        "Eight units that are always on may waste much electricity",
        "ds8_wastes",
        "On the printed costs and thresholds, wasting electricity never pays, and the units waste only heat: see "
        "`strategies`. They would waste it at full output (see `readings`), but the paper has their output scheduled. "
        "It says only that they may waste electricity, so this is no contradiction.",
    ),
    by_construction(
        "eight_waste_more",
        "Eight units that are always on lose more energy than four",
        "ds4_wastes_less",
        "At the printed minimum output and with our reading of the heat ratio, eight units make more heat than the "
        "printed thresholds of hours 1 to 5, and four units do not.",
    ),
    by_construction(
        "budget_curve",
        "The cost rises with the price budget, and ever more slowly",
        "cost_rises_with_budget|rise_slows",
        "The worst case takes the hours that add most cost first, and a minimum of concave functions is concave.",
    ),
    by_construction(
        "more_heat_is_cheaper",
        "The cost falls as the heat ratio grows",
        "cost_falls_with_ratio",
        "Heat may be wasted for free.",
    ),
)
