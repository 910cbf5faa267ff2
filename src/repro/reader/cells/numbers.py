"""Turn cells into numbers, with a decimal point or comma. An ambiguous number such as 1,234 is refused."""

import math
import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from repro.reader.advice import setting
from repro.reader.cells.sheets import cell_error
from repro.schema import LARGEST_INPUT

LOOKS_NUMERIC = re.compile(r"[+−–-]?[.,]?[0-9][0-9.,'’\s]*([eE][+-]?[0-9]+)?")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+−–-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[+−–-]?[1-9][0-9]{0,2}(?P<group>[.,'’\s])[0-9]{3}(?:(?P=group)[0-9]{3})*(?P<rest>[.,][0-9]*)?")


def to_numbers(
    path: Path, cells: pd.DataFrame, decimal: str | None = None, remedy: str = "", *, codes: bool = False
) -> pd.DataFrame:
    """Convert cells that are indexed by their row. `remedy` is appended to the message about an ambiguous cell.

    A point or comma between thousands is accepted only if `decimal` is given, or if some value shows both marks.
    With `codes`, the message about a word offers to take it for a missing value.
    """
    distinct = pd.unique(cells.to_numpy().ravel()).tolist()
    shown = next((cell for cell in distinct if "." in cell and "," in cell and _GROUPED.fullmatch(cell)), None)
    certain = decimal or (shown and max(".,", key=shown.rfind))
    mark = certain or _decimal_mark(distinct, cells.attrs.get("delimiter"))
    usual = mark and re.compile(rf"-?[0-9]{{1,12}}(?:[{mark}][0-9]{{1,20}})?")  # a fast path for most cells

    def convert(cell: str) -> float | str:
        """Return the number, or a message that says what is wrong."""
        if usual and usual.fullmatch(cell):
            return float(cell.replace(",", "."))
        grouped, plain = _GROUPED.fullmatch(cell), cell
        if grouped and grouped["group"] != mark and (certain or grouped["group"] not in ".,"):
            plain = cell.replace(grouped["group"], "")
        if not cell:
            return "the value is missing (a blank cell, or a column that ends early)"
        if mark is None and _MAYBE_THOUSANDS.fullmatch(cell):
            return f"'{cell}' may hold a thousands separator: remove it, or write {cell}0 if it is a decimal{remedy}"
        if {".", ","} & set(plain) - {mark} and LOOKS_NUMERIC.fullmatch(cell):
            return f"'{cell}' is ambiguous here; use one decimal mark and no thousands separators{remedy}"
        plain = plain.replace("−", "-").replace("–", "-").replace(",", ".")
        if not _NUMBER.fullmatch(plain) or not math.isfinite(number := float(plain)):
            is_word = codes and not re.search(r"[\d`]", cell)
            offer = f"; if it marks a missing value, set {setting('missing_code', cell)}" if is_word else ""
            return f"'{cell}' is not a finite number{offer}"
        return number if abs(number) <= LARGEST_INPUT else f"{cell} is beyond the limit of {LARGEST_INPUT:g}"

    found = {cell: convert(cell) for cell in distinct}
    wrong = [cell for cell, result in found.items() if isinstance(result, str)]
    for name in cells if wrong else []:
        if (faulty := cells[name].isin(wrong)).any():
            raise cell_error(path, name, faulty.idxmax(), str(found[cells[name].iloc[faulty.argmax()]]))
    return pd.DataFrame(
        {name: [found[cell] for cell in cells[name].tolist()] for name in cells}, cells.index, dtype=float
    )


def _decimal_mark(values: Collection[str], delimiter: str | None) -> str | None:
    """Return the mark that some value shows to be decimal, or None if 1,234 or 1.234 could be read both ways."""
    for mark in ".,":
        if any(
            cell.count(mark) == 1 and LOOKS_NUMERIC.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell)
            for cell in values
        ):
            return mark
    hundreds = delimiter in ("\t", "|") and any(re.fullmatch("[1-9][0-9][0-9]", cell) for cell in values)
    return None if delimiter == ";" or hundreds or any("," in cell for cell in values) else "."
