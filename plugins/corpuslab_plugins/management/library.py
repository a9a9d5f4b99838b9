"""The `corpus` commands, which manage the library: add, fetch, remove, list and show.

The library holds the user's named copies of texts. Samples are small texts that come with
corpuslab. The catalogue lists public texts that can be downloaded; their `terms` are licences.
"""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

from corpuslab.corpus import library, lookup
from corpuslab.corpus.catalogue import CatalogueEntry, catalogue, samples
from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.selection import MetadataCounts
from corpuslab.runtime.errors import CorpuslabError, InputError, UsageError, suggestion
from corpuslab.runtime.options import match_key
from corpuslab.runtime.paths import library_folder, printable_path
from corpuslab.sdk import READING, FileName, Parameter, Result, Session, TextName, command
from corpuslab.sdk.commands import Group
from corpuslab.sdk.results import Layout, Table, join_with_and, quantity

Replace = Annotated[bool, Parameter("Overwrite a library text of the same name.", setting=False)]
_OPENING_LENGTH = 60  # characters of each document that `corpus show` prints
_CORPUS = Group("corpus", "Keep texts in a library, and fetch public ones.", default="list")


@command(READING, _group=_CORPUS)
def corpus_add(
    session: Session,
    name: Annotated[str, "The name for the text in the library."],
    paths: Annotated[Sequence[FileName], Parameter("Files, folders or archives.", metavar="PATH")],
    *,
    metadata: Annotated[
        Mapping[str, object] | None, Parameter("Give every file this metadata.", setting=False)
    ] = None,
    replace: Replace = False,
) -> Result:
    """Copy files, folders or archives into the library, with the options that read them.

    Example:
        >>> _ = Path("poem.txt").write_text("the tide is out")
        >>> corpuslab.corpus_add("poem", "poem.txt", metadata={"year": 1850}).summary
        {'files': 1, 'documents': 1}
    """
    name = library.check_name(name)
    if not paths:
        raise UsageError("corpus add needs a name, and then at least one file or folder.")
    if not replace:
        library.check_free(name)
    lookup.check_fetched(paths)
    merged = _merge_inputs(name, [session.texts.find(path).resolved for path in paths])
    labels = {match_key(key): str(value).strip() for key, value in (metadata or {}).items()}
    for file in merged.files:
        file.outside_metadata |= labels
    summary = _store(session, merged, name, {}, replace=replace)
    if os.path.lexists(name):
        session.warn(
            f"In this folder, {name} still means the file or folder of that name, not the copy."
        )
    return session.result(
        f"The library now has '{name}' ({quantity(summary['files'], 'file')}). "
        f"Name it wherever a text goes: corpuslab count {name}",
        settings={"name": name},
        summary=summary,
    )


@command(_group=_CORPUS)
def corpus_fetch(
    session: Session,
    names: Annotated[
        Sequence[str],
        Parameter("Names from the catalogue.", metavar="NAME", suggest=catalogue, setting=False),
    ],
    *,
    replace: Replace = False,
) -> Result:
    """Download public texts from the catalogue into the library.

    Example:
        >>> corpuslab.corpus_fetch(["alice", "brown"]).summary  # doctest: +SKIP
        {'fetched': 2}
    """
    entries = [_catalogue_entry(name) for name in dict.fromkeys(names)]
    if not entries:
        raise UsageError(f"corpus fetch needs a name. Choose from {', '.join(catalogue())}.")
    fetched = []
    for entry in entries:
        if replace or not _is_fetched(entry):
            _fetch(session, entry, replace=replace)
            fetched.append(entry.name)
    already_had = [entry.name for entry in entries if entry.name not in fetched]
    headline = f"The library already has {join_with_and(already_had)}."
    if fetched:
        headline = f"Fetched {join_with_and(fetched)} into the library."
        headline += f" It already had {join_with_and(already_had)}." if already_had else ""
    table = _entry_table("Terms of use", "credit", entries)
    return session.result(headline, summary={"fetched": len(fetched)}, tables={"texts": table})


