"""Any file gives text or a clear error, and none can make a reader exhaust the machine."""

import bz2
import gzip
import io
import lzma
import struct
import tracemalloc
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
from making import docx, epub, lines, odt, pdf, tarred, tei, workbook, zipped

READERS = (
    "plain aozora gutenberg tei html epub docx markdown wordlist csv jsonl xlsx pages kanripo "
    "subtitles conllu vertical word-tag"
)
FRAGMENTS = [
    *"\n\n\n \t,;\"'[]{}<>&#*_/-:=|`.aé港《》｜※［］〔〕。\ufeff\u0301\u2028",
    *[
        "［＃",
        "第3水準1-84-77",
        "U+D800",
        "U+FFFFF",
        "底本：",
        "-------\n",
        "e'",
        "text",
        "word",
        "1",
    ],
    *["*** START OF THE PROJECT GUTENBERG EBOOK ***\n", "\nEnd of Project Gutenberg", "---\n"],
    *["[Illustration", "[^1]:", '{"text":', "<!--", "<![CDATA[", "<!DOCTYPE a [", "&#0;", "&x;"],
    *["<html>", "<pre>", "<br>", "<rt>", "<p>", "</p>", '<meta charset="', "<?xml ", "sep="],
    *[
        "\f",
        "¬\n",
        "\xad\n",
        "a-\n",
        "12\n",
        "iv",
        "［＃（ト）］",
        "［＃レ］",
        "※［「",
        "小書き片仮名",
    ],
    *["0:01,5 --> 0:02,5\n", "WEBVTT\n", "NOTE", "<pb:a>", "¶", "(a/b)", "#+TITLE:", "a/NN ", "_"],
    *[
        "1\ta" + "\t_" * 8 + "\n",
        "1-2",
        "# newdoc\n",
        "<s>\n",
        "</s>\n",
        "<g/>\n",
        "<text a='b'>\n",
    ],
]
soup = st.lists(st.sampled_from(FRAGMENTS), max_size=30).map("".join)


def trees(names):
    attributes = st.sampled_from(
        [
            *("", ' break="no"', ' who="#a"', ' n="1"', ' unit="char" extent="2"', ' type="act"'),
            *(' CONTENT="a-"', ' fldCharType="begin"', ' fldCharType="end"', ' points="0,0 9,1"'),
        ]
    )
    return st.recursive(
        st.sampled_from(["", "a", " ", "\n", "b-", "港", "¬", "."]),
        lambda inner: st.builds(
            lambda name, extra, parts: f"<{name}{extra}>{''.join(parts)}</{name}>",
            st.sampled_from(names.split()),
            attributes,
            st.lists(inner, max_size=4),
        ),
        max_leaves=15,
    )


def assert_text_or_clear_error(path, **options):
    """The search follows every symbol back to its line."""
    try:
        hits = corpuslab.kwic(path, ".", regex=True, **options).to_dict()["tables"]["hits"]
    except corpuslab.InputError as error:
        assert path in str(error)
    else:
        assert hits and all(hit["match"] and hit["line"] >= 1 for hit in hits)


@pytest.mark.parametrize("reader", [None, *READERS.split()])
@given(text=soup, split=st.sampled_from(["auto", "sentence", "paragraph"]))
def test_scraps_of_markup(write, reader, text, split):
    assert_text_or_clear_error(write(text), reader=reader, split=split)


@given(st.binary(max_size=200), st.sampled_from([b"", b"\xff\xfe", b"\x1b$B", b"PK\x03\x04"]))
def test_any_bytes(write, content, opening):
    assert_text_or_clear_error(write(opening + content))


@given(
    trees("l sp p choice orig reg app lem rdg rdgGrp note lb pb w c gap g del delSpan div body"),
    st.sampled_from([{}, {"element": "l"}, {"reading": "regularized"}, {"split": "sentence"}]),
)
def test_any_tei(write, body, options):
    assert_text_or_clear_error(write(tei(body)), **options)


@given(
    trees("w:p w:r w:t w:br w:del w:rPr w:vanish w:fldChar w:sym w:altChunk x:Choice x:Fallback")
)
def test_any_word_body(write, body):
    assert_text_or_clear_error(write(docx(body)))


@given(trees("text:p text:h text:span text:s text:note text:line-break draw:frame"))
def test_any_odt_body(write, body):
    assert_text_or_clear_error(write(odt(body)))


@given(
    trees(
        "Page TextBlock TextLine String SP HYP TopMargin TextRegion TextEquiv Unicode Word Coords"
    ),
    st.sampled_from(["alto", "PcGts"]),
)
def test_any_ocr_page(write, body, root):
    block = (
        f"<Page><TextRegion><TextBlock><TextLine>{body}</TextLine></TextBlock></TextRegion></Page>"
    )
    assert_text_or_clear_error(write(f"<{root}>{block}{body}</{root}>"))


RTF = (
    r"{ } { } \* \u-1 \u55357 \u \uc9 \'82 \' \bin2 \bin-9 \f1 \v \par \field \fldinst \upr \ud a é"
)
RTF += r" \fonttbl \fcharset128 \ansicpg9 \cpg65001 Symbol; \\ \~ EQ SYMBOL 99999999 \line"


@given(st.lists(st.sampled_from([*RTF.split(), " "]), max_size=30))
def test_any_rtf(write, words):
    assert_text_or_clear_error(write("{\\rtf1 " + "".join(words) + "}}}"))


