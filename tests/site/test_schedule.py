import json
import re

import jsonschema
import numpy as np
import pandas as pd
import pytest
import yaml
from small_sites import write_site

import repro
from repro.cli.main import main
from repro.errors import InputError
from repro.site.config.loading import load_site, read_settings
from repro.site.config.method_settings import METHODS
from support import ROOT, contents

RELEASED = ROOT / "tests" / "released" / "sites"


@pytest.mark.parametrize("method", METHODS)
def test_a_two_hour_plant_costs_what_one_works_out_by_hand(tmp_path, method):
    """Hour 1: buy the 10 kWh and 10 more for the battery, 2. Hour 2: the battery gives 8, and the CHP 12 for 2.4 + 1.

    Its 12 kWh of heat leave 3 to the boiler, 0.15, after 15 in the first hour, 0.75. That is 6.3 in all.
    """
    table = pd.DataFrame({"load": [10, 20], "price": [0.1, 0.5]}, pd.date_range("2024-01-01", periods=2, freq="h"))
    path = write_site(
        tmp_path,
        table,
        demands={"electricity": {"series": "load", "lost_load_cost": 9}, "heat": {"series": 15, "lost_load_cost": 9}},
        devices={
            "chp": {"type": "generator", "capacity": 15, "marginal_cost": 0.2, "heat_ratio": 1, "start_up_cost": 1},
            "boiler": {"type": "generator", "carrier": "heat", "capacity": 50, "marginal_cost": 0.05},
            "battery": {"type": "storage", "carrier": "electricity", "capacity": 8, "charge_efficiency": 0.8},
            "grid": {"type": "grid", "buy_price": "price", "max_buy": 50},
        },
    )
    tables = repro.schedule(path, method)
    assert tables["summary"].iloc[0][["objective", "cost_at_forecast", "expected_cost"]].tolist() == pytest.approx(
        [6.3] * 3
    )
    assert tables["schedule"].query("device == 'grid' and quantity == 'buy'")["value"].tolist() == pytest.approx(
        [20, 0]
    )


def random_site(folder, seed):
    rng = np.random.default_rng(seed)
    minutes = int(rng.choice([15, 60]))
    times = pd.date_range("2024-01-01", periods=6, freq=f"{minutes}min")
    table = pd.DataFrame(rng.uniform(0, 40, (6, 4)), times, ["electricity", "heat", "cooling", "wind"])
    table["price"] = rng.uniform(-0.1, 0.3, 6)
    size, store = (lambda: float(rng.uniform(5, 40))), {"type": "storage", "max_rate": 10, "charge_efficiency": 0.9}
    optional = {
        "chp": {
            "type": "generator",
            "capacity": size(),
            "min_output": 4,
            "marginal_cost": 0.1,
            "heat_ratio": 1.2,
            "units": 2,
        },
        "turbine": {
            "type": "cogenerator",
            "region": [[30, 0], [25, 30], [8, 20], [10, 5], [10, 0]],
            **{"power_cost": 0.08, "heat_cost": 0.01, "power_squared_cost": 0.001 * (seed % 2), "start_up_cost": 0.5},
        },
        "boiler": {"type": "generator", "carrier": "heat", "capacity": size(), "marginal_cost": 0.05},
        "absorber": {
            "type": "converter",
            "source": "heat",
            "carrier": "cooling",
            "efficiency": 0.7,
            "capacity": size(),
        },
        "battery": store | {"carrier": "electricity", "capacity": size(), "exclusive": True, "initial_level": 3},
        "ice": store | {"carrier": "cooling", "capacity": size(), "standing_loss": 0.02},
        "shift": {"type": "demand_response", "max_increase": 0.2, "max_decrease": 0.1},
    }
    devices = {name: device for name, device in optional.items() if rng.random() < 0.7}
    devices["wind"] = {"type": "renewable", "output": "wind", "curtailable": bool(seed % 3)}
    devices["grid"] = {
        "type": "grid",
        "buy_price": "price",
        "fee": 0.02,
        "max_buy": size(),
        "sell_price": ["price", None][seed % 2],
    }
    demands = {name: {"series": name, "lost_load_cost": 2} for name in ("electricity", "heat", "cooling")}
    return write_site(
        folder, table, step_minutes=minutes, demands=demands, devices=devices, solver={"gap": 1e-7}
    ), table


