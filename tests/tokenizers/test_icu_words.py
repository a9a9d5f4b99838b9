"""The icu extra, with the real tokenizer."""

import pytest
import treebanks

import corpuslab
from making import lines

pytest.importorskip("icu4py", reason="the icu extra is not installed")


@pytest.mark.parametrize(
    "words",
    [
        "我们 喜欢 学习 中文",
        "ฉัน ชอบ อ่าน หนังสือ",
        "ຂ້ອຍ ມັກ ອ່ານ ປຶ້ມ",
        "ខ្ញុំ ស្រឡាញ់ អ្នក",
        "ကျွန်တော် ကျောင်း သွား",
    ],
)
def test_words_without_their_spaces_are_found_again(write, words):
    path = write(words.replace(" ", "") + ".\n" + words.replace(" ", "") * 3)
    assert lines(path, unit="word")[0] == words
    assert corpuslab.kwic(path, words.split()[1], unit="word").summary["occurrences"] == 4
    assert corpuslab.count(path, unit="word").settings["dictionary"].startswith("ICU")


def test_split_text_keeps_its_words_and_latin_words_stay_whole(write):
    assert lines(write("我 们 喜欢 学习中文"), unit="word") == ["我 们 喜欢 学习中文"]
    assert lines(write("我们喜欢学习don't和𠀀字典。"), unit="word")[0].split()[3] == "don't"


def test_spaces_that_mark_no_words_are_ignored(write):
    text = "我们喜欢学习中文他们喜欢音乐"
    expected = lines(write(text), unit="word")
    assert lines(write(" ".join(text)), unit="word") == expected
    assert lines(write(f"{text[:8]} {text[8:]}"), unit="word") == expected


def test_a_fold_does_not_move_the_cuts(write):
    assert lines(write("我們喜歡學習中文。"), unit="word", fold="han-variants") == [
        "我们 喜欢 学习 中文"
    ]


def test_chinese_against_a_treebank(data):
    assert treebanks.scores(data / "treebanks/chinese.conllu", "plain.txt")[0] >= 0.74
