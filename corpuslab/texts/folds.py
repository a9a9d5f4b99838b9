"""`--fold`: removes spelling differences that depend on the edition, like accents or kana size."""

import unicodedata
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import regex

from corpuslab.runtime.arrays import Integers, following, previous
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

_ITERATION_MARK = r"[ゝゞヽヾ々〻〱〲〳〴〵／＼]"
_SHORT_MARK = r"[ゝゞヽヾ々〻]"
_VOICED_MARK = r"[ゞヾ〲〴]|[ゝヽ〱〳／][\u3099\uff9e]"
_REPEATABLE = rf"(?!{_ITERATION_MARK})[\p{{L}}\p{{Nl}}]"


def apply_folds(tokens: TokenSequence, folds: Collection[str]) -> TokenSequence:
    if "iteration-marks" in folds:
        tokens = _expand_iteration_marks(tokens)
    by_name = {"width": _width, "kana": _kana, "voicing": _voicing, "accents": _accents}
    for name, fold in by_name.items():
        if name in folds:
            tokens = tokens.map_types(fold)
    return tidy_spaces(tokens)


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


def _expand_iteration_marks(tokens: TokenSequence) -> TokenSequence:
    """Replace each Japanese iteration mark (ゝ, 々) by the letters before it that it repeats."""
    if not tokens.has(_ITERATION_MARK):
        return tokens
    tokens = _long_marks_as_pairs(tokens)
    long_mark = tokens.flags("[〳〴／]") & following(tokens.flags("[〵＼]"))
    short_mark, voiced = tokens.flags(_SHORT_MARK), tokens.flags(_VOICED_MARK)
    repeatable = tokens.flags(_REPEATABLE)
    # After two kanji, 々々 repeats the pair: 部分々々 is 部分部分.
    kanji, doubled = tokens.flags(r"\p{Han}") & repeatable, tokens.flags("々")
    long_mark |= doubled & following(doubled) & previous(kanji & previous(kanji))

    ids, spellings = tokens.ids.astype(np.int64), list(tokens.types)
    # Go left to right, since a mark may repeat letters that an earlier mark has produced.
    for index in np.flatnonzero(long_mark | short_mark & ~previous(long_mark)).tolist():
        length = 2 if long_mark[index] else 1
        if index < length or not repeatable[index - length : index].all():
            continue
        ids[index : index + length] = ids[index - length : index]
        repeatable[index : index + length] = True
        if voiced[index]:
            spellings.append(_add_voicing(spellings[ids[index]]))
            ids[index] = len(spellings) - 1
    return tokens.with_types(spellings, ids)


def _long_marks_as_pairs(tokens: TokenSequence) -> TokenSequence:
    """Rewrite ／″＼ (Aozora Bunko's voiced mark), 〱 and 〲 as an upper and a lower half."""
    if tokens.has("″"):
        dots = tokens.flags("″") & previous(tokens.flags("／")) & following(tokens.flags("＼"))
        tokens = _put_new_type(tokens, np.flatnonzero(following(dots)), "〴")
        tokens = _put_new_type(tokens, np.flatnonzero(previous(dots)), "〵").without(dots)
    for whole, upper in ("〱〳", "〲〴"):
        if tokens.has(whole):
            tokens = tokens.take(np.repeat(np.arange(len(tokens)), 1 + tokens.flags(whole)))
            halves = np.flatnonzero(tokens.flags(whole))
            tokens = _put_new_type(_put_new_type(tokens, halves[::2], upper), halves[1::2], "〵")
    return tokens


def _put_new_type(tokens: TokenSequence, where: Integers, spelling: str) -> TokenSequence:
    wider = replace(tokens, ids=tokens.ids.astype(np.int64)).put(where, len(tokens.types))
    return tokens.with_types([*tokens.types, spelling], wider.ids)


def _add_voicing(character: str) -> str:
    voiced = normalise(normalise(character, "NFD").rstrip("\u3099\u309a") + "\u3099")
    return voiced if len(voiced) == 1 else character
