import math
import random
import re
from collections import Counter
from functools import cache
from itertools import pairwise, product
from pathlib import Path

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import corpuslab
import naive_models
from corpuslab_plugins.generators import patterns
from making import lines

KANA = (
    "ラーメン コーヒー キャンプ ショップ チョコ ベッド ニュース ボール カップ ジュース メニュー "
    "シャツ"
)
HINDI = "किताब कमरा लड़की पानी नदी दिन रात सूरज चाँद तारा मिठाई किसान"


def made(lexicon="words", **options):
    return corpuslab.pseudowords(lexicon, **{"seed": 1, **options}).to_dict()["tables"]["words"]


def words(lexicon="words", **options):
    return [row["word"] for row in made(lexicon, **options)]


def shape(word):
    return re.sub("[^aeiou]", "C", word).translate(str.maketrans("aeiou", "VVVVV"))


@cache
def distance(a, b):
    if not (a and b):
        return len(a) + len(b)
    return min(
        distance(a[1:], b[1:]) + (a[0] != b[0]), distance(a[1:], b) + 1, distance(a, b[1:]) + 1
    )


def test_no_real_word_and_none_twice(write):
    first = words(count=500, length="3-4")
    assert len(set(first)) == 500 and not set(first) & set(lines("words"))
    listed, norms = write("\n".join(first[:200]).upper()), write("\n".join(first[200:400]).title())
    again = words(count=500, length="3-4", exclude=listed, norms=norms, keep_case=True)
    assert len(again) == 500 and not set(again) & set(first[:400])


@pytest.mark.parametrize("entries", ["words", HINDI])
def test_the_measures_equal_a_naive_computation(write, entries):
    real = sorted(lines("words")[::12] if entries == "words" else entries.split())
    clusters = [tuple(regex.findall(r"\X", word)) for word in real]
    model = naive_models.Model(list(map(list, clusters)), "modified-kneser-ney", 3)
    found = made(write("\n".join(real)), count=5)
    assert len(found) == 5
    for row in found:
        word = tuple(regex.findall(r"\X", row["word"]))
        distances = [distance(word, other) for other in clusters]
        assert row["old20"] == pytest.approx(sum(sorted(distances)[:20]) / min(20, len(real)))
        assert row["neighbours"] == sum(
            len(other) == len(word) and sum(map(str.__ne__, word, other)) == 1 for other in clusters
        )
        assert row["nearest"] == real[distances.index(min(distances))]
        assert row["log_probability"] == pytest.approx(
            sum(map(math.log, model.probabilities([list(word)])))
        )


def test_draws_follow_the_model_given_the_constraints(write):
    from corpuslab_plugins.generators.constrained_sampling import ConstrainedSampler

    real, drawn, draw = (
        ["aab", "abba", "bab", "cab", "acca", "bcb", "bac", "caa"],
        Counter(),
        ConstrainedSampler.draw,
    )

    def many(self, mask, count, generator):
        drawn.update(
            "".join("abc"[id_] for id_ in row) for row in draw(self, mask, 20_000, generator)
        )
        return draw(self, mask, count, generator)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ConstrainedSampler, "draw", many)
        made(write("\n".join(real)), count=1, length=5, suffix="b", pattern="^[ab]c?a", order=3)
    model = naive_models.Model(list(map(list, real)), "modified-kneser-ney", 3)
    pairs = {pair for word in real for pair in pairwise(word)}
    expected = {
        word: math.prod(model.probabilities([list(word)]))
        for word in map("".join, product("abc", repeat=5))
        if re.match("[ab]c?a.*b$", word) and set(pairwise(word)) <= pairs
    }
    assert set(drawn) <= set(expected)
    scale = drawn.total() / sum(expected.values())
    assert (
        chisquare([drawn[word] for word in expected], [scale * p for p in expected.values()]).pvalue
        > 1e-3
    )


@pytest.mark.parametrize(
    ("options", "pattern"),
    [
        ({"length": "5-8"}, ".{5,8}"),
        ({"length": 14}, ".{14}"),
        ({"prefix": "Squ", "suffix": "ght"}, "squ.*ght"),
        ({"prefix": "zb"}, "zb.+"),
        ({"template": "CVCVC"}, "([^aeiou][aeiou]){2}[^aeiou]"),
        ({"template": "cv.v", "vowels": "yo"}, "[^yo][yo].[yo]"),
        ({"template": "CCVCing"}, "[^aeiou]{2}[aeiou][^aeiou]ing"),
        ({"pattern": "x.*qu.*x$"}, ".*x.*qu.*x"),
        ({"pattern": "^[^e]{12}$"}, "[^e]{12}"),
        ({"pattern": r"(.)\1(y|s)$"}, r".*(.)\1[ys]"),
    ],
)
def test_constraints(options, pattern):
    found = words(count=30, **options)
    assert len(found) == 30 and all(re.fullmatch(pattern, word) for word in found)


