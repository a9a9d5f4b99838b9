import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

import corpuslab
import naive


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
