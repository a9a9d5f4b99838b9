"""The section `richness`: vocabulary richness, by measures that do not fall as a text gets longer.

MATTR (Covington and McFall 2010)   the mean type-token ratio over every window of 500 words
MTLD (McCarthy and Jarvis 2010)     the mean run before that ratio falls to 0.72, read both ways
Yule's K (1944)                     10⁴ (Σ c² - N) / N², with N tokens and each type's count c
"""

import numpy as np

from corpuslab.hookspecs import Curves, Finding, Study
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import Measured, Row

_MATTR_WINDOW, _MTLD_THRESHOLD = 500, 0.72


@section("Vocabulary", "MATTR, MTLD, Yule's K, Zipf and Heaps.")
def richness(study: Study) -> Finding:
    tokens = Measured(
        study, lambda text: per_text.require_tokens(text.symbols("word"), _MATTR_WINDOW).ids
    ).required()
    values, remarks, zipf, heaps = tokens.map(_row), tokens.remarks, {}, {}
    for name, ids in per_text.limit_for_chart(study, tokens.pooled(), remarks).items():
        counts = -np.sort(-np.bincount(ids))
        zipf[name] = _curve(counts, np.geomspace(1, np.count_nonzero(counts), 150))
        heaps[name] = _curve(np.cumsum(_previous_use(ids) < 0), np.linspace(1, len(ids), 100))
    mattr = values.describe("mattr", ".1%")
    return Finding(
        f"The share of different words in any {_MATTR_WINDOW} in a row is {mattr}.",
        values.rows(),
        [
            *values.dots("mattr", f"Different words in any {_MATTR_WINDOW} (MATTR)", "per cent"),
            Curves("Zipf: a few words are very frequent", "rank", "count", zipf, logarithmic="xy"),
            Curves("Heaps: how the vocabulary grows", "words read", "different words", heaps),
        ],
        [
            "A richer vocabulary has a higher MATTR and MTLD, and a lower Yule's K. The columns "
            "types and unseen do depend on length: unseen is Good-Turing's chance that the next "
            "word is new.",
            *remarks,
        ],
        headline=values.headline("mattr", "mtld", "yule_k"),
        group_rows=values.means("mattr", "mtld", "yule_k"),
    )


def _row(ids: Integers) -> Row:
    counts, size = np.bincount(ids), len(ids)
    return {
        "mattr": _mattr(ids),
        "mtld": (_one_way_mtld(ids) + _one_way_mtld(ids[::-1])) / 2,
        "yule_k": 1e4 * ((counts**2.0).sum() - size) / size**2,
        "types": np.count_nonzero(counts),
        "unseen_share": (counts == 1).sum() / size,
    }


def _mattr(ids: Integers) -> float:
    # A token adds a type to each window that holds it and starts after its type's previous use.
    at, windows = np.arange(len(ids)), len(ids) - _MATTR_WINDOW + 1
    added = np.minimum(at, windows - 1) - np.maximum(_previous_use(ids), at - _MATTR_WINDOW)
    return float(added.clip(0).sum() / windows / _MATTR_WINDOW)


def _one_way_mtld(ids: Integers) -> float:
    previous, start, runs, lookahead = _previous_use(ids), 0, 0.0, 256
    while start < len(ids):
        is_new = previous[start : start + lookahead] < start
        ratios = np.cumsum(is_new) / np.arange(1, len(is_new) + 1)
        if ratios.min() <= _MTLD_THRESHOLD:
            start, runs = start + int((ratios <= _MTLD_THRESHOLD).argmax()) + 1, runs + 1
        elif start + lookahead < len(ids):
            lookahead *= 2
        else:  # The unfinished last run counts in part.
            start, runs = len(ids), runs + (1 - ratios[-1]) / (1 - _MTLD_THRESHOLD)
    return len(ids) / runs if runs else np.nan


def _previous_use(ids: Integers) -> Integers:
    """For each token, return the position of the previous token of its type, or -1."""
    order, previous = np.argsort(ids, kind="stable"), np.full(len(ids), -1)
    repeats = ids[order[1:]] == ids[order[:-1]]
    previous[order[1:][repeats]] = order[:-1][repeats]
    return previous


def _curve(values: Integers, positions: Floats) -> dict[int, float]:  # Positions count from 1.
    return {x: float(values[x - 1]) for x in positions.round().astype(int).tolist()}
