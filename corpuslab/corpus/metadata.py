"""What is known of a document: from metadata.csv, else from the file, else from its name.

`--where`: the documents whose metadata matches.
"""

import posixpath
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.options import Where
from corpuslab.runtime.errors import InputError, UsageError, suggestion
from corpuslab.runtime.options import match_key
from corpuslab.runtime.parameters import as_strings
from corpuslab.sources.decoding import decode
from corpuslab.sources.delimited import delimited_rows

TABLE = "metadata.csv"
_FILE_COLUMNS = ("file", "filename", "file name", "file_name")


def declared(metadata: Mapping[str, str]) -> dict[str, str]:
    """What a reader gave, without its blanks."""
    return {match_key(key): text for key, value in metadata.items() if (text := str(value).strip())}


def from_name(name: str) -> dict[str, str]:
    """`author_title.txt`"""
    author, _, title = posixpath.splitext(posixpath.basename(name))[0].partition("_")
    if title and author[:1].isalpha():
        return {"file": name, "author": author, "title": title}
    return {"file": name}


def with_tables_applied(files: Sequence[File], found: ResolvedInput) -> list[File]:
    """The files but for each metadata.csv, whose rows go to the files beside and below it."""
    tables = [file for file in files if posixpath.basename(file.name).lower() == TABLE]
    texts = [file for file in files if posixpath.basename(file.name).lower() != TABLE]
    # The nearest has the last word.
    for table in sorted(tables, key=lambda table: len(table.name)):
        if unused := apply_table(table, texts, found):
            more = f" and {len(unused) - 1:,} more" if len(unused) > 1 else ""
            found.warnings.append(
                f"{table.path}: there is no file for {unused[0]}{more}. Check the names."
            )
    return texts


def apply_table(table: File, texts: Sequence[File], found: ResolvedInput) -> list[str]:
    """Gives the names in it that no file has."""
    try:
        rows = _rows(table, found.warnings)
    except InputError as error:
        found.warn_of_unused_metadata(f"{table.path} was not used: {error}")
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
    decoded = decode(table.data, suggest_flag=False)
    warnings += [f"{table.path}: {warning}" for warning in decoded.warnings]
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


@dataclass(frozen=True)
class Condition:
    key: str
    values: tuple[str, ...]  # any of them; "" stands for blank or missing
    negated: bool = False

    def holds(self, metadata: Mapping[str, str]) -> bool:
        return (_plain(metadata.get(self.key, "")) in map(_plain, self.values)) != self.negated

    def __str__(self) -> str:
        return f"{self.key}{'!=' if self.negated else '='}{' or '.join(self.values)}"


@dataclass(frozen=True)
class Selection:
    """The documents that meet all of `conditions`, but for those that meet all of `unless`."""

    conditions: tuple[Condition, ...] = ()
    unless: tuple[Condition, ...] = ()

    @property
    def keys(self) -> list[str]:
        return [condition.key for condition in self.conditions + self.unless]

    def admits(self, metadata: Mapping[str, str]) -> bool:
        if self.unless and all(condition.holds(metadata) for condition in self.unless):
            return False
        return all(condition.holds(metadata) for condition in self.conditions)

    def __str__(self) -> str:
        return ", ".join([*map(str, self.conditions), *["the rest"] * bool(self.unless)])


def condition_strings(where: Where) -> list[str]:
    """Each condition as KEY=VALUE. In a dict, a list stands for any of its values."""
    return as_strings(where if isinstance(where, str | Mapping) else list(where or ()))


def parse_conditions(where: Where, flag: str = "--where") -> tuple[Condition, ...]:
    grouped: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for typed in condition_strings(where):
        key, equals, value = typed.partition("=")
        if not (equals and key.rstrip("!").strip()):
            raise UsageError(f"{flag} takes KEY=VALUE, such as author=Austen, not '{typed}'.")
        grouped[match_key(key.removesuffix("!")), key.endswith("!")].append(value.strip())
    return tuple(Condition(key, tuple(values), no) for (key, no), values in grouped.items())


class MetadataCounts:
    """The values that the documents have for each key, to explain a selection that fails."""

    def __init__(self) -> None:
        self.values: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, metadata: Mapping[str, str]) -> None:
        for key, value in metadata.items():
            self.values[key][value] += 1

    def update(self, other: "MetadataCounts") -> None:
        for key, counts in other.values.items():
            self.values[key].update(counts)

    def fault(self, wanted: Iterable[Condition]) -> str | None:
        """A key or a value that no document has is a slip, which must not pass as a selection."""
        for condition in wanted:
            if condition.key not in self.values:
                hint = suggestion(condition.key, list(self.values)[:30])
                return f"no document has the metadata '{condition.key}'. {hint}"
            present = set(map(_plain, self.values[condition.key]))
            for value in condition.values:
                if value and _plain(value) not in present:
                    return f"no document has {condition.key}={value}. {self.listed(condition.key)}"
        return None

    def listed(self, key: str) -> str:
        counts = self.values[key]
        shown = [f"{value[:40] or '(blank)'} ({n:,})" for value, n in counts.most_common(10)]
        return f"Choose from {'; '.join(shown)}{'; ...' if len(counts) > len(shown) else '.'}"


def _plain(value: str) -> str:
    return match_key(value).removeprefix("#")  # as TEI writes a pointer
