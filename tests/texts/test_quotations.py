"""`--only dialogue` and `--only narration`, and the report's share of dialogue."""

import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
from corpuslab.texts.quotations import find_quotations, keep_only
from making import lower_lines as lines


def words(path, part, **options):
    return " ".join(lines(path, only=part, unit="word", **options))


@pytest.mark.parametrize("marks", ["“”", '""', "‘’", "''", "«»", "»«", "„“", "「」"])
def test_each_style_of_marks(write, marks):
    path = write("He said, {0}Come in.{1} She came. {0}Thanks,{1} she said.".format(*marks))
    assert words(path, "dialogue") == "come in thanks"
    assert words(path, "narration") == "he said she came she said"


@pytest.mark.parametrize(
    ("text", "dialogue"),
    [
        (
            "‘I don’t know the boys’ names,’ he said. The girls’ hats fell.",
            "i don't know the boys names",
        ),
        ("“He said ‘no’ twice,” she said.", "he said no twice"),
        ("« Viens », dit-il.", "viens"),
        ("— Ven —dijo ella—, ven aquí.\n\nEl perro vino.\n\n— Bien.", "ven ven aquí bien"),
        ("“One.\n\n“Two.\n\n“Three,” he said.\n\nEnd.", "one two three"),
        ('"One.\n\n"Two," he said.\n\nEnd.', "one two"),
        ("“Unclosed.\n\nThey left.\n\n“Closed,” he said.", "unclosed closed"),
        ('"Unclosed.\n\nThey left.\n\n"Closed," he said.', "unclosed closed"),
        ("A stray” mark. “Yes,” he said.", "yes"),
    ],
)
def test_speech(write, text, dialogue):
    assert words(write(text), "dialogue") == dialogue


def test_no_pair_joins_two_speeches_and_a_passage_keeps_its_line(write):
    path = write("Rain.\n\n“Come,” he said, “in.”")
    assert lines(path, only="dialogue") == ["come,", "in."]
    (hits,) = corpuslab.kwic(path, "in", only="dialogue").tables.values()
    assert list(hits["line"]) == [3]


def test_a_speech_of_several_sentences_survives_their_splitting(write):
    path = write("“One is here. Two is here. Three is here.” He left.")
    assert words(path, "narration", split="sentence") == "he left"


def test_the_report_gives_the_share_for_chinese_on_one_line(write):
    path = write("他走过来说：“你好朋友。”然后他就走了。" * 200)  # 4 of 15 letters
    (row,) = corpuslab.style(path, sections="dialogue").to_dict()["tables"]["dialogue"]
    assert (row["dialogue_share"], row["quotations"]) == (pytest.approx(4 / 15), 200)


@given(st.lists(st.sampled_from([*"“”\"‘’'«»„「」—.,\n", "\n\n", " a ", " b "]), max_size=40))
def test_dialogue_and_narration_divide_the_words_between_them(parts):
    text = "".join(parts)
    found = find_quotations(text)
    assert all(0 <= start < stop <= len(text) for start, stop in found.spans)
    kept = " ".join(keep_only(text, found, part) for part in ("dialogue", "narration"))
    assert Counter(re.findall("[ab]", kept)) == Counter(re.findall("[ab]", text))
