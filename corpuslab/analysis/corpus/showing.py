"""`corpus list` and `corpus show`: what the library and the catalogue hold."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from corpuslab.analysis.phrasing import quantity
from corpuslab.analysis.request import ReadingOptions, Request, TextName
from corpuslab.errors import InputError
from corpuslab.home import library_folder
from corpuslab.library import entries
from corpuslab.library.corpus import selected_documents
from corpuslab.library.files import printable_path
from corpuslab.library.selection import MetadataCounts
from corpuslab.library.shipped import catalogue, samples
from corpuslab.output.result import Result
from corpuslab.output.table import Table
from corpuslab.output.view import Layout
from corpuslab.texts.lines.splitting import split_lines

_OPENING = 60  # characters


def corpus_list() -> Result:
    """List the library, the samples, and the catalogue of texts that can be fetched."""
    indexes, warnings = [], []
    for name in entries.names():
        try:
            indexes.append(entries.index_of(name))
        except InputError as error:
            warnings += [str(error)] if entries.exists(name) else []
    library = {
        "name": [index["name"] for index in indexes],
        "files": [len(index["files"]) for index in indexes],
        "bytes": [sum(file["size"] for file in index["files"]) for index in indexes],
        "added": [index["added"][:10] for index in indexes],
        "options": [_as_flags(index["options"]) for index in indexes],
    }
    listings = catalogue().values()
    offered = {
        key: [getattr(listing, key) for listing in listings]
        for key in ("name", "title", "summary", "terms")
    }
    folder = printable_path(library_folder())
    return Result(
        "corpus list",
        f"The library has {quantity(len(indexes), 'text')}. Add your own with `corpuslab corpus "
        "add NAME PATH`, or one of the catalogue with `corpuslab corpus fetch NAME`.",
        settings={"folder": folder},
        summary={"texts": len(indexes)},
        tables={
            "library": Table.of("The library", library),
            "samples": Table.of("Samples, ready to use", {"name": list(samples())}),
            "catalogue": Table.of("The catalogue", offered),
        },
        warnings=warnings,
        _layout=Layout(notes=(f"Its folder is {folder}",)),
    )


def corpus_show(name: TextName, **options: Unpack[ReadingOptions]) -> Result:
    """Show how an entry of the library, or any other text, is read, and its metadata."""
    request, notes = Request("corpus show", options, ReadingOptions), []
    if entries.exists(typed := os.fspath(name)):
        text = request.adopt(entries.load(typed, request.max_bytes))
        index = entries.index_of(typed)
        flags = _as_flags(index["options"])
        notes.append(f"It was added on {index['added'][:10]}{' with ' * bool(flags)}{flags}.")
        if about := index.get("catalogue"):
            notes.append(f"{about['credit']} {about['terms']}")
    else:
        text = request.find(name)
    metadata_counts, reports, rows = MetadataCounts(), [], []
    for each in selected_documents(text.found, text.reading):
        reports.append(each.opened.report)
        if each.documents:
            reports[-1].split = split_lines(list(each.documents.values()), text.reading.split).unit
        for document, metadata in zip(each.documents.values(), each.metadata, strict=True):
            metadata_counts.add(metadata)
            opening = " ".join(document.text.lstrip()[: 2 * _OPENING].split())[:_OPENING]
            rows.append({"opening": opening, **metadata})
    request.record(text, reports)
    files = sum(report.selected > 0 for report in reports)
    return request.result(
        f"{text.name} has {quantity(len(rows), 'document')} in {quantity(files, 'file')}.",
        settings={"name": text.name},
        summary={"files": files, "documents": len(rows)},
        tables={
            "metadata": _keys_table(metadata_counts),
            "documents": _documents_table(rows, metadata_counts),
        },
        layout=Layout(notes=tuple(notes), main_tables=("documents",)),
    )


def _keys_table(metadata_counts: MetadataCounts) -> Table:
    def commonest(counts: Counter[str]) -> str:
        shown = [f"{value[:30] or '(blank)'} ({n:,})" for value, n in counts.most_common(4)]
        return "; ".join(shown) + "; ..." * (len(counts) > len(shown))

    columns: dict[str, list[Any]] = {
        "key": list(metadata_counts.values),
        "values": list(map(len, metadata_counts.values.values())),
        "commonest": list(map(commonest, metadata_counts.values.values())),
    }
    return Table.of("Metadata, for --where KEY=VALUE", columns)


def _documents_table(rows: list[dict[str, str]], metadata_counts: MetadataCounts) -> Table:
    keys = dict.fromkeys([*metadata_counts.values, "opening"])
    table = Table.of("Documents", {key: [row.get(key, "") for row in rows] for key in keys}, True)
    varied = [key for key, counts in metadata_counts.values.items() if len(counts) > 1]
    shown = [*varied[:3], "opening"]
    columns = tuple(replace(column, on_screen=column.name in shown) for column in table.columns)
    return replace(table, columns=columns)


def _as_flags(options: Mapping[str, Any]) -> str:
    flags = [f"--{key} {options[key]}" for key in ("reader", "encoding", "split") if key in options]
    flags += [f"--set {key}={value}" for key, value in options.get("set", {}).items()]
    return " ".join(flags + [f"--where {each}" for group in options["where"] for each in group])
