"""Scores words and lemmas against three treebanks, and times what the language's rules cost.

DATA is the folder of real corpora. The exit status is 1 if a target for the times is missed.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from runpy import run_path

_scores = run_path(str(Path(__file__).parents[1] / "tests/treebanks.py"))["scores"]
_MOST_FOR_RULES, _MOST_FOR_LEMMAS = 1.1, 2


def _seconds(*arguments: str | Path) -> float:
    command = [sys.executable, "-m", "corpuslab", "count", "--unit=word", "--no-cache"]
    start = time.perf_counter()
    subprocess.run([*command, *arguments], capture_output=True, check=True)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as scratch:
        for name in "english", "italian", "chinese":
            f, lemmas = _scores(data / f"treebanks/{name}.conllu", Path(scratch, "plain.txt"))
            print(f"{name}: F {f:.3f}" + f", lemmas {lemmas:.1%}" * (name != "chinese"))
    missed = False
    for text in data / "novels-en/dickens_bleak.txt", data / "novels-en":
        options = "--language=none", "--language=auto", "--layer=lemma"
        rounds = [[_seconds(text, option) for option in options] for _ in range(5)]
        plain, words, lemmas = map(min, zip(*rounds, strict=True))
        print(
            f"{text.name}: words {words / plain:.2f} times as long as with no language (target "
            f"{_MOST_FOR_RULES}); lemmas {lemmas / words:.2f} times as long as words (target "
            f"{_MOST_FOR_LEMMAS})"
        )
        missed |= words / plain > _MOST_FOR_RULES or lemmas / words > _MOST_FOR_LEMMAS
    return missed


if __name__ == "__main__":
    sys.exit(main())
