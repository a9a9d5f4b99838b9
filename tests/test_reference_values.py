"""Counts from Mochihashi's textbook (chapter 2), and comparisons computed with scipy."""

import random

import pytest
from pytest import approx

import corpuslab


@pytest.fixture
def alice(data):
    return data / "textbook/alice.txt"


def table(path, **options):
    return corpuslab.count(path, **options).tables["ngrams"].set_index("ngram")


def first_five(result, side):
    rows = result.to_dict(top=5)["tables"][f"distinctive_{side}"]
    return [(row["ngram"], row["count_a"], row["count_b"], round(row["score"], 3)) for row in rows]


def test_characters_of_alice(alice):
    assert corpuslab.text(alice).summary == {"lines": 1430, "tokens": 132_656}
    summary = corpuslab.count(alice).summary
    assert summary == {"tokens": 132_656, "types": 27, "entropy": approx(4.07552, abs=5e-6)}
    assert table(alice)["count"][list(" etajz")].tolist() == [24966, 13571, 10687, 8791, 146, 78]


def test_bigrams_of_alice(alice):
    bigrams = table(alice, order=2)["count"]
    assert bigrams.sum() == 131_226
    assert list(bigrams[:4].items()) == [("e ", 5417), (" t", 4192), ("he", 3778), ("th", 3483)]
    ended = table(alice, order=2, boundaries="end")
    assert ended["count"].sum() == 132_656
    assert ended["conditional"][["ac", "ju"]].tolist() == [157 / 8791, 102 / 146]


def test_what_stands_before(alice, data):
    unigrams, bigrams = table(alice)["count"], table(alice, order=2)["count"]
    assert bigrams["ju"] / unigrams["u"] == approx(0.029437, abs=5e-7)
    assert bigrams["ja"] / unigrams["a"] == approx(0.0006825, abs=5e-8)
    trigrams = table(alice, order=3, boundaries="both")["count"]
    assert trigrams[[" th", "ith", "<s>th"]].tolist() == [2709, 226, 214]
    ginga = table(data / "textbook/ginga.txt", order=2, boundaries="both")["count"]
    before_comma = ginga[ginga.index.str.endswith("、")]
    assert before_comma.sum() == 988
    assert before_comma[:4].to_dict() == {"て、": 137, "は、": 131, "ら、": 84, "が、": 83}


def test_share_of_the_words_of_alice_that_occur_once(alice):
    words = table(alice, unit="word")["count"]
    assert (words == 1).sum() / words.sum() == approx(0.0484, abs=5e-5)


def test_alice_against_brown(alice, data):
    result = corpuslab.compare(alice, data / "brown/brown.txt")
    expected = {
        "tokens_a": 131_226,
        "tokens_b": 5_637_381,
        "union_types": 658,
        "kl_ab": 0.11986854265902426,
        "kl_ba": 0.13228505426740758,
        "js": 0.030731853912012795,
    }
    assert {key: result.summary[key] for key in expected} == approx(expected, rel=1e-12)
    assert first_five(result, "a") == [
        ("sh", 854, 13558, 604.974),
        ("sa", 654, 8839, 595.763),
        ("yo", 497, 6309, 493.775),
        ("u ", 351, 3535, 461.929),
        ("ou", 1556, 36515, 460.134),
    ]
    assert first_five(result, "b") == [
        ("io", 172, 25786, -420.922),
        ("ti", 469, 43389, -358.034),
        ("pr", 88, 15468, -291.999),
        ("ct", 74, 14272, -290.09),
        ("ns", 138, 17957, -250.426),
    ]
    assert result.summary["beyond_noise"] is True
    assert result.warnings == []


def test_sarashina_against_ginga(data):
    texts = data / "textbook/sarashina.txt", data / "textbook/ginga.txt"
    result = corpuslab.compare(*texts, script="hiragana")
    expected = {
        "tokens_a": 21937,
        "tokens_b": 20178,
        "union_types": 2635,
        "kl_ab": 2.11725983999101,
        "kl_ba": 2.6286765929937665,
        "js": 0.49860488512416834,
    }
    assert {key: result.summary[key] for key in expected} == approx(expected, rel=1e-12)
    assert first_five(result, "a") == [
        ("たる", 169, 3, 195.23),
        ("なと", 135, 5, 140.687),
        ("なる", 127, 8, 117.016),
        ("みし", 87, 0, 113.654),
        ("るに", 119, 7, 111.735),
    ]
    assert first_five(result, "b") == [
        ("って", 0, 441, -654.061),
        ("した", 54, 647, -651.361),
        ("まし", 45, 473, -453.778),
        ("った", 0, 229, -338.363),
        ("よう", 4, 232, -307.436),
    ]
    for warnings in result.warnings, corpuslab.compare(*texts).warnings:
        assert any("--fold voicing" in warning for warning in warnings)
    folded = corpuslab.compare(*texts, script="hiragana", fold="voicing,iteration-marks")
    guesses, historical_kana = folded.warnings  # No fold removes the second difference.
    assert "of its 120 long iteration marks" in guesses
    assert "“やう”" in historical_kana and "two spellings" in historical_kana


def tossed(alice, seed):
    """Each run of 40 lines in one of two piles, in the order of the book."""
    lines, coin, piles = alice.read_text().splitlines(True), random.Random(seed), ["", ""]
    for start in range(0, len(lines), 40):
        piles[coin.random() < 0.5] += "".join(lines[start : start + 40])
    return piles


def test_alice_dealt_by_a_coin_is_within_noise(alice, write):
    results = [corpuslab.compare(*map(write, tossed(alice, seed))) for seed in range(20)]
    assert [result.summary["beyond_noise"] for result in results].count(False) >= 17


def test_a_small_difference_planted_in_alice_is_found(alice, write):
    for seed in range(5):
        a, b = tossed(alice, seed)
        result = corpuslab.compare(write(a.replace(" and ", " und ")), write(b))
        assert result.summary["beyond_noise"] is True
        assert first_five(result, "a")[0][0] in ("un", " u")


def test_the_floor_falls_as_brown_grows(data, write):
    lines = (data / "brown/brown.txt").read_text().splitlines(True)
    floors = [
        corpuslab.compare(write("".join(lines[:size:2])), write("".join(lines[1:size:2]))).summary[
            "js_noise"
        ]
        for size in (100, 1000, 10_000)
    ]
    assert floors[0] > 2 * floors[1] > 4 * floors[2]
