# Made by docs/stub.py. Change a command's declaration, and run that.
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict, Unpack

from corpuslab import hookspecs as hookspecs
from corpuslab import sdk as sdk
from corpuslab import testing as testing
from corpuslab.output.result import Result
from corpuslab.runtime.errors import CorpuslabError, InputError, UsageError
from corpuslab.runtime.version import __version__

__all__ = [
    "CorpuslabError",
    "InputError",
    "Result",
    "UsageError",
    "__version__",
    "after",
    "attribute",
    "bayes",
    "before",
    "cache",
    "classes",
    "cluster",
    "collocates",
    "compare",
    "corpus_add",
    "corpus_fetch",
    "corpus_list",
    "corpus_remove",
    "corpus_show",
    "count",
    "distances",
    "generate",
    "hands",
    "keywords",
    "kwic",
    "plugins",
    "pseudowords",
    "restore",
    "score",
    "segment",
    "style",
    "text",
    "train",
    "trend",
    "tune",
]

class _ReadingPreparingHidingOptions(TypedDict, total=False):
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    drama: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    no_cache: bool | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None
    language: str | None
    dictionary: str | None
    layer: str | None
    pos: str | Sequence[str] | None
    keep_punctuation: bool | None
    only: str | None
    no_stopwords: bool | None
    no_names: bool | None
    stoplist: str | PathLike[str] | None

class _ReadingPreparingOptions(TypedDict, total=False):
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    drama: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    no_cache: bool | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None
    language: str | None
    dictionary: str | None
    layer: str | None
    pos: str | Sequence[str] | None
    keep_punctuation: bool | None
    only: str | None

class _ModelReadingPreparingOptions(TypedDict, total=False):
    model: str | None
    order: int | None
    backoff: bool | None
    vocabulary: str | int | None
    max_vocabulary: int | None
    min_word_count: int | None
    prune: int | str | Sequence[int] | None
    boundaries: str | None
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    drama: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    no_cache: bool | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None
    language: str | None
    dictionary: str | None
    layer: str | None
    pos: str | Sequence[str] | None
    keep_punctuation: bool | None
    only: str | None

class _ReadingOptions(TypedDict, total=False):
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    drama: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    no_cache: bool | None
    set: Mapping[str, object] | None

class _TuneOptions(TypedDict, total=False):
    model: str | Sequence[str] | None
    order: int | str | Sequence[int] | None
    backoff: bool | None
    vocabulary: str | int | None
    max_vocabulary: int | None
    min_word_count: int | None
    prune: int | str | Sequence[int] | None
    boundaries: str | None
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    drama: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    no_cache: bool | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None
    language: str | None
    dictionary: str | None
    layer: str | None
    pos: str | Sequence[str] | None
    keep_punctuation: bool | None
    only: str | None

class _ModelReadingPreparingHidingOptions(TypedDict, total=False):
    model: str | None
    order: int | None
    backoff: bool | None
    vocabulary: str | int | None
    max_vocabulary: int | None
    min_word_count: int | None
    prune: int | str | Sequence[int] | None
    boundaries: str | None
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    drama: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    no_cache: bool | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None
    language: str | None
    dictionary: str | None
    layer: str | None
    pos: str | Sequence[str] | None
    keep_punctuation: bool | None
    only: str | None
    no_stopwords: bool | None
    no_names: bool | None
    stoplist: str | PathLike[str] | None

