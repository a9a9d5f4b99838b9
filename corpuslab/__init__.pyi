# Made by docs/stub.py. Change a command's declaration, and run that.
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, TypedDict, Unpack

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
    "compare",
    "corpus_add",
    "corpus_fetch",
    "corpus_list",
    "corpus_remove",
    "corpus_show",
    "count",
    "distances",
    "generate",
    "kwic",
    "plugins",
    "pseudowords",
    "restore",
    "score",
    "segment",
    "style",
    "text",
    "train",
    "tune",
]

class _ReadingPreparingOptions(TypedDict, total=False):
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None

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
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None

class _ReadingOptions(TypedDict, total=False):
    split: str | None
    where: str | Sequence[str] | Mapping[str, object] | None
    reading: str | None
    element: str | None
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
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
    column: str | None
    encoding: str | None
    reader: str | None
    max_bytes: int | str | None
    set: Mapping[str, object] | None
    unit: str | None
    script: str | Sequence[str] | None
    fold: str | Sequence[str] | None
    no_punctuation: bool | None
    no_spaces: bool | None
    keep_case: bool | None
    raw: bool | None
    tokenizer: str | None

def compare(
    a: str | PathLike[str],
    b: str | PathLike[str] | None = None,
    *,
    where_a: str | Sequence[str] | Mapping[str, object] | None = None,
    where_b: str | Sequence[str] | Mapping[str, object] | None = None,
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
    no_cache: bool = False,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Show how two texts differ, and whether that is more than chance.

    If only one of --where-a and --where-b is given, and no B, the other group is the rest of A.

    Args:
        a: A file, a folder, a zip archive, - for standard input, or a name in the library.
        b: The second text. Without it, two groups within A are compared.
        where_a: A is only these documents.
        where_b: B is only these; of A, if no B is named.
        order: The length of an n-gram.
        boundaries: Also count </s> at the end of each line, or both it and <s> at the start.
        keyness: How to rank the distinctive n-grams.
        min_count: List only n-grams that their text has at least this often.
        alpha: Added to every count for KL. Default: 0.5.
        exclusive: Also list the phrases of these lengths that only one text has.
        divergence: Also report a plugin's divergence.
        model: Also score each text under this model of the other.
        model_order: The order of those models.
        seed: Seed of the permutations behind the noise floor.
        no_cache: Neither read nor write the cache.
    """

def count(
    text: str | PathLike[str],
    *,
    order: int = 1,
    boundaries: str = "none",
    spectrum: bool = False,
    figure: str | None = None,
    no_cache: bool = False,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Count a text's characters, words or n-grams.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        order: The length of an n-gram.
        boundaries: Also count </s> at the end of each line, or both it and <s> at the start.
        spectrum: Show Good-Turing's table: how many n-grams occur how often.
        figure: The chart that -o x.svg draws. joint and conditional are Hinton diagrams of pairs. Default: joint for -n 2, else bars.
        no_cache: Neither read nor write the cache.
    """

def kwic(
    text: str | PathLike[str],
    string: str,
    *,
    regex: bool = False,
    sort: str = "text",
    context: int = 40,
    timeout: float = 10.0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Show each occurrence of a string or a pattern in its context.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        string: What to look for.
        regex: STRING is a regular expression.
        sort: Order the hits as in the text, or by what stands left of, in or right of them.
        context: Characters on either side of a hit.
        timeout: Seconds after which a pattern is given up.
    """

def text(
    text: str | PathLike[str],
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Print a text's lines exactly as they are counted.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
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

    -n 0 takes every symbol as equally likely.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        from_: A saved model, or an ARPA file.
        count: How many samples.
        prompt: Start each sample with this.
        max_length: Cut a sample short after so many new symbols. Default: 500 characters, 100 words.
        temperature: Under 1 is safer, over 1 wilder. Default: 1.
        top_k: Draw only from so many likeliest symbols.
        top_p: Draw only from the likeliest symbols that hold this share.
        generator: How each symbol is chosen.
        seed: Repeats an earlier result. Default: drawn, and shown.
    """

def pseudowords(
    lexicon: str | PathLike[str],
    *,
    count: int | None = None,
    length: int | str | tuple[int, int] | None = None,
    prefix: str | None = None,
    suffix: str | None = None,
    pattern: str | None = None,
    template: str | None = None,
    vowels: str | None = None,
    like: str | Sequence[str] | None = (),
    like_file: str | PathLike[str] | None = None,
    exclude: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    norms: str | PathLike[str] | None = None,
    min_log_probability: float | None = None,
    max_log_probability: float | None = None,
    min_old20: float | None = None,
    max_old20: float | None = None,
    min_neighbours: float | None = None,
    max_neighbours: float | None = None,
    seed: int | None = None,
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Make words that could belong to a language, but do not.

    Args:
        lexicon: A word list, or running text.
        count: How many words. Default: 20; with --like, 5 for each.
        length: Their length in characters. Default: as most of the lexicon.
        prefix: They start with this.
        suffix: They end with this.
        pattern: They have a match of this; ^ and $ are their ends.
        template: Their consonants and vowels; a dot is either.
        vowels: Which letters are vowels. Default: a e i o u, and their like in other scripts.
        like: Match this word's length, shape and probability.
        like_file: The same for each word of a list.
        exclude: Never make a word of this list.
        norms: A larger list to exclude, and to find neighbours in.
        min_log_probability: The least log probability, in nats.
        max_log_probability: The greatest log probability, in nats.
        min_old20: The least mean edit distance to the 20 nearest real words.
        max_old20: The greatest mean edit distance to the 20 nearest real words.
        min_neighbours: The least number of real words one substitution away.
        max_neighbours: The greatest number of real words one substitution away.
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
    """Keep a copy of files, folders or archives, with the options that read them.

    Args:
        name: What to call it in the library.
        paths: Files, folders or zip archives.
        metadata: Give every file this metadata.
        replace: Take the place of the library's text of that name.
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
        name: A text of the library, or any other.
    """

def corpus_fetch(
    names: str | Sequence[str],
    *,
    replace: bool = False,
) -> Result:
    """Download texts of the catalogue into the library.

    Args:
        names: Texts of the catalogue.
        replace: Take the place of the library's text of that name.
    """

def corpus_remove(
    names: str | Sequence[str],
) -> Result:
    """Remove texts from the library.

    The files that they were copied from are not touched.

    Args:
        names: Texts of the library.
    """

def cache(
    action: str = "show",
    *,
    clear: bool = False,
) -> Result:
    """Show or clear the cache of counts.

    Clearing it loses nothing, since the texts are counted again when they are needed.

    Args:
        action: show or clear.
        clear: The same as the action clear.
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

    With --from in place of TEXT, it shows a saved model, or saves it in the other format.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        save: Keep the model; as ARPA if the name ends in .arpa or .arpa.gz.
        from_: A saved model, or an ARPA file.
        phrases: List the text's formulae and refrains. The default model is then variable-order.
        shortest: The fewest symbols in such a phrase.
        seed: Seed of a sampled model.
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
        show: Colour each symbol of this line by its surprisal.
        folds: Parts to cross-validate on. Default: 5.
        no_shuffle: Make each fold of consecutive lines.
        seed: Seed of the shuffle into folds, and of a sampled model.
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

    A method's option that is in neither --set nor --grid is searched for.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        dev: Judge on this text, and not by cross-validation.
        grid: Try these values, and search no others.
        folds: Parts to cross-validate on. Default: 5.
        no_shuffle: Make each fold of consecutive lines.
        seed: Seed of the shuffle into folds, and of a sampled model.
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
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Show what stands before a string, by Bayes' rule.

    With --model, it shows what a model of the reversed lines expects there.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        string: The string whose neighbours are wanted.
        width: How many symbols beside the string.
        against: Set another text's answer beside it.
        explain: Show how the model made each probability.
        line_start: Only `after` can use this.
        from_: Only `after` can use this.
        seed: Seed of a sampled model.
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
    **options: Unpack[_ModelReadingPreparingOptions],
) -> Result:
    """Show what stands after a string.

    With a saved model (--from), give only the string.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        string: The string whose neighbours are wanted.
        width: How many symbols beside the string.
        against: Set another text's answer beside it.
        explain: Show how the model made each probability.
        line_start: Only where STRING, which may be empty, opens a line.
        from_: A saved model, or an ARPA file.
        seed: Seed of a sampled model.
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
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        train: The text to learn from. Default: the damaged one.
        from_: A saved model, or an ARPA file.
        gap: What marks a lost symbol.
        candidates: How many fillings to list for each gap.
        allow: Propose only these.
        seed: Seed of a sampled model.
    """

def bayes(
    likelihood: str | PathLike[str],
    prior: str | PathLike[str],
    observed: str | int | Sequence[str | int],
) -> Result:
    """Weigh hypotheses by what was observed.

    Args:
        likelihood: A text or CSV file with a row for each hypothesis and a column for each outcome.
        prior: A file with a number for each hypothesis.
        observed: A column's label, or its number from 0. Several are taken as independent.
    """

def style(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    against: str | PathLike[str] | None = None,
    sections: str | Sequence[str] | None = (),
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Describe the style of texts; with -o report.html, as a full report.

    Args:
        texts: Files, or folders in which each file is a text of its own.
        against: A reference, against which each text is set.
        sections: Only these sections of the report.
        order: The length of the n-grams that are listed.
        seed: Seed of all that is drawn at random.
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

    It prints the text with spaces, ready for --unit word. Spaces in TEXT are known boundaries; with
    --gold they are ignored.

    Args:
        text: A file, a folder, a zip archive, - for standard input, or a name in the library.
        gold: Score against this: the same text, rightly split.
        save: Keep the model that was learnt.
        from_: Use a model that was learnt from another text.
        segmenter: The method. Default: nested-pitman-yor.
        seed: Seed of a sampled model.
    """

def distances(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    distance: str = "cosine",
    features: int = 500,
    culling: float = 0,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Measure how far each text is from each other; with -o tree.svg, draw it.

    Args:
        texts: Files, or folders in which each file is a text of its own.
        distance: The measure.
        features: How many of the most frequent n-grams.
        culling: Only n-grams that this percentage of the texts have.
        order: The length of an n-gram. Default: 1 for words, 2 for characters.
        seed: Seed of all that is drawn at random.
    """

def attribute(
    texts: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    *,
    known: str | PathLike[str] | Sequence[str | PathLike[str]] | None = (),
    leave_one_out: bool = False,
    open_set: bool = False,
    distance: str | None = None,
    features: int | None = None,
    culling: float = 0,
    model: str | None = None,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[_ReadingPreparingOptions],
) -> Result:
    """Rank the authors who may have written each text.

    Authors come from a metadata.csv, from the files, or from names like author_title.txt. With no
    TEXT, the known files that have no author are judged.

    Args:
        texts: Files, or folders in which each file is a text of its own.
        known: The texts whose authors are known.
        leave_one_out: Also list each known text, judged by the others.
        open_set: Allow the answer “none of these”.
        distance: The measure. Default: cosine.
        features: How many of the most frequent n-grams. Default: the mean over 200 to 2,000.
        culling: Only n-grams that this percentage of the texts have.
        model: Judge by a language model of each author instead.
        order: The length of an n-gram. Default: 1 for words, 2 for characters.
        seed: Seed of all that is drawn at random.
    """
