"""--split: wrapped prose, verse, sentences and paragraphs."""

import textwrap

import pytest

from corpuslab.corpus.catalogue import samples
from making import about, lines, place

VERSE = """\
The boats come in when day is done,
And gulls go wheeling round the pier;
The nets are hung to catch the sun
That will not shine again this year.

The keeper climbs his winding stair
And trims the lamp above the bay,
While children on the shingle stare
At ships that pass and will not stay.
"""


def paragraphs(name):
    return [
        " ".join(line.split()) for line in samples()[name].read_text("utf-8").split("\n") if line
    ]


def wrapped(name, width, between="\n\n", **options):
    options = {"break_on_hyphens": False, "break_long_words": False, **options}
    return between.join(textwrap.fill(each, width, **options) for each in paragraphs(name))


@pytest.mark.parametrize("name", ["harbour", "essay"])
@pytest.mark.parametrize("width", [40, 60, 72, 80, 100])
@pytest.mark.parametrize("options", [{}, {"break_on_hyphens": True}, {"initial_indent": "   "}])
def test_one_book_at_any_width(write, name, width, options):
    path = write(wrapped(name, width, **options))
    assert (lines(path), about(path)["split"]) == (lines(name), "paragraph")


@pytest.mark.parametrize("width", [50, 72, 100])
def test_with_no_blank_lines_a_short_or_indented_line_marks_a_paragraph(write, width):
    assert lines(write(wrapped("essay", width, "\n", initial_indent="  "))) == lines("essay")
    # A last line that happens to be full leaves no trace.
    found, true = lines(write(wrapped("essay", width, "\n"))), lines("essay")
    assert " ".join(found) == " ".join(true)
    assert 0.75 * len(true) <= len(found) <= len(true)


@pytest.mark.parametrize("width", [20, 35, 50])
def test_unspaced_text_is_joined_with_no_space(write, width):
    pieces = ([p[i : i + width] for i in range(0, len(p), width)] for p in paragraphs("mori"))
    assert lines(write("\n\n".join(map("\n".join, pieces)))) == lines("mori")


@pytest.mark.parametrize("text", [VERSE * 5, VERSE.lower() * 5, VERSE.replace("\n\n", "\n") * 5])
def test_verse_keeps_its_lines(write, text):
    assert lines(write(text)) == [line for line in text.split("\n") if line]


def test_lists_and_single_sentences_keep_their_lines(write):
    sentences = lines("harbour", split="sentence")
    assert lines(write("\n".join(sentences))) == sentences
    assert len(lines("words")) == len(paragraphs("words"))


def test_line_and_paragraph_are_obeyed(write):
    text = wrapped("essay", 70)
    assert len(lines(write(text), split="line")) == len(list(filter(None, text.split("\n"))))
    stanzas = [" ".join(stanza.split()) for stanza in VERSE.split("\n\n")]
    assert lines(write(VERSE), split="paragraph") == stanzas


@pytest.mark.parametrize("split", ["auto", "sentence"])
def test_an_unwrapped_word_keeps_its_own_line(write, split):
    rows = wrapped("essay", 70).split("\n")
    rows[40] = "zzz" + rows[40][3:]
    assert place(write("\n".join(rows)), "zzz", split=split)[1] == 41


@pytest.mark.parametrize(
    "text",
    [
        "Mr. Brown met Dr. J. R. Green. |They left at 3.30 p.m. on foot. |Why? |Who knows!",
        '"Go home." |He went. |"Oh dear!" said she. |(It rained.) |So it ended.',
        '"Who?" Alice asked. |"Stop!" I cried. |"Why?" |Alice said nothing. |See Matt. 5:3.',
        "Am 3. Oktober kam z. B. Goethe. |Er blieb.",
        "「うん。」|もう夜だ。|「そうだ。」|ところが雨だ。",
        "See No. 5 on p. 12. |It was I. |Then we went.",
        "朝が来た。|「行こう！」|「もう遅い。」と言った。|本当？|はい。",
        "वह घर गया। |फिर आया।",
    ],
)
def test_sentences(write, text):
    expected = [sentence.strip() for sentence in text.split("|")]
    assert lines(write(text.replace("|", "")), split="sentence") == expected


def test_sentences_are_the_same_at_any_width(write):
    assert lines(write(wrapped("essay", 55)), split="sentence") == lines("essay", split="sentence")


def test_raw_keeps_the_lines(cli, write):
    path = write(wrapped("essay", 70))
    assert lines(path, raw=True) == [line for line in wrapped("essay", 70).split("\n") if line]
    cli("text", path, "--raw", "--split", "sentence").assert_refused(2, "--raw", "--split")


@pytest.mark.parametrize("measure", [50, 65, 80])
def test_lines_copied_from_proportional_type(write, measure):
    def inches(text):
        return sum(0.5 if c in "ijlft,.; " else 1.7 if c in "mw" else 1.15 for c in text)

    rows = []
    for paragraph in paragraphs("essay"):
        rows += ["", ""]
        for word in paragraph.split():
            rows += [""] * (inches(f"{rows[-1]} {word}") > measure)
            rows[-1] = f"{rows[-1]} {word}".strip()
    assert lines(write("\n".join(rows))) == lines("essay")


def test_double_spacing(write):
    assert lines(write(wrapped("essay", 70).replace("\n", "\n\n"))) == lines("essay")
    assert len(lines(write(VERSE.replace("\n", "\n\n") * 5))) == 8 * 5


def test_a_soft_hyphen_after_no_letter_breaks_no_word(write):
    path = write("one two\n\xad\nthree four \xad\nfive har\xad\nbour")
    assert lines(path) == ["one two", "three four", "five harbour"]
