"""The inputs that the paper leaves out, and the results that they may be fitted to. Both precede the fit."""

from repro.inputs.split import Split, Unknown

SPLIT = Split(
    unknowns=(
        Unknown("price_scale", "Top of the price band, over the mean price of January 2017", (1, 3), start=1.5),
        Unknown("price_band", "Width of the band, in standard deviations of the hour's price", (0.2, 1.5), start=1),
        Unknown("budget", "Hours at the top of the band in Figures 2 and 3", (12, 24)),
        Unknown("chp.units_on_at_start", "Units that run before hour 1", (0, 8)),
        Unknown("chp.heat_ratio_unit", "Unit of the heat ratio", ("mwh_per_mwh", "mmbtu_per_mwh")),
        Unknown("prices", "Shape of the price and of its band over the day"),
    ),
    fitted={"no_chp_cost": 5700 / 0.062, "full_protection_usd": 5900},
    implied={"full_protection_share": "This share is the fitted premium divided by a cost near the fitted cost."},
    seen=(
        "units_suffice",
        "capacity_suffices",
        *(f"{name}_saving_{unit}" for name in ("chp", "solar") for unit in ("usd", "share")),
        *(f"ros_against_{name}_{unit}" for name in ("fcs", "ds0", "ds4", "ds8") for unit in ("usd", "share")),
    ),
)
