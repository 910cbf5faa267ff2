"""Tables for a reader, in Markdown and in HTML. The files keep all the digits."""

import html
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

DIGITS = 4
SHARES = re.compile(
    r"(.*_)?(gap|gap_limit.*|gap_noise|risk|utilization|rate|saving|gain|(?<!not_)served|reached.*|violation.*)"
)
"""Columns that are shown in per cent, unless a value is beyond 1."""


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return a table in Markdown."""
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [header, ["---"] * len(header), *rows])


def escaped(text: str) -> str:
    """Return plain text that Markdown shows as it is. Code spans stay, and a dollar sign, which starts maths, goes."""
    return re.sub(r"(`[^`]*`)|([\\|*_<\[])", lambda found: found[1] or f"\\{found[2]}", text.replace("$", "USD"))


def as_markdown(table: pd.DataFrame, decimals: int | None = None) -> str:
    """Return a table, rounded for reading."""
    cells = rounded(table, decimals)
    return markdown_table(list(cells), cells.map(escaped).to_numpy().tolist())


def as_html(table: pd.DataFrame, decimals: int | None = None) -> str:
    """Return a table, rounded for reading, with its code spans set as code."""

    def cell(text: str) -> str:
        return re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(text.replace("$", "USD")))

    return str(rounded(table, decimals).map(cell).rename(columns=cell).to_html(index=False, escape=False, border=0))


def rounded(table: pd.DataFrame, decimals: int | None = None) -> pd.DataFrame:
    """Return a table as text, under headings in words. By default a column has `DIGITS` of its largest number."""
    return pd.DataFrame({str(name).replace("_", " "): _texts(column, decimals) for name, column in table.items()})


def _texts(column: pd.Series, decimals: int | None) -> list[str]:
    if pd.api.types.is_bool_dtype(column):
        return ["yes" if value else "no" for value in column]
    if not pd.api.types.is_numeric_dtype(column):
        return ["" if pd.isna(value) else str(value) for value in column]
    finite = column[column.abs() < math.inf]
    largest, is_share = max(finite.abs(), default=0), SHARES.fullmatch(str(column.name))
    if in_per_cent := bool(is_share and largest <= 1):
        finite, decimals = 100 * finite, 2 if largest < 0.1 else 1
    elif decimals is None or (finite % 1 == 0).all():
        decimals = max(0, DIGITS - 1 - math.floor(math.log10(max(largest, 0.1))))
        decimals = next(n for n in range(decimals + 1) if n == decimals or (finite.round(n) == finite).all())
    if in_per_cent and (finite.round(9) % 1 == 0).all():
        decimals = 0
    form = f"z,.{decimals}{'%' if in_per_cent else 'f'}"
    return [
        "" if pd.isna(value) else format(value, form).replace("inf%", "inf").replace("inf", "∞") for value in column
    ]
