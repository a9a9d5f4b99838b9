"""`pseudowords`: stimuli and names from a model of a lexicon's spelling."""

from collections.abc import Sequence
from typing import Annotated

from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import (
    MODEL,
    PREPARING,
    READING,
    Parameter,
    Result,
    Session,
    TextName,
    command,
)
from corpuslab.sdk.options import FreshSeed
from corpuslab.sdk.results import Column, Layout, Table, join_with_and, method_phrase, quantity

_LARGE_LEXICON = 20_000  # words; a smaller one lets real words through
_WORDS_FOR_ORDER_4 = 10_000
_COLUMNS = (
    Column("word", "text"),
    Column("log_probability", "number", "log p", decimals=2),
    Column("old20", "number", "OLD20", decimals=2),
    Column("neighbours", "integer"),
    Column("nearest", "text"),
)
_LIKE_COLUMNS = (
    Column("like", "text"),
    Column("like_log_probability", "number", "its log p", decimals=2),
)
_REJECTION_COLUMNS = Column("reason", "text"), Column("words", "integer")


@command(
    MODEL.only("model", "order", "backoff").changed(
        "order", default_help="3 or 4, by the lexicon's size"
    ),
    READING,
    PREPARING.changed("unit", "tokenizer", "no_punctuation", "no_spaces", hidden=True),
)
def pseudowords(
    session: Session,
    lexicon: Annotated[TextName, "A word list, or running text."],
    *,
    count: Annotated[
        int | None,
        Parameter(
            "How many words.", minimum=1, maximum=10**7, default_help="20; with --like, 5 for each"
        ),
    ] = None,
    length: Annotated[
        int | str | tuple[int, int] | None,
        Parameter(
            "Their length in characters.", metavar="5-8", default_help="as most of the lexicon"
        ),
    ] = None,
    prefix: Annotated[str | None, Parameter("They start with this.", metavar="STRING")] = None,
    suffix: Annotated[str | None, Parameter("They end with this.", metavar="STRING")] = None,
    pattern: Annotated[
        str | None, Parameter("They have a match of this; ^ and $ are their ends.", metavar="REGEX")
    ] = None,
    template: Annotated[
        str | None, Parameter("Their consonants and vowels; a dot is either.", metavar="CVCVC")
    ] = None,
    vowels: Annotated[
        str | None,
        Parameter(
            "Which letters are vowels.",
            metavar="LETTERS",
            default_help="a e i o u, and their like in other scripts",
        ),
    ] = None,
    like: Annotated[
        Sequence[str], Parameter("Match this word's length, shape and probability.", metavar="WORD")
    ] = (),
    like_file: Annotated[TextName | None, "The same for each word of a list."] = None,
    exclude: Annotated[Sequence[TextName], "Never make a word of this list."] = (),
    norms: Annotated[
        TextName | None, "A larger list to exclude, and to find neighbours in."
    ] = None,
    min_log_probability: Annotated[float | None, "The least log probability, in nats."] = None,
    max_log_probability: Annotated[float | None, "The greatest log probability, in nats."] = None,
    min_old20: Annotated[
        float | None, "The least mean edit distance to the 20 nearest real words."
    ] = None,
    max_old20: Annotated[
        float | None, "The greatest mean edit distance to the 20 nearest real words."
    ] = None,
    min_neighbours: Annotated[
        float | None, "The least number of real words one substitution away."
    ] = None,
    max_neighbours: Annotated[
        float | None, "The greatest number of real words one substitution away."
    ] = None,
    seed: FreshSeed = None,
) -> Result:
    """Make words that could belong to a language, but do not.

    Example:
        >>> result = corpuslab.pseudowords("words", template="CVCVC", count=10, seed=1)
        >>> set(result.tables["words"]["word"].str.len())
        {5}
    """
    from corpuslab.models.lexicon import LexiconRules
    from corpuslab.sdk.training import Trainer, seed_or_fresh
    from corpuslab.texts.search import prepared_query
    from corpuslab_plugins.generators.constraints import WordConstraints
    from corpuslab_plugins.generators.neighbourhood import NEAREST, Neighbourhood
    from corpuslab_plugins.generators.ngram_words import draw_words, spelt_out
    from corpuslab_plugins.generators.word_lists import of_letters, words_of
    from corpuslab_plugins.modelling.messages import query_warnings

    seed = seed_or_fresh(seed)
    trainer, texts, recipe = Trainer(session, seed), session.texts, session.texts.recipe
    if trainer.rules != LexiconRules() or recipe.unit != "char":
        raise UsageError(
            "pseudowords models the letters of whole words. "
            "Drop the options of unit and vocabulary."
        )
    given = session.arguments
    limits = {k: v for k, v in given.items() if k.startswith(("min_", "max_")) and v is not None}
    constraints = WordConstraints.of(given, limits, recipe)
    count = count or (5 if like or like_file else 20)
    entries, name = words_of(texts, lexicon)
    if not (words := of_letters(entries)):
        raise InputError(
            f"{name} has no words that are made of letters. Give a word list or a text."
        )
    reference = words_of(texts, norms)[0] if norms else entries
    targets = [prepared_query(word.strip(), recipe) for word in like]
    targets = list(dict.fromkeys(targets + (words_of(texts, like_file)[0] if like_file else [])))
    real = {"being in the lexicon": entries + targets, "--norms": reference if norms else []}
    real["--exclude"] = [word for each in exclude for word in words_of(texts, each)[0]]

    text = spelt_out(sorted(words), recipe)
    order = session.options.get("order") or 3 + (len(words) >= _WORDS_FOR_ORDER_4)
    model, neighbourhood = (
        trainer.fit(text, order),
        Neighbourhood(reference or entries, raw=recipe.raw),
    )
    rows, rejected, warnings = draw_words(
        model,
        text,
        constraints,
        count=count,
        targets=targets,
        real=real,
        neighbourhood=neighbourhood,
        recipe=recipe,
        seed=seed,
    )
    session.warn(*warnings)
    rejections = [{"reason": why, "words": n} for why, n in rejected.most_common() if n]
    if len(rows) < (wanted := count * max(len(targets), 1)) and rejections:
        counted = join_with_and([f"{row['words']:,} for {row['reason']}" for row in rejections])
        session.warn(
            f"{len(rows):,} of {wanted:,} words were found. Draws were rejected: {counted}. "
            "Loosen the first of these."
        )
    if (known := len(set(entries).union(*real.values()))) < _LARGE_LEXICON:
        session.warn(
            f"Only {known:,} real words are known here, under {_LARGE_LEXICON:,}, so some of these "
            "may be real. Give a larger list with --norms."
        )
    if (size := len(neighbourhood)) < NEAREST:
        session.warn(f"OLD20 is the mean over all {size} real words, as there are not {NEAREST}.")
    session.warn(*query_warnings([], model.model))
    settings = {key: round(limit) for key, limit in limits.items() if key.endswith("neighbours")}
    return session.result(
        f"{quantity(len(rows), 'pseudo-word')} from a "
        f"{method_phrase(trainer.method.smoother.name, order)} "
        f"of the {quantity(len(words), 'word')} of {name}.",
        settings=model.settings
        | settings
        | {"length": constraints.lengths, "count": count, "like": targets, "seed": seed},
        summary={"words": len(rows), "lexicon": len(words)},
        tables={
            "words": Table.of_rows("Pseudo-words", _COLUMNS + _LIKE_COLUMNS * bool(targets), rows),
            "rejections": Table.of_rows("Draws that were rejected", _REJECTION_COLUMNS, rejections),
        },
        layout=Layout(
            (
                "OLD20 is the mean edit distance to the 20 nearest real words, "
                "and neighbours are those one substitution away. "
                f"--seed {seed} makes the same again.",
            ),
            off_screen=("rejections",),
            in_sentence=("words", "lexicon"),
            as_lines=True,
        ),
    )
