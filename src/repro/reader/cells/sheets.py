"""The rows of a delimited text file or of a workbook, as text. Every table and series is read through here."""

import csv
import datetime
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from repro.errors import InputError, suggest
from repro.reader.advice import setting
from repro.reader.cells.text import MAX_FILE_BYTES, decode, read_bytes, spelling_of

MAX_TITLE_ROWS = 50
SAMPLE_CHARACTERS = 2**21
MAX_WORKBOOK_CELLS = 20_000_000
Row = tuple[int, list[str]]
"""The number of a row, as an editor or a spreadsheet shows it, and its cells."""
_PAST_THE_END = "\0"
_PADDING = " \t\xa0\x1a\u200b\ufeff"


@dataclass(frozen=True)
class Sheet:
    """A file's text, or a worksheet's cells."""

    path: Path
    form: str
    """The encoding, or the name of the worksheet."""
    text: str | None = None
    cells: Sequence[Sequence[Any]] = ()
    _samples: dict[str, list[Row]] = field(default_factory=dict)

    @property
    def delimiters(self) -> Sequence[str]:
        """The candidate delimiters. The caller knows what a row should contain, and so can choose among them."""
        return [""] if self.text is None else ",;\t|"

    def sample(self, delimiter: str) -> list[Row]:
        """Return the first rows, which are enough to recognise a file's layout."""
        if delimiter not in self._samples:
            head = replace(self, text=self.text and self.text[:SAMPLE_CHARACTERS])
            self._samples[delimiter] = []
            with suppress(InputError):  # quotes need not pair up under a wrong delimiter
                for row in islice(head.rows(delimiter), 4 * MAX_TITLE_ROWS):
                    self._samples[delimiter].append(row)
        return self._samples[delimiter]

    def rows(self, delimiter: str) -> Iterator[Row]:
        """Yield the rows that are not blank."""
        for line, row in self._raw_rows(delimiter):
            cells = [cell.strip(_PADDING) for cell in row]
            if any(cells):
                yield line, cells

    def _raw_rows(self, delimiter: str) -> Iterator[Row]:
        if self.text is None:
            yield from enumerate(([_as_text(cell) for cell in row] for row in self.cells), 1)
            return
        lines = chain(io.StringIO(self.text, newline=None), ["\n", _PAST_THE_END])
        reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
        try:
            for row in reader:
                if row and row[-1].endswith(_PAST_THE_END):
                    if row == [_PAST_THE_END]:
                        return
                    raise csv.Error("a quotation mark is never closed")
                line = reader.line_num
                yield line, row
        except csv.Error as error:
            raise InputError(f"{self.path}, row {line + 1}: not valid CSV: {error}") from None


def open_sheet(path: Path, encoding: str | None = None, sheet: str | None = None, names: Sequence[str] = ()) -> Sheet:
    """Open a file by its content, whatever its name. `names` are those that the user's settings look for in it."""
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        return _open_workbook(path, content, sheet)
    text, found = decode(path, content, encoding or spelling_of(names, content))
    return Sheet(path, found, text)


def plain_name(name: str) -> str:
    """Return a header as it is compared: in lower case, with one underscore for each run of spaces and marks."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def check_width(path: Path, row: Row, width: int, delimiter: str) -> None:
    """Refuse a row with more values than the header has columns."""
    if any(row[1][width:]):
        raise InputError(
            f"{path}, row {row[0]}: more values than the header has columns; is there a '{delimiter}' within a number?"
        )


def cell_error(path: Path, column: str, line: int, problem: str) -> InputError:
    """Return the error for one cell. Rows count as in an editor or a spreadsheet, the header included."""
    return InputError(f"{path}, column {column}, row {line}: {problem}")


def _open_workbook(path: Path, content: bytes, name: str | None) -> Sheet:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_workbook_size(path, zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if name is not None and name not in book.sheet_names:
            raise InputError(f"{path}: there is no sheet {name}; {suggest(name, book.sheet_names)}")
        sheets = [book.get_sheet_by_name(each) for each in ([name] if name else book.sheet_names)]
    except (zipfile.BadZipFile, zlib.error, CalamineError, RuntimeError) as error:
        raise InputError(f"{path}: this is not a text file, nor a workbook that can be read: {error}") from None
    tables = [each for each in sheets if each.height > 1 and each.width > 1]
    tables = tables or [each for each in sheets if each.height > 1]
    if len(tables) > 1:
        names, first = ", ".join(each.name for each in tables), setting("sheet", tables[0].name)
        raise InputError(f"{path}: several sheets hold tables ({names}); keep one or, for a series, set {first}")
    if not tables:
        raise InputError(f"{path}: no sheet holds a table")
    return Sheet(path, f"sheet {tables[0].name}", cells=tables[0].to_python(skip_empty_area=False))


def _check_workbook_size(path: Path, archive: zipfile.ZipFile) -> None:
    """A small workbook can unpack to any size, and a single distant cell makes its sheet a huge rectangle."""
    if sum(part.file_size for part in archive.infolist()) > 2 * MAX_FILE_BYTES:
        raise InputError(f"{path}: the workbook unpacks to more than the limit of {2 * MAX_FILE_BYTES // 2**20} MiB")
    for name in filter(re.compile(r"worksheets/[^/]*\.xml$").search, archive.namelist()):
        xml = archive.read(name)
        letters = max(re.findall(rb' r="([A-Z]{2,3})\d', xml), key=lambda found: (len(found), found), default=b"A")
        columns = sum(26**place * (letter - 64) for place, letter in enumerate(reversed(letters)))
        if columns * max(map(int, re.findall(rb'row r="(\d{1,9})"', xml)), default=0) > MAX_WORKBOOK_CELLS:
            raise InputError(f"{path}: a sheet spans more than the limit of {MAX_WORKBOOK_CELLS:,} cells")


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):  # a spreadsheet's times are fractions of a day, and so inexact
        return (cell + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
