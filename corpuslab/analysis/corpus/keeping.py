"""`corpus add`, `corpus fetch` and `corpus remove`: what changes the library."""

import os
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Unpack

from corpuslab.analysis.phrasing import join_with_and, quantity
from corpuslab.analysis.request import Input, ReadingOptions, Request, TextName
from corpuslab.errors import CorpuslabError, UsageError, suggestion
from corpuslab.library import entries, lookup
from corpuslab.library.corpus import selected_documents
from corpuslab.library.files import File, ResolvedInput
from corpuslab.library.metadata import match_key
from corpuslab.library.shipped import CatalogueEntry, catalogue
from corpuslab.output.result import Result
from corpuslab.output.table import Table
from corpuslab.output.view import Layout


def corpus_add(
    name: str,
    paths: TextName | Sequence[TextName],
    *,
    metadata: Mapping[str, object] | None = None,
    replace: bool = False,
    **options: Unpack[ReadingOptions],
) -> Result:
    """Keep a copy of files, folders or archives under a name, with the options that read them."""
    name, request = entries.check_name(name), Request("corpus add", options, ReadingOptions)
    paths = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not paths:
        raise UsageError("corpus add needs a name, and then at least one file or folder.")
    if not replace:
        entries.check_free(name)
    lookup.check_fetched(paths)
    found = _together(name, [request.find(path).found for path in paths])
    for file in found.files:
        file.stated |= {
            match_key(key): str(value).strip() for key, value in (metadata or {}).items()
        }
    summary = _keep(request, request.adopt(found), name, {}, replace=replace)
    if os.path.lexists(name):
        request.warnings.append(
            f"In this folder, {name} still means the file or folder of that name, not the copy."
        )
    return request.result(
        f"The library now has '{name}' ({quantity(summary['files'], 'file')}). "
        f"Name it wherever a text goes: corpuslab count {name}",
        settings={"name": name},
        summary=summary,
        tables={},
        layout=Layout(),
    )


def corpus_fetch(names: str | Sequence[str], *, replace: bool = False) -> Result:
    """Download texts of the catalogue into the library."""
    wanted = [listed(name) for name in dict.fromkeys([names] if isinstance(names, str) else names)]
    if not wanted:
        raise UsageError(f"corpus fetch needs a name. Choose from {', '.join(catalogue())}.")
    request, fetched = Request("corpus fetch", {}), []
    for listing in wanted:
        if replace or not _is_there(listing):
            _fetch(request, listing, replace=replace)
            fetched.append(listing.name)
    kept = [listing.name for listing in wanted if listing.name not in fetched]
    said = [f"Fetched {join_with_and(fetched)} into the library."] if fetched else []
    said += [f"It already had {join_with_and(kept)}."] if kept and fetched else []
    columns = ("name", "title", "credit", "terms")
    table = Table.of("Terms", {key: [getattr(each, key) for each in wanted] for key in columns})
    return request.result(
        " ".join(said) or f"The library already has {join_with_and(kept)}.",
        settings={},
        summary={"fetched": len(fetched)},
        tables={"texts": table},
        layout=Layout(),
    )


def corpus_remove(names: str | Sequence[str]) -> Result:
    """Remove the library's copies. The files that they were made from are not touched."""
    names = list(dict.fromkeys([names] if isinstance(names, str) else names))
    if not names:
        raise UsageError("corpus remove needs a name. `corpuslab corpus list` shows them.")
    for name in names:
        if not entries.exists(name):
            raise entries.unknown(name)
    for name in names:
        entries.remove(name)
    sentence = f"Removed {join_with_and(names)} from the library."
    return Result("corpus remove", sentence, summary={"removed": len(names)})


def listed(name: str) -> CatalogueEntry:
    known = catalogue()
    if listing := known.get(name) or known.get(name.removesuffix(".txt")):
        return listing
    raise UsageError(f"The catalogue has no '{name}'. {suggestion(name, known)}")


def _is_there(listing: CatalogueEntry) -> bool:
    if not entries.exists(listing.name):
        return False
    if entries.index_of(listing.name).get("catalogue", {}).get("sha256") != listing.sha256:
        raise CorpuslabError(
            f"The library has another text called '{listing.name}'. To lose it, add --replace."
        )
    return True


def _fetch(request: Request, listing: CatalogueEntry, *, replace: bool) -> None:
    from corpuslab.library.conversions import CONVERSIONS
    from corpuslab.library.download import download

    data, file_name = download(listing), listing.file_name
    if listing.conversion:
        data, file_name = CONVERSIONS[listing.conversion](data), f"{listing.name}.txt"
    stated = {"title": listing.title, "author": listing.author}
    file = File(file_name, file_name, data, stated=stated)
    text = request.adopt(ResolvedInput(listing.name, listing.name, Path(file_name), [file]))
    about = {key: getattr(listing, key) for key in ("sha256", "credit", "terms")}
    try:
        _keep(request, text, listing.name, {"catalogue": about}, replace=replace)
    except CorpuslabError:
        if replace or not _is_there(listing):  # Another run may just have fetched it.
            raise


def _together(name: str, parts: Sequence[ResolvedInput]) -> ResolvedInput:
    """Where two files have one name, each gets as much of its path as tells them apart."""
    if len(parts) == 1:
        return parts[0]
    if any(part.options != parts[0].options for part in parts):
        raise UsageError("Those texts are read with different options. Add their files instead.")
    files = list({file.path: file for part in parts for file in part.files}.values())
    depth = 1
    while len({file.name for file in files}) < len(files) and depth < 20:
        depth += 1
        for file in files:
            file.name = "/".join(Path(file.path).parts[-depth:])
    return ResolvedInput(
        name, name, parts[0].place, files, is_folder=True, options=parts[0].options
    )


def _keep(
    request: Request, text: Input, name: str, about: Mapping[str, Any], *, replace: bool
) -> dict[str, int]:
    """Each file is read first, so that the library holds only what can be."""
    kept, reports = [], []
    for each in selected_documents(text.found, text.reading):
        reports.append(each.opened.report)
        if not each.opened.report.skipped:
            kept.append(entries.StoredFile(each.file, each.opened.companions))
    request.record(text, reports)
    documents = sum(report.selected for report in reports)
    added = datetime.now(UTC).isoformat(timespec="seconds")
    about = {**about, "added": added, "documents": documents, "options": text.options}
    entries.store(name, kept, about, replace=replace)
    return {"files": len(kept), "documents": documents}
