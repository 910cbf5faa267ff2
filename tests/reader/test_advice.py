"""The first setting that a message offers is followed, as YAML and as flags, and must give the right series."""

import io
import re
import shlex

import pandas as pd
import pytest
import yaml

from repro import InputError, read_series
from repro.cli.main import main


def lines(header, form, count=4, start="2024-01-15", step="h", zone=None):
    times = pd.date_range(start, periods=count, freq=step, tz=zone)
    return (
        "\n".join([header, *(form.format(t=time, v=(7 * i) % 5 + 1, i=i, n=i + 1) for i, time in enumerate(times))])
        + "\n"
    )


T, VALUES = "{t:%Y-%m-%d %H:%M}", [1, 3, 5, 2]
DAY = [*VALUES, 4] * 5
CASES = {
    "two columns": (lines("time,id,kW", T + ",7,{v}"), {}, VALUES),
    "repeated names": (lines("time,Use,Use", T + ",{v},9"), {"column": "use"}, VALUES),
    "repeated names, none chosen": (lines("time,Use,Use", T + ",9,{v}"), {}, VALUES),
    "a name that needs quotes": (lines("time,a,it's: #1 (kW)", T + ",9,{v}"), {}, VALUES),
    "several series": (lines("time,Zone,kW", T + ",NO,{v}\n" + T + ",SE 3,9"), {}, VALUES),
    "two columns of labels": (
        lines(
            "time,Meter,Flow,kW",
            "\n".join(f"{T},{m},{f},{v}" for m, f, v in [("A", "in", "{v}"), ("A", "out", 8), ("B", "in", 9)]),
        ),
        {},
        VALUES,
    ),
    "labels on top of where": (
        lines(
            "time,Meter,Flow,kW",
            "\n".join(f"{T},{m},{f},{v}" for m, f, v in [("B", "in", 9), ("A", "in", "{v}"), ("A", "out", 8)]),
        ),
        {"where": {"Meter": "A"}},
        VALUES,
    ),
    "a day and a night register": (
        "time,Rate,kWh\n"
        + "".join(
            f"2024-01-15 0{h}:00,{r},{v}\n"
            for h, r, v in zip(range(4), ["night", "night", "day", "night"], VALUES, strict=True)
        ),
        {"where": {"Rate": "night"}, "missing": "hold"},
        VALUES,
    ),
    "tables that differ": (lines("time,kW", T + ",{v}") + "\n" + lines("time,°C", T + ",9"), {}, VALUES),
    "tables alike": ("A\n" + lines("time,kW", T + ",{v}") + "\nB\n" + lines("time,kW", T + ",9"), {}, VALUES),
    "units that change": (lines("time,Use,Unit", T + ",{v},kWh") + "2024-01-15 04:00,9,MWh", {}, VALUES),
    "another column of times": (lines("issued,valid,kW", "{t:%Y-%m-%d} 06:00," + T + ",{v}", 25), {}, DAY),
    "order of the date": (lines("time,kW", "{t:%m/%d/%Y %H:%M},{v}", start="2024-01-02"), {}, VALUES),
    "the hour that occurs twice": (lines("time,kW", T + ",{v}", start="2024-10-27", zone="Europe/Berlin"), {}, VALUES),
    "standard time": (lines("time,kW", T + ",{v}", start="2024-03-10"), {"timezone": "America/Denver"}, VALUES),
    "standard time, named wrongly": (lines("time (CET/CEST),kW", T + ",{v}", start="2024-03-31"), {}, VALUES),
    "25 hours": (lines("Date,Hour,kW", "2024-10-27,{n},{v}", 25), {}, DAY),
    "23 hours": (
        lines("Date,Hour,kW", "2024-03-30,{n},{v}", 24) + lines("", "2024-03-31,{n},{v}", 23),
        {},
        DAY[:24] + DAY[:23],
    ),
    "a part of a day of periods": (lines("Date,Hour,kW", "2024-01-15,{n},{v}", 30), {}, (DAY + DAY)[:30]),
    "a blank": ("time,kW\n2024-01-15 00:00,1\n2024-01-15 01:00,\n2024-01-15 02:00,3", {}, [1, 1, 3]),
    "thousands": (lines("time;kW", T + ";{v},000"), {}, VALUES),
    "29 February": (lines("time,kW", "{t:%m/%d %H:%M},{v}", start="2024-02-29"), {"year": 2023}, VALUES),
    "no stamps": ("1\n3\n5\n2\n", {}, VALUES),
    "no step": ("1\n3\n5\n2\n", {"start": "2024-01-15"}, VALUES),
    "a comma that may be decimal": ("1,0\n3,0\n5,0\n2,0\n", {"start": "2024-01-15", "step_minutes": 60}, VALUES),
    "a register": (lines("time,kWh", T + ",5000{i}", 5), {}, [1] * 4),
    "a register that falls": (
        "time,kWh\n" + "".join(f"2024-01-15 0{h}:00,{v}\n" for h, v in enumerate([900, 901, 903, 880, 881])),
        {"cumulative": True},
        [1, 2, 2, 1],
    ),
    "probable ends": (lines("time,kW", T + ",{v}", 24, "2024-01-15 01:00"), {}, DAY[:24]),
    "a zone of several places": (lines("time (CST),kW", T + ",{v}"), {}, VALUES),
    "a zone with or without summer time": (lines("time (EST),kW", T + ",{v}", start="2024-07-15"), {}, VALUES),
}


def complaint(path, options):
    try:
        return "\n".join(read_series(path, **options).attrs["warnings"])
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("name", CASES)
def test_following_the_advice_gives_the_series(saved, name):
    text, options, values = CASES[name]
    path = saved(text)
    for snippet in re.findall(r"`(\w+: [^`]+)`", re.search(r"(`\w+: [^`]+` ?)+", complaint(path, options))[0]):
        options = options | yaml.safe_load(snippet)
    assert complaint(path, options) == ""
    assert read_series(path, **options).tolist() == values


@pytest.mark.parametrize("name", CASES)
def test_following_the_advice_of_the_command_gives_the_series(saved, capsys, name):
    text, options, values = CASES[name]
    command = ["series", str(saved(text))]
    for key, value in options.items():
        shown = "=".join(*value.items()) if key == "where" else str(value)
        flag = f"--{key.replace('_', '-')}"
        command += [flag] if value is True else [flag, shown]
    try:
        main(command)
    except SystemExit as refusal:
        assert refusal.code == 2  # noqa: PT017 - a warning does not exit
    said = re.search(r"(error|warning): .*", capsys.readouterr().err)[0]
    word = r"(?:(?:'[^']*'|\"[^\"]*\")+|[^\s,;)]*[^\s,;).]|[,.](?= or))"
    given = rf"--cumulative|(?:--[a-z-]+ (?!to ){word} ?)+"
    flags = re.findall(rf"(?:such as|such as with|set|mark,|taken as) ({given})|\((--[a-z-]+ \S+)\)", said)
    main([*command, *shlex.split("".join(flags[0]))])
    printed = capsys.readouterr()
    assert "warning" not in printed.err
    assert pd.read_csv(io.StringIO(printed.out))["value"].tolist() == values
