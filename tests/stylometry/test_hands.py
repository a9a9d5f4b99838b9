"""`hands` and `classes`."""

import random
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import corpuslab
from corpuslab_plugins.stylometry.emissions import EMISSIONS
from styles import author, in_lines, rows


@pytest.fixture
def writers(write):
    writers = {name: author(seed) for seed, name in enumerate(["ann", "bob", "cy"])}
    for name, text in writers.items():
        for title in "ab":
            write(in_lines(text(5000)), f"known/{name}_{title}.txt")
    return writers


def splice(writers, *parts):
    return "\n".join(in_lines(writers[name](size)) for name, size in parts)


def stretches(result):
    return [(row["start"], row["end"], row["hand"]) for row in rows(result, "stretches")]


@pytest.mark.parametrize("emission", EMISSIONS)
def test_known_hands(write, writers, emission):
    text = splice(writers, ("bob", 4000), ("ann", 3000), ("bob", 3120))
    result = corpuslab.hands(
        write(text, "mixed.txt"), known="known", emission=emission, split="line"
    )
    assert stretches(result) == [(0, 4000, "bob"), (4000, 7000, "ann"), (7000, 10_120, "bob")]
    assert (result.summary["hands"], result.summary["changes"]) == (2, 2)
    second = rows(result, "stretches")[1]
    assert (second["file"], second["line"], second["opening"]) == (
        "mixed.txt",
        401,
        text.split("\n")[400],
    )
    assert second["probability"] > 0.9 and "bob (70%) and ann (30%)" in result.sentence
    whole = corpuslab.hands(write(writers["cy"](9000)), known="known", emission=emission)
    assert stretches(whole) == [(0, 9000, "cy")]


def test_the_networks_posterior_is_divided_by_the_prior():
    """Where two authors' windows are alike, the one with nine times as many is no likelier."""
    known, authors = np.ones((400, 3), np.float32), (np.arange(400) % 10 == 0).astype(int)
    for emission in "neural", "logistic":
        ((common, rare),) = EMISSIONS[emission](known, authors, known[:1], 0)
        assert common - rare == approx(0, abs=0.3)  # Undivided, it would be about log 9.


def test_hands_limits_the_known_authors(write, writers):
    path = write(splice(writers, ("ann", 4000), ("cy", 2000), ("bob", 4000)))
    assert corpuslab.hands(path, known="known").summary["hands"] == 3
    assert {hand for *_, hand in stretches(corpuslab.hands(path, known="known", hands=2))} == {
        "ann",
        "bob",
    }


def test_a_text_is_not_judged_by_its_own_copy(writers):
    Path("known/ann_b.txt").rename("known/cy_wrong.txt")
    result = corpuslab.hands("known/cy_wrong.txt", known="known")
    assert stretches(result) == [(0, 5000, "ann")] and "copy of cy_wrong.txt" in result.warnings[0]


@pytest.mark.parametrize("count", [None, 3])
def test_unknown_hands(write, writers, count):
    path = write(splice(writers, ("cy", 5000), ("ann", 6000), ("cy", 4000), ("bob", 5000)))
    result = corpuslab.hands(path, hands=count)
    assert stretches(result) == [
        (0, 5000, 1),
        (5000, 11_000, 2),
        (11_000, 15_000, 1),
        (15_000, 20_000, 3),
    ]
    assert "a change of style" in result.sentence and "author" not in result.sentence
    assert count or "false alarm" in result.sentence
    (band,) = result._layout.charts()
    assert band.edges == list(range(0, 20_001, 500))
    assert (
        np.sum(list(band.series.values()), axis=0) == approx(1) and band.series["hand 2"][12] > 0.99
    )
    result.save("band.svg")
    assert "hand 3" in set(ElementTree.parse("band.svg").getroot().itertext())


@pytest.mark.parametrize("size", [2000, 5000, 20_000])
def test_one_hand_has_no_change(write, size):
    for seed in range(4):
        result = corpuslab.hands(write(author(seed)(size)))
        assert stretches(result) == [(0, size, 1)] and result.sentence.startswith(
            "No change of style"
        )
        assert any("too few" in warning for warning in result.warnings) == (size < 10_000)


def test_the_files_of_a_folder_follow_one_another(write, writers):
    for number, name in enumerate(["ann", "ann", "bob"]):
        write(writers[name](2100), f"book/{number}.txt")
    found = rows(corpuslab.hands("book", known="known"), "stretches")
    assert [(row["start"], row["end"], row["file"]) for row in found] == [
        (0, 4200, "0.txt"),
        (4200, 6300, "2.txt"),
    ]


