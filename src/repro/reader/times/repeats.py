"""Times that occur more than once: exact copies are dropped, and conflicts are refused with a remedy."""

import difflib

import pandas as pd

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.numbers import LOOKS_NUMERIC
from repro.reader.cells.table import Table
from repro.reader.options import SeriesOptions
from repro.reader.times.periods import PERIOD_NAME
from repro.reader.times.time_columns import columns_of_time

MAX_LABELS = 200


def without_copies(
    table: Table, times: pd.Series, values: pd.Series, used: list[int], options: SeriesOptions
) -> pd.Series:
    """Return each time once. `used` are the columns of dates, of times and of `values`, which are NaN if blank."""
    if times.is_unique:
        return times
    rows = pd.DataFrame({"time": times, "value": values[times.index]})
    rows = rows[rows["value"].notna() | ~rows["time"].isin(rows.dropna()["time"])]
    copies = rows.duplicated()
    if times.dt.tz is None:
        copies &= ~_may_be_autumn(rows["time"], copies)
    kept = rows["time"][~copies]
    if not kept.is_unique:
        raise refusal(table, times, kept.duplicated().idxmax(), used, options)
    table.notes.append(f"repeats: {len(times) - len(kept):,} rows that say nothing new about their time were dropped")
    return kept


def _may_be_autumn(times: pd.Series, copies: pd.Series) -> pd.Series:
    """Return the rows that may lie in the hour that an autumn clock change repeats. These are not copies."""
    night = (times.dt.day_of_week == 6) & times.dt.month.isin([4, 10, 11]) & (times.dt.hour <= 3)
    hours = times[copies].dt.hour.groupby(times[copies].dt.normalize()).nunique()
    return night & times.dt.normalize().isin(hours.index[hours <= 2])


def refusal(table: Table, times: pd.Series, index: int, used: list[int], options: SeriesOptions) -> InputError:
    """Return the error for a row whose time already occurs in an earlier row."""
    duplicates = table.cells.loc[times.index[times == times[index]].sort_values()]
    rows = [table.rows[each] for each in duplicates.index]
    parts = {sum(first <= row for first in table.parts.values()) for row in rows}
    many = times.duplicated().mean() > 0.3
    others = [column for column in table.cells if column not in used]
    stamps = [column for column in columns_of_time(table) if column in others]
    of_time = [
        *stamps,
        *(column for column in table.named(PERIOD_NAME) if table.mostly(column, LOOKS_NUMERIC.fullmatch)),
    ]
    if many and (labels := _labels(table, duplicates, [each for each in others if each not in of_time])):
        kinds = "; ".join(
            f"{name}: {', '.join(duplicates[table.find(name, 'where')].unique()[:12])}" for name in labels
        )
        remedy = f"the file holds several series ({kinds}), so choose one, such as "
        remedy += setting("where", options.wanted | labels)
    elif len(parts) > 1:
        remedy = f"they are in different tables, so choose one, such as {setting('table', min(parts))}"
    elif many and (better := [column for column in stamps if duplicates[column].is_unique]):
        remedy = f"if another column has the times, set {setting('time', table.label(better[0]))}"
    elif times.dt.tz is None and _may_be_autumn(times, times.duplicated())[index]:
        place = {4: "Australia/Sydney", 10: "Europe/Berlin", 11: "America/New_York"}[times[index].month]
        remedy = f"if the clocks went back, name the time zone, such as {setting('timezone', place)}; else remove one"
    elif many:
        remedy = "remove one. If a column numbers the periods of a day, set `step_minutes`"
    else:
        remedy = "remove one"
    return table.fault(used[0])(index, f"the time {times[index]} appears twice, first in row {rows[0]}; {remedy}")


def _labels(table: Table, duplicates: pd.DataFrame, columns: list[int]) -> dict[str, str]:
    """Return a `where` filter that keeps just one of the rows, or an empty one. Columns of text are preferred."""
    found = {}
    for column in sorted(columns, key=lambda column: table.mostly(column, LOOKS_NUMERIC.fullmatch)):
        label = next(filter(None, duplicates[column]), "")
        few = table.cells[column].nunique() <= max(2 * len(duplicates), 8)
        if few and label and duplicates[column].nunique() > 1:
            found[table.label(column)], duplicates = label, duplicates[duplicates[column] == label]
    return found if len(duplicates) == 1 else {}


def warn_of_other_labels(whole: Table, columns: list[int], options: SeriesOptions) -> None:
    """Warn if `where` drops a label whose times are all missing from the chosen rows, such as a night tariff."""
    for name, wanted in options.wanted.items():
        others = {key: values for key, values in options.wanted.items() if key != name}
        cells, column = whole.where(others).cells, whole.find(name, "where")
        if cells[column].nunique() > MAX_LABELS:
            continue
        chosen = cells[column].str.casefold().isin([value.strip().casefold() for value in wanted])
        keys = cells.groupby(columns, sort=False).ngroup()
        shares_times = keys.isin(keys[chosen]).groupby(cells[column]).any()
        if partner := difflib.get_close_matches(wanted[0], list(shares_times.index[~shares_times]), n=1, cutoff=0):
            both = setting("where", others | {name: [*wanted, *partner]})
            whole.warnings.append(
                f"the rows with {partner[0]} have times that the chosen rows lack; for both, set {both}"
            )
