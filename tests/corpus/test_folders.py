"""Folders, archives, metadata and --where."""

import pytest

import corpuslab
from making import lines, zipped

FILES = {
    "ames_first.txt": "aaaa",
    "ames_second.txt": "aab",
    "birch_third.txt": "bbbbb",
    "more/loose.txt": "cc",
}
TABLE = "file,author,year\names_second.txt,,1850\nloose,Birch,1851\n"


@pytest.fixture(params=["folder", "zip"])
def corpus(request, write):
    def corpus(files):
        if request.param == "zip":
            return write(zipped(dict(reversed(files.items()))), "corpus.zip")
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
    for author, tokens in ("Ames", 4 + 3 + 2), ("Birch", 4 + 3):
        path = corpus(FILES | {"metadata.csv": f"file,author\nloose.txt,{author}\n"})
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


def test_names_that_windows_wrote_in_its_own_code_page(write):
    name = "夏目漱石_こころのはなし.txt".encode("cp932")
    archive = zipped({"x" * len(name): "一"}).replace(b"x" * len(name), name)
    assert lines(write(archive, "a.zip"), where="author=夏目漱石") == ["一"]


@pytest.mark.parametrize("name", ["README.md", "a.txt~", "page_files/a.css", "Metadata (1).csv"])
def test_readmes_and_backups_are_skipped(corpus, name):
    path = corpus(FILES | {name: "text\nstray"})
    assert lines(path) == list(FILES.values())
    assert name in corpuslab.count(path).warnings[0]


def test_many_cores_give_what_one_does(cli, corpus, monkeypatch):
    path = corpus({f"{n:02}.txt": f"text {n} " * n for n in range(1, 30)})
    expected = corpuslab.text(path, unit="word").to_dict()
    monkeypatch.setattr("corpuslab.corpus.collection.PARALLEL_BYTES", 0)
    assert corpuslab.text(path, unit="word").to_dict() == expected
    path = corpus({"a.txt": "one", "b.txt": "清晨我们离开港口附近的小旅馆，沿着山路慢慢地往上走。"})
    cli("count", path, "--unit", "word").assert_refused(1, "b.txt", "without spaces")
