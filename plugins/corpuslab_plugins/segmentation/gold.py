"""How far a segmentation agrees with one that is taken to be right."""

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers
from corpuslab.runtime.errors import InputError
from corpuslab.sdk.texts import Corpus
from corpuslab_plugins.segmentation.spaceless import Spaceless

Score = dict[str, str | int | float | None]


def check_same_text(
    names: tuple[str, str], corpora: tuple[Corpus, Corpus], texts: tuple[Spaceless, Spaceless]
) -> None:
    """The second is the gold text. Their lines may be broken differently."""
    positions = [np.flatnonzero(text.unsplit.ids) for text in texts]
    own, gold = (text.unsplit.ids[at] for text, at in zip(texts, positions, strict=True))
    shared = min(len(own), len(gold))
    differences = np.flatnonzero(own[:shared] != gold[:shared])
    if len(own) != len(gold) or len(differences):
        first, places = differences[0] if len(differences) else shared, []
        for name, corpus, text, at in zip(names, corpora, texts, positions, strict=True):
            where = text.places[at[first : first + 1]]
            found = corpus.passages(where, where, 8) if len(where) else []
            places += [f"{p.file} line {p.line} has “{p.text}”" for p in found] or [f"{name} ends"]
        raise InputError(
            f"--gold must be the same text but for its spaces, yet {' where '.join(places)}. "
            "Mend that, or give the gold file as the text too."
        )
    if not (texts[1].spaces[1:-1] & (np.diff((texts[1].unsplit.ids == 0) * 1) == 0)).any():
        raise InputError(f"{names[1]} has no spaces. --gold takes the text split into its words.")


def scores(text: Spaceless, cuts: Flags, gold: Spaceless) -> list[Score]:
    """A token is right if both its ends are. The end of a line is no boundary to be found."""
    found, wanted = _edges(text, cuts), _edges(gold, gold.spaces)
    given = np.union1d(*(_edges(each, each.unsplit.ids == 0) for each in (text, gold)))
    tokens = [edges[:-1] * (found[-1] + 1) + edges[1:] for edges in (found, wanted)]
    inner = [np.setdiff1d(edges, given) for edges in (found, wanted)]
    lexicons = set(text.words(cuts)) - {""}, set(gold.words(gold.spaces)) - {""}
    return [
        _score("token", *map(len, (*tokens, np.intersect1d(tokens[0], tokens[1])))),
        _score("boundary", *map(len, (*inner, np.intersect1d(inner[0], inner[1])))),
        _score("lexicon", *map(len, (*lexicons, lexicons[0] & lexicons[1]))),
    ]


def _edges(text: Spaceless, cuts: Flags) -> Integers:
    """Each as the number of characters before it."""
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
