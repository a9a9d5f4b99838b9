"""Tests of the example plugin. Install the plugin before you run them."""

import math

import pytest

import corpuslab
from corpuslab.testing import check_smoother


def test_the_smoother_passes_the_standard_checks():
    check_smoother("one-count")


def test_the_smoother_follows_its_formula(tmp_path):
    (tmp_path / "train.txt").write_text("aab")
    (tmp_path / "test.txt").write_text("a")
    # b and </s> occur once, so α = 3; V = 4. p(a) = (2 + 3/4) / 7, p(</s>) = (1 + 3/4) / 7.
    result = corpuslab.score(
        tmp_path / "test.txt", train=tmp_path / "train.txt", model="one-count", order=1
    )
    assert result.summary["log_likelihood"] == pytest.approx(math.log(2.75 / 7 * 1.75 / 7))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["et", "l'été", "un", "à", "été"]),
        ({"shortest": 3}, ["l'été", "été"]),
        ({"shortest": 3, "keep_case": True}, ["Paris", "l'été", "paris", "été"]),
        ({"shortest": 3, "fold": "accents"}, ["ete", "l'ete"]),
        ({"tokenizer": "elisions"}, ["et", "l'", "un", "à"]),
    ],
)
def test_hapaxes_obeys_its_own_and_the_shared_options(tmp_path, options, expected):
    path = tmp_path / "text.txt"
    path.write_text("un été à Paris, et l'été paris", "cp1252")
    result = corpuslab.hapaxes(path, encoding="cp1252", **options)
    assert list(result.tables["words"]["word"]) == expected
    assert result.summary["hapaxes"] == len(expected)


def test_the_tokenizer_splits_at_elisions_and_drops_quotation_marks(tmp_path):
    path = tmp_path / "text.txt"
    path.write_text("L’homme qu'il aime, dit-il, c'est 'l'homme'.", "utf-8")
    lines = corpuslab.text(path, tokenizer="elisions").tables["lines"]["text"]
    assert list(lines) == ["l' homme qu' il aime dit il c' est l' homme"]
    assert corpuslab.kwic(path, "l'", tokenizer="elisions").summary["occurrences"] == 2
