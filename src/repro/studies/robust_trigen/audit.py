"""The audit of (8), (9), (12) and (13): this paper's own limits, which the shared audit does not know."""

import numpy as np
import pandas as pd

from repro.devices.ledger import Ledger
from repro.devices.specs import Plant
from repro.studies.robust_trigen.config import Config


def audit_store_limits(config: Config, plant: Plant, hourly: pd.DataFrame) -> None:
    """Raise `AuditError` if the battery or the heat store is charged or discharged faster than the paper allows."""
    ledger = Ledger(plant, hourly)
    battery, store = config.battery, config.heat_store

    before = np.append(battery.initial_kwh, ledger.series("battery", "level")[:-1])
    ledger.within(
        "battery charge (8)",
        ledger.series("battery", "charge"),
        0,
        (battery.capacity_kwh - before) / battery.efficiency,
    )
    ledger.within(
        "battery discharge (9)",
        ledger.series("battery", "discharge"),
        0,
        (before - battery.min_kwh) * battery.efficiency,
    )

    before = np.append(store.initial_kwh, ledger.series("heat_store", "level")[:-1])
    charge, discharge = ledger.series("heat_store", "charge"), ledger.series("heat_store", "discharge")
    sign = -1 if store.equation_12 == "as_printed" else +1
    room = store.capacity_kwh - before + sign * discharge
    ledger.within("heat_store charge (12)", charge, 0, room)
    ledger.within("heat_store discharge (13)", discharge, 0, before + charge - store.min_kwh)
    ledger.raise_faults()