@given(
    st.lists(
        st.sampled_from([*"ab.^$*+?|", "[ab]", "[^a]", "{2}", "{0,2}", "{1,}", r"\w", r"\$"]),
        max_size=6,
    )
)
def test_a_pattern_steers_away_from_no_match(parts):
    try:
        pattern = regex.compile("".join(parts))
    except regex.error:
        return
    automaton = patterns.compile_automaton(pattern, "ab", 2)
    for word in (word for n in range(1, 6) for word in product((0, 1), repeat=n)):
        states = {0}
        for symbol in word:
            states = {
                goal for origin, mask, goal in automaton.moves if origin in states and mask[symbol]
            }
        if pattern.search("".join("ab"[symbol] for symbol in word)):
            assert any(automaton.accepts[state] for state in states)


def test_filters():
    found = made(count=30, min_neighbours=2, max_neighbours=3, max_old20=2, min_log_probability=-11)
    assert len(found) == 30
    assert all(
        2 <= r["neighbours"] <= 3 and r["old20"] <= 2 and r["log_probability"] >= -11 for r in found
    )


def test_the_ngram_method_matches_template_and_probability(write):
    found = made(like="Table", like_file=write("window\nstreet\n"), count=3, method="ngram")
    assert [row["like"] for row in found] == ["table"] * 3 + ["window"] * 3 + ["street"] * 3
    assert all(shape(row["word"]) == shape(row["like"]) for row in found)
    own = corpuslab.score(write("window"), train="words", order=3).summary["log_likelihood"]
    assert found[3]["like_log_probability"] == pytest.approx(own)
    unmatched = sorted(
        abs(row["log_probability"] - own) for row in made(template="CVCCVC", count=50)
    )
    assert all(abs(row["log_probability"] - own) <= unmatched[5] for row in found[3:6])


def test_it_trains_on_types_from_a_list_or_from_running_text(write):
    real = lines("words")[::5]
    expected = words(write("\n".join(real)))
    assert words(write(", ".join([*real, *[real[0].upper()] * 500]) + ".")) == expected
    assert words(write("\n".join(f"{word}\n{word.title()}'s" for word in real))) == expected
    assert words(write("word\tfreq\n" + "\n".join(f"{word}\t7" for word in real))) == expected


@pytest.mark.parametrize("options", [{}, {"order": 1}, {"model": "uniform"}])
def test_kana_words_start_as_words_can(write, options):
    found = words(write(KANA.replace(" ", "\n")), count=40, length="2-6", **options)
    assert len(found) == 40 and not any(word[0] in "ーッャュョ" for word in found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": 2, "prefix": "str"}, "--prefix"),
        ({"length": 4, "template": "CVC"}, "--template"),
        ({"pattern": "^[0-9]"}, "--pattern"),
        ({"pattern": "(qqq|xxx)"}, "for --pattern"),
        ({"min_neighbours": 99}, "for --min-neighbours"),
        ({"length": 2, "count": 5000}, "for being drawn before"),
    ],
)
def test_constraints_that_cannot_be_met(options, message):
    result = corpuslab.pseudowords("words", seed=0, **options)
    assert any(message in each and "rejected" in each for each in result.warnings)
    assert (result.summary["words"] > 0) == ("count" in options)


def test_a_small_lexicon_says_so_and_a_drawn_seed_repeats():
    result = corpuslab.pseudowords("words")
    assert "20,000" in result.warnings[0] and "--norms" in result.warnings[0]
    assert words(seed=result.settings["seed"]) == list(result.tables["words"]["word"])


@pytest.mark.parametrize(
    "option",
    ["--pattern (", "--length 8-5", "--prefix ж", "--min-old20 x", "--like cat --length 3"],
)
def test_mistakes(cli, option):
    assert cli("pseudowords", "words", *option.split()).status == 2


def test_a_runaway_pattern(cli, monkeypatch):
    monkeypatch.setattr(patterns, "_TIMEOUT", 0.1)
    cli("pseudowords", "words", "--length", "50", "--pattern", r"(.|..)+(\d|\s)").assert_refused(
        1, "Simplify"
    )


@pytest.mark.parametrize("source", ["words", "/usr/share/dict/american-english"])
def test_the_words_look_like_the_language(write, source):
    from corpuslab_plugins.generators.real_words import Neighbourhood

    if source != "words" and not Path(source).exists():
        pytest.skip("Debian's wamerican is not installed")
    real, draw = (
        sorted({word for word in lines(source, keep_case=False) if word.isalpha()}),
        random.Random(0),
    )
    draw.shuffle(real)
    held_out, known = real[: len(real) // 10], real[len(real) // 10 :]
    found, neighbourhood = (
        made(write("\n".join(known)), count=300, length="4-9"),
        Neighbourhood(known, raw=False),
    )
    by_length = {n: [word for word in held_out if len(word) == n] for n in range(4, 10)}

    def old20(chosen):
        return sum(row["old20"] for row in neighbourhood.measure(chosen))

    natural = old20([draw.choice(by_length[len(row["word"])]) for row in found])
    noise = old20(
        ["".join(draw.choices("abcdefghijklmnopqrstuvwxyz", k=len(row["word"]))) for row in found]
    )
    assert sum(row["old20"] for row in found) == pytest.approx(natural, rel=0.2)
    assert noise != pytest.approx(natural, rel=0.2)
