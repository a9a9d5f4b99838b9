"""A model from an ARPA file that any tool wrote."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from corpuslab.arrays import Floats, Integers
from corpuslab.counts.trie import find_sorted
from corpuslab.models.arpa import spelling
from corpuslab.models.arpa.parsing import Section, malformed, sections
from corpuslab.models.contexts import distribution
from corpuslab.models.lexicon import MARKERS, Lexicon
from corpuslab.models.model import Level, Model
from corpuslab.texts.text import Text
from corpuslab.texts.vocabulary import END, START, Vocabulary


def read(text: str, unit: str | None = None) -> Model:
    """`unit` is what its symbols are taken for if they could be characters."""
    found = sections(text)
    words = found[0].words[:, 0].tolist()
    spelt = [word.decode() for word in words]
    unit = "word" if unit == "word" else spelling.unit_of(spelt)
    symbols = spelling.symbols(spelt, unit)
    lexicon = _lexicon(symbols, unit)
    ids = dict(zip(words, lexicon.vocabulary.ids_of(symbols).tolist(), strict=True))
    return Model(lexicon, _levels(lexicon, found, [_as_ids(each, ids) for each in found]))


def exceeds_one(model: Model) -> bool:
    """Whether it gives away more than it has, at order 1 or after the likeliest symbols."""
    likeliest = np.argsort(model.levels[0].probability)[-20:].tolist()
    contexts = [[], *([symbol] for symbol in likeliest)]
    return any(distribution(model, context)[:-1].sum() > 1.01 for context in contexts)


def _lexicon(symbols: Sequence[str], unit: str) -> Lexicon:
    if START in symbols and END not in symbols:
        raise malformed("it has <s> but no </s>")
    boundaries = "both" if START in symbols else "end" if END in symbols else "none"
    ordinary = sorted(set(symbols) - set(MARKERS["both"]))
    if not ordinary:
        raise malformed("it has no symbols")
    vocabulary = Vocabulary((*ordinary, *MARKERS[boundaries]), unit)
    return Lexicon(vocabulary, boundaries, len(symbols) - (START in symbols), 0)


def _as_ids(section: Section, ids: dict[bytes, int]) -> Integers:
    words = section.words.ravel()
    found = np.fromiter(map(ids.get, words, repeat(-1)), np.int64, len(words))
    if (missing := np.flatnonzero(found < 0)).size:
        line, word = section.lines[missing[0] // section.words.shape[1]], words[missing[0]]
        raise malformed(f"'{word.decode()[:30]}' in line {line} is not among its 1-grams")
    return found.reshape(section.words.shape)


def _levels(lexicon: Lexicon, found: Sequence[Section], rows: Sequence[Integers]) -> list[Level]:
    size, levels, backoff = len(lexicon), list[Level](), np.ones(1)
    # For the n-grams of each order, the id of as much of their start as has been placed.
    prefixes: list[Integers] = [np.zeros(len(each), np.int64) for each in rows]
    for depth, section in enumerate(found):
        wanted = [
            ids * size + each[:, depth] for ids, each in zip(prefixes, rows[depth:], strict=True)
        ]
        # Pruning tools may drop an n-gram and keep a longer one that starts with it.
        keys = _distinct(np.concatenate(wanted)) if depth else np.arange(size)
        own, *prefixes = (find_sorted(keys, each)[0] for each in wanted)
        if (twice := np.bincount(own, minlength=len(keys))[own] > 1).any():
            raise malformed(f"line {section.lines[twice][-1]} repeats an earlier {depth + 1}-gram")
        probability = np.zeros(len(keys))
        if depth and len(own) < len(keys):
            unlisted = np.delete(np.arange(len(keys)), own)
            probability[unlisted] = _backed_off(Model(lexicon, levels), keys[unlisted], backoff)
        probability[own] = section.probability
        if not depth and lexicon.start is not None:
            probability[lexicon.start] = 0  # Some write 1 for it.
        levels.append(Level(keys, probability, backoff))
        backoff = np.ones(len(keys))
        backoff[own] = section.backoff
    return levels


def _distinct(keys: Integers) -> Integers:
    keys.sort()
    return keys[np.diff(keys, prepend=-1) > 0]


def _backed_off(lower: Model, keys: Integers, backoff: Floats) -> Floats:
    size, order = len(lower.lexicon), lower.order
    contexts, last = np.divmod(keys, size)
    ids, suffix = contexts, [last]
    for level in reversed(lower.levels[1:]):
        ids, symbols = np.divmod(level.keys[ids], size)
        suffix.insert(0, symbols)
    lines = np.arange(len(keys) + 1) * order
    text = Text(lower.lexicon.vocabulary, np.stack(suffix, 1).ravel(), lines)
    return backoff[contexts] * lower.probabilities(text)[order - 1 :: order]
