"""`pseudowords`: stimuli and names from a model of a lexicon's spelling."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from corpuslab import progress
from corpuslab.analysis import flags
from corpuslab.analysis.coining import patterns
from corpuslab.analysis.coining.brief import LONGEST, Constraints, WordConstraints
from corpuslab.analysis.coining.neighbourhood import NEAREST, Neighbourhood
from corpuslab.analysis.coining.shapes import Shapes
from corpuslab.analysis.coining.sieve import RejectionSampler, Row
from corpuslab.analysis.coining.word_lists import caseless, of_letters, words_of
from corpuslab.analysis.modelling import choices, telling
from corpuslab.analysis.modelling.choices import ModelOptions
from corpuslab.analysis.modelling.source import Trainer
from corpuslab.analysis.phrasing import join_with_and, quantity, quoted
from corpuslab.analysis.request import TextName, check_names
from corpuslab.errors import InputError, UsageError
from corpuslab.library.lookup import check_fetched
from corpuslab.models.lexicon import Lexicon, LexiconRules
from corpuslab.models.scoring import score_text
from corpuslab.models.shaped import Automaton, ConstrainedSampler, Pattern
from corpuslab.models.trained import TrainedModel
from corpuslab.output.result import Result
from corpuslab.output.table import Column, Table
from corpuslab.output.view import Layout
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import prepared_query, query_symbols
from corpuslab.texts.text import Text

_LARGE_LEXICON = 20_000  # words; a smaller one lets real words through
_WORDS_THAT_SHOW_ALL_PAIRS = 500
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


class PseudowordOptions(Constraints, ModelOptions, total=False):
    """With those of the model and the text."""


def pseudowords(
    lexicon: TextName,
    *,
    count: int | None = None,
    like: str | Sequence[str] = (),
    like_file: TextName | None = None,
    exclude: TextName | Sequence[TextName] = (),
    norms: TextName | None = None,
    seed: int | None = None,
    **options: Unpack[PseudowordOptions],
) -> Result:
    """Make words that are spelt like those of a word list or a text, but are not among them.

    With `like` or `like_file`, `count` are made to match each real word.
    """
    check_names("pseudowords", options, PseudowordOptions)
    given: Mapping[str, Any] = options
    training = {k: v for k, v in given.items() if k not in Constraints.__annotations__}
    trainer = Trainer("pseudowords", training, seed := choices.drawn_seed(seed))
    request = trainer.request
    if trainer.rules != LexiconRules() or request.recipe.unit != "char":
        raise UsageError(
            "pseudowords models the letters of whole words. "
            "Drop the options of unit and vocabulary."
        )
    brief = WordConstraints.of(given, request.recipe)
    count = flags.COUNT.parse((5 if like or like_file else 20) if count is None else count)
    excluded = [exclude] if isinstance(exclude, str | os.PathLike) else list(exclude)
    check_fetched([each for each in (lexicon, norms, like_file, *excluded) if each])
    entries, name = words_of(request, lexicon)
    if not (words := of_letters(entries)):
        raise InputError(
            f"{name} has no words that are made of letters. Give a word list or a text."
        )
    reference = words_of(request, norms)[0] if norms else entries
    models = [
        prepared_query(word.strip(), request.recipe)
        for word in ([like] if isinstance(like, str) else like)
    ]
    models = list(dict.fromkeys(models + (words_of(request, like_file)[0] if like_file else [])))
    real = {"being in the lexicon": entries + models, "--norms": reference if norms else []}
    real["--exclude"] = [word for each in excluded for word in words_of(request, each)[0]]

    text = _spelt_out(sorted(words), request.recipe)
    order = trainer.method.order if given.get("order") else 3 + (len(words) >= _WORDS_FOR_ORDER_4)
    model = trainer.fit(text, order)
    shapes = Shapes(model.model.lexicon, brief.prefix, brief.suffix, brief.vowels)
    shapes.check(brief.template)
    neighbourhood = Neighbourhood(reference or entries, raw=request.recipe.raw)
    banned = {why: set(caseless(listed)) for why, listed in real.items() if listed}
    wanted, encoded = count * max(len(models), 1), shapes.lexicon.encoded(text)

    def attempt(*, attested: bool) -> tuple[list[Row], RejectionSampler, list[str]]:
        automaton = Automaton(model.model, shapes.pairs(encoded, attested=attested))
        shaper, vocabulary = _shaper(automaton, brief, shapes.lexicon), shapes.lexicon.vocabulary
        sieve = RejectionSampler(
            shaper, vocabulary, banned, neighbourhood, brief.pattern, brief.limits, seed
        )
        if models:
            rows, said = _matched(models, count, model, brief, shapes, sieve, request.recipe)
            return rows, sieve, said
        if any(map(shaper.mass, masks := shapes.masks(brief.templates(text)))):
            return sieve.words(masks, count), sieve, []
        return [], sieve, [_why_none_fits(automaton, brief, shapes, text)]

    strict = order > 1 and trainer.method.smoother.name != "uniform"
    rows, sieve, said = attempt(attested=strict)
    if strict and len(rows) < wanted and len(words) < _WORDS_THAT_SHOW_ALL_PAIRS:
        rows, sieve, said = attempt(attested=False)
        said += ["The lexicon is so small that pairs of letters which it lacks were used."] * bool(
            rows
        )
    request.warnings += said
    rejections = [{"reason": why, "words": n} for why, n in sieve.rejected.most_common() if n]
    if len(rows) < wanted and rejections:
        counted = join_with_and([f"{row['words']:,} for {row['reason']}" for row in rejections])
        request.warnings.append(
            f"{len(rows):,} of {wanted:,} words were found. Draws were rejected: {counted}. "
            "Loosen the first of these."
        )
    request.warnings += _doubts(len(set(entries).union(*real.values())), len(neighbourhood))
    request.warnings += telling.query_warnings([], model.model)
    constraints = {key: given.get(key) for key in Constraints.__annotations__}
    constraints |= {key: round(n) if "neighbours" in key else n for key, n in brief.limits.items()}
    constraints["length"] = brief.lengths
    return request.result(
        f"{quantity(len(rows), 'pseudo-word')} from a "
        f"{telling.method_phrase(trainer.method.smoother.name, order)} "
        f"of the {quantity(len(words), 'word')} of {name}.",
        settings=model.settings | constraints | {"count": count, "like": models, "seed": seed},
        summary={"words": len(rows), "lexicon": len(words)},
        tables={
            "words": Table.of_rows("Pseudo-words", _COLUMNS + _LIKE_COLUMNS * bool(models), rows),
            "rejections": Table.of_rows(
                "Draws that were rejected",
                (Column("reason", "text"), Column("words", "integer")),
                rejections,
            ),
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


def _spelt_out(words: Sequence[str], recipe: Recipe) -> Text:
    """Of words that have been prepared already."""
    return prepare("\n".join(words), Recipe(raw=recipe.raw, keep_case=True)).text


def _shaper(automaton: Automaton, brief: WordConstraints, lexicon: Lexicon) -> ConstrainedSampler:
    letters, size = lexicon.vocabulary.symbols[: lexicon.ordinary], len(lexicon)
    return ConstrainedSampler(
        automaton,
        patterns.steering(brief.pattern, letters, size)
        if brief.pattern
        else Pattern.anything(size),
    )


def _matched(
    models: Sequence[str],
    count: int,
    model: TrainedModel,
    brief: WordConstraints,
    shapes: Shapes,
    sieve: RejectionSampler,
    recipe: Recipe,
) -> tuple[list[Row], list[str]]:
    if brief.lengths or brief.template:
        raise UsageError(
            "--like gives the length and the template itself. Drop --length and --template."
        )
    scores = score_text(model, _spelt_out(models, recipe))
    logs = np.add.reduceat(scores.logs, scores.line_offsets[:-1]).tolist()
    plain = Recipe(raw=recipe.raw, keep_case=True)
    templates = [shapes.template_of(query_symbols(word, plain)) for word in models]
    if max(map(len, templates)) > LONGEST:
        raise UsageError(f"--like takes single words, of at most {LONGEST} characters.")
    rows, short = [], []
    for word, log, mask in progress.track(
        list(zip(models, logs, shapes.masks(templates), strict=True)), "Matching"
    ):
        with progress.silenced():
            found = sieve.words([mask], count, near=log)
        rows += [row | {"like": word, "like_log_probability": log} for row in found]
        short += [word] * (len(found) < count)
    more = f" and {len(short) - 5:,} more" * (len(short) > 5)
    said = f"Too few words have the shape of {quoted(short[:5], 'word')}{more}, and meet the rest."
    return rows, [said] * bool(short)


def _why_none_fits(automaton: Automaton, brief: WordConstraints, shapes: Shapes, text: Text) -> str:
    others, blocking = brief.without_each(), []
    for flag, rest in others.items():
        masks = replace(shapes, prefix=rest.prefix, suffix=rest.suffix).masks(rest.templates(text))
        blocking += [flag] * any(map(_shaper(automaton, rest, shapes.lexicon).mass, masks))
    return (
        "No word that is spelt as the lexicon's are can meet "
        f"{join_with_and(list(others)) or 'the lengths'}: "
        f"all were rejected before any was drawn. Loosen {' or '.join(blocking) or 'them'}."
    )


def _doubts(known: int, neighbours: int) -> list[str]:
    return [
        *[
            f"Only {known:,} real words are known here, under {_LARGE_LEXICON:,}, so some of these "
            "may be real. Give a larger list with --norms."
        ]
        * (known < _LARGE_LEXICON),
        *[f"OLD20 is the mean over all {neighbours} real words, as there are not {NEAREST}."]
        * (neighbours < NEAREST),
    ]
