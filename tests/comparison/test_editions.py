import re
import unicodedata

import pytest
import regex

import corpuslab
from corpuslab.corpus.catalogue import samples

HARBOUR, ESSAY, TABI, MORI = (
    samples()[name].read_text("utf-8") for name in ("harbour", "essay", "tabi", "mori")
)
KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ"))}
GREEK = str.maketrans("abcdefghijklmnopqrstuvwxyz", "αβψδεφγηιξκλμνοπϙρστθωϝχυζ")


def unvoiced(text):
    return re.sub("[\u3099\u309a]", "", unicodedata.normalize("NFD", text))


def warnings(write, a, b, **options):
    found = corpuslab.compare(write(a, "a.txt"), write(b, "b.txt"), **options).warnings
    return [warning for warning in found if not warning.startswith("KL")]


def test_texts_that_differ_only_in_style_get_no_warning(write):
    assert corpuslab.compare("harbour", "essay").warnings == []
    assert warnings(write, MORI[:1200], MORI[1200:]) == []


@pytest.mark.parametrize(
    ("a", "b", "cause", "option", "remedy"),
    [
        (
            regex.sub(r"\p{P}", "", HARBOUR),
            ESSAY,
            "a.txt has no punctuation",
            "--no-punctuation",
            {"no_punctuation": True},
        ),
        (MORI, unvoiced(MORI), "b.txt has no voicing marks", "--fold voicing", {"fold": "voicing"}),
        (MORI, " ".join(MORI), "a.txt has no spaces", "--no-spaces", {"no_spaces": True}),
        (
            MORI,
            MORI + "こゝろ、つれ／＼。" * 20,
            "a.txt has no iteration",
            "--fold iteration-marks",
            {"fold": "iteration-marks"},
        ),
        (
            ESSAY,
            ESSAY.replace("re", "ré"),
            "a.txt has no accents",
            "--fold accents",
            {"fold": "accents"},
        ),
        (
            MORI,
            MORI.replace("「", "『").replace("」", "』"),
            "Quotation marks",
            "--no-punctuation",
            {"no_punctuation": True},
        ),
        (
            ESSAY.replace(" the ", ' "the" '),
            ESSAY.replace(" the ", " `the' "),
            "Quotation marks",
            "--no-punctuation",
            {"no_punctuation": True},
        ),
        (MORI, MORI.translate(KATAKANA), "different scripts", "--fold kana", {"fold": "kana"}),
        (
            ESSAY,
            ESSAY[:2000] + ESSAY.lower().translate(GREEK),
            "different scripts",
            "--script latin",
            {"script": "latin"},
        ),
    ],
    ids=[
        "punctuation",
        "voicing",
        "spaces",
        "iteration",
        "accents",
        "brackets",
        "quotes",
        "kana",
        "mixed",
    ],
)
def test_the_remedy_that_a_warning_names_ends_it(write, a, b, cause, option, remedy):
    (warning,) = warnings(write, a, b)
    assert cause in warning and option in warning
    assert warnings(write, a, b, **remedy) == []


def test_scripts_with_nothing_in_common(write):
    (warning,) = warnings(write, HARBOUR, TABI)
    assert "a.txt is latin (100%)" in warning and "b.txt is hiragana" in warning


def test_case_matters_only_where_it_is_kept(write):
    assert warnings(write, HARBOUR, HARBOUR.lower()) == []
    assert "drop --keep-case" in warnings(write, HARBOUR, HARBOUR.lower(), keep_case=True)[0]


def test_a_few_words_without_punctuation_prove_nothing(write):
    assert warnings(write, "the boat came in", HARBOUR) == []


def test_real_editions(data):
    def advice(a, b, **options):
        result = corpuslab.compare(data / "textbook" / a, data / "textbook" / b, **options)
        return re.findall(r"add (--.*?)\.", " ".join(result.warnings))

    assert advice("alice.txt", "alice.full.txt") == ["--no-punctuation"]
    assert advice("alice.txt", "alice.full.txt", unit="word", order=1) == ["--no-punctuation"]
    assert advice("ginga.txt", "ginga.split.txt") == ["--no-spaces"]
    assert advice("alice.train.txt", "alice.test.txt") == []
