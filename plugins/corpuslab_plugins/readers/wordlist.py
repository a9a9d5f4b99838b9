"""Reads word lists (plain, with frequencies, or Hunspell dictionaries), keeping each word once."""

import re
import unicodedata

from corpuslab.hookspecs import Document, Reader, Source

NUMBER = r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?%?"
WORD_HEADINGS = (
    "word words lemma form wordform type token item entry spelling ortho orthography headword "
    "wort mot palabra 単語 語 見出し 語彙素"
)
_STATISTIC_HEADING = r"(?i)freq|count|rank|zipf|頻度|^(?:n|pos|tag)$"
_SAMPLE_LINES = 100
_MAX_COLUMNS = 30  # A line with more space-separated fields is prose.


def claims(source: Source) -> int:
    """Return a confidence from 0 to 100. One word per line is not enough: verse can have that."""
    lines = source.text[:20_000].strip().split("\n")[:_SAMPLE_LINES]
    if source.suffix in (".dic", ".wordlist"):
        return 65
    if len(lines) < 3 or len(lines[1]) > 300:
        return 0
    # A Hunspell dictionary opens with its size, and has lines like word/FLAGS.
    flagged_lines = (re.fullmatch(r"[^\s/]+/\w+\s*", line) for line in lines)
    if lines[0].strip().isdecimal() and any(flagged_lines) and " " not in "".join(lines).strip():
        return 65
    if max(map(len, map(str.split, lines))) > _MAX_COLUMNS and "\t" not in lines[-1]:
        return 0
    if _is_plainly_no_list(lines):
        return 0
    rows = [cells for line in lines if (cells := split_cells(line))]
    if rows and (header_at := _header_row(rows)) is not None:
        return 78 if _is_headed_list(rows[header_at], rows[header_at + 1 :]) else 0  # CSV gives 75.
    # In a frequency list, unlike a text with line numbers, nearly every row has one new word.
    words = {_first_word(cells) for cells in rows[1:] if _is_counted_word(cells)}
    if len(words) < max(0.9 * (len(rows) - 1), 2):
        return 0
    if sum(not word.isascii() and len(word) > 12 for word in words) > len(words) / 2:
        return 0  # numbered verse in an unspaced script
    return 76 if _is_counted_word(rows[0]) else 45


def _is_plainly_no_list(lines: list[str]) -> bool:
    """A quick test for prose, which has neither a heading of a word list nor many numbers."""
    entries = [line for line in lines if line.strip(' \t,;"') and not line.startswith("#")]
    opening = set(re.findall(r"\w+", " ".join(entries[:6]).lower()))
    numbered = len(re.findall(r"\d.*", "\n".join(entries)))
    return 3 * numbered < len(entries) - 3 and opening.isdisjoint(WORD_HEADINGS.split())


def _is_headed_list(header: list[str], rows: list[list[str]]) -> bool:
    """Tell a word list from a poem titled "Words", and from a table of a text's tokens."""
    if len(header) == 1:
        return sum(len(cells) == 1 and " " not in cells[0] for cells in rows) >= 0.8 * len(rows)
    if "text" in map(str.lower, header) or not _has_statistics(header):
        return False
    return any(map(_has_number, rows[:1])) or len(set(map(tuple, rows))) == len(rows)


def read(source: Source) -> list[Document]:
    lines = enumerate(source.text.split("\n"), 1)
    rows = [(number, cells) for number, line in lines if (cells := split_cells(line))]
    header_at = _header_row([cells for _, cells in rows[:_SAMPLE_LINES]])
    source.removed("title row", header_at or 0)
    del rows[: header_at or 0]
    column = None if header_at is None else _word_column(rows[0][1])
    if column is not None or (len(rows) > 1 and _is_header(rows[0][1], rows[1][1])):
        source.removed("header row")
        del rows[0]
    source.removed("other column", max((len(cells) for _, cells in rows), default=1) - 1)
    words: dict[str, int] = {}
    for number, cells in rows:
        word = _first_word(cells) if column is None else "".join(cells[column : column + 1])
        word, flags = re.subn(r"(?<=.)/.*", "", word)
        word, possessives = re.subn(r"(?<=\w\w)(?<!^it)(?<!^he)['’]s$", "", word)
        word = unicodedata.normalize("NFC", word)
        source.removed("affix flag", flags)
        source.removed("possessive", possessives)
        source.removed("duplicate", word in words)
        if word:
            words.setdefault(word, number)
    return [Document("\n".join(words), list(words.values()) or [1], marked_up=True)]


def split_cells(line: str) -> list[str]:
    """Return a line's cells; none for a blank line or a # comment."""
    if "\t" in line or ";" in line or re.search(r"\D,|,\D", line):
        delimiter = "\t" if "\t" in line else ";" if ";" in line else ","
        # A comma between a pair of quotation marks, as in "1,234", parts no cells.
        is_quoted = delimiter == "," and '"' in line and len(line) < 2000
        cells = re.split(',(?=(?:[^"]*"[^"]*")*[^"]*$)' if is_quoted else delimiter, line)
    else:
        cells = line.split()
        if not (_has_number(cells) or _has_statistics(cells[1:])):
            cells = [line]  # an entry of several words
    cells = [cell.strip().strip('"') for cell in cells]
    return cells if any(cells) and not line.startswith("#") else []


def _has_number(cells: list[str]) -> bool:
    has_digit = re.search(r"\d", "".join(cells))  # a quick test, for lines of prose
    return bool(has_digit) and any(re.fullmatch(NUMBER, cell) for cell in cells)


def _first_word(cells: list[str]) -> str:
    return next((cell for cell in cells if cell and not re.fullmatch(NUMBER, cell)), "")


def _is_counted_word(cells: list[str]) -> bool:
    """Return whether a row has a word and a number. It may also have a tag or syllables."""
    words = [cell for cell in cells if cell and not re.fullmatch(NUMBER, cell)]
    tagged = all(re.fullmatch(r"[A-Z][A-Z\d$]{0,5}", tag) for tag in words[1:2])
    tagged = tagged or re.sub("[-·‧.]", "", words[1]) == words[0].replace("-", "")
    is_word = 0 < len(words) < 3 and tagged and re.fullmatch(r"[^\s/，。、！？]{1,30}", words[0])
    return bool(is_word) and _has_number(cells)


def _header_row(rows: list[list[str]]) -> int | None:
    """Return the header's index. Below row 0, a header must name both words and statistics."""
    for index, cells in enumerate(rows[:6]):
        if _word_column(cells) is not None and (not index or _has_statistics(cells)):
            return index
    return None


def _word_column(header: list[str]) -> int | None:
    names = WORD_HEADINGS.split()
    return next((index for index, cell in enumerate(header) if cell.lower() in names), None)


def _has_statistics(header: list[str]) -> bool:
    return any(re.search(_STATISTIC_HEADING, cell) and " " not in cell for cell in header)


def _is_header(first: list[str], second: list[str]) -> bool:
    """Return whether `first` is a row of headings above a word and its count."""
    return _is_counted_word(second) and len(first) > 1 and not _is_counted_word(first)


_SUMMARY = "A word list: each word once, without frequencies or flags."
READER = Reader(name="wordlist", summary=_SUMMARY, claims=claims, read=read)
