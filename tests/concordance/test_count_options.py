"""`count --min-count`, `--min-range`, `--containing` and `--by`."""

from collections import Counter

import pytest

import corpuslab
import naive
from naive_concordance import dp, random_works, rows, spans, write_works

WORDS = {"unit": "word", "split": "line"}


def counts_of(lines, order, boundaries):
    counts = naive.ngrams(lines, order, boundaries)
    return Counter({naive.spelt(ngram, "word"): count for ngram, count in counts.items()})


@pytest.mark.parametrize(("order", "boundaries"), [(1, "none"), (2, "both"), (3, "none")])
def test_counts_by_group_are_the_naive_ones(write, order, boundaries):
    works = [*random_works(order, 4), [["a"]]]  # The last has no trigram.
    works[0].append(["a", "b", "c"] * 2), works[1].append(["a", "b", "c"])
    folder = write_works(write, works, author=["y", "x", "Y", "z", "w"])
    lines = {"y": works[0] + works[2], "x": works[1], "z": works[3], "w": works[4]}
    groups = {name: counts_of(own, order, boundaries) for name, own in lines.items()}
    sizes, whole = [group.total() for group in groups.values()], sum(groups.values(), Counter())
    options = {"order": order, "boundaries": boundaries, **WORDS}
    result = corpuslab.count(folder, by="author", min_count=3, min_range=2, **options)

    plain = corpuslab.count(folder, **options)
    expected, in_groups = [], []
    for row in rows(plain, "ngrams"):
        counts = [group[row["ngram"]] for group in groups.values()]
        if whole[row["ngram"]] >= 3 and (present := sum(map(bool, counts))) >= 2:
            expected.append(row | {"range": present, "dp": pytest.approx(dp(counts, sizes))})
            in_groups += [
                [name, row["ngram"], count, pytest.approx(1000 * count / size), size]
                for name, count, size in zip(groups, counts, sizes, strict=True)
                if count
            ]
    assert rows(result, "ngrams") == expected != []
    assert [list(row.values()) for row in rows(result, "groups")] == in_groups
    assert result.to_dict(top=3)["tables"]["groups"] == rows(result, "groups")[:3]
    assert result.summary == plain.summary | {"groups": 4}


def test_by_hand(write):
    write("a a a b", "works/one.txt"), write("a c c c c b c c c c c c", "works/two.txt")
    result = corpuslab.count("works", unit="word", min_range=2)
    # The works are 1/4 and 3/4 of the text, and have 3/4 and 1/4 of "a", and half of "b" each.
    assert [(row["ngram"], row["range"], row["dp"]) for row in rows(result, "ngrams")] == [
        *(("a", 2, 0.5), ("b", 2, 0.25))
    ]
    assert list(rows(result, "groups")[0].values())[:4] == ["one.txt", "a", 3, 750]
    assert list(corpuslab.count("works", unit="word", min_count=4).tables["ngrams"]["ngram"]) == [
        *("c", "a")
    ]
    result = corpuslab.count("works", min_range=3)
    assert "none is left after --min-range" in result.sentence and "--by" in result.warnings[0]


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize(("order", "boundaries"), [(2, "none"), (3, "both"), (14, "end")])
def test_clusters_are_the_rows_with_the_query(write, monkeypatch, is_large, order, boundaries):
    folder = write_works(write, random_works(order))
    options = {"order": order, "boundaries": boundaries, **WORDS}
    plain = corpuslab.count(folder, **options)
    if is_large:  # Then only the n-grams around the hits are counted.
        monkeypatch.setattr("corpuslab.texts.joined.PIECE", 60)
    for query in "ab", "*b|c", "a *", "zz":
        result = corpuslab.count(folder, containing=query, **options)
        expected = [
            row
            for row in rows(plain, "ngrams")
            if spans([word for word in row["ngram"].split() if "<" not in word], query)
        ]
        assert rows(result, "ngrams") == expected and bool(expected) == (query != "zz")
        assert result.inputs == plain.inputs
        assert result.summary == plain.summary | {
            "cluster_tokens": sum(row["count"] for row in expected),
            "cluster_types": len(expected),
            **({"types": None, "entropy": None} if is_large else {}),
        }


def test_clusters_of_characters_and_of_unspaced_words(write):
    result = corpuslab.count(write("あの星は、星だ"), order=2, containing="星")
    assert list(result.tables["ngrams"]["ngram"]) == ["、星", "の星", "星だ", "星は"]
    text = write("今日 は 晴れ だ\n今 日は 雨")
    result = corpuslab.count(text, order=3, containing="今日は", tokenizer="white-space")
    assert list(result.tables["ngrams"]["ngram"]) == ["今 日は 雨", "今日 は 晴れ"]


def test_a_query_longer_than_the_ngrams_says_so(cli):
    warnings = cli("count", "harbour", "--containing", "boat", "-n", 3).err
    assert "4 characters long" in warnings and "--unit word" in warnings
