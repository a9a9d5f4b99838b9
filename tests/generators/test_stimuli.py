"""The syllable speller, matching, screening and --describe."""

import math
import random
import re
from collections import Counter
from functools import cache
from itertools import pairwise, product
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

import corpuslab
from corpuslab.hookspecs import WordList
from corpuslab_plugins.generators.spellers import learn_syllables
from corpuslab_plugins.languages import offensive_words, syllables
from making import lines
from naive_concordance import rows

ENGLISH = Path("/usr/share/dict/american-english")


def made(lexicon="words", **options):
    return rows(corpuslab.pseudowords(lexicon, **{"seed": 1, **options}), "words")


def words(lexicon="words", **options):
    return [row["word"] for row in made(lexicon, **options)]


def segments(word):
    found = re.findall("[aeiouy]+|[^aeiouy]+", word)
    found[0], found[-1] = "^" + found[0], found[-1] + "$"
    return found if found[1:] else [f"^{word}$"]


@cache
def inflected():
    """A language whose stems are the sample's words that end in two consonants."""
    stems = [word for word in lines("words") if re.search("[aeiou][lnr][dkpt]$|ck$|sh$", word)]
    return [*lines("words"), *(s + e for s in stems for e in ("s", "ed", "ing", "ly"))]


def test_segments_stand_only_where_the_lexicon_has_them():
    pairs = {pair for word in lines("words") for pair in pairwise(segments(word))}
    for method, is_attested in ("syllables", True), ("ngram", False):
        found = words(count=200, method=method)
        assert all(set(pairwise(segments(word))) <= pairs for word in found) == is_attested


def test_the_automaton_gives_the_probabilities_of_a_naive_chain():
    real = ["bat", "tab", "abba", "batta", "tat", "atab", "baat", "tabat"]
    parts = [["", *segments(word)] for word in real]
    pairs = Counter(pair for word in parts for pair in pairwise(word))
    triples = Counter(tuple(w[i : i + 3]) for w in parts for i in range(len(w) - 2))

    def naive(word):
        chain, probability = ["", *segments(word)], 1
        for at in range(1, len(chain)):
            before = sum(n for pair, n in pairs.items() if pair[0] == chain[at - 1])
            lower = pairs[chain[at - 1], chain[at]] / (before or 1)
            context = tuple(chain[at - 2 : at]) if at > 1 else ()
            uses, followers = pairs[context], sum(triple[:2] == context for triple in triples)
            higher = triples[(*context, chain[at])]
            probability *= (higher + followers * lower) / (uses + followers) if uses else lower
        return probability

    starts = [at == 0 for word in real for s in segments(word) for at in range(len(s.strip("^$")))]
    ids, offsets = list(map("abt".index, "".join(real))), np.cumsum([0, *map(len, real)])
    automaton = learn_syllables(
        WordList("abt", np.array(ids), offsets, np.ones(8, int), np.array(starts), None)
    )
    possible = 0
    for word in ("".join(each) for n in range(1, 7) for each in product("abt", repeat=n)):
        mass = np.eye(1, len(automaton.end_probability))[0]
        for letter in word:
            flow = mass[automaton.source] * automaton.probability
            mass = np.bincount(
                automaton.target, flow * (automaton.symbol == "abt".index(letter)), len(mass)
            )
        assert mass @ automaton.end_probability == pytest.approx(naive(word)), word
        possible += naive(word) > 0
    assert possible > len(real)


def test_the_method_follows_the_options_and_log_probability_does_not(write):
    def method(lexicon="words", **options):
        return corpuslab.pseudowords(lexicon, count=2, **options).settings["method"]

    assert [method(), method(order=3), method(model="witten-bell"), method(prefix="zb")] == [
        *("syllables", "ngram", "ngram", "ngram")
    ]
    assert method(write("שלום\nספר\nמלך\nילד\nשמש\nדרך\nלחם")) == "ngram"
    assert made(method="syllables", prefix="zb") == []
    row = made(method="syllables", order=2, count=1)[0]
    own = corpuslab.score(write(row["word"]), train="words", order=2).summary["log_likelihood"]
    assert row["log_probability"] == pytest.approx(own)


def test_the_first_releases_lists_can_be_made_again():
    # Commit 01f4388 gives these words for seed 1.
    old = {"method": "ngram", "screen": False}
    assert words(count=5, length="5-7", **old) == ["insin", "uproat", "grast", "cless", "scaumpt"]
    assert words(template="CVCVC", max_neighbours=0, count=5, **old)[-1] == "loner"
    assert words(like=["window", "garden"], count=3, **old)[:4] == [
        *("minner", "forcen", "vanden", "rellan")
    ]


