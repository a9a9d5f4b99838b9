import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
import naive


def exclusive(write, a, b, lengths, **options):
    result = corpuslab.compare(write(a), write(b), exclusive=lengths, no_cache=True, **options)
    return result.to_dict()["tables"]


def every_string(text):
    lines = naive.lines(text)
    return {"".join(k): n for order in range(1, 60) for k, n in naive.ngrams(lines, order).items()}


@given(
    naive.small_texts,
    naive.small_texts,
    st.integers(1, 4),
    st.integers(0, 3),
    st.integers(1, 2),
    st.integers(1, 2),
)
def test_phrases_equal_brute_force(write, a, b, shortest, more, min_count, copies):
    a = "\n".join([a] * copies)
    in_a, in_b = every_string(a), every_string(b)
    expected = {
        max((s for s in in_a if ngram in s and in_a[s] == count), key=len): count
        for ngram, count in in_a.items()
        if shortest <= len(ngram) <= shortest + more and ngram not in in_b and count >= min_count
    }
    rows = exclusive(write, a, b, (shortest, shortest + more), min_count=min_count)["exclusive_a"]
    assert sorted((row["phrase"], row["count_a"]) for row in rows) == sorted(expected.items())
    for row in rows:
        assert row["ngram"] in row["phrase"] and row["ngram"] not in in_b
        assert len(row["ngram"]) == min(len(row["phrase"]), shortest + more)
        assert (in_a[row["ngram"]], row["count_b"]) == (row["count_a"], 0)
    keys = [(-row["count_a"], row["ngram"]) for row in rows]
    assert keys == sorted(keys)


def test_a_formula_is_one_row_with_its_example(write):
    a = "一あしひきのやま二\n三あしひきのやま四\n五あしひきのやま六"
    tables = exclusive(write, a, "やまのあし\nあしたあした", "3-5", min_count=2)
    (row,) = tables["exclusive_a"]
    assert (row["phrase"], row["ngram"], row["count_a"]) == ("あしひきのやま", "あしひきの", 3)
    assert (row["example"], row["line"]) == ("三あしひきのやま四", 2)
    assert [(row["phrase"], row["count_b"]) for row in tables["exclusive_b"]] == [("あした", 2)]


def test_words_fold_too(write):
    a = "so said the March Hare.\nThen said the March Hare, no"
    (row,) = exclusive(write, a, "he said so", "2-3", unit="word", min_count=2)["exclusive_a"]
    assert row["phrase"] == "said the march hare"


def test_a_long_text_pasted_twice_is_one_phrase(write):
    line = " ".join(str(number * number) for number in range(20_000))
    rows = exclusive(write, f"{line}\n{line}", "ab", "32")["exclusive_a"]
    assert [(row["phrase"], row["count_a"]) for row in rows] == [(line, 2)]


@pytest.mark.parametrize("lengths", ["7-3", "0-3", "3-33", "three", "3-", ""])
def test_bad_lengths_are_refused(cli, lengths):
    cli("compare", "harbour", "essay", "--exclusive", lengths).assert_refused(2, "--exclusive")
