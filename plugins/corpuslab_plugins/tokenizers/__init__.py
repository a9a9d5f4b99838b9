"""The built-in tokenizers. They are loaded at every start, so none imports numpy at the top."""

from corpuslab.hookspecs import Tokenizer, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_tokenizers() -> list[Tokenizer]:
    others = (f"{name}.TOKENIZER" for name in ("romance", "icu", "mecab"))
    return load(__name__, "spaced.LETTER_RUNS", "spaced.WHITE_SPACE", *others)
