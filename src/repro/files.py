"""Atomic writes and content hashes."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Replace files, in the order given, only after every one of them is safely on disk.

    A full disk therefore changes nothing, and a reader never sees half a file.
    """
    partials = {path: path.with_name(f".{path.name}.{os.getpid()}.partial") for path in contents}
    written = []
    try:
        for path, partial in partials.items():
            if path.is_dir():
                raise IsADirectoryError(f"{path} is a folder")
            path.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                written.append(partial)
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, partial in partials.items():
            partial.replace(path)
    finally:
        for partial in written:
            partial.unlink(missing_ok=True)


def digest(content: bytes) -> str:
    """Return the SHA-256 of `content` in hexadecimal."""
    return hashlib.sha256(content).hexdigest()
