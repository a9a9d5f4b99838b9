"""The texts of a TEXT one by one, for the commands that set them against each other."""

from collections.abc import Iterator

from corpuslab.library.corpus import selected_documents
from corpuslab.library.files import ResolvedInput
from corpuslab.library.metadata import match_key
from corpuslab.library.preparing import Work
from corpuslab.library.reading import FileReader, FileReport

_NOBODY = ("", "?", "anon", "anon.", "anonymous", "disputed", "unknown")


def works_of(
    found: ResolvedInput, reading: FileReader, reports: list[FileReport]
) -> Iterator[Work]:
    """Adds to `reports` what became of each file."""
    for each in selected_documents(found, reading):
        reports.append(report := each.opened.report)
        authors = [
            None if match_key(name := known.get("author", "")) in _NOBODY else name
            for known in each.metadata
        ]
        if len(set(authors)) == 1:
            yield Work(each.file.name, authors[0], each.file, list(each.documents.values()), report)
            continue
        for (number, document), author in zip(each.documents.items(), authors, strict=True):
            yield Work(f"{each.file.name}#{number + 1}", author, each.file, [document], report)
