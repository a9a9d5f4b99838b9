import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
import naive
from corpuslab.counts import ngrams

boundaries = st.sampled_from(["none", "end", "both"])


def rows(path, **options):
    return corpuslab.count(path, no_cache=True, **options).to_dict()["tables"]["ngrams"]


def counts(path, **options):
    return [(row["ngram"], row["count"]) for row in rows(path, **options)]


def ranked(expected, unit="char"):
    pairs = [(naive.spelt(ngram, unit), count) for ngram, count in expected.items()]
    return sorted(pairs, key=lambda pair: (-pair[1], pair[0]))


@given(naive.unicode_texts, st.integers(1, 5), boundaries, st.booleans())
def test_counts_equal_a_counters_on_any_unicode(write, text, order, boundaries, raw):
    expected = naive.ngrams(naive.lines(text, raw=raw), order, boundaries)
    assert counts(write(text), order=order, boundaries=boundaries, raw=raw) == ranked(expected)


@given(
    st.lists(st.sampled_from(["a ", "b ", "<s> ", "\\<s> ", "</s> ", "x<s> ", "\n"])),
    st.integers(1, 3),
    boundaries,
)
def test_word_counts_equal_a_counters(write, words, order, boundaries):
    text = "a b a\n" + "".join(words)
    expected = naive.ngrams(naive.lines(text, "word", raw=True), order, boundaries)
    options = {"order": order, "boundaries": boundaries, "unit": "word", "raw": True}
    assert counts(write(text), **options) == ranked(expected, "word")


@pytest.mark.parametrize("max_dense_keys", [0, 2**24])
@pytest.mark.parametrize("letters", [2, 255, 256, 257])
def test_long_texts_by_sorting_and_by_table(write, monkeypatch, max_dense_keys, letters):
    monkeypatch.setattr(ngrams, "_MAX_DENSE_KEYS", max_dense_keys)
    text = "".join(
        chr(0x4E00 + i * i % 1009 % letters) + "\n" * (i % 97 < 3) for i in range(140_000)
    )
    text += "".join(chr(0x4E00 + i) for i in range(letters))
    expected = naive.ngrams([list(line) for line in text.split()], 3, "both")
    assert counts(write(text), order=3, boundaries="both") == ranked(expected)


def test_statistics_worked_by_hand(write):
    result = corpuslab.count(write("abac\nab"), order=2)
    assert result.summary == {"tokens": 4, "types": 3, "entropy": 1.5}
    assert result.tables["ngrams"].to_numpy().tolist() == [
        ["ab", 2, 0.5, 2 / 3],
        ["ac", 1, 0.25, 1 / 3],
        ["ba", 1, 0.25, 1.0],
    ]


def test_text_that_spells_a_marker_is_not_one(write):
    found = dict(counts(write("<s>"), order=3, boundaries="both"))
    assert found == {"<s><s": 1, "\\<s>": 1, "s></s>": 1}


def test_a_single_type_has_no_entropy(write):
    entropy = corpuslab.count(write("aaa")).summary["entropy"]
    assert (entropy, math.copysign(1, entropy)) == (0, 1)


def test_an_order_longer_than_every_line_counts_nothing_and_says_so(write):
    result = corpuslab.count(write("abc\nde"), order=32)
    assert result.summary == {"tokens": 0, "types": 0, "entropy": None}
    assert result.tables["ngrams"].empty
    assert "lower -n" in result.warnings[0]


def test_one_line_of_ten_million_characters(write):
    assert counts(write("ab" * 5_000_000), order=2) == [("ab", 5_000_000), ("ba", 4_999_999)]


@given(naive.small_texts, st.integers(1, 6))
def test_the_top_rows_are_the_first_of_all_rows(write, text, top):
    result = corpuslab.count(write(text), order=2, no_cache=True)
    assert result.to_dict(top=top)["tables"]["ngrams"] == result.to_dict()["tables"]["ngrams"][:top]
