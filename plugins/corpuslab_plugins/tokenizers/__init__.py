"""The built-in tokenizers. They are loaded at every start, so none imports numpy at the top."""

from corpuslab.hookspecs import Tokenizer, hookimpl


@hookimpl
def corpuslab_tokenizers() -> list[Tokenizer]:
    from corpuslab_plugins.tokenizers import mecab, spaced

    return [spaced.LETTER_RUNS, spaced.WHITE_SPACE, mecab.TOKENIZER]
