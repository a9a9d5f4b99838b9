"""The ja extra, with the real tokenizer."""

import unicodedata

import pytest

import corpuslab
from making import lines

fugashi = pytest.importorskip("fugashi", reason="the ja extra is not installed")
SENTENCE = "私は駅で新しい本を買いました。"
WORDS = "私 は 駅 で 新しい 本 を 買い まし た"


def test_words_and_the_tokenizer_in_the_settings(write):
    assert lines(write(SENTENCE), unit="word") == [WORDS]
    for _ in "cold", "cached":
        result = corpuslab.count(write(SENTENCE), unit="word")
        assert result.settings["tokenizer"].startswith("fugashi")
        assert result.settings["dictionary"].startswith("unidic-lite")
        assert result.warnings == []


def test_the_same_as_the_tagger_alone():
    tagger = fugashi.Tagger()
    expected = [
        " ".join(word.surface for word in tagger(line) if word.surface.isalnum())
        for line in lines("mori")
    ]
    assert lines("mori", unit="word") == list(filter(None, expected))


def test_folds_and_other_spellings_do_not_move_the_cuts(write):
    assert lines(write(unicodedata.normalize("NFD", SENTENCE)), unit="word") == [WORDS]
    assert lines(write(SENTENCE), unit="word", fold="voicing") == [WORDS.replace("で", "て")]


def test_split_text_keeps_its_splits(write):
    result = corpuslab.count(write("私は 駅で 新しい本を 買いました"), unit="word")
    assert (result.summary["tokens"], result.settings["dictionary"]) == (4, None)
    assert "phrases" in result.warnings[0]
    assert corpuslab.count(write(WORDS), unit="word").warnings == []


def test_one_very_long_line(write):
    assert corpuslab.count(write(SENTENCE * 20_000), unit="word").summary["tokens"] == 200_000


def test_classical_and_unvoiced_text_is_a_warning(write):
    assert "classical" in corpuslab.count("tabi", unit="word").warnings[0]
    unvoiced = write("\n".join(lines("mori", fold="voicing")))
    assert "no voicing marks" in corpuslab.count(unvoiced, unit="word").warnings[0]


def test_chinese_is_not_taken_for_japanese(cli, write):
    chinese = write("清晨我们离开港口附近的小旅馆，沿着山路慢慢地往上走。")
    run = cli("count", chinese, "--unit", "word", "--json")
    assert "without spaces" in run.err or run.json["settings"]["tokenizer"].startswith("icu")
