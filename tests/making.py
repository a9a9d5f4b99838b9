"""Small files of each format, and short ways to read them."""

import io
import zipfile
from dataclasses import replace

import corpuslab
from corpuslab.corpus.tokenizers import Tokenizers
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.texts.recipe import Recipe

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"


def lines(path, **options):
    """The prepared lines, in the file's own case."""
    result = corpuslab.text(path, **{"keep_case": True, **options})
    return [row["text"] for row in result.to_dict()["tables"]["lines"]]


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


def docx(body):
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "word/document.xml": (
                f'<w:document xmlns:w="{WORD}"><w:body>{body}</w:body></w:document>'
            ),
            "word/header1.xml": f'<w:hdr xmlns:w="{WORD}"><w:t>Running head</w:t></w:hdr>',
            "docProps/core.xml": (
                '<core xmlns:dc="http://purl.org/dc/elements/1.1/">'
                "<dc:title>Draft</dc:title><dc:creator>Anon</dc:creator></core>"
            ),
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