def test_mistakes(cli, write, writers):
    cli("hands", "essay").assert_refused(1, "only 3 windows", "--window")
    cli("hands", "essay", "--emission", "delta").assert_refused(2, "--known")
    cli("hands", "essay", "--known", "known", "--hands", "4").assert_refused(2, "3 known authors")
    cli("hands", "essay", "--known", "harbour").assert_refused(1, "no authors")
    cli("classes", write("aaaa")).assert_refused(1, "different symbols")
    cli("classes", "words", "--unit", "word").assert_refused(1, "no two symbols in one line")


@pytest.mark.slow
def test_real_splices(data, write):
    chance, paths = random.Random(0), sorted(data.glob("novels-en/*.txt"))

    def excerpt(path, size):
        words = path.read_text("utf-8").split()
        return " ".join(words[chance.randrange(max(len(words) - size, 1)) :][:size])

    def share(result, boundary, hands):
        labels = [hand for start, end, hand in stretches(result) for _ in range(start, end)]
        return (labels[:boundary].count(hands[0]) + labels[boundary:].count(hands[1])) / len(labels)

    named, given, found, whole, whole_known = [], [], [], [], []
    for _ in range(10):
        works = [chance.sample(paths[3 * n : 3 * n + 3], 3) for n in chance.sample(range(25), 3)]
        known, names = (
            [w for own in works for w in own[1:]],
            [own[0].name.split("_")[0] for own in works],
        )
        first, second = excerpt(works[0][0], 20_000), excerpt(works[1][0], 30_000)
        boundary = corpuslab.count(write(first), unit="word").summary["tokens"]
        mixed, single = write(f"{first}\n{second}"), write(excerpt(works[2][0], 50_000))
        named.append(share(corpuslab.hands(mixed, known=known), boundary, names))
        given.append(share(corpuslab.hands(mixed, hands=2), boundary, (1, 2)))
        found.append(corpuslab.hands(mixed).summary["changes"] > 0)
        whole.append(corpuslab.hands(single).summary["changes"] == 0)
        whole_known.append(corpuslab.hands(single, known=known).summary["changes"] == 0)
    assert np.mean(named) >= 0.93 and np.mean(given) >= 0.9
    assert sum(found) >= 7 and sum(whole) >= 8 and sum(whole_known) >= 9


def classes(result):
    table = result.tables["classes"]
    return sorted("".join(sorted(group)) for _, group in table.groupby("class")["symbol"])


def test_the_vowels_of_an_unknown_script(write):
    chance, consonants, vowels = random.Random(0), "ᚠᚦᚱᚲᚷᚹᚺ", "ᚢᚨᛁ"
    lines = [
        "".join(
            chance.choice(consonants) + chance.choice(vowels) * chance.choice([1, 1, 1, 2])
            for _ in range(9)
        )
        for _ in range(150)
    ]
    result = corpuslab.classes(write("\n".join(lines)))
    assert classes(result) == [consonants, vowels] and result.warnings == []
    assert all(
        row["probability"] > 0.99 and row["symbol"] in row["example"]
        for row in rows(result, "classes")
    )
    assert set(result.sentence.partition("probably ")[2][:5].split()) == set(vowels)
    assert sorted(row["to_1"] for row in rows(result, "states")) == approx([0.2, 1], abs=0.05)
    (chart,) = result._layout.charts()
    assert np.shape(chart.values) == (2, 10) and np.sum(chart.values, axis=0) == approx(1)
    result.save("classes.svg")
    assert set(vowels) <= set(ElementTree.parse("classes.svg").getroot().itertext())


def test_classes_of_words(write):
    chance, groups = random.Random(0), ["a the", "cat dog owl", "ran sat"]
    text = "\n".join(
        " ".join(chance.choice(group.split()) for group in groups * 2) for _ in range(200)
    )
    result = corpuslab.classes(write(text), unit="word", states=3)
    assert (
        classes(result) == [group.replace(" ", "") for group in groups]
        and "vowels" not in result.sentence
    )


def test_doubtful_classes_get_a_warning(write):
    assert "too short" in corpuslab.classes(write("the rain had set in by then")).warnings[0]
    noise = "".join(random.Random(0).choices("abcdefghijklmnop", k=3000))
    result = corpuslab.classes(write(noise))
    assert "starts disagree" in result.warnings[0] and "vowels" not in result.sentence


def test_browns_vowels(data):
    result = corpuslab.classes(data / "brown/brown.txt")
    assert classes(result) == [" aeiou", "bcdfghjklmnpqrstvwxyz"] and result.warnings == []
