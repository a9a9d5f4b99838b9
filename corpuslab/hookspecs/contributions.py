"""The kinds of contribution that a plugin can make. The docstrings are the contract."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from corpuslab.hookspecs.study import Finding
from corpuslab.hookspecs.types import Shares, Unsplit, WordAutomaton
from corpuslab.runtime.options import Option
from corpuslab.sources.source import Document, Source
from corpuslab.texts.tokenizing import Characters, Words

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Flags, Floats, Integers


@dataclass(frozen=True, kw_only=True)
class Contribution:
    """The fields that every contribution has.

    Attributes:
        name: The name by which the user chooses the contribution.
        summary: One sentence, for help and for `corpuslab plugins`.
        options: Settings that the user gives with `--set`. The contribution's function gets each
            as a keyword argument. A Python keyword gets an underscore: `lambda_`.
    """

    name: str
    summary: str
    options: tuple[Option, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reader(Contribution):
    """A file format.

    Attributes:
        claims: `claims(source)` says how sure the reader is that a `Source` is in its format, from
            0 to 100. The highest claim wins, but a reader comes first if the user set one of its
            options. The plain-text reader claims 1, and other built-in readers up to 90.
        read: `read(source)` returns the file's documents, or raises `InputError` ("it is not ...").
        version: Part of the cache key. Raise it whenever `read` changes.

    Example:
        >>> from corpuslab.hookspecs import Document, Reader
        >>> verse = Reader(
        ...     name="verse",
        ...     summary="Poems with slashes at their pauses.",
        ...     claims=lambda source: 90 if source.suffix == ".verse" else 0,  # 90: nearly certain
        ...     read=lambda source: [Document(source.text.replace("/", " "))],
        ... )
    """

    claims: Callable[[Source], int]
    read: Callable[..., Iterable[Document]]
    version: int = 1


@dataclass(frozen=True, kw_only=True)
class Language(Contribution):
    """A language. Its `name` is its code for `--language`, and its `summary` its English name.

    Attributes:
        aliases: Other codes and names for it, in lower case.
        claims: `claims(sample)` says how sure it is that some text is in this language, from 0 to
            100. Return 0 unless that is clear. The highest claim wins.
        lower_case: The small letter for each capital, where that is not the usual one.
        elides: Whether an apostrophe between letters parts two words, as in French.
        capitalises_nouns: Whether all nouns have capitals, so that a capital does not show a name.
        function_words: `function_words()` returns the words that `--no-stopwords` hides.
        lemmatize: `lemmatize(word)` returns a word's lemma. The word may start with a capital.
        is_word: `is_word(word)` says whether a dictionary has the word, which is in lower case.
            `pseudowords` leaves out such words.
        offensive_words: `offensive_words()` returns words that no pseudo-word may resemble.
        count_syllables: `count_syllables(word)` counts the syllables of a word or a pseudo-word.
            Without it, each run of vowels is one.
        describe: `describe()` may return the exact `lemmatizer`, for `settings` and the cache key.
        version: Part of the cache key. Raise it whenever one of these changes.

    Example:
        >>> from corpuslab.hookspecs import Language
        >>> scots = Language(name="sco", summary="Scots", function_words=lambda: ["o", "tae"])
    """

    aliases: tuple[str, ...] = ()
    claims: Callable[[str], int] | None = None
    lower_case: Mapping[str, str] = field(default_factory=dict)
    elides: bool = False
    capitalises_nouns: bool = False
    function_words: Callable[[], Iterable[str]] | None = None
    lemmatize: Callable[[str], str] | None = None
    is_word: Callable[[str], bool] | None = None
    offensive_words: Callable[[], Iterable[str]] | None = None
    count_syllables: Callable[[str], int] | None = None
    describe: Callable[[], Mapping[str, str]] = dict
    version: int = 1


@dataclass(frozen=True, kw_only=True)
class Tokenizer(Contribution):
    """A way to find the words of a text. The user chooses it with `--tokenizer`.

    Attributes:
        split: `split(characters)` returns the `Words` in some `Characters`, or raises `InputError`.
        claims: `claims(characters)` says how well the tokenizer suits a file or a search string,
            from 0 to 100. Without `--tokenizer` the highest claim wins. The default claims 1.
        describe: `describe()` may return the exact `tokenizer` and `dictionary`, for `settings`.
        version: Part of the cache key. Raise it whenever `split` changes.

    Example:
        >>> from corpuslab.hookspecs import Tokenizer, Words
        >>> def split(characters):
        ...     return Words(inside=characters.matching("[a-z]"))
        >>> plain = Tokenizer(name="a-z", summary="Runs of a to z.", split=split)
    """

    split: Callable[..., Words]
    claims: Callable[[Characters], int] | None = None
    describe: Callable[[], Mapping[str, str]] = dict
    version: int = 1


@dataclass(frozen=True, kw_only=True)
class Divergence(Contribution):
    """A measure of how far text A's n-gram frequencies are from text B's.

    Attributes:
        terms: `terms(contrast)` takes a `Contrast`, and returns each n-gram's term of the sum.
        symmetric: If False, both directions are reported, as `NAME_ab` and `NAME_ba`.

    Example:
        >>> from corpuslab.hookspecs import Divergence
        >>> def terms(c):
        ...     return abs(c.count_a / c.total_a - c.count_b / c.total_b) / 2
        >>> tv = Divergence(name="tv", summary="Total variation.", terms=terms, symmetric=True)
    """

    terms: Callable[..., Floats]
    symmetric: bool = False


@dataclass(frozen=True, kw_only=True)
class Distance(Contribution):
    """A stylometric distance between texts, over their most frequent features.

    Attributes:
        between: `between(a, b)` takes two `Profiles`, and returns a matrix of finite distances with
            a row for each text of `a` and a column for each text of `b`.
        uses_z: The distance uses z-scores, so the user is warned if there are only two texts.

    Example:
        >>> from corpuslab.hookspecs import Distance
        >>> def between(a, b):
        ...     return abs(a.frequencies[:, None] - b.frequencies).sum(axis=2)
        >>> manhattan = Distance(name="manhattan", summary="Summed differences.", between=between)
    """

    between: Callable[..., Floats]
    uses_z: bool = False


@dataclass(frozen=True, kw_only=True)
class Keyness(Contribution):
    """A score that ranks the n-grams that distinguish text A from text B.

    Attributes:
        score: `score(contrast)` returns a finite score for each n-gram of a `Contrast`, positive
            where A uses the n-gram more.

    Example:
        >>> from corpuslab.hookspecs import Keyness
        >>> def score(c):
        ...     return c.count_a / c.total_a - c.count_b / c.total_b
        >>> difference = Keyness(name="difference", summary="The difference in rate.", score=score)
    """

    score: Callable[..., Floats]


@dataclass(frozen=True, kw_only=True)
class Association(Contribution):
    """A measure of how strongly a word is drawn to a query, by which `collocates` ranks the words.

    Attributes:
        score: `score(pairs)` returns a score for each word of a `Cooccurrences`, higher for a
            stronger collocate. NaN means that the measure is not defined for that word.

    Example:
        >>> from corpuslab.hookspecs import Association
        >>> def score(pairs):
        ...     return (pairs.count - pairs.expected) / pairs.expected**0.5
        >>> z = Association(name="z-score", summary="The z-score.", score=score)
    """

    score: Callable[..., Floats]


@dataclass(frozen=True, kw_only=True)
class Smoother(Contribution):
    """A way to estimate probabilities from n-gram counts, one order at a time.

    Attributes:
        smooth: `smooth(counts)` takes one order's `OrderCounts`, and returns its `Shares`.
        form: How the mass that a context's discounts free (`Shares.passed`) is used.
            "interpolated" gives it to every symbol, in the proportions of the next lower order.
            "backoff" does so only for symbols with no discounted probability of their own.
            "flat" gives it to every symbol equally, and uses no lower order.
            "score" multiplies the lower order's score by it, and the values do not sum to 1.
            `--backoff` turns "interpolated" into "backoff".
        continuation: Give the lower orders Kneser-Ney continuation counts (the numbers of distinct
            left neighbours) in place of raw counts.
        fit: `fit(training)` sees all orders at once, through a `Training`. The options then go
            to `fit`, which returns the keyword arguments of `smooth` for each order.
        sampled: `fit` runs a Gibbs sampler on `training.chain`. `tune --model all` leaves out such
            smoothers, and those whose form is "score".
        default_order: The order to use without `-n`, if not the usual default.

    Example:
        >>> from corpuslab.hookspecs import Shares, Smoother
        >>> def smooth(counts):
        ...     total = counts.total + 1
        ...     return Shares(kept=counts.count / total[counts.context], passed=1 / total)
        >>> plus_one = Smoother(name="plus-one", summary="Adds 1 to each context.", smooth=smooth)
    """

    smooth: Callable[..., Shares]
    form: Literal["interpolated", "backoff", "flat", "score"] = "interpolated"
    continuation: bool = False
    fit: Callable[..., Sequence[Mapping[str, Any]]] | None = None
    sampled: bool = False
    default_order: int | None = None


@dataclass(frozen=True, kw_only=True)
class Query(Contribution):
    """A question about the neighbours of a string. It becomes a command with the flags of `after`.

    Attributes:
        figures: `figures(neighbours)` returns named columns of statistics, with a value for each of
            the `Neighbours`. The first column ranks the rows.
        side: The side of the string on which the neighbours stand.

    Example:
        >>> from corpuslab.hookspecs import Query
        >>> def loyalty(neighbours):
        ...     return {"loyalty": neighbours.count / neighbours.anywhere.clip(1)}
        >>> loyal = Query(name="loyal", summary="Loyal followers.", side="after", figures=loyalty)
    """

    figures: Callable[..., Mapping[str, Floats]]
    side: Literal["before", "after"]


@dataclass(frozen=True, kw_only=True)
class Generator(Contribution):
    """A way to choose each next symbol when text is generated.

    Attributes:
        choose: `choose(next_symbols, random)` takes a `NextSymbols` and a numpy generator, and
            returns the id of the next symbol of each unfinished sample.

    Example:
        >>> from corpuslab.hookspecs import Generator
        >>> def choose(next_symbols, random):
        ...     return next_symbols.draw(random, temperature=0.5)
        >>> cautious = Generator(name="cautious", summary="Favours likely symbols.", choose=choose)
    """

    choose: Callable[..., Integers]


@dataclass(frozen=True, kw_only=True)
class Speller(Contribution):
    """A way to spell pseudo-words. corpuslab applies the constraints, the matching and screening.

    Attributes:
        learn: `learn(words)` takes a `WordList`, and returns a `WordAutomaton`.

    Example:
        >>> from corpuslab.hookspecs import Speller, WordAutomaton
        >>> def learn(words):
        ...     letters = range(len(words.symbols))
        ...     zeros, shares = [0 for _ in letters], [0.8 / len(letters) for _ in letters]
        ...     return WordAutomaton(zeros, letters, shares, zeros, end_probability=[0.2])
        >>> letters = Speller(name="letters", summary="Any letters.", learn=learn)
    """

    learn: Callable[..., WordAutomaton]


@dataclass(frozen=True, kw_only=True)
class Segmenter(Contribution):
    """A way to learn the words of a text that has no spaces.

    Attributes:
        learn: `learn(text, chain)` takes an `Unsplit`, a `Chain` and the options. It returns named
            numeric arrays, which `--save` stores. Single numbers are reported as `estimates`.
        cut: `cut(text, learnt)` takes an `Unsplit` and those arrays. It returns whether a word
            starts at each position, in the shape of `text.known`.

    Example:
        >>> from corpuslab.hookspecs import Segmenter
        >>> pairs = Segmenter(
        ...     name="pairs",
        ...     summary="Cuts after every second symbol.",
        ...     learn=lambda text, chain: {"step": 2},
        ...     cut=lambda text, learnt: [i % learnt["step"] == 1 for i in range(len(text.known))],
        ... )
    """

    learn: Callable[..., Mapping[str, Any]]
    cut: Callable[[Unsplit, Mapping[str, Any]], Flags]


@dataclass(frozen=True, kw_only=True)
class Section(Contribution):
    """A section of the report that `style` makes.

    Attributes:
        title: The section's heading.
        examine: `examine(study)` takes a `Study`, and returns a `Finding` or raises
            `NotApplicableError`.

    Example:
        >>> from corpuslab.hookspecs import Finding, Section
        >>> def examine(study):
        ...     words = study.texts[0].symbols("word")
        ...     return Finding(f"The first text has {len(words.ids):,} words.")
        >>> total = Section(name="total", summary="Counts words.", title="Total", examine=examine)
    """

    title: str
    examine: Callable[..., Finding]


@dataclass(frozen=True, kw_only=True)
class Command(Contribution):
    """A command. Usually `corpuslab.sdk.command` makes it from a typed function.

    If it is made directly, each of `options` becomes a flag.

    Attributes:
        run: Takes a string for each of `arguments`, and returns a `corpuslab.Result`.
        arguments: The names of the positional arguments, in order.

    Example:
        >>> from corpuslab.hookspecs import Command
        >>> def run(name):
        ...     return corpuslab.Result("greet", f"Hello, {name}.")
        >>> greet = Command(name="greet", summary="Say hello.", arguments=("name",), run=run)
        >>> greet.run("Alice").sentence
        'Hello, Alice.'
    """

    run: Callable[..., Any]
    arguments: tuple[str, ...] = ()
