"""What is known of a document: from metadata.csv, else from the file, else from its name."""

import posixpath
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from corpuslab.errors import InputError
from corpuslab.library.files import File
from corpuslab.sources.decoding import decode
from corpuslab.sources.delimited import delimited_rows

TABLE = "metadata.csv"
_FILE_COLUMNS = ("file", "filename", "file name", "file_name")


@lru_cache(maxsize=4096)
def match_key(text: str) -> str:
    """Keys and values match whatever their case, spacing and Unicode spelling."""
    return unicodedata.normalize("NFC", " ".join(text.split()).casefold())


def declared(metadata: Mapping[str, str]) -> dict[str, str]:
    """What a reader gave, without its blanks."""
    return {match_key(key): text for key, value in metadata.items() if (text := str(value).strip())}


def from_name(name: str) -> dict[str, str]:
    """`author_title.txt`"""
    author, _, title = posixpath.splitext(posixpath.basename(name))[0].partition("_")
    if title and author[:1].isalpha():
        return {"file": name, "author": author, "title": title}
    return {"file": name}


def with_tables_applied(files: Sequence[File], warnings: list[str]) -> list[File]:
    """The files but for each metadata.csv, whose rows go to the files beside and below it."""
    tables = [file for file in files if posixpath.basename(file.name).lower() == TABLE]
    texts = [file for file in files if posixpath.basename(file.name).lower() != TABLE]
    # The nearest has the last word.
    for table in sorted(tables, key=lambda table: len(table.name)):
        if unused := apply_table(table, texts, warnings):
            more = f" and {len(unused) - 1:,} more" if len(unused) > 1 else ""
            warnings.append(
                f"{table.path}: there is no file for {unused[0]}{more}. Check the names."
            )
    return texts


def apply_table(table: File, texts: Sequence[File], warnings: list[str]) -> list[str]:
    """Gives the names in it that no file has."""
    try:
        rows = _rows(table, warnings)
    except InputError as error:
        warnings.append(f"{table.path} was not used: {error}")
        return []
    folder, used = table.name[: -len(TABLE)], set()
    for file in texts:
        if file.name.startswith(folder):
            names = map(match_key, _spellings(file.name.removeprefix(folder)))
            if name := next((name for name in names if name in rows), None):
                file.stated |= rows[name]
                used.add(name)
    return [name for name in rows if name not in used]


def _spellings(name: str) -> Iterator[str]:
    """The ways in which a row may name a file, the most exact first."""
    for each in name, posixpath.basename(name):
        yield from (each, posixpath.splitext(each)[0])
    if ".zip/" in name:
        yield from _spellings(name[: name.rindex(".zip/") + len(".zip")])


def _rows(table: File, warnings: list[str]) -> dict[str, dict[str, str]]:
    decoded = decode(table.data)
    warnings += [f"{table.path}: {doubt.split(' If its')[0]}" for doubt in decoded.warnings]
    rows = iter(delimited_rows(decoded.text))
    for _, cells in rows:  # A title may stand above the header.
        keys = list(map(match_key, cells))
        if column := next((name for name in _FILE_COLUMNS if name in keys), None):
            break
    else:
        raise InputError("it has no column headed 'file'. Add one, with each file's name.")
    found: dict[str, dict[str, str]] = {}
    for line, cells in rows:
        if "".join(cells[len(keys) :]).strip():
            raise InputError(f"line {line} has more cells than the header. Quote any with a comma.")
        row = dict.fromkeys(keys, "") | dict(zip(keys, map(str.strip, cells), strict=False))
        row.pop("", None)
        name = match_key(row.pop(column).replace("\\", "/").removeprefix("./"))
        if name and found.setdefault(name, row) != row:
            warnings.append(f"{table.path}: line {line} names {name} again, and was left out.")
    return found
