"""Japanese words, lemmas and parts of speech, from MeCab through fugashi (the `ja` extra)."""

import hashlib
import os
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from corpuslab import CorpuslabError
from corpuslab.hookspecs import UNSPACED_LETTER, Characters, Tokenizer, Words
from corpuslab_plugins.tagsets import mecab_annotation
from corpuslab_plugins.tokenizers.spaced import in_letter_run, is_japanese, starts_at

# MeCab refuses a very long line, so a line is cut into parts, at a sentence's end if possible.
_PART = re.compile(r".{1,2000}(?:[。！？]|$)|.{1,2000}", re.MULTILINE)
_CLASSICAL = (
    "け[りるれむ]|な[りれ][。、けと]|たり[。け]|[べへ]し|らむ|ざ[りれ]|給[ふひへ]|侍[りるれら]"
)
_MODERN = "です|ま[すせ]|ました|[っつ]た[。のがとり]|である|て[いゐ][るた]|[だた]。|ない"
_HISTORICAL = "[ゐゑ]|[かだあな]つ[たて]|[さかや]う[しいなにでだ]|[云言思][ふつは]"
_PRESENT = "っ[たて]|[そこよ]う[しいなにでだ]|[云言思][うっわ]|ている"
_OWN_DICTIONARY = "Give one for its period with --dictionary"


def claims(characters: Characters) -> int:
    """Return a confidence from 0 to 100: 50 for unspaced Japanese, if MeCab is installed."""
    if characters.dictionary:
        return 50 if characters.matching(UNSPACED_LETTER).any() else 0
    if not (is_japanese(characters) and describe()):
        return 0
    return 50 if characters.needs_annotations or not _is_split(characters) else 0


def split(characters: Characters) -> Words:
    import numpy as np

    # MeCab gets the original spelling, since its dictionary lacks the spellings of --fold.
    original, folder = characters.original, characters.dictionary
    text = original.string()
    if not text.replace("\n", "").isprintable():
        text = text.translate({ord(c): "〓" for c in set(text) - {"\n"} if not c.isprintable()})
    parts, features = _PART.findall(text), []
    if characters.needs_annotations:  # Each line is a word, a tab and the word's features.
        cells = re.split("[\t\n]", "\n".join(map(_tagger(folder, tags=True).parse, parts)))
        cells = list(filter(None, cells))
        parsed, features = " ".join(cells[::2]), cells[1::2]
    else:
        parsed = " ".join(map(_tagger(folder, tags=False).parse, parts))
    is_letter = np.frombuffer(f" {parsed}".encode("utf-32-le"), "<u4") != ord(" ")
    offsets = original.offsets[~original.matching(r"[ \n]")]
    if is_letter.sum() != len(offsets):
        raise CorpuslabError("The Japanese tokenizer lost part of the text. Use --unit char.")
    word_offsets = offsets[~is_letter[:-1][is_letter[1:]]]

    # A text that is split into words keeps them, and only takes the tags.
    keeps_words = characters.needs_annotations and not folder and _is_split(characters)
    warning = "" if folder else _dictionary_warning(text)
    return Words(
        in_letter_run(characters),
        None if keeps_words else starts_at(characters, word_offsets),
        warning,
        f"{_OWN_DICTIONARY}, or count characters (--unit char).",
        caution="" if folder or warning else _spelling_caution(text),
        annotations=(word_offsets, list(map(mecab_annotation, features))) if features else None,
        dictionary=_dictionary_name(folder) if folder else "",
    )


def _is_split(characters: Characters) -> bool:
    spacing = characters.spacing()
    return not spacing or spacing.split or spacing.listed


def _dictionary_name(folder: str) -> str:
    """The folder's name, with a checksum of the start of its word list, which has its size too."""
    with Path(folder, "sys.dic").open("rb") as words:
        checksum = hashlib.sha256(words.read(2**20)).hexdigest()[:8]
    # A dictionary that pip installs is in a folder such as ipadic/dicdir.
    return f"{Path(folder.removesuffix('dicdir')).name} ({checksum})"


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


def _spelling_caution(text: str) -> str:
    if len(re.findall(_HISTORICAL, text)) <= len(re.findall(_PRESENT, text)) + 1:
        return ""
    return (
        "it is in historical kana, and the dictionary is of modern spelling, so some words will be "
        f"cut wrongly (なかつた as な かつ た). {_OWN_DICTIONARY}."
    )


@cache
def _tagger(folder: str | None, *, tags: bool) -> Any:
    if folder and not all(os.path.isfile(Path(folder, name)) for name in ("sys.dic", "dicrc")):
        raise CorpuslabError(
            f"--dictionary: {folder} has no sys.dic and dicrc. Give a MeCab dictionary's folder."
        )
    try:
        import fugashi

        if not folder:  # Name it, or fugashi would prefer any other dictionary that is installed.
            import unidic_lite
        path = Path(folder or unidic_lite.DICDIR).as_posix()
        line = r"%m\t%H\n"
        output = f"-O '' -F '{line}' -U '{line}' -E '\\n' -B ''" if tags else "-Owakati"
        tagger = fugashi.GenericTagger(f'-r "{path}/dicrc" -d "{path}" {output}')
    except Exception as error:
        reason = " ".join(str(error).split())[:200]
        raise CorpuslabError(
            f"The Japanese tokenizer cannot start ({reason}). "
            "Install it: pip install --force-reinstall fugashi unidic-lite"
        ) from error
    if (charset := tagger.dictionary_info[0]["charset"]).lower().replace("-", "") != "utf8":
        raise CorpuslabError(f"--dictionary: {folder} is in {charset}. Give its UTF-8 edition.")
    return tagger


TOKENIZER = Tokenizer(
    name="mecab",
    summary="Japanese, by MeCab with UniDic or a --dictionary. It needs the ja extra.",
    split=split,
    claims=claims,
    describe=describe,
)
