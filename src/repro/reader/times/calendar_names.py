"""The names of months and weekdays in the main European languages, from the Unicode CLDR through babel."""

from collections.abc import Iterator
from functools import cache

LANGUAGES = (
    *("de", "de_AT", "fr", "es", "ca", "it", "pt", "nl", "da", "nb", "sv", "fi"),
    *("pl", "cs", "sk", "hu", "ro", "el", "tr", "ru", "uk"),
)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@cache
def month_number(word: str) -> int | None:
    """Return the month of a name or of its first three or more letters, if all languages agree on it."""
    word = word.lower().rstrip(".")
    if len(word) < 3:
        return None
    if english := [number for number, name in enumerate(_MONTHS, 1) if name.startswith(word)]:
        return english[0]
    known = [*_foreign("months"), ("mrz", 3), ("maerz", 3)]
    exact = {number for name, number in known if name == word}
    found = exact or {number for name, number in known if name.startswith(word)}
    return found.pop() if len(found) == 1 else None


@cache
def is_weekday(word: str) -> bool:
    """Return whether a word is the name of a weekday, or its beginning."""
    word = word.lower().rstrip(".")
    is_english = any(name.startswith(word) for name in _WEEKDAYS)
    return is_english or any(name.startswith(word) for name, _ in _foreign("days"))


@cache
def _foreign(kind: str) -> list[tuple[str, int]]:
    from babel import Locale  # slow to load, and not needed for English

    def names(language: str) -> Iterator[tuple[str, int]]:
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in getattr(Locale.parse(language), kind)[context][width].items():
                    yield name.lower().rstrip(".").removeprefix("de ").removeprefix("d’"), number

    return [pair for language in LANGUAGES for pair in names(language)]
