"""`pseudowords`: invents words, for stimuli or names, from a character model of real words."""

from collections.abc import Sequence
from typing import Annotated

from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import FreshSeed
from corpuslab.sdk.results import Column, Layout, Table, join_with_and, method_phrase, quantity

_LARGE_LEXICON = 20_000  # With fewer known words, a "pseudo-word" may well be a real word.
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
_SPELLING_MODEL = MODEL.only("model", "order", "backoff").changed(
    "order", default_help="3 or 4, by the lexicon's size"
)
_LETTER_FLAGS = PREPARING.changed(
    "unit", "tokenizer", "no_punctuation", "no_spaces", "keep_punctuation", hidden=True
)


@command(_SPELLING_MODEL, READING, _LETTER_FLAGS)
def pseudowords(
    session: Session,
    lexicon: Annotated[TextName, "The real words to imitate: a word list, or running text."],
    *,
    count: Annotated[
        int | None,
        Parameter(
            "How many words.", minimum=1, maximum=10**7, default_help="20; with --like, 5 for each"
        ),
    ] = None,
    length: Annotated[
        int | str | tuple[int, int] | None,
        Parameter("Word length in characters.", metavar="5-8", default_help="as in the lexicon"),
    ] = None,
    prefix: Annotated[str | None, Parameter("Start each word with this.", metavar="STRING")] = None,
    suffix: Annotated[str | None, Parameter("End each word with this.", metavar="STRING")] = None,
    pattern: Annotated[
        str | None, Parameter("Each word must contain a match; ^ and $ anchor it.", metavar="REGEX")
    ] = None,
    template: Annotated[
        str | None, Parameter("C is a consonant, V a vowel and a dot either.", metavar="CVCVC")
    ] = None,
    vowels: Annotated[
        str | None,
        Parameter(
            "Which letters are vowels.",
            metavar="LETTERS",
            default_help="a e i o u, and their equivalents in other scripts",
        ),
    ] = None,
    like: Annotated[
        Sequence[str], Parameter("Match this word's template and probability.", metavar="WORD")
    ] = (),
    like_file: Annotated[TextName | None, "As --like, for each word of this list."] = None,
    exclude: Annotated[Sequence[TextName], "Never make a word that is in this list."] = (),
    norms: Annotated[TextName | None, "Also exclude these; find neighbours only in them."] = None,
    min_log_probability: Annotated[float | None, "The lowest log probability, in nats."] = None,
    max_log_probability: Annotated[float | None, "The highest log probability, in nats."] = None,
    min_old20: Annotated[
        float | None, "The lowest mean edit distance to the 20 nearest real words."
    ] = None,
    max_old20: Annotated[
        float | None, "The highest mean edit distance to the 20 nearest real words."
    ] = None,
    min_neighbours: Annotated[float | None, "The fewest real words one substitution away."] = None,
    max_neighbours: Annotated[float | None, "The most real words one substitution away."] = None,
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
    from corpuslab.texts.queries import prepared_query
    from corpuslab_plugins.generators import real_words
    from corpuslab_plugins.generators.constraints import WordConstraints
    from corpuslab_plugins.generators.real_words import NEAREST, Neighbourhood, casefold, read_words
    from corpuslab_plugins.generators.word_sampling import RejectionSampler
    from corpuslab_plugins.modelling.messages import query_warnings

    seed = seed_or_fresh(seed)
    trainer, texts, given = Trainer(session, seed), session.texts, session.texts.first_recipe()
    chooses_words = given.layer == "lemma" or given.pos or given.dictionary
    recipe = real_words.spelling(given)
    is_of_letters = given.layer != "pos" and (given.unit == "char" or chooses_words)
    if trainer.rules != LexiconRules() or not is_of_letters:
        raise UsageError(
            "pseudowords models the letters of whole words. Drop the unit and vocabulary options."
        )
    constraints = WordConstraints.parse(session.arguments, recipe)
    count = count or (5 if like or like_file else 20)

    entries, source = read_words(texts, lexicon)
    chosen, name = entries, source.name
    if chooses_words:  # The text's other words are real too.
        chosen = list(texts.peek(source, texts.recipe).text.vocabulary.symbols)
        entries = list(dict.fromkeys(entries + chosen))
    if not (words := real_words.alphabetic(chosen)):
        raise InputError(
            f"{name} has no words that are made of letters. Give a word list or a text."
        )
    norm_words = read_words(texts, norms)[0] if norms else []
    targets = [prepared_query(word.strip(), recipe) for word in like]
    targets = list(dict.fromkeys(targets + (read_words(texts, like_file)[0] if like_file else [])))
    excluded = {
        "being in the lexicon": entries + targets,
        "--norms": norm_words,
        "--exclude": [word for word_list in exclude for word in read_words(texts, word_list)[0]],
    }

    text = real_words.as_text(sorted(words), raw=recipe.raw)
    order = session.options.get("order") or (4 if len(words) >= _WORDS_FOR_ORDER_4 else 3)
    model = trainer.fit(text, order)
    neighbourhood = Neighbourhood(norm_words or entries, raw=recipe.raw)
    casefolded = {reason: set(casefold(listed)) for reason, listed in excluded.items() if listed}
    sampler = RejectionSampler(model, text, constraints, casefolded, neighbourhood, seed)
    rows, rejected, warnings = sampler.draw_words(count, targets)

    session.warn(*warnings)
    rejections = [{"reason": reason, "words": n} for reason, n in rejected.most_common() if n]
    if len(rows) < (wanted := count * max(len(targets), 1)) and rejections:
        reasons = join_with_and([f"{row['words']:,} for {row['reason']}" for row in rejections])
        session.warn(
            f"{len(rows):,} of {wanted:,} words were found. Draws were rejected: {reasons}. "
            "Loosen a constraint, or ask for fewer words with --count."
        )
    if (known_count := len(set[str]().union(*excluded.values()))) < _LARGE_LEXICON:
        session.warn(
            f"Only {known_count:,} real words are known here, under {_LARGE_LEXICON:,}, so some "
            "of these may be real. Give a larger list with --norms."
        )
    if (size := len(neighbourhood)) < NEAREST:
        session.warn(f"OLD20 is the mean over all {size} real words, as there are under {NEAREST}.")
    session.warn(*query_warnings([], model.model))
    method = method_phrase(trainer.method.smoother.name, order)
    columns = _COLUMNS + _LIKE_COLUMNS if targets else _COLUMNS
    summary = {"words": len(rows), "lexicon": len(words)}
    tables = {
        "words": Table.from_rows("Pseudo-words", columns, rows),
        "rejections": Table.from_rows("Draws that were rejected", _REJECTION_COLUMNS, rejections),
    }
    note = (
        "OLD20 is the mean edit distance to the 20 nearest real words, and neighbours are those "
        f"one substitution away. --seed {seed} gives the same words again."
    )
    return session.result(
        f"{quantity(len(rows), 'pseudo-word')} from a {method} "
        f"of the {quantity(len(words), 'word')} of {name}.",
        settings=model.settings
        | {key: round(n) for key, n in constraints.limits.items() if key.endswith("neighbours")}
        | {"length": constraints.lengths, "count": count, "like": targets, "seed": seed},
        summary=summary,
        tables=tables,
        _layout=Layout(
            (note,), in_sentence=tuple(summary), off_screen=("rejections",), savable_as_text=True
        ),
    )
