"""The claims grouped into findings, with the evidence for each, and the proof of each that is contradicted."""

from repro.reporting.findings import Cause, Finding, Proof, arithmetic, by_construction

FEW_ITERATIONS = (
    "The paper gives seconds, and we count the solver's work. By default our runs begin at the always-on plan. They "
    "rank two variants only if one of them needs ten iterations or more. On the plausible sets the runs stop after 12 "
    "iterations, where the paper's need 21 to 310, so they can show only a gross difference. The table `stalls` has "
    "runs with no starting plan."
)
CORRECTED = " A saving needs our correction of (2.33). As printed, the heat store saves nothing: see `readings`."
NO_FALL = "If the bounds do not prove that the cost falls, they cannot show where the fall ends."

FINDINGS = (
    Finding(
        "cuts_speed_it_up",
        "Multiple cuts save 70% of the time of Pareto cuts, and both together 95%",
        "(all_cuts|multicut)_is_faster",
        remark=f"{FEW_ITERATIONS} The share of the sets counts the smaller runs. One set's run at the full size does "
        "decide, and there multiple cuts take more work than Pareto cuts: see `plausible`.",
        main=True,
        caveat="which are too short to test it",
    ),
    Finding(
        "all_cuts_gap", "Both kinds of cut together end at a smaller gap", r"all_cuts_gap_\d+", remark=FEW_ITERATIONS
    ),
    Finding(
        "inequalities_help",
        "The valid inequalities save iterations",
        "inequalities_help",
        remark="The paper reports no run without them. Our runs cover one day, and decide only if they take ten "
        "iterations or more. Where both runs are stopped, as after 12 iterations on the plausible sets, we compare "
        "their gaps.",
        cause=Cause(
            "(2.144) to (2.146) follow from the model, and (2.147) and (2.148) matter only until the first charge."
        ),
    ),
    Finding(
        "saa_with_benders",
        "SAA takes less effort with Benders decomposition than with the extensive form",
        "saa_with_benders",
        remark="We count the solver's work, not seconds. With our default parameters both algorithms begin at the "
        "always-on plan, which is nearly optimal, so they only have to prove a bound. With no starting plan "
        "`all_cuts` has not reached the gap after 30 iterations: see `stalls`. On the smallest sample it "
        "leads in work, but hardly or not at all in seconds: see `sample_sizes`. Each plausible set has one "
        "sample, and is left open if we stop its run after 12 iterations.",
    ),
    Finding(
        "all_within_gap",
        "Every variant reaches a gap of 1%",
        "all_within_gap",
        remark="By default our runs begin at the always-on plan, and the paper's do not. On the plausible sets a run "
        "that we stop after 12 iterations counts as a miss. The paper's runs take more iterations, so those misses "
        "say nothing against it.",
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
        remark="A plausible set is fitted to this saving only within its rounding, and on one day's mean scenario. "
        "Many sets then miss our tolerance, as do all that were run at the full size: see `plausible`.",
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
        remark="We can test this only where the whole grid saves over 1%.",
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
                remark=f"Any fall that the bounds prove counts, however small.{reading}",
            ),
            Finding(
                f"{store}_levels_off",
                f"The {name}'s saving ends at the size that the paper names",
                f"{store}_(summer|winter)_flat",
                remark=NO_FALL,
            ),
        )
    ),
    Finding(
        "tariff_sensitivity",
        "A tariff with peak prices is more sensitive to uncertainty",
        "tariff_sensitivity_(summer|winter)",
        remark="The paper says this of the SRP plan, but all three tariffs are SRP's, so this is our reading. "
        "On the plausible sets the cost rises far less at the full size than on one day.",
    ),
    by_construction(
        "stochastic_much_better",
        "The stochastic plan is much better: the deterministic one costs 26% more for 10 buildings, and 78% for 20",
        "stochastic_much_better|deterministic_cost_(10|20)",
        "The grid alone carries the electric load of our fitted plants, so no plan can fail, and the miss says nothing "
        "against the paper. On the hard set the deterministic plan does fail, as the paper suggests: see `lost_load`.",
    ),
    by_construction(
        "stochastic_smaller_gap",
        "The stochastic model ends at the smaller gap",
        "stochastic_smaller_gap",
        "A gap says where a solver stopped, so no run of ours can test it.",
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
        "Our measure of work counts the constraints, and both buildings and scenarios add constraints.",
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
