"""Which letters are vowels, where no one has said. y is not: no one rule fits it."""

from corpuslab.texts.characters import normalise

_VOWELS = "aeiouæøœəıɛɔαεηιουωаеиоуыэюяіїєѣあいうえおアイウエオ"


def is_vowel(symbol: str) -> bool:
    return symbol.lower() != "й" and normalise(symbol.lower(), "NFD")[0] in _VOWELS
