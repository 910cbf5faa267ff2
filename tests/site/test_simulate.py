"""Many days with hindsight: against known bills, the optimum of the whole run, and the audit of the whole run."""

import numpy as np
import pandas as pd
import pytest
from small_sites import battery, converter, flow, generator, hourly, in_python, retail

import repro
from repro.devices.audit import audit
from repro.site.backtest import rolling
from repro.site.config.loading import load_site
from repro.site.model.describing import describe_day


def cost(site, **keys):
    return repro.simulate(site, **keys)["summary"].at[0, "operating_cost"]


def peaks():
    """Three days of 100 kW, with peaks of 200 and 150 kW in March, and of 180 kW in April."""
    load = np.full(72, 100.0)
    load[[12, 36, 60]] = 200, 150, 180
    return hourly("2025-03-30", load=load)


@pytest.mark.parametrize(("period", "charged"), [("month", 200 - 120 + 180), (None, 200 - 120)])
def test_a_billing_period_has_its_own_peak_in_a_simulation_and_a_backtest(period, charged):
    tie = retail(0.2, demand_charge=2, billing_period=period, peak_so_far=120)
    site = in_python(peaks(), {"grid": tie}, backtest={"days": 3, "settlement": "step_by_step", "methods": []})
    bill, simulated, replayed = 0.2 * peaks()["load"].sum() + 2 * charged, repro.simulate(site), repro.backtest(site)
    assert simulated["summary"].at[0, "operating_cost"] == pytest.approx(bill)
    assert replayed["days"].groupby("method")["cost"].sum().tolist() == pytest.approx([bill, bill])
    assert all(("billing_period: month" in repr(each)) == (period is None) for each in (simulated, replayed))


def test_a_charge_is_weighed_against_its_whole_billing_period():
    """A kW less saves 10, and takes 0.3 more on each of 40 days, which are 20 of each month."""
    table = hourly("2025-01-12", load=[*[10] * 23, 30] * 40)
    site = in_python(table, {"unit": generator(20, 0.4), "grid": retail(0.1, demand_charge=10)})
    assert flow(repro.simulate(site), "unit", "output").max() == pytest.approx(0)
    assert flow(
        repro.simulate(site, overrides={"devices.grid.billing_period": "month"}), "unit", "output"
    ).max() == pytest.approx(20)


def test_a_store_and_a_running_unit_carry_over_midnight_and_the_end_of_a_month():
    table = hourly("2025-01-31", load=[10] * 48, price=[0.1] * 22 + [0.9] * 4 + [0.3] * 22)
    unit = generator(5, 0.4, min_output=5, start_up_cost=1, co2_kg_per_kwh=0.5, capital_cost=73)
    tables = repro.simulate(in_python(table, {"unit": unit, "battery": battery(20), "grid": retail()}))
    summary, devices = tables["summary"].iloc[0], tables["devices"].set_index("device")
    assert summary["operating_cost"] == pytest.approx(240 * 0.1 + 20 * 0.4 + 1 + 220 * 0.3)
    assert summary["operating_cost"] == pytest.approx(tables["costs"]["cost"].sum())
    assert summary[["days", "co2_kg", "capital_cost", "unserved_kwh"]].tolist() == pytest.approx([2, 10, 2, 0])
    assert devices.loc["unit", ["output_kwh", "run_hours", "starts"]].tolist() == pytest.approx([20, 4, 1])
    assert devices.loc["grid", ["output_kwh", "input_kwh"]].tolist() == pytest.approx([460, 0])
    assert "hindsight flatters" in repr(tables)


def random_site(seed):
    """Twelve days, of which the last three lie in another month and begin when the clocks have gone forward."""
    rng, times = (
        np.random.default_rng(seed),
        pd.date_range("2025-03-23", "2025-04-04", freq="h", tz="Europe/Paris")[:-1],
    )
    day, noise = np.sin(np.pi * times.hour / 24) ** 2, lambda: rng.normal(1, 0.15, len(times))
    table = pd.DataFrame(
        {"load": (30 + 30 * day) * noise(), "warmth": 40 * noise(), "price": 0.3 * day * noise() - 0.02}, times
    )
    chp = generator(25, rng.uniform(0.15, 0.25), heat_ratio=1.3, min_output=15, start_up_cost=2, units=1 + seed % 2)
    chp |= {
        "min_up_hours": rng.integers(6),
        "min_down_hours": rng.integers(4),
        "max_kwh_per_day": [None, 200][seed % 3 == 0],
    }
    devices = {
        "chp": chp | ({} if seed % 2 else {"ramp_kw_per_hour": 6}),
        "boiler": generator(99, 0.08, carrier="heat"),
        "pump": converter("electricity", "heat", 3, 15),
        "tank": battery(80, carrier="heat", max_rate=20, standing_loss=0.01),
        "battery": battery(20, initial_level=10, max_rate=10, charge_efficiency=0.9),
        "grid": retail(demand_charge=seed % 3, billing_period="month"),
    }
    return in_python(table, devices, timezone="Europe/Paris", solver={})


