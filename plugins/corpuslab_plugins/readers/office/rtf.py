"""Reads Rich Text Format, with tracked changes accepted.

The striprtf library is not used: it keeps hidden and deleted text, adds each link's address, and
misreads the two-byte encodings.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.flow import PARAGRAPH, Flow
from corpuslab_plugins.readers.office.fields import field_text, symbol
from corpuslab_plugins.readers.office.properties import without_placeholders

_TOKEN = (
    rb"(?s)\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|(?P<hex>(?:\\'[\da-fA-F]{2})++)"
    rb"|\\(?P<symbol>.)|(?P<brace>[{}])|(?P<text>[^\\{}\r\n]++)|[\r\n]++"
)
_CHARACTERS = {
    **dict.fromkeys(("tab", "emspace", "enspace", "qmspace", "~"), " "),
    "emdash": "—",
    "endash": "–",
    "bullet": "•",
    "_": "-",
    "zwj": "\u200d",
    "zwnj": "\u200c",
    "lquote": "‘",
    "rquote": "’",
    "ldblquote": "“",
    "rdblquote": "”",
}
_PARAGRAPH_ENDS = ("par", "\n", "\r", "cell", "nestcell", "sect")
_NOT_TEXT = (
    "bkmkend bkmkstart colortbl filetbl info listoverridetable listtable listtext nonesttables "
    "nonshppict objdata pict pn pntext revtbl rxe stylesheet tc txe upr xe"
)
# Maps each dropped group to its label in the report of removed text. "" drops it unreported.
_DROPPED = {
    **dict.fromkeys(_NOT_TEXT.split(), ""),
    **{edge + side: "running head" for edge in ("header", "footer") for side in ("", *"lrf")},
    "annotation": "comment",
    "footnote": "note",
    "mmath": "equation",
    "shp": "text frame",
}
_COLLECTED = ("fonttbl", "fldinst", "title", "author")  # groups whose text is kept apart
_DEFAULT_CODE_PAGES = {"ansi": 1252, "mac": 10000, "pc": 437, "pca": 850}
_CHARSETS = {  # the Windows code page of each \fcharset
    0: 1252,
    77: 10000,
    128: 932,
    129: 949,
    130: 1361,
    134: 936,
    136: 950,
    161: 1253,
    162: 1254,
    163: 1258,
    177: 1255,
    178: 1256,
    186: 1257,
    204: 1251,
    222: 874,
    238: 1250,
    254: 437,
    78: 932,
    79: 949,
    80: 936,
    81: 950,
    255: 850,
}
_CODECS = {10000: "mac-roman", 10007: "mac-cyrillic", 10029: "mac-latin2", 65001: "utf-8"}


def claims(source: Source) -> int:
    is_rtf = source.data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(rb"{\rtf")
    return 90 if is_rtf else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    if not claims(source):
        raise InputError("it is not an RTF document. Drop --reader, or name another.")
    parser = _Parser(source)
    parser.parse(source.data[source.data.index(b"{") :])
    properties = {key: "".join(parser.collected[key]) for key in ("title", "author")}
    return [parser.flow.document(without_placeholders(properties))]


@dataclass(slots=True)
class _Group:
    """The settings that last until the brace that closes a group."""

    destination: str = "text"  # where its text goes: "text", "" for nowhere, or one of _COLLECTED
    outer: str = "text"  # the destination before \* or \upr
    font: int | None = None
    fallback: int = 1  # how many characters follow each \u, for programs that lack Unicode
    hidden: bool = False
    deleted: bool = False
    field_start: int | None = None  # if the group is a field: the size of the text before it


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.flow = source, Flow()
        self.collected: dict[str, list[str]] = {name: [] for name in _COLLECTED}
        self._group, self._stack = _Group(), list[_Group]()
        self._code_page, self._default_font = 1252, 0
        self._font_pages: dict[int | None, int] = {}
        self._font_names: dict[int | None, str] = {}
        self._bytes, self._units = bytearray(), list[int]()  # waiting to be decoded together
        self._to_skip, self._paragraph, self._starred = 0, 1, False
        self._is_utf8 = False

    def parse(self, data: bytes) -> None:
        with suppress(UnicodeError):  # RTF is ASCII, but some programs write UTF-8 into it.
            self._is_utf8 = not data.decode().isascii()
        match_token, position = re.compile(_TOKEN).match, 0
        while token := match_token(data, position):
            position, kind = token.end(), token.lastgroup
            if kind in ("word", "number"):
                word, number = token["word"].decode(), token["number"]
                position += max(int(number or 0), 0) if word == "bin" else 0
                self._control(word, int(number) if number else None)
            elif kind == "hex":
                self._add_bytes(bytes.fromhex(token[0].replace(b"\\'", b"").decode()))
            elif kind == "text" and self._is_utf8 and not token[0].isascii():
                self._flush()
                self._write(token[0].decode(errors="replace"))
            elif kind == "text" or (kind == "symbol" and token[kind] in b"\\{}"):
                self._add_bytes(token[kind])
            elif kind == "symbol":
                self._control(token[kind].decode("latin-1"), None)
            elif kind == "brace":
                self._brace(token[0] == b"{")
                if not self._stack:
                    return
        raise InputError("it is an RTF document that is damaged or cut short. Get a whole copy.")

    def _brace(self, opens: bool) -> None:
        self._flush()
        self._to_skip, self._starred = 0, False
        if opens:
            self._stack.append(self._group)
            self._group = replace(self._group, field_start=None)
            return
        if self._group.field_start == self.flow.size:  # The field had no stored result.
            text, had_ruby = field_text("".join(self.collected["fldinst"]))
            self.source.removed("ruby reading", had_ruby)
            self._write(text)
        self._group = self._stack.pop()

    def _control(self, word: str, number: int | None) -> None:
        if word == "u" and number is not None:
            if self._bytes:
                self._flush()
            self._units.append(number % 2**16)
            self._to_skip = self._group.fallback
            return
        if self._to_skip and word in _CHARACTERS:
            self._to_skip -= 1
            return
        self._flush()
        group, starred, self._starred, self._to_skip = self._group, self._starred, word == "*", 0
        if word == "NeXTGraphic" and self._stack:  # TextEdit puts ¬ after it, in the outer group.
            group.destination = self._stack[-1].destination = ""
        elif word in _DROPPED:
            self.source.removed(_DROPPED[word], bool(_DROPPED[word] and group.destination))
            group.outer, group.destination = group.destination, ""
        elif word in _COLLECTED:
            group.destination = word
        elif starred:  # \*\ud holds the Unicode version of \upr. Other starred groups are not text.
            group.destination = group.outer if word == "ud" else ""
        elif word in _CHARACTERS:
            self._write(_CHARACTERS[word])
        elif word in _PARAGRAPH_ENDS and self._is_shown():
            self.flow.gap(PARAGRAPH)
            self._paragraph += 1
        elif word in ("line", "page", "column") and self._is_shown():
            self.flow.line_break()
        elif word == "field":
            group.field_start, self.collected["fldinst"] = self.flow.size, []
        else:
            self._setting(word, number)

    def _setting(self, word: str, number: int | None) -> None:
        group = self._group
        match word:
            case "v":
                group.hidden = number != 0
                self.source.removed("hidden run", group.hidden and group.destination == "text")
            case "deleted":
                group.deleted = number != 0
                self.source.removed("deletion", group.deleted)
            case "plain":
                group.hidden, group.deleted, group.font = False, False, None
            case "f":
                group.font = number
            case "uc":
                group.fallback = max(number or 0, 0)
            case "deff":
                self._default_font = number or 0
            case "ansicpg":
                self._code_page = number or self._code_page
            case "fcharset" if number in _CHARSETS:
                self._font_pages[group.font] = _CHARSETS[number]
            case "cpg" if number:
                self._font_pages[group.font] = number
            case _:
                self._code_page = _DEFAULT_CODE_PAGES.get(word, self._code_page)

    def _add_bytes(self, data: bytes) -> None:
        skipped = min(self._to_skip, len(data))
        self._to_skip -= skipped
        if data[skipped:] and self._units:
            self._flush()
        if self._group.destination:
            self._bytes += data[skipped:]

    def _flush(self) -> None:
        """Decode what is waiting. A character may span several tokens."""
        if not (self._bytes or self._units):
            return
        font = self._default_font if self._group.font is None else self._group.font
        name = self._font_names.get(font, "").partition(";")[0].strip()
        units = b"".join(unit.to_bytes(2, "little") for unit in self._units)
        text = units.decode("utf-16-le", "replace")
        is_symbolic = name.lower() == "symbol" or "dings" in name.lower()
        if is_symbolic and self._group.destination == "text":
            text = "".join(symbol(ord(x), name) if "\uf000" <= x <= "\uf0ff" else x for x in text)
            text += "".join(symbol(code, name) for code in self._bytes)
        else:
            text += self._decode(self._font_pages.get(font, self._code_page))
        self._bytes, self._units = bytearray(), []
        self._write(text)

    def _decode(self, code_page: int) -> str:
        try:
            text = self._bytes.decode(_CODECS.get(code_page, f"cp{code_page}"), "replace")
        except LookupError:
            text = self._bytes.decode("ascii", "replace")
        if "\ufffd" in text and self._is_shown():
            self.source.warn(
                f"some of its bytes are not in its code page {code_page}, so \ufffd stands for "
                "them. Save it again as .docx."
            )
        return text

    def _is_shown(self) -> bool:
        return self._group.destination == "text" and not (self._group.hidden or self._group.deleted)

    def _write(self, text: str) -> None:
        group = self._group
        if self._is_shown():
            self.flow.text(re.sub("[\0\n\u2028]", " ", text), self._paragraph)
        elif group.destination == "fonttbl":
            self._font_names.setdefault(group.font, text)
        elif group.destination in _COLLECTED:
            self.collected[group.destination].append(text)


_SUMMARY = "An RTF document, with its changes accepted and without its notes."
READER = Reader(name="rtf", summary=_SUMMARY, claims=claims, read=read)