def compare(
    a: str | PathLike[str],
    b: str | PathLike[str] | None = None,
    *,
    where_a: str | Sequence[str] | Mapping[str, object] | None = None,
    where_b: str | Sequence[str] | Mapping[str, object] | None = None,
    by: str | None = None,
    order: int = 2,
    boundaries: str = "none",
    keyness: str = "log-likelihood",
    min_count: int = 1,
    alpha: float | None = None,
    exclusive: str | int | tuple[int, int] | None = None,
    divergence: str | Sequence[str] | None = (),
    model: str | None = None,
    model_order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """Show how two texts differ, and whether that is more than chance.

    If only one of --where-a and --where-b is given, and no B, the other group is the rest of A.
    Where a side has several works, the test takes the work as its unit; see also `keywords`.

    Args:
        a: A file, a folder, an archive, - for standard input, or a name in the library.
        b: The second text. Without it, two groups within A are compared.
        where_a: Use only these documents of A.
        where_b: Likewise for B, or for a second group of A.
        by: Count all the works with one value of this metadata as one unit.
        order: The length of an n-gram.
        boundaries: Also count line markers: 'end' adds </s> to each line, and 'both' adds <s> too.
        keyness: How to rank the distinctive n-grams.
        min_count: List only n-grams that occur at least N times in their text.
        alpha: Added to every count for the KL divergence. Default: 0.5.
        exclusive: Also list the phrases of these lengths that only one text has.
        divergence: Also report a plugin's divergence.
        model: Also score each text with a model of the other, smoothed by this method.
        model_order: The n-gram order for --model.
        seed: Seed for the permutation test, and for --model.
    """

def keywords(
    a: str | PathLike[str],
    b: str | PathLike[str] | None = None,
    *,
    where_a: str | Sequence[str] | Mapping[str, object] | None = None,
    where_b: str | Sequence[str] | Mapping[str, object] | None = None,
    by: str | None = None,
    order: int = 1,
    keyness: str = "quartile-gap",
    min_count: int = 1,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """List the words that set one group of works apart from another, and test them.

    Each work counts once, however long it is. If only one of --where-a and --where-b is given,
    and no B, the other group is the rest of A.

    Args:
        a: A file, a folder, an archive, - for standard input, or a name in the library.
        b: The second text. Without it, two groups within A are compared.
        where_a: Use only these documents of A.
        where_b: Likewise for B, or for a second group of A.
        by: Count all the works with one value of this metadata as one unit.
        order: The length of an n-gram.
        keyness: How to rank the rows.
        min_count: List only n-grams that occur at least N times in their text.
        seed: Seed for the permutation test.
    """

def count(
    text: str | PathLike[str],
    *,
    order: int = 1,
    boundaries: str = "none",
    min_count: int = 1,
    min_range: int = 1,
    containing: str | None = None,
    by: str | None = None,
    spectrum: bool = False,
    figure: str | None = None,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """Count a text's characters, words or n-grams.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        order: The length of an n-gram.
        boundaries: Also count line markers: 'end' adds </s> to each line, and 'both' adds <s> too.
        min_count: List only the n-grams that occur N times or more.
        min_range: List only the n-grams in N files or more; with --by, in N groups.
        containing: List only the n-grams that contain this. Among words, * is any characters of one word, and eye|eyes is either.
        by: Count each value of this metadata apart, and add range and dp.
        spectrum: Show the frequency spectrum, with Good-Turing estimates.
        figure: The chart for -o x.svg. 'joint' and 'conditional' are Hinton diagrams of bigrams. Default: joint for -n 2 without --containing, else bars.
    """

def kwic(
    text: str | PathLike[str],
    string: str,
    *,
    regex: bool = False,
    sort: str | Sequence[str] = "text",
    near: str | None = None,
    left: int = 5,
    right: int = 5,
    sample: int | None = None,
    seed: int = 0,
    context: int = 40,
    timeout: float = 10.0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Show each occurrence of a string or a pattern in its context.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        string: The string to search for. Among words, * is any characters of one word, and eye|eyes is either.
        regex: Treat STRING as a regular expression. It may match part of a word.
        sort: Sort by the left context, the match, the right context, or a position such as L2 or R1; or by several in turn: R1,R2.
        near: Keep the hits that have this in their window.
        left: The window: tokens before a hit.
        right: The window: tokens after a hit.
        sample: Keep N hits, drawn at random.
        seed: The seed of every random choice.
        context: Characters of context on each side.
        timeout: Stop a --regex search after X seconds.
    """

def collocates(
    text: str | PathLike[str],
    query: str,
    *,
    left: int = 5,
    right: int = 5,
    min_count: int = 3,
    measure: str = "log-dice",
    collocate_pos: str | Sequence[str] | None = (),
    against: str | PathLike[str] | None = None,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """List the words that keep company with a word or a phrase.

    `kwic TEXT QUERY --unit word --near WORD` shows all the passages of one row.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        query: A word or a phrase. Among words, * is any characters of one word, and eye|eyes is either.
        left: The window: tokens before a hit.
        right: The window: tokens after a hit.
        min_count: List only the words that are in the windows N times or more.
        measure: How to rank the words.
        collocate_pos: List only these parts of speech. The text stays whole.
        against: Show the collocates in this text too.
    """

def trend(
    text: str | PathLike[str],
    queries: str | Sequence[str],
    *,
    parts: int | None = None,
    by: str | None = None,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """Follow words through a work, across works or over time, and measure their dispersion.

    The options that hide words keep a wildcard from matching those words.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        queries: Words or phrases. Among words, * is any characters of one word, and eye|eyes is either.
        parts: Cut the text into N parts of equal length. Default: 20 for one file, else a group for each file.
        by: Group the documents by this metadata, such as year.
    """

def text(
    text: str | PathLike[str],
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Print a text's lines exactly as they are counted.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
    """

def generate(
    text: str | PathLike[str] | None = None,
    *,
    from_: str | PathLike[str] | None = None,
    count: int = 5,
    prompt: str | None = None,
    max_length: int | None = None,
    temperature: float | None = None,
    top_k: int | None = None,
    top_p: float | None = None,
    generator: str = "sample",
    seed: int | None = None,
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Write new text with a model of a text.

    -n 0 takes every symbol as equally likely. With --from, copying is not measured.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        from_: A saved model, or an ARPA file.
        count: How many samples to write.
        prompt: Start each sample with this string.
        max_length: Stop a sample after this many new symbols. Default: 500 characters, 100 words.
        temperature: Under 1 is more predictable, over 1 less. Default: 1.
        top_k: Draw only from this many of the likeliest symbols.
        top_p: Draw only from the likeliest symbols, up to this probability.
        generator: How each symbol is chosen.
        seed: Repeats an earlier result. Default: drawn, and shown.
    """

def pseudowords(
    lexicon: str | PathLike[str],
    *,
    count: int | None = None,
    method: str | None = None,
    syllables: int | str | tuple[int, int] | None = None,
    length: int | str | tuple[int, int] | None = None,
    prefix: str | None = None,
    suffix: str | None = None,
    pattern: str | None = None,
    template: str | None = None,
    vowels: str | None = None,
    like: str | Sequence[str] | None = (),
    like_file: str | PathLike[str] | None = None,
    overlap: float | None = None,
    keep_ending: bool = True,
    describe: str | PathLike[str] | None = None,
    screen: bool = True,
    avoid: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    notation: str = "auto",
    weighted: bool = False,
    min_frequency: float | None = None,
    frequency_column: str | None = None,
    exclude: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    norms: str | PathLike[str] | None = None,
    min_log_probability: float | None = None,
    max_log_probability: float | None = None,
    min_old20: float | None = None,
    max_old20: float | None = None,
    min_neighbours: float | None = None,
    max_neighbours: float | None = None,
    min_distance: int | None = None,
    seed: int | None = None,
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Make words that could belong to a language, but do not.

    Args:
        lexicon: The real words to imitate: a word list, or running text.
        count: How many words. Default: 20; with --like, 5 for each.
        method: How the words are built. Default: syllables; ngram with --model, -n or --backoff.
        syllables: The number of syllables.
        length: Word length in characters. Default: as in the lexicon.
        prefix: Start each word with this.
        suffix: End each word with this.
        pattern: Each word must contain a match; ^ and $ anchor it.
        template: C is a consonant, V a vowel and a dot either.
        vowels: Which letters are vowels. Default: a e i o u, and their equivalents in other scripts.
        like: Match this word in length, syllables, ending, neighbourhood and bigram frequency.
        like_file: As --like, for each word of this list.
        overlap: The greatest share of a --like word's letters, before its ending, that may be kept. Default: 2/3.
        keep_ending: Keep the regular ending of a --like word, such as -ing.
        describe: Measure the words of this list, and make none.
        screen: Reject words that are real, plainly made from real words, or offensive.
        avoid: Reject words that contain one of this list, or are one letter from one.
        notation: How the lexicon is written: in plain words, with syllable marks, or in phonemes.
        weighted: Imitate frequent words more than rare ones.
        min_frequency: Imitate only the words that are this frequent.
        frequency_column: The lexicon's column of frequencies. Default: the only one there is.
        exclude: Never make a word that is in this list.
        norms: Also exclude these; find neighbours only in them.
        min_log_probability: The lowest log probability, in nats.
        max_log_probability: The highest log probability, in nats.
        min_old20: The lowest mean edit distance to the 20 nearest real words.
        max_old20: The highest mean edit distance to the 20 nearest real words.
        min_neighbours: The fewest real words one substitution away.
        max_neighbours: The most real words one substitution away.
        min_distance: The fewest edits from any real word. From 2 up, nor may it be a word cut short.
        seed: Repeats an earlier result. Default: drawn, and shown.
    """

def corpus_add(
    name: str,
    paths: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    metadata: Mapping[str, object] | None = None,
    replace: bool = False,
    **options: Unpack[_ReadingOptions],
) -> Result:
    """Copy files, folders or archives into the library, with the options that read them.

    Args:
        name: The name for the text in the library.
        paths: Files, folders or archives.
        metadata: Give every file this metadata.
        replace: Overwrite a library text of the same name.
    """

def corpus_list(
) -> Result:
    """List the library, the samples and the catalogue.
    """

def corpus_show(
    name: str | PathLike[str],
    **options: Unpack[_ReadingOptions],
) -> Result:
    """Show how a text is read, and the metadata of its documents.

    Args:
        name: A name in the library, or a file or folder.
    """

def corpus_fetch(
    names: str | Sequence[str],
    *,
    replace: bool = False,
) -> Result:
    """Download public texts from the catalogue into the library.

    Args:
        names: Names from the catalogue.
        replace: Overwrite a library text of the same name.
    """

def corpus_remove(
    names: str | Sequence[str],
) -> Result:
    """Remove texts from the library.

    The files that they were copied from are not touched.

    Args:
        names: Names in the library.
    """

def cache(
    action: str = "show",
    *,
    clear: bool = False,
) -> Result:
    """Show or clear the cache of prepared texts and counts.

    Clearing it loses nothing, since the texts are read again when they are needed.

    Args:
        action: What to do.
        clear: The same as `cache clear`.
    """

def plugins(
) -> Result:
    """List the installed plugins, and any that failed.
    """

def train(
    text: str | PathLike[str] | None = None,
    *,
    save: str | PathLike[str] | None = None,
    from_: str | PathLike[str] | None = None,
    phrases: bool = False,
    shortest: int | None = None,
    seed: int = 0,
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Train an n-gram model, and save it.

    With --from in place of TEXT, describe a saved model, or convert it to or from ARPA.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        save: Save the model here; as ARPA if the name ends in .arpa or .arpa.gz.
        from_: A saved model, or an ARPA file.
        phrases: List recurring phrases, such as formulae. --model then defaults to variable-order.
        shortest: The fewest tokens in a listed phrase.
        seed: Seed for Gibbs sampling.
    """

def score(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    train: str | PathLike[str] | None = None,
    from_: str | PathLike[str] | None = None,
    lines: bool = False,
    show: int | str | None = None,
    folds: int | None = None,
    no_shuffle: bool = False,
    seed: int = 0,
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Measure how well a model predicts each text.

    With neither --train nor --from, each text is cross-validated on itself.

    Args:
        texts: The texts to score.
        train: The text to train the model on.
        from_: A saved model, or an ARPA file.
        lines: Also rank the most and the least surprising lines.
        show: Colour each token of this line by its surprisal.
        folds: Cross-validation folds. Default: 5.
        no_shuffle: Keep consecutive lines together in a fold.
        seed: Seed for shuffling lines into folds, and for Gibbs sampling.
    """

def tune(
    text: str | PathLike[str],
    *,
    dev: str | PathLike[str] | None = None,
    grid: str | Sequence[str] | Mapping[str, Any] | None = None,
    folds: int | None = None,
    no_shuffle: bool = False,
    seed: int = 0,
    **options: Unpack[_TuneOptions],
) -> Result:
    """Find the method, order and options that predict held-out text best.

    A smoother's tunable options (such as alpha) are optimised, except those that --set fixes.
    If --grid names any of a smoother's options, only the listed values are tried.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        dev: Evaluate on this held-out text instead of cross-validating.
        grid: Try only these values of a smoother's option.
        folds: Cross-validation folds. Default: 5.
        no_shuffle: Keep consecutive lines together in a fold.
        seed: Seed for shuffling lines into folds, and for Gibbs sampling.
    """

def before(
    text: str | PathLike[str],
    string: str | None = None,
    *,
    width: int = 1,
    against: str | PathLike[str] | None = None,
    explain: bool = False,
    line_start: bool = False,
    from_: str | PathLike[str] | None = None,
    seed: int = 0,
    **options: Unpack[_ModelReadingPreparingHidingOptions],
) -> Result:
    """Show what stands before a string, by Bayes' rule.

    With --model, show what a model of the reversed lines predicts before the string.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        string: The string to look up. Among words, * is any characters of one word, and eye|eyes is either.
        width: How many symbols of context.
        against: Show the count and probability in this text too.
        explain: Show a model's smoothing; needs --width 1.
        line_start: Only `after` can use this.
        from_: Only `after` can use this.
        seed: Seed for Gibbs sampling.
    """

def after(
    text: str | PathLike[str] | None,
    string: str | None = None,
    *,
    width: int = 1,
    against: str | PathLike[str] | None = None,
    explain: bool = False,
    line_start: bool = False,
    from_: str | PathLike[str] | None = None,
    seed: int = 0,
    **options: Unpack[_ModelReadingPreparingHidingOptions],
) -> Result:
    """Show what stands after a string.

    With a saved model (--from), give only the string. With --line-start, STRING does not limit -n.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        string: The string to look up. Among words, * is any characters of one word, and eye|eyes is either.
        width: How many symbols of context.
        against: Show the count and probability in this text too.
        explain: Show a model's smoothing; needs --width 1.
        line_start: Only where STRING, which may be empty, starts a line.
        from_: A saved model, or an ARPA file.
        seed: Seed for Gibbs sampling.
    """

def restore(
    text: str | PathLike[str],
    *,
    train: str | PathLike[str] | None = None,
    from_: str | PathLike[str] | None = None,
    gap: str = "□",
    candidates: int = 5,
    allow: str | None = None,
    seed: int = 0,
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Rank what may have stood in the gaps of a damaged text.

    Write □ for each lost symbol, or □{2,4} for a gap of uncertain length.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        train: The text to train on. Default: the damaged text.
        from_: A saved model, or an ARPA file.
        gap: The placeholder for a lost symbol.
        candidates: How many fillings to list for each gap.
        allow: Fill gaps only with these symbols.
        seed: Seed for Gibbs sampling.
    """

def bayes(
    likelihood: str | PathLike[str],
    prior: str | PathLike[str],
    observed: str | int | Sequence[str | int],
) -> Result:
    """Weigh hypotheses by what was observed.

    Args:
        likelihood: A text or CSV file with a row for each hypothesis and a column for each outcome.
        prior: A file with the prior probability of each hypothesis.
        observed: A column's label, or its number from 0. Several are taken as independent.
    """

def style(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    against: str | PathLike[str] | None = None,
    by: str | None = None,
    sections: str | Sequence[str] | None = (),
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """Describe the style of texts; with -o report.html, as a full report.

    With --by, or with several folders, the report goes by group.

    Args:
        texts: Files, or folders in which each file is a text of its own.
        against: A reference text to compare each text with.
        by: Group the texts by this metadata, such as author.
        sections: Only these sections of the report.
        order: The length of the listed n-grams.
        seed: The seed of every random choice.
    """

def segment(
    text: str | PathLike[str],
    *,
    gold: str | PathLike[str] | None = None,
    save: str | PathLike[str] | None = None,
    from_: str | PathLike[str] | None = None,
    segmenter: str | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Find the words of a text that has no spaces, with no dictionary.

    Prints the text with spaces, ready for --unit word. Spaces in TEXT are known boundaries. With
    --gold, those spaces are ignored, and scores are printed instead of the text.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        gold: Score against this correctly split copy of the text.
        save: Save the learnt model to this file.
        from_: Use a model that was learnt from another text.
        segmenter: The segmentation method. Default: nested-pitman-yor.
        seed: Seed for Gibbs sampling.
    """

def distances(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    distance: str = "cosine",
    features: int = 500,
    culling: float = 0,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """Measure the distance between texts; with -o tree.svg, draw a tree.

    Args:
        texts: Files, or folders in which each file is a text of its own.
        distance: The distance.
        features: How many of the most frequent n-grams to use.
        culling: Use only n-grams that occur in at least this percentage of the texts.
        order: The length of an n-gram. Default: 1 for words, 2 for characters.
        seed: The seed of every random choice.
    """

def attribute(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    *,
    known: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    method: Literal["auto", "delta", "classifier"] = "auto",
    leave_one_out: bool = False,
    open_set: bool = False,
    distance: str | None = None,
    features: int | None = None,
    culling: float = 0,
    model: str | None = None,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """Rank the authors who may have written each text.

    Authors come from a metadata.csv, from the files, or from names like author_title.txt. With no
    TEXT, the known files that have no author are attributed.

    Args:
        texts: Files, or folders in which each file is a text of its own.
        known: The texts whose authors are known.
        method: Delta, or a classifier, which suits short texts. auto tests both on the known texts.
        leave_one_out: Also list each known text's own attribution.
        open_set: Allow the answer “none of these”.
        distance: The distance. Default: cosine.
        features: How many of the most frequent n-grams to use. Default: the mean distance over 200, 400 ... 2,000.
        culling: Use only n-grams that occur in at least this percentage of the texts.
        model: Use each author's model, of order -n, not a distance.
        order: The length of an n-gram. Default: 1 for words, 2 for characters.
        seed: The seed of every random choice.
    """

def cluster(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    chunk: int | None = None,
    clusters: int | None = None,
    method: Literal["auto", "ward", "mixture", "infinite"] = "auto",
    features: int = 1000,
    culling: float = 80,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingHidingOptions],
) -> Result:
    """Sort texts, or chunks of them, into clusters of style.

    Args:
        texts: Files, or folders in which each file is a text of its own.
        chunk: Cut the texts into chunks of N tokens. Default: each whole.
        clusters: How many clusters to make. Default: chosen.
        method: Ward's tree, a Gaussian mixture, or an infinite one. auto is ward, but can answer “one”.
        features: How many of the most frequent n-grams to use.
        culling: Use only n-grams that occur in at least this percentage of the texts.
        order: The length of an n-gram. Default: 1 for words, 2 for characters.
        seed: The seed of every random choice.
    """

def hands(
    text: str | PathLike[str],
    *,
    known: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    hands: int | None = None,
    window: int = 500,
    emission: Literal["neural", "logistic", "mixture", "delta"] | None = None,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Find where the style of a text changes; with --known, who wrote each stretch.

    The known texts' authors come from a metadata.csv, from the files, or from names like
    author_title.txt.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        known: Texts by the authors who may have written it.
        hands: How many hands there are. Default: chosen.
        window: How many tokens are judged together.
        emission: With --known: what scores a window. Default: logistic.
        order: The length of an n-gram. Default: 1 for words, 2 for characters.
        seed: The seed of every random choice.
    """

def classes(
    text: str | PathLike[str],
    *,
    states: int = 2,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Sort a text's characters, or its words, into classes by how they follow one another.

    No language is assumed. In an alphabet, two classes are usually the vowels and the consonants.

    Args:
        text: A file, a folder, an archive, - for standard input, or a name in the library.
        states: How many classes to find.
        seed: The seed of every random choice.
    """
