"""`distances`, `attribute` and Zeta."""

import statistics
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import jensenshannon, pdist, squareform
from scipy.stats import zscore

import corpuslab
from corpuslab.hookspecs import Distance
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab_plugins.stylometry.features import standardise
from styles import author, rows

# From the R package stylo: six novels by twelve words, and each distance from the first novel.
STYLO_TABLE = [
    [
        4.1859,
        3.5358,
        2.7522,
        2.3283,
        2.3892,
        3.8283,
        1.4754,
        1.0147,
        0.8855,
        1.3483,
        1.2848,
        1.5853,
    ],
    [
        4.2036,
        3.0416,
        2.7122,
        2.4068,
        2.2702,
        2.0259,
        1.5127,
        1.1596,
        1.0014,
        1.1559,
        1.2911,
        1.4975,
    ],
    [4.212, 3.5799, 2.8369, 2.3962, 2.142, 2.605, 1.7638, 1.2881, 1.3661, 0.933, 1.4345, 1.1916],
    [
        4.3893,
        3.8147,
        2.7377,
        2.3895,
        2.1814,
        3.4945,
        1.6305,
        1.1902,
        1.6101,
        1.5287,
        1.4397,
        1.1778,
    ],
    [4.2312, 2.0743, 2.8399, 2.8437, 1.9299, 1.06, 1.6247, 2.5385, 1.7964, 1.6241, 1.9871, 1.1891],
    [3.783, 2.7625, 2.9221, 2.6082, 2.8541, 2.0462, 1.584, 2.1037, 1.4675, 1.4509, 1.5772, 1.4433],
]
STYLO_DISTANCES = {
    "burrows": [
        0.506406653641714,
        1.04853599581911,
        0.859876994142695,
        1.90306204663316,
        1.39567821965419,
    ],
    "eder": [
        3.91349968074439,
        6.34458889938766,
        5.30641460119986,
        13.1628658469076,
        11.5041884216213,
    ],
    "argamon": [
        0.192311682261812,
        0.38210177571047,
        0.315786377560349,
        0.593696052059114,
        0.426477649988033,
    ],
    "cosine": [
        0.32575924873462,
        1.23977573707025,
        0.878989701039946,
        1.80915161038642,
        1.24311966653801,
    ],
    "min-max": [
        0.116101472183251,
        0.131808224456448,
        0.101500295995825,
        0.301574736732827,
        0.208382991617008,
    ],
}


@pytest.mark.parametrize("name", STYLO_DISTANCES)
def test_stylos_distances(name):
    profiles = standardise(np.array(STYLO_TABLE) / 100, [np.arange(6)])
    found = PluginRegistry().get(Distance, name).between(profiles, profiles)
    assert found[0] == pytest.approx([0, *STYLO_DISTANCES[name]], abs=1e-9)


@pytest.fixture
def known(write):
    for number in range(12):
        text = author(number)
        for title in "abc":
            write(text(), f"known/author{number}_{title}.txt")
        write(text(), f"unknown/{number}.txt")
    return "known"


@pytest.mark.parametrize("culling", [0, 100])
def test_distances_of_files_by_their_most_frequent_words(write, culling):
    texts = [author(seed, 60)(100 + 40 * seed) for seed in range(4)]
    paths = [write(text, f"{n}.txt") for n, text in enumerate(texts)]
    counts = [Counter(text.split()) for text in texts]
    pooled = sum(counts, Counter())
    words = [w for w in pooled if not culling or all(w in each for each in counts)]
    words = sorted(words, key=lambda word: (-pooled[word], word))[:25]
    table = np.array([[each[word] / each.total() for word in words] for each in counts])
    expected = {
        "burrows": pdist(zscore(table, ddof=1), "cityblock") / len(words),
        "cosine": pdist(zscore(table, ddof=1), "cosine"),
        "js": pdist(
            np.column_stack((table, 1 - table.sum(axis=1))),
            lambda p, q: jensenshannon(p, q, 2) ** 2,
        ),
    }
    for name, distances in expected.items():
        found = rows(
            corpuslab.distances(paths, distance=name, features=25, culling=culling), "distances"
        )
        assert [row["distance"] for row in found] == pytest.approx(sorted(distances))
        for row in found:
            assert row["distance"] == pytest.approx(
                squareform(distances)[int(row["a"][0]), int(row["b"][0])]
            )


