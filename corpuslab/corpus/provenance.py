"""What a command gathers while it runs, for its result to cite.

What a result says about the files that it was made from.
"""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from corpuslab.corpus import metadata
from corpuslab.corpus.files import ResolvedInput
from corpuslab.corpus.reading import FileReport


@dataclass
class RunLog:
    inputs: list[dict[str, object]] = field(default_factory=list)  # a description of each file
    places: list[Path | int] = field(default_factory=list)  # what `-o` must never overwrite
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on how the files were read


_MOST_ALIKE = 3  # files named in warnings of one wording; a skipped file is always named


def file_warnings(found: ResolvedInput, reports: list[FileReport]) -> list[str]:
    companions = {sha256 for report in reports for sha256 in report.companions}
    warnings, said = [], Counter[str]()
    for file, report in zip(found.files, reports, strict=True):
        if report.skipped and file.sha256 not in companions:
            warnings.append(f"Skipped {file.path}: {report.skipped}")
        for warning in report.warnings if report.selected else ():
            said[warning] += 1
            if said[warning] <= _MOST_ALIKE:
                warnings.append(f"{file.path}: {warning}")
    return warnings + [
        f"Each of {count - _MOST_ALIKE:,} more in {found.typed}: {warning}"
        for warning, count in said.items()
        if count > _MOST_ALIKE
    ]


def describe_inputs(found: ResolvedInput, reports: list[FileReport]) -> list[dict[str, object]]:
    inputs: list[dict[str, object]] = []
    for file, report in zip(found.files, reports, strict=True):
        if report.selected:
            named = metadata.from_name(file.name)
            del named["file"]
            inputs.append(
                {
                    "name": file.name,
                    "path": file.path,
                    "sha256": file.sha256,
                    "reader": report.reader,
                    "encoding": report.encoding,
                    "split": report.split,
                    "options": report.options,
                    "documents": report.selected,
                    "metadata": named | report.declared | file.stated,
                    "removed": report.removed,
                }
            )
    return inputs


def reading_note(
    found: ResolvedInput, reports: list[FileReport], *, unwrapping: bool
) -> str | None:
    """How it was read, unless that was simply as it stands."""
    used = [report for report in reports if report.selected]
    removed = sum((Counter(report.removed) for report in used), Counter[str]())
    readers = Counter(str(report.reader) for report in used)
    encodings = Counter(report.encoding for report in used if report.encoding)
    unwrapped = sum(unwrapping and report.split == "paragraph" for report in used)
    selected, total = sum(o.selected for o in used), sum(o.documents for o in reports)
    said = []
    if set(readers) != {"plain"} or set(encodings) != {"utf-8"}:
        within = f" ({', '.join(encodings)})" if encodings else ""
        said.append(f"read as {' and '.join(readers)}{within}")
    if selected < total:
        said.append(f"{selected:,} of {total:,} documents")
    elif total > len(used):
        said.append(f"{total:,} documents")
    if removed:
        said.append(f"removed {tally_in_words(removed)}")
    if unwrapped:
        files = f" of {unwrapped:,} of its files" if unwrapped < len(used) else ""
        said.append(f"wrapped lines{files} joined into paragraphs (--split line keeps them)")
    return f"{found.name}: {'; '.join(said)}." if said else None


def tally_in_words(counts: Counter[str]) -> str:
    return ", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.most_common())
