"""Japanese words, from MeCab through fugashi. Both come with the `ja` extra."""

import re
from functools import cache
from importlib.util import find_spec
from typing import Any

from corpuslab import CorpuslabError
from corpuslab.hookspecs import UNSPACED_LETTER, Characters, Tokenizer, Words
from corpuslab_plugins.tokenizers.spaced import in_letter_run, is_japanese

# MeCab refuses a very long line, so a line is cut into parts, at a sentence's end if possible.
_PART = re.compile(r".{1,2000}(?:[。！？]|$)|.{1,2000}", re.MULTILINE)
_CLASSICAL = (
    "け[りるれむ]|な[りれ][。、けと]|たり[。け]|[べへ]し|らむ|ざ[りれ]|給[ふひへ]|侍[りるれら]"
)
_MODERN = "です|ま[すせ]|ました|[っつ]た[。のがとり]|である|て[いゐ][るた]|[だた]。|ない"


def claims(characters: Characters) -> int:
    """Return a confidence from 0 to 100: 50 for unspaced Japanese, if MeCab is installed."""
    if not (is_japanese(characters) and describe()):
        return 0
    spacing = characters.spacing()
    return 50 if spacing and not (spacing.split or spacing.listed) else 0


def split(characters: Characters) -> Words:
    import numpy as np

    # MeCab gets the original spelling, since its dictionary lacks the spellings of --fold.
    original = characters.original
    text = original.string()
    if not text.replace("\n", "").isprintable():
        text = text.translate({ord(c): "〓" for c in set(text) - {"\n"} if not c.isprintable()})
    parsed = " ".join(map(_tagger().parse, _PART.findall(text)))
    is_letter = np.frombuffer(f" {parsed}".encode("utf-32-le"), "<u4") != ord(" ")
    offsets = original.offsets[~original.matching(r"[ \n]")]
    if is_letter.sum() != len(offsets):
        raise CorpuslabError("The Japanese tokenizer lost part of the text. Use --unit char.")
    word_offsets = offsets[~is_letter[:-1][is_letter[1:]]]

    # --fold may turn one character into two at the same offset; only the first starts a word.
    starts = np.isin(characters.offsets, word_offsets) & (
        np.diff(characters.offsets, prepend=-1) > 0
    )
    # Between two letters of a spaced script MeCab's cuts are ignored, so "don't" stays whole.
    unspaced = characters.matching(UNSPACED_LETTER)
    starts[1:] &= unspaced[1:] | unspaced[:-1]
    remedy = "Count characters (--unit char), or give a copy that is split into words."
    return Words(in_letter_run(characters), starts, _dictionary_warning(text), remedy)


@cache
def describe() -> dict[str, str]:
    """Return the versions of the tokenizer and its dictionary; {} if they are not installed."""
    if not (find_spec("fugashi") and find_spec("unidic_lite")):
        return {}
    from importlib.metadata import version

    packages = {"tokenizer": "fugashi", "dictionary": "unidic-lite"}
    return {key: f"{package} {version(package)}" for key, package in packages.items()}


def _dictionary_warning(text: str) -> str:
    unvoiced = len(re.findall("[かきくけこさしすせそたちつてとはひふへほ]", text))
    voiced = len(re.findall("[がぎぐげござじずぜぞだぢづでどばびぶべぼ]", text))
    if unvoiced >= 30 and voiced < unvoiced / 50:
        kind = "has no voicing marks"
    elif len(re.findall(_CLASSICAL, text)) > len(re.findall(_MODERN, text)) + 1:
        kind = "looks like classical Japanese"
    else:
        return ""
    return (
        f"it {kind}, and the dictionary is of modern Japanese, so many of its words will be cut "
        "wrongly"
    )


@cache
def _tagger() -> Any:
    try:
        import fugashi
        import unidic_lite

        # Name the folder, or fugashi would prefer any other dictionary that is installed.
        folder = unidic_lite.DICDIR
        return fugashi.GenericTagger(f'-r "{folder}/mecabrc" -d "{folder}" -Owakati')
    except Exception as error:
        reason = " ".join(str(error).split())[:200]
        raise CorpuslabError(
            f"The Japanese tokenizer cannot start ({reason}). "
            "Install it: pip install --force-reinstall fugashi unidic-lite"
        ) from error


TOKENIZER = Tokenizer(
    name="mecab",
    summary="Modern Japanese, by MeCab and UniDic. It needs the ja extra.",
    split=split,
    claims=claims,
    describe=describe,
)
