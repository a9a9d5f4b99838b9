import random
from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import jensenshannon

import corpuslab

WORDS = ["the", "of", "sea", "boat", "and", "night", "lamp", "went", "quiet", "harbour", "jug"]


def prose(seed, paragraphs, plant=0):
    """Words come in bursts: each paragraph has a topic of its own."""
    chance = random.Random(seed)
    lines = []
    for _ in range(paragraphs):
        weights = [chance.random() + 0.5 for _ in WORDS]
        words = chance.choices(WORDS, weights, k=80)
        lines.append(" ".join("ye" if w == "the" and chance.random() < plant else w for w in words))
    return "\n".join(lines)


def js(a, b):
    a, b = Counter(a), Counter(b)
    return jensenshannon(*zip(*((a[key], b[key]) for key in a | b), strict=True), base=2) ** 2


@pytest.mark.parametrize(("size_a", "size_b"), [(240, 240), (1500, 240), (403, 977)])
def test_floor_and_halves_equal_naive_permutations(write, size_a, size_b):
    chance = random.Random(size_a)
    a, b = ([f"w{int(chance.paretovariate(0.4))}" for _ in range(n)] for n in (size_a, size_b))
    a[0], b[0] = "a", "b"
    summary = corpuslab.compare(
        write(" ".join(a)), write(" ".join(b)), unit="word", order=1, seed=3
    ).summary

    short, long = sorted((a, b), key=len)
    blocks = [
        text[i * len(text) // parts : (i + 1) * len(text) // parts]
        for text, parts in ((short, 8), (long, round(8 * len(long) / len(short))))
        for i in range(parts)
    ]
    generator, divergences = np.random.default_rng(3), []
    for _ in range(200):
        chosen, groups = generator.choice(len(blocks), 8, replace=False), ([], [])
        for number, block in enumerate(blocks):
            groups[number in chosen].extend(block)
        divergences.append(js(*groups))
    assert summary["js_noise"] == approx(np.percentile(divergences, 95))
    assert summary["js_within_a"] == approx(js(a[: size_a // 2], a[size_a // 2 :]))
    assert summary["js_within_b"] == approx(js(b[: size_b // 2], b[size_b // 2 :]))


def test_one_source_is_seldom_beyond_noise(write):
    results = [corpuslab.compare(write(prose(n, 30)), write(prose(-n, 50))) for n in range(1, 41)]
    within = [result for result in results if result.summary["beyond_noise"] is False]
    assert len(within) >= 35
    assert "no more than chance" in within[0].sentence


def test_a_planted_difference_is_found(write):
    result = corpuslab.compare(write(prose(1, 80, plant=0.1)), write(prose(2, 80)))
    assert result.summary["beyond_noise"] is True
    assert set(result.tables["distinctive_a"]["ngram"][:2]) == {"ye", " y"}


def test_the_floor_falls_as_the_texts_grow(write):
    results = [corpuslab.compare(write(prose(1, n)), write(prose(2, n))) for n in (8, 64, 512)]
    floors = [result.summary["js_noise"] for result in results]
    assert floors[0] > 3 * floors[1] > 9 * floors[2]


def test_the_seed_decides_the_permutations():
    floors = [corpuslab.compare("harbour", "essay", seed=n).summary["js_noise"] for n in (0, 0, 1)]
    assert floors[0] == floors[1] != floors[2]
