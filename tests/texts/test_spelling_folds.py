"""The folds for old and variant spellings, and the hint that a failed search gives."""

import pytest

import corpuslab
from making import lower_lines as lines


@pytest.mark.parametrize(
    ("fold", "text", "expected"),
    [
        ("long-s", "Bleſſed ſun", "blessed sun"),
        ("vowel-points", "בְּרֵאשִׁית כׇּל־", "בראשית כל־"),
        ("vowel-points", "كِتَـــابٌ أَب", "كتاب أب"),
        ("han-variants", "國国 學学 廣広广", "国国 学学 广广广"),
        ("iteration-marks", "なと人／＼", "なと人人"),
        ("iteration-marks", "いろ／＼ さま／″＼", "いろいろ さまざま"),
        ("iteration-marks", "猶ところ／＼", "猶ところところ"),
        ("iteration-marks", "そろりそろりと、そろり／＼", "そろりそろりと、そろりそろり"),
    ],
)
def test_folds(write, fold, text, expected):
    assert lines(write(text), fold=fold) == [expected]


def test_guessed_repeats_are_counted(write):
    result = corpuslab.count(
        write("人／＼、はるはる、はる／＼、いとつれ／＼"), fold="iteration-marks"
    )
    assert "for 1 of its 3 long iteration marks" in result.warnings[0]


@pytest.mark.parametrize(
    ("text", "query", "options", "hint"),
    [
        ("the ſun", "sun", {}, "--fold long-s."),
        ("the ſun", "sun", {"unit": "word"}, "--fold long-s."),
        ("中國", "中国", {}, "--fold han-variants."),
        ("שָׁלוֹם", "שלום", {"unit": "word"}, "--fold vowel-points."),
        ("un cafe", "café", {}, "--fold accents."),
        ("ひと／＼", "ひとびと", {}, "--fold iteration-marks,voicing."),
        ("rainfall", "rain", {"unit": "word"}, "--unit char"),
        ("she goes", "went", {"layer": "lemma", "language": "en"}, "“go”"),
    ],
)
@pytest.mark.parametrize("command", ["kwic", "before"])
def test_a_search_that_finds_nothing_names_what_would(
    cli, write, command, text, query, options, hint
):
    flags = [f"--{name}={value}" for name, value in options.items()]
    run = cli(command, write(text), query, *flags)
    assert hint in " ".join((run.out + run.err).split())


def test_no_hint_is_given_for_what_is_not_there(write):
    assert corpuslab.kwic(write("the ſun"), "moon").warnings == []


@pytest.mark.parametrize(
    "sentences",
    [
        ["We met at 5 p.m.", "She was late."],
        ["We met at 5 p.m. on Monday.", "Wm. Blake came."],
        ["It was 9 a.m. Monday when Thos. Hardy left the U.S.", "He came back."],
    ],
)
def test_abbreviations_and_the_ends_of_sentences(write, sentences):
    assert lines(write(" ".join(sentences)), split="sentence", keep_case=True) == sentences
