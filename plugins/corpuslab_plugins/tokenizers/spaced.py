"""Two tokenizers for text that has spaces between its words."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from corpuslab import InputError
from corpuslab.hookspecs import UNSPACED_LETTER, WORD_CHARACTER, Characters, Tokenizer, Words

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Integers = NDArray[np.integer[Any]]

INNER_MARK = r"['\-\u2010\u2011]"
ICU_SCRIPTS = r"[\p{Han}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]"
_HEBREW, _TIBETAN, _TSHEG = "[א-ת]", r"(?=\p{L})\p{Tibetan}", "[་༌]"
_INNER_SIGNS = (  # what comes before, the sign, and what comes after
    (_HEBREW, "׳", "."),  # geresh
    (_HEBREW, '[״"]', _HEBREW),  # gershayim
    ("[lL]", "[·‧]", "[lL]"),
    (_TIBETAN, _TSHEG, _TIBETAN),
)
_ANY_INNER_SIGN = "[א-ת·‧་༌]"
_KANA = r"[\p{Hiragana}\p{Katakana}]"
_REMEDY = "Count characters (--unit char), or first put spaces between its words (`segment` can)."
_ICU_REMEDY = (
    "Count characters (--unit char), or install the icu extra (pip install icu4py), or let "
    "`segment` guess its words."
)
_JAPANESE_REMEDY = (
    "Count characters (--unit char), or install the ja extra, which finds Japanese words: "
    "pip install fugashi unidic-lite"
)


def letter_runs(characters: Characters) -> Words:
    inside = in_letter_run(characters)
    if characters.language != "none":
        inside = _with_lost_letters(characters, inside | _inner_marks(characters))
    return Words(inside, None, *_check_spacing(characters, raw=False))


def white_space(characters: Characters) -> Words:
    # As in `str.split`, ASCII's four separator control codes count as white space.
    inside = ~characters.matching(r"[\s\x1c-\x1f]")
    return Words(inside, None, *_check_spacing(characters, raw=True))


def in_letter_run(characters: Characters) -> NDArray[np.bool_]:
    """Mark each letter, combining mark and digit, and any apostrophe or hyphen between two."""
    inside = characters.matching(WORD_CHARACTER)
    inside[1:-1] |= characters.matching(INNER_MARK)[1:-1] & inside[:-2] & inside[2:]
    return inside


def _inner_marks(characters: Characters) -> NDArray[np.bool_]:
    """Mark the signs that belong to a word in Hebrew, Catalan, and pre-split Tibetan."""
    inside = characters.matching(_ANY_INNER_SIGN)
    if not inside.any():
        return inside
    inside[:] = False
    for before, sign, after in _INNER_SIGNS:
        found = characters.matching(sign)
        if sign == _TSHEG and found.any() and not characters.is_query:
            spacing = characters.spacing()
            found &= bool(spacing and (spacing.split or spacing.listed))
        if found.any():
            found[1:] &= characters.matching(before)[:-1]
            found[:-1] &= characters.matching(after)[1:]
            inside[1:-1] |= found[1:-1]
            inside[-1] |= found[-1] and after == "."
    return inside


def starts_at(characters: Characters, offsets: Integers) -> NDArray[np.bool_]:
    """Mark the characters at which a dictionary starts words, given their offsets.

    Between two letters of a spaced script its cuts are ignored, so that "don't" stays whole.
    """
    import numpy as np

    # --fold may turn one character into two at the same offset; only the first starts a word.
    starts = np.isin(characters.offsets, offsets) & (np.diff(characters.offsets, prepend=-1) > 0)
    unspaced = characters.matching(UNSPACED_LETTER)
    starts[1:] &= unspaced[1:] | unspaced[:-1]
    return starts


def _with_lost_letters(characters: Characters, inside: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Add each run of □ that touches a word: an edition writes one for each letter that is lost."""
    import numpy as np

    lost = characters.matching("□")
    if not lost.any():
        return inside
    either = inside | lost
    run = np.cumsum(~either)  # the same number for all the characters of a run
    has_letter: NDArray[np.bool_] = np.bincount(run, inside)[run] > 0
    return either & has_letter


def is_japanese(characters: Characters) -> bool:
    """Return whether a tenth of the unspaced letters are kana: more than Chinese would quote."""
    kana = characters.matching(_KANA)
    if characters.language in ("ja", "zh"):  # A Japanese poem may have no kana.
        return characters.language == "ja" and bool(characters.matching(UNSPACED_LETTER).any())
    return bool(kana.any() and kana.sum() >= characters.matching(UNSPACED_LETTER).sum() / 10)


def _check_spacing(characters: Characters, *, raw: bool) -> tuple[str, str]:
    """Return a warning and a remedy if some "words" would be clauses. Raise if too many would."""
    if characters.is_query or (spacing := characters.spacing()) is None:
        return "", ""
    japanese = not raw and is_japanese(characters)  # `raw`: splitting only at white space
    if spacing.split and spacing.phrases and japanese:
        return (
            "its spaces seem to separate phrases, and each phrase was counted as one word",
            "Count characters (--unit char), or remove the spaces for the ja extra to find words.",
        )
    if spacing.split and not spacing.overlong:  # already split into words of a normal length
        return "", ""
    remedy = _JAPANESE_REMEDY if japanese and not (spacing.split or spacing.listed) else _REMEDY
    if not (japanese or raw or spacing.split or spacing.listed or characters.language == "none"):
        remedy = _ICU_REMEDY if characters.matching(ICU_SCRIPTS).any() else remedy
    if spacing.listed:  # one short run of letters per line, as in a word list
        return "it has no spaces, so each of its lines was taken as one word", remedy
    if spacing.split or raw or spacing.share < 0.2:
        return "text without spaces in it was counted as single long words", remedy
    raise InputError(f"it is written without spaces, so it has no words to count. {remedy}")


LETTER_RUNS = Tokenizer(
    name="letter-runs",
    summary="Runs of letters and digits, with their inner apostrophes and hyphens.",
    split=letter_runs,
    claims=lambda characters: 1,  # the lowest confidence, which makes this the default
    version=2,
)
WHITE_SPACE = Tokenizer(
    name="white-space", summary="Whatever stands between spaces; used by --raw.", split=white_space
)