def test_unspaced_text_goes_by_character_pairs_and_two_texts_are_too_few():
    result = corpuslab.distances(["tabi", "mori"])
    assert (result.settings["unit"], result.settings["order"]) == ("char", 2)
    assert any("means nothing" in warning for warning in result.warnings)
    assert corpuslab.distances(["harbour", "essay"], distance="js").warnings == []


def test_the_tree_and_the_map(known):
    tree, places = corpuslab.distances(
        [f"known/author{n}_{t}.txt" for n in range(2) for t in "ab"]
    )._layout.charts()
    assert {(a, b, support) for a, b, _, support in tree.merges[:2]} == {(0, 1, 1), (2, 3, 1)}
    result = corpuslab.distances([f"known/author{n}_a.txt" for n in range(3)], distance="argamon")
    points = [point[:2] for group in result._layout.charts()[1].groups.values() for point in group]
    assert sorted(pdist(points)) == pytest.approx(list(result.tables["distances"]["distance"]))
    assert list(places.groups) == ["author0", "author1"]


def test_the_tree_is_by_average_linkage(write):
    """With one feature, Burrows's Delta puts the texts on a line: at 0, 1, 3 and 7, over their SD.

    The merges are at 1, (3 + 2) / 2 and (7 + 6 + 4) / 3. Single linkage would give 1, 2 and 4, and
    complete linkage 1, 3 and 7.
    """
    points = [0, 1, 3, 7]
    paths = [write("a " * (12 + x) + "b " * (8 - x), f"{x}.txt") for x in points]
    tree, _ = corpuslab.distances(paths, distance="burrows", features=1)._layout.charts()
    assert [(a, b) for a, b, _, _ in tree.merges] == [(0, 1), (2, 4), (3, 5)]
    heights = [height * statistics.stdev(points) for _, _, height, _ in tree.merges]
    assert heights == pytest.approx([1, 2.5, 17 / 3])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"distance": "burrows", "features": 100},
        {"distance": "min-max"},
        {"model": "witten-bell", "order": 1},
    ],
)
def test_attribution(known, options):
    result = corpuslab.attribute("unknown", known=known, **options)
    found = rows(result, "attributions")
    assert all(
        row["predicted"] == f"author{row['text'][:-4]}" and row["author"] is None for row in found
    )
    assert result.summary == {
        "correct": 0,
        "total": 0,
        "leave_one_out_correct": 36,
        "leave_one_out_total": 36,
    }
    first, second = rows(result, "authors")[:2]
    assert found[0]["margin"] == pytest.approx(second["distance"] - first["distance"])
    for row in rows(result, "features")[:3]:
        assert abs(row["per_1000"] - row["per_1000_nearest"]) < abs(
            row["per_1000"] - row["per_1000_runner_up"]
        )


def test_the_rule_by_hand_with_nothing_learnt_from_the_text_itself(write):
    texts = {
        f"{name}_{n}.txt": author(seed, 30)(200 + 50 * n)
        for seed, name in enumerate("xy")
        for n in range(3 - seed)
    }
    for name, text in texts.items():
        write(text, f"known/{name}")
    own, *counts = (Counter(text.split()) for text in texts.values())
    pooled = sum(counts, Counter())
    words = sorted(pooled, key=lambda word: (-pooled[word], word))[:10]
    table = np.array([[each[word] / each.total() for word in words] for each in (own, *counts)])
    z = (table - (table[1:3].mean(axis=0) + table[3:].mean(axis=0)) / 2) / table[1:].std(
        axis=0, ddof=1
    )
    distances = squareform(pdist(z, "cosine"))[0]
    found = rows(corpuslab.attribute(known="known", leave_one_out=True, features=10), "authors")[:2]
    assert {row["author"]: row["distance"] for row in found} == pytest.approx(
        {"x": distances[1:3].mean(), "y": distances[3:].mean()}
    )


