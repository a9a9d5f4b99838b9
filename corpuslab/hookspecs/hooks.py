"""The hooks, and the kind of contribution that each returns. Their docstrings are the contract."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import pluggy

from corpuslab.hookspecs.study import (
    Finding,
)
from corpuslab.hookspecs.types import (
    Shares,
    Unsplit,
)
from corpuslab.runtime.options import Option
from corpuslab.sources.document import Document
from corpuslab.sources.source import Source
from corpuslab.texts.tokenizing import Characters, Words

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Flags, Floats, Integers


hookimpl = pluggy.HookimplMarker("corpuslab")
_hookspec = pluggy.HookspecMarker("corpuslab")


@dataclass(frozen=True, kw_only=True)
class Contribution:
    """The contribution's function gets each of `options` as a keyword argument.

    One named as a word of Python's has an underscore after it: `lambda_`.
    """

    name: str
    summary: str
    options: tuple[Option, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reader(Contribution):
    """`read(source)` gives a file's documents, or raises `InputError` ("it is not ...").

    `claims(source)` says how sure the reader is that the file is its kind, from 0 (not mine) to
    100. The surest reads it, but one whose option the user has set comes first. Raise `version`
    whenever `read` changes: it is in the cache key.
    """

    claims: Callable[[Source], int]
    read: Callable[..., Iterable[Document]]
    version: int = 1


@dataclass(frozen=True, kw_only=True)
class Tokenizer(Contribution):
    """`split(characters)` gives the `Words` among some `Characters`, or raises `InputError`.

    The user chooses it with `--tokenizer`. With `claims(characters)`, it can also be chosen without
    being named: the highest claim, from 0 to 100, wins for each file and each search string. The
    default rule claims 1. `describe()` may give the exact `tokenizer` and `dictionary` for
    `settings`. Raise `version` whenever `split` changes: it is in the cache key.
    """

    split: Callable[..., Words]
    claims: Callable[[Characters], int] | None = None
    describe: Callable[[], Mapping[str, str]] = dict
    version: int = 1


@dataclass(frozen=True, kw_only=True)
class Divergence(Contribution):
    """`terms(contrast)` gives each n-gram's part of the divergence of A from B; they are summed.

    One that is not `symmetric` is reported both ways, as `NAME_ab` and `NAME_ba`.
    """

    terms: Callable[..., Floats]
    symmetric: bool = False


@dataclass(frozen=True, kw_only=True)
class Distance(Contribution):
    """`between(a, b)` gives, for two `Profiles`, a finite distance from each of a to each of b."""

    between: Callable[..., Floats]
    uses_z: bool = False  # It then means nothing for only two texts, and there is a warning.


@dataclass(frozen=True, kw_only=True)
class Keyness(Contribution):
    """`score(contrast)` gives each n-gram a finite score, positive where A uses it more."""

    score: Callable[..., Floats]


@dataclass(frozen=True, kw_only=True)
class Smoother(Contribution):
    """`smooth(counts)` gives one order's `Shares`. `form` says where the passed share goes:

    interpolated  to every symbol, as the next lower order would; with --backoff, as below
    backoff       only to the symbols that keep nothing, in the lower order's proportions
    flat          to every symbol alike; no lower order is used
    score         it is a factor on the lower order, and nothing sums to 1

    With `continuation`, the lower orders have Kneser and Ney's adjusted counts. `fit(training)`, if
    there is one, sees all orders at once and gives, for each, the keyword arguments of `smooth`.
    One that is `sampled` runs `training.chain`, and is left out of `tune --model all`.
    """

    smooth: Callable[..., Shares]
    form: Literal["interpolated", "backoff", "flat", "score"] = "interpolated"
    continuation: bool = False
    fit: Callable[..., Sequence[Mapping[str, Any]]] | None = None
    sampled: bool = False
    default_order: int | None = None  # if it is not the usual one


@dataclass(frozen=True, kw_only=True)
class Query(Contribution):
    """`figures(neighbours)` gives named columns for what stands on one `side` of a string.

    The first column ranks the rows. The query becomes a command, with the flags of `after`.
    """

    figures: Callable[..., Mapping[str, Floats]]
    side: Literal["before", "after"]


@dataclass(frozen=True, kw_only=True)
class Generator(Contribution):
    """`choose(next_symbols, random)` gives the id of the next symbol of each unfinished sample."""

    choose: Callable[..., Integers]


@dataclass(frozen=True, kw_only=True)
class Segmenter(Contribution):
    """`learn(text, chain)` gives named arrays of numbers, which are what --save keeps.

    `cut(text, learnt)` gives, for each of an `Unsplit` text's `known`, whether a word starts there.
    Only `learn` gets the options. Its single numbers are reported as `estimates`.
    """

    learn: Callable[..., Mapping[str, Any]]
    cut: Callable[[Unsplit, Mapping[str, Any]], Flags]


@dataclass(frozen=True, kw_only=True)
class Section(Contribution):
    """`examine(study)` gives a `Finding`, or raises `NotApplicableError`."""

    title: str
    examine: Callable[..., Finding]


@dataclass(frozen=True, kw_only=True)
class Command(Contribution):
    """A whole command. `corpuslab.sdk.command` makes one from a typed function.

    Made directly, its `run` gets one string for each of `arguments`, in order, and returns a
    `corpuslab.Result`. Each of `options` becomes a flag.
    """

    run: Callable[..., Any]
    arguments: tuple[str, ...] = ()


@_hookspec
def corpuslab_readers() -> Iterable[Reader]:
    """File formats, chosen by their claims or with `--reader`."""
    return ()


@_hookspec
def corpuslab_tokenizers() -> Iterable[Tokenizer]:
    """Ways to find the words of a text, chosen by their claims or with `--tokenizer`."""
    return ()


@_hookspec
def corpuslab_divergences() -> Iterable[Divergence]:
    """Measures of how far apart two texts are, for `compare --divergence`."""
    return ()


@_hookspec
def corpuslab_distances() -> Iterable[Distance]:
    """Measures over the most frequent features, for `distances` and `attribute`."""
    return ()


@_hookspec
def corpuslab_keyness_scores() -> Iterable[Keyness]:
    """Ways to rank the n-grams that set one text apart, for `compare --keyness`."""
    return ()


@_hookspec
def corpuslab_smoothers() -> Iterable[Smoother]:
    """Ways to make a model from counts, for `--model`. Check one with `corpuslab.testing`."""
    return ()


@_hookspec
def corpuslab_queries() -> Iterable[Query]:
    """Questions about the neighbours of a string: `corpuslab NAME TEXT STRING`."""
    return ()


@_hookspec
def corpuslab_generators() -> Iterable[Generator]:
    """Ways to choose each next symbol, for `generate --generator`."""
    return ()


@_hookspec
def corpuslab_segmenters() -> Iterable[Segmenter]:
    """Ways to find the words of unspaced text, for `segment --segmenter`."""
    return ()


@_hookspec
def corpuslab_sections() -> Iterable[Section]:
    """Parts of the report that `style` makes."""
    return ()


@_hookspec
def corpuslab_commands() -> Iterable[Command]:
    """Whole commands. Each is also a Python function, and has every output format."""
    return ()


HOOKS: dict[type[Contribution], str] = {
    Reader: "corpuslab_readers",
    Tokenizer: "corpuslab_tokenizers",
    Divergence: "corpuslab_divergences",
    Distance: "corpuslab_distances",
    Keyness: "corpuslab_keyness_scores",
    Smoother: "corpuslab_smoothers",
    Query: "corpuslab_queries",
    Generator: "corpuslab_generators",
    Segmenter: "corpuslab_segmenters",
    Section: "corpuslab_sections",
    Command: "corpuslab_commands",
}
