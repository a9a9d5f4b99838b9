"""Documents' metadata, from tables, from the files themselves and from their names.

A value in metadata.csv overrides one inside the file, which overrides one in the file's name.
"""

import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence

from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import match_key
from corpuslab.sources.compression import plain_name
from corpuslab.sources.decoding import decode
from corpuslab.sources.delimited import Row, delimited_rows
from corpuslab.sources.source import Source, extension
from corpuslab.sources.workbook import workbook_sheets

TABLES = ("metadata.csv", "metadata.tsv", "metadata.xlsx")
_FILE_COLUMNS = ("file", "filename", "file name", "file_name")
_UNKNOWN_AUTHORS = ("", "?", "anon", "anon.", "anonymous", "disputed", "unknown")


def normalised(metadata: Mapping[str, str]) -> dict[str, str]:
    return {match_key(key): text for key, value in metadata.items() if (text := str(value).strip())}


def from_name(file: File) -> dict[str, str]:
    """The metadata in a file's name. `author_title.txt` also gives an author and a title."""
    author, title = _author_and_title(file.name)
    if author and not file.unlisted:
        return {"file": file.name, "author": author, "title": title}
    return {"file": file.name}


def _author_and_title(name: str) -> tuple[str, str]:
    stem = posixpath.splitext(plain_name(posixpath.basename(name)))[0]
    author, _, title = stem.partition("_")
    return (author, title) if title and author[:1].isalpha() else ("", "")


def in_common(documents: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """The values that all of these documents' metadata share."""
    first = documents[0] if documents else {}
    return {key: text for key, text in first.items() if all(d.get(key) == text for d in documents)}


def known_author(metadata: Mapping[str, str]) -> str | None:
    author = metadata.get("author", "")
    return None if match_key(author) in _UNKNOWN_AUTHORS else author


def label(metadata: Mapping[str, str], name: str) -> str:
    """What people call a work: "author, title". Its file's `name` stands in for a missing title."""
    author, title = known_author(metadata), metadata.get("title", "")
    if author:
        return f"{author}, {title or name}"
    return name if title in name else title  # Without its author, part of a name is no title.


def is_table(name: str) -> bool:
    return plain_name(posixpath.basename(name)).lower() in TABLES


def apply_tables(tables: Sequence[File], texts: Sequence[File], resolved: ResolvedInput) -> None:
    """Apply each metadata table to the files in and below its folder."""
    by_folder: dict[str, File] = {}
    for table in sorted(tables, key=lambda table: extension(table.name)):  # CSV comes first.
        if (first := by_folder.setdefault(posixpath.dirname(table.name), table)) is not table:
            resolved.warnings.append(f"Skipped {table.path}: {first.path} was used instead.")
    # A table in a deeper folder is applied later, and so wins.
    ordered = [by_folder[folder] for folder in sorted(by_folder, key=len)]
    for table in ordered:
        if unused := apply_table(table, texts, resolved):
            resolved.warnings.append(
                f"{table.path}: there is no file for {_some(unused, 1)}. Check the names."
            )
    for table in reversed(ordered):
        resolved.warnings += unlisted_warnings(table, texts)
        texts = [file for file in texts if not file.name.startswith(_folder_of(table))]


def apply_table(table: File, texts: Sequence[File], resolved: ResolvedInput) -> list[str]:
    """Add each row of `table` to its file's metadata. Return the names that match no file."""
    try:
        rows = _parse_table(table, resolved.warnings)
    except InputError as error:
        resolved.warnings.append(f"{table.path} was not used: {error}")
        return []
    folder = _folder_of(table)
    names = {
        file: list(map(match_key, _possible_names(file.name.removeprefix(folder))))
        for file in texts
        if file.name.startswith(folder)
    }
    matches = {file: next(filter(rows.__contains__, names[file]), None) for file in names}
    # A spreadsheet turns the name 001 into the number 1.
    taken = set(matches.values())
    numbered = {_without_zeros(name): name for name in rows if name not in taken}
    for file, name in matches.items():
        name = name or next(filter(None, map(numbered.get, map(_without_zeros, names[file]))), None)
        taken.add(name)
        file.unlisted = name is None and (file.unlisted or not file.outside_metadata)
        if name:
            file.outside_metadata |= rows[name]
    return [name for name in rows if name not in taken]


def unlisted_warnings(table: File, texts: Sequence[File], *, quietly: bool = False) -> list[str]:
    """Name the files that have no row. `quietly` names only those that so lose an author."""
    names = [f.name for f in texts if f.unlisted and f.name.startswith(_folder_of(table))]
    with_author = [name for name in names if _author_and_title(name)[0]]
    if not (names := with_author if quietly else names):
        return []
    consequence = ", so no author is taken from the file's name" if with_author else ""
    return [f"{table.path} has no row for {_some(names, 10)}{consequence}. Add the rows."]


def _folder_of(table: File) -> str:
    return table.name[: table.name.rfind("/") + 1]


def _some(names: Sequence[str], shown: int) -> str:
    more = f" and {len(names) - shown:,} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + more


def _without_zeros(name: str) -> str:
    return re.sub(r"\A0*(\d+)(?:\.0)?\Z", r"\1", name)


def _possible_names(name: str) -> Iterator[str]:
    """The names by which a row of a metadata table may refer to this file, the most exact first."""
    for path in name, posixpath.basename(name):
        yield from (path, plain_name(path), posixpath.splitext(plain_name(path))[0])
    if archive := re.match(r"(?i).*\.(?:zip|tar|t?gz|t?bz2?|t?xz)(?=/)", name):
        yield from _possible_names(archive[0])


def _table_rows(table: File, warnings: list[str]) -> list[Row]:
    if extension(table.name) == ".xlsx":
        sheets = workbook_sheets(Source(table.name, table.data)).values()
        headed = (rows for rows in sheets if any(_file_column(cells) for _, cells in rows[:20]))
        return next(headed, [])
    decoded = decode(table.data, suggest_flag=False)
    warnings += [f"{table.path}: {warning}" for warning in decoded.warnings]
    return delimited_rows(decoded.text)


def _file_column(header: list[str]) -> str | None:
    return next((name for name in _FILE_COLUMNS if name in map(match_key, header)), None)


def _parse_table(table: File, warnings: list[str]) -> dict[str, dict[str, str]]:
    rows = iter(_table_rows(table, warnings))
    for _, cells in rows:  # A title may stand above the header.
        keys = list(map(match_key, cells))
        if column := _file_column(cells):
            break
    else:
        raise InputError("it has no column headed 'file'. Add one, with each file's name.")
    by_name: dict[str, dict[str, str]] = {}
    for line, cells in rows:
        if "".join(cells[len(keys) :]).strip():
            raise InputError(f"line {line} has more cells than the header. Quote any with a comma.")
        row = dict.fromkeys(keys, "") | dict(zip(keys, map(str.strip, cells), strict=False))
        row.pop("", None)
        name = match_key(row.pop(column).replace("\\", "/").removeprefix("./"))
        if name and by_name.setdefault(name, row) != row:
            warnings.append(f"{table.path}: line {line} names {name} again, and was left out.")
    return by_name
