"""Measures how often `compare` and `keywords` find a difference between two groups of works.

DATA is the folder of real corpora. The exit status is 1 if a target is missed.
"""

import argparse
import os
import random
import re
import statistics
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from pathlib import Path

import corpuslab

Works = Mapping[str, str]  # each work's text, by its file's name
Draw = Callable[[random.Random], tuple[Works, Works]]
_MOST_FALSE_ALARMS, _LEAST_POWER, _FEWEST_WORDS = 0.1, 0.95, 20
_EXCERPT = 15_000  # characters


@dataclass(frozen=True)
class Trial:
    name: str
    draw: Draw
    by: str | None = None
    expected: str = "none"  # the difference: "none", "real", or "any" if there is no target


def trials(data: Path) -> Iterator[Trial]:
    novels = {path.name: path.read_text("utf-8") for path in sorted(data.glob("novels-en/*.txt"))}
    authors = sorted({name.partition("_")[0] for name in novels})

    def dealt(a: int, b: int, chance: random.Random) -> tuple[Works, Works]:
        works = chance.sample(list(novels.items()), a + b)
        return dict(works[:a]), dict(works[a:])

    in_turn = cycle(novels)  # A few novels are odd, so each is taken equally often.

    def with_an_excerpt(chance: random.Random) -> tuple[Works, Works]:
        others = dict(novels)
        text = others.pop(name := next(in_turn))
        excerpt = text[chance.randrange(len(text) - _EXCERPT) :][:_EXCERPT]
        return {name: excerpt}, dict(chance.sample(list(others.items()), 20))

    def by_authors(chance: random.Random) -> tuple[Works, Works]:
        chosen = chance.sample(authors, 10)
        a, b = (
            {name: text for name, text in novels.items() if name.partition("_")[0] in group}
            for group in (chosen[:5], chosen[5:])
        )
        return a, b

    with zipfile.ZipFile(data / "brown/brown.zip") as brown:
        press, fiction = (
            [
                (f"{Path(name).name}.txt", re.sub(r"/[^/\s]+(?=\s)", "", brown.read(name).decode()))
                for name in brown.namelist()
                if re.fullmatch(rf"brown/c[{genres}]\d\d", name)
            ]
            for genres in ("abc", "klmnp")
        )

    def genres(chance: random.Random) -> tuple[Works, Works]:
        return dict(chance.sample(press, 10)), dict(chance.sample(fiction, 10))

    yield Trial("press against fiction, 10 texts a side", genres, expected="real")
    for a, b in (5, 5), (10, 10), (5, 30):
        yield Trial(f"novels, {a} against {b}", partial(dealt, a, b))
    yield Trial("an excerpt against 20 novels", with_an_excerpt)
    yield Trial("authors, 5 against 5, --by author", by_authors, by="author")
    yield Trial("authors, 5 against 5", by_authors, expected="any")


def misses(trial: Trial, deals: int) -> bool:
    compared, tested, words = 0, 0, []
    for deal in range(deals):
        with tempfile.TemporaryDirectory() as scratch:
            a, b = Path(scratch, "a"), Path(scratch, "b")
            for folder, works in zip((a, b), trial.draw(random.Random(deal)), strict=True):
                folder.mkdir()
                for name, text in works.items():
                    (folder / name).write_text(text, "utf-8")
            compared += corpuslab.compare(a, b, by=trial.by).summary["beyond_noise"]
            summary = corpuslab.keywords(a, b, by=trial.by).summary
        tested += (summary["p_value"] or 1) <= 0.05
        words.append(summary["significant"])
    found, median = [compared, tested, sum(map(bool, words))], statistics.median(words)
    missed = {
        "none": max(found) > _MOST_FALSE_ALARMS * deals,
        "real": min(found) < _LEAST_POWER * deals or median < _FEWEST_WORDS,
        "any": False,
    }[trial.expected]
    print(
        f"{trial.name}: compare {found[0]}, keywords {found[1]}, some word {found[2]} "
        f"(median {median:g} words){'; MISSED' * missed}",
        flush=True,
    )
    return missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--deals", type=int, default=100)
    parser.add_argument("--only", default="", help="run the trials whose names have this in them")
    options = parser.parse_args()
    os.environ["CORPUSLAB_CACHE_SIZE"] = "0"  # to keep temporary texts out of the user's cache
    print(f"Differences found in {options.deals} random deals")
    chosen = (trial for trial in trials(options.data) if options.only in trial.name)
    return sum(misses(trial, options.deals) for trial in chosen) > 0


if __name__ == "__main__":
    sys.exit(main())
