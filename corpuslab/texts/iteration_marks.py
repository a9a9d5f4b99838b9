"""Japanese iteration marks, spelt out as what they repeat."""

from dataclasses import replace

import numpy as np

from corpuslab.arrays import Integers, following, previous
from corpuslab.texts.characters import normalise
from corpuslab.texts.strand import TokenSequence

MARK = r"[ゝゞヽヾ々〻〱〲〳〴〵／＼]"
_SHORT = r"[ゝゞヽヾ々〻]"
_VOICED = r"[ゞヾ〲〴]|[ゝヽ〱〳／][\u3099\uff9e]"
_REPEATABLE = rf"(?!{MARK})[\p{{L}}\p{{Nl}}]"


def spell_out(tokens: TokenSequence) -> TokenSequence:
    """A mark with no letter before it to repeat stays as it is."""
    if not tokens.has(MARK):
        return tokens
    tokens = _long_marks_as_pairs(tokens)
    long = tokens.flags("[〳〴／]") & following(tokens.flags("[〵＼]"))
    short, voiced, han = tokens.flags(_SHORT), tokens.flags(_VOICED), tokens.flags(r"\p{Han}")
    repeatable = tokens.flags(_REPEATABLE)
    # After two kanji, 々々 repeats the pair: 部分々々 is 部分部分.
    kanji, doubled = han & repeatable, tokens.flags("々")
    long |= doubled & following(doubled) & previous(kanji & previous(kanji))

    ids, spellings = tokens.ids.astype(np.int64), list(tokens.types)
    # In order, since a mark may repeat what an earlier mark stands for.
    for at in np.flatnonzero(long | short & ~previous(long)).tolist():
        length = 2 if long[at] else 1
        if at < length or not repeatable[at - length : at].all():
            continue
        ids[at : at + length] = ids[at - length : at]
        repeatable[at : at + length] = True
        if voiced[at]:
            spellings.append(_voiced(spellings[ids[at]]))
            ids[at] = len(spellings) - 1
    return tokens.with_types(spellings, ids)


def _long_marks_as_pairs(tokens: TokenSequence) -> TokenSequence:
    """／″＼ (Aozora Bunko's voiced mark), 〱 and 〲 as an upper and a lower half."""
    if tokens.has("″"):
        dots = tokens.flags("″") & previous(tokens.flags("／")) & following(tokens.flags("＼"))
        tokens = _with_piece(tokens, np.flatnonzero(following(dots)), "〴")
        tokens = _with_piece(tokens, np.flatnonzero(previous(dots)), "〵").without(dots)
    for whole, upper in ("〱〳", "〲〴"):
        if tokens.has(whole):
            tokens = tokens.take(np.repeat(np.arange(len(tokens)), 1 + tokens.flags(whole)))
            halves = np.flatnonzero(tokens.flags(whole))
            tokens = _with_piece(_with_piece(tokens, halves[::2], upper), halves[1::2], "〵")
    return tokens


def _with_piece(tokens: TokenSequence, where: Integers, piece: str) -> TokenSequence:
    wider = replace(tokens, ids=tokens.ids.astype(np.int64)).put(where, len(tokens.types))
    return tokens.with_types([*tokens.types, piece], wider.ids)


def _voiced(character: str) -> str:
    voiced = normalise(normalise(character, "NFD").rstrip("\u3099\u309a") + "\u3099")
    return voiced if len(voiced) == 1 else character
