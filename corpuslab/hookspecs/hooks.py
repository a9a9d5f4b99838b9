"""The hooks. Each returns one kind of contribution, that is, of thing that a plugin provides."""

from collections.abc import Iterable

import pluggy

from corpuslab.hookspecs import contributions

hookimpl = pluggy.HookimplMarker("corpuslab")
_hookspec = pluggy.HookspecMarker("corpuslab")


@_hookspec
def corpuslab_readers() -> Iterable[contributions.Reader]:
    """File formats, detected by each reader's `claims` or chosen with `--reader`."""


@_hookspec
def corpuslab_languages() -> Iterable[contributions.Language]:
    """Languages, with their function words and lemmas, detected or chosen with `--language`."""


@_hookspec
def corpuslab_tokenizers() -> Iterable[contributions.Tokenizer]:
    """Ways to find the words of a text, detected by `claims` or chosen with `--tokenizer`."""


@_hookspec
def corpuslab_divergences() -> Iterable[contributions.Divergence]:
    """Measures of how far apart two texts are, for `compare --divergence`."""


@_hookspec
def corpuslab_distances() -> Iterable[contributions.Distance]:
    """Measures over the most frequent features, for `distances` and `attribute`."""


@_hookspec
def corpuslab_keyness_scores() -> Iterable[contributions.Keyness]:
    """Ways to rank the n-grams that set one text apart, for `compare --keyness`."""


@_hookspec
def corpuslab_associations() -> Iterable[contributions.Association]:
    """Ways to rank the words that stand near a query, for `collocates --measure`."""


@_hookspec
def corpuslab_smoothers() -> Iterable[contributions.Smoother]:
    """Ways to make a model from counts, for `--model`. `corpuslab.testing` checks them."""


@_hookspec
def corpuslab_queries() -> Iterable[contributions.Query]:
    """Queries about the neighbours of a string: `corpuslab NAME TEXT STRING`."""


@_hookspec
def corpuslab_generators() -> Iterable[contributions.Generator]:
    """Ways to choose each next symbol, for `generate --generator`."""


@_hookspec
def corpuslab_spellers() -> Iterable[contributions.Speller]:
    """Ways to spell pseudo-words, for `pseudowords --method`."""


@_hookspec
def corpuslab_segmenters() -> Iterable[contributions.Segmenter]:
    """Ways to find the words of unspaced text, for `segment --segmenter`."""


@_hookspec
def corpuslab_sections() -> Iterable[contributions.Section]:
    """Parts of the report that `style` makes."""


@_hookspec
def corpuslab_commands() -> Iterable[contributions.Command]:
    """Whole commands. Each is also a Python function, and has every output format."""


HOOKS: dict[type[contributions.Contribution], str] = {
    contributions.Reader: "corpuslab_readers",
    contributions.Language: "corpuslab_languages",
    contributions.Tokenizer: "corpuslab_tokenizers",
    contributions.Divergence: "corpuslab_divergences",
    contributions.Distance: "corpuslab_distances",
    contributions.Keyness: "corpuslab_keyness_scores",
    contributions.Association: "corpuslab_associations",
    contributions.Smoother: "corpuslab_smoothers",
    contributions.Query: "corpuslab_queries",
    contributions.Generator: "corpuslab_generators",
    contributions.Speller: "corpuslab_spellers",
    contributions.Segmenter: "corpuslab_segmenters",
    contributions.Section: "corpuslab_sections",
    contributions.Command: "corpuslab_commands",
}
