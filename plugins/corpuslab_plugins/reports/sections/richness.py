"""Vocabulary richness, by measures that do not fall as a text gets longer.

MATTR (Covington and McFall 2010)   the mean share of distinct words in every window of 500
MTLD (McCarthy and Jarvis 2010)     the mean run before that share falls to 0.72, read both ways
Yule's K (1944)                     10⁴ (Σ c² - N) / N²
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import Curves, Finding, Section, Study
from corpuslab_plugins.reports.sections.each_text import drawn, enough, extremes, measured

Ids = NDArray[np.integer[Any]]
_WINDOW, _THRESHOLD = 500, 0.72


def _last_seen(ids: Ids) -> Ids:
    """For each token, the position of the one before it of its kind, or -1."""
    order, last = np.argsort(ids, kind="stable"), np.full(len(ids), -1)
    repeats = ids[order[1:]] == ids[order[:-1]]
    last[order[1:][repeats]] = order[:-1][repeats]
    return last


def _mattr(ids: Ids) -> float:
    # A token is the first of its kind in each window that starts after the one before it.
    at, windows = np.arange(len(ids)), len(ids) - _WINDOW + 1
    firsts = np.minimum(at, windows - 1) - np.maximum(_last_seen(ids), at - _WINDOW)
    return float(firsts.clip(0).sum() / windows / _WINDOW)


def _run_length(ids: Ids) -> float:
    last, start, runs, reach = _last_seen(ids), 0, 0.0, 256
    while start < len(ids):
        new = last[start : start + reach] < start
        shares = np.cumsum(new) / np.arange(1, len(new) + 1)
        if shares.min() <= _THRESHOLD:
            start, runs = start + int((shares <= _THRESHOLD).argmax()) + 1, runs + 1
        elif start + reach < len(ids):
            reach *= 2
        else:
            start, runs = len(ids), runs + (1 - shares[-1]) / (1 - _THRESHOLD)
    return len(ids) / runs if runs else np.nan


def _row(name: str, ids: Ids) -> dict[str, Any]:
    counts, size = np.bincount(ids), len(ids)
    return {
        "text": name,
        "mattr": _mattr(ids),
        "mtld": (_run_length(ids) + _run_length(ids[::-1])) / 2,
        "yule_k": 1e4 * ((counts**2.0).sum() - size) / size**2,
        "types": np.count_nonzero(counts),
        "unseen_share": (counts == 1).sum() / size,
    }


def _thinned(values: Ids, places: NDArray[np.float64]) -> dict[int, float]:
    return {place: float(values[place - 1]) for place in places.round().astype(int).tolist()}


def examine(study: Study) -> Finding:
    found, remarks = measured(study, lambda text: enough(text.symbols("word"), _WINDOW).ids)
    rows, zipf, heaps = [_row(*each) for each in found.items()], {}, {}
    for name, ids in drawn(found, remarks).items():
        counts = -np.sort(-np.bincount(ids))
        zipf[name] = _thinned(counts, np.geomspace(1, np.count_nonzero(counts), 150))
        heaps[name] = _thinned(np.cumsum(_last_seen(ids) < 0), np.linspace(1, len(ids), 100))
    is_first = rows[0]["text"] == study.texts[0].name
    return Finding(
        f"The share of different words in any {_WINDOW} in a row is "
        f"{extremes(rows, 'mattr', '.1%')}.",
        rows,
        [
            Curves("Zipf: a few words are very frequent", "rank", "count", zipf, logarithmic="xy"),
            Curves("Heaps: how the vocabulary grows", "words read", "different words", heaps),
        ],
        [
            "A richer vocabulary has a higher MATTR and MTLD, and a lower Yule's K. The last two "
            "columns do depend on length: unseen is Good-Turing's chance that the next word is "
            "new.",
            *remarks,
        ],
        headline={key: rows[0][key] for key in ("mattr", "mtld", "yule_k") if is_first},
    )


SECTION = Section(
    name="richness",
    title="Vocabulary",
    summary="MATTR, MTLD, Yule's K, Zipf and Heaps.",
    examine=examine,
)