@pytest.mark.parametrize("seed", range(4))
def test_a_run_passes_the_audit_as_one_period_and_is_near_its_optimum(seed):
    site = random_site(seed)
    tables, loaded = repro.simulate(site), load_site(site)
    found, plant = (
        tables["summary"].at[0, "operating_cost"],
        describe_day(loaded.settings, loaded.table, carries_over=True),
    )
    schedule = tables["schedule"].assign(name=lambda rows: rows["device"] + "." + rows["quantity"])
    audit(plant, schedule.pivot(index="timestamp", columns="name", values="value"), found)
    whole = repro.schedule(site, "deterministic", overrides={"horizon_hours": len(loaded.table), "solver.gap": 0.01})
    assert found == pytest.approx(whole["summary"].at[0, "cost_at_forecast"], rel=0.005)


def test_an_early_choice_that_leads_nowhere_falls_back_on_the_whole_month(monkeypatch):
    site = random_site(1)
    by_day = cost(site, last_day="2025-03-31")
    monkeypatch.setattr(rolling, "relax_and_fix", lambda *_: (None, None))
    assert cost(site, last_day="2025-03-31") == pytest.approx(by_day, rel=0.005)


@pytest.mark.parametrize("keys", [{"min_level": "kwh"}, {"min_level": 50, "initial_level": 50, "standing_loss": 0.02}])
def test_a_minimum_level_holds_on_every_day_although_it_costs_money(keys):
    table = hourly(warmth=[10] * 144, price=([0.1] * 6 + [0.07] * 18) * 6, kwh=([0] * 5 + [50] + [0] * 18) * 6)
    tank = battery(60, carrier="heat", **{"standing_loss": 0.001, **keys})
    devices = {"boiler": generator(99, "price", carrier="heat"), "tank": tank}
    site = in_python(table if keys["min_level"] == "kwh" else table.drop(columns="kwh"), devices)
    replayed = repro.backtest(site, overrides={"backtest": {"days": 4, "settlement": "step_by_step", "methods": []}})
    plan = repro.schedule(site, "deterministic", overrides={"horizon_hours": 144})
    for tables in (repro.simulate(site), plan, {"schedule": replayed["operation"]}):
        assert flow(tables, "tank", "level")[5::24].min() >= 50 - 1e-6


def test_demand_is_shifted_within_its_day():
    table = hourly(load=[10] * 48, price=[0.1] * 24 + [0.3] * 12 + [0.5] * 12)
    devices = {"shift": {"type": "demand_response", "max_increase": 1, "max_decrease": 1}, "grid": retail()}
    assert cost(in_python(table, devices)) == pytest.approx(240 * 0.1 + 240 * 0.3)


def test_no_forbidden_surplus_lets_a_unit_run():
    site = in_python(hourly(load=[19.5] * 24), {"unit": generator(40, 0.1, min_output=20)})
    assert repro.simulate(site)["summary"].at[0, "unserved_kwh"] == pytest.approx(19.5 * 24)


@pytest.mark.parametrize("name", ["chp", "pump", "tank", "battery"])
def test_a_capacity_of_0_is_the_plant_without_that_device(name):
    site, days = random_site(0), {"last_day": "2025-03-24"}
    site["solver"] = {"gap": 1e-6}
    limits = {"limits.uses": {"sum": ["chp.on", "pump.input"], "max": 99}} if name == "chp" else {}
    without = site | {"devices": {key: device for key, device in site["devices"].items() if key != name}}
    tables = repro.simulate(site, overrides={f"devices.{name}.capacity": 0, **limits}, **days)
    assert tables["summary"].at[0, "operating_cost"] == pytest.approx(cost(without, **days), rel=1e-5)
    assert not tables["schedule"].query("device == @name")["value"].any()
    assert tables["warnings"]["kind"].tolist() == ["hindsight"]


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        (
            peaks().drop(peaks().index[30:33]),
            {},
            "series.load: values are missing from 2025-03-31 06:00.*missing: hold",
        ),
        (peaks().iloc[5:40], {}, "share no whole day"),
        (peaks(), {"last_day": "2025-04-02"}, "series.load has no value for 2025-04-02"),
        (peaks(), {"last_day": pd.Timestamp("2025-04-01 22:00-05:00")}, "has no value for 2025-04-02"),
        (peaks(), {"first_day": "2025-05-01"}, "from 2025-05-01 to 2025-04-01 should be 1 to"),
        (
            peaks(),
            {"overrides": {"limits.a": {"sum": "grid.buy", "max": 1, "per": "horizon"}}},
            "limits.a.per = horizon",
        ),
    ],
)
def test_a_run_that_cannot_be_made_is_refused_before_any_solve(table, keys, message, monkeypatch):
    monkeypatch.delattr(rolling, "Day")
    with pytest.raises(repro.InputError, match=message):
        repro.simulate(in_python(table, {"grid": retail(0.2)}), **keys)


def test_parts_of_days_are_left_out_and_a_gap_may_be_held():
    site = in_python(
        peaks().drop(peaks().index[30:33]).iloc[5:-5], {"grid": retail(1)}, series={"load": {"missing": "hold"}}
    )
    assert cost(site) == pytest.approx(2450)


def test_the_files_of_a_run_replace_no_other_kind_of_run(tmp_path):
    site = in_python(peaks(), {"grid": retail(0.2)})
    tables = repro.simulate(site, out=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"report.html", *(f"{name}.csv" for name in tables)}
    with pytest.raises(repro.InputError, match="holds a simulation, whose files a schedule would replace"):
        repro.schedule(site, "deterministic", out=tmp_path)
