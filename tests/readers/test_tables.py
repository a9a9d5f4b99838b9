"""Tables with a column of text, and word lists."""

import io
import json
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

import corpuslab
from making import about, lines, place, workbook, zipped

TEXTS = ['He said, "go".', "NA", "1e5; é"]
ROWS = [["year", "text"], [1850, TEXTS[0]], [1851, TEXTS[1]], [1850, TEXTS[2]]]
RECORDS = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
CSV = 'year,text\n1850,"He said, ""go""."\n1851,NA\n1850,1e5; é\n'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", CSV),
        ("a.txt", CSV),
        ("a.csv", CSV.replace("\n", "\r\n").encode("utf-16")),
        ("a.csv", CSV.encode("cp1252")),
        ("a.csv", "Letters of a year\n\n" + CSV.replace("year,text", " Year , TEXT ") + ",\n"),
        ("a.csv", 'year;text\n1850;"He said, ""go""."\n1851;NA\n1850;"1e5; é"\n'),
        ("a.csv", "sep=|\n" + "".join(f"{year}|{text}\n" for year, text in ROWS)),
        ("a.tsv", "".join(f"{year}\t{text}\n" for year, text in ROWS)),
        ("a.jsonl", "\n".join(map(json.dumps, RECORDS))),
        ("a.json", json.dumps(RECORDS, indent=2)),
        ("a.xlsx", workbook(letters=ROWS)),
        ("a.xlsx", workbook(letters=[["Letters"], [], *ROWS])),
    ],
    ids=lambda value: value if value[:2] == "a." else "",
)
def test_a_row_is_a_document(write, name, content):
    path = write(content, name)
    assert lines(path) == TEXTS
    assert lines(path, where="year=1850") == TEXTS[::2]
    assert lines(path, column="year") == ["1850", "1851", "1850"]


def test_a_cell_of_several_lines_leads_back_to_them(write):
    path = write('note,text\n"a\nb","one\ntwo"\nc,three\n', "a.csv")
    assert [place(path, word)[1] for word in ("one", "two", "three")] == [3, 4, 5]


def test_sheets(write):
    path = write(workbook(one=[["text"], ["a"]], two=[["text"], ["c"], ["b"]]), "a.xlsx")
    assert lines(path, where="sheet=two") == ["c", "b"]
    assert place(path, "b") == ("a.xlsx/two", 3)


def test_a_column_is_guessed_aloud_or_asked_for(cli, write):
    guessed = cli("text", write("id,poem\n1,the boats came in at dusk\n", "a.csv"))
    assert guessed.out == "the boats came in at dusk\n" and "'poem'" in guessed.err
    path = write("first,second\nabc,def\n", "b.csv")
    cli("text", path).assert_refused(1, "--column", "first, second")
    cli("text", path, "--column", "third").assert_refused(1, "'third'", "first, second")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "id,text\n1,well, well\n"),
        ("a.csv", 'id,text\n1,"open\n2,b\n'),
        ("a.jsonl", '{"text": "a"}\n{"text": "b\n'),
    ],
)
def test_a_broken_row_is_named_and_never_cut(cli, write, name, content):
    cli("text", write(content, name)).assert_refused(1, name, "line 2")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "tide\t30\nboat\t20\nsea\t10\n"),
        ("a.txt", "#Word Types: 3\n1\t30\ttide\t\n2\t20\tboat\t\n3\t10\tsea\t\n"),
        ("a.txt", "tide\tN\t30\nboat\tN\t20\nsea\tN\t10\n"),
        ("a.csv", "tide,30\nboat,20\nsea,10\n"),
        ("a.txt", "   30 tide\n   20 boat\n   10 sea\n"),
        ("a.txt", "Word\ntide\nboat\ntide's\nboat\nsea\n"),
        ("a.txt", "Sea words\n\nword\tfreq\ntide\t30\nboat\t20\nsea\t10\n"),
        ("a.csv", "rank,word,frequency\n1,tide,30\n2,boat,20\n3,sea,10\n4,tide,1\n"),
        ("a.txt", "3\ntide/SM\nboat/S\nsea\n"),
        ("en.dic", "3\ntide/SM\nboat\nboat's\nsea\n"),
    ],
)
def test_a_word_list_gives_its_words(write, name, content):
    path = write(content, name)
    assert (lines(path), about(path)["reader"]) == (["tide", "boat", "sea"], "wordlist")


def test_a_word_on_each_line_may_be_running_text(write):
    path = write("the\nsea\nand\nthe\nsky's\n")
    assert corpuslab.count(path, unit="word").summary["tokens"] == 5
    assert lines(path, reader="wordlist") == ["the", "sea", "and", "sky"]


@pytest.mark.parametrize(
    "text",
    [
        "1 古池や/蛙飛びこむ/水の音\n2 閑さや/岩にしみ入る/蝉の声\n3 夏草や/兵どもが/夢の跡",
        "1 床前明月光，疑是地上霜。\n2 舉頭望明月，低頭思故鄉。\n3 白日依山盡，黃河入海流。",
        "Words\nThey come by night,\nand go by day;\nthey never stay.",
    ],
)
def test_verse_is_no_word_list(write, text):
    assert lines(write(text)) == text.split("\n")


def test_a_table_of_tokens_keeps_its_repeats(write):
    path = write("word,pos\nthe,DET\nsea,N\nthe,DET\n", "a.csv")
    assert lines(path) == ["the", "sea", "the"]


def test_a_table_with_no_header_loses_no_row(write):
    path = write("1,It rained all day.\n2,We waited.\n", "a.csv")
    assert lines(path) == lines(path, column="2") == ["It rained all day.", "We waited."]


def test_a_quotation_over_several_rows_of_a_tsv(write):
    path = write('id\ttext\n1\t"Come,\n2\tor stay."\n', "a.tsv")
    assert lines(path) == ['"Come,', 'or stay."']


def test_a_heading_that_misleads_is_a_warning(cli, write):
    assert "'passage'" in cli("text", write("text,passage\nI,it rained all day\n", "a.csv")).err


def test_merged_cells(write):
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(a=[["by", "text"], ["a", "x"], [None, "y"], [None, "z"]]))
    )
    book.active.merge_cells("A2:A3")
    book.save("a.xlsx")
    assert lines("a.xlsx", where="by=a") == ["x", "y"]
    assert lines("a.xlsx", column="by") == ["a"]


@pytest.mark.parametrize("mark", [";", "|", "\t", ","])
def test_a_single_column_has_no_other_delimiter(write, mark):
    texts = [f"The tide rose{mark} boats swung", f"Rain{mark} sleet", f"Noon{mark} a bell"]
    path = write("\n".join(["text", *texts, '"Night, at last"']), "a.csv")
    assert lines(path) == [*(" ".join(text.split()) for text in texts), "Night, at last"]


def test_a_workbook_in_the_strict_format(write):
    book = zipfile.ZipFile(io.BytesIO(workbook(a=ROWS)))
    old = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    parts = {
        n: re.sub(old, rb"http://purl.oclc.org/ooxml/\1/", book.read(n)) for n in book.namelist()
    }
    assert b"purl.oclc.org" in parts["xl/workbook.xml"]
    assert lines(write(zipped(parts), "a.xlsx")) == TEXTS


def test_a_heading_from_the_users_table_is_no_formula(cli, write):
    path = write("=1+1,text\na,b\n", "a.csv")
    assert cli("corpus", "show", path, "-o", "out.csv").status == 0
    assert "'=1+1" in Path("out.csv").read_text("utf-8-sig").splitlines()[0].split(",")
