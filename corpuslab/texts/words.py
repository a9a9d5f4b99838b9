"""From characters to words."""

import regex

from corpuslab.arrays import Flags, following, previous
from corpuslab.errors import InputError
from corpuslab.texts import japanese
from corpuslab.texts.gaps import LOST
from corpuslab.texts.spacing import spacing_of
from corpuslab.texts.strand import BREAK, SPACE, TokenSequence

WORD_CHARACTER = r"\p{GCB=Prepend}*[\p{L}\p{M}\p{N}" + LOST + "]"
INNER_MARK = r"['\-\u2010\u2011]"
_JOINERS = regex.compile(r"[\u200c\u200d]+\Z")
_REMEDY = "Count characters (--unit char), or first put spaces between its words (`segment` can)."
_JAPANESE_REMEDY = (
    "Count characters (--unit char), or install the ja extra, which finds Japanese words: "
    "pip install fugashi unidic-lite"
)


def words(tokens: TokenSequence, cuts: Flags | None = None) -> TokenSequence:
    """Runs of letters, marks and digits, with their inner apostrophes and hyphens.

    A word also starts at each of `cuts`.
    """
    inside = tokens.flags(WORD_CHARACTER)
    inside |= tokens.flags(INNER_MARK) & previous(inside) & following(inside)
    joins = inside & previous(inside)
    trailing_joiner = tokens.has(r".+[\u200c\u200d]")
    tokens = tokens.merge(joins if cuts is None else joins & ~cuts, inside | (tokens.ids == BREAK))
    return tokens.map_types(lambda word: _JOINERS.sub("", word)) if trailing_joiner else tokens


def white_space_words(tokens: TokenSequence) -> TokenSequence:
    tokens = tokens.map_types(lambda code_point: " " if code_point.isspace() else code_point)
    inside = tokens.ids > SPACE
    return tokens.merge(inside & previous(inside), tokens.ids != SPACE)


def check_word_spacing(tokens: TokenSequence, *, raw: bool) -> list[str]:
    """Refuses a text whose "words" would be whole clauses, and warns of one that has some."""
    spacing = spacing_of(tokens)
    if spacing and spacing.split and spacing.phrases and not raw and japanese.has_kana(tokens):
        return [
            "its spaces seem to part phrases, and each phrase was counted as one word. "
            "Count characters (--unit char), or take the spaces out for the ja extra to find words."
        ]
    if spacing is None or (spacing.split and not spacing.overlong):
        return []
    helps = not (raw or spacing.split or spacing.listed) and japanese.has_kana(tokens)
    remedy = _JAPANESE_REMEDY if helps else _REMEDY
    if spacing.listed:
        return [f"it has no spaces, so each of its lines was taken as one word. {remedy}"]
    if spacing.split or raw or spacing.share < 0.2:
        return [f"text without spaces in it was counted as single long words. {remedy}"]
    raise InputError(f"it is written without spaces, so it has no words to count. {remedy}")
