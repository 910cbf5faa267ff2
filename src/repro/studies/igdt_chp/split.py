"""The inputs that the paper leaves out, and the results that they may be fitted to. Both precede the fit."""

from repro.inputs.split import Split, Unknown

FOLLOWS = "It follows from the fitted results."

SPLIT = Split(
    unknowns=(
        Unknown("levels.price", "Mean price ($/MWh)", (20, 90), start=40),
        Unknown("price_exponent", "Power to which the price's shape is raised", (0.5, 4), start=1),
        Unknown("levels.electric", "Mean electric demand (MW)", (0.5, 3), start=1.5),
        Unknown("levels.heat", "Mean heat demand (MW)", (1, 3), start=2),
        Unknown("battery.initial_mwh", "Battery's level before hour 1 (MWh)", (0, 6)),
        Unknown("heat_store.initial_mwh", "Heat store's level before hour 1 (MWh)", (0, 7)),
        Unknown("chp1.units_on_at_start", "Whether CHP1 runs before hour 1", (0, 1)),
        Unknown("chp2.units_on_at_start", "Whether CHP2 runs before hour 1", (0, 1)),
        Unknown("forecast", "Whether the forecast is the mean power, or that at mean weather", ("expected", "at_mean")),
        Unknown("shapes", "Shapes of both demands, the price and the temperature over the day"),
        Unknown("chp1.region", "Operating region of CHP1"),
        Unknown("chp2.region", "Operating region of CHP2"),
    ),
    fitted={
        "alpha_at_1": 0.86,
        "case_3_profit": 2556.49,
        "shifting_gains": 2556.49 / 2371.01 - 1,
        "island_chp2_heat": 0.58,
    },
    implied={
        **dict.fromkeys(
            (
                "case_2_profit",
                "case_4_profit",
                "case_4_alpha",
                "shortfall_loses",
                "shortfall_sells_less",
                "shifting_sells_more",
                "break_even",
                "trial_mean",
                "island_boiler_output",
            ),
            FOLLOWS,
        ),
        "hour_10_drops": "This passage is why our price has a peak in hour 10.",
    },
    seen=(
        "case_1_profit",
        "case_1_generation_cost",
        "island_chp2_output",
        "island_wind_output",
        "island_wind_and_sun",
        "generation_rises",
        "shifting_buys_more",
        "shortfall_buys_more",
        "buys_when_cheap",
        "schedule_is_robust",
        "no_boiler_2",
        "no_boiler_3",
        *(f"case_{case}_{item}" for case in (2, 3, 4) for item in ("generation_cost", "sale_revenue", "purchase_cost")),
    ),
)
