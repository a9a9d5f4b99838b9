"""Unicode normalisation: from code points to the characters that a reader sees."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

import numpy as np
import regex

from corpuslab.runtime.arrays import following, previous
from corpuslab.texts.tokens import BREAK, SPACE, TokenSequence

_INVISIBLE = frozenset("\ufeff\u00ad\u200b\u2060")
STRAIGHT_QUOTES = str.maketrans("‘’‚‛“”„‟", "''''\"\"\"\"")
_COMPATIBILITY_IDEOGRAPH = re.compile("([\uf900-\ufaff\U0002f800-\U0002fa1f])")
# Two code points are in one grapheme cluster only if at least one of them is of these classes.
_CLUSTERING = (
    r"[\p{GCB=Extend}\p{GCB=ZWJ}\p{GCB=SpacingMark}\p{GCB=Prepend}"
    r"\p{GCB=L}\p{GCB=V}\p{GCB=T}\p{GCB=Regional_Indicator}\p{InCB=Linker}]"
)
# \X alone takes quadratic time on a long row of flag emoji.
_CLUSTER = r"\p{Regional_Indicator}{2}(?=\p{Regional_Indicator})|\X"
_cached = lru_cache(2**15)  # The files of a folder share most of their characters.
_VOWELS = "aeiouæøœəıɛɔαεηιουωаеиоуыэюяіїєѣあいうえおアイウエオ"


def characters(text: str, *, keep_case: bool) -> TokenSequence:
    """Split `text` into grapheme clusters in NFC, with straight quotes and single spaces."""
    if not keep_case and "Σ" in text:
        # Final sigma is the one case mapping that depends on the neighbours. İ is left for later
        # because it alone gets longer in lower case, which would shift every offset after it.
        text = _lower_except_dotted_i(text)
    tokens = _merge_clusters(tidy_spaces(TokenSequence.of(text).map_types(_plain_space)))
    return tokens.map_types(_normal_form if keep_case else _lower_case_form)


def normalise(text: str, form: Literal["NFC", "NFD"] = "NFC") -> str:
    """Normalise all but the compatibility ideographs, which editors choose on purpose."""
    parts = _COMPATIBILITY_IDEOGRAPH.split(text)
    parts[::2] = [unicodedata.normalize(form, part) for part in parts[::2]]
    return "".join(parts)


def tidy_spaces(tokens: TokenSequence) -> TokenSequence:
    """Collapse each run of spaces into one, and drop spaces at either end of a line."""
    tokens = tokens.without((tokens.ids == SPACE) & ~previous(tokens.ids > SPACE))
    return tokens.without((tokens.ids == SPACE) & ~following(tokens.ids != BREAK))


def is_vowel(symbol: str) -> bool:
    """Whether a letter is a vowel by default. y is not, since no one rule fits it."""
    return symbol.lower() != "й" and normalise(symbol.lower(), "NFD")[0] in _VOWELS


@_cached
def _normal_form(cluster: str) -> str:
    return normalise(cluster).translate(STRAIGHT_QUOTES)


@_cached
def _lower_case_form(cluster: str) -> str:
    # Some marks compose only with a small letter (ǰ, ΐ), so NFC comes after the case too.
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
    # Only the spans near such code points need the slow pattern. They can be concatenated, because
    # each begins and ends with a code point that clusters with nothing on its outer side.
    near = clustering | previous(clustering) | following(clustering)
    lengths = np.fromiter(map(len, regex.findall(_CLUSTER, tokens.string(near))), np.int64)
    joins = near.copy()
    joins[np.flatnonzero(near)[np.cumsum(lengths) - lengths]] = False
    return tokens.merge(joins)
