"""Measures how well pseudo-words match their targets, without corpuslab's own statistics.

It needs the Debian packages wamerican, wfrench and wngerman. espeak-ng and wordfreq add a row each.
The exit status is 1 if a target is missed.
"""

import argparse
import math
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

import corpuslab

LISTS = {"en": "american-english", "fr": "french", "de": "ngerman"}
_VOWELS = "aeiouyàâäåáéèêëíîïóôöùúûüœæ"
Figure = tuple[str, float, float, float]  # its name, its value, and the lowest and highest allowed


def targets(path: Path, seed: int) -> list[str]:
    """100 words of 4 letters or more. Only in German may they have a capital."""
    words = (word for word in path.read_text("utf-8").split() if word.isalpha() and len(word) > 3)
    common = {word.lower() for word in words if word.islower() or path.name == LISTS["de"]}
    return random.Random(seed).sample(sorted(common), 100)


def _written_syllables(word: str) -> int:
    """Runs of vowels, less a final e or ed that English would not sound."""
    is_silent = bool(re.search(r"[^aeiouyl]e$|[^aeiouydt]ed$", word))
    return max(len(re.findall(f"[{_VOWELS}]+", word)) - is_silent, 1)


def _spoken_syllables(words: Sequence[str], code: str) -> list[int]:
    command, text = ["espeak-ng", "-q", "--ipa", "--sep= ", "-v", code], ".\n".join([*words, ""])
    spoken = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True)
    lines = re.sub(r"\(.*?\)", "", spoken.stdout).strip().split("\n")
    return [len(re.findall(r"\S*[aeiouyɑɐəɛɜɪɔøœʊʏɒʌæɚᵻ\u0329]\S*", line)) for line in lines]


def _clusters(word: str) -> list[str]:
    return re.findall(f"[^{_VOWELS}]{{2,}}", f"^{word}$")


def _old20(words: Sequence[str], lexicon: Sequence[str]) -> list[float]:
    distances = cdist(words, lexicon, scorer=Levenshtein.distance, dtype=np.uint8, workers=-1)
    distances[distances == 0] = 255
    return list(np.partition(distances, 20, axis=1)[:, :20].mean(axis=1))


def _auc(items: Sequence[str], likes: Sequence[str]) -> float:
    """Of a logistic regression on character 1- to 4-grams. A target is held out with its items."""
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.linear_model import LogisticRegression
    from sklearn.metrics import roc_auc_score
    from sklearn.model_selection import GroupKFold, cross_val_predict
    from sklearn.pipeline import make_pipeline

    real = list(dict.fromkeys(likes))
    words, is_item = [*real, *items], [0] * len(real) + [1] * len(items)
    features = TfidfVectorizer(analyzer="char_wb", ngram_range=(1, 4))
    model = make_pipeline(features, LogisticRegression(class_weight="balanced"))
    folds = {"groups": [*real, *likes], "cv": GroupKFold(5), "method": "decision_function"}
    return float(roc_auc_score(is_item, cross_val_predict(model, words, is_item, **folds)))


def _matched(code: str, path: Path, seed: int) -> Iterator[Figure]:
    lexicon = sorted({word.lower().removesuffix("'s") for word in path.read_text("utf-8").split()})
    table = corpuslab.pseudowords(path, like=targets(path, seed), seed=seed).tables["words"]
    items, likes = list(table["word"]), list(table["like"])
    pairs, bigrams = list(zip(items, likes, strict=True)), Counter[tuple[str, str]]()
    for word in lexicon:
        bigrams.update(pairwise(word))

    def log_bigram(word: str) -> float:
        return math.log10(fmean(bigrams[pair] for pair in pairwise(word)))

    yield "items", len(items), 0, 500
    yield "same length", fmean(len(a) == len(b) for a, b in pairs), 1, 1
    same = fmean(_written_syllables(a) == _written_syllables(b) for a, b in pairs)
    yield "same syllables, as written", same, 0.95, 1
    if shutil.which("espeak-ng"):
        spoken = zip(_spoken_syllables(items, code), _spoken_syllables(likes, code), strict=True)
        yield "same syllables, as espeak-ng speaks them", fmean(a == b for a, b in spoken), 0, 1
    attested = {cluster for word in lexicon for cluster in _clusters(word)}
    yield "with a new cluster", sum(not attested.issuperset(_clusters(a)) for a in items), 0, 0
    gaps = np.subtract(_old20(items, lexicon), _old20(likes, lexicon))
    yield "OLD20, mean difference", float(gaps.mean()), -0.1, 0.1
    yield "OLD20, mean absolute difference", float(abs(gaps).mean()), 0, math.inf
    gap = fmean(abs(log_bigram(a) - log_bigram(b)) for a, b in pairs)
    yield "log10 bigram frequency, mean absolute difference", gap, 0, 0.13
    if code == "en":
        kept = (a.endswith(e) for a, b in pairs for e in ("ing", "ed", "ly") if b.endswith(e))
        yield "-ing, -ed and -ly kept", fmean(kept), 0.9, 1
        yield "AUC of a classifier", _auc(items, likes), 0, 0.6
    if code == "en" and find_spec("wordfreq"):
        zipf = import_module("wordfreq").zipf_frequency
        free = corpuslab.pseudowords(path, count=2000, seed=seed).tables["words"]["word"]
        yield "free items of Zipf 2.5 or more", fmean(zipf(w, "en") >= 2.5 for w in free), 0, 0.01


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="sets of targets, from seed 0 up")
    runs, missed = parser.parse_args().runs, False
    for code, name in LISTS.items():
        print(name)
        path = Path("/usr/share/dict", name)
        for figures in zip(
            *(list(_matched(code, path, seed)) for seed in range(runs)), strict=True
        ):
            misses = sum(not low <= value <= high for _, value, low, high in figures)
            values = ", ".join(f"{value:.3g}" for _, value, _, _ in figures)
            print(f"  {figures[0][0]}: {values}" + f"; {misses} MISSED" * bool(misses), flush=True)
            missed |= bool(misses)
    return missed


if __name__ == "__main__":
    sys.exit(main())
