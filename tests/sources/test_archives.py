"""Compressed files, tar archives, and the names inside archives."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib

import pytest

import corpuslab
from making import about, epub, lines, place, tarred, zipped

COMPRESSORS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress}


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_a_compressed_file_is_the_file(cli, write, suffix):
    data = COMPRESSORS[suffix](b"year,line\n1850,one long line\n")
    path = write(data, f"shelf/ames_tides.csv.{suffix}")
    nested = write(zipped({f"ames_tides.csv.{suffix}": data}), "shelf.zip")
    for text in path, "shelf", nested:
        assert lines(text, column="line", where=["author=ames", "title=tides"]) == ["one long line"]
        assert about(text, column="line")["reader"] == "csv"
    cli("text", write(data[:-6], f"cut.{suffix}")).assert_refused(1, "cut.", "cut short")


def test_files_that_were_compressed_one_after_another(write):
    assert lines(write(gzip.compress(b"one\n") + gzip.compress(b"two\n"), "a.gz")) == ["one", "two"]


@pytest.mark.parametrize("compression", ["", *COMPRESSORS])
def test_a_tar_archive_is_a_folder(write, compression):
    members = {
        "./b/é.txt": "two",
        "./a.txt": "one",
        "./._a.txt": "x",
        "c.zip": zipped({"d": "three"}),
    }
    path = write(tarred(members, compression), "texts.bin")
    assert lines(path) == ["one", "two", "three"]
    assert place(path, "two") == ("b/é.txt", 1)


def test_a_tar_archive_that_is_cut_short_or_has_links(cli, write):
    whole = tarred({"a.txt": "one", "b.txt": "two"})
    for size in 600, 1024, 1100:
        cli("text", write(whole[:size], "a.tar")).assert_refused(1, "a.tar", "cut short")
    buffer, link = io.BytesIO(tarred({"a.txt": "one", "../up": "out"})), tarfile.TarInfo("link")
    link.type, link.linkname = tarfile.SYMTYPE, "/etc/hostname"
    with tarfile.open(fileobj=buffer, mode="a") as archive:
        archive.addfile(link)
    result = corpuslab.text(write(buffer.getvalue(), "b.tar"))
    assert len(result.inputs) == 1 and len(result.warnings) == 2


def with_raw_name(raw, extra=b""):
    """A zip archive that does not say how its one name is encoded, as Windows writes it."""
    buffer, member = io.BytesIO(), zipfile.ZipInfo("x" * len(raw))
    member.extra = extra
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(member, "text")
    return buffer.getvalue().replace(b"x" * len(raw), raw)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(
            (name, "cp437")
            for name in ("Brontë_a", "Émile", "MÜLLER_Grüße", "Muñoz_año", "Sévigné_été")
        ),
        *(
            (name, "cp850")
            for name in ("Bjørnson_Synnøve", "Camões_Lusíadas", "Ángel", "Þórður_saga")
        ),
        *(
            (name, "cp932")
            for name in ("能因_歌", "表", "夏目漱石_こころ", "ソナタ", "森鴎外_舞姫", "愛")
        ),
        ("Толстой_Детство", "cp866"),
        ("鲁迅_故乡和朋友", "gbk"),
        ("김소월_진달래꽃", "cp949"),
        ("Čapek_Továrna", "cp852"),
        ("Brontë_港", "utf-8"),
    ],
)
def test_names_in_a_code_page(write, name, encoding):
    path = write(with_raw_name(f"{name}.txt".encode(encoding)), "a.zip")
    assert about(path)["name"] == f"{name}.txt"


def test_a_name_that_is_repeated_in_unicode(write):
    raw, name = b"Dvor\xa0k.txt", "Dvořák.txt".encode()
    for checksum, expected in (zlib.crc32(raw), "Dvořák.txt"), (0, "Dvorák.txt"):
        extra = struct.pack("<HHBI", 0x7075, 5 + len(name), 1, checksum) + name
        assert about(write(with_raw_name(raw, extra), "a.zip"))["name"] == expected


def test_an_epub_may_be_a_folder(write):
    book = zipfile.ZipFile(io.BytesIO(epub({"z.xhtml": "first", "a.xhtml": "second"})))
    parts = {f"shelf/book.epub/{name}": book.read(name) for name in book.namelist()}
    for name, data in parts.items():
        write(data, name)
    for text in "shelf/book.epub", "shelf", write(zipped(parts), "shelf.zip"):
        assert (lines(text), about(text)["reader"]) == (["first", "second"], "epub")
