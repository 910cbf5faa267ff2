"""Read a user's file, and turn it into text."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import chardet

from repro.errors import InputError

MAX_FILE_BYTES = 200 * 2**20
WESTERN = "Windows-1252"
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", WESTERN)
"""A file of digits has too few letters to tell code pages apart: given more, detectors take £ or € for other signs."""
NAMED_PAGES = ("cp1250", "cp1251", "cp850", "mac_roman", "cp932", "gb18030", "cp949")


def read_bytes(path: Path) -> bytes:
    """Return the content of an input file, or raise `InputError` with the reason why there is none."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path}: the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def resolve(folder: Path, path: str | Path) -> Path:
    """Return a path that a user gave, with `~` expanded, and below `folder` unless it is absolute."""
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not a file name")
    try:
        os.fsencode(path)
    except UnicodeError:  # under an ASCII locale, names on disk are still UTF-8
        path = os.fsdecode(str(path).encode(errors="replace"))
    return folder / os.path.expanduser(path)  # noqa: PTH111 - Path.expanduser raises for a name like ~draft.csv


def read_text(path: Path) -> str:
    """Return the text of a file."""
    return decode(path, read_bytes(path))[0]


def decode(path: Path, content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Return the text and its encoding. Dates and numbers are ASCII, so a wrong code page can garble only a name."""
    found = encoding or chardet.detect(content, include_encodings=ENCODINGS, max_bytes=MAX_FILE_BYTES)["encoding"]
    try:
        text = content.decode(found or "utf-8", "replace" if found == WESTERN else "strict")
    except LookupError:
        raise InputError(f"{path}: there is no encoding {encoding}") from None
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        kind = f"the encoding {encoding}" if encoding else "a known encoding"
        raise InputError(f"{path}: this is not a text file in {kind}; save it as UTF-8 text or CSV")
    return text.removeprefix("\ufeff"), found or "utf-8"


def spelling_of(names: Sequence[str], content: bytes) -> str | None:
    """Return the code page that a setting such as `column: Мощность` implies: the one in which the file has it."""
    names = [name.lower() for name in names if not name.isascii()]
    for page in ("utf-8", WESTERN, *NAMED_PAGES) if names else ():
        if all(name in content.decode(page, "replace").lower() for name in names):
            return page if page in NAMED_PAGES else None
    return None


@contextmanager
def naming_encoding(encoding: str) -> Iterator[None]:
    """Name the key `encoding` in an error that shows letters of a file whose code page was assumed."""
    try:
        yield
    except InputError as error:
        if encoding != WESTERN or str(error).isascii():
            raise
        hint = "if a name looks garbled, give the file's code page, such as `encoding: cp1250`"
        raise InputError(f"{error}. The file was read as {WESTERN}; {hint}") from None
