"""Fit the stand-in profiles of data/: `python -m repro.cli.fit`. See data/README.md."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from repro.cli.exits import plain_errors
from repro.inputs.profiles import typical_day
from repro.reader.options import SeriesOptions
from repro.reader.series import read_series


def main(argv: Sequence[str] | None = None) -> None:
    """Print the typical day of one column of an hourly file, as CSV."""
    parser = argparse.ArgumentParser(prog="python -m repro.cli.fit", description=main.__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--time", required=True, help="the column of time stamps")
    parser.add_argument("--column", required=True, help="the column of values")
    parser.add_argument("--months", required=True, type=int, nargs="+", help="1 for January, and so on")
    arguments = parser.parse_args(argv)
    with plain_errors():
        series = read_series(arguments.file, SeriesOptions(time=arguments.time, column=arguments.column))
        day = typical_day(series.values, arguments.months)
        print(day.to_csv(index=False, float_format="%.3f", lineterminator="\n"), end="")


if __name__ == "__main__":
    main()
