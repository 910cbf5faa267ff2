import pandas as pd
import pytest
import yaml
from small_sites import QUICK_TO_SOLVE

import repro
from repro.errors import InputError
from repro.site.config.loading import load_site

SITE = """
format: 1
timezone: Europe/Berlin
series:
  typed: {%s}
demands: {electricity: {series: 10, lost_load_cost: 5}}
devices:
  grid: {type: grid, max_buy: 50, buy_price: %s}
  chp: {type: generator, capacity: 10, marginal_cost: 1, available: %s}
"""
TARIFF = """unit: ct/kWh, rules: {otherwise: 10, weekdays: {"07:30-20:00": 30, "22:00-05:00": 5},
    nov-feb mon-fri: {"17:00-19:00": 50}, 2025-12-25: 1, "sat, sun": 8}"""


def written(folder, series, outage=False):
    (folder / "site.yaml").write_text(SITE % (series, *((2, "typed") if outage else ("typed", 1))))
    return folder / "site.yaml"


def test_the_more_particular_rule_wins_in_any_order(tmp_path):
    path = written(tmp_path, TARIFF)
    cents = {"06-02 04:00": 5, "06-02 07:00": 20, "06-02 17:00": 30, "06-02 20:00": 10, "06-07 12:00": 8}
    cents |= {"01-06 17:00": 50, "01-06 19:00": 30, "12-25 17:00": 1, "12-26 00:00": 5}
    times = pd.DatetimeIndex([f"2025-{time}" for time in cents], tz="Europe/Berlin")
    assert (100 * load_site(path).values(times, ["typed"])["typed"]).tolist() == pytest.approx(list(cents.values()))
    settings = yaml.safe_load(path.read_text())
    settings["series"]["typed"]["rules"] = dict(reversed(settings["series"]["typed"]["rules"].items()))
    path.write_text(yaml.safe_dump(settings, sort_keys=False))
    assert (100 * load_site(path).values(times, ["typed"])["typed"]).tolist() == pytest.approx(list(cents.values()))


@pytest.mark.parametrize(("day", "cheap_hours"), [("2025-03-30", 5), ("2025-06-01", 6), ("2025-10-26", 7)])
def test_rules_follow_the_clock_when_it_changes(tmp_path, day, cheap_hours):
    path = written(tmp_path, 'rules: {daily: {"00:00-06:00": 0.1}, otherwise: 0.2}')
    tables = repro.schedule(path, "deterministic", day=day, out=tmp_path)
    assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(cheap_hours + 36)
    assert ("02:00 (second time)" in (tmp_path / "report.html").read_text()) == (cheap_hours == 7)


def test_an_outage_takes_every_step_that_it_touches(tmp_path):
    path = written(tmp_path, 'rules: {2025-06-02 to 2025-06-03: {"08:45-10:00": 0}, otherwise: 1}', outage=True)
    output = repro.schedule(path, "deterministic", day="2025-06-03")["schedule"].query("quantity == 'output'")
    assert output.loc[output["value"] == 0, "timestamp"].dt.hour.tolist() == [8, 9]


def test_rules_reach_beyond_the_history_and_into_a_backtest(example):
    fee_by_rules = {"series.charge.rules": {"weekends": 0, "weekdays": 0.06}, "devices.grid.fee": "charge"}
    path = example(QUICK_TO_SOLVE | fee_by_rules)
    fees = [repro.schedule(path, "chance", day=day)["costs"]["item"].eq("fees").sum() for day in (None, "2025-05-11")]
    assert fees == [1, 0]
    assert len(repro.backtest(path, days=2)["days"]) == 16


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ("rules: {weekdys: 1}", "weekdys names no days"),
        ("rules: {weekends: 1}", "no rule holds on Monday 2025-06-02 at 00:00; add `otherwise`"),
        ("rules: {weekdays: 1, fri-sun: 2}", "`weekdays` and `fri-sun` hold at the same time"),
        ('rules: {daily: {"06:00-12:00": 1, "11:00-14:00": 2}}', "06:00-12:00` and `daily 11:00-14:00` hold"),
        ("rules: {daily: {7-22: 1}}", "7-22 is no span of times"),
        ('rules: {daily: {"07:00-25:00": 1}}', "should lie within"),
        ('rules: {"2025-02-30": 1}', "a date that does not exist"),
        ("rules: {2025-06-03 to 2025-06-01: 1}", "ends before it begins"),
        ("rules: {otherwise: cheap}", "otherwise.* = cheap: should be a valid number"),
        ("rules: {}", "series.typed.rules"),
        ("rules: {otherwise: 1}, column: x", "`column` says how to read a file, and contradicts `rules`"),
        ("rules: {otherwise: 1}, unit: kW", "kW is not a price"),
        ("unit: /kWh", "needs either a `file` or `rules`"),
    ],
)
def test_wrong_rules_are_named(tmp_path, series, message):
    with pytest.raises(InputError, match=message):
        repro.schedule(written(tmp_path, series), "deterministic", day="2025-06-02")


def test_a_site_of_rules_alone_needs_a_day_and_has_no_history(tmp_path):
    path = written(tmp_path, "rules: {otherwise: 1}")
    with pytest.raises(InputError, match="name the day"):
        repro.schedule(path, "deterministic")
    with pytest.raises(InputError, match="replays a history"):
        repro.backtest(path)
