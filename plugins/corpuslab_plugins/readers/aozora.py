"""Aozora Bunko's text files: the work itself, without ruby, notes, legend or colophon."""

import re
import unicodedata
from collections.abc import Iterator, Sized

from corpuslab.hookspecs import Document, Reader, Source

_LEGEND = (  # the block near the top that explains the markup
    r"(?m)^-{5,}[ \t]*\n\s*(?:[【［《]?テキスト中に現れる記号|［表記について］|《》：|［＃］：)"
    r"(?:.*\n){1,100}?-{5,}[ \t]*$"
)
# Patterns for the start of the colophon, tried in order. The plain string before each pattern is
# part of every match, so a quick search for it shows whether the pattern is worth trying.
_COLOPHONS = (
    ("本文終わり", r"［＃本文終わり］"),
    ("底本", r"(?m)(?<=\n\n)底本[：:]"),
    ("底本", r"(?m)^[ 　]*(?:翻訳の)?底本(?:・初出|の親本)?[：:「『]"),
    (
        "：",
        r"(?m)^(?:(?:初出|入力者?|校正者?|翻訳者?)：(?=(?:.*\n){1,30}?青空文庫)|青空文庫..ファイル：)",
    ),
)
_LAST_LINES = r"\n青空文庫..ファイル：\n.*\n"
_TITLE_BLOCK = r"\n*(?:.{1,100}\n){0,7}.{1,100}(?<![。」！？])\n(?=\n+.)"  # Last is the author.
_ROLES = {  # how a line of the title block credits someone other than the author
    "translator": r"[訳譯](?:[注註編著補述]|・\w{1,2})?[）)]?$|(?i:retold|translated) by",
    "editor": r"(?:[編撰]|編[纂集輯著]|校[訂註注閲]|監修|補[訂注註]|[注註][釈解])[）)]?$"
    r"|(?i:edited) by",
}
_VOLUME = r"第.{1,4}[巻卷話部章回編篇]|[上中下][巻卷]|[前中後][編篇]"
_RUBY_IN_KANA = r"[\u3005\u3400-\u9fff\uf900-\ufaff]《[ぁ-ヾ]{1,30}》"
_HEAD, _TAIL = 5_000, 20_000  # how many characters are searched at each end of the file

# A gaiji note describes a character that Shift_JIS lacks, or escapes a markup character such as 《.
# While the markup is parsed, a Unicode noncharacter stands in for each escaped character.
_ESCAPED = dict(zip("《》｜〔〕", map(chr, range(0xFDD0, 0xFDD5)), strict=True))
_BRACKET = r"※?［＃|「[［］]」|[［］\n]"
_RUBY = r"《[^《》\n]*》"
# Between letters, a bar whose ruby was left out is no text either. A drawn table has such bars.
_RUBY_START = (
    r"｜(?:(?=[^｜《\n]*《[^《》\n]*》)|(?<![\s│┃○●□■]｜)(?<=.｜)(?=[^\W\d])(?![^｜\n]{0,8}｜))"
)
# The earliest files write their notes without the ＃.
_OLD_NOTE = (
    r"［(?!＃)(?:(?<=※［)(?=[^［］\n]{0,80}(?:[「＋]|水準|U\+|小書き|\d-\d))"
    r"|(?=「[^［］\n]{1,80}」(?:に(?:\w{0,4}傍[点線]|「?ママ)|は底本では|は「[^［］\n]{0,40}(?:＋|水準))))"
)
_SUPPLIED_KANA = r"［＃（([ぁ-ヾ]{1,10})）］"  # okurigana that the edition prints small
_READING_MARK = r"［＃(?:[一二三四上中下甲乙丙丁天地人]レ?|レ)］"  # kaeriten, which reorder Chinese
_SMALL_KANA = r"小書き\w{0,6}?[平片]仮名「?([ぁ-ヺ])"
_SMALL = dict(
    zip(
        "あいうえおつやゆよわかけアイウエオツヤユヨワカケクシストヌハヒフヘホムラリルレロ",
        "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶㇰㇱㇲㇳㇴㇵㇶㇷㇸㇹㇺㇻㇼㇽㇾㇿ",
        strict=True,
    )
)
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
    legend = re.search(_LEGEND, text[:_HEAD])
    # The legend may quote the marks of the colophon.
    start, stop, header = 0, _colophon_start(text, legend.end() if legend else 0), ""
    source.removed("colophon", stop < len(text))
    if legend:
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


