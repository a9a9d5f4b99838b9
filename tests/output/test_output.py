import csv
import hashlib
import io
import json
import os
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from rich.cells import cell_len

import corpuslab
from corpuslab.output import cells, widths, xlsx
from corpuslab.output.table import Column

WORDS = ["NA", "null", "1e5", "=1+1", "+1", "-x", "@a", "[/b]", "<script>", "$x^$", '"a,b"', "a|b"]
WORDS += ["*b*", "_i_", "&amp;", "\\", "<r>x</r>", "http://example.org", ":smile:", "é"]
RAW_WORDS = "--raw", "--unit", "word"


@pytest.fixture
def odd(write):
    return write(" ".join(WORDS))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, text):
        self.texts.append(text)


def test_json_has_the_agreed_shape(cli, write):
    result = cli("count", write("ab\n", "t.txt"), "--format", "json").json
    keys = ["command", "version", "settings", "inputs", "summary", "tables", "warnings"]
    assert list(result) == keys
    (source,) = result["inputs"]
    digest = hashlib.sha256(b"ab\n").hexdigest()
    expected = {"name": "t.txt", "sha256": digest, "reader": "plain", "encoding": "utf-8"}
    assert source.items() >= {**expected, "split": "line"}.items()
    assert result["tables"]["ngrams"][0] == {
        "ngram": "a",
        "count": 1,
        "probability": 0.5,
        "conditional": 0.5,
    }
    assert result == corpuslab.count("t.txt").to_dict()


def test_exact_formats_give_the_same_strings_back(cli, odd):
    def ngrams(text, **dialect):
        return [row["ngram"] for row in csv.DictReader(io.StringIO(text), **dialect)]

    for name in "o.json", "o.parquet", "o.xlsx":
        assert cli("count", odd, *RAW_WORDS, "-o", name).out == ""
    sheet = openpyxl.load_workbook("o.xlsx")["ngrams"]
    assert {(cell.data_type, cell.hyperlink) for cell in sheet["A"]} == {("s", None)}
    for found in (
        ngrams(cli("count", odd, *RAW_WORDS, "--format", "csv").out),
        ngrams(cli("count", odd, *RAW_WORDS, "--format", "tsv").out, delimiter="\t"),
        [row["ngram"] for row in json.loads(Path("o.json").read_bytes())["tables"]["ngrams"]],
        pd.read_parquet("o.parquet")["ngram"].tolist(),
        [cell.value for cell in sheet["A"][1:]],
        corpuslab.count(odd, raw=True, unit="word").tables["ngrams"]["ngram"].tolist(),
    ):
        assert found == sorted(WORDS)


def test_a_lone_space_survives(cli, write):
    path = write("a b c")
    for name in "o.csv", "o.tsv", "o.xlsx", "o.parquet":
        cli("count", path, "-o", name)
    frames = pd.read_csv("o.csv"), pd.read_table("o.tsv"), pd.read_excel("o.xlsx")
    assert [frame["ngram"][0] for frame in (*frames, pd.read_parquet("o.parquet"))] == [" "] * 4


def test_a_csv_file_guards_text_and_never_numbers(cli, odd, write):
    cli("compare", write("x y"), odd, "-n", "1", *RAW_WORDS, "-o", "o.csv")
    assert Path("o.csv").read_bytes().startswith(b"\xef\xbb\xbfngram,count_a,count_b,score,")
    rows = {
        r["ngram"]: r for r in csv.DictReader(io.StringIO(Path("o.csv").read_text("utf-8-sig")))
    }
    assert set(rows) == {"x", "y", *(f"'{w}" if w[0] in "=+-@" else w for w in WORDS)}
    assert float(rows["NA"]["score"]) < 0 < float(rows["x"]["score"])


@pytest.mark.parametrize("name", ["o.html", "o.md"])
def test_text_is_never_markup(cli, write, name):
    path = write(" ".join(WORDS), "# _a_ [b](c) &lt; $x$.txt")
    cli("count", path, *RAW_WORDS, "-o", name)
    saved = Path(name).read_text("utf-8")
    page = Page(saved if name == "o.html" else MarkdownIt().enable("table").render(saved))
    assert set(WORDS) <= set(page.texts)
    assert any(text.startswith(f"{path} has 20 words") for text in page.texts)
    assert not page.tags & {"script", "em", "strong", "a", "h1", "r"}


def test_text_never_acts_on_the_terminal(cli, write):
    path = write("[/b] :smile: a\x1b[31mb \x9b2J \u202eevil and plenty of ordinary words")
    for arguments in ("text", path), ("count", path, *RAW_WORDS), ("compare", path, "essay"):
        shown = cli(*arguments)
        assert shown.status == 0 and not {"\x1b", "\x9b", "\u202e"} & set(shown.out + shown.err)
    assert cli("text", path).out.startswith("[/b] :smile: a\\x1b[31mb")
    assert "\x9b" not in cli("text", path, "--format", "json").out
    assert "\x1b" not in cli("count", "no\x1b[2Jfile").err


