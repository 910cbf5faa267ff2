"""Two hours and a battery, on which (2.176) as printed proves a false bound. The numbers are made up."""

import numpy as np
import pandas as pd

from repro.devices.grid import add_grid
from repro.devices.plant import PlantModel
from repro.devices.specs import ELECTRICITY, Carrier, Grid, Plant, Storage
from repro.devices.storage import add_storage
from repro.methods.stochastic.benders import Variant, solve_benders
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.solver.options import DEFAULT_OPTIONS
from repro.studies.benders_cchp.hourly_cuts import solve_by_hour
from repro.studies.benders_cchp.time_windows.rounds import Horizon

PRICES, LOADS = (1.0, 3.0), (0.0, 1.0)
"""In $/kWh and kW."""


def counterexample() -> pd.DataFrame:
    """Return the bounds in dollars under each reading, from the plan that lets the empty battery only discharge."""
    plant = Plant(
        hours=(1, 2),
        carriers={ELECTRICITY: Carrier(demand=LOADS)},
        devices={
            "grid": Grid(buy_price=PRICES, sell_price=(0, 0)),
            "battery": Storage(carrier=ELECTRICITY, capacity=1, max_rate=1, exclusive=True),
        },
    )
    model = PlantModel(plant)
    add_grid(model, "grid")
    battery = add_storage(model, "battery")
    model.add_balances(uncertain=[ELECTRICITY])
    problem = two_stage(model.block, model.switches(), list(model.block.demand.values()), [LOADS])
    start, variant = np.zeros(len(problem.first)), Variant(multicut=True, floor=0.0)
    start[problem.template.columns([battery.discharging[1]])] = 1
    hours = Horizon.by_last_index(problem, []).periods
    solutions = {
        "none (the extensive form)": solve_extensive(problem),
        "for each scenario": solve_benders(problem, variant, start=start),
        "for each hour": solve_by_hour(problem, hours, variant, DEFAULT_OPTIONS, start=start),
    }
    return pd.DataFrame([{"cuts": name, **solution.columns} for name, solution in solutions.items()])