@command(_group=_CORPUS)
def corpus_remove(
    names: Annotated[
        Sequence[str], Parameter("Names in the library.", metavar="NAME", suggest=library.names)
    ],
) -> Result:
    """Remove texts from the library.

    The files that they were copied from are not touched.

    Example:
        >>> _ = corpuslab.corpus_add("mine", "harbour")
        >>> corpuslab.corpus_remove("mine").summary
        {'removed': 1}
    """
    names = list(dict.fromkeys(names))
    if not names:
        raise UsageError("corpus remove needs a name. `corpuslab corpus list` shows them.")
    for name in names:
        if not library.exists(name):
            raise library.not_found_error(name)
    for name in names:
        library.remove(name)
    headline = f"Removed {join_with_and(names)} from the library."
    return Result("corpus remove", headline, summary={"removed": len(names)})


@command(_group=_CORPUS)
def corpus_list() -> Result:
    """List the library, the samples and the catalogue.

    Example:
        >>> "harbour" in set(corpuslab.corpus_list().tables["samples"]["name"])
        True
    """
    indexes, warnings = [], []
    for name in library.names():
        try:
            indexes.append(library.read_index(name))
        except InputError as error:
            if library.exists(name):  # Another process may just have removed the text.
                warnings.append(str(error))
    library_columns = {
        "name": [index["name"] for index in indexes],
        "files": [len(index["files"]) for index in indexes],
        "bytes": [sum(file["size"] for file in index["files"]) for index in indexes],
        "added": [index["added"][:10] for index in indexes],
        "options": [_format_options(index["options"]) for index in indexes],
    }
    folder = printable_path(library_folder())
    return Result(
        "corpus list",
        f"The library has {quantity(len(indexes), 'text')}. Add your own with `corpuslab corpus "
        "add NAME PATH`, or one of the catalogue with `corpuslab corpus fetch NAME`.",
        settings={"folder": folder},
        summary={"texts": len(indexes)},
        tables={
            "library": Table.from_columns("The library", library_columns),
            "samples": Table.from_columns("Samples, ready to use", {"name": list(samples())}),
            "catalogue": _entry_table("The catalogue", "summary", list(catalogue().values())),
        },
        warnings=warnings,
        _layout=Layout(paragraphs=(f"Its folder is {folder}",)),
    )


@command(READING, _group=_CORPUS)
def corpus_show(
    session: Session, name: Annotated[TextName, "A name in the library, or a file or folder."]
) -> Result:
    """Show how a text is read, and the metadata of its documents.

    Example:
        >>> corpuslab.corpus_show("harbour").summary
        {'files': 1, 'documents': 1}
    """
    from corpuslab.corpus.collection import selected_files
    from corpuslab.texts.lines.splitting import split_lines

    texts, notes = session.texts, []
    if library.exists(library_name := os.fspath(name)):
        text = texts.adopt(library.load(library_name, texts.max_bytes))
        index = library.read_index(library_name)
        added, flags = f"It was added on {index['added'][:10]}", _format_options(index["options"])
        notes.append(f"{added} with {flags}." if flags else f"{added}.")
        if about := index.get("catalogue"):
            notes.append(f"{about['credit']} {about['terms']}")
    else:
        text = texts.find(name)
    counts, reports, rows = MetadataCounts(), [], []
    for work in (selected.work for selected in selected_files(text)):
        reports.append(work.report)
        documents = work.documents()
        if documents:
            reports[-1].split = split_lines(documents, text.reading.split).unit
        for document, metadata in zip(documents, work.metadata, strict=True):
            counts.add(metadata)
            opening = " ".join(document.text.lstrip()[: 2 * _OPENING_LENGTH].split())
            rows.append({"opening": opening[:_OPENING_LENGTH], **metadata})
    texts.record(text, reports)
    files = sum(report.selected > 0 for report in reports)
    return session.result(
        f"{text.name} has {quantity(len(rows), 'document')} in {quantity(files, 'file')}.",
        settings={"name": text.name},
        summary={"files": files, "documents": len(rows)},
        tables={"metadata": _metadata_table(counts), "documents": _documents_table(rows, counts)},
        _layout=Layout(paragraphs=tuple(notes), main_tables=("documents",)),
    )


def _catalogue_entry(name: str) -> CatalogueEntry:
    entries = catalogue()
    if entry := entries.get(name) or entries.get(name.removesuffix(".txt")):
        return entry
    raise UsageError(f"The catalogue has no '{name}'. {suggestion(name, entries)}")


def _is_fetched(entry: CatalogueEntry) -> bool:
    if not library.exists(entry.name):
        return False
    if library.read_index(entry.name).get("catalogue", {}).get("sha256") != entry.sha256:
        raise CorpuslabError(
            f"The library has another text called '{entry.name}'. To overwrite it, add --replace."
        )
    return True


