"""The default recipe: from code points to the characters that a reader sees.

Which letters are vowels, where no one has said. y is not: no one rule fits it.
"""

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
# \X alone counts back over a whole row of flags for each of them.
_CLUSTER = r"\p{Regional_Indicator}{2}(?=\p{Regional_Indicator})|\X"
_remembered = lru_cache(2**15)  # The files of a folder have the same characters.


def characters(text: str, *, keep_case: bool) -> TokenSequence:
    """Grapheme clusters in NFC, with straight quotes and single spaces."""
    if not keep_case and "Σ" in text:
        # Final sigma is the one case mapping that depends on the neighbours. İ is held back
        # because it alone lengthens in lower case, which would shift every offset after it.
        text = _lower_but_dotted_i(text)
    tokens = _clustered(tidy_spaces(TokenSequence.of(text).map_types(_visible)))
    return tokens.map_types(_straight if keep_case else _small)


@_remembered
def _straight(cluster: str) -> str:
    return normalise(cluster).translate(STRAIGHT_QUOTES)


@_remembered
def _small(cluster: str) -> str:
    # Some marks compose only with a small letter (ǰ, ΐ), so NFC comes after the case too.
    return _straight(normalise(cluster).lower())


def normalise(text: str, form: Literal["NFC", "NFD"] = "NFC") -> str:
    """Normalised, but for the compatibility ideographs, which editors choose on purpose."""
    parts = _COMPATIBILITY_IDEOGRAPH.split(text)
    parts[::2] = [unicodedata.normalize(form, part) for part in parts[::2]]
    return "".join(parts)


def tidy_spaces(tokens: TokenSequence) -> TokenSequence:
    """One space for each run of them, and none at either end of a line."""
    space = tokens.ids == SPACE
    tokens = tokens.without(space & ~previous(tokens.ids > SPACE))
    return tokens.without((tokens.ids == SPACE) & ~following(tokens.ids != BREAK))


@_remembered
def _visible(code_point: str) -> str:
    if code_point in _INVISIBLE:
        return ""
    return " " if code_point.isspace() else code_point


def _lower_but_dotted_i(text: str) -> str:
    lowered = text.replace("İ", "I").lower()
    parts, start = [], 0
    for match in re.finditer("İ", text):
        parts.append(lowered[start : match.start()])
        start = match.end()
    return "İ".join([*parts, lowered[start:]])


def _clustered(tokens: TokenSequence) -> TokenSequence:
    if not tokens.has(_CLUSTERING):
        return tokens
    clustering = tokens.flags(_CLUSTERING)
    # Only these stretches need the slow pattern. They can be run together: each begins and ends
    # with a code point that clusters with nothing on its outer side.
    near = clustering | previous(clustering) | following(clustering)
    lengths = np.fromiter(map(len, regex.findall(_CLUSTER, tokens.spelt(near))), np.int64)
    joins = near.copy()
    joins[np.flatnonzero(near)[np.cumsum(lengths) - lengths]] = False
    return tokens.merge(joins)


_VOWELS = "aeiouæøœəıɛɔαεηιουωаеиоуыэюяіїєѣあいうえおアイウエオ"


def is_vowel(symbol: str) -> bool:
    return symbol.lower() != "й" and normalise(symbol.lower(), "NFD")[0] in _VOWELS
