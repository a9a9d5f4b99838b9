"""Measures how often `cluster`, `hands` and `attribute` are right, on random draws from novels.

FOLDER holds files named author_title.txt, three by each author.
"""

import argparse
import os
import random
import shutil
import statistics
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, chain, pairwise
from pathlib import Path
from typing import Literal

import numpy as np
import regex
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import adjusted_rand_score

import corpuslab

_LENGTH, _CHUNK = 50_000, 5000  # tokens of a spliced text, and of a chunk
_METHODS: Sequence[Literal["auto", "mixture", "infinite"]] = "auto", "mixture", "infinite"
_EMISSIONS: Sequence[Literal["logistic", "neural", "mixture", "delta"]]
_EMISSIONS = "logistic", "neural", "mixture", "delta"
_TOKEN = {"word": r"[\p{L}\p{M}\p{N}]+(?:['-][\p{L}\p{M}\p{N}]+)*", "char": r"[^\n]\p{M}*"}


class Novels:
    """Copies of the works without markup or wrapped lines, so that they can be cut up."""

    def __init__(self, folder: Path, unit: str, scratch: Path, plain: bool) -> None:
        self.unit, self.scratch, self.chance = unit, scratch, random.Random()
        self.by_author: dict[str, list[Path]] = {}
        for path in sorted(folder.glob("*.txt")):
            corpuslab.text(path, keep_case=not plain, no_punctuation=plain).save(
                scratch / path.name
            )
            self.by_author.setdefault(_author(path.name), []).append(scratch / path.name)

    def authors(self, count: int) -> list[list[Path]]:
        """The works of some authors, each author's in random order."""
        chosen = self.chance.sample(list(self.by_author.values()), count)
        return [self.chance.sample(works, len(works)) for works in chosen]

    def excerpts(self, work: Path, lengths: Sequence[int]) -> list[tuple[str, int]]:
        """Consecutive stretches from a random place, each with its number of tokens."""
        text = work.read_text("utf-8")
        starts = [match.start() for match in regex.finditer(_TOKEN[self.unit], text)] + [len(text)]
        first = self.chance.randrange(max(len(starts) - sum(lengths), 1))
        scale = min((len(starts) - 1) / sum(lengths), 1)  # A short work gives shorter stretches.
        edges = [first + int(scale * end) for end in accumulate(lengths, initial=0)]
        return [(text[starts[i] : starts[j]], j - i) for i, j in pairwise(edges)]

    def spliced(self, works: Sequence[Path]) -> tuple[Path, list[int]]:
        """A text of 2 to 5 stretches from the works in turn, and the work of each token."""
        count = 1 if len(works) == 1 else self.chance.randint(max(len(works), 2), 5)
        weights = [self.chance.uniform(1, 2.5) for _ in range(count)]
        lengths = [int(_LENGTH * weight / sum(weights)) for weight in weights]
        by_work = [self.excerpts(w, lengths[n :: len(works)]) for n, w in enumerate(works)]
        pieces = [(n % len(works), *by_work[n % len(works)][n // len(works)]) for n in range(count)]
        path = self.scratch / "spliced.text"
        path.write_text("\n".join(text for _, text, _ in pieces), "utf-8")
        return path, [work for work, _, size in pieces for _ in range(size)]

    @contextmanager
    def folder_of(self, works: Iterable[Path]) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as folder:
            for work in works:
                shutil.copy(work, folder)
            yield Path(folder)


def clusters(novels: Novels, draws: int) -> Iterator[tuple[str, Sequence[float]]]:
    drawn = [list(chain(*novels.authors(novels.chance.randint(3, 8)))) for _ in range(draws)]
    for chunk, method in [*((None, method) for method in _METHODS), (_CHUNK, _METHODS[0])]:
        indexes, exact = [], []
        for works in drawn:
            members = corpuslab.cluster(works, chunk=chunk, method=method).tables["members"]
            indexes.append(adjusted_rand_score(members["text"].map(_author), members["cluster"]))
            exact.append(members["cluster"].max() == len(works) // 3)
        name = f"{'chunks' if chunk else 'whole works'} by 3 to 8 authors, {method}"
        yield f"{name}: adjusted Rand index", indexes
        yield f"{name}: the number of clusters is exact", exact

    def count(works: Sequence[Path]) -> int:
        return int(corpuslab.cluster(works, chunk=_CHUNK).summary["clusters"])

    authors = novels.authors(len(novels.by_author))
    yield "chunks of an author's three works are one cluster", [count(w) == 1 for w in authors]
    yield "chunks of one work are one cluster", [count(works[:1]) == 1 for works in authors]
    pairs = ([works[0] for works in novels.authors(2)] for _ in range(2 * draws))
    yield "chunks of two authors' works are not", [count(works) > 1 for works in pairs]


def known_hands(novels: Novels, draws: int) -> Iterator[tuple[str, Sequence[float]]]:
    state = novels.chance.getstate()
    for emission in _EMISSIONS:
        right, whole = [], []
        novels.chance.setstate(state)  # Every emission gets the same texts.
        for _ in range(draws):
            authors = novels.authors(novels.chance.randint(2, 6))
            with novels.folder_of(work for works in authors for work in works[1:]) as known:
                path, truth = novels.spliced([works[0] for works in authors[:2]])
                found = _hands(corpuslab.hands(path, known=known, emission=emission))
                names = [_author(authors[work][0].name) for work in (0, 1)]
                right.append(
                    statistics.mean(names[a] == b for a, b in zip(truth, found, strict=False))
                )
                path, _ = novels.spliced(authors[-1][:1])
                whole.append(
                    not corpuslab.hands(path, known=known, emission=emission).summary["changes"]
                )
        yield f"--known, {emission}: tokens labelled right", right
        yield f"--known, {emission}: unspliced stretches left whole", whole


def unknown_hands(novels: Novels, draws: int) -> Iterator[tuple[str, Sequence[float]]]:
    right, found, whole = [], [], []
    for _ in range(4 * draws):
        works = [works[0] for works in novels.authors(2)]
        path, truth = novels.spliced(works)
        table = np.zeros((2, 2))
        for work, hand in zip(truth, _hands(corpuslab.hands(path, hands=2)), strict=False):
            table[work, int(hand) - 1] += 1
        right.append(table[linear_sum_assignment(table, maximize=True)].sum() / table.sum())
        found.append(corpuslab.hands(path).summary["changes"] > 0)
        whole.append(not corpuslab.hands(novels.spliced(works[:1])[0]).summary["changes"])
    yield "--hands 2: tokens labelled right", right
    yield "splices found", found
    yield "unspliced stretches left whole", whole
    every = [work for works in novels.by_author.values() for work in works]
    yield "whole works left whole", [not corpuslab.hands(w).summary["changes"] for w in every]


def short_texts(novels: Novels, draws: int) -> Iterator[tuple[str, Sequence[float]]]:
    """Each author's three works are held out in turn, and the other two are known."""
    methods: Sequence[Literal["auto", "delta"]] = "auto", "delta"
    right: dict[tuple[str, int], list[float]] = {}
    for held in range(3):
        others = (w for works in novels.by_author.values() for w in works if w != works[held])
        with novels.folder_of(others) as known, novels.folder_of([]) as samples:
            for author, works in novels.by_author.items():
                for number, length in enumerate([500, 2000] * (draws // 4)):
                    ((text, _),) = novels.excerpts(works[held], [length])
                    (samples / f"{author}_{length}_{number}.txt").write_text(text, "utf-8")
            for method in methods:
                result = corpuslab.attribute(samples, known=known, method=method, split="line")
                for row in result.tables["attributions"].to_dict("records"):
                    key = method, int(row["text"].split("_")[1])
                    right.setdefault(key, []).append(row["predicted"] == row["author"])
    for (name, length), values in sorted(right.items()):
        yield f"attribute, {name}: samples of {length:,} tokens", values


def _author(name: str) -> str:
    return name.partition("_")[0]


def _hands(result: corpuslab.Result) -> list[str]:
    """The hand of each token."""
    rows = result.tables["stretches"].to_dict("records")
    return [str(row["hand"]) for row in rows for _ in range(row["end"] - row["start"])]


TRIALS: dict[str, Callable[[Novels, int], Iterator[tuple[str, Sequence[float]]]]] = {
    each.__name__: each for each in (clusters, known_hands, unknown_hands, short_texts)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--unit", choices=_TOKEN, default="word", help="char for unspaced text")
    parser.add_argument("--plain", action="store_true", help="drop capitals and punctuation")
    parser.add_argument("--draws", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=TRIALS, default=list(TRIALS))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["CORPUSLAB_HOME"] = str(Path(scratch, "home"))  # to spare the user's cache
        novels = Novels(options.folder, options.unit, Path(scratch), options.plain)
        for name in options.only:
            novels.chance.seed(options.seed)
            for title, values in TRIALS[name](novels, options.draws):
                print(f"{title}: {statistics.fmean(values):.3f} of {len(values)}", flush=True)


if __name__ == "__main__":
    main()
