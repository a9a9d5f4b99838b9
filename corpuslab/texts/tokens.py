"""Token ids with their source offsets, and the Unicode normalisation that makes them.

A token starts as one code point, and may be merged into a character and then a word. Unicode work
is done in Python once for each type (distinct string); all work for each token is on arrays.
"""

import re
import sys
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal, cast

import numpy as np
import regex

from corpuslab.runtime import arrays
from corpuslab.runtime.arrays import Flags, Integers, following, id_type, look_up, previous

BREAK, SPACE = 0, 1
"""The ids of the line break and of the space, in every TokenSequence."""

_BYTE_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
_MAX_DICT_RUNS = 200  # Up to this many runs, `_number_runs` is faster with a dict than with arrays.


@dataclass(frozen=True)
class TokenSequence:
    types: Sequence[str]  # the distinct strings; some may no longer occur
    ids: Integers  # for each token, its index in `types`
    starts: Integers  # for each token, the offset in the document at which it starts
    stops: Integers | None = None  # where each ends (exclusive); None if all are one code point

    @classmethod
    def of(cls, text: str) -> "TokenSequence":
        """One token for each code point of `text`."""
        codes = code_points(text)
        present = _distinct(codes)
        return cls._of_code_points(codes, present, present)

    @classmethod
    def _of_code_points(cls, codes: Integers, old: Integers, new: Integers) -> "TokenSequence":
        """`old` has the distinct `codes`, in rising order, and `new` what each is to become."""
        # These two sort first, as -2 and -1, to get the ids BREAK and SPACE.
        keys = np.where(new == ord("\n"), -2, np.where(new == ord(" "), -1, new))
        distinct = np.sort(np.append(keys, (-2, -1)))
        distinct = distinct[arrays.run_starts(distinct)]
        table = np.zeros(int(old.max(initial=0)) + 1, id_type(len(distinct)))
        table[old] = np.searchsorted(distinct, keys)
        others = distinct[2:].astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
        size = len(codes)
        starts = np.arange(size, dtype=np.int32) if size < 2**31 else np.arange(size)
        return cls(["\n", " ", *others], look_up(table, codes), starts)

    def __len__(self) -> int:
        return len(self.ids)

    def has(self, pattern: str) -> bool:
        """Whether any type begins with a match. This is quick, but counts types with no tokens."""
        return bool(matching(self.types, pattern).any())

    def flags(self, pattern: str) -> Flags:
        """For each token, whether it begins with a match of `pattern`."""
        by_type = matching(self.types, pattern)
        return look_up(by_type, self.ids) if by_type.any() else np.zeros(len(self), bool)

    def take(self, chosen: Flags | Integers) -> "TokenSequence":
        stops = None if self.stops is None else self.stops[chosen]
        return TokenSequence(self.types, self.ids[chosen], self.starts[chosen], stops)

    def without(self, unwanted: Flags) -> "TokenSequence":
        return self.take(~unwanted) if unwanted.any() else self

    def put(self, where: Flags | Integers, type_id: int) -> "TokenSequence":
        """A copy in which the tokens at `where` have this type."""
        ids = self.ids.copy()
        ids[where] = type_id
        return replace(self, ids=ids)

    def map_types(self, convert: Callable[[str], str]) -> "TokenSequence":
        """Replace each type by `convert(type)`. Tokens that become empty are dropped."""
        converted = ["\n", " ", *map(convert, self.types[2:])]
        if converted == self.types:
            return self
        tokens = self.with_types(converted, self.ids)
        if "" in tokens.types:
            return tokens.without(tokens.ids == tokens.types.index(""))
        return tokens

    def with_types(self, spellings: Sequence[str], ids: Integers) -> "TokenSequence":
        """The same offsets with new `ids`, which index `spellings`. Spellings may repeat."""
        types, new_ids = _number_types(spellings)
        return replace(self, types=types, ids=look_up(new_ids, ids))

    def merge(self, joins: Flags, kept: Flags | None = None) -> "TokenSequence":
        """Merge each token flagged in `joins` into the token before it.

        Tokens that are not flagged in `kept` are dropped, and must not be part of a merge.
        """
        opens, closes = ~joins, ~following(joins)
        if kept is not None:
            opens, closes = opens & kept, closes & kept
        elif not joins.any():
            return self
        firsts, lasts = np.flatnonzero(opens), np.flatnonzero(closes)
        multiple = np.flatnonzero(lasts > firsts)
        run_ids, examples = _number_runs(self.ids, firsts[multiple], lasts[multiple] + 1)
        # Build all the new types as one string, separated by line breaks, which no run contains.
        starts, stops = firsts[multiple[examples]], lasts[multiple[examples]] + 1
        members = self.ids.take(arrays.spans(starts, stops + 1), mode="clip")
        members[np.cumsum(stops + 1 - starts) - 1] = BREAK
        new_types = "".join(self.spell(members)).split("\n")[:-1]
        ids = self.ids[firsts].astype(id_type(len(self.types) + len(new_types)))
        ids[multiple] = run_ids + len(self.types)
        ends = self.starts[lasts] + 1 if self.stops is None else self.stops[lasts]
        merged = TokenSequence((), ids, self.starts[firsts], ends)
        return merged.with_types([*self.types, *new_types], ids)

    def spell(self, ids: Integers) -> list[str]:
        return cast("list[str]", np.array(self.types, object)[ids].tolist())


