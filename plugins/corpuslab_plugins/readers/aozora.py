"""Aozora Bunko's text files: the work itself, without ruby, notes, legend or colophon."""

import re
import unicodedata

from corpuslab.hookspecs import Document, Reader, Source

_LEGEND = (  # the block near the top that explains the markup
    r"(?m)^-{5,}[ \t]*\n\s*(?:[【［《]?テキスト中に現れる記号|［表記について］|《》：|［＃］：)"
    r"(?:.*\n){1,100}?-{5,}[ \t]*$"
)
# The start of the colophon. The first pattern that matches wins.
_COLOPHONS = (
    r"［＃本文終わり］",
    r"(?m)(?<=\n\n)底本[：:]",
    r"(?m)^[ 　]*(?:翻訳の)?底本(?:・初出|の親本)?[：:「『]",
    r"(?m)^(?:(?:初出|入力者?|校正者?|翻訳者?)：(?=(?:.*\n){1,30}?青空文庫)|青空文庫..ファイル：)",
)
_LAST_LINES = r"\n青空文庫..ファイル：\n.*\n"
_TITLE_BLOCK = r"\n*(?:.{1,100}\n){0,7}.{1,100}(?<![。」！？])\n(?=\n+.)"  # Last is the author.
_RUBY_IN_KANA = r"[\u3005\u3400-\u9fff\uf900-\ufaff]《[ぁ-ヾ]{1,30}》"
_HEAD, _TAIL = 5_000, 20_000  # how many characters are searched at each end of the file

# A gaiji note describes a character that Shift_JIS lacks, or escapes a markup character such as 《.
# While the markup is parsed, a Unicode noncharacter stands in for each escaped character.
_ESCAPED = dict(zip("《》｜〔〕", map(chr, range(0xFDD0, 0xFDD5)), strict=True))
_BRACKET = r"※?［＃|「[［］]」|[［］\n]"
_RUBY = r"《[^《》\n]*》"
_RUBY_START = r"｜(?=[^｜《\n]*《[^《》\n]*》)"
_ACCENT_SPAN = r"〔([^〔〕\n]*)〕"

# Accents are typed after the letter: e' is é. A real apostrophe or comma (l'eau) must not match.
_ACCENTED = (
    r"(?i)[ao]e&|[!?]@|[aus]&|[dhilo]/|[aeimnou]`|[aceghijosu]\^|[aeinou]~|[aeiouy]:|[aeiou]_"
    r"|(?:[aeioy]|(?<!q)u)'|(?<=[a-z])[clmnrsz]'(?![aeiouhy]|s\b)|[cst],(?=[a-z])"
)
_ACCENTS = dict(zip("`'^~:&_,", "\u0300\u0301\u0302\u0303\u0308\u030a\u0304\u0327", strict=True))
_LETTERS = {"ae&": "æ", "oe&": "œ", "s&": "ß", "!@": "¡", "?@": "¿"} | {
    f"{plain}/": struck for plain, struck in zip("dhilo", "đħɨłø", strict=True)
}
_GETA = "〓"  # the printer's mark for a missing character
# A JIS X 0213 code. It must not match a page and line (168-12, 12-上-3), which have two numbers.
_PLANE_ROW_CELL = r"(?<![\d-])([12])-(\d\d?)-(\d\d?)(?![\d-])"


def claims(source: Source) -> int:
    head, tail = source.text[:_HEAD], source.text[-_TAIL:]
    if "--" in head and "：" in head and re.search(_LEGEND, head):
        return 70  # confidence, from 0 to 100
    if re.search("\n底本：|\n青空文庫..ファイル", tail):
        return 55
    body = source.text[:_TAIL]
    return 15 if "［＃" in body or ("《" in body and re.search(_RUBY_IN_KANA, body)) else 0


def read(source: Source) -> list[Document]:
    text, works, position, line = source.text, [], 0, 1
    # Several files may have been pasted into one.
    for end in re.finditer(_LAST_LINES, text):
        if text.find("\n底本：", end.end()) > 0:
            works.append(_read_work(text[position : end.end()], line, source))
            position, line = end.end(), line + text.count("\n", position, end.end())
    works.append(_read_work(text[position:], line, source))
    if set(source.removals) == {"ruby reading"}:
        source.warn(
            "the text in 《》 was taken for ruby and left out, though nothing else shows that "
            "the file is from Aozora Bunko. --reader plain keeps it."
        )
    return works


