import math
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import jensenshannon
from scipy.stats import chi2_contingency, entropy

import corpuslab
import naive

orders = st.integers(1, 3)
SCORES = ["log-likelihood", "log-ratio", "log-odds", "js-share"]


@pytest.fixture
def compare(write):
    def compare(a, b, **options):
        return corpuslab.compare(write(a), write(b), no_cache=True, **options).to_dict()

    return compare


def counted(text, order):
    return Counter({"".join(k): n for k, n in naive.ngrams(naive.lines(text), order).items()})


def vectors(a, b):
    keys = sorted(a | b)
    return np.array([a[key] for key in keys]), np.array([b[key] for key in keys])


def distinctive(result):
    return result["tables"]["distinctive_a"] + result["tables"]["distinctive_b"]


@given(naive.small_texts, naive.small_texts, orders, st.sampled_from([0.5, 0.01, 2]))
def test_divergences_equal_scipys(compare, a, b, order, alpha):
    summary = compare(a, b, order=order, alpha=alpha)["summary"]
    p, q = vectors(counted(a, order), counted(b, order))
    assert (summary["tokens_a"], summary["tokens_b"]) == (p.sum(), q.sum())
    assert summary["union_types"] == len(p)
    assert summary["kl_ab"] == approx(entropy(p + alpha, q + alpha, base=2), abs=1e-12)
    assert summary["kl_ba"] == approx(entropy(q + alpha, p + alpha, base=2), abs=1e-12)
    assert summary["js"] == approx(jensenshannon(p, q, base=2) ** 2, abs=1e-12)


@given(naive.small_texts, naive.small_texts, orders)
def test_log_likelihood_equals_scipys(compare, a, b, order):
    in_a, in_b = counted(a, order), counted(b, order)
    expected = {}
    for ngram in in_a | in_b:
        cells = [[each[ngram], each.total() - each[ngram]] for each in (in_a, in_b)]
        if lean := in_a[ngram] * in_b.total() - in_b[ngram] * in_a.total():
            g2 = chi2_contingency(cells, correction=False, lambda_="log-likelihood").statistic
            expected[ngram] = math.copysign(g2, lean)
    result = compare(a, b, order=order)
    assert {row["ngram"]: row["score"] for row in distinctive(result)} == approx(expected, abs=1e-9)
    for name, sign in ("distinctive_a", 1), ("distinctive_b", -1):
        keys = [(-sign * row["score"], row["ngram"]) for row in result["tables"][name]]
        assert keys == sorted(keys) and all(score < 0 for score, _ in keys)


def test_the_other_scores_worked_by_hand(compare):
    def scores(keyness, **options):
        result = compare("aaab", "abbbbbcc", order=1, keyness=keyness, **options)
        return {row["ngram"]: row["score"] for row in distinctive(result)}

    # a is 3/4 against 1/8, and b 1/4 against 5/8. c, 0.5/4 against 2/8, has a zero taken as 0.5.
    assert scores("log-ratio") == approx({"a": math.log2(6), "b": math.log2(0.4), "c": -1})
    # With the pooled counts (4, 6, 2) added, a is 7 of 16 against 5 of 20.
    assert scores("log-odds")["a"] == approx(math.log(7 / 9 / (5 / 15)) / math.sqrt(1 / 7 + 1 / 5))
    half = math.log(5 / 5 / (3 / 11)) / math.sqrt(1 / 5 + 1 / 3)
    assert scores("log-odds", set={"prior": 0.5})["a"] == approx(half)
    shares = scores("js-share")
    assert sum(map(abs, shares.values())) == approx(1)
    # Only B has c, so its term is half of its frequency.
    assert shares["c"] == approx(-1 / 8 / jensenshannon([3, 1, 0], [1, 5, 2], base=2) ** 2)


@pytest.mark.parametrize(
    ("length", "options", "segment", "zeta"),
    [
        (14, {}, 3, 1 / 4),  # 14 // 4 = 3: xxx|aaa|aaa|aaa, and two tokens left over
        (14, {"segment": 2}, 2, 2 / 7),  # xx|xa|aa|aa|aa|aa|aa
        (10_000, {}, 2000, 1 / 5),  # The default fits, being under a quarter of the text.
    ],
)
def test_zeta_reports_the_segment_size_that_it_used(compare, length, options, segment, zeta):
    result = compare("xxx".ljust(length, "a"), "b" * 12_000, order=1, keyness="zeta", set=options)
    assert result["settings"]["segment"] == segment
    assert {row["ngram"]: row["score"] for row in distinctive(result)}["x"] == approx(zeta)


def test_a_short_text_never_favours_what_it_lacks(compare):
    result = compare("aab", "ab" * 50 + "z", order=1, keyness="log-ratio")
    assert [row["ngram"] for row in result["tables"]["distinctive_a"]] == ["a"]


def test_min_count_hides_rows_and_changes_no_statistic(compare):
    texts = "aaabxx", "abbbbbc"
    whole, cut = compare(*texts, order=1), compare(*texts, order=1, min_count=3)
    assert [row["ngram"] for row in distinctive(cut)] == ["a", "b"]
    assert cut["summary"] == whole["summary"]


def swapped(key):
    return "_".join({"a": "b", "b": "a", "ab": "ba", "ba": "ab"}.get(p, p) for p in key.split("_"))


