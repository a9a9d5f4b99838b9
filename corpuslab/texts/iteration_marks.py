"""`--fold iteration-marks`: writes out the Japanese marks that repeat what comes before them.

ゝ and 々 repeat one character. The long mark ／＼ repeats a word, whose length it does not show.
"""

from dataclasses import replace

import numpy as np
import regex

from corpuslab.runtime.arrays import Integers, following, previous
from corpuslab.texts.tokens import TokenSequence, first_code_points, normalise

_ITERATION_MARK = r"[ゝゞヽヾ々〻〱〲〳〴〵／＼]"
_SHORT_MARK = r"[ゝゞヽヾ々〻]"
_VOICED_MARK = r"[ゞヾ〲〴]|[ゝヽ〱〳／][\u3099\uff9e]"
_REPEATABLE = rf"(?!{_ITERATION_MARK})[\p{{L}}\p{{Nl}}]"
_LONGEST = 4  # characters of a repeated word
_KANJI = regex.compile(r"\p{Han}")
_DEPENDENT = "ぁぃぅぇぉっゃゅょんァィゥェォッャュョンー"  # No word starts with one of these.
_PARTICLES = "のにをはもてへが"  # Before a repeated word, these are seldom a part of it.
_LONGER_WORDS = ("ところ", "ひとり", "ひとつ", "かへす", "かはる", "おもひ")  # often repeated


def expand_iteration_marks(tokens: TokenSequence) -> tuple[TokenSequence, int, int]:
    """Return the tokens, the number of long marks, and for how many the length was a guess."""
    if not tokens.has(_ITERATION_MARK):
        return tokens, 0, 0
    tokens = _long_marks_as_pairs(tokens)
    long_mark = tokens.flags("[〳〴／]") & following(tokens.flags("[〵＼]"))
    voiced, repeatable = tokens.flags(_VOICED_MARK), tokens.flags(_REPEATABLE)
    # After two kanji, 々々 repeats the pair: 部分々々 is 部分部分.
    kanji, doubled = tokens.flags(r"\p{Han}") & repeatable, tokens.flags("々")
    pair = doubled & following(doubled) & previous(kanji & previous(kanji))
    marks = np.flatnonzero(long_mark | pair | tokens.flags(_SHORT_MARK) & ~previous(pair))

    words = _Words(first_code_points(tokens) if long_mark.any() else "")
    spellings, sizes = list(tokens.types), np.ones(len(tokens), np.int64)
    written: dict[int, list[int]] = {}  # for each mark's first token, the ids that replace it
    recent: list[int] = []  # the last few letters, with earlier marks written out
    done = long_marks = guesses = 0
    for index in marks.tolist():
        start = index
        while start > max(done, index - _LONGEST) and repeatable[start - 1]:
            start -= 1
        recent = (recent if start == done else [])[-_LONGEST:] + tokens.ids[start:index].tolist()
        width = length = 2 if long_mark[index] or pair[index] else 1
        if long_mark[index] and recent:
            length, is_guess = words.repeated("".join(spellings[each][0] for each in recent))
            long_marks, guesses = long_marks + 1, guesses + is_guess
        if len(recent) < length:
            recent, done = [], index + width
            continue
        written[index] = recent[-length:]
        if voiced[index]:
            spellings.append(_add_voicing(spellings[written[index][0]]))
            written[index][0] = len(spellings) - 1
        sizes[index : index + width] = (length - 1, 1) if width == 2 else 1
        recent, done = recent + written[index], index + width
    expanded, firsts = (
        tokens.take(np.repeat(np.arange(len(tokens)), sizes)),
        np.cumsum(sizes) - sizes,
    )
    ids = expanded.ids.astype(np.int64)
    for index, repeat in written.items():
        ids[firsts[index] : firsts[index] + len(repeat)] = repeat
    return expanded.with_types(spellings, ids), long_marks, guesses


class _Words:
    """Judges the length of a repeated word by how the rest of the text uses its letters."""

    def __init__(self, text: str) -> None:
        self._text, self._counts = text, dict[str, int]()

    def repeated(self, before: str) -> tuple[int, bool]:
        """Return how many of these letters a long mark after them repeats, and if it is a guess."""
        if len(before) == 1 or (_KANJI.match(before[-1]) and not _KANJI.match(before[-2])):
            return 1, False  # なと人／＼
        lengths = range(min(len(before), _LONGEST), 1 - bool(_KANJI.match(before[-1])), -1)
        for length in lengths:  # The text may write the word out twice somewhere.
            if self._count(before[-length:] * 2) or self._count(before[-1] * (length == 1) + "々"):
                return length, False
        if _KANJI.match(before[-1]):  # 其人／＼, but 部分／＼
            return 1 + (self._unmarked(before[-2:]) > self._unmarked(before[-1]) / 4), True
        length = 2 + before.endswith(_LONGER_WORDS)
        while length < min(len(before), _LONGEST) and not _KANJI.match(before[-length]):
            if not (before[-length] in _DEPENDENT or self._is_one_word(before[-length - 1 :])):
                break
            length += 1
        return length, len(before) > 2 and not _KANJI.match(before[-length])

    def _is_one_word(self, letters: str) -> bool:
        """Whether the other letters mostly have the first before them, as たし has わ in わたし."""
        count, share = self._unmarked(letters), 0.8 if letters[0] in _PARTICLES else 0.4
        return count >= 2 and count >= share * self._unmarked(letters[1:])

    def _unmarked(self, letters: str) -> int:
        return self._count(letters) - sum(self._count(letters + mark) for mark in "／〳〴")

    def _count(self, letters: str) -> int:
        if letters not in self._counts:
            self._counts[letters] = self._text.count(letters) if letters != "々" else 0
        return self._counts[letters]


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
