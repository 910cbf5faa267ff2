import pytest
from pydantic import ValidationError

from repro.devices.assembly import model_of
from repro.devices.plant import PlantModel
from repro.devices.specs import Carrier, Generator, Grid, Plant, Renewable, Storage
from repro.errors import InfeasibleError, NoSolutionError
from repro.solver.highs import CompiledModel
from support import trigeneration


def electric_plant(demand, step_hours=1.0, **devices):
    carriers = {"electricity": Carrier(demand=demand)}
    return Plant(hours=tuple(range(1, len(demand) + 1)), step_hours=step_hours, carriers=carriers, devices=devices)


@pytest.mark.parametrize("steps_per_hour", [2, 4])
def test_devices_give_the_same_energy_and_cost_at_shorter_steps(steps_per_hour):
    hourly, finer = (model_of(trigeneration(steps)).solve() for steps in (1, steps_per_hour))
    assert finer.costs == pytest.approx(hourly.costs)
    flows = [name for name in hourly.hourly if not name.endswith((".level", ".starts", ".stops"))]
    energy = hourly.hourly[flows].sum()
    assert (finer.hourly[flows].sum() / steps_per_hour).to_dict() == pytest.approx(energy.to_dict())
    assert (energy.drop(["grid.sell", "electricity.surplus", "heat.surplus", "cooling.surplus"]) > 0).all()


@pytest.mark.parametrize("step_hours", [0.25, 1, 2])
@pytest.mark.parametrize(("demand", "sun"), [(0, 30), (10, 0)])
def test_a_leaking_store_loses_its_share_and_gains_nothing_at_any_step(step_hours, demand, sun):
    store = Storage(carrier="electricity", capacity=500, initial_level=100, standing_loss=0.1)
    plant = electric_plant((demand,), step_hours, store=store, sun=Renewable(output=(sun,)))
    level = model_of(plant).solve().hourly["store.level"].item()
    assert level == pytest.approx(100 * 0.9**step_hours + (sun - demand) * step_hours)


def test_a_battery_shifts_energy_as_worked_by_hand():
    battery = Storage(carrier="electricity", capacity=45, charge_efficiency=0.9, discharge_efficiency=0.8)
    schedule = model_of(electric_plant((0, 100), battery=battery, grid=Grid(buy_price=(1, 10)))).solve()
    assert schedule.cost == pytest.approx(50 * 1 + (100 - 45 * 0.8) * 10)


@pytest.mark.parametrize("initial", [0, 25, 50])
def test_a_one_step_horizon_yields_the_initial_level_and_no_more(initial):
    store = Storage(carrier="electricity", capacity=50, initial_level=initial)
    assert model_of(electric_plant((80,), store=store, grid=Grid(buy_price=(1,)))).solve().cost == 80 - initial


@pytest.mark.parametrize(("start_up", "on_at_start", "cost"), [(5, 0, 70), (50, 0, 130), (50, 1, 80), (999, 0, 200)])
def test_a_unit_idles_restarts_or_stays_off_as_its_start_up_cost_says(start_up, on_at_start, cost):
    unit = Generator(
        capacity=10, marginal_cost=1, no_load_cost=20, start_up_cost=start_up, units_on_at_start=on_at_start
    )
    plant = electric_plant((10, 0, 10), unit=unit, grid=Grid(buy_price=(10, 10, 10)))
    assert model_of(plant).solve().cost == pytest.approx(cost)


def test_a_shortage_is_explained_by_carrier_and_hour():
    demand = [100] * 24
    demand[11] = 241
    boiler = Generator(carrier="heat", capacity=200, marginal_cost=1)
    plant = Plant(hours=tuple(range(1, 25)), carriers={"heat": Carrier(demand=demand)}, devices={"boiler": boiler})
    with pytest.raises(NoSolutionError, match=r"^heat demand exceeds supply by 41 kW in hour 12$"):
        model_of(plant).solve()


def test_a_surplus_is_explained_and_long_lists_are_cut():
    plant = electric_plant((1,) * 8, sun=Renewable(output=range(2, 10)))
    with pytest.raises(NoSolutionError, match=r"^electricity supply .* by 8 kW in hour 8;.* and 3 smaller"):
        model_of(plant).solve()


def test_a_store_that_cannot_keep_its_minimum_level_is_not_blamed_on_demand():
    store = Storage(carrier="electricity", capacity=9, min_level=5, initial_level=5, standing_loss=0.5, max_rate=1)
    with pytest.raises(NoSolutionError, match="whatever the demand"):
        model_of(electric_plant((1,), store=store, grid=Grid(buy_price=(1,)))).solve()


def test_a_time_limit_during_the_diagnosis_blames_neither_devices_nor_demand(monkeypatch):
    def out_of_time(*_):
        raise NoSolutionError("out of time")

    monkeypatch.setattr(CompiledModel, "least_violation", out_of_time)
    with pytest.raises(InfeasibleError, match="the cause is unknown: out of time"):
        model_of(electric_plant((2,), sun=Renewable(output=(1,)))).solve()


def test_unbounded_profit_is_explained():
    with pytest.raises(NoSolutionError, match="no lower limit"):
        model_of(electric_plant((1,), grid=Grid(buy_price=(1,), sell_price=(2,)))).solve()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Storage(carrier="heat", capacity=5, initial_level=6), "initial_level"),
        (lambda: Generator(capacity=None, marginal_cost=1, start_up_cost=1), "needs a capacity"),
        (lambda: Generator(capacity=1, marginal_cost=1, min_output=2), "min_output exceeds"),
        (lambda: electric_plant((1, 2), grid=Grid(buy_price=(1,))), "grid.buy_price has 1 values for 2 steps"),
        (lambda: electric_plant((1,), chp=Generator(capacity=1, marginal_cost=1, heat_ratio=1)), "carrier heat"),
        (lambda: electric_plant((float("nan"),)), "finite"),
    ],
)
def test_an_impossible_description_is_refused(make, message):
    with pytest.raises(ValidationError, match=message):
        make()


def test_a_device_without_a_block_is_noticed():
    with pytest.raises(TypeError, match="no block was added for grid"):
        PlantModel(electric_plant((1,), grid=Grid(buy_price=(1,)))).add_balances()
