"""Write a table as CSV that a spreadsheet can open safely, and read it back."""

import csv
import io
import re
from collections.abc import Collection
from typing import Any

import pandas as pd

_FORMULA = r"\s*[=@]|\s*[+-](?!inf$|[\d.,]*(?:e[+-]?\d+)?(?:$|[% ](?!.*(?:[|!]|\w\())))"
"""A signed figure with its unit, as in -0.5% (-0.9 to -0.1), is none, since it calls nothing."""
_AS_TEXT = re.compile(rf"^(?='*(?:{_FORMULA}))")
_AS_NAME = re.compile(r"^(?=[\W\d])")


def to_csv(table: pd.DataFrame, names: Collection[str] = ()) -> bytes:
    """Render a table to 12 significant digits, with -0.0 as 0.

    A text that would be taken for a formula gets the apostrophe that marks text. In the columns of `names`, so does
    one that may be taken for a number. A spreadsheet may also split at semicolons, unless the text stands in quotes.
    """
    safe, splits = table.assign(**table.select_dtypes("float") + 0.0), False
    for column in table.select_dtypes(["object", "string", "category"]):
        mark, split = (_AS_NAME, ";") if column in names else (_AS_TEXT, f";(?:{_FORMULA})")
        texts = {text: mark.sub("'", text) for text in table[column] if isinstance(text, str)}
        splits |= any(re.search(split, text) for text in texts)
        safe[column] = table[column].astype(object).replace({old: new for old, new in texts.items() if new != old})
    safe = safe.rename(columns=lambda name: _AS_TEXT.sub("'", name) if isinstance(name, str) else name)
    quoting = csv.QUOTE_ALL if splits else csv.QUOTE_MINIMAL
    return str(safe.to_csv(index=False, float_format="%.12g", lineterminator="\n", quoting=quoting)).encode()


def from_csv(content: bytes) -> pd.DataFrame:
    """Return the table that `to_csv` wrote, without the apostrophes before formulas."""

    def plain(text: Any) -> Any:
        return text[1:] if isinstance(text, str) and text[:1] == "'" and _AS_TEXT.match(text) else text

    table = pd.read_csv(io.BytesIO(content), keep_default_na=False, na_values=[""])
    if b"'" not in content:
        return table
    texts = table.select_dtypes(["object", "string"])
    return table.assign(**{column: texts[column].map(plain) for column in texts}).rename(columns=plain)
