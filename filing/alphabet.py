"""Letters: which differences count, how words compare, and the letter that a word files under."""

import unicodedata
from functools import cache, lru_cache

import icu

from filing.tables import table

NUMERALS = "0–9"

_PARTS_WORDS = "./\\_,;:|…⁄·・。、"
_ACCENTS = range(0x0300, 0x0370), range(0xFE20, 0xFE30)
_MODIFIERS = range(0x02B0, 0x0300)  # alif, ayn, the hard and soft signs
_ONE_SECTION = {"Hiragana": "Kana", "Katakana": "Kana"}  # ICU interfiles these


class Alphabet(dict[int, str]):
    """A locale's alphabet. As a table for `str.translate` it reduces text to words that file."""

    def __init__(self, locale: str) -> None:
        self._locale = icu.Locale(locale)
        self._collator = icu.Collator.createInstance(self._locale)
        self._collator.setStrength(icu.Collator.PRIMARY)
        self._collator.setAttribute(
            icu.UCollAttribute.NUMERIC_COLLATION, icu.UCollAttributeValue.ON
        )
        self._own_letters = self._collator.getTailoredSet(icu.UnicodeSet())
        index = icu.AlphabeticIndex(self._locale)
        index.addLabels(icu.Locale("en"))
        self._index = index.buildImmutableIndex()
        self.key = lru_cache(100_000)(self._key)
        self.letter = lru_cache(10_000)(self._letter)

    def __missing__(self, point: int) -> str:
        self[point] = self._reduce(chr(point))
        return self[point]

    def _reduce(self, character: str) -> str:
        point, category = ord(character), unicodedata.category(character)
        if character.isspace() or category == "Pd" or character in _PARTS_WORDS:
            return " "
        if category[0] not in "LMN" or point in _MODIFIERS or any(point in r for r in _ACCENTS):
            return ""
        if category == "Nd":
            return str(unicodedata.digit(character))
        if self._own_letters.contains(character):
            return str(icu.UnicodeString(character).toLower(self._locale))
        lower = character.lower()
        plain = unicodedata.normalize("NFKD", lower)
        if point > 0x2FF and icu.Script.getScript(point).getName() not in ("Latin", "Common"):
            return lower  # elsewhere a mark can make another letter (й), and ICU knows where
        if plain != character:
            return plain.translate(self)
        return str(table("words")["letters"].get(character, character))

    def _key(self, word: str) -> bytes:
        # A primary key starts above 2 and holds no 0 or 1: those are free to end words and parts.
        key: bytes = self._collator.getSortKey(word)[:-1]
        return key + b"\1" if key else b""

    def _letter(self, word: str) -> str:
        label, kind = self._index.getBucket(self._index.getBucketIndex(word))
        if kind == icu.UAlphabeticIndexLabelType.NORMAL:
            return str(label)
        if not word[:1].isalpha():
            return NUMERALS
        script: str = icu.Script.getScript(ord(word[0])).getName().replace("_", " ")
        return _ONE_SECTION.get(script, script)


@cache
def alphabet(locale: str) -> Alphabet:
    return Alphabet(locale)


def is_known_locale(locale: str) -> bool:
    return icu.Locale(locale).getLanguage() in icu.Locale.getISOLanguages()
