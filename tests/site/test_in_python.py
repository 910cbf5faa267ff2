"""A site as a dict with pandas objects, overrides, times, and what a result can show."""

import datetime
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from small_sites import QUICK_TO_SOLVE, battery, flow, generator, hourly, in_python, retail

import repro
from repro.cli.main import main
from repro.site.config.loading import load_site

TABLE = hourly(load=[50.0, 60, 70, 80], price=[0.1, 0.2, 0.3, 0.4])
SITE = in_python(TABLE, {"unit 1.5": generator(20, 0.25), "grid": retail()})


def test_series_give_the_tables_that_their_files_give(example):
    path = example(QUICK_TO_SOLVE)
    site = yaml.safe_load(path.read_text())
    for source in site["series"].values():
        table = pd.read_csv(path.parent / source.pop("file"), skiprows=1, index_col=0, parse_dates=True)
        source["data"] = table.filter(regex=source.pop("column", ".")).squeeze()  # its name gives its unit
    from_files, from_series = repro.schedule(path, "chance"), repro.schedule(site, "chance")
    for name, table in from_files.items():
        pd.testing.assert_frame_equal(from_series[name], table, check_exact=True)


@pytest.mark.parametrize(
    "keys",
    [
        {"data": TABLE, "column": "load"},
        {"data": TABLE[["load"]]},
        {"data": TABLE["load"].iloc[::-1].rename(7)},
        {"data": TABLE["load"].to_period().astype("Int64")},
        {"data": TABLE["load"].tz_localize("UTC").tz_convert("Asia/Kolkata")},
        {"data": TABLE["load"].rename("Load (MW)") / 1000, "unit": None},
    ],
)
def test_every_usual_form_of_a_series_is_read(keys):
    assert load_site(SITE, {"series.load": keys}).table["load"].to_dict() == pytest.approx(
        TABLE["load"].tz_localize("UTC").to_dict()
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"series.load.data": TABLE["load"].reset_index(drop=True)}, "needs a time index.*series.load"),
        ({"series.load.data": TABLE["load"].rename(str)}, "needs a time index"),
        ({"series.load.data": [1, 2]}, "should be a pandas Series with a time index, not a list"),
        ({"series.load.data": TABLE}, "has 2 columns, so set `column`; choose from load, price"),
        ({"series.load.data": TABLE["load"].iloc[:0]}, "two or more values"),
        (
            {"series.load.data": TABLE["load"] - 65},
            "2025-03-04 00:00:00: a demand .* cannot be negative.*negative: keep",
        ),
        ({"series.load.data": TABLE["load"].replace(60, np.inf)}, "2025-03-04 01:00:00"),
        (
            {"series.load.data": TABLE["load"].replace(60, np.nan)},
            "series.load: values are missing from 2025-03-04 01:00",
        ),
        ({"series.load.unit": None}, "gives no unit; set `unit`"),
        ({"series.load": TABLE["load"]}, "series.load is a section: set a key within it, not the value '<Series>'"),
        (
            {"devices.grid.buy_price": TABLE["price"]},
            "buy_price = <Series>: should be a number or the name of a series",
        ),
        ({"devices.gird.max_buy": 1}, "has no device gird; did you mean grid"),
    ],
)
def test_a_wrong_series_is_named(changes, message):
    with pytest.raises(repro.InputError, match=message):
        repro.schedule(SITE, "deterministic", overrides=changes)


@pytest.mark.parametrize("wrong", [3.5, True, [1], TABLE, b"x"], ids=lambda value: type(value).__name__)
@pytest.mark.parametrize(
    ("function", "name"),
    [
        *(("schedule", name) for name in ("site", "method", "day", "out", "overrides")),
        *(("backtest", name) for name in ("site", "days", "workers", "overrides")),
        *(("simulate", name) for name in ("site", "first_day", "last_day", "out")),
        *(("sweep", name) for name in ("site", "values", "annuity", "workers")),
    ],
)
def test_a_wrong_type_is_an_input_error(function, name, wrong):
    needed = {"schedule": {"method": "kl"}, "sweep": {"values": {"devices.grid.max_buy": [1]}}}.get(function, {})
    with pytest.raises(repro.InputError, match=name if wrong is not TABLE or name != "values" else "unknown key"):
        getattr(repro, function)(**{"site": SITE, **needed, name: wrong})


def test_overrides_reach_a_name_with_a_dot_and_change_nothing_of_the_site():
    tables = repro.schedule(SITE, "deterministic", overrides={"devices.unit 1.5.capacity": np.int64(30)})
    assert flow(tables, "unit 1.5", "output").tolist() == [0, 0, 30, 30]
    assert SITE["devices"]["unit 1.5"]["capacity"] == 20


def test_an_override_may_leave_a_series_unused_but_not_add_one():
    tables = repro.schedule(SITE, "deterministic", overrides={"devices.grid.buy_price": 0.1})
    assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(26)
    with pytest.raises(repro.InputError, match=r"series\.tariff is used by no"):
        repro.schedule(SITE, "deterministic", overrides={"series.tariff.rules": {"otherwise": 1}})


