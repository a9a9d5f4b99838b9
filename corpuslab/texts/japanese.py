"""Japanese words, from MeCab through fugashi: the `ja` extra."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from corpuslab.arrays import Flags, Integers, look_up, previous
from corpuslab.errors import CorpuslabError, describe
from corpuslab.texts.characters import characters
from corpuslab.texts.spacing import UNSPACED_LETTER, spacing_of
from corpuslab.texts.strand import SPACE, TokenSequence, code_points

_KANA = r"[\p{Hiragana}\p{Katakana}]"
# MeCab refuses a very long line, so it gets one in stretches that end with a sentence if they can.
_STRETCH = re.compile(r".{1,2000}(?:[。！？]|$)|.{1,2000}", re.MULTILINE)
_CLASSICAL = (
    "け[りるれむ]|な[りれ][。、けと]|たり[。け]|[べへ]し|らむ|ざ[りれ]|給[ふひへ]|侍[りるれら]"
)
_MODERN = "です|ま[すせ]|ました|[っつ]た[。のがとり]|である|て[いゐ][るた]|[だた]。|ない"


@dataclass(frozen=True)
class Segmented:
    word_starts: Integers  # offsets in the text
    warnings: list[str]

    def opens_word(self, tokens: TokenSequence) -> Flags:
        """Between two letters of a spaced script the usual rule holds, so don't stays whole."""
        unspaced = tokens.flags(UNSPACED_LETTER)
        first_at_offset = np.diff(tokens.starts, prepend=-1) > 0
        opens: Flags = np.isin(tokens.starts, self.word_starts) & first_at_offset
        return opens & (unspaced | previous(unspaced))


def versions() -> dict[str, str]:
    """Empty where the extra is not installed."""
    if not (find_spec("fugashi") and find_spec("unidic_lite")):
        return {}
    return {"tokenizer": _release("fugashi"), "dictionary": _release("unidic-lite")}


def has_kana(tokens: TokenSequence) -> bool:
    """More than a Chinese text would quote."""
    if not tokens.has(_KANA):
        return False
    return bool(tokens.flags(_KANA).sum() >= tokens.flags(UNSPACED_LETTER).sum() / 10)


def can_split(tokens: TokenSequence) -> bool:
    """Whether it is Japanese that no one has split yet, and the extra is there to do it."""
    if not (has_kana(tokens) and versions()):
        return False
    spacing = spacing_of(tokens)
    return spacing is not None and not (spacing.split or spacing.listed)


def segmented(text: str) -> Segmented:
    """Of the text in its own spelling: the dictionary knows no folded one."""
    tokens = characters(text, keep_case=True)
    # One code point for each character, so that positions can be counted through the tagger.
    leading = [piece[0] if piece[0].isprintable() else "〓" for piece in tokens.types[2:]]
    codes = look_up(code_points("".join(["\n", " ", *leading])), tokens.ids).astype("<u4")
    spelt = codes.tobytes().decode("utf-32-le")
    spaced = code_points(" ".join(map(_tagger().parse, _STRETCH.findall(spelt))))
    visible = spaced != ord(" ")
    positions = tokens.starts[tokens.ids > SPACE]
    if visible.sum() != len(positions):
        raise CorpuslabError("The Japanese tokenizer lost part of the text. Use --unit char.")
    return Segmented(positions[~previous(visible)[visible]], _doubts(spelt))


def _doubts(text: str) -> list[str]:
    unvoiced = len(re.findall("[かきくけこさしすせそたちつてとはひふへほ]", text))
    voiced = len(re.findall("[がぎぐげござじずぜぞだぢづでどばびぶべぼ]", text))
    if unvoiced >= 30 and voiced < unvoiced / 50:
        kind = "has no voicing marks"
    elif len(re.findall(_CLASSICAL, text)) > len(re.findall(_MODERN, text)) + 1:
        kind = "looks like classical Japanese"
    else:
        return []
    return [
        f"it {kind}, and the dictionary is of modern Japanese, so many of its words will be cut "
        "wrongly. Count characters (--unit char), or give a copy that is split into words."
    ]


@cache
def _release(package: str) -> str:
    from importlib.metadata import version

    return f"{package} {version(package)}"


@cache
def _tagger() -> Any:
    try:
        import fugashi
        import unidic_lite

        # By its folder: fugashi would take another dictionary if one were installed.
        folder = unidic_lite.DICDIR
        return fugashi.GenericTagger(f'-r "{folder}/mecabrc" -d "{folder}" -Owakati')
    except Exception as error:
        raise CorpuslabError(
            f"The Japanese tokenizer cannot start ({describe(error)[:200]}). "
            "Install it again: pip install --force-reinstall fugashi unidic-lite"
        ) from error
