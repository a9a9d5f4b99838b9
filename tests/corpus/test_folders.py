"""Folders, archives, metadata and --where."""

import sys
from pathlib import Path

import pytest

import corpuslab
from making import lines, tarred, tei, workbook, zipped

FILES = {
    "ames_first.txt": "aaaa",
    "ames_second.txt": "aab",
    "birch_third.txt": "bbbbb",
    "more/loose.txt": "cc",
}
TABLE = (
    "file,author,year\names_second.txt,,1850\nloose,Birch,1851\names_first,Ames\nbirch_third,Birch"
)


@pytest.fixture(params=["folder", "zip", "tar"])
def corpus(request, write):
    def corpus(files):
        if request.param == "zip":
            return write(zipped(dict(reversed(files.items()))), "corpus.zip")
        if request.param == "tar":
            return write(tarred(dict(reversed(files.items())), "gz"), "corpus.tar.gz")
        for name, content in files.items():
            write(content, f"corpus/{name}")
        return "corpus"

    return corpus


def test_texts_in_name_order_and_one_bad_file_is_named(corpus):
    litter = {".DS_Store": "x", "__MACOSX/a.txt": "x", "scan.pdf": b"%PDF-1.4", "empty.txt": ""}
    path = corpus(FILES | litter)
    assert lines(path) == list(FILES.values())
    empty, scan = corpuslab.count(path).warnings
    assert "empty.txt" in empty and "scan.pdf" in scan and "PDF" in scan


def test_metadata_from_names(corpus):
    path = corpus(FILES)
    assert lines(path, where="author=Ames") == ["aaaa", "aab"]
    assert lines(path, where=["author=ames", "title=second"]) == ["aab"]
    assert lines(path, where=["title=first", "title=third"]) == ["aaaa", "bbbbb"]
    assert lines(path, where="author!=ames") == ["bbbbb", "cc"]


@pytest.mark.parametrize(
    "table", [TABLE, TABLE.replace(",", ";").encode("utf-16"), "\ufeff" + TABLE.title()]
)
def test_the_table_comes_first_and_its_blank_is_final(corpus, table):
    path = corpus(FILES | {"metadata.csv": table})
    assert lines(path, where="author=ames") == ["aaaa"]
    assert lines(path, where="author=birch") == ["bbbbb", "cc"]
    assert lines(path, where="author=") == ["aab"]


def test_what_a_file_declares_comes_before_its_name(corpus):
    path = corpus({"ames_a.md": "---\nauthor: Birch\n---\none", "ames_b.md": "two"})
    assert lines(path, where="author=birch") == ["one"]


def test_a_faulty_table_gives_a_warning(corpus):
    path = corpus(FILES | {"metadata.csv": "file,author\nmissing.txt,Ames\n"})
    assert "missing.txt" in corpuslab.count(path).warnings[0]


def test_the_cache_follows_the_table(corpus):
    for author, tokens in ("Ames", 4 + 2), ("Birch", 4):
        path = corpus(FILES | {"metadata.csv": f"file,author\names_first,Ames\nloose,{author}\n"})
        assert corpuslab.count(path, where="author=ames").summary["tokens"] == tokens


def test_two_groups_of_one_corpus(corpus, write):
    path = corpus(FILES)
    groups = corpuslab.compare(path, where_a="author=ames", where_b="author=birch", order=1)
    pooled = corpuslab.compare(write("aaaa\naab"), write("bbbbb"), order=1).summary
    assert groups.summary == pooled | {"units_a": 2}
    assert "author=ames" in groups.sentence and "author=birch" in groups.sentence
    rest = corpuslab.compare(path, where_a="author=ames", order=1)
    assert rest.summary["tokens_b"] == 5 + 2
    assert any("1 document with no author" in warning for warning in rest.warnings)
    shared = corpuslab.compare(path, where_a="author=ames", where_b="title=first", order=1)
    assert any("the same 1 document" in warning for warning in shared.warnings)


def test_a_mistyped_condition_is_refused(cli, corpus):
    path = corpus(FILES)
    cli("count", path, "--where", "autor=ames").assert_refused(1, "autor", "author?")
    cli("count", path, "--where", "author=amis").assert_refused(1, "amis", "ames (2)")
    cli("count", path, "--where", "ames").assert_refused(2, "KEY=VALUE")
    cli("compare", path).assert_refused(2, "--where-a")


