"""Folds: spellings that an editor chose, made one."""

import unicodedata
from collections.abc import Callable, Collection

import regex

from corpuslab.texts.characters import normalise, tidy_spaces
from corpuslab.texts.iteration_marks import spell_out
from corpuslab.texts.strand import TokenSequence

# The compatibility mapping is taken one step only: NFKC would turn ￣ into a space and a mark.
_USUAL_WIDTH = {
    code: chr(int(mapping.split()[1], 16))
    for code in range(0xFF01, 0xFFEF)
    if (mapping := unicodedata.decomposition(chr(code)))
}
_HALF_WIDTH_KANA = {code: _USUAL_WIDTH[code] for code in range(0xFF66, 0xFFA0)}
_HIRAGANA = {code: code - 0x60 for code in [*range(ord("ァ"), ord("ヶ") + 1), *map(ord, "ヽヾ")]}
_LARGE_KANA = str.maketrans(
    "ぁぃぅぇぉっゃゅょゎゕゖㇰㇱㇲㇳㇴㇵㇶㇷㇸㇹㇺㇻㇼㇽㇾㇿ"
    "\U0001b132\U0001b150\U0001b151\U0001b152\U0001b155\U0001b164\U0001b165\U0001b166\U0001b167",
    "あいうえおつやゆよわかけくしすとぬはひふへほむらりるれろこゐゑをこゐゑをん",
)
_UNVOICED = str.maketrans("〲〴", "〱〳", "\u3099\u309a゛゜\uff9e\uff9f")
_ALPHABETIC = regex.compile(r"[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}]")
_ACCENT = regex.compile(r"\p{Mn}")


def _width(character: str) -> str:
    return normalise(character.translate(_USUAL_WIDTH))


def _kana(character: str) -> str:
    parts = normalise(character.translate(_HALF_WIDTH_KANA), "NFD")
    return normalise(parts.translate(_HIRAGANA).translate(_LARGE_KANA))


def _voicing(character: str) -> str:
    return normalise(normalise(character, "NFD").translate(_UNVOICED))


def _accents(character: str) -> str:
    if not _ALPHABETIC.match(character):
        return character
    return normalise(_ACCENT.sub("", normalise(character, "NFD")))


SPELLINGS: dict[str, Callable[[str], str]] = {
    "width": _width,
    "kana": _kana,
    "voicing": _voicing,
    "accents": _accents,
}


def apply_folds(tokens: TokenSequence, folds: Collection[str]) -> TokenSequence:
    if "iteration-marks" in folds:
        tokens = spell_out(tokens)
    for name, spelling in SPELLINGS.items():
        if name in folds:
            tokens = tokens.map_types(spelling)
    return tidy_spaces(tokens)
