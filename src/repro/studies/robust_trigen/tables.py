"""Table 2. Table 1 is the profile as it was read."""

import pandas as pd

from repro.studies.robust_trigen.config import Config


def table_2(config: Config) -> pd.DataFrame:
    """Return the devices as configured. The boiler has no efficiency, since no equation uses one."""
    store, battery, chp = config.heat_store, config.battery, config.chp
    rows = [
        ("heat_store", "TESS", store.capacity_kwh, store.min_kwh, "kWh", store.efficiency, None),
        ("battery", "BESS", battery.capacity_kwh, battery.min_kwh, "kWh", battery.efficiency, None),
        ("chp", "CHP", chp.capacity_kw, 0.0, "kW", chp.heat_ratio, chp.cost_won_per_kwh),
        ("boiler", "HOB", config.boiler.capacity_kw, 0.0, "kW", None, config.boiler.cost_won_per_kwh),
    ]
    for name, short, unit in [("chiller", "ACH", config.chiller), ("heat_pump", "EHP", config.heat_pump)]:
        rows.append((name, short, unit.capacity_kw, 0.0, "kW", unit.efficiency, unit.cost_won_per_kwh))
    return pd.DataFrame(
        rows, columns=["device", "name_in_paper", "maximum", "minimum", "unit", "efficiency", "cost_won_per_kwh"]
    )
