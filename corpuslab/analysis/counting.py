"""The counts of a TEXT: what the cache has of it, and the rest of its files as a stream."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from corpuslab import progress
from corpuslab.analysis import memory
from corpuslab.analysis.request import Input, Request
from corpuslab.counts.cache import Cache, Key
from corpuslab.counts.frequencies import FrequencyList
from corpuslab.counts.merging import CountAccumulator
from corpuslab.library import corpus
from corpuslab.library.preparing import PARALLEL_BYTES, prepare_work
from corpuslab.library.reading import FileReport
from corpuslab.library.selection import MetadataCounts
from corpuslab.parallel import process_map
from corpuslab.texts.text import concatenate

_BATCH = 2**22  # bytes of files that one process counts together


@dataclass(frozen=True)
class _Batch:
    counts: FrequencyList | None
    reports: list[FileReport]
    metadata_counts: MetadataCounts


def counts_of(
    request: Request, text: Input, order: int, boundaries: str, cache: Cache
) -> FrequencyList:
    key, total, files = (
        request.counts_key(text, order, boundaries),
        CountAccumulator(),
        text.found.files,
    )
    known = _recall(cache, key, text, total)
    missing = [index for index in range(len(files)) if index not in known]
    if missing and memory.is_active():  # Other questions will want the text itself.
        read, total = request.read(text), CountAccumulator()
        total.add_text(read.text, order, boundaries)
        reports = read.reports
    else:
        metadata_counts, is_first = MetadataCounts(), not known
        for indices, batch in _counted(request, text, missing, order, boundaries):
            known.update(zip(indices, batch.reports, strict=True))
            metadata_counts.update(batch.metadata_counts)
            if batch.counts is not None:
                total.add(batch.counts)
        reports = [known[index] for index in range(len(files))]
        if is_first:  # What held for some of the files holds for all.
            corpus.check_selected(text.found, text.reading, reports, metadata_counts)
        request.record(text, reports)
    if (counts := total.whole()) is None:
        raise corpus.nothing_left(text.found, text.reading, request.recipe, reports)
    if missing:
        remember(cache, key, counts, reports)
    return counts


def remember(cache: Cache, key: Key, counts: FrequencyList, reports: list[FileReport]) -> None:
    cache.store(key, counts, {"outcomes": list(map(asdict, reports))})


def _recall(cache: Cache, key: Key, text: Input, total: CountAccumulator) -> dict[int, FileReport]:
    """Adds the largest entry whose files are all among these, and gives what became of each."""
    for entry, about in cache.within(key, partly=text.found.is_folder):
        places: dict[str, list[int]] = defaultdict(list)
        for index, file in reversed(list(enumerate(key.files))):
            places[file].append(index)
        stored: Iterator[tuple[str, dict[str, Any]]] = zip(
            entry.files, about["outcomes"], strict=True
        )
        known = {places[file].pop(): FileReport(**report) for file, report in stored}
        holds = all(report.holds_for(text.found.files[index]) for index, report in known.items())
        if holds and (counts := cache.load(entry)) is not None:
            total.add(counts)
            return known
    return {}


def _counted(
    request: Request, text: Input, indices: Sequence[int], order: int, boundaries: str
) -> Iterator[tuple[list[int], _Batch]]:
    found, reading = text.found, text.reading

    def count(batch: list[int]) -> _Batch:
        metadata_counts, total, reports, texts = MetadataCounts(), CountAccumulator(), [], []
        for file in map(found.files.__getitem__, batch):
            chosen = corpus.selected_in(file, found, reading, metadata_counts)
            reports.append(chosen.opened.report)
            if chosen.documents:
                texts.append(prepare_work(chosen.work(), request.recipe, reading.split).text)
            del chosen
        if texts:
            total.add_text(concatenate(texts), order, boundaries)
        return _Batch(total.whole(), reports, metadata_counts)

    batches: dict[int, list[int]] = defaultdict(list)
    size = done = 0
    for index in indices:
        batches[size // _BATCH].append(index)
        size += found.files[index].size
    jobs = ((batch, (batch,)) for batch in batches.values())
    progress.report(f"Counting {found.name}")
    for batch, counted in process_map(
        count, jobs, worth_it=len(batches) > 1 and size > PARALLEL_BYTES
    ):
        done += len(batch)
        progress.report(f"Counting {found.name}", done, len(indices))
        yield batch, counted
