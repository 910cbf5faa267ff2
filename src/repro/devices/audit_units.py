"""The audit of generators, cogenerators and converters: their switching, ramps, outputs and fuel."""

import numpy as np
from numpy.typing import NDArray

from repro.devices import polygon
from repro.devices.ledger import Ledger
from repro.devices.specs import ELECTRICITY, HEAT, Cogenerator, Converter, Generator, Modulating, Switched

Floats = NDArray[np.float64]


def check_generator(ledger: Ledger, name: str, spec: Generator) -> None:
    """Check a fleet, and also each of its units if the schedule lists them one by one."""
    output = ledger.series(name, "output")
    ledger.supply[spec.carrier] += output
    ledger.pay(f"{name}_fuel", spec.marginal_cost, output)
    ledger.emit(name, spec.co2_kg_per_kwh, output)
    on = _commitment(ledger, name, spec, spec.units) if spec.committed else np.full(output.shape, float(spec.units))
    if spec.makes_heat:
        ledger.equal(f"{name} heat", ledger.series(name, "heat"), output * spec.heat_ratio + spec.no_load_heat * on)
        ledger.supply[HEAT] += ledger.series(name, "heat")
    parts = _each_unit(ledger, name, spec) if spec.unit_by_unit else {name: (output, on, spec.running_at_start)}
    breakpoints = spec.output_range[0] + spec.segment_length * np.arange(spec.segments + 1)
    squares = np.zeros_like(output)
    for label, (rate, running, at_start) in parts.items():
        _output(ledger, label, spec, rate, running, at_start)
        squares += running * np.interp(rate / running.clip(min=1), breakpoints, breakpoints**2)
    if spec.squared_cost:
        ledger.pay(f"{name}_curve", spec.squared_cost, squares)


def check_converter(ledger: Ledger, name: str, spec: Converter) -> None:
    """Check a converter's output against its limits and its input."""
    output, drawn = ledger.series(name, "output"), ledger.series(name, "input")
    on = _commitment(ledger, name, spec, 1) if spec.committed else np.ones(output.shape)
    _output(ledger, name, spec, output, on, spec.running_at_start)
    ledger.equal(f"{name} output", output, np.multiply(spec.efficiency, drawn))
    ledger.supply[spec.carrier] += output
    ledger.supply[spec.source] -= drawn
    ledger.pay(f"{name}_running", spec.marginal_cost, output)
    ledger.emit(name, spec.co2_kg_per_kwh, output)


def check_cogenerator(ledger: Ledger, name: str, spec: Cogenerator) -> None:
    """Check a unit against its region, and charge its true quadratic cost."""
    power, heat, on = ledger.series(name, "output"), ledger.series(name, "heat"), _commitment(ledger, name, spec, 1)
    outside = np.where(on > 0, polygon.distance(spec.region, np.c_[power, heat]), np.hypot(power, heat))
    ledger.equal(f"{name} distance from its region", outside / max(1, np.max(spec.region)), 0)
    ledger.within(f"{name} output", power, 0, np.multiply(spec.output_range[1], spec.available))
    _ramps(ledger, name, spec, power, on, spec.units_on_at_start)
    ledger.supply[ELECTRICITY] += power
    ledger.supply[HEAT] += heat
    cost_per_power = np.add(spec.power_cost, power * spec.power_squared_cost) + heat * spec.cross_cost
    cost_per_heat = np.add(spec.heat_cost, heat * spec.heat_squared_cost)
    ledger.pay(f"{name}_fuel", 1.0, cost_per_power * power + cost_per_heat * heat)
    ledger.emit(name, spec.co2_kg_per_kwh, power)


def _output(ledger: Ledger, label: str, spec: Modulating, output: Floats, on: Floats, at_start: int) -> None:
    max_output = np.where(on > 0, np.inf, 0) if spec.capacity is None else on * spec.capacity * spec.available
    ledger.within(f"{label} output", output, on * spec.min_output, max_output)
    _ramps(ledger, label, spec, output, on, at_start)


