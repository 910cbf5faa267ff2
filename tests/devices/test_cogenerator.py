import numpy as np
import pytest
import shapely
from matplotlib.path import Path
from pydantic import ValidationError

from repro.devices.assembly import model_of
from repro.devices.audit import audit
from repro.devices.polygon import convex_hull, convex_pieces
from repro.devices.power_curves import solar_kw, wind_share
from repro.devices.specs import Carrier, Cogenerator, DemandResponse, Generator, Grid, Plant, Renewable, Storage
from repro.errors import AuditError, InfeasibleError
from repro.solver.options import SolverOptions

CONVEX = ((247, 0), (215, 180), (81, 104.8), (98.8, 0))
NON_CONVEX = ((125.8, 0), (125.8, 32.4), (110.2, 135.6), (40, 75), (44, 15.9), (44, 0))
COSTS = ("power_squared_cost", "power_cost", "no_load_cost", "heat_squared_cost", "heat_cost", "cross_cost")


def chp(region, *costs, **more):
    return Cogenerator(region=region, **dict(zip(COSTS, costs, strict=True)), **more)


def plant_of(power, heat, **devices):
    carriers = {"electricity": Carrier(demand=power), "heat": Carrier(demand=heat)}
    return Plant(hours=tuple(range(1, len(power) + 1)), carriers=carriers, devices=devices)


def dispatch(power, heat, region, gap):
    model = model_of(
        plant_of(
            [power],
            [heat],
            first=chp(CONVEX, 0.0345, 14.5, 2650, 0.03, 4.2, 0.031),
            second=chp(region, 0.0435, 36, 1250, 0.027, 0.6, 0.011),
            unit=Generator(capacity=150, marginal_cost=50),
            boiler=Generator(carrier="heat", capacity=None, marginal_cost=23.4),
        )
    )
    for name in ("first", "second"):
        model.block.device[name].on[0].setlb(1)
    return model.solve(SolverOptions(gap=gap))


@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-8])
@pytest.mark.parametrize(
    ("power", "heat", "region", "cost"),
    [(200, 115, NON_CONVEX, 9257.075), (160, 20, NON_CONVEX, 7742.0656), (160, 20, convex_hull(NON_CONVEX), 7728.3031)],
)
def test_the_classic_dispatch_benchmark_lies_between_bound_and_true_cost(power, heat, region, cost, gap):
    result = dispatch(power, heat, region, gap).result
    assert result.bound - 1e-4 <= cost <= result.objective + 1e-4
    assert result.gap == pytest.approx(1 - result.bound / result.objective, abs=1e-12)
    assert result.gap <= gap


def star(seed):
    rng = np.random.default_rng(seed)
    angles = (np.arange(9) + rng.uniform(0, 0.8, 9)) * 2 * np.pi / 9
    return [tuple(point) for point in (5 + rng.uniform(0.5, 4, (9, 1)) * np.c_[np.cos(angles), np.sin(angles)])]


@pytest.mark.parametrize("seed", range(8))
def test_a_unit_can_serve_exactly_the_points_of_any_simple_polygon(seed):
    region = star(seed)[:: 1 if seed % 2 else -1]
    assert sum(shapely.Polygon(piece).area for piece in convex_pieces(region)) == pytest.approx(
        shapely.Polygon(region).area
    )

    for power, heat in np.random.default_rng(seed).uniform(2, 8, (10, 2)):
        try:
            served = model_of(plant_of([power], [heat], unit=chp(region, 0, 1, 0, 0, 1, 0))).solve().cost > 0
        except InfeasibleError:
            served = False
        assert served == Path(region).contains_point((power, heat))


@pytest.mark.parametrize(
    ("region", "cross", "message"),
    [
        (((0, 0), (2, 2), (2, 0), (0, 2)), 0, r"intersects itself at \(1, 1\)"),
        (((0, 0), (1, 1), (2, 2)), 0, "no area"),
        ((), 0, "no area"),
        (CONVEX, 2.1, "not convex: cross_cost = 2.1 must lie within ±2"),
        (CONVEX, -2.1, "not convex"),
    ],
)
def test_an_impossible_unit_is_refused(region, cross, message):
    with pytest.raises(ValidationError, match=message):
        chp(region, 1, 1, 1, 1, 1, cross)