STRAYS = [
    *("README.md", "00_ReadMe_corpus.txt", "read me.rtf", "LISEZMOI", "はじめにお読みください.txt"),
    *("LICENCE", "license-cc-by-4.0.txt", "MIT-License.md", "corpus_LICENSE.txt", "COPYING"),
    *("CITATION.cff", "refs.bib", "export.ris", "Bibliography.docx", "CHANGELOG.md"),
    *("analysis.R", "clean.py", "a.ipynb", "tei.rng", "a.txt~", "page_files/a.css", "a.svg"),
    "Metadata (1).csv",
]


def test_what_is_no_text_is_skipped_and_named(corpus):
    path = corpus(FILES | dict.fromkeys(STRAYS, "text\nstray") | {"run": "#!/bin/sh\nls"})
    assert lines(path) == list(FILES.values())
    warnings = "\n".join(corpuslab.count(path).warnings).replace("\\", "/")
    assert [name for name in [*STRAYS, "run"] if f"/{name}: " not in warnings] == []


def test_works_with_such_names_are_read(corpus):
    names = "Licence to Kill.txt", "ames_licence.txt", "Authors.txt", "breadmen.txt", "europarl.pl"
    path = corpus({name: name for name in names})
    assert lines(path) == sorted(names)


@pytest.mark.parametrize("command", ["count", "kwic", "distances", "style"])
def test_its_own_results_are_skipped(cli, write, command):
    for name in "harbour", "essay", "words":
        write("\n".join(lines(name)[:30]), f"corpus/{name}.txt")
    arguments = [command, "corpus", *["e"] * (command == "kwic")]
    arguments += ["--sections", "lengths"] * (command == "style")
    expected = lines("corpus")
    kinds = "html md json csv xlsx parquet" + " tsv" * (command in ("count", "kwic"))
    kinds += " pdf svg" * (command == "count")
    for kind in kinds.split():
        assert cli(*arguments, "-o", f"corpus/out.{kind}").status == 0
    for name in "a.model", "a.arpa.gz":
        assert cli("train", "harbour", "-n", "2", "--save", f"corpus/{name}").status == 0
    result = corpuslab.text("corpus")
    assert lines("corpus") == expected and len(result.warnings) == len(kinds.split()) + 2


def test_a_table_from_a_spreadsheet_is_not_taken_for_a_result(corpus):
    table = '\ufeffyear,text\r\n1850,"one, two"\r\n'
    files = {"a.csv": table, "b.csv": '\ufeffyear,text\n1,"three, four"\n'}
    assert lines(corpus(files)) == ["one, two", "three, four"]


def test_text_that_is_saved_among_the_texts_gets_a_warning(cli, write):
    write("one", "corpus/a.txt")
    assert "Move it" in cli("text", "corpus", "-o", "corpus/all.txt").err


def test_the_same_text_in_two_formats(corpus):
    text = "It’s a café — by the\nsea."
    html = "<html><p>It's a cafe\u0301 -- by the&nbsp;sea."
    path = corpus(
        {"a.txt": text, "b.html": html, "c.txt": "It is a café", "d.txt": text.encode("utf-16")}
    )
    for _ in "counted", "cached":
        (warning,) = corpuslab.count(path).warnings
        assert "a.txt = b.html = d.txt." in warning
    assert corpuslab.count(path, where=["file=a.txt", "file=c.txt"]).warnings == []


def test_metadata_in_a_workbook_with_numbers_for_names(corpus):
    table = workbook(notes=[["to do"]], list=[["File", "Author"], [1, "Ames"], [20, "Birch"]])
    path = corpus({"001.txt": "one", "020.txt": "two", "metadata.xlsx": table})
    assert lines(path, where="author=ames") == ["one"]
    assert corpuslab.count(path).warnings == []


def test_an_exact_name_comes_before_a_number(corpus):
    path = corpus({"1.txt": "one", "01.txt": "two", "metadata.csv": "file,author\n1,Ames"})
    assert lines(path, where="author=ames") == ["one"]


def test_a_file_with_no_row_is_named_and_has_no_author(corpus):
    path = corpus(
        {"letter_1.txt": "a", "letter_2.txt": "b", "metadata.csv": "file,author\nletter_1,Ames"}
    )
    (warning,) = corpuslab.corpus_add("kept", path).warnings
    assert "metadata.csv has no row for letter_2.txt" in warning
    for text in path, "kept":
        assert lines(text, where="author=") == ["b"]