FILES = [
    pdf([(50, 500, "one li-"), (50, 488, "ne"), (200, 30, "1")], None),
    gzip.compress(b"one line"),
    bz2.compress(b"one line"),
    lzma.compress(b"one line"),
    tarred({"a.txt": "a", "é.txt": "b"})[:3072],
]


@given(st.sampled_from(FILES), st.floats(0, 0.999), st.binary(max_size=4))
def test_damaged_files(write, data, where, patch):
    at = int(where * len(data))
    assert_text_or_clear_error(
        write(data[:at] + patch + data[at + len(patch) :] if patch else data[:at])
    )


PACKAGES = [
    docx("<w:p><w:t>a</w:t></w:p>"),
    epub({"a.html": "a"}),
    odt("<text:p>a</text:p>"),
    workbook(a=[["text"], ["a"]]),
    zipped({"a.txt": "a", "metadata.csv": "file\na"}),
]


@given(st.integers(0, len(PACKAGES) - 1), st.floats(0, 0.999), st.binary(max_size=4), st.booleans())
def test_damaged_packages(write, which, where, patch, inside):
    def damaged(data):
        at = int(where * len(data))
        return data[:at] + patch + data[at + len(patch) :] if patch else data[:at]

    archive = zipfile.ZipFile(io.BytesIO(PACKAGES[which]))
    members = {name: damaged(archive.read(name)) for name in archive.namelist()}
    assert_text_or_clear_error(write(zipped(members) if inside else damaged(PACKAGES[which])))


def refusal(path, **options):
    """The error's message. The error must come before much memory is taken."""
    tracemalloc.start()
    try:
        with pytest.raises(corpuslab.InputError) as caught:
            corpuslab.count(path, **options)
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()
    return str(caught.value)


@pytest.mark.parametrize("name", ["a.txt", "word/document.xml", "xl/workbook.xml"])
def test_an_archive_that_unpacks_past_the_limit(write, name):
    bomb = zipped({"[Content_Types].xml" if "/" in name else "b.txt": "b", name: b"a" * 2**25})
    assert "--max-bytes" in refusal(write(bomb, "a.zip"), max_bytes="1M")
    assert "--max-bytes" in refusal(write(zipped({"inner.zip": bomb}), "b.zip"), max_bytes="1M")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_compressed_file_that_unpacks_past_the_limit(write, module):
    bomb = module.compress(b"a" * 2**25, **{"preset": 0} if module is lzma else {})
    assert "--max-bytes" in refusal(write(bomb, "a.gz"), max_bytes="1M")
    small = module.compress(b"a" * 2**19, **{"preset": 0} if module is lzma else {})
    many = tarred({f"{number}.txt.gz": small for number in range(5)})
    assert "--max-bytes" in refusal(write(many, "a.tar"), max_bytes="1M")


def test_an_archive_that_lies_about_its_size(write):
    bomb = zipped({"a.txt": b"a" * 2**25}).replace(struct.pack("<I", 2**25), struct.pack("<I", 9))
    assert "damaged" in refusal(write(bomb, "a.zip"))


def test_a_member_that_leads_out_of_the_archive(write, home):
    path = write(zipped({"../x": "out", "/y": "out", "a/..\\..\\z": "out", "a.txt": "in"}), "a.zip")
    assert lines(path) == ["in"]
    assert len(corpuslab.corpus_add("kept", path).warnings) == 3
    assert {each.name for each in home.parent.rglob("*") if each.is_file()} == {
        "a.zip",
        "corpus-kept.zip",
        *(each.name for each in home.glob("cache/*.texts")),
    }


def test_entity_bombs(write):
    nested = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    laughs = tei("&e9;", doctype=f'<!DOCTYPE TEI [<!ENTITY e0 "ha">{nested}]>')
    wide = tei("&e;" * 20_000, doctype=f'<!DOCTYPE TEI [<!ENTITY e "{"a" * 20_000}">]>')
    for text in laughs, wide:
        assert "entities" in refusal(write(text))
        assert "entities" in refusal(write(text), reader="html")
    book = {"[Content_Types].xml": laughs, "xl/workbook.xml": laughs}
    assert "entities" in refusal(write(zipped(book), "a.xlsx"))


def test_an_external_entity_is_left_out_and_a_plain_one_is_read(write):
    secret = Path(write("private")).resolve().as_uri()
    doctype = f'<!DOCTYPE TEI SYSTEM "{secret}" [<!ENTITY x SYSTEM "{secret}"><!ENTITY y "ye">]>'
    path = write(tei("<p>a &x; &y;</p>", doctype=doctype))
    assert lines(path) == ["a ye"]
    assert "&x;" in corpuslab.text(path).warnings[0]


def test_nesting(write):
    def nested(depth):
        return write(tei("<hi>" * depth + "a" + "</hi>" * depth))

    assert lines(nested(250)) == lines(write("> " * 50 + "a", "a.md")) == ["a"]
    assert "too deep" in refusal(write("> " * 150 + "a", "a.md"))
    assert "5,000" in refusal(write("<div>" * 20_000, "a.html"))
    assert lines(write("<p><font size=2>a" * 6000, "a.html")) == ["a"] * 6000
    assert "256" in refusal(nested(260)) and "256" in refusal(nested(100_000))
