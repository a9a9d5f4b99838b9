"""Markdown: the prose, without markup, code or footnotes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.web.html import read_page

if TYPE_CHECKING:
    from markdown_it.token import Token

_FRONT_MATTER = r"(?s)\A---[ \t]*\n(?=\w[\w -]*:)(.{0,20000}?)\n(?:---|\.\.\.)[ \t]*(?:\n|\Z)"
_FIELD = r"(?m)^(\w[\w-]*):[ \t]*(?:\n[ \t]*- )?(\S.*)"
_NOTE = r"(?m)^ {0,3}\[\^[^\]\s]{1,50}\]:.*(?:\n(?!\[\^)\S.*|\n{1,3}(?:    |\t).*)*"
_NOTE_MARK = r"\[\^[^\]\s]{1,50}\]"
_SYNTAX = (r"(?m)^#{1,6} \S", r"\]\([^()\s]{1,300}\)", r"\*\*\w[^*\n]{0,200}\*\*", r"(?m)^```")
_MAX_BLOCK_DEPTH, _MAX_BRACKET_DEPTH = 100, 6


def claims(source: Source) -> int:
    if source.suffix in (".md", ".markdown", ".mdown", ".rmd", ".qmd"):
        return 60  # confidence, from 0 to 100
    head = source.text[:10_000]
    if "#" not in head and not head.startswith("---"):
        return 0
    matches = sum(bool(re.search(pattern, head)) for pattern in (_FRONT_MATTER, *_SYNTAX))
    return 20 if matches >= 2 else 0


def read(source: Source) -> list[Document]:
    text, metadata = source.text, {}
    if front := re.match(_FRONT_MATTER, text):
        fields = re.findall(_FIELD, front[1])
        metadata = {key.lower(): value.strip().strip("\"'[]") for key, value in fields}
        text = _blank_lines(front) + text[front.end() :]
        source.removed("metadata block")
    text, notes = re.subn(_NOTE, _blank_lines, text)
    source.removed("note", notes)
    page = read_page(_to_html(re.sub(_NOTE_MARK, "", text), source), source)
    return [replace(page, metadata=metadata)]


def _blank_lines(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


def _to_html(text: str, source: Source) -> str:
    """Convert to HTML in which each block is on the same line as in the Markdown."""
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"maxNesting": _MAX_BLOCK_DEPTH})
    parser.enable(["table", "strikethrough"])
    # The link parser recurses at each "[", so it needs a lower nesting limit than the blocks.
    parser.core.ruler.before(
        "inline", "limit", lambda _: parser.options.update(maxNesting=_MAX_BRACKET_DEPTH)
    )
    parts, line = ["<body>"], 0
    for token in parser.parse(text):
        if token.level >= _MAX_BLOCK_DEPTH - 1:  # The parser would drop what lies deeper.
            raise InputError("its lists or quotations nest too deep. Use --reader plain.")
        if token.map and token.map[0] > line:
            parts.append("\n" * (token.map[0] - line))
            line = token.map[0]
        if token.type in ("fence", "code_block"):
            source.removed("code block")
        elif token.type == "inline":
            parts.append("".join(_inline_html(token, source)))
        elif token.type == "html_block":
            parts.append(token.content.rstrip("\n"))
        else:
            parts.append(f"</{token.tag}>" if token.nesting < 0 else f"<{token.tag}>")
        if token.type in ("inline", "html_block"):
            line += parts[-1].count("\n")
    return "".join(parts)


def _inline_html(block: "Token", source: Source) -> Iterator[str]:
    from html import escape

    for token in block.children or ():
        if token.type in ("text", "code_inline"):
            yield escape(token.content).replace("\n", " ")
        elif token.type == "html_inline":
            yield token.content
        elif token.type in ("softbreak", "hardbreak"):
            yield "\n" if token.type == "softbreak" else "<br>\n"
        elif token.type in ("image", "link_open"):
            source.removed("image" if token.type == "image" else "link target")


_SUMMARY = "Markdown, without its markup or code."
READER = Reader(name="markdown", summary=_SUMMARY, claims=claims, read=read)
