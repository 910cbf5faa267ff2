"""The deterministic model (1)-(15), and its robust counterpart (27)-(30) for each case."""

import pyomo.environ as pyo

from repro.devices.converter import add_converter
from repro.devices.generator import add_generator
from repro.devices.grid import add_grid
from repro.devices.plant import PlantModel
from repro.devices.renewable import add_renewable
from repro.devices.schedule import Schedule
from repro.devices.specs import Plant
from repro.devices.storage import add_storage
from repro.errors import NoSolutionError
from repro.methods.robust.counterpart import meet_worst_case
from repro.studies.robust_trigen.audit import audit_store_limits
from repro.studies.robust_trigen.config import Config, HeatStore, Store
from repro.studies.robust_trigen.plant import CASES, describe_plant, deviated, max_deviations


def build_model(config: Config, plant: Plant, block: pyo.Block | None = None) -> PlantModel:
    """Return (1)-(15) for the demand of `plant`, in kW and won."""
    model = PlantModel(plant, block)
    add_generator(model, "chp")  # (5)
    add_generator(model, "boiler")
    add_converter(model, "chiller")  # (6)
    add_converter(model, "heat_pump")  # (7)
    add_grid(model, "grid")
    add_renewable(model, "renewable")
    add_battery(model, config.battery)
    add_heat_store(model, config.heat_store)
    model.add_balances()  # (1)-(4)
    return model


def add_battery(model: PlantModel, battery: Store) -> None:
    """Add (8)-(11)."""
    block = add_storage(model, "battery")  # (10), (11)
    block.equation_8 = pyo.Constraint(
        model.steps, rule=lambda b, t: b.charge[t] <= (battery.capacity_kwh - b.level_before[t]) / battery.efficiency
    )
    block.equation_9 = pyo.Constraint(
        model.steps, rule=lambda b, t: b.discharge[t] <= (b.level_before[t] - battery.min_kwh) * battery.efficiency
    )


def add_heat_store(model: PlantModel, store: HeatStore) -> None:
    """Add (12)-(15)."""
    block = add_storage(model, "heat_store")  # (14), (15)
    sign = -1 if store.equation_12 == "as_printed" else +1  # as printed, discharging takes up room
    block.equation_12 = pyo.Constraint(
        model.steps, rule=lambda b, t: b.charge[t] <= store.capacity_kwh - b.level_before[t] + sign * b.discharge[t]
    )
    block.equation_13 = pyo.Constraint(
        model.steps, rule=lambda b, t: b.discharge[t] <= b.level_before[t] + b.charge[t] - store.min_kwh
    )


def build_case(config: Config, case: str, budget: float) -> PlantModel:
    """Return the robust counterpart in which each balance of the case's carriers has this budget."""
    plant = describe_plant(config)
    model = build_model(config, plant)
    deviation = max_deviations(config, plant)
    for carrier in CASES[case]:
        for t in model.steps:
            meet_worst_case(model.block.balance[carrier, t], [deviation[carrier][t]], budget)
    return model


def solve_model(config: Config, model: PlantModel, serves: Plant | None = None) -> Schedule:
    """Solve a model of this plant, and audit the paper's own storage limits as well as the shared rules."""
    schedule = model.solve(config.solver, serves=serves)
    audit_store_limits(config, model.plant, schedule.hourly)
    return schedule


def worst_plant(config: Config, plant: Plant, case: str, budget: float) -> Plant:
    """Return `plant` at the demand that a case must serve. Each balance has a single uncertain entry."""
    return deviated(config, plant, dict.fromkeys(CASES[case], min(budget, 1.0)))


def solve_case(config: Config, case: str, budget: float) -> tuple[PlantModel, Schedule]:
    """Return a case's model and its audited schedule."""
    model = build_case(config, case, budget)
    try:
        return model, solve_model(config, model, serves=worst_plant(config, model.plant, case, budget))
    except NoSolutionError as error:
        raise type(error)(f"case {case}: {error}") from None
