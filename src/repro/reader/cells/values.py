"""The numbers of a column, without those that the file marks as missing."""

import re

import numpy as np
import pandas as pd

from repro.reader.advice import setting
from repro.reader.cells.numbers import to_numbers
from repro.reader.cells.table import BLANKS, Table
from repro.reader.options import SeriesOptions

FAR = 3
"""A code that the file does not declare lies this many times further out than every value."""
_CODE = r"-99(?:\.9+)?|-?9{3,}(?:\.9+)?|-(?:7777|8888|9900)|-?3276[78]|65535|-?214748364[78]|4294967295"
_SPEAKS_OF_MISSING = re.compile(r"missing|no.?data|fill.?value|fehl(wert|end|kenn)|manquant", re.IGNORECASE)
_DECLARED = re.compile(rf"(?<![\w./-])({_CODE}|-\d{{3,}}|(?<=[:=] )-\d+)(?:\.0+)?(?![\w/-]|\.\d)")
_QUALITY_NAME = re.compile(r"(.*_)?(quality|status|type|notes?)(_.*)?")
_ESTIMATE = re.compile(r"e|[esf]\d\d|(?!not |non).*(estimated?|substituted?|ersatzwert)\b.*", re.IGNORECASE)
"""In NEM12, E is a forward estimate, and S and F are substitutes. The digits give the method."""


def numbers_in(table: Table, column: int, options: SeriesOptions) -> pd.Series:
    """Return the numbers of a column, with NaN for blanks and for codes of missing values."""
    texts, name, given = table.cells[column], table.names[column], (options.missing_code or "").lower()
    texts = texts[~texts.isin([text for text in texts.unique() if text.lower() in (*BLANKS, given)])]
    cells = pd.DataFrame({name: texts.to_numpy()}, np.asarray(table.rows)[texts.index], dtype=object)
    cells.attrs["delimiter"] = table.delimiter
    remedy = f"; or name the decimal mark, {setting('decimal', ',')} or {setting('decimal', '.')}"
    numbers = to_numbers(table.path, cells, options.decimal, "" if options.decimal else remedy, codes=True)[name]
    numbers = pd.Series(numbers.to_numpy(), texts.index).reindex(table.cells.index)
    _warn_of_estimates(table, numbers)
    if given == "none":
        return numbers
    numbers = numbers.mask(numbers == pd.to_numeric(given.replace(",", "."), errors="coerce"))
    lines = filter(_SPEAKS_OF_MISSING.search, [*table.title, *table.preamble])
    if (declared := numbers.isin([float(code) for line in lines for code in _DECLARED.findall(line)])).any():
        table.notes.append(f"missing: {declared.sum():,} values are {numbers[declared].iloc[0]:g}, as the title says")
    return _without_likely_codes(table, numbers.mask(declared), options)


def _without_likely_codes(table: Table, numbers: pd.Series, options: SeriesOptions) -> pd.Series:
    """A number like -999 that is far from all others gets a warning. If negative, it may be held as missing."""
    others = numbers.drop_duplicates()
    for code in sorted({*others.nsmallest(3), *others.nlargest(3)}, key=abs, reverse=True):
        if re.fullmatch(_CODE, text := f"{code:.15g}") and (others[others != code] / code).max() < 1 / FAR:
            is_held, others = options.missing == "hold" and code < 0, others[others != code]
            table.warnings.append(
                f"{text}, first in row {table.rows[(numbers == code).idxmax()]}, looks like a code for a missing "
                f"value, and is taken as {'one' if is_held else 'a number'}; set {setting('missing_code', text)} "
                f"{setting('missing', 'hold')} or, if it is a number, {setting('missing_code', 'none')}"
            )
            numbers = numbers.mask(is_held & (numbers == code))
    return numbers


def _warn_of_estimates(table: Table, numbers: pd.Series) -> None:
    for column in table.named(_QUALITY_NAME):
        texts = table.cells[column]
        if (marked := texts.isin(list(filter(_ESTIMATE.fullmatch, texts.unique()))) & numbers.notna()).any():
            table.warnings.append(
                f"{marked.sum():,} of {numbers.count():,} values, first in row {table.rows[marked.idxmax()]}, are "
                f"estimated or substituted, and not measured ({table.names[column]} is {texts[marked].iloc[0]})"
            )
