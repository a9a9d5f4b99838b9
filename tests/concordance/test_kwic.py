import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

import corpuslab
import naive
from naive_concordance import hits as naive_hits
from naive_concordance import random_works, rows, spans, write_works

WORDS = {"unit": "word", "split": "line"}


def hits(*arguments, **options):
    rows = corpuslab.kwic(*arguments, **options).to_dict()["tables"]["hits"]
    return [(row["line"], row["left"], row["match"], row["right"]) for row in rows]


def test_hits_are_in_the_spelling_of_the_source(write):
    path = write("No.\n\nI DON’T  know; don't\n")
    assert hits(path, "Don't") == [
        (3, "I ", "DON’T", "  know; don't"),
        (3, "I DON’T  know; ", "don't", ""),
    ]
    assert hits(write("ただ、たゞ"), "たた", fold="voicing,iteration-marks") == [
        (1, "", "ただ", "、たゞ"),
        (1, "ただ、", "たゞ", ""),
    ]


@given(naive.small_texts, st.text("abc ", min_size=1, max_size=3).filter(lambda s: "  " not in s))
def test_occurrences_are_those_of_the_ngram(write, text, query):
    expected = naive.ngrams(naive.lines(text), len(query))[tuple(query)]
    assert corpuslab.kwic(write(text), query).summary == {"occurrences": expected}


def test_only_whole_symbols_match_a_string(write):
    assert len(hits(write("the other, the"), "the", unit="word")) == 2
    assert hits(write("a cat, sat"), "cat sat", unit="word") == [(1, "a ", "cat, sat", "")]
    assert hits(write("कि क"), "क") == [(1, "कि ", "क", "")]


def test_a_pattern_stays_inside_a_line(write):
    path = write("Singing a\nring sang")
    assert [hit[2] for hit in hits(path, r"\b[SR]\w*ing\b", regex=True)] == ["Singing", "ring"]
    assert hits(path, r"a\s+r|x*", regex=True) == []


@pytest.mark.parametrize(
    ("sort", "order"), [("text", [1, 2, 3]), ("left", [3, 1, 2]), ("right", [2, 3, 1])]
)
def test_sorting(write, sort, order):
    assert [hit[0] for hit in hits(write("ab-z\nac-A\nza-b"), "-", sort=sort)] == order


def test_matches_line_up_in_cjk(cli, write):
    shown = cli(
        "kwic", write("朝の港へ\nabc港\n" + "とても長い前置き" * 9 + "港です" * 2), "港"
    ).out
    rows = shown.splitlines()[-5:-2]
    assert len({cell_len(row.partition("港")[0]) for row in rows}) == 1
    assert max(map(cell_len, shown.splitlines())) <= 80


def test_mistakes(cli, write):
    cli("kwic", "essay", "(", "--regex").assert_refused(2, "not a regular expression")
    cli("kwic", "essay", "!", "--no-punctuation").assert_refused(2, "--no-punctuation")
    slow = cli("kwic", write("a" * 60 + "!"), "(a|aa)+$", "--regex", "--timeout", "0.1")
    slow.assert_refused(1, "--timeout")


@given(st.lists(st.text("ab\n", max_size=100), min_size=1, max_size=3), st.sampled_from([1, -1]))
def test_hits_in_several_files_are_sorted_by_forty_tokens(write, texts, step):
    folder = write("", None) + ".d"
    lines = []
    for number, text in enumerate(texts):
        write(f"a{text}", f"{folder}/{number}.txt")
        lines += f"a{text}".split("\n")
    found = [(line[:at], line[at + 1 :]) for line in lines for at, c in enumerate(line) if c == "a"]
    found.sort(key=lambda sides: sides[step > 0][::step][:40])
    rows = hits(folder, "a", sort="right" if step > 0 else "left", context=200, split="line")
    assert [(left, right) for _, left, _, right in rows] == found


def test_an_unspaced_string_is_found_however_it_is_cut_into_words(write):
    path = write("今日 は 晴れ\n今 日は 晴 れ\n今日はれ 晴れ\n今日\nは 晴れ")
    assert [hit[0] for hit in hits(path, "今日は晴れ", tokenizer="white-space")] == [1, 2]