def morning():
    """The readings end at noon, on a day on which the load is half as high again. So do the prices, at midnight."""
    rng, times = np.random.default_rng(0), pd.date_range("2025-03-01", "2025-03-15 23:00", freq="h")
    load = pd.Series(50 * np.repeat([*rng.uniform(0.8, 1.2, 14), 1.5], 24), times)
    table = pd.DataFrame({"load": load[:"2025-03-15 11:00"], "price": np.where(times.hour < 18, 0.2, 0.4)}, times)
    devices = {"battery": battery(100, initial_level=30, final_level=0), "grid": retail()}
    return in_python(table, devices, known=["price"], timezone="Europe/Berlin")


@pytest.mark.parametrize(
    "day",
    ["2025-03-15 12:00", "2025-03-15T11:00Z", pd.Timestamp("2025-03-15 12:00"), np.datetime64("2025-03-15T12:00")],
)
def test_a_plan_begins_at_any_step_and_knows_the_readings_so_far(day):
    tables = repro.schedule(morning(), "deterministic", day=day)
    load = flow(tables, "electricity", "demand")
    assert (tables["summary"].at[0, "start"], len(load)) == ("2025-03-15T12:00:00+01:00", 12)
    assert load[0] > 65
    assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(
        0.2 * (load[:6].sum() + 70) + 0.4 * (load[6:].sum() - 100)
    )


def test_a_plan_from_midnight_says_that_readings_go_on():
    (warning,) = repro.schedule(morning(), "deterministic", day=datetime.date(2025, 3, 15))["warnings"].query(
        "kind == 'start'"
    )["message"]
    assert '"2025-03-15 12:00"' in warning


@pytest.mark.parametrize(
    ("day", "message"),
    [
        ("2025-03-15 12:20", "no step of 60 minutes starts then"),
        ("2025-03-30 02:00", "the clocks change"),
        (pd.NaT, "should be a date"),
    ],
)
def test_a_time_that_is_no_step_is_refused(day, message):
    with pytest.raises(repro.InputError, match=message):
        repro.schedule(morning(), "deterministic", day=day)


def test_prices_count_as_far_as_they_are_published_and_are_forecast_beyond():
    site = morning()
    site["series"]["price"]["data"] = site["series"]["price"]["data"].mask(
        lambda each: each.index == "2025-03-15 13:00", 2
    )
    tables = repro.schedule(site, "interval", day="2025-03-15 12:00", overrides={"horizon_hours": 36})
    price = tables["forecast"].query("series == 'price'")["mean"]
    assert price.tolist()[:12] == [0.2, 2] + [0.2] * 4 + [0.4] * 6
    assert price.tolist()[12:] == pytest.approx([0.2] * 18 + [0.4] * 6, abs=0.1)
    assert (
        "series.price: it ends at 2025-03-16 00:00, and is forecast from there"
        in tables["warnings"]["message"].tolist()
    )
    with pytest.raises(repro.InputError, match=r"series\.price has no value for 2025-03-16"):
        repro.schedule(site, "interval", day="2025-03-16")


def test_a_result_is_a_dict_with_a_summary_and_figures():
    result = pickle.loads(pickle.dumps(repro.schedule(SITE | {"currency": "<b>"}, "deterministic")))
    assert isinstance(result, dict)
    assert all(isinstance(table, pd.DataFrame) for table in result.values())
    assert "costs 66.00 <b> if" in repr(result)
    assert "66.00 &lt;b&gt;" in result._repr_html_()
    assert result.plot()._repr_png_().startswith(b"\x89PNG")
    assert [axes.get_title("left") for axes in result.plot("forecast").axes] == ["load", "price"]
    with pytest.raises(repro.InputError, match="no figure forcast; did you mean forecast"):
        result.plot("forcast")


@pytest.mark.parametrize(
    "command", [["schedule", "--method", "kl"], ["backtest"], ["simulate"], ["sweep", "--vary", "name=a"]]
)
def test_every_site_command_takes_set(example, command, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([command[0], str(example()), *command[1:], "--set", "devices.grid.max_buy=-1"])
    assert "devices.grid.max_buy = -1: should be greater" in capsys.readouterr().err


def test_the_schedule_command_loads_no_slow_library(example):
    script = "import sys; from repro.cli.main import main; main(); print(*sys.modules)"
    arguments = [sys.executable, "-c", script, "schedule", str(example(QUICK_TO_SOLVE)), "--method", "deterministic"]
    loaded = set(subprocess.run(arguments, capture_output=True, text=True, check=True).stdout.split())
    assert "matplotlib.figure" in loaded
    assert not loaded & {"scipy.stats", "scipy.optimize", "seaborn", "matplotlib.pyplot", "pyomo.environ", "holidays"}
