"""Read a text file however it was saved."""

import codecs
import os
from pathlib import Path

from repro.errors import InputError

MAX_FILE_BYTES = 200 * 2**20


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
    return folder / os.path.expanduser(path)  # noqa: PTH111 - Path.expanduser raises for a name like ~draft.csv


def read_text(path: Path) -> str:
    """Decode UTF-8, or UTF-16 with a byte-order mark, or else Windows-1252.

    Only ASCII keys, headers and numbers are interpreted, and all the common code pages agree on those.
    """
    content = read_bytes(path)
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file in a known encoding; save it as UTF-8 text or CSV")
    return text
