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
    run = cli("count", chinese, "--unit", "word", "--format", "json")
    assert "without spaces" in run.err or run.json["settings"]["tokenizer"].startswith("icu")


def test_lemmas_and_parts_of_speech(write):
    path = write(SENTENCE)
    assert lines(path, layer="lemma") == ["私 は 駅 で 新しい 本 を 買う ます た"]
    assert lines(path, layer="pos") == ["代名詞 助詞 名詞 助詞 形容詞 名詞 助詞 動詞 助動詞 助動詞"]
    for tags in "NOUN,VERB", "名詞,動詞":
        assert lines(path, pos=tags) == ["駅", "本", "買い"]
    assert lines(write(WORDS), layer="lemma") == lines(path, layer="lemma")
    assert corpuslab.kwic(path, "買う", layer="lemma").summary["occurrences"] == 1


def test_names_are_proper_nouns(write):
    (table,) = corpuslab.count(write("太郎は京都で本を買った。"), no_names=True).tables.values()
    assert set(table["ngram"]) == {"は", "で", "本", "を", "買っ", "た"}


def test_the_word_before_a_comma(write):
    path = write("雨が降ったけれど、傘は無かった。")
    assert "“けれど”" in corpuslab.before(path, "、", keep_punctuation=True).sentence


def test_another_dictionary(cli, write):
    import unidic_lite

    result = corpuslab.count(write(SENTENCE), dictionary=unidic_lite.DICDIR)
    assert result.summary["tokens"] == 10
    assert result.settings["dictionary"].startswith("unidic_lite (")
    cli("count", write(SENTENCE), "--dictionary", ".").assert_refused(1, "sys.dic")


def test_historical_kana_is_a_warning(write):
    path = write("彼はさうして待つてゐた。誰も來なかつた。さう云ふ譯であつた。")
    assert "historical kana" in corpuslab.count(path, unit="word").warnings[0]


def test_the_japanese_section(write):
    # Two verbs, 買い and 読み; and three modifiers, 新しい, この and ゆっくり.
    path = write("新しい本を買いました。この本は、ゆっくり読みます。犬です。\n" * 10)
    rows = corpuslab.style(path, sections="japanese").to_dict()["tables"]["japanese"]

    def counts(kind):
        return {row["word"]: row["count"] for row in rows if row["kind"] == kind}

    assert counts("particle") == {"を": 10, "は": 10}
    assert counts("auxiliary") == dict.fromkeys(["まし", "た", "ます", "です"], 10)
    assert counts("before a comma") == {"は": 10}
    assert counts("ends a sentence") == dict.fromkeys(["た", "ます", "です"], 10)
    assert rows[0]["mvr"] == 150


def test_the_spaces_of_a_haiku_mark_no_words(write):
    assert lines(write("古池や 蛙飛び込む 水の音"), unit="word")[0].endswith("蛙 飛び込む 水 の 音")