def test_starts_and_stops_cost_money_and_move_heat_as_worked_by_hand():
    switching = {"start_up_cost": 7, "shut_down_cost": 3, "start_up_heat_loss": 2, "shut_down_heat_gain": 1}
    unit = Generator(capacity=5, min_output=5, marginal_cost=1, **switching)
    boiler = Generator(carrier="heat", capacity=None, marginal_cost=10)
    schedule = model_of(plant_of([0, 5, 0], [4, 4, 4], unit=unit, boiler=boiler)).solve()
    assert schedule.hourly["boiler.output"].tolist() == pytest.approx([4, 6, 3])
    assert schedule.cost == pytest.approx(5 + 7 + 3 + 130)


def test_an_idle_unit_cannot_start_and_stop_at_once_to_make_heat():
    unit = Generator(capacity=5, min_output=5, marginal_cost=1, shut_down_heat_gain=4)
    boiler = Generator(carrier="heat", capacity=None, marginal_cost=10)
    assert model_of(plant_of([0], [4], unit=unit, boiler=boiler)).solve().cost == pytest.approx(40)


def test_demand_moves_within_its_limits_and_wind_is_curtailed_at_the_export_limit():
    devices = {
        "shifting": DemandResponse(max_increase=0.5, max_decrease=0.2),
        "wind": Renewable(output=(30, 0), curtailable=True),
        "grid": Grid(buy_price=(1, 9), sell_price=(1, 9), max_sell=5),
    }
    hourly = model_of(plant_of([10, 10], [0, 0], **devices)).solve().hourly
    assert hourly["shifting.shift"].tolist() == pytest.approx([2, -2])
    assert hourly["wind.output"].tolist() == pytest.approx([17, 0])


@pytest.mark.parametrize("exclusive", [True, False])
def test_only_exclusive_modes_stop_a_full_battery_from_wasting_energy_at_a_negative_price(exclusive):
    battery = Storage(
        carrier="electricity", capacity=6, initial_level=6, max_rate=3, charge_efficiency=0.5, exclusive=exclusive
    )
    plant = plant_of([1], [0], battery=battery, grid=Grid(buy_price=(-10,)))
    assert model_of(plant).solve().cost == pytest.approx(-10 if exclusive else -25)


def test_the_audit_catches_an_error_in_any_value_of_these_devices():
    plant = plant_of(
        [150, 60, 200],
        [60, 50, 90],
        unit=chp(NON_CONVEX, 0.04, 36, 125, 0.03, 0.6, 0.01, start_up_cost=5, shut_down_cost=1, start_up_heat_loss=2),
        wind=Renewable(output=(30, 90, 0), curtailable=True),
        shifting=DemandResponse(max_increase=0.2, max_decrease=0.2),
        battery=Storage(carrier="electricity", capacity=20, max_rate=9, exclusive=True),
        grid=Grid(buy_price=(50, 20, 70), max_buy=90),
    )
    schedule = model_of(plant).solve()
    for column in schedule.hourly:
        for hour in plant.hours:
            hourly = schedule.hourly
            hourly.loc[hour, column] += 0.01
            with pytest.raises(AuditError):
                audit(plant, hourly, schedule.cost)
    smaller = plant.devices["unit"].model_copy(update={"region": [(p / 2, h) for p, h in NON_CONVEX]})
    with pytest.raises(AuditError, match="unit distance from its region"):
        audit(plant.model_copy(update={"devices": {**plant.devices, "unit": smaller}}), schedule.hourly, schedule.cost)


def test_the_power_curves_at_their_corners():
    assert wind_share([0, 3, 6, 9, 25, 25.1], 3, 9, 25).tolist() == [0, 0, 0.5, 1, 1, 0]
    assert solar_kw([1, 0.5], [25, 45], 100, 0.2, 0.005).tolist() == pytest.approx([20, 9])
