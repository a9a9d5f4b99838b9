"""Scoring a segmentation against a gold standard."""

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers
from corpuslab.runtime.errors import InputError
from corpuslab.sdk.texts import Corpus
from corpuslab_plugins.segmentation.spaceless import Spaceless

Score = dict[str, str | int | float | None]


def check_same_text(
    names: tuple[str, str], corpora: tuple[Corpus, Corpus], texts: tuple[Spaceless, Spaceless]
) -> None:
    """Refuse a gold text, the second of each pair, that differs in more than spaces and lines."""
    positions = [np.flatnonzero(text.unsplit.ids) for text in texts]
    symbols, gold = (text.unsplit.ids[at] for text, at in zip(texts, positions, strict=True))
    shared = min(len(symbols), len(gold))
    differences = np.flatnonzero(symbols[:shared] != gold[:shared])
    if len(symbols) != len(gold) or len(differences):
        first, places = differences[0] if len(differences) else shared, []
        for name, corpus, text, at in zip(names, corpora, texts, positions, strict=True):
            where = text.places[at[first : first + 1]]
            passages = corpus.passages(where, where, 8) if len(where) else []
            quotations = [f"{p.file} line {p.line} has “{p.text}”" for p in passages]
            places += quotations or [f"{name} ends"]
        raise InputError(
            f"--gold must be the same text apart from its spaces, yet {' where '.join(places)}. "
            "Mend that, or give the gold file as the text too."
        )
    is_line_end = texts[1].unsplit.ids == 0
    if not (texts[1].spaces[1:-1] & (is_line_end[1:] == is_line_end[:-1])).any():
        raise InputError(f"{names[1]} has no spaces. --gold takes the text split into its words.")


def gold_scores(text: Spaceless, cuts: Flags, gold: Spaceless) -> list[Score]:
    """Score tokens, boundaries and types. A token needs both ends right; line ends do not count."""
    predicted, correct = _edges(text, cuts), _edges(gold, gold.spaces)
    line_ends = np.union1d(*(_edges(t, t.unsplit.ids == 0) for t in (text, gold)))
    tokens = [edges[:-1] * (predicted[-1] + 1) + edges[1:] for edges in (predicted, correct)]
    inner = [np.setdiff1d(edges, line_ends) for edges in (predicted, correct)]
    lexicons = set(text.words(cuts)) - {""}, set(gold.words(gold.spaces)) - {""}
    return [
        _score("token", *map(len, (*tokens, np.intersect1d(tokens[0], tokens[1])))),
        _score("boundary", *map(len, (*inner, np.intersect1d(inner[0], inner[1])))),
        _score("lexicon", *map(len, (*lexicons, lexicons[0] & lexicons[1]))),
    ]


def _edges(text: Spaceless, cuts: Flags) -> Integers:
    """Return each cut as the number of characters before it."""
    before = np.concatenate(([0], np.cumsum(text.unsplit.ids > 0)))
    return np.unique(before[np.flatnonzero(cuts)])


def _score(measure: str, found: int, gold: int, right: int) -> Score:
    return {
        "measure": measure,
        "found": found,
        "gold": gold,
        "right": right,
        "precision": right / found if found else None,
        "recall": right / gold if gold else None,
        "f": 2 * right / (found + gold) if found + gold else None,
    }
