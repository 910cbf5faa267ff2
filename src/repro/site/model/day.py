"""The one model of a day, in which every method plans and every plan is settled.

The *plan* is the first stage: which units run, each exclusive store's mode, and the day-ahead orders. Everything else
is recourse, and adapts on the day: outputs, flows, imbalance, surplus and lost load. A *trajectory* is one possible
value of every series in every step.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyomo.core as pyo

from repro.devices import specs
from repro.devices.assembly import model_of
from repro.devices.plant import PlantModel
from repro.methods.two_stage.problem import TwoStage, two_stage
from repro.site.config.equipment import SiteRenewable
from repro.site.config.settings import Settings
from repro.site.forecasting.timeline import Floats
from repro.site.model.describing import at_risk, describe_day
from repro.site.model.directions import Directions
from repro.site.model.standby import add_standby
from repro.solver.program import Indices, Vector
from repro.solver.result import Result, Status


class Day:
    """The model for one trajectory of the series."""

    def __init__(
        self,
        settings: Settings,
        values: pd.DataFrame,
        surplus_limit: float | None = None,
        *,
        carries_over: bool = False,
        one_way: bool = False,
    ) -> None:
        """With `surplus_limit`, a plan must be able to serve this trajectory with at most that surplus penalty.

        `carries_over` is as for `describe_day`. With `one_way`, the binaries of `directions` are not relaxed.
        """
        self.settings, self.plant = settings, describe_day(settings, values, carries_over=carries_over)
        self.values, self.one_way = values, one_way
        self.model = model_of(self.plant, uncertain=at_risk(settings))
        block, demands = self.model.block, {str(name): demand.series for name, demand in settings.demands.items()}
        self.sources: dict[tuple[str, str], str | float] = {
            (name, name): demands.get(name, 0.0) for name in at_risk(settings)
        }
        """The series or constant behind each uncertain quantity, by (carrier, demand or device), as in `uncertain`."""
        self.uncertain = list(block.demand.values())
        for name, device in settings.devices.items():
            if isinstance(device, SiteRenewable):
                self.sources[device.carrier, name] = device.output
                self.uncertain += block.device[name].available.values()
        net = [name for name in at_risk(settings) if self.plant.carriers[name].net]
        self.net = np.flatnonzero(np.repeat([key[0] == key[1] and key[0] in net for key in self.sources], len(values)))
        """The places in `uncertain` of the demands that may be negative. Their positive parts come last."""
        self.uncertain += block.sheddable.values()
        self.markets = {name: spec for name, spec in self.of_kind(specs.Connection).items() if spec.day_ahead}
        self.orders = {side: self.variables(self.markets, side) for side in ("buy", "sell")}
        self.decisions = [*_commitment(self.model, settings.devices), *self.orders["buy"], *self.orders["sell"]]
        for filling in () if one_way else self.variables(self.plant.devices, "filling"):
            filling.domain = pyo.UnitInterval
        self.limits_surplus = surplus_limit is not None
        self._trial = [] if surplus_limit is None else self._add_trial(surplus_limit)
        for name in self.of_kind(specs.DemandResponse):
            device = block.device[name]
            device.added = pyo.Var(self.model.steps, domain=pyo.NonNegativeReals)
            device.adding = pyo.Constraint(self.model.steps, rule=lambda b, t: b.added[t] >= b.shift[t])
        block.lost_of_shifted = pyo.ConstraintList()
        for carrier, t in block.lost_load:
            shifting = [name for name, spec in self.of_kind(specs.DemandResponse).items() if spec.carrier == carrier]
            if shifting:
                shifted = self.model.sheddable(carrier, t) + sum(block.device[name].shift[t] for name in shifting)
                block.lost_of_shifted.add(block.lost_load[carrier, t] <= shifted)
        self.quick = [name for name in self.model.switched if dict(settings.devices[name])["quick_start"]]
        self._standby = add_standby(self.model, self.quick) if settings.step_by_step else []

    def require_solution(self, result: Result) -> None:
        """Raise `NoSolutionError` if a solve of this day found none, with any cause in terms of the plant."""
        if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            self.model.solve_unaudited(self.settings.solver)
        result.objective  # noqa: B018 - raises if there is no solution

    @property
    def suspects(self) -> str:
        """The end of a message about a plan that cannot be run: the limits that may be the cause."""
        hard = [name for name, limit in self.plant.limits.items() if not limit.penalty]
        return f"; it may be unable to keep {' or '.join(hard)}" if hard else ""

    def of_kind(self, kind: type) -> dict[str, Any]:
        """Return the devices of one kind."""
        return {name: spec for name, spec in self.plant.devices.items() if isinstance(spec, kind)}

    def variables(self, devices: Iterable[str], *parts: str) -> list[Any]:
        """Return these variables or expressions of those devices that have them, step by step."""
        found = [self.model.block.device[name].component(part) for name in devices for part in parts]
        return [each for component in found if component is not None for each in component.values()]

    def columns(self, devices: Iterable[str], *parts: str) -> Indices:
        """Return the columns of `variables` in every program of the day."""
        return self.problem.template.columns(self.variables(devices, *parts))

    @cached_property
    def problem(self) -> TwoStage:
        """The two-stage problem, with this trajectory as its one scenario. Its first stage begins with `decisions`."""
        trajectory = [[each.lb for each in self.uncertain]]
        return two_stage(self.model.block, [*self.decisions, *self._trial], self.uncertain, trajectory)

    @cached_property
    def directions(self) -> Directions:
        """The stores that could waste energy by charging while they discharge."""
        stores, steps = (
            [name for name in self.plant.devices if self.variables([name], "filling")],
            len(self.plant.hours),
        )
        return Directions(
            *(self.columns(stores, part).reshape(-1, steps) for part in ("charge", "discharge", "filling"))
        )

    @cached_property
    def on_the_day(self) -> Indices:
        """The decisions that a settlement may change: the commitment of the units with a quick start."""
        return self.problem.template.columns(_commitment(self.model, self.quick))

    @cached_property
    def with_standby(self) -> TwoStage:
        """The problem for a planner who counts on quick starts. In `problem`, their standby is fixed at 0."""
        template = self.problem.template
        return self.problem.with_program(template.program.with_bounds(template.columns(self._standby), 0, np.inf))

    @cached_property
    def steps(self) -> Indices:
        """The step of each column, and -1 for a variable without one, such as a peak."""
        indices = [each.index() for each in self.problem.template.variables]
        steps = [index[-1] if isinstance(index, tuple) else index for index in indices]
        return np.array([step if isinstance(step, int) else -1 for step in steps])

    @cached_property
    def periods(self) -> Indices:
        """The same, with such a variable counted as the last step's."""
        return self.steps % len(self.plant.hours)

    @cached_property
    def penalty(self) -> Vector:
        """Each column's penalty for lost load, and for surplus that may not be dumped."""
        program = self.problem.template.program
        lost = self.problem.template.columns(self.model.block.lost_load.values())
        return np.asarray(self.surplus_penalty + np.bincount(lost, program.cost[lost], program.width))

    def scenarios(self, trajectories: Floats, names: pd.Index) -> Floats:
        """Return the uncertain quantities, with a row for each of the `trajectories`.

        That array is indexed by trajectory, step and series, and `names` labels its series.
        """
        parts = [
            trajectories[:, :, names.get_loc(source)]
            if isinstance(source, str)
            else np.full(trajectories.shape[:2], source)
            for source in self.sources.values()
        ]
        return self.completed(np.hstack(parts))

    def completed(self, scenarios: Floats) -> Floats:
        """Return scenarios with the positive part of each net demand, in place of any that they had."""
        given = scenarios[..., : len(self.uncertain) - len(self.net)]
        return np.concatenate([given, given[..., self.net].clip(min=0)], axis=-1)

    @cached_property
    def surplus_penalty(self) -> Vector:
        """Each column's penalty for surplus that may not be dumped."""
        return self.problem.template.linear(self._surplus_penalty(self.model))[0]

    @cached_property
    def shortfall_penalty(self) -> Vector:
        """Each column's penalty for storage that falls short of its required level."""
        cost, columns = self.problem.template.program.cost, self.columns(self.plant.devices, "shortfall")
        return np.where(np.isin(np.arange(len(cost)), columns), cost, 0.0)

    @cached_property
    def effort(self) -> Vector:
        """Weights to choose among alternative optima, on what is traded, stored, shifted, switched or dumped.

        Dumping weighs more than storing, and more the earlier it comes, so a store is filled first.
        """
        parts = ("drawn", "fed", "charge", "discharge", "added", "starts", "on")
        deviations = self.variables(self.markets, "drawn_more", "drawn_less", "fed_more", "fed_less")
        steps = len(self.plant.hours)
        dumped = sum((2 - t / steps) * surplus for (_, t), surplus in self.model.block.surplus.items())
        each = sum(self.variables(self.plant.devices, *parts))
        return self.problem.template.linear(each + dumped + 2 * sum(deviations))[0]

    def _surplus_penalty(self, model: PlantModel) -> Any:
        terms = [
            price * self.plant.step_hours * model.block.surplus[name, t]
            for name, carrier in self.plant.carriers.items()
            if not self.settings.may_spill(name)
            for t, price in enumerate(self.plant.per_step(carrier.surplus_cost).tolist())
        ]
        for name, limit in self.plant.limits.items():
            if limit.penalty:
                terms += [limit.penalty * self.plant.step_hours * each for each in model.block.excess[name, :]]
        return sum(terms)

    def _add_trial(self, surplus_limit: float) -> list[Any]:
        """Add a copy of the plant that costs nothing, shares the commitment, and stays within the limit on surplus."""
        block = self.model.block
        block.trial = pyo.Block(concrete=True)
        trial = model_of(self.plant, block=block.trial)
        trial.block.cost.deactivate()
        trial.block.limits = pyo.ConstraintList()
        trial.block.limits.add(self._surplus_penalty(trial) <= surplus_limit)
        for own, copy in zip(*(_commitment(each, self.plant.devices) for each in (self.model, trial)), strict=True):
            trial.block.limits.add(own == copy)
        return list(trial.block.component_data_objects(pyo.Var))


def _commitment(model: PlantModel, devices: Iterable[str]) -> list[Any]:
    """Return the on/off and mode variables of these devices and their units, and the pieces of CHP regions."""
    blocks = {name: model.block.device[name] for name in devices}
    units = [unit for block in blocks.values() if hasattr(block, "unit") for unit in block.unit.values()]
    pieces = [block.in_piece for block in blocks.values() if hasattr(block, "in_piece")]
    further = [*pieces, *(unit.starts for unit in units), *(unit.stops for unit in units)]
    return [*model.switches(blocks), *(each for series in further for each in series.values())]