@pytest.mark.parametrize("width", [50, 80, 120])
@pytest.mark.parametrize(
    "arguments",
    [
        ("compare", "tabi", "mori", "--exclusive", "3-7"),
        ("compare", "harbour", "essay", "--unit", "word", "-n", "3"),
        ("compare", "harbour", "essay", "--unit", "word"),
        ("count", "mori", "-n", "32"),
        ("before", "harbour", "he", "--model", "kneser-ney"),
        ("score", "essay", "--train", "harbour", "--unit", "word", "--show", "1"),
        ("plugins",),
    ],
)
def test_tables_fit_the_terminal(cli, monkeypatch, arguments, width):
    monkeypatch.setenv("COLUMNS", str(width))
    shown = cli(*arguments)
    assert shown.status == 0
    assert max(map(cell_len, shown.out.splitlines())) <= width
    assert " \n" not in shown.out


def test_cjk_columns_line_up_and_a_space_shows(cli, write):
    lines = cli("count", write("猫猫猫 a a"), "-n", "2").out.splitlines()
    rows = [line for line in lines if line.startswith(("猫", "␣a", "a␣"))]
    assert len(rows) == 4 and len(set(map(cell_len, rows))) == 1


def test_nothing_is_cut_without_a_mark():
    assert widths.head("あいうえお", 6) == "あい…" and widths.tail("あいうえお", 7) == "…うえお"
    text = "ジョバンニは、 “sh” extraordinarily  e\u0301"
    assert "".join(widths.wrap(text, 6)).replace(" ", "") == text.replace(" ", "")


def test_wrapping_keeps_a_number_whole():
    assert widths.wrap("discount=0.38577", 13) == ["discount=", "0.38577"]
    assert widths.wrap("alpha=-1.5e-05", 10) == ["alpha=", "-1.5e-05"]
    assert widths.wrap("1234567", 4) == ["1234", "567"]


def test_rounding_never_shows_a_false_zero():
    assert cells.format_column(Column("p", "number"), [0.5, 1.2e-5, 0]) == [
        "0.5000",
        "0.000012",
        "0.0000",
    ]
    assert cells.format_column(Column("p", "share"), [0, 0.001, 0.999, 1]) == [
        "0%",
        "<1%",
        ">99%",
        "100%",
    ]


def test_top(cli, write):
    path = write("\n".join("abcdefghijklmnopqrstuvwxyz"))
    assert "the first 20 of 26 rows" in cli("count", path).out
    assert "(26 rows)" in cli("count", path, "--top", "0").out
    assert len(cli("count", path, "--format", "csv").out.splitlines()) == 27
    assert len(cli("count", path, "--format", "csv", "--top", "3").out.splitlines()) == 4
    assert len(cli("text", path, "--top", "3", "--format", "json").json["tables"]["lines"]) == 26


def test_one_table_formats(cli):
    def rows(*options):
        shown = cli("compare", "harbour", "essay", "--format", "csv", "--top", "2", *options)
        return list(csv.DictReader(io.StringIO(shown.out)))

    assert [float(row["score"]) > 0 for row in rows()] == [True, True, False, False]
    assert rows("--table", "distinctive_b") == rows()[2:]
    assert next(iter(rows("--table", "continuations")[0])) == "context"
    cli("compare", "harbour", "essay", "--table", "continuation").assert_refused(
        2, "continuations?"
    )


def test_text_prints_just_the_lines(cli, write):
    path = write("One, two\n\n THREE ")
    assert cli("text", path).out == "one, two\nthree\n"
    cli("text", path, "--unit", "word", "-o", "out.txt")
    assert Path("out.txt").read_bytes() == b"one two\nthree\n"


def test_an_input_is_never_overwritten(cli, write):
    path, inside = write("Abc", "in.txt"), write("Def", "folder/in.txt")
    os.link(path, "link.txt")
    for text, output in (path, path), (path, "./link.txt"), ("folder", inside):
        cli("text", text, "-o", output).assert_refused(1, "input")
    with pytest.raises(corpuslab.CorpuslabError, match="input"):
        corpuslab.text(path).save(path)
    assert (Path(path).read_text(), Path(inside).read_text()) == ("Abc", "Def")


def test_a_file_is_written_whole_or_not_at_all(cli, write, monkeypatch):
    write("earlier work", "o.xlsx")
    cli("text", write("a" * 40_000, "long.txt"), "-o", "o.xlsx").assert_refused(1, "Excel", ".csv")
    monkeypatch.setattr(xlsx, "_MAX_ROWS", 5)
    cli("count", "essay", "-o", "o.xlsx").assert_refused(1, "--top")
    assert Path("o.xlsx").read_text() == "earlier work"
    assert sorted(os.listdir()) == ["long.txt", "o.xlsx"]


def test_the_result_in_python():
    result = corpuslab.compare("harbour", "essay")
    frame = result.tables["distinctive_a"]
    assert list(frame)[:6] == ["ngram", "count_a", "count_b", "score", "log_ratio", "example"]
    assert (frame["count_a"].dtype, frame["score"].dtype, len(frame) > 20) == ("int64", float, True)
    assert result.sentence in Page(result._repr_html_()).texts
    assert repr(result).startswith(result.sentence[:40])
    result.save("o.csv", table="continuations", top=3)
    assert len(pd.read_csv("o.csv")) == 3
    with pytest.raises(corpuslab.UsageError, match="keep_case"):
        corpuslab.count("essay", keepcase=True)