def _commitment(ledger: Ledger, name: str, spec: Switched, units: int) -> Floats:
    on, starts, stops = ledger.count(name, "on", units), ledger.series(name, "starts"), ledger.series(name, "stops")
    before = np.append(spec.units_on_at_start, on[:-1])
    ledger.within(f"{name} starts", starts, (on - before).clip(min=0), np.minimum(on, units - before))
    ledger.equal(f"{name} stops", stops, starts + before - on)
    ledger.equal(f"{name} units on in an outage", on * np.equal(spec.available, 0), 0)
    _minimum_times(ledger, name, spec, on, units, spec.units_on_at_start)
    ledger.pay(f"{name}_no_load", spec.no_load_cost, on)
    ledger.pay_each(f"{name}_start_up", spec.start_up_cost, starts)
    if spec.shut_down_cost:
        ledger.pay_each(f"{name}_shut_down", spec.shut_down_cost, stops)
    if spec.start_up_heat_loss or spec.shut_down_heat_gain:
        rate, energy = ledger.series(name, "switching_heat"), spec.shut_down_heat_gain * stops
        ledger.equal(
            f"{name} switching heat", rate * ledger.plant.step_hours, energy - spec.start_up_heat_loss * starts
        )
        ledger.supply[HEAT] += rate
    return on


def _minimum_times(ledger: Ledger, label: str, spec: Switched, on: Floats, units: int, at_start: int) -> None:
    """Check the minimum up and down times by simulation. The unit that has been longest in its state switches first."""
    if not (spec.min_up_hours or spec.min_down_hours) or not np.isfinite(on).all():
        return
    since = -np.inf if spec.hours_in_state_at_start is None else -spec.hours_in_state_at_start
    running, resting = [since] * at_start, [since] * (units - at_start)
    for t, count in enumerate(on.round().clip(0, units)):
        now = t * ledger.plant.step_hours
        if count < len(running):
            leaving, joining, key = running, resting, "min_up_hours"
        else:
            leaving, joining, key = resting, running, "min_down_hours"
        while len(running) != count:
            joining.append(now)
            if (lasted := now - leaving.pop(0)) < getattr(spec, key) - 1e-8:
                ledger.faults.append(
                    f"{label} switches after {lasted:g} h in hour {ledger.plant.hours[t]:g}: see {key}"
                )
                return


def _each_unit(ledger: Ledger, name: str, spec: Generator) -> dict[str, tuple[Floats, Floats, int]]:
    """Return each unit's output, whether it is on, and whether it was on at the start."""
    parts, starts = {}, []
    for number in range(1, spec.units + 1):
        on, at_start = ledger.count(name, f"on_{number}", 1), int(number <= spec.units_on_at_start)
        _minimum_times(ledger, f"{name} unit {number}", spec, on, 1, at_start)
        parts[f"{name} unit {number}"] = (ledger.series(name, f"output_{number}"), on, at_start)
        starts.append(np.diff(on, prepend=at_start).clip(min=0))
    outputs, running, _ = zip(*parts.values(), strict=True)
    for quantity, each in [("output", outputs), ("on", running), ("starts", starts)]:
        ledger.equal(f"{name} {quantity} of all units", ledger.series(name, quantity), np.sum(each, axis=0))
    return parts


def _ramps(ledger: Ledger, label: str, spec: Switched, output: Floats, on: Floats, at_start: int) -> None:
    if spec.ramp_kw_per_hour is None:
        return
    ramp = ledger.plant.per_step(spec.ramp_kw_per_hour) * ledger.plant.step_hours
    was_on, minimum = np.append(at_start, on[:-1]), ledger.plant.per_step(spec.min_outputs)
    while_running = np.where(on > was_on, minimum, np.append(minimum[0], minimum[:-1]))
    max_change = np.where(on == was_on, ramp * on, np.maximum(ramp, while_running))
    if at_start and spec.output_at_start is None:
        max_change[0] = np.inf
    change = np.diff(output, prepend=at_start * (spec.output_at_start or 0))
    ledger.within(f"{label} change of output", change, -max_change, max_change)