@given(naive.unicode_texts, naive.unicode_texts, orders, st.sampled_from(SCORES))
def test_swapping_the_texts_swaps_the_results(write, a, b, order, keyness):
    texts = write("\n".join([a] * 15)), write("\n".join([b] * 15))
    options = {"order": order, "keyness": keyness, "exclusive": "2-3", "no_cache": True}
    one = corpuslab.compare(*texts, **options).to_dict()
    other = corpuslab.compare(*texts[::-1], **options).to_dict()
    assert one["summary"]["js_noise"] is not None
    assert one["summary"] == {swapped(key): value for key, value in other["summary"].items()}
    for name, rows in other["tables"].items():
        signed = ("score", "log_ratio") if name.startswith("distinctive") else ()
        expected = [{swapped(k): -v if k in signed else v for k, v in r.items()} for r in rows]
        assert one["tables"][swapped(name)] == expected


@pytest.mark.parametrize("keyness", SCORES)
@pytest.mark.parametrize("text", ["aaaa", "abc " * 100])
def test_a_text_does_not_differ_from_itself(compare, text, keyness):
    result = compare(text, text, keyness=keyness)
    assert [result["summary"][key] for key in ("js", "kl_ab", "kl_ba")] == [0, 0, 0]
    assert not result["summary"]["beyond_noise"]
    assert not any(result["tables"].values())


def test_texts_with_nothing_in_common(compare):
    result = compare("abcabc", "xyzxyzx", alpha=0)
    assert (result["summary"]["js"], result["summary"]["kl_ab"]) == (1, None)
    assert any("infinite" in warning and "--alpha" in warning for warning in result["warnings"])


def test_kl_is_flagged_where_smoothing_passes_a_tenth(write):
    # Smoothing adds 0.5 × 4 types = 2, which is a tenth of 20.
    long = write("abcd" * 30)
    assert corpuslab.compare(write("abbcd" * 4), long, order=1).warnings == []
    result = corpuslab.compare(write("abbcd" * 3 + "abcd", "short.txt"), long, order=1)
    assert "KL mostly measures size" in result.warnings[0] and "short.txt" in result.warnings[0]
    assert "KL" not in result.sentence


@given(naive.small_texts, naive.small_texts, st.integers(2, 3))
def test_contexts_equal_a_naive_conditional_kl(compare, a, b, order):
    in_a, in_b = counted(a, order), counted(b, order)
    expected = {}
    for context in {ngram[:-1] for ngram in in_a} & {ngram[:-1] for ngram in in_b}:
        after = [Counter({k: n for k, n in c.items() if k[:-1] == context}) for c in (in_a, in_b)]
        p, q = vectors(*after)
        if (p * q.sum() != q * p.sum()).any():
            kl_ab, kl_ba = entropy(p + 0.5, q + 0.5, base=2), entropy(q + 0.5, p + 0.5, base=2)
            score = p.sum() / in_a.total() * kl_ab + q.sum() / in_b.total() * kl_ba
            lead = max(p / p.sum() - q / q.sum())
            expected[context] = approx([p.sum(), q.sum(), kl_ab, kl_ba, score, lead], abs=1e-12)
    rows = compare(a, b, order=order)["tables"]["continuations"]
    names = "count_a", "count_b", "kl_ab", "kl_ba", "score"
    found = {r["context"]: [*map(r.get, names), r["next_a_in_a"] - r["next_a_in_b"]] for r in rows}
    assert found == expected
    assert [row["score"] for row in rows] == sorted((row["score"] for row in rows), reverse=True)
    for row in rows:
        assert row["next_b_in_b"] == in_b[row["context"] + row["next_b"]] / row["count_b"]


def test_an_example_is_the_files_own_words_and_line(write):
    write("Nothing.\n", "a/1.txt")
    write("\ufeff\r\nTitle\r\n\r\n  “The  Cafe\u0301—DON’T,” she said.\r\n", "a/2.txt")
    result = corpuslab.compare("a", write("other words here"), unit="word", order=3)
    row = result.tables["distinctive_a"].set_index("ngram").loc["the café don't"]
    assert (row["file"], row["line"]) == ("2.txt", 4)
    assert row["example"] == "“The  Cafe\u0301—DON’T,” she said."
    assert "<mark>The  Cafe\u0301—DON’T</mark>" in result._repr_html_()


@given(naive.unicode_texts, naive.unicode_texts, orders, st.sampled_from(["none", "end", "both"]))
def test_every_example_is_on_its_line_and_has_its_ngram(compare, a, b, order, boundaries):
    for row in distinctive(compare(a, b, order=order, boundaries=boundaries, keep_case=True)):
        line = Path(row["file"]).read_text("utf-8").split("\n")[row["line"] - 1]
        assert row["example"] in line
        (prepared,) = naive.lines(f"|{row['example']}|", keep_case=True)
        ngram = re.sub(r"^<s>|</s>$", "", row["ngram"])
        assert ngram.replace("\\", "").strip() in "".join(prepared).replace("\\", "")


def test_a_single_late_occurrence_is_found_beside_a_sampled_one(compare):
    rows = compare("abab\n" * 60_000 + "xy", "ab")["tables"]["distinctive_a"]
    assert {row["ngram"]: row["line"] for row in rows} == {"ba": approx(30_000, 0.01), "xy": 60_001}


def test_the_opening_sentence_says_what_was_found(write):
    sentence = corpuslab.compare("harbour", "essay").sentence
    assert sentence.startswith("harbour.txt and essay.txt differ in their character pairs by more")
    assert "harbour.txt favours “" in sentence
    short = corpuslab.compare("harbour", write("a few words", "note.txt"))
    assert "note.txt is too short to tell" in short.sentence
    assert (short.summary["js_noise"], short.summary["beyond_noise"]) == (None, None)


def test_texts_with_one_name_are_told_apart(write):
    result = corpuslab.compare(write("ab", "x/t.txt"), write("ba", "y/t.txt"))
    assert result.sentence.startswith(f"{Path('x/t.txt')} and {Path('y/t.txt')}")