def _read_work(text: str, first_line: int, source: Source) -> Document:
    start, stop, header = 0, _colophon_start(text), ""
    source.removed("colophon", stop < len(text))
    if legend := re.search(_LEGEND, text[:_HEAD]):
        start, header = legend.end(), text[: legend.start()]
        source.removed("legend")
    elif stop < len(text) and (top := re.match(_TITLE_BLOCK, text[:stop])):
        start, header = top.end(), top[0]
    source.removed("title block", bool(header.strip()))
    lines = _strip_markup(text[start:stop], source).split("\n")
    first = text.count("\n", 0, start) + first_line
    # Each source line is a paragraph, so it gets a blank line after it, with the same line number.
    numbers = [first + index // 2 for index in range(2 * len(lines) - 1)]
    metadata = _metadata(_strip_markup(header, Source("", b"")).strip().split("\n\n")[0])
    return Document("\n\n".join(lines), numbers, metadata=metadata, marked_up=True)


def _colophon_start(text: str) -> int:
    for pattern in _COLOPHONS:
        if match := re.compile(pattern).search(text, max(len(text) - _TAIL, 0)):
            return match.start()
    return len(text)


def _metadata(header: str) -> dict[str, str]:
    """Parse the title block: title, any subtitles, author, and any translators or editors."""
    title, *rest = map(str.strip, header.split("\n"))
    translators: list[str] = []
    while rest and re.search("(?:訳|譯|編|校訂|校註|校注)$|(?i:retold|translated) by", rest[-1]):
        translators.insert(0, rest.pop())
    author = rest.pop() if rest else ""
    subtitle, translator = " ".join(rest), "; ".join(translators)
    return {"title": title, "subtitle": subtitle, "author": author, "translator": translator}


def _strip_markup(text: str, source: Source) -> str:
    text = _strip_notes(text, source)
    text, readings = re.subn(_RUBY, "", re.sub(_RUBY_START, "", text))
    source.removed("ruby reading", readings)
    text = re.sub(_ACCENT_SPAN, _decode_accents, text)
    for character, placeholder in _ESCAPED.items():
        text = text.replace(placeholder, character)
    return text


def _strip_notes(text: str, source: Source) -> str:
    """Remove each ［＃note］, and replace each ※［＃note］ with the character that it describes.

    Notes nest, and may hold plain brackets. A note that is not closed on its line stays as text.
    """
    parts: list[str] = []
    stack: list[tuple[str, int]] = []  # each open bracket, and its place in `parts`
    position = 0
    for match in re.finditer(_BRACKET, text):
        token = match[0]
        if not stack and not token.endswith("＃"):
            continue
        parts.append(text[position : match.start()])
        position = match.end()
        if token != "］":
            if token == "\n":
                stack.clear()
            elif not token.startswith("「"):
                stack.append((token, len(parts)))
            parts.append(token)
            continue
        opening, start = stack.pop()
        description = "" if stack else "".join(parts[start:])
        del parts[start:]
        if stack:
            continue
        if opening.startswith("※"):
            gaiji = decode_gaiji(description)
            source.removed("unencoded character", gaiji == _GETA)
            parts.append(_ESCAPED.get(gaiji, gaiji))
        else:
            source.removed("note")
    return "".join([*parts, text[position:]])


def _decode_accents(span: re.Match[str]) -> str:
    """Decode 〔cafe'〕 to café. Brackets with no accent code in them are the author's own."""
    decoded, count = re.subn(_ACCENTED, _accented_letter, span[1])
    return decoded if count else span[0]


def _accented_letter(match: re.Match[str]) -> str:
    if letter := _LETTERS.get(match[0].lower()):
        return letter.upper() if match[0][0].isupper() else letter
    return unicodedata.normalize("NFC", match[0][0] + _ACCENTS[match[0][1]])


def decode_gaiji(description: str) -> str:
    """Return the gaiji (a character that Shift_JIS lacks) that a note describes, or else 〓."""
    for plane, row, cell in re.findall(_PLANE_ROW_CELL, description):
        if 1 <= int(row) <= 94 and 1 <= int(cell) <= 94:  # JIS has 94 rows of 94 cells.
            code = bytes([0xA0 + int(row), 0xA0 + int(cell)])  # EUC bytes; 0x8F selects plane 2
            try:
                return (b"\x8f" + code if plane == "2" else code).decode("euc_jis_2004")
            except UnicodeDecodeError:
                continue
    if number := re.search(r"U\+([0-9A-Fa-f]{4,5})\b", description):
        gaiji = chr(int(number[1], 16))
        return _GETA if gaiji < " " or "\ud800" <= gaiji <= "\udfff" else gaiji
    return _GETA


_SUMMARY = "An Aozora Bunko text, without ruby, notes or colophon."
READER = Reader(name="aozora", summary=_SUMMARY, claims=claims, read=read)