@pytest.mark.parametrize(
    ("code", "counted"),
    {
        "en": "strength1 make1 table2 boxes2 baked1 waited2 lately2 rhythm2 being2 video3 nation2 "
        "player2 vague1",
        "fr": "maison2 table1 tables1 naïf2 créer2 langue1 parlèrent2 voyage2",
        "de": "straße2 theater3 feuer2 quelle2 liebe2 häuser2",
        "es": "ciudad2 poeta3 día2 guía2 aire2 queso2",
    }.items(),
)
def test_syllables_by_language(code, counted):
    assert [word[:-1] + str(syllables.count(code, word[:-1])) for word in counted.split()] == (
        counted.split()
    )


def test_y_is_a_vowel_only_where_the_lexicon_uses_it_as_one(write):
    word = write("kaya\nmyth")
    lone, glide = write("myth\nlynx\nhappy\ncat\nyak"), write("yak\nkaya\nayna\nyol\nboya")
    counts = (
        [r["syllables"] for r in made(each, describe=word, language="none")]
        for each in (lone, glide)
    )
    assert list(counts) == [[1, 1], [2, 1]]


def test_kana_are_counted_in_morae(write):
    lexicon = write(
        "\n".join(
            [
                "ラーメン",
                "キャンプ",
                "ショップ",
                "チョコ",
                "ニュース",
                "カップ",
                "メニュー",
                "シャツ",
                "ラップ",
                "チャンス",
            ]
        )
    )
    assert [r["syllables"] for r in made(lexicon, describe=write("キャッチャー\nメン"))] == [4, 2]
    found = words(lexicon, syllables=3, count=3)
    assert [len(re.sub("[ャュョ]", "", word)) for word in found] == [3, 3, 3]


def test_a_range_of_syllables():
    found = made(syllables="3-4", count=30, language="none")
    assert len(found) == 30
    assert all(3 <= len(re.findall("[aeiouy]+", r["word"])) == r["syllables"] <= 4 for r in found)


def test_statistics_of_any_list_equal_a_naive_computation(write):
    real, own = lines("words"), ["garden", "blarn", "a", "zzzzzzzzzzzzzzzzzzzzzz", "naïve"]
    bigrams = Counter(pair for word in real for pair in pairwise(word))
    result = corpuslab.pseudowords("words", describe=write("\n".join(own)))
    assert [row["word"] for row in rows(result, "words")] == own
    for row in rows(result, "words"):
        word = row["word"]
        others = sorted((Levenshtein.distance(word, each), each) for each in real if each != word)
        assert row["old20"] == pytest.approx(fmean(distance for distance, _ in others[:20]))
        assert (row["distance"], row["nearest"]) == others[0]
        assert row["neighbours"] == sum(d == 1 and len(each) == len(word) for d, each in others)
        expected = fmean(bigrams[pair] for pair in pairwise(word)) if word[1:] else None
        assert row["bigram_frequency"] == pytest.approx(expected)
    item = made(count=1)[0]
    assert made(describe=write(item["word"])) == [item | {"screening": ""}]


def test_items_match_their_targets(write):
    real, lexicon = set(inflected()), write("\n".join(inflected()))
    targets = ["helping", "parked", "coldly", "locks", "window", "make", "strong"]
    result = corpuslab.pseudowords(lexicon, like=targets, count=3, seed=1, language="en")
    found = rows(result, "words")
    assert [row["like"] for row in found] == [target for target in targets for _ in range(3)]
    described = {
        r["word"]: r for r in made(lexicon, describe=write("\n".join(targets)), language="en")
    }
    for row in found:
        word, like = row["word"], row["like"]
        assert len(word) == len(like) and row["syllables"] == row["like_syllables"]
        assert len(re.findall("[aeiouy]+", word)) == len(re.findall("[aeiouy]+", like))
        stem, ending = re.fullmatch("(.*?)(ing|ed|ly|s|)", word).groups()
        assert like.endswith(ending) and (not ending or stem not in real)
        assert word.endswith(re.search("(ing|ed|ly|s|)$", like)[0])
        for name in "old20", "neighbours", "bigram_frequency", "log_probability":
            assert row[f"like_{name}"] == described[like][name]
    gap = fmean(row["old20"] - row["like_old20"] for row in found)
    ratios = [math.log10(row["bigram_frequency"] / row["like_bigram_frequency"]) for row in found]
    assert result.summary["old20_difference"] == pytest.approx(gap) and abs(gap) < 0.3
    assert result.summary["log_bigram_difference"] == pytest.approx(fmean(map(abs, ratios)))
    assert result.summary["same_ending"] == result.summary["same_syllables"] == 1
    table = {row["statistic"]: row for row in rows(result, "matching")}
    assert table["old20"]["targets"] == pytest.approx(fmean(row["like_old20"] for row in found))

    free = words(lexicon, like="helping", count=10, keep_ending=False, overlap=0)
    assert len(free) == 10 and not any(word.endswith("ing") for word in free)