def test_files_with_no_author_are_the_unknown_ones(known, write):
    names = [path.name for path in Path(known).iterdir() if path.name != "author3_a.txt"]
    others = "".join(f"{name},{name.partition('_')[0]}\n" for name in names)
    write(f"file,author\nauthor3_a.txt,\n{others}", "known/metadata.csv")
    (row,) = rows(corpuslab.attribute(known=known), "attributions")
    assert (row["text"], row["author"], row["predicted"]) == ("author3_a.txt", None, "author3")
    result = corpuslab.attribute(known=known, leave_one_out=True)
    assert (
        len(result.tables["attributions"]),
        result.summary["correct"],
        result.summary["total"],
    ) == (36, 35, 35)


def test_the_rows_of_a_table_are_texts(write):
    writers = {"x": author(1), "y": author(2)}
    table = "".join(
        f"{name * (n < 2)},{text()}\n" for name, text in writers.items() for n in range(3)
    )
    found = rows(corpuslab.attribute(known=write(f"author,text\n{table}", "a.csv")), "attributions")
    assert [(row["text"], row["predicted"]) for row in found] == [
        ("a.csv#3", "x"),
        ("a.csv#6", "y"),
    ]


def test_a_text_is_not_judged_by_its_own_copy(known):
    result = corpuslab.attribute("known/author0_a.txt", known=known, leave_one_out=True)
    as_unknown, held_out = rows(result, "attributions")[:2]
    assert as_unknown["margin"] == held_out["margin"] and "copy" in result.warnings[0]


def test_none_of_these(known, write):
    strangers = [write(author(seed)(20_000)) for seed in range(50, 56)]
    found = rows(
        corpuslab.attribute([*strangers, "unknown/1.txt"], known=known, open_set=True),
        "attributions",
    )
    assert [row["predicted"] for row in found] == ["none of these"] * 6 + ["author1"]


def test_mistakes(cli, known):
    cli("attribute", "essay").assert_refused(2, "--known")
    cli("attribute", "--known", "unknown").assert_refused(1, "no authors", "metadata.csv")
    cli("attribute", "--known", known, "--model", "mle", "--open-set").assert_refused(2, "--model")
    cli("distances", "essay").assert_refused(1, "two or more")
    cli("distances", known, "--distance", "burows").assert_refused(2, "burrows?")
    cli("distances", known, "--culling", "101").assert_refused(2, "--culling")


def test_zeta_by_hand(write):
    """In segments of 2: A has x in 3 of 4, and B in 1 of 4, though as often in all."""
    result = corpuslab.compare(write("xaxaxxaa"), write("xxbbbbba"), order=1, keyness="zeta")
    scores = {
        row["ngram"]: row["score"] for side in "ab" for row in rows(result, f"distinctive_{side}")
    }
    assert scores == {"x": 0.5, "a": 0.5, "b": -0.75}


@pytest.mark.parametrize(
    ("corpus", "least", "total"), [("novels-ja", 30, 30), ("federalist", 67, 70)]
)
@pytest.mark.slow
def test_real_authors(data, corpus, least, total):
    result = corpuslab.attribute(known=data / corpus, leave_one_out=True)
    assert result.summary["correct"] >= least and result.summary["total"] == total
    disputed = [row["predicted"] for row in rows(result, "attributions") if not row["author"]]
    assert corpus != "federalist" or (len(disputed) == 12 and disputed.count("Madison") == 12)


@pytest.mark.slow
def test_english_novels_and_their_absent_authors(data, monkeypatch):
    from corpuslab_plugins.stylometry import works

    def found():
        return rows(
            corpuslab.attribute(known=data / "novels-en", leave_one_out=True, open_set=True),
            "attributions",
        )

    present = found()
    assert sum(row["nearest"] == row["author"] for row in present) >= 73
    assert sum(row["predicted"] == "none of these" for row in present) <= 0.15 * 75

    def without_the_author(authors, all_works, text):
        return [group[:0] if text in group else group for group in authors.values()]

    monkeypatch.setattr(works, "hold_out", without_the_author)
    assert sum(row["predicted"] == "none of these" for row in found()) > 75 / 2
