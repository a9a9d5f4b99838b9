"""`pseudowords`: invents words, for stimuli or names, from the spelling of real words."""

from collections.abc import Sequence
from typing import Annotated

from corpuslab.hookspecs import Speller, UsageError
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import FreshSeed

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
    method: Annotated[
        str | None,
        Parameter(
            "How the words are built.",
            plugin="speller",
            default_help="syllables; ngram with --model, -n or --backoff",
        ),
    ] = None,
    syllables: Annotated[
        int | str | tuple[int, int] | None, Parameter("The number of syllables.", metavar="2-3")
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
        Sequence[str],
        Parameter(
            "Match this word in length, syllables, ending, neighbourhood and bigram frequency.",
            metavar="WORD",
        ),
    ] = (),
    like_file: Annotated[TextName | None, "As --like, for each word of this list."] = None,
    overlap: Annotated[
        float | None,
        Parameter(
            "The greatest share of a --like word's letters, before its ending, that may be kept.",
            minimum=0,
            maximum=1,
            default_help="2/3",
        ),
    ] = None,
    keep_ending: Annotated[bool, "Keep the regular ending of a --like word, such as -ing."] = True,
    describe: Annotated[TextName | None, "Measure the words of this list, and make none."] = None,
    screen: Annotated[
        bool, "Reject words that are real, plainly made from real words, or offensive."
    ] = True,
    avoid: Annotated[
        Sequence[TextName],
        "Reject words that contain one of this list, or are one letter from one.",
    ] = (),
    notation: Annotated[
        str,
        Parameter(
            "How the lexicon is written: in plain words, with syllable marks, or in phonemes.",
            choices=("auto", "plain", "syllables", "phonemes"),
        ),
    ] = "auto",
    weighted: Annotated[bool, "Imitate frequent words more than rare ones."] = False,
    min_frequency: Annotated[float | None, "Imitate only the words that are this frequent."] = None,
    frequency_column: Annotated[
        str | None,
        Parameter("The lexicon's column of frequencies.", default_help="the only one there is"),
    ] = None,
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
    min_distance: Annotated[
        int | None,
        Parameter(
            "The fewest edits from any real word. From 2 up, nor may it be a word cut short.",
            minimum=1,
        ),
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
    from corpuslab_plugins.generators.lexicon import RealWords, chooses_words
    from corpuslab_plugins.generators.pseudoword_result import described_result, made_result
    from corpuslab_plugins.generators.stimuli import Request

    seed, has_targets = seed_or_fresh(seed), bool(like or like_file)
    method = method or ("ngram" if MODEL.among(session.options) else None)
    speller = session.plugins.choose(Speller, method) if method else None
    trainer, given = Trainer(session, seed), session.texts.first_recipe()
    is_of_letters = given.layer != "pos" and (given.unit == "char" or chooses_words(given))
    if trainer.rules != LexiconRules() or not is_of_letters:
        raise UsageError(
            "pseudowords models the letters of whole words. Drop the unit and vocabulary options."
        )
    if has_targets and (length is not None or template or syllables is not None):
        raise UsageError(
            "--like gives the length and the shape itself. "
            "Drop --length, --syllables and --template."
        )
    if not has_targets and (overlap is not None or not keep_ending):
        raise UsageError("--overlap and --no-keep-ending are for --like. Add it, or drop them.")
    if describe is not None and (has_targets or count):
        raise UsageError("--describe makes no words. Drop --like and --count, or drop it.")
    request = Request(session, RealWords(session, trainer, lexicon), seed)
    if describe is not None:
        return described_result(request, request.real.stimuli((), describe))
    count = count or (5 if has_targets else 20)
    return made_result(request, request.make(speller, count), count)
