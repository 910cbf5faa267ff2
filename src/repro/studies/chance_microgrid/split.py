"""The inputs that the paper leaves out, and its results that may be fitted. Both are declared before the fit.

The paper's generators and stores run (Figures 3.3 to 3.8), and we take that as a fact about its inputs. Its cost rises
without the grid (Figure 3.2), so its generators are the dearer source, and run only if the grid cannot carry the load.
Its stores save money without any source (Figure 3.8), so they start charged. Hence the grid's capacity and the initial
level are fitted.
"""

from repro.inputs.split import Split, Unknown

BUILDING = "We chose the building to match this result."
RUNNING = "We took this as a fact about the paper's inputs, and fitted a plant in which it holds."

SPLIT = Split(
    unknowns=(
        Unknown("solar_kw", "Panels' power at 1,000 W/m² (kW)", (10, 200), start=100),
        Unknown("penalty_usd_per_kwh", "Penalty for unmet load ($/kWh)", (0.08, 0.5), start=0.2),
        Unknown("store.initial_share", "Initial storage level, as a share of capacity", (0, 1), start=0.5),
        Unknown("grid_kw", "Grid's capacity where it is not varied (kW)", (20, 500), start=100),
        Unknown("solar_share.summer", "Share gamma of the load that solar power must serve", (0.01, 0.06)),
        Unknown("generator.usd_per_kwh", "Generators' linear cost ($/kWh)", (0.05, 0.1)),
        Unknown("generator.usd_per_kw2_hour", "Generators' quadratic cost ($/kW²h)", (0, 0.0005)),
        Unknown("generator.no_load_usd_per_hour", "Generators' no-load cost ($/h)", (0.2, 3)),
        Unknown("store.max_rate_kw", "Maximum rate of one storage unit (kW)", (10, 100)),
        Unknown("hour_correlation", "Correlation of the errors in neighbouring hours", (0, 0.9)),
        Unknown("season", "Season of the tables and the outages"),
        Unknown("days", "Shapes of the load and the sunshine"),
    ),
    fitted={"low_utilization": 0.0738, "generator_saving": 0.0874, "store_saving": 0.0949, "base_cost": 274},
    implied={
        **dict.fromkeys(("grid_summer_flat", "grid_winter_flat"), BUILDING),
        **{f"cost_of_{size}": "Our plant grows with the facilities to match." for size in (1, 5, 10, 20, 40)},
        **{
            f"{device}_{season}_falls": RUNNING
            for device in ("grid", "store", "generator")
            for season in ("summer", "winter")
        },
    },
    seen=("solar_saving_generator", "solar_saving_store"),
)