@pytest.mark.parametrize("seed", range(10))
def test_random_plants_balance_and_without_uncertainty_all_methods_agree(tmp_path, seed):
    path, series = random_site(tmp_path, seed)
    plans = [repro.schedule(path, method) for method in METHODS]
    costs = [tables["summary"].at[0, "objective"] for tables in plans]
    assert costs == pytest.approx([costs[0]] * len(METHODS), rel=1e-5)
    terms = {
        "electricity": "chp.output turbine.output wind.output grid.buy -grid.sell battery.discharge -battery.charge "
        "-shift.shift grid_imbalance.buy -grid_imbalance.sell",
        "heat": "chp.heat turbine.heat boiler.output -absorber.input",
        "cooling": "absorber.output ice.discharge -ice.charge",
    }
    schedule = plans[seed % len(plans)]["schedule"]
    names = schedule["device"].str.replace(" ", "_") + "." + schedule["quantity"]
    wide = schedule.assign(name=names).pivot(index="timestamp", columns="name", values="value")
    for carrier, flows in terms.items():
        signed = [*flows.split(), f"{carrier}.lost_load", f"-{carrier}.surplus"]
        supply = sum(wide.get(term.lstrip("-"), 0) * (-1 if term[0] == "-" else 1) for term in signed)
        assert supply.tolist() == pytest.approx(series[carrier].tolist(), abs=1e-5)


