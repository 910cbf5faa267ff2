"""Atomic writes, content hashes, and the place of the files that ship with the code."""

import hashlib
import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from repro.errors import InputError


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


def check_folder(folder: Path) -> None:
    """Raise `InputError` if an output folder cannot be made, so that no work is done in vain."""
    if any(path.is_file() for path in [folder, *folder.parents]):
        raise InputError(f"{folder} cannot be the output folder: a file is in its way")


def check_inputs_survive(outputs: Iterable[Path], inputs: Collection[Path]) -> None:
    """Raise `InputError` if one of the files to be written is, under any name, one of those that are read."""
    for output in filter(Path.exists, outputs):
        for path in inputs:
            if path.exists() and output.samefile(path):
                raise InputError(f"the output {output} would replace the input {path}; write into another folder")


def output_folder(out: str | os.PathLike[str] | None, names: Iterable[str], inputs: Collection[Path]) -> Path | None:
    """Return the folder, if any, into which files of these names can be written without harm."""
    if out is None:
        return None
    check_folder(Path(out))
    check_inputs_survive((Path(out, name) for name in names), inputs)
    return Path(out)


def shipped() -> Path:
    """Return the folder with the Snakefile, configs, data and notebooks that belong to this code."""
    bundled = Path(__file__).parent / "compendium"
    return bundled if bundled.is_dir() else Path(__file__).parents[2]
