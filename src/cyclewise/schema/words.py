"""Split a header into words, whether it is Annual_Usage_Qty, AnnualUsageQty or Jahresverbrauchsmenge."""

import re
import unicodedata
from functools import lru_cache

from cyclewise.schema.set_phrases import PHRASES
from cyclewise.schema.vocabulary import MEANING, MONTH

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+|[0-9]+|[%$]")
_SIGNS = {"/": " per ", "#": " no ", "ß": "ss"}
_PHRASE = re.compile(rf"(?<!\S)(?:{'|'.join(map(re.escape, PHRASES))})(?!\S)")
_LONGEST_COMPOUND = 40


def plain(text: str) -> str:
    """Remove accents and invisible characters, and write any currency sign as $."""
    if text.isascii():
        return text
    kinds = ((letter, unicodedata.category(letter)) for letter in unicodedata.normalize("NFKD", text))
    return "".join("$" if kind == "Sc" else letter for letter, kind in kinds if kind not in ("Mn", "Cf"))


def key(text: str) -> str:
    """Reduce a header to a form that is the same however it is spaced, accented or capitalised."""
    return "".join(_WORD.findall(plain(text).casefold()))


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    spaced = plain(text).replace("_x000D_", " ")
    for sign, word in _SIGNS.items():
        spaced = spaced.replace(sign, word)
    found: list[str] = []
    for word in _WORD.findall(spaced):
        parts = [word] if _split(word.lower()) else _CAMEL.split(word)
        for part in map(str.lower, parts):
            found += _split(part) or [part]
    return tuple(_PHRASE.sub(lambda match: PHRASES[match[0]], " ".join(found)).split())


def _split(word: str) -> list[str]:
    """Split a compound into known words. Return an empty list if that cannot be done."""
    if word in MEANING or word in MONTH:
        return [word]
    if len(word) > _LONGEST_COMPOUND:
        return []
    for cut in range(len(word) - 2, 2, -1):
        head = word[:cut]
        tail = word[cut:]
        if head not in MEANING and head not in MONTH:
            continue
        # German joins words with an s: Verbrauch-s-menge.
        for rest in dict.fromkeys((tail, tail.removeprefix("s"))):
            if (len(rest) > 2 or rest in ("id", "nr", "no", "sd")) and (pieces := _split(rest)):
                return [head, *pieces]
    return []
