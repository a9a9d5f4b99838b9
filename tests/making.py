"""Small files of each format, and short ways to read them."""

import io
import tarfile
import zipfile
from dataclasses import replace
from itertools import accumulate

import corpuslab
from corpuslab.corpus.tokenizers import Tokenizers
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.texts.recipe import Recipe

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"


def lines(path, **options):
    """The prepared lines, in the file's own case."""
    result = corpuslab.text(path, **{"keep_case": True, **options})
    return [row["text"] for row in result.to_dict()["tables"]["lines"]]


def lower_lines(path, **options):
    """The prepared lines, in lower case as by default."""
    return lines(path, **{"keep_case": False, **options})


def about(path, **options):
    """What the result says of its one file."""
    (described,) = corpuslab.text(path, **options).inputs
    return described


def place(path, string, **options):
    """The file and the line of a string's first occurrence."""
    hit = corpuslab.kwic(path, string, **options).to_dict()["tables"]["hits"][0]
    return hit["file"], hit["line"]


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tei(body, header="", front="", doctype=""):
    return (
        f'<?xml version="1.0"?>{doctype}<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader>'
        "<fileDesc><titleStmt><title>Songs</title><author>Anon</author></titleStmt></fileDesc>"
        f"{header}</teiHeader><text>{front}<body>{body}</body></text></TEI>"
    )


def docx(body, **more):
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "word/document.xml": (
                f'<w:document xmlns:w="{WORD}" xmlns:x="urn:x"><w:body>{body}</w:body></w:document>'
            ),
            "word/header1.xml": f'<w:hdr xmlns:w="{WORD}"><w:t>Running head</w:t></w:hdr>',
            "docProps/core.xml": (
                '<core xmlns:dc="http://purl.org/dc/elements/1.1/">'
                "<dc:title>Draft</dc:title><dc:creator>Anon</dc:creator></core>"
            ),
            **more,
        }
    )


def epub(pages, **more):
    """`pages` in the order of the spine; the archive has them the other way round."""
    items = "".join(
        f'<item id="p{number}" href="{name.replace(" ", "%20")}" '
        'media-type="application/xhtml+xml"' + ' properties="nav"' * name.startswith("nav") + "/>"
        for number, name in enumerate(pages)
    )
    spine = "".join(f'<itemref idref="p{number}"/>' for number in range(len(pages)))
    bodies = {
        f"book/{name}": f"<html><head><title>Page</title></head><body>{body}</body></html>"
        for name, body in reversed(pages.items())
    }
    return zipped(
        {
            "mimetype": "application/epub+zip",
            "META-INF/container.xml": '<container><rootfile full-path="book/a.opf"/></container>',
            "book/a.opf": (
                '<package xmlns:dc="http://purl.org/dc/elements/1.1/"><metadata>'
                "<dc:title>Tides</dc:title><dc:creator>Anon</dc:creator></metadata>"
                f"<manifest>{items}</manifest><spine>{spine}</spine></package>"
            ),
            **bodies,
            **more,
        }
    )


def workbook(**sheets):
    import openpyxl

    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def recipe_of(**options):
    """A recipe that has been handed the installed tokenizers, as in a command."""
    recipe = Recipe.of(**options)
    return replace(recipe, find_words=Tokenizers(_REGISTRY, recipe, {}))


_REGISTRY = PluginRegistry(built_in_only=True)


def places(path, string, **options):
    """The line and the place of each occurrence."""
    hits = corpuslab.kwic(path, string, **options).to_dict()["tables"]["hits"]
    return [(hit["line"], hit["place"]) for hit in hits]


def pdf(*pages, info=""):
    """Each page is a list of (x, y, text) with perhaps a size other than 10, or None for a scan."""
    font = "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>"
    kids = " ".join(f"{5 + 2 * number} 0 R" for number in range(len(pages)))
    objects = ["<< /Type /Catalog /Pages 2 0 R >>"]
    objects += [f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>", font, f"<< {info} >>"]
    for page in pages:
        drawn = (
            f"BT /F {[*size, 10][0]} Tf {x} {y} Td <{text.encode('cp1252').hex()}> Tj ET"
            for x, y, text, *size in page or ()
        )
        image = "q 400 0 0 600 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q"
        content = image if page is None else "\n".join(drawn)
        objects.append(
            "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 420 600] "
            f"/Resources << /Font << /F 3 0 R >> >> /Contents {len(objects) + 2} 0 R >>"
        )
        objects.append(f"<< /Length {len(content)} >>\nstream\n{content}\nendstream")
    parts = ["%PDF-1.4\n", *(f"{n} 0 obj\n{each}\nendobj\n" for n, each in enumerate(objects, 1))]
    *offsets, end = accumulate(map(len, parts))
    table = "".join(f"{offset:010} 00000 n \n" for offset in offsets)
    trailer = f"<< /Size {len(parts)} /Root 1 0 R /Info 4 0 R >>\nstartxref\n{end}\n%%EOF\n"
    xref = f"xref\n0 {len(parts)}\n0000000000 65535 f \n{table}trailer\n"
    return "".join([*parts, xref, trailer]).encode()


def odt(body, styles="", **more):
    prefixes = ["office", "text", "style", "draw", "table"]
    spaces = " ".join(
        f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{p}:1.0"' for p in prefixes
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}"
        f"</office:automatic-styles><office:body><office:text>{body}</office:text></office:body>"
        "</office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.text"
    return zipped({"mimetype": kind, "content.xml": content, **more})


def tarred(members, compression=""):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            data, member = (
                content.encode() if isinstance(content, str) else content,
                tarfile.TarInfo(name),
            )
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()
