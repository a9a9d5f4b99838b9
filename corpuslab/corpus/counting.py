"""The counts of a TEXT: what the cache has of it, and the rest of its files as a stream."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from corpuslab.corpus import collection
from corpuslab.corpus.cache import Cache, Key
from corpuslab.corpus.collection import PARALLEL_BYTES, prepare_work
from corpuslab.corpus.loader import Input, TextLoader
from corpuslab.corpus.metadata import MetadataCounts
from corpuslab.corpus.reading import FileReport
from corpuslab.counts.frequencies import CountAccumulator, FrequencyList
from corpuslab.runtime import memo, progress
from corpuslab.runtime.workers import process_map
from corpuslab.texts.text import concatenate

_BATCH = 2**22  # bytes of files that one process counts together


@dataclass(frozen=True)
class _Batch:
    counts: FrequencyList | None
    reports: list[FileReport]
    metadata_counts: MetadataCounts


def count_ngrams(
    loader: TextLoader, text: Input, order: int, boundaries: str = "none", *, use_cache: bool = True
) -> FrequencyList:
    cache = Cache(enabled=use_cache)
    key, total, files = (
        loader.counts_key(text, order, boundaries),
        CountAccumulator(),
        text.found.files,
    )
    known = _recall(cache, key, text, total)
    missing = [index for index in range(len(files)) if index not in known]
    if missing and memo.is_active():  # Other questions will want the text itself.
        read, total = loader.read(text), CountAccumulator()
        total.add_text(read.text, order, boundaries)
        reports = read.reports
    else:
        metadata_counts, is_first = MetadataCounts(), not known
        for indices, batch in _counted(loader, text, missing, order, boundaries):
            known.update(zip(indices, batch.reports, strict=True))
            metadata_counts.update(batch.metadata_counts)
            if batch.counts is not None:
                total.add(batch.counts)
        reports = [known[index] for index in range(len(files))]
        if is_first:  # What held for some of the files holds for all.
            collection.check_selected(text.found, text.reading, reports, metadata_counts)
        loader.record(text, reports)
    if (counts := total.whole()) is None:
        raise collection.nothing_left(text.found, text.reading, loader.recipe, reports)
    if missing:
        _store(cache, key, counts, reports)
    return counts


def store_counts(key: Key, reports: list[FileReport], counts: Callable[[], FrequencyList]) -> None:
    """Cache counts that a command made anyway. `counts` is called only if they are missing."""
    if (cache := Cache()).wants(key):
        _store(cache, key, counts(), reports)


def _store(cache: Cache, key: Key, counts: FrequencyList, reports: list[FileReport]) -> None:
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
    loader: TextLoader, text: Input, indices: Sequence[int], order: int, boundaries: str
) -> Iterator[tuple[list[int], _Batch]]:
    found, reading = text.found, text.reading

    def count(batch: list[int]) -> _Batch:
        metadata_counts, total, reports, texts = MetadataCounts(), CountAccumulator(), [], []
        for file in map(found.files.__getitem__, batch):
            chosen = collection.selected_in(file, found, reading, metadata_counts)
            reports.append(chosen.opened.report)
            if chosen.documents:
                texts.append(prepare_work(chosen.work(), loader.recipe, reading.split).text)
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
        count, jobs, parallel=len(batches) > 1 and size > PARALLEL_BYTES
    ):
        done += len(batch)
        progress.report(f"Counting {found.name}", done, len(indices))
        yield batch, counted
