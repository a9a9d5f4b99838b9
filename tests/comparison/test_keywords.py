"""The statistics of `keywords`, held to scipy's and to plain counting."""

import math
import random
import re
import statistics
import zipfile
from collections import Counter
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import jensenshannon
from scipy.stats import false_discovery_control, mannwhitneyu, norm, power_divergence

import corpuslab

COLUMNS = (
    "ngram count_a count_b rate_a rate_b range_a range_b log_ratio score q_value example file line"
    " place"
)
works = st.lists(st.sampled_from("aaaabbbccdefgh"), min_size=1, max_size=12)
sides = st.lists(works, min_size=2, max_size=6)
folders = count()


@pytest.fixture
def keywords(write):
    """Runs the command on two lists of works, each a list of words."""

    def keywords(a, b, **options):
        names = [f"side{next(folders)}" for _ in "ab"]
        for name, side in zip(names, (a, b), strict=True):
            for number, words in enumerate(side):
                write(" ".join(words) + " " * next(folders), f"{name}/{number}.txt")  # no copies
        return corpuslab.keywords(*names, **options)

    return keywords


def rows(result, top=None):
    tables = result.to_dict(top=top)["tables"]
    return {row["ngram"]: row for row in tables["keywords_a"] + tables["keywords_b"]}


def rates(side, word):
    return [1000 * work.count(word) / len(work) for work in side]


def z_score(a, b):
    if len(set(a + b)) == 1:
        return 0
    test = mannwhitneyu(a, b, method="asymptotic", use_continuity=False)
    return math.copysign(norm.isf(test.pvalue / 2), test.statistic - len(a) * len(b) / 2)


def quartile_gap(a, b):
    def gap(high, low):
        lower = np.quantile(np.sqrt(high), 0.25, method="lower")
        return max(lower - np.quantile(np.sqrt(low), 0.75, method="higher"), 0)

    return gap(a, b) - gap(b, a) + z_score(a, b) / 10 / math.sqrt(len(a + b))


def dispersion(a, b):
    observed, sizes = (
        np.array([np.count_nonzero(a), np.count_nonzero(b)]),
        np.array([len(a), len(b)]),
    )
    expected = observed.sum() * sizes / sizes.sum()
    g2 = sum(2 * o * math.log(o / e) for o, e in zip(observed, expected, strict=True) if o)
    assert not observed.all() or g2 == approx(power_divergence(observed, expected, lambda_=0)[0])
    return g2 * np.sign(observed[0] * sizes[1] - observed[1] * sizes[0])


@settings(max_examples=40)
@given(sides, sides)
def test_the_columns_equal_plain_counts_and_scipys_q(keywords, a, b):
    result = keywords(a, b)
    in_a, in_b = (Counter(word for work in side for word in work) for side in (a, b))
    words = sorted(in_a | in_b)
    js = jensenshannon([in_a[w] for w in words], [in_b[w] for w in words], base=2) ** 2
    assert (result.summary["units_a"], result.summary["units_b"]) == (len(a), len(b))
    assert result.summary["js"] == approx(0 if math.isnan(js) else js, abs=1e-12)
    tested = [w for w in words if sum(w in work for work in a + b) >= len(a + b) / 2]
    p = [mannwhitneyu(rates(a, w), rates(b, w), method="asymptotic").pvalue for w in tested]
    q = dict(
        zip(tested, false_discovery_control(np.nan_to_num(p, nan=1)) if p else [], strict=True)
    )
    assert result.summary["tested"] == len(tested)
    for word, row in rows(result).items():
        assert list(row) == COLUMNS.split()
        assert row["q_value"] == (approx(q[word]) if word in q else None)
        for letter, side, counts in ("a", a, in_a), ("b", b, in_b):
            assert row[f"count_{letter}"] == counts[word]
            assert row[f"rate_{letter}"] == approx(1000 * counts[word] / counts.total())
            assert row[f"range_{letter}"] == sum(word in work for work in side)
        ratio = max(in_a[word], 0.5) / in_a.total() / (max(in_b[word], 0.5) / in_b.total())
        assert row["log_ratio"] == approx(math.log2(ratio), abs=1e-12)


@settings(max_examples=25)
@pytest.mark.parametrize(
    ("keyness", "score"),
    [("quartile-gap", quartile_gap), ("mann-whitney", z_score), ("dispersion", dispersion)],
)
@given(sides, sides)
def test_the_scores_equal_their_definitions(keywords, keyness, score, a, b):
    result = keywords(a, b, keyness=keyness)
    whole_a, whole_b = ([word for work in side for word in work] for side in (a, b))
    expected = {}
    for word in set(whole_a + whole_b):
        value = score(rates(a, word), rates(b, word))
        lean = whole_a.count(word) * len(whole_b) - whole_b.count(word) * len(whole_a)
        if value * lean > 1e-9:
            expected[word] = value
    assert {word: row["score"] for word, row in rows(result).items()} == approx(expected)
    for table in result.to_dict()["tables"].values():
        keys = [(-abs(row["score"]), row["ngram"]) for row in table]
        assert keys == sorted(keys)