def at(words, distance):
    return words[distance - 1 : distance]  # An empty list, past the line's end, sorts first.


SORT_KEYS = {
    "L2": lambda left, match, right: at(left[::-1], 2),
    "r1,R2": lambda left, match, right: (at(right, 1), at(right, 2)),
    "match,1L,R3": lambda left, match, right: (match, at(left[::-1], 1), at(right, 3)),
    "R1,left": lambda left, match, right: (at(right, 1), left[::-1]),
}


@pytest.mark.parametrize("sort", SORT_KEYS)
def test_sorting_by_positions(write, monkeypatch, sort):
    monkeypatch.setattr("corpuslab_plugins.concordance.hits._FEW", 9)
    folder = write_works(write, works := random_works(1))
    expected = sorted(naive_hits(works, "a* *"), key=lambda hit: SORT_KEYS[sort](*hit[2:]))
    expected = [(f"{hit[0]}.txt", hit[1], *hit[2:]) for hit in expected]
    result = corpuslab.kwic(folder, "a* *", sort=sort, context=500, **WORDS)
    for top in 9, None:  # The first few are found without sorting the rest.
        assert [
            (row["file"], row["line"], *(row[side].split() for side in ("left", "match", "right")))
            for row in result.to_dict(top=top)["tables"]["hits"]
        ] == expected[:top]


@pytest.mark.parametrize(("left", "right"), [(5, 5), (0, 4), (3, 0)])
@pytest.mark.parametrize("near", ["c", "ab", "b*|d", "a *"])
def test_near_keeps_the_hits_with_the_word_wholly_in_their_window(write, near, left, right):
    folder = write_works(write, works := random_works(2))
    every = naive_hits(works, "ab")
    expected = [
        (line, " ".join(before))
        for _, line, before, _, after in every
        if spans(before[::-1][:left][::-1], near) or spans(after[:right], near)
    ]
    result = corpuslab.kwic(folder, "ab", near=near, left=left, right=right, context=500, **WORDS)
    assert [(row["line"], row["left"].strip()) for row in rows(result, "hits")] == expected
    assert result.summary == {"occurrences": len(expected), "occurrences_in_all": len(every)}
    assert 0 < len(expected) < len(every)


def test_a_sample_is_of_distinct_hits_from_all_through_the_text(write):
    path = write("x\n" * 1000)
    first, again, other = ([h[0] for h in hits(path, "x", sample=100, seed=s)] for s in (0, 0, 1))
    assert first == again == sorted(set(first)) != other and len(first) == 100
    assert 35 < sum(line > 500 for line in first) < 65
    assert corpuslab.kwic(path, "x", sample=100).summary == {"occurrences": 1000, "sampled": 100}
    assert len(hits(path, "x", sample=5000)) == 1000


def test_a_hit_names_its_work_even_if_all_those_shown_are_in_one(cli, write):
    write("rain", "works/wet.txt"), write("sun", "works/dry.txt")
    assert "wet.txt:1  " in cli("kwic", "works", "rain").out
    assert "wet.txt:1" not in cli("kwic", "works/wet.txt", "rain").out


def test_a_pattern_among_words_matches_parts_of_words_and_no_punctuation(write):
    path = write("Honeyed eyes, dark eye-glass; eye")
    for pattern, expected in {
        "eye": ["Honeyed", "eyes", "eye-glass", "eye"],
        r"\beye\b": ["eye-glass", "eye"],
        r"(?<!\S)eye(?!\S)": ["eye"],
        "s d": ["eyes, dark"],
        ",": [],
    }.items():
        assert [hit[2] for hit in hits(path, pattern, regex=True, unit="word")] == expected


def test_positions_among_characters_are_not_taken_for_words(cli):
    for options in ["--sort", "R1"], ["--near", "sea"]:
        assert "--unit word" in cli("kwic", "harbour", "the", *options).err
        assert "Warning" not in cli("kwic", "harbour", "the", *options, "--unit", "char").err
    cli("kwic", "essay", "a", "--sort", "R0").assert_refused(2, "R1,R2")
    cli("kwic", "essay", "a", "--near", "b", "--left", 0, "--right", 0).assert_refused(2, "window")