def _fetch(session: Session, entry: CatalogueEntry, *, replace: bool) -> None:
    from corpuslab_plugins.management.download import CONVERSIONS, download

    data, file_name = download(entry), entry.file_name
    if entry.conversion:
        data, file_name = CONVERSIONS[entry.conversion](data), f"{entry.name}.txt"
    outside_metadata = {"title": entry.title, "author": entry.author}
    file = File(file_name, file_name, data, outside_metadata=outside_metadata)
    resolved = ResolvedInput(entry.name, entry.name, Path(file_name), [file])
    about = {key: getattr(entry, key) for key in ("sha256", "credit", "terms")}
    try:
        _store(session, resolved, entry.name, {"catalogue": about}, replace=replace)
    except CorpuslabError:
        if replace or not _is_fetched(entry):  # Another process may just have fetched the text.
            raise


def _merge_inputs(name: str, parts: Sequence[ResolvedInput]) -> ResolvedInput:
    """Join several inputs. If file names clash, prefix parent folders until they differ."""
    first, *others = parts
    if not others:
        return first
    if any(part.options != first.options for part in others):
        raise UsageError("Those texts are read with different options. Add their files instead.")
    files = list({file.path: file for part in parts for file in part.files}.values())
    depth = 1
    while len({file.name for file in files}) < len(files) and depth < 20:
        depth += 1
        for file in files:
            file.name = "/".join(Path(file.path).parts[-depth:])
    return ResolvedInput(name, name, first.place, files, is_collection=True, options=first.options)


def _store(
    session: Session, resolved: ResolvedInput, name: str, about: Mapping[str, Any], *, replace: bool
) -> dict[str, int]:
    """Copy the readable files into the library, and return the numbers of files and documents."""
    from corpuslab.corpus.collection import selected_files

    text = session.texts.adopt(resolved)
    stored_files, reports = [], []
    for file, report in ((each.work.file, each.work.report) for each in selected_files(text)):
        reports.append(report)
        if not report.skipped:
            beside = (each for key in report.consulted for each in file.siblings.requested(key))
            companions = {s.name: s.data for s in beside if s.sha256 in report.companions}
            stored_files.append(library.StoredFile(file, companions))
    session.texts.record(text, reports)
    documents = sum(report.selected for report in reports)
    added = datetime.now(UTC).isoformat(timespec="seconds")
    about = {**about, "added": added, "documents": documents, "options": text.options}
    library.store(name, stored_files, about, replace=replace)
    return {"files": len(stored_files), "documents": documents}


def _entry_table(title: str, detail: str, entries: Sequence[CatalogueEntry]) -> Table:
    keys = ("name", "title", detail, "terms")
    return Table.from_columns(title, {key: [getattr(e, key) for e in entries] for key in keys})


def _metadata_table(metadata_counts: MetadataCounts) -> Table:
    def commonest(counts: Counter[str]) -> str:
        shown = [f"{value[:30] or '(blank)'} ({n:,})" for value, n in counts.most_common(4)]
        return "; ".join([*shown, "..."] if len(counts) > len(shown) else shown)

    keys, counts = metadata_counts.values.keys(), metadata_counts.values.values()
    return Table.from_columns(
        "Metadata, for --where KEY=VALUE",
        {"key": keys, "values": map(len, counts), "commonest": map(commonest, counts)},
    )


def _documents_table(rows: list[dict[str, str]], metadata_counts: MetadataCounts) -> Table:
    """List the documents. On screen, only the first three metadata keys that vary are shown."""
    keys = dict.fromkeys([*metadata_counts.values, "opening"])
    cells = {key: [row.get(key, "") for row in rows] for key in keys}
    table = Table.from_columns("Documents", cells, ranking=True)
    varying_keys = [key for key, counts in metadata_counts.values.items() if len(counts) > 1]
    shown = [*varying_keys[:3], "opening"]
    columns = tuple(replace(column, on_screen=column.name in shown) for column in table.columns)
    return replace(table, columns=columns)


def _format_options(options: Mapping[str, Any]) -> str:
    flags = [f"--{key} {options[key]}" for key in ("reader", "encoding", "split") if key in options]
    flags += [f"--set {key}={value}" for key, value in options.get("set", {}).items()]
    return " ".join(flags + [f"--where {each}" for group in options["where"] for each in group])
