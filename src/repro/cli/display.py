"""Tables for a terminal. The files keep all the digits."""

import math

import pandas as pd

MAX_ROWS, DIGITS, MAX_TEXT, MAX_KEYS = 30, 4, 60, 3


def readable(table: pd.DataFrame, width: int) -> str:
    """Return a table as text. Columns beyond `width` characters go on below, after the columns that identify a row.

    A single row is shown as a list, and a long table by its first rows.
    """
    cells = {str(name): _cells(column) for name, column in table.head(MAX_ROWS).items()}
    if len(table) == 1:
        longest = max(map(len, cells))
        return "\n".join(f"{name:<{longest}}  {cell}".rstrip() for name, (cell,) in cells.items())
    columns = [_aligned(name, texts, table[name]) for name, texts in cells.items()]
    count = next((n for n in range(1, MAX_KEYS) if not table.head(MAX_ROWS).iloc[:, :n].duplicated().any()), MAX_KEYS)
    blocks = [columns[:count]]
    for column in columns[count:]:
        used = sum(len(each[0]) + 2 for each in blocks[-1])
        if used + len(column[0]) > width and len(blocks[-1]) > count:
            blocks.append(columns[:count])
        blocks[-1].append(column)
    parts = ["\n".join("  ".join(line).rstrip() for line in zip(*block, strict=True)) for block in blocks]
    if len(table) > MAX_ROWS:
        parts.append(f"These are the first {MAX_ROWS} of {len(table):,} rows.")
    return "\n\n".join(parts)


def _cells(column: pd.Series) -> list[str]:
    """Give all the numbers of a column the same decimals: enough for `DIGITS` of the largest, and at least two."""
    if not pd.api.types.is_float_dtype(column):
        texts = ["" if pd.isna(value) else str(value) for value in column]
        return [text if len(text) <= MAX_TEXT else f"{text[: MAX_TEXT - 3]}..." for text in texts]
    finite = column[column.abs() < math.inf]
    largest = finite.abs().max()
    if (finite == finite.round()).all():
        form = "z.0f"
    elif largest < 1e-5:
        form = "z.1e"
    else:
        form = f"z.{max(2, DIGITS - 1 - math.floor(math.log10(largest)))}f"
    return ["" if pd.isna(value) else format(value, form) for value in column]


def _aligned(name: str, cells: list[str], column: pd.Series) -> list[str]:
    """Return the heading and the cells at one width, with numbers on the right and text on the left."""
    width = max(map(len, [name, *cells]))
    justify = str.rjust if pd.api.types.is_numeric_dtype(column) else str.ljust
    return [justify(text, width) for text in [name, *cells]]
