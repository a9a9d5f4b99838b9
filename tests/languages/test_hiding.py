"""`--no-stopwords`, `--no-names` and `--stoplist` hide rows, and change no count."""

import pytest

import corpuslab

TEXT = (
    "It was late, and Anna met Mr. Brook at the mill. The miller gave Anna the key, and I took "
    "Anna's hat. Rain fell on the mill, and the rain was cold. They said that Brook was gone.\n"
)


def rows(result):
    table = next(iter(result.to_dict(top=None)["tables"].values()))
    return {row["ngram"]: row for row in table}


def test_hidden_rows_change_no_figure(write):
    path = write(TEXT)
    whole, result = corpuslab.count(path, unit="word"), corpuslab.count(path, no_stopwords=True)
    assert result.summary == whole.summary
    assert rows(result).items() < rows(whole).items()
    assert rows(whole).keys() - rows(result).keys() == {
        *("it", "was", "and", "at", "the", "i", "on", "they", "that")
    }


def test_names_are_capitalised_in_mid_sentence(write):
    path = write(TEXT)
    whole, shown = (rows(corpuslab.count(path, unit="word", no_names=x)) for x in (False, True))
    assert whole.keys() - shown.keys() == {"anna", "anna's", "brook", "mr"}


def test_a_pair_is_hidden_if_either_word_is(write):
    result = corpuslab.count(write("a b c d"), order=2, stoplist=write("B"))
    assert list(rows(result)) == ["c d"] and result.summary["tokens"] == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_stoplist_is_read_and_spelt_as_the_text_is(write, encoding):
    stoplist = write("# mine\r\nÉté, l’\r\nthé | a drink\r\n".encode(encoding))
    result = corpuslab.count(write("l'été du thé a"), language="fr", stoplist=stoplist)
    assert set(rows(result)) == {"du", "a"}


def test_german_nouns_are_not_taken_for_names(write):
    result = corpuslab.count(write("Er gab dem Hund das Brot."), language="de", no_names=True)
    assert "hund" in rows(result) and "cannot tell the names" in result.warnings[0]


@pytest.mark.parametrize("command", ["compare", "keywords"])
def test_comparisons_hide_rows_and_keep_their_measures(command):
    run = getattr(corpuslab, command)
    whole, result = (run("harbour", "essay", unit="word", order=1, no_stopwords=x) for x in (0, 1))
    assert result.summary["js"] == whole.summary["js"]
    assert "we" in rows(whole) or "i" in rows(whole)
    assert not {"we", "i", "the", "and"} & rows(result).keys()
    assert all(rows(whole)[word]["count_a"] == row["count_a"] for word, row in rows(result).items())


def test_neighbours_are_hidden_too(write):
    path = write("red the red cat red the")
    (table,) = corpuslab.after(path, "red", stoplist=write("the")).tables.values()
    assert table.iloc[:, 0].tolist() == ["cat"] and table["count"].tolist() == [1]
    assert table["probability"].tolist() == [pytest.approx(1 / 3)]


def test_distances_drop_the_features(write):
    # Without x and y, the first two texts have the same rates.
    for name, text in {"a": "x x p q q", "b": "y y p q q", "c": "x y p p q"}.items():
        write(f"{text} " * 30, f"texts/{name}.txt")

    def nearest(**options):
        table = next(iter(corpuslab.distances("texts", **options).tables.values()))
        return table["distance"].iloc[0]

    assert nearest() > 0.1 and nearest(stoplist=write("x y")) == pytest.approx(0, abs=1e-9)


def test_what_cannot_be_hidden_is_refused(cli, write):
    cli("count", write("x y"), "--no-stopwords").assert_refused(1, "--language")
    cli("count", "harbour", "--no-stopwords", "--language", "cy").assert_refused(1, "--stoplist")
    cli("count", "harbour", "--no-names", "--unit", "char").assert_refused(2, "hides words")
    cli("count", "harbour", "--stoplist", "lost.txt").assert_refused(1, "lost.txt")
    stoplist = write("the", "list.csv")
    cli("count", "harbour", "--stoplist", stoplist, "-o", stoplist).assert_refused(1, "input")