def _colophon_start(text: str, start: int) -> int:
    start = max(len(text) - _TAIL, start)
    for word, pattern in _COLOPHONS:
        if (at := text.find(word, start)) >= 0 and (
            match := re.compile(pattern).search(text, max(start, text.rfind("\n", 0, at)))
        ):
            return match.start()
    return len(text)


def _metadata(header: str) -> dict[str, str]:
    """Parse the title block: title, any subtitles, author, and any translators or editors."""
    title, *rest = map(str.strip, header.split("\n"))
    credits: dict[str, list[str]] = {role: [] for role in _ROLES}
    while rest and (role := next((r for r in _ROLES if re.search(_ROLES[r], rest[-1])), None)):
        credits[role].insert(0, rest.pop())
    # In a work with no author but a translator, a volume's number may come before the translator.
    has_author = rest and not (any(credits.values()) and re.fullmatch(_VOLUME, rest[-1]))
    author = rest.pop() if has_author else ""
    others = {role: "; ".join(names) for role, names in credits.items()}
    return {"title": title, "subtitle": " ".join(rest), "author": author, **others}


def _strip_markup(text: str, source: Source) -> str:
    text = _strip_notes(_supply_kana(re.sub(_OLD_NOTE, "［＃", text)), source)
    text, readings = re.subn(_RUBY, "", re.sub(_RUBY_START, "", text))
    source.removed("ruby reading", readings)
    text = re.sub(_ACCENT_SPAN, _decode_accents, text)
    for character, placeholder in _ESCAPED.items():
        text = text.replace(placeholder, character)
    return text


def _supply_kana(text: str) -> str:
    """Write the kana that a note supplies in Japanese prose, as in 一［＃（ト）］月.

    In Chinese that is marked for reading as Japanese (kanbun), they are the editor's aids.
    """

    if "［＃（" not in text:
        return text
    has_kanbun = bool(re.search(_READING_MARK, text))

    def supply(sentence: str) -> str:
        if "［＃（" not in sentence:
            return sentence
        bare = re.sub(f"{_RUBY}|［[^［］]*］", "", sentence)
        if has_kanbun and not re.search("[ぁ-ゖァ-ヺ]", bare):
            return sentence
        # A Japanese sentence may quote kanbun, which runs from one kana to the next.
        runs = re.findall(rf"(?:{_RUBY}|［[^［］]*］|[^ぁ-ゖ])+|[ぁ-ゖ]+", sentence)
        is_kanbun = re.compile(_READING_MARK).search
        return "".join(
            run if is_kanbun(run) else re.sub(_SUPPLIED_KANA, r"\1", run) for run in runs
        )

    return "".join(map(supply, re.split("(?<=[。\n])", text)))


def _strip_notes(text: str, source: Source) -> str:
    """Remove each ［＃note］, and replace each ※［＃note］ with the character that it describes.

    Notes nest, and may hold plain brackets. A note that is not closed on its line stays as text.
    """
    parts: list[str] = []
    stack: list[tuple[str, int]] = []  # each open bracket, and its place in `parts`
    position = 0
    for match in _brackets(text, stack):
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


def _brackets(text: str, stack: Sized) -> Iterator[re.Match[str]]:
    """Yield the matches of `_BRACKET`. While `stack` is empty, skip ahead to the next note."""
    position, search = 0, re.compile(_BRACKET).search
    while True:
        if not len(stack):
            if (note := text.find("［＃", position)) < 0:
                return
            position = max(position, note - 1)  # It may start with ※.
        if not (match := search(text, position)):
            return
        yield match
        position = match.end()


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
    if kana := re.search(_SMALL_KANA, description):  # Most kana have no small form to give.
        mark = "\u309a" if "半濁点" in description else "\u3099" if "濁点" in description else ""
        return unicodedata.normalize(
            "NFC", kana[1] + mark if mark else _SMALL.get(kana[1], kana[1])
        )
    return _GETA


_SUMMARY = "An Aozora Bunko text, without ruby, notes or colophon."
READER = Reader(name="aozora", summary=_SUMMARY, claims=claims, read=read, version=2)
