"""Chinese, Thai, Lao, Khmer and Burmese words, by ICU's dictionaries. They need the `icu` extra."""

from functools import cache
from importlib.util import find_spec

from corpuslab import CorpuslabError
from corpuslab.hookspecs import Characters, Tokenizer, Words
from corpuslab_plugins.tokenizers.spaced import ICU_SCRIPTS, in_letter_run, is_japanese, starts_at


def claims(characters: Characters) -> int:
    if characters.language in ("none", "ja") or not characters.matching(ICU_SCRIPTS).any():
        return 0
    spacing = characters.spacing()
    is_unsplit = spacing and not (spacing.split or spacing.listed)
    return 3 if is_unsplit and not is_japanese(characters) and describe() else 0  # from 0 to 100


def split(characters: Characters) -> Words:
    import numpy as np

    if not describe():
        raise CorpuslabError("The tokenizer icu needs the icu extra: pip install icu4py")
    from icu4py.breakers import WordBreaker

    # ICU gets the original spelling, since its dictionaries lack the spellings of --fold.
    original = characters.original
    text, offsets = original.whole()
    lengths = np.fromiter(map(len, WordBreaker(text, "und")), np.int64)
    starts = starts_at(characters, offsets[np.cumsum(lengths) - lengths])
    return Words(in_letter_run(characters), starts)


@cache
def describe() -> dict[str, str]:
    """Return the versions of the tokenizer and its dictionaries; {} if they are not installed."""
    if not find_spec("icu4py"):
        return {}
    from importlib.metadata import version

    import icu4py

    return {"tokenizer": f"icu4py {version('icu4py')}", "dictionary": f"ICU {icu4py.icu_version}"}


TOKENIZER = Tokenizer(
    name="icu",
    summary="Chinese, Thai, Lao, Khmer and Burmese, by ICU. It needs the icu extra.",
    split=split,
    claims=claims,
    describe=describe,
)
