"""The inputs that the paper leaves out, and the results that they may be fitted to. Both are fixed before the fit."""

from repro.inputs.split import Split, Unknown

LEVEL = "It follows from the fitted cost of 5 buildings, since all clusters share one total load."

SPLIT = Split(
    unknowns=(
        Unknown("cluster_peak_kw", "Peak of the mean electric load (kW)", (10, 40), start=20),
        Unknown("thermal_load.summer_kw", "Mean cooling and heating load in summer (kW)", (50, 500), start=250),
        Unknown("thermal_load.winter_kw", "Mean cooling and heating load in winter (kW)", (10, 500), start=150),
        Unknown("sweeps.summer_exponent", "Power to which summer's shape is raised in section 2.5.2", (1, 6), start=3),
        Unknown("sweeps.winter_exponent", "Power to which winter's shape is raised in section 2.5.2", (1, 3)),
        Unknown("tariff", "Electricity tariff", ("basic", "ez3", "time_of_use")),
        Unknown("generator.capacity_kw", "Generator's capacity where it is not varied (kW)", (30, 50)),
        Unknown("generator.start_up_usd", "Cost of a start of the generator ($)", (0, 2)),
        Unknown("battery.capacity_kwh", "Battery's capacity where it is not varied (kWh)", (4, 18)),
        Unknown("battery.max_rate_kw", "Battery's maximum rate (kW)", (2, 10)),
        Unknown("heat_store.capacity_kwh", "Heat store's capacity where it is not varied (kWh)", (10, 60)),
        Unknown("heat_store.max_rate_kw", "Heat store's maximum rate (kW)", (5, 30)),
        Unknown("battery.min_rate_kw", "Battery's minimum rate (kW)", (0, 0.5)),
        Unknown("heat_store.min_rate_kw", "Heat store's minimum rate (kW)", (0, 1.5)),
        Unknown("battery.start_up_usd", "Cost of a start of the battery ($)", (0, 0.5)),
        Unknown("heat_store.start_up_usd", "Cost of a start of the heat store ($)", (0, 0.5)),
        Unknown("season", "Season of Tables 2.4 to 2.6"),
        Unknown("summer_loads", "Shapes of the loads in summer"),
        Unknown("winter_loads", "Shapes of the loads in winter"),
    ),
    fitted={
        "stochastic_cost_5": 3458.12,
        "generator_summer_saving": 0.0114,
        "generator_winter_saving": 0.019,
        "grid_summer_saving": 0.01,
    },
    implied={
        **dict.fromkeys(("deterministic_cost_5", "stochastic_cost_10", "stochastic_cost_20"), LEVEL),
        **dict.fromkeys(
            ("generator_summer_falls", "generator_winter_falls", "grid_summer_falls"), "The size of the fall is fitted."
        ),
        "small_grid_wastes": "It is why we assume a winter load with hours of little heat.",
        "all_within_gap": (
            "It guided three assumptions: these instances keep the reference buildings' own thermal shape, the big M "
            "is as small as it can be, and the storage units have no minimum rates."
        ),
    },
    seen=("grid_winter_saving", "all_cuts_is_faster", "multicut_is_faster", "stochastic_much_better"),
)