def test_overlap_limits_the_letters_that_are_kept():
    shares = {}
    for overlap in 0, 0.4, 1:
        found = made(like=["window", "garden", "carpet"], overlap=overlap, keep_ending=False)
        kept = [fmean(map(str.__eq__, row["word"], row["like"])) for row in found]
        assert len(kept) == 15 and max(kept) <= overlap
        shares[overlap] = fmean(kept)
    assert shares[0] < shares[0.4] < shares[1]


def test_each_screening_test(write):
    expected = {
        "garden": "being in the lexicon",
        "loner": "being in the dictionary",
        "Blarn": "",
        "windowly": "being a real word with an ending",
        "gardenbird": "being two real words joined",
        "blashitor": "resembling an offensive word",
        "bitgh": "resembling an offensive word",
        "ruvaginosk": "resembling an offensive word",
        "kordorp": "--avoid",
        "darp": "--avoid",
    }
    options = {"describe": write("\n".join(expected)), "avoid": write("dorp"), "language": "en"}
    lexicon = write("\n".join(inflected()))
    assert [row["screening"] for row in made(lexicon, **options)] == list(expected.values())
    unscreened = [row["screening"] for row in made(lexicon, screen=False, **options)]
    assert unscreened == ["being in the lexicon", *[""] * 7, "--avoid", "--avoid"]


def test_screening_is_the_default_and_is_counted():
    from simplemma import is_known

    offensive = [word.lower() for word in offensive_words.of("en") if len(word) > 2]
    for screen in True, False:
        result = corpuslab.pseudowords("words", count=300, seed=1, screen=screen)
        found = [row["word"] for row in rows(result, "words")]
        assert any(is_known(word, "en") for word in found) != screen
        assert any(bad in word for word in found for bad in offensive) != screen
    counts = dict(corpuslab.pseudowords("words", count=300, seed=1).tables["rejections"].values)
    assert counts["being in the dictionary"] > 0 and counts["resembling an offensive word"] > 0


def test_every_offensive_list_can_be_read():
    assert all(len(offensive_words.of(code)) > 5 for code in offensive_words.LANGUAGES)


def test_what_cannot_be_screened_is_said(write):
    lexicon = write("\n".join(word[::-1] for word in lines("words")))
    assert "--language" in corpuslab.pseudowords(lexicon).warnings[0]
    assert "offensive words in Latin" in corpuslab.pseudowords(lexicon, language="la").warnings[0]


def test_a_least_distance_keeps_out_near_copies(write):
    names = ["legolas", "elrond", "galadriel", "celeborn", "haldir", "arwen", "elendil", "finrod"]

    def copies(**options):
        found = words(write("\n".join(names)), count=40, length="4-8", method="ngram", **options)
        assert len(found) == 40
        return [
            word
            for word, name in product(found, names)
            if Levenshtein.distance(word, name) < 2 or name.startswith(word) or name.endswith(word)
        ]

    assert copies() and not copies(min_distance=2)


def test_a_plugins_speller_is_checked(cli, install):
    install(
        "stray",
        "@hookimpl\ndef corpuslab_spellers():\n    return [Speller(name='stray', summary='', "
        "learn=lambda words: WordAutomaton([0], [0], [1.0], [5], [1.0]))]",
    )
    cli("pseudowords", "words", "--method", "stray").assert_refused(1, "'stray' failed", "states")


@pytest.mark.parametrize(
    "options",
    [
        "--overlap 0.5",
        "--like cat --syllables 2",
        "--like cat --overlap 0.5 -n 3",
        "--describe words --count 3",
        "--method letters",
        "--frequency-column freq",
    ],
)
def test_mistakes(cli, options):
    cli("pseudowords", "words", *options.split()).assert_refused(2)


@pytest.mark.slow
@pytest.mark.skipif(not ENGLISH.exists(), reason="Debian's wamerican is not installed")
def test_a_hundred_english_targets():
    real = [
        word for word in ENGLISH.read_text("utf-8").split() if word.isalpha() and word.islower()
    ]
    found = made(ENGLISH, like=random.Random(0).sample([w for w in real if len(w) > 3], 100))
    assert len(found) >= 495
    assert abs(fmean(row["old20"] - row["like_old20"] for row in found)) < 0.1
    ratios = (row["bigram_frequency"] / row["like_bigram_frequency"] for row in found)
    assert fmean(abs(math.log10(ratio)) for ratio in ratios) < 0.13
    for ending in "ing", "ed", "ly":
        assert fmean(r["word"].endswith(ending) for r in found if r["like"].endswith(ending)) > 0.9
