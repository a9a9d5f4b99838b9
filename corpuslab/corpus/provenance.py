"""What a result says about the files that it was made from: its inputs, warnings and notes."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from corpuslab.corpus import metadata
from corpuslab.corpus.files import ResolvedInput
from corpuslab.corpus.reading import FileReport

_MAX_REPEATS = 3  # how many files are named for one warning; skipped files are always named


@dataclass
class RunLog:
    """The inputs, warnings and notes that a command gathers for its result while it runs."""

    inputs: list[dict[str, object]] = field(default_factory=list)  # a description of each file
    input_paths: list[Path | int] = field(default_factory=list)  # what `-o` must never overwrite
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on how the files were read


def file_warnings(resolved: ResolvedInput, reports: list[FileReport]) -> list[str]:
    companions = {sha256 for report in reports for sha256 in report.companions}
    warnings, seen = [], Counter[str]()
    for file, report in zip(resolved.files, reports, strict=True):
        if report.skipped and file.sha256 not in companions:
            warnings.append(f"Skipped {file.path}: {report.skipped}")
        for warning in report.warnings if report.selected else ():
            seen[warning] += 1
            if seen[warning] <= _MAX_REPEATS:
                warnings.append(f"{file.path}: {warning}")
    for warning, count in seen.items():
        if count > _MAX_REPEATS:
            warnings.append(f"Each of {count - _MAX_REPEATS:,} more in {resolved.typed}: {warning}")
    return warnings


def describe_inputs(resolved: ResolvedInput, reports: list[FileReport]) -> list[dict[str, object]]:
    """The entries of a result's `inputs`: one for each file that was used."""
    inputs: list[dict[str, object]] = []
    for file, report in zip(resolved.files, reports, strict=True):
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
                    "metadata": named | report.declared | file.outside_metadata,
                    "removed": report.removed,
                }
            )
    return inputs


def reading_note(
    resolved: ResolvedInput, reports: list[FileReport], *, unwrapping: bool
) -> str | None:
    """A sentence on how a text was read. None for plain UTF-8 that was used as it stands."""
    used = [report for report in reports if report.selected]
    removed = sum((Counter(report.removed) for report in used), Counter[str]())
    readers = Counter(str(report.reader) for report in used)
    encodings = Counter(report.encoding for report in used if report.encoding)
    unwrapped = sum(unwrapping and report.split == "paragraph" for report in used)
    selected = sum(report.selected for report in used)
    total = sum(report.documents for report in reports)
    facts = []
    if set(readers) != {"plain"} or set(encodings) != {"utf-8"}:
        in_encoding = f" ({', '.join(encodings)})" if encodings else ""
        facts.append(f"read as {' and '.join(readers)}{in_encoding}")
    if selected < total:
        facts.append(f"{selected:,} of {total:,} documents")
    elif total > len(used):
        facts.append(f"{total:,} documents")
    if removed:
        facts.append(f"removed {_describe_counts(removed)}")
    if unwrapped:
        files = f" of {unwrapped:,} of its files" if unwrapped < len(used) else ""
        facts.append(f"wrapped lines{files} joined into paragraphs (--split line keeps them)")
    return f"{resolved.name}: {'; '.join(facts)}." if facts else None


def _describe_counts(counts: Counter[str]) -> str:
    return ", ".join(f"{n:,} {noun}{'' if n == 1 else 's'}" for noun, n in counts.most_common())
