import pytest

import corpuslab
from making import about, epub, lines, place

BOOK = "TIDES\n\nThe boats came in at dusk.\n\nThey left at dawn.\n"
BOOK_LINES = ["TIDES", "The boats came in at dusk.", "They left at dawn."]
HEADER = "The Project Gutenberg eBook of Tides\n\nTitle: Tides\n\nAuthor: Anon\n\n"
LICENCE = "\nTerms of the Project Gutenberg licence follow here.\n" * 5
START = "*** START OF THE PROJECT GUTENBERG EBOOK TIDES ***\n\n"
END = "\n*** END OF THE PROJECT GUTENBERG EBOOK TIDES ***\n"
SMALL_PRINT = (
    "***START**THE SMALL PRINT!**FOR PUBLIC DOMAIN ETEXTS**START***\nWhy lawyers ask for this.\n"
    "*END*THE SMALL PRINT! FOR PUBLIC DOMAIN ETEXTS*Ver.04.29.93*END*\n\n"
)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (START, END + LICENCE),
        ("***START OF THIS PROJECT GUTENBERG EBOOK\nTIDES***\n\n", END + LICENCE),
        (START, "\nEnd of the Project Gutenberg EBook of Tides\n" + END + LICENCE),
        (START, "\nEnd of Project Gutenberg's Tides, by Anon\n" + LICENCE),
        (START + "Produced by a volunteer and the Online\nDistributed Proofreaders\n\n", END),
        (START + "E-text prepared by a volunteer\n\n", END),
        (SMALL_PRINT, "\nEnd of the Project Gutenberg Etext of Tides\n"),
        (SMALL_PRINT, ""),
        (START, ""),
    ],
)
def test_only_the_book(write, before, after):
    path = write(HEADER + before + BOOK + after)
    assert lines(path) == BOOK_LINES
    assert about(path)["metadata"] == {"title": "Tides", "author": "Anon"}


def test_marks_and_notices_inside_the_book(write):
    book = (
        "It was _very_ late.\n\n[Illustration: A boat\n[seen from above]]\n\n"
        "<<THIS ELECTRONIC VERSION OF THE WORKS\nIS FREE.>>\n\n[Illustration]\n\n"
        "Mr. ____ came [at last]."
    )
    path = write(HEADER + START + book + END)
    assert lines(path) == ["It was very late.", "Mr. ____ came [at last]."]
    assert about(path)["removed"]["illustration"] == 2
    assert place(path, "came") == (path, 19)


def test_if_next_to_nothing_would_be_left_the_text_is_kept(write):
    result = corpuslab.text(write(HEADER + START + END + BOOK))
    assert "they left at dawn." in list(result.tables["lines"]["text"])
    assert "next to nothing" in result.warnings[0]


def test_a_text_that_only_mentions_it_is_whole(write):
    text = ["I found it on Project Gutenberg.", "Produced by hand, it is _good_."]
    assert lines(write("\n".join(text))) == text


def test_its_web_pages_and_its_epub(write):
    def page(text):
        return "".join(f"<p>{paragraph}</p>" for paragraph in text.split("\n\n"))

    front, back = page(HEADER + START), page(END + LICENCE)
    assert lines(write(f"<html><body>{front}{page(BOOK)}{back}")) == BOOK_LINES
    book = epub({"1.html": front, "2.html": page(BOOK), "3.html": back})
    assert lines(write(book, "tides.epub")) == BOOK_LINES


@pytest.mark.parametrize("first", [START, SMALL_PRINT])
@pytest.mark.parametrize("second", [START, SMALL_PRINT])
def test_several_books_in_one_file(write, first, second):
    path = write("".join(HEADER + opening + BOOK + END + LICENCE for opening in (first, second)))
    assert lines(path) == BOOK_LINES * 2
    assert "2 books" in corpuslab.text(path).warnings[0]


def test_the_transcribers_matter(write):
    book = "Transcriber's Note:\n\nErrors are mended.\n\nA [Pg 13] b.\n\n[Footnote 1: c]\n"
    assert lines(write(HEADER + START + book + END)) == ["A b."]
