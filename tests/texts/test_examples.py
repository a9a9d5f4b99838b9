"""Which occurrence is quoted as the example."""

import pytest

import corpuslab

PROSE = "the long afternoon went by and nobody came down to the quay at all\n"


@pytest.fixture
def shelf(write):
    """The word "m" is on both title pages and in a heading, but is mostly a Frenchman's title."""
    write(
        "by w m thackeray and some other hands\n" + PROSE * 50 + "and m sat\n" + PROSE * 50,
        "shelf/1.txt",
    )
    uses = ["then m de mohun came in to supper\n"] * 2 + [
        "m\n",
        "the letter m stood for nothing at all\n",
    ]
    uses += ["then m de mohun came in to supper\n"] * 2
    write(
        "then m de mohun is the name of this book\n"
        + "".join(PROSE * 20 + use for use in uses)
        + PROSE * 20,
        "shelf/2.txt",
    )
    return "shelf"


def example(result, table, column, value):
    row = result.tables[table].set_index(column).loc[value]
    return row["file"], row["example"]


def test_every_command_quotes_a_typical_use(shelf, write):
    other, expected = write(PROSE * 50), ("2.txt", "then m de mohun came in to supper")
    words = {"unit": "word", "order": 1}
    for boundaries in "none", "both":
        result = corpuslab.compare(shelf, other, boundaries=boundaries, exclusive=1, **words)
        assert example(result, "distinctive_a", "ngram", "m") == expected
        assert example(result, "exclusive_a", "ngram", "m") == expected
    result = corpuslab.keywords(shelf, other)
    assert example(result, "keywords_a", "ngram", "m") == expected
    assert (
        example(corpuslab.after(shelf, "m", unit="word"), "contexts", "context", "de") == expected
    )
    assert (
        example(corpuslab.before(shelf, "de", unit="word"), "contexts", "context", "m") == expected
    )
    phrases = corpuslab.train(shelf, unit="word", order=4, phrases=True)
    assert example(phrases, "phrases", "phrase", expected[1]) == expected
    assert phrases.tables["phrases"]["line"].min() > 20
    report = corpuslab.style(
        "shelf/2.txt", against=write(PROSE * 900), sections="distinctive", order=1
    )
    assert example(report, "distinctive", "ngram", "m") == expected


def test_a_use_in_the_body_outweighs_any_on_title_pages(write):
    write("m m m m m m m m m m m m\n" + PROSE * 99, "shelf/1.txt")
    write(PROSE * 80 + "and m sat down to wait\n" + PROSE * 20, "shelf/2.txt")
    result = corpuslab.keywords("shelf", write(PROSE))
    assert example(result, "keywords_a", "ngram", "m") == ("2.txt", "and m sat down to wait")


def test_the_example_does_not_depend_on_how_many_rows_are_shown(write):
    result = corpuslab.compare(write(("abc " * 9 + "cab\n") * 3000 + PROSE), "essay")
    first, whole = (result.to_dict(top=top)["tables"]["distinctive_a"] for top in (2, None))
    assert first == whole[:2] and 1000 < first[0]["line"] < 2000
