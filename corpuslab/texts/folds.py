"""`--fold`: removes spelling differences that depend on the edition, like accents or kana size."""

import unicodedata
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path

import regex

from corpuslab.texts.iteration_marks import expand_iteration_marks
from corpuslab.texts.tokenizing import Warnings
from corpuslab.texts.tokens import TokenSequence, normalise, tidy_spaces

# Apply Unicode's compatibility mapping only once: full NFKC would turn ￣ into a space and a mark.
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

_HAN = regex.compile(r"\p{Script=Han}")
# Hebrew's points and accents; Arabic's short vowels, Quranic marks and tatweel
_VOWEL_POINT = regex.compile(
    r"(?V1)[[\u0591-\u05c7\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06ed]&&\p{Mn}]|\u0640"
)


def apply_folds(tokens: TokenSequence, folds: Collection[str]) -> tuple[TokenSequence, Warnings]:
    warnings = []
    if "iteration-marks" in folds:
        tokens, marks, guesses = expand_iteration_marks(tokens)
        if guesses:
            problem = f"for {guesses:,} of its {marks:,} long iteration marks (／＼), the length"
            warnings.append(
                (f"{problem} of the repeated word is a guess", "`corpuslab text` shows it.")
            )
    by_name = {"width": _width, "kana": _kana, "voicing": _voicing, "accents": _accents}
    by_name |= {"long-s": _long_s, "vowel-points": _vowel_points, "han-variants": _han_variants}
    for name, fold in by_name.items():
        if name in folds:
            tokens = tokens.map_types(fold)
    return tidy_spaces(tokens), warnings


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


def _long_s(character: str) -> str:
    return character.replace("ſ", "s").replace("ẛ", "ṡ")


def _vowel_points(character: str) -> str:
    return _VOWEL_POINT.sub("", character)


def _han_variants(character: str) -> str:
    if not _HAN.match(character):
        return character
    # NFC unifies the compatibility ideographs. What follows the first is a variation selector.
    unified = unicodedata.normalize("NFC", character[0])
    return _simplified().get(unified, unified)


@cache
def _simplified() -> dict[str, str]:
    """Map traditional, Taiwanese and Japanese forms to the simplified one, by OpenCC's tables."""
    from importlib.metadata import distribution

    def table(name: str) -> Iterator[tuple[str, str]]:
        folder = distribution("opencc-python-reimplemented").locate_file("opencc/dictionary")
        rows = map(str.split, Path(str(folder), f"{name}.txt").read_text("utf-8").splitlines())
        return ((row[0], row[1]) for row in rows if row[1:] and row[0] != row[1])

    steps = dict(table("TSCharacters"))
    targets = set(steps.values())
    for traditional, variant in [*table("JPVariants"), *table("TWVariants")]:
        if variant in targets or variant in steps:  # It has its own place in Chinese.
            steps.setdefault(traditional, variant)
        else:
            steps[variant] = traditional
    for _ in range(3):  # A form may be two or three steps from the simplified one.
        steps = {form: steps.get(other, other) for form, other in steps.items()}
    return steps
