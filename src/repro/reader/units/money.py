"""Distinguish a currency from its hundredth, such as euros from cents, in a price's unit. Nothing is guessed."""

import re
from functools import cache

COMMON = (
    "usd",
    "eur",
    "euro",
    "gbp",
    "chf",
    "cad",
    "aud",
    "cny",
    "jpy",
    "krw",
    "won",
    "dkk",
    "nok",
    "sek",
    "pln",
    "czk",
    "inr",
)
_WHOLE = re.compile(
    rf"[$€£¥₩₹₺₽]|(us|au?|ca|nz|r|s|hk|nt|mx)\$|{'|'.join(COMMON)}|euros|dollars?|pounds?|s?fr|[dns]?kr|zł|kč|ft|lei|rmb|元|円"
)
_CENT_WORDS = r"cts?|cents?|centimes?|c[eé]ntimos?|centavos?|centesimi"
CENTS = re.compile(
    rf"(€|\$|eur|euro|us)?({_CENT_WORDS}|c|¢)|({_CENT_WORDS}|c)(€|eur|euro)|p|pence|gbx|[öø]re|oere|rappen|snt|grosz[ey]?|paise"
)
_MULTIPLIER = re.compile(r"[x×*]?(10+|0[.,]\d+|10\^\d|000s?)|[km]|mio|thousands?|millions?|mills?|milli|tsd|hundreds?")
_PRICE_WORDS = ("price", "prices", "cost", "tariff", "rate", "preis", "prix", "precio", "prezzo", "prijs", "pris")


def money_factor(word: str) -> float | None:
    """Return 1 for a currency, 0.01 for its hundredth, and None for any other word. Rp without a dot may be rupiah."""
    if word in ("GBp", "ZAc", "Rp.", "rp.", "RP.") or CENTS.fullmatch(plain := word.lower().rstrip(".")):
        return 0.01
    if not word or word == "C$" or _WHOLE.fullmatch(plain):
        return 1.0
    return 1.0 if re.fullmatch("[A-Z]{3}", word) and word in _currencies() else None


def money_before(text: str, in_brackets: bool) -> str | None:
    """Return the currency that ends a text, as in `Price incl. VAT EUR`, or an empty text for a price without one.

    If the words before the currency are a multiplier, such as `1000 EUR`, they are returned with it.
    """
    *before, word = re.split(r"[\s_:;=]+|(?<=[^\W\d])[-,.](?=[^\s.])", text.strip(" _")) or [""]
    near = [each.rstrip(".,") for each in (before if in_brackets else before[-1:])]
    if word.lower().rstrip(",") in (*_PRICE_WORDS, "in"):
        return ""
    if money_factor(word) is None:
        return None
    if any(_MULTIPLIER.fullmatch(each.lower()) and (in_brackets or len(each) > 2) for each in near):
        return " ".join([*near, word])
    parts = [each for each in near if each == "c" or (CENTS.fullmatch(each.lower()) and len(each) > 1 and each != "CT")]
    return parts[0] if parts and money_factor(word) == 1 else word


@cache
def _currencies() -> set[str]:
    from babel.numbers import list_currencies

    return list_currencies()