def test_init_gives_a_valid_site_and_a_whole_report_and_replaces_nothing(tmp_path, capsys):
    main(["init", str(tmp_path)])
    jsonschema.validate(
        yaml.safe_load((tmp_path / "site.yaml").read_text()), json.loads((tmp_path / "site.schema.json").read_text())
    )
    main(["schedule", str(tmp_path / "site.yaml"), "--method", "kl", "--out", str(tmp_path / "out")])
    summary, page = json.loads((tmp_path / "out/summary.json").read_text()), (tmp_path / "out/report.html").read_text()
    assert (summary["status"], summary["start"]) == ("optimal", "2025-05-12T00:00:00-04:00")
    assert 0 <= summary["gap"] <= 0.005
    assert summary["objective"] > summary["cost_at_forecast"] > 0
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:"] * 2
    before = contents(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(["init", str(tmp_path)])
    assert "exists already" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_names_stay_text_in_the_page_and_in_a_spreadsheet(example, tmp_path):
    names = ["=1+1", "<script>alert(1)</script>", "@x;=2", "锅炉 $a$", "007"]
    boiler = {"type": "generator", "carrier": "heat", "capacity": 3, "min_output": 1, "marginal_cost": 0.001}
    path = example({"name": "<b>{{ 7 * 7 }}", "devices": dict.fromkeys(names, boiler)})
    assert set(names) < set(repro.schedule(path, "deterministic", out=tmp_path)["schedule"]["device"])
    page, text = (tmp_path / "report.html").read_text(), (tmp_path / "schedule.csv").read_text()
    assert "<script" not in page
    assert "&lt;b&gt;{{ 7 * 7 }}" in page
    assert all(f'"{name}"' in text for name in ("'=1+1", "'@x;=2", "锅炉 $a$", "'007"))


def test_more_caution_plans_for_more(example):
    for method, parameter, values in [
        ("chance", "risk", (0.4, 0.05)),
        ("robust", "budget", (0.2, 2)),
        ("kl", "risk", (0.4, 0.05)),
        ("igdt", "beta", (0.02, 0.2)),
    ]:
        bold, careful = (
            repro.schedule(example({f"methods.{method}.{parameter}": v}), method)["summary"].iloc[0] for v in values
        )
        assert careful["objective"] > bold["objective"]
    base = repro.schedule(example(), "deterministic")["summary"].at[0, "objective"]
    assert careful["objective"] == pytest.approx(1.2 * base, rel=0.01), "IGDT spends just what beta allows"


def test_other_units_and_steps_give_the_same_site(example):
    path = example()
    clean, meter = (
        load_site(path).table,
        pd.read_csv(path.parent / "meter.csv", skiprows=1, index_col=0, parse_dates=True),
    )
    quarters = meter.reindex(pd.date_range(meter.index[0], periods=4 * len(meter), freq="15min"), method="ffill")
    other = quarters.set_axis(["Electricity (kWh)", "Heat (mmBTU)", "Cooling (MW)"], axis=1) * [
        0.25,
        0.25 / 293.07107,
        0.001,
    ]
    other.to_csv(path.parent / "meter.csv", sep=";", decimal=",", date_format="%d.%m.%y %H:%M", encoding="utf-16")
    pd.testing.assert_frame_equal(load_site(path).table, clean, rtol=1e-6)
    fine = load_site(example({"step_minutes": 15})).table
    assert fine.sum().tolist() == pytest.approx((4 * clean.sum()).tolist(), rel=1e-6)


@pytest.mark.parametrize(("day", "hours"), [("2025-03-09", 23), ("2025-11-02", 25)])
def test_a_day_on_which_the_clocks_change_is_planned_whole(example, day, hours):
    path = example()
    for name in ("meter.csv", "weather.csv", "prices.csv"):
        table = pd.read_csv(path.parent / name, skiprows=1)
        end = pd.Timestamp(day, tz="America/New_York") - pd.Timedelta(hours=1)
        table.assign(Time=pd.date_range(end=end, periods=len(table), freq="h")).to_csv(path.parent / name, index=False)
    assert repro.schedule(path, "robust")["summary"].at[0, "steps"] == hours


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"devices.chp.capacty": 1}, "unknown key devices.chp.capacty; did you mean capacity"),
        ({"devices.chp.type": "generater"}, "devices.chp.type = generater: .*did you mean generator"),
        ({"devices.new.capacity": 1}, "the key devices.new.type is missing"),
        ({"devices.chp.min_output": 99}, "devices.chp: min_output exceeds capacity"),
        ({"devices.boiler.carrier": "steam"}, "devices.boiler.carrier = steam"),
        ({"devices.panels.output": "son"}, "devices.panels.output = son: .*did you mean sun"),
        ({"devices.chp.marginal_cost": "heat"}, "series.heat cannot be a power for demands.heat.series and a price"),
        ({"devices.chp.marginal_cost": "gas"}, "devices.chp.marginal_cost = gas: there is no such series"),
        ({"devices.chp.available": 2}, "devices.chp.available = 2: should be less than or equal to 1"),
        ({"devices.chp.output_at_start": 12}, "output_at_start = 12 contradicts units_on_at_start = 0"),
        ({"devices.chp": {"output_at_start": 5, "units_on_at_start": 1}}, "output_at_start = 5 .* min_output"),
        ({"devices.battery.final_level": 21}, "final_level = 21 exceeds capacity = 20"),
        ({"devices.battery": {"final_level": 1, "min_level": 2}}, "min_level = 2 exceeds final_level = 1"),
        ({"devices.battery.final_level": "fre"}, "devices.battery.final_level = fre: should be"),
        ({"devices.battery.initial_level": 50}, "initial_level = 50 lies too far outside 0 to capacity = 20"),
        ({"devices.grid.market": "retail"}, "market = retail contradicts imbalance_discount"),
        ({"devices.grid.buy_price": {"otherwise": 1}}, "devices.grid.buy_price: .*a tariff goes under series"),
        ({"demands.heat": {"spill": False, "surplus_cost": 1}}, "spill = false contradicts surplus_cost"),
        ({"series.price.rules": {"otherwise": 1}}, "series.price: needs either .*, and not both `file` and `rules`"),
        ({"series.heat.colum": "x"}, "unknown key series.heat.colum"),
        ({"series.heat.scale": -1}, r"meter\.csv, column Heat \(kW\), row 3: .*cannot be negative"),
        ({"series.heat.column": "Steam"}, r"no such column.*series\.heat"),
        ({"series.price.known": True}, "series.price has no value for 2025-05-12"),
        ({"timezone": "Mars/Olympus"}, "is not a time zone"),
        ({"devices.grid.buy_price": [1]}, r"devices.grid.buy_price = \[1\]: should be"),
        (
            {"demands.gas": {"series": 1, "lost_load_cost": 1}},
            "demands.gas: no other demand or device has this carrier",
        ),
        ({"devices.new": 5}, "devices.new is a section"),
        ({"format": 2}, "format 2 is newer"),
        ({"horizon_hours": 10_000}, "horizon_hours = 10000"),
        ({"methods.stochastic.scenarios": 10**6}, "scenarios = 1000000"),
    ],
)
def test_a_wrong_site_is_named(example, changes, message):
    with pytest.raises(InputError, match=message):
        repro.schedule(example(changes), "deterministic")


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.yaml")), ids=lambda path: path.stem)
def test_sites_of_every_release_still_open_whole(path):
    assert read_settings(path).model_dump(mode="json", exclude_unset=True) == yaml.safe_load(path.read_text())


@pytest.mark.parametrize("day", range(1, 9))
def test_a_deterministic_plan_orders_just_what_it_draws_at_the_forecast(example, day):
    """A wide gap leaves modes that the tie rule improves, and the orders must follow."""
    schedule = repro.schedule(example({"solver.gap": 0.04}), "deterministic", day=f"2025-05-0{day}")["schedule"]
    assert schedule.loc[schedule["device"] == "grid imbalance", "value"].max() < 1e-6
