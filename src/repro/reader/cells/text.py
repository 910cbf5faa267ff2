"""Read a text file in any common encoding."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from repro.errors import InputError

MAX_FILE_BYTES = 200 * 2**20
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "cp932", "gb18030", "cp949", "utf_16_le", "utf_16_be")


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
    """Return the text of a file in any common encoding."""
    return decode(path, read_bytes(path))[0]


def decode(path: Path, content: bytes, encoding: str | None = None, expected: Sequence[str] = ()) -> tuple[str, str]:
    """Return the text and its encoding: the given one, or the first candidate in which the `expected` names occur.

    Dates and numbers are ASCII, on which all code pages agree. So a wrong choice can garble a name, but no value.
    """
    readings = []
    for candidate in [encoding] if encoding else _encodings(content):
        try:
            text = content.decode(candidate).removeprefix("\ufeff")
        except LookupError:
            raise InputError(f"{path}: there is no encoding {candidate}") from None
        except UnicodeError:
            continue
        if "\0" not in text:
            readings.append((text, candidate))
            if candidate.startswith("utf") or all(name.isascii() or name.lower() in text.lower() for name in expected):
                return readings[-1]
    if not readings:
        kind = f"the encoding {encoding}" if encoding else "a known encoding"
        raise InputError(f"{path}: this is not a text file in {kind}; save it as UTF-8 text or CSV")
    return readings[0]


def _encodings(content: bytes) -> Iterator[str]:
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if content.startswith("\ufeff".encode(name)):
            yield name
            return
    yield "utf-8"
    from charset_normalizer import from_bytes  # slow to import, and rarely needed

    likely = [match.encoding for match in from_bytes(content[:65536], cp_isolation=list(CODE_PAGES))]
    yield from sorted(likely, key=lambda name: name != "cp1252")
    yield from (name for name in CODE_PAGES if not name.startswith("utf"))
