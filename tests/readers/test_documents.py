"""HTML, EPUB, Word and Markdown."""

import subprocess
import sys

import pytest

from making import about, docx, epub, lines, place, places


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<h1>A</h1><p>b <i>c</i>d\n e<p>f<br>g", ["A", "b cd e", "f", "g"]),
        ("<script>x<y</script><style>p{}</style><!-- x -->a&nbsp;&amp;&#233;", ["a &é"]),
        ("<ruby>港<rp>(</rp><rt>みなと</rt><rp>)</rp></ruby>へ\n行く", ["港へ行く"]),
        ("<ruby>港<rt>みなと</ruby>へ", ["港へ"]),
        ("<nav>Home</nav><p>a<span class=pagenum>[3]</span> b</p><p hidden>c", ["a b"]),
        ('a<sup><a href="#n">[1]</a></sup> b<sup>2</sup><ol class=references><li>c', ["a b2"]),
        ("<div>Menu</div><main>a</main>", ["a"]),
        ("<table><tr><td>a<td>b</table><ul><li>c<li>d</ul>", ["a", "b", "c", "d"]),
        ("<pre>a\n  b</pre>", ["a", "b"]),
        ("<ruby><rb>港<rt>みなと<rb>町<rt>まち</ruby>へ", ["港町へ"]),
        ("<dl><dt>a<dd>b</dl><select><option>x</select><p hidden>x<p>c", ["a", "b", "c"]),
        ("a<![CDATA[ < b]]><!-- <![CDATA[ -->&#151;&omacr; 3 < 4", ["a < b—ō 3 < 4"]),
        (
            '<P STYLE="DISPLAY: None">x</P><b style="Visibility:Hidden">x</b><dialog>x</dialog>a',
            ["a"],
        ),
        ('<div class="pagebreak"><h2>II</h2>a</div><h2 class="pagebreak">3</h2>', ["II", "a", "3"]),
        (
            "<epub:switch><epub:case>a</epub:case><epub:default>a</epub:default></epub:switch>",
            ["a"],
        ),
        ('<object data="a.svg">fallback</object>', ["fallback"]),
        ('<a id="x"/>a<script src="x"/></body></html> b', ["a b"]),
    ],
)
def test_a_page_as_a_browser_shows_it(write, body, expected):
    assert lines(write(f"<!DOCTYPE html><title>T</title><body>{body}")) == expected


def test_a_page_has_metadata_and_line_numbers(write):
    path = write(
        '<html><title>Tides</title>\n<meta name="author" content="Anon">\n<p>a\nb', "p.htm"
    )
    assert about(path)["metadata"] == {"title": "Tides", "author": "Anon"}
    assert place(path, "b") == ("p.htm", 4)


@pytest.mark.parametrize("text", ["<s> a b </s>", "a <b> c </b>", "# 1 is best", "x, y\n1, 2"])
def test_plain_text_is_not_taken_for_markup(write, text):
    assert lines(write(text)) == text.split("\n")


def test_an_epub_is_its_spine(write):
    pages = {"nav.xhtml": "Contents", "z 1.xhtml": "<p>first</p>", "a.xhtml": "\n<p>second</p>"}
    path = write(epub(pages), "book.zip")
    assert lines(path) == ["first", "second"]
    assert about(path)["metadata"] == {"title": "Tides", "author": "Anon"}
    assert place(path, "second") == ("book.zip/book/a.xhtml", 2)


def test_line_numbers_survive_tags_and_comments_that_span_lines(write):
    path = write(
        '<html>\n<p\nclass="a>b">x<!--\n-->y<script>\n</script>z\nw<table>\n<td>\nv', "p.htm"
    )
    assert [place(path, letter)[1] for letter in "xyzwv"] == [3, 4, 5, 6, 8]


def test_an_epubs_printed_pages_are_its_places(write):
    pages = {"a.xhtml": 'x<span epub:type="pagebreak" title="7"/>y', "b.xhtml": "z"}
    pages["c.xhtml"] = '<span class="pagenum">[Pg 8]</span>w'
    path = write(epub(pages))
    assert [places(path, letter)[0][1] for letter in "xyzw"] == ["", "p. 7", "p. 7", "p. 8"]


def test_an_epub_page_with_a_fallback(write):
    package = (
        '<package><item id="a" href="a.svg" media-type="image/svg+xml" fallback="b"/>'
        '<item id="b" href="b.xhtml" media-type="application/xhtml+xml"/>'
        '<itemref idref="a"/></package>'
    )
    assert lines(write(epub({"b.xhtml": "text"}, **{"book/a.opf": package}))) == ["text"]


def test_a_locked_epub(cli, write):
    lock = {"META-INF/encryption.xml": '<e><CipherReference URI="book/a.xhtml"/></e>'}
    cli("text", write(epub({"a.xhtml": "x"}, **lock), "b.epub")).assert_refused(1, "b.epub", "DRM")


def run(text):
    return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'


@pytest.mark.parametrize(
    ("paragraph", "expected"),
    [
        (run("har") + run("bour ") + run("wall"), ["harbour wall"]),
        (
            f"<w:del><w:r><w:delText>old</w:delText></w:r></w:del><w:ins>{run('new')}</w:ins>",
            ["new"],
        ),
        ("<w:r><w:t>a</w:t><w:tab/><w:t>b</w:t><w:br/><w:t>c</w:t></w:r>", ["a b", "c"]),
        ("<w:r><w:instrText>PAGE</w:instrText><w:footnoteReference/></w:r>" + run("a"), ["a"]),
        ("<w:r><w:rPr><w:vanish/></w:rPr><w:t>hidden</w:t></w:r>" + run("a"), ["a"]),
        (
            f"<w:ruby><w:rt>{run('みなと')}</w:rt><w:rubyBase>{run('港')}</w:rubyBase></w:ruby>",
            ["港"],
        ),
        (run("well") + "<w:r><w:noBreakHyphen/></w:r>" + run("made"), ["well-made"]),
    ],
)
def test_a_word_document(write, paragraph, expected):
    path = write(docx(f"<w:p>{paragraph}</w:p><w:p>{run('End')}</w:p>"), "draft.docx")
    assert lines(path) == [*expected, "End"]
    assert about(path)["metadata"] == {"title": "Draft", "author": "Anon"}
    assert place(path, "End") == ("draft.docx", 2)


MARKDOWN = """---
title: "Tides"
author: Anon
---
# The *first* day

We saw [the sea](http://example.invalid/) and
**two** boats.[^1] ![a boat](boat.png)

```python
print("code")
```

- snake_case, 2 * 3
> `quoted` &amp; <b>done</b>

[^1]: A note.
"""


@pytest.mark.parametrize("name", ["notes.md", "notes.txt"])
def test_markdown(write, name):
    path = write(MARKDOWN, name)
    expected = ["The first day", "We saw the sea and two boats.", "snake_case, 2 * 3"]
    assert lines(path) == [*expected, "quoted & done"]
    assert about(path)["metadata"] == {"title": "Tides", "author": "Anon"}
    assert [place(path, word)[1] for word in ("first", "boats", "done")] == [5, 8, 15]


@pytest.mark.parametrize("reader", ["docx", "epub", "xlsx", "tei", "jsonl"])
def test_the_wrong_reader_is_refused(cli, reader):
    cli("text", "harbour", "--reader", reader).assert_refused(1, "harbour")


def test_no_parser_is_imported_for_plain_text():
    script = "import sys, corpuslab; corpuslab.text('harbour'); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "corpuslab_plugins.readers.markup" in loaded
    assert not loaded & {"lxml", "openpyxl", "markdown_it"}