def matching(types: Sequence[str], pattern: str) -> Flags:
    """For each of `types`, whether it begins with a match of `pattern`."""
    return np.fromiter(map(bool, map(_compiled(pattern).match, types)), bool, len(types))


@cache
def _compiled(pattern: str) -> "regex.Pattern[str]":
    return regex.compile(pattern, regex.VERSION1 | regex.DOTALL)


def code_points(text: str) -> Integers:
    if text.isascii():
        return np.frombuffer(text.encode("ascii"), np.uint8)
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def _distinct(codes: Integers) -> Integers:
    is_present = np.zeros(int(codes.max(initial=0)) + 1, bool)
    for chunk in arrays.chunks(len(codes)):
        is_present[codes[chunk].astype(np.intp)] = True
    return np.flatnonzero(is_present)


def _number_types(spellings: Sequence[str]) -> tuple[list[str], Integers]:
    """Return the distinct spellings, line break and space first, and each spelling's id."""
    types = list(dict.fromkeys(["\n", " ", *spellings]))
    ids = dict(zip(types, range(len(types)), strict=True))
    return types, np.fromiter(map(ids.__getitem__, spellings), id_type(len(types)))


def _number_runs(ids: Integers, starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """Give equal runs `ids[start:stop]` the same id, such as equal words among characters.

    Return each run's id, and for each id the index of one such run. No run may contain id 0.
    Runs are compared eight bytes at a time, as one integer. Most words end within the first eight.
    """
    data = ids.astype(ids.dtype.newbyteorder("<")).tobytes() + bytes(8)
    blocks = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
    offsets, ends = starts * ids.itemsize, stops * ids.itemsize
    run_ids, unfinished, next_id = np.zeros(len(starts), np.int64), np.arange(len(starts)), 0
    while len(unfinished) > _MAX_DICT_RUNS:
        remaining = np.minimum(ends - offsets, 8)
        distinct, block_ids = arrays.factorize(blocks[offsets] & _BYTE_MASKS[remaining])
        if next_id:
            distinct, block_ids = arrays.factorize(run_ids[unfinished] * len(distinct) + block_ids)
        run_ids[unfinished], next_id = next_id + block_ids, next_id + len(distinct)
        longer = ends - offsets > 8
        unfinished, offsets, ends = unfinished[longer], offsets[longer] + 8, ends[longer]
    by_rest: dict[tuple[int, bytes], int] = {}
    tails = map(data.__getitem__, map(slice, offsets, ends))
    rests = zip(run_ids[unfinished].tolist(), tails, strict=True)
    run_ids[unfinished] = [next_id + by_rest.setdefault(rest, len(by_rest)) for rest in rests]
    # Drop ids that were given only to prefixes.
    examples = np.full(next_id + len(by_rest), -1)
    examples[run_ids] = np.arange(len(run_ids))
    new_ids = np.cumsum(examples >= 0) - 1
    return new_ids[run_ids], examples[examples >= 0]


_INVISIBLE = frozenset("\ufeff\u00ad\u200b\u2060")
STRAIGHT_QUOTES = str.maketrans("‘’‚‛“”„‟", "''''\"\"\"\"")
_GREEK_ELISION = "[\u02bc\u02b9\u1fbd\u1fbf\u0313\u0343\u2032\u00b4]"
# Latin, Armenian and Hebrew ligatures, and Arabic's presentation forms. æ and œ are letters.
_LIGATURE = r"(?=\p{L})[ĲĳĿŀ\u01c4-\u01cc\ufb00-\ufb17\ufb4f-\ufdef\ufe70-\ufefc]"
_COMPATIBILITY_IDEOGRAPH = re.compile("([\uf900-\ufaff\U0002f800-\U0002fa1f])")
# Two code points are in one grapheme cluster only if at least one of them is of these classes.
_CLUSTERING = (
    r"[\p{GCB=Extend}\p{GCB=ZWJ}\p{GCB=SpacingMark}\p{GCB=Prepend}"
    r"\p{GCB=L}\p{GCB=V}\p{GCB=T}\p{GCB=Regional_Indicator}\p{InCB=Linker}]"
)
_IN_CONTEXT = f"{_CLUSTERING}|{_GREEK_ELISION}|{_LIGATURE}"
# \X alone takes quadratic time on a long row of flag emoji.
_CLUSTER = r"\p{Regional_Indicator}{2}(?=\p{Regional_Indicator})|\X"
_cached = lru_cache(2**15)  # The files of a folder share most of their characters.
_VOWELS = "aeiouæøœəıɛɔαεηιουωаеиоуыэюяіїєѣあいうえおアイウエオ"


def characters(text: str, *, keep_case: bool, respell: bool = False) -> TokenSequence:
    """Split `text` into grapheme clusters in NFC, with straight quotes and single spaces.

    `respell` also writes ligatures as their letters, İ in lower case as i, and the elision
    marks of Greek as an apostrophe.
    """
    if not keep_case and "Σ" in text:
        # Final sigma is the one case mapping that depends on the neighbours. İ is left for later
        # because it alone gets longer in lower case, which would shift every offset after it.
        text = _lower_except_dotted_i(text)
    present = _distinct(codes := code_points(text))
    if (simple := _simple_forms(present, keep_case)) is not None:  # as in most texts
        return tidy_spaces(TokenSequence._of_code_points(codes, present, simple))
    tokens = TokenSequence._of_code_points(codes, present, present)
    del codes
    tokens = tidy_spaces(tokens.map_types(_plain_space))
    tokens = _merge_clusters(_respelled(tokens) if respell else tokens)
    tokens = tokens.map_types(_normal_form if keep_case else _lower_case_form)
    if respell and not keep_case:  # Unicode's lower case of İ is i with a combining dot.
        return tokens.map_types(
            lambda cluster: "i" if cluster in ("i\u0307", "ı\u0307") else cluster
        )
    return tokens


def _simple_forms(codes: Integers, keep_case: bool) -> Integers | None:
    """What `characters` makes of each code point, if each gives one whatever its neighbours are."""
    forms = _known_forms(keep_case)
    for code in codes[forms[codes] == 0].tolist():
        character = chr(code)
        form = character if character == "\n" else _plain_space(character)
        form = _normal_form(form) if keep_case else _lower_case_form(form)
        is_simple = len(form) == 1 and form.isspace() == character.isspace()
        forms[code] = ord(form) if is_simple and not _compiled(_IN_CONTEXT).match(character) else -1
    return forms[codes] if forms[codes].min(initial=1) > 0 else None


@cache
def _known_forms(_keep_case: bool) -> Integers:
    """For each code point its simple form, -1 if it has none, or 0 if that is not yet known."""
    return np.zeros(sys.maxunicode + 1, np.int32)


def first_code_points(tokens: TokenSequence) -> str:
    """A string with the first code point of each token, so that its indices are the tokens'."""
    firsts = code_points("".join(spelling[:1] or " " for spelling in tokens.types))
    return look_up(firsts, tokens.ids).astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")


def _respelled(tokens: TokenSequence) -> TokenSequence:
    """Respell a sequence of code points. The letters of a ligature all get its offset."""
    if tokens.has(_GREEK_ELISION):
        is_mark = tokens.flags(_GREEK_ELISION) & previous(tokens.flags(r"(?=\p{L})\p{Greek}"))
        # On a vowel or ρ, the combining comma is a breathing.
        is_mark &= ~(tokens.flags("[\u0313\u0343]") & previous(tokens.flags("(?i)[αεηιουωρ]")))
        types = [*tokens.types, "'"]
        tokens = tokens.with_types(
            types, np.where(is_mark, len(tokens.types), tokens.ids.astype(int))
        )
    if not tokens.has(_LIGATURE):
        return tokens
    letters = [
        _letters_of(each) if _compiled(_LIGATURE).match(each) else each for each in tokens.types
    ]
    lengths = np.array(list(map(len, letters)))
    starts = (np.cumsum(lengths) - lengths)[tokens.ids]
    expanded = tokens.take(np.repeat(np.arange(len(tokens)), lengths[tokens.ids]))
    return expanded.with_types(
        list("".join(letters)), arrays.spans(starts, starts + lengths[tokens.ids])
    )


def _letters_of(ligature: str) -> str:
    letters = "ſt" if ligature == "ﬅ" else unicodedata.normalize("NFKC", ligature)
    return ligature if " " in letters else letters  # A few Arabic ones are whole phrases.


def normalise(text: str, form: Literal["NFC", "NFD"] = "NFC") -> str:
    """Normalise all but the compatibility ideographs, which editors choose on purpose."""
    parts = _COMPATIBILITY_IDEOGRAPH.split(text)
    parts[::2] = [unicodedata.normalize(form, part) for part in parts[::2]]
    return "".join(parts)


def tidy_spaces(tokens: TokenSequence) -> TokenSequence:
    is_blank = np.concatenate(([True], tokens.ids <= SPACE, [True]))
    if not ((tokens.ids == SPACE) & (is_blank[:-2] | is_blank[2:])).any():
        return tokens
    tokens = tokens.without((tokens.ids == SPACE) & is_blank[:-2])
    return tokens.without((tokens.ids == SPACE) & ~following(tokens.ids != BREAK))


def is_vowel(symbol: str) -> bool:
    """Whether a letter counts as a vowel by default. "y" does not: it is often a consonant."""
    return symbol.lower() != "й" and normalise(symbol.lower(), "NFD")[0] in _VOWELS


@_cached
def _normal_form(cluster: str) -> str:
    return normalise(cluster).translate(STRAIGHT_QUOTES)


@_cached
def _lower_case_form(cluster: str) -> str:
    # Some marks compose only with a small letter (ǰ, ΐ), so apply NFC again after lower-casing.
    return _normal_form(normalise(cluster).lower())


@_cached
def _plain_space(code_point: str) -> str:
    """Turn any white space into a space, and an invisible code point into nothing."""
    if code_point in _INVISIBLE:
        return ""
    return " " if code_point.isspace() else code_point


def _lower_except_dotted_i(text: str) -> str:
    lowered = text.replace("İ", "I").lower()
    parts, start = [], 0
    for match in re.finditer("İ", text):
        parts.append(lowered[start : match.start()])
        start = match.end()
    return "İ".join([*parts, lowered[start:]])


def _merge_clusters(tokens: TokenSequence) -> TokenSequence:
    if not tokens.has(_CLUSTERING):
        return tokens
    clustering = tokens.flags(_CLUSTERING)
    # Only the spans around `_CLUSTERING` code points need the slow pattern. Joining the spans makes
    # no false cluster, because each begins and ends with a code point outside those classes.
    near = clustering | previous(clustering) | following(clustering)
    nearby_text = "".join(tokens.spell(tokens.ids[near]))
    lengths = np.fromiter(map(len, regex.findall(_CLUSTER, nearby_text)), np.int64)
    joins = near.copy()
    joins[np.flatnonzero(near)[np.cumsum(lengths) - lengths]] = False
    return tokens.merge(joins)