def test_a_habit_outranks_one_books_name(keywords):
    def book(**words):
        return ["the"] * (1000 - sum(words.values())) + list(Counter(words).elements())

    a = [book(jane=200, ere=4), book(ere=3), book(ere=5)]
    b = [book(said=9), book(said=8, adam=200), book(said=12)]
    result = keywords(a, b)
    assert list(rows(result, top=1)) == ["ere", "said"] and not result.warnings
    assert rows(result)["ere"]["score"] == approx(
        math.sqrt(3) + z_score([4, 3, 5], [0] * 3) / 600**0.5
    )
    pooled = keywords(a, b, keyness="log-likelihood")
    assert list(rows(pooled, top=1)) == ["jane", "adam"]
    assert "come mostly from one work each, such as “adam” and “jane”" in pooled.warnings[0]


def test_short_works_are_ranked_though_their_quartiles_are_zero(keywords):
    a = [["moon"]] * 6 + [["dew"]] * 3 + [["dusk"] * 30] + [["x"]] * 20
    assert list(keywords(a, [["x"]] * 30).tables["keywords_a"]["ngram"]) == ["moon", "dew", "dusk"]


def test_one_work_is_cut_into_parts_and_gets_no_test(keywords):
    one = ["jane"] * 20 + ["ere", "the", "the", "the"] * 35  # The first of 8 parts is all "jane".
    result = keywords([one], [["the"] * 50 + ["said"]] * 25)
    assert list(result.tables["keywords_a"]["ngram"]) == ["ere", "jane"]
    assert (result.summary["units_a"], result.summary["p_value"]) == (1, None)
    assert {(row["q_value"], row["range_a"]) for row in rows(result).values()} == {
        (None, 0),
        (None, 1),
    }
    assert any("is one work, which was cut into 8 equal parts" in w for w in result.warnings)
    assert "chance" not in result.sentence


def test_unequal_lengths_get_a_warning(keywords):
    def side(length):
        return [[first] + ["a"] * (length - 1) for first in "bcde"]

    assert "4 times as long" in keywords(side(10), side(40)).warnings[0]
    assert not keywords(side(10), side(30)).warnings


def test_it_counts_words_where_there_are_any(without_extras):
    assert corpuslab.keywords("harbour", "essay").settings["unit"] == "word"
    assert corpuslab.keywords("harbour", "essay", unit="char").settings["unit"] == "char"
    result = corpuslab.keywords("harbour", "mori")
    assert result.settings["unit"] == "char" and "characters were counted" in result.warnings[0]
    assert [file["name"] for file in result.inputs] == ["harbour.txt", "mori.txt"]
    with pytest.raises(corpuslab.InputError, match="without spaces"):
        corpuslab.keywords("harbour", "mori", unit="word")
    with pytest.raises(corpuslab.InputError, match="lower -n"):
        corpuslab.keywords("harbour", "words", order=2)


def test_the_chart_has_each_units_rate(keywords):
    a, b = [["$x^$", "y"], ["$x^$", "y", "y", "y"]], [["y"], ["y"], ["$x^$", *"yyyyyyyyy"]]
    result = keywords(a, b, raw=True)
    dots_a, dots_b = result._layout.charts()[0].series.values()
    assert dots_a == {"$x^$": [(500, "0.txt"), (250, "1.txt")]}
    assert dots_b == {"$x^$": [(0, "0.txt"), (0, "1.txt"), (100, "2.txt")]}
    result.save("chart.svg")
    assert {"$x^$", "500  0.txt"} <= set(ElementTree.parse("chart.svg").getroot().itertext())


def test_hamilton_leads_with_upon(data):
    result = corpuslab.keywords(
        data / "federalist", where_a="author=Hamilton", where_b="author=Madison"
    )
    (upon, on) = rows(result, top=1).values()
    assert (upon["ngram"], upon["range_a"], upon["range_b"], on["ngram"]) == ("upon", 51, 3, "on")
    assert upon["q_value"] < 1e-4 and result.summary["p_value"] <= 0.005 and not result.warnings


@pytest.mark.slow
def test_bronte_against_eliot_is_not_about_names(data):
    result = corpuslab.keywords(
        data / "novels-en", where_a="author=cbronte", where_b="author=eliot"
    )
    novels = [*data.glob("novels-en/cbronte_*"), *data.glob("novels-en/eliot_*")]
    written = Counter(re.findall(r"[\w']+", " ".join(path.read_text("utf-8") for path in novels)))
    top = rows(result, top=20)
    names = [word for word in top if word != "i" and written[word.title()] > 3 * written[word]]
    assert len(top) == 40 and len(names) <= 4
    assert {"i", "my", "me", "ere", "reader", "thence", "said", "that", "been", "among"} <= set(top)
    assert "nothing follows" in result.sentence and result.summary["significant"] == 0


@pytest.mark.slow
def test_press_is_told_from_fiction(data, keywords):
    with zipfile.ZipFile(data / "brown/brown.zip") as brown:
        press, fiction = (
            [
                [token.rpartition("/")[0] for token in brown.read(name).decode().split()]
                for name in brown.namelist()
                if re.fullmatch(rf"c[{genres}]\d\d", Path(name).name)
            ]
            for genres in ("abc", "klmnp")
        )
    chance = random.Random(0)
    deals = [
        keywords(chance.sample(press, 10), chance.sample(fiction, 10)).summary for _ in range(9)
    ]
    assert all(summary["p_value"] <= 0.05 for summary in deals)
    assert statistics.median(summary["significant"] for summary in deals) >= 20
