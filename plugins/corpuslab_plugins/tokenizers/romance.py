"""French, Italian and Catalan, in which an elided word leans on its neighbour: l'eau is l' eau."""

from typing import TYPE_CHECKING

from corpuslab.hookspecs import Characters, Tokenizer, Words
from corpuslab_plugins.tokenizers.spaced import letter_runs

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The words that end in an apostrophe. Others stay whole: aujourd'hui, quelqu'un, presqu'île.
_ELIDED = {
    "fr": "[cçdjlmnst]|qu|jusqu|lorsqu|puisqu|quoiqu",
    "it": r"[cdlmnstv]|ch|un|gl|(?:a|co|da|de|ne|que|su|be)ll|quest|quant|tutt|senz|po",
    "ca": "[dlmnst]",
}
# Italian elides any word, as in vent'anni. French has va-t'en.
_ALSO_ELIDED = {"it": r"|'(?<=\p{L}')(?=\p{L})", "fr": r"|'(?<=\p{L}-[mt]')(?=\p{L})"}
_ENCLITIC = r"'(?<=\p{L}')(?=(?:[lmnst]|ls|ns)\b)"  # Catalan porta'l is porta 'l.


def claims(characters: Characters) -> int:
    return 2 if characters.language in _ELIDED else 0  # just above the default


def split(characters: Characters) -> Words:
    import numpy as np
    import regex

    words, text = letter_runs(characters), characters.string()
    language = characters.language if characters.language in _ELIDED else "fr"

    def apostrophes(pattern: str) -> "NDArray[np.bool_]":
        marked = regex.sub(f"(?i){pattern}", "\0", text)
        return ~np.frombuffer(marked.encode("utf-32-le", "surrogatepass"), "<u4").astype(bool)

    elided = rf"'(?<=(?<![\p{{L}}\p{{N}}]-?)(?:{_ELIDED[language]})')"
    ends = apostrophes(elided + _ALSO_ELIDED.get(language, ""))
    starts = np.append(False, ends[:-1])[: len(ends)]
    if language == "ca":
        starts |= apostrophes(_ENCLITIC) & ~ends
    return Words(words.inside | ends, starts, words.warning, words.remedy)


TOKENIZER = Tokenizer(
    name="romance",
    summary="Runs of letters, but with the elided words of French, Italian and Catalan split off.",
    split=split,
    claims=claims,
)
