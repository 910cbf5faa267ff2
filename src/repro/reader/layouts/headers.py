"""Name the columns from the rows above the data, which may be titles, groups of columns, names and units."""

import re
from collections.abc import Sequence
from itertools import accumulate, zip_longest

from repro.reader.cells.numbers import LOOKS_NUMERIC
from repro.reader.units.conversion import is_unit

MAX_HEADER_ROWS = 4
_OTHER_UNIT = re.compile(
    r"|[-–%]|\[.*\]|\(.*\)|[°º].?|deg ?[cf]?|[km]?(va|var|vah|varh|v|a|pa|bar|m|g|l|hz)|hpa|[ckf]|m[3³]|\S{1,6}/\S{1,4}"
    r"|[ymdhs]{2,4}([-/.: ][ymdhs]{2,4})+",
    re.IGNORECASE,
)


def column_names(above: Sequence[list[str]], dates: int) -> list[str]:
    """Return the last row above the data or, if that holds units, the row before it with them in brackets."""
    if not above or not any(above[-1]):
        return []
    last = above[-1]
    if len(above) < 2 or not _holds_units(above[-2], last, dates):
        return last if len(last) > 1 or dates < 0 else []
    pairs = [(name, unit.strip("[]()")) for name, unit in zip_longest(above[-2], last, fillvalue="")]
    return [f"{name} [{unit}]".strip() if unit.strip("-–") else name for name, unit in pairs]


def _holds_units(upper: list[str], last: list[str], dates: int) -> bool:
    if not all(name for name, unit in zip_longest(upper, last, fillvalue="") if is_unit(unit)):
        return False
    corner = last[dates] if 0 <= dates < len(last) else ""
    if sum(map(bool, upper)) < max(1, sum(map(bool, last)) - 1) or len(upper) < min(2, len(last)):
        return False
    if any(map(is_unit, last)):
        return not re.search("time|date|zeit", corner, re.IGNORECASE)
    units = [cell for cell in last if _OTHER_UNIT.fullmatch(cell)]
    return bool(_OTHER_UNIT.fullmatch(corner)) and 2 * len(units) > len(last) and not any(map(_is_number, upper))


def _is_number(cell: str) -> bool:
    return bool(LOOKS_NUMERIC.fullmatch(cell))


def aliases(above: Sequence[list[str]], width: int) -> dict[int, list[str]]:
    """Return each column's other names: the header cells above it, alone and after the name of their group."""
    rows = [(row + [""] * width)[:width] for row in above[-MAX_HEADER_ROWS:] if 2 * len(row) > width]
    groups = [list(accumulate(row, _spread, initial=""))[1:] for row in rows]
    found = {}
    for column in range(width):
        own = [row[column] for row in rows]
        joined = [f"{group[column]} {cell}" for level, group in enumerate(groups) for cell in own[level + 1 :] if cell]
        found[column] = [*filter(None, own), *joined]
    return found


def _spread(left: str, cell: str) -> str:
    """A merged cell has its text in the first of its columns."""
    return cell or left
