"""What several commands parse alike."""

import shutil
from collections.abc import Iterable

from repro.errors import InputError


def pairs(flag: str, settings: Iterable[str]) -> dict[str, str]:
    """Return the values of a repeated flag of the form KEY=VALUE."""
    found = {}
    for setting in settings:
        key, _, value = (part.strip() for part in setting.partition("="))
        if not (key and value):
            raise InputError(f"{flag} {setting}: should have the form KEY=VALUE")
        found[key] = value
    return found


def width() -> int:
    """Return the characters in a line of the terminal."""
    return shutil.get_terminal_size((120, 24)).columns


def words(argument: str) -> str:
    """Return an argument as text. Under an ASCII locale, its accents arrive as undecoded bytes."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")
