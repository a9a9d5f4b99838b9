"""Draws pseudo-words from an n-gram model of a lexicon's spelling, under the constraints."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from corpuslab.models.lexicon import Lexicon
from corpuslab.models.scoring import score_text
from corpuslab.models.training import TrainedModel
from corpuslab.runtime import progress
from corpuslab.runtime.errors import UsageError
from corpuslab.sdk.results import join_with_and, quoted
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import query_symbols
from corpuslab.texts.text import Text
from corpuslab_plugins.generators import patterns
from corpuslab_plugins.generators.constrained_sampling import Automaton, ConstrainedSampler, Pattern
from corpuslab_plugins.generators.constraints import LONGEST, Shapes, WordConstraints
from corpuslab_plugins.generators.neighbourhood import Neighbourhood
from corpuslab_plugins.generators.rejection_sampling import RejectionSampler, Row
from corpuslab_plugins.generators.word_lists import caseless

_WORDS_THAT_SHOW_ALL_PAIRS = 500


def draw_words(
    model: TrainedModel,
    text: Text,
    constraints: WordConstraints,
    *,
    count: int,
    targets: Sequence[str],
    real: Mapping[str, Sequence[str]],
    neighbourhood: Neighbourhood,
    recipe: Recipe,
    seed: int,
) -> tuple[list[Row], Counter[str], list[str]]:
    """The words, the number of draws rejected for each reason, and warnings.

    `text` is the lexicon, a word on each line. `count` words are made for each of `targets`, or in
    all if there are none. `real` has the words to avoid, by the reason for avoiding them.
    """
    shapes = Shapes(model.model.lexicon, constraints.prefix, constraints.suffix, constraints.vowels)
    shapes.check(constraints.template)
    banned = {why: set(caseless(list(words))) for why, words in real.items() if words}
    encoded, vocabulary = shapes.lexicon.encoded(text), shapes.lexicon.vocabulary

    def attempt(*, attested: bool) -> tuple[list[Row], Counter[str], list[str]]:
        automaton = Automaton(model.model, shapes.pairs(encoded, attested=attested))
        shaper = _shaper(automaton, constraints, shapes.lexicon)
        sampler = RejectionSampler(
            shaper, vocabulary, banned, neighbourhood, constraints.pattern, constraints.limits, seed
        )
        if targets:
            rows, warnings = _matched(targets, count, model, constraints, shapes, sampler, recipe)
            return rows, sampler.rejected, warnings
        if any(map(shaper.mass, masks := shapes.masks(constraints.templates(text)))):
            return sampler.words(masks, count), sampler.rejected, []
        return [], sampler.rejected, [_why_none_fits(automaton, constraints, shapes, text)]

    strict = model.model.order > 1 and model.settings["model"] != "uniform"
    rows, rejected, warnings = attempt(attested=strict)
    too_few = len(rows) < count * max(len(targets), 1)
    if strict and too_few and text.line_count < _WORDS_THAT_SHOW_ALL_PAIRS:
        rows, rejected, warnings = attempt(attested=False)
        if rows:
            warnings.append(
                "The lexicon is so small that pairs of letters which it lacks were used."
            )
    return rows, rejected, warnings


def spelt_out(words: Sequence[str], recipe: Recipe) -> Text:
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
    scores = score_text(model, spelt_out(models, recipe))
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