def test_an_error_carries_the_warnings_that_explain_it(cli, corpus):
    path = corpus({"ames_a.txt": "one two", "birch_b.pdf": b"%PDF-1.4"})
    for arguments in ["count", path, "--where", "author=birch"], ["attribute", "--known", path]:
        run = cli(*arguments)
        assert run.status and "birch_b.pdf: it is a PDF that is damaged" in run.err
        assert run.err.splitlines()[-1].startswith("Error")
    with pytest.raises(corpuslab.InputError) as caught:
        corpuslab.count(path, where="author=birch")
    assert "birch_b.pdf" in caught.value.warnings[0]


@pytest.mark.parametrize("text", ["letters/a.txt", "letters/*.txt"])
def test_output_never_replaces_the_metadata(cli, write, text):
    write("one", "letters/a.txt"), write("two", "letters/b.txt")
    table = Path(write("file,author\na,Ames\nb,Ames", "letters/metadata.csv"))
    cli("count", text, "-o", table).assert_refused(1, "is an input")
    assert table.read_text().startswith("file,author")


def test_a_pattern_that_the_shell_left_alone(cli, write):
    for name in "b[1].txt", "a.txt", "c.md", "more/d.txt":
        write(f"{name} " * 20, f"letters/{name}")
    write("file,author\na,Ames\nb[1],Birch", "letters/metadata.csv")

    def names(*arguments):
        return [each["name"] for each in cli(*arguments, "--format", "json").json["inputs"]]

    assert names("count", "letters/*.txt") == ["a.txt", "b[1].txt"]
    assert names("count", "letters/*.txt", "--where", "author=birch") == ["b[1].txt"]
    assert names("count", "letters/b[1]*") == ["b[1].txt"]
    assert names("count", "letters/**/*.txt") == ["a.txt", "b[1].txt", "more/d.txt"]
    assert cli("compare", "letters/*.txt").out.startswith("a.txt and b[1].txt ")
    assert cli("kwic", "letters/a.txt", "*").out.startswith("“*” does not occur")
    cli("count", "letters/*.pdf").assert_refused(1, "no such file")
    cli("count", "letters/a.txt", "letters/c.md").assert_refused(2, "quote a pattern")


@pytest.mark.parametrize("forks", [True, False][sys.platform != "linux" :])
def test_many_cores_give_what_one_does(cli, corpus, monkeypatch, forks):
    monkeypatch.setattr("corpuslab.runtime.workers.FORKS", forks)
    path = corpus({f"{n:02}.txt": f"text number {chr(0x430 + n)} " * n for n in range(1, 30)})
    expected = corpuslab.text(path, unit="word").to_dict()
    monkeypatch.setattr("corpuslab.corpus.collection.PARALLEL_BYTES", 0)
    assert corpuslab.text(path, unit="word").to_dict() == expected
    path = corpus({"a.txt": "one", "b.txt": "清晨我们离开港口附近的小旅馆，沿着山路慢慢地往上走。"})
    cli("count", path, "--tokenizer", "letter-runs").assert_refused(1, "b.txt", "without spaces")


def test_workers_that_are_not_forked_find_a_files_companions(corpus, monkeypatch):
    """In an archive they cannot, and leave that file to their parent."""
    for name, value in ("runtime.workers.FORKS", False), ("corpus.collection._BATCH_BYTES", 1):
        monkeypatch.setattr(f"corpuslab.{name}", value)
    monkeypatch.setattr("corpuslab.corpus.collection.PARALLEL_BYTES", 0)
    people = '<listPerson><person xml:id="a" sex="1"/><person xml:id="b" sex="2"/></listPerson>'
    poems = {f"{n}.xml": tei(f'<l who="#a">{"x" * n}</l><l who="#b">y</l>') for n in (1, 2, 3)}
    counted = corpuslab.count(corpus(poems | {"people.xml": people}), element="l", where="sex=1")
    assert counted.summary["tokens"] == 1 + 2 + 3


def test_long_texts_with_the_same_ends_are_compared_whole(corpus):
    edge = "The rain had set in — again. " * 1000
    texts = {"a.txt": f"{edge}one {edge}", "b.txt": f"{edge}two {edge}"}
    texts["c.txt"] = texts["a.txt"].replace(" ", " " * 30).replace("—", "--")
    (warning,) = corpuslab.count(corpus(texts)).warnings
    assert ": a.txt = c.txt. " in warning
