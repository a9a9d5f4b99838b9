"""Counts n-grams without loading a whole corpus: cached counts first, then batches of files."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from corpuslab.corpus import collection
from corpuslab.corpus.cache import Cache, Key
from corpuslab.corpus.collection import PARALLEL_BYTES, prepare_work
from corpuslab.corpus.files import File
from corpuslab.corpus.loader import TextLoader
from corpuslab.corpus.metadata import MetadataCounts
from corpuslab.corpus.reading import FileReport, Input
from corpuslab.counts.frequencies import CountAccumulator, FrequencyList
from corpuslab.runtime import memo, progress, workers
from corpuslab.texts.text import concatenate

_BATCH_BYTES = 2**22  # the total size of the files that one process counts together


@dataclass(frozen=True)
class _Batch:
    counts: FrequencyList | None
    reports: list[FileReport]
    metadata_counts: MetadataCounts


def count_ngrams(
    loader: TextLoader, text: Input, order: int, boundaries: str = "none", *, use_cache: bool = True
) -> FrequencyList:
    cache, key = Cache(enabled=use_cache), loader.counts_key(text, order, boundaries)
    accumulator, indices = CountAccumulator(), range(len(text.resolved.files))
    report_by_file = _add_cached(cache, key, text, accumulator)
    missing = [index for index in indices if index not in report_by_file]
    if missing and memo.is_active():  # In the terminal UI, later commands reuse the loaded text.
        corpus, accumulator = loader.read(text), CountAccumulator()
        accumulator.add_text(corpus.text, order, boundaries)
        reports = corpus.reports
    else:
        metadata_counts, nothing_cached = MetadataCounts(), not report_by_file
        for files, batch in _count_batches(loader, text, missing, order, boundaries):
            report_by_file.update(zip(files, batch.reports, strict=True))
            metadata_counts.update(batch.metadata_counts)
            if batch.counts is not None:
                accumulator.add(batch.counts)
        reports = [report_by_file[index] for index in indices]
        if nothing_cached:  # Otherwise the cached files have already passed this check.
            collection.check_selected(text.resolved, text.reading, reports, metadata_counts)
        loader.record(text, reports)
    if (counts := accumulator.total()) is None:
        raise collection.nothing_left_error(text.resolved, text.reading, loader.recipe, reports)
    if missing:
        cache.store(key, counts, reports)
    return counts


def store_counts(key: Key, reports: list[FileReport], counts: Callable[[], FrequencyList]) -> None:
    """Cache counts that a command has made. `counts` is called only if `key` is not yet cached."""
    if (cache := Cache()).lacks(key):
        cache.store(key, counts(), reports)


def _add_cached(
    cache: Cache, key: Key, text: Input, accumulator: CountAccumulator
) -> dict[int, FileReport]:
    """Add the cached counts that cover the most files. Return those files' reports, by index."""
    for entry, stored in cache.candidates(key, partly=text.resolved.is_collection):
        indices: dict[str, list[int]] = defaultdict(list)  # Identical files have the same digest.
        for index, digest in reversed(list(enumerate(key.files))):
            indices[digest].append(index)
        reports = {indices[f].pop(): report for f, report in zip(entry.files, stored, strict=True)}
        is_fresh = all(report.is_current(text.resolved.files[i]) for i, report in reports.items())
        if is_fresh and (counts := cache.load(entry)) is not None:
            accumulator.add(counts)
            return reports
    return {}


def _count_batches(
    loader: TextLoader, text: Input, indices: Sequence[int], order: int, boundaries: str
) -> Iterator[tuple[list[int], _Batch]]:
    resolved, reading, recipe = text.resolved, text.reading, loader.recipe_for(text)
    in_collection = resolved.is_collection
    # A forked worker already has the files, and is sent their indices. Any other is sent the files.
    inherited = resolved.files if workers.FORKS else []

    def count(batch: Sequence[int | File]) -> _Batch:
        metadata_counts, accumulator, reports, texts = MetadataCounts(), CountAccumulator(), [], []
        for file in (inherited[each] if isinstance(each, int) else each for each in batch):
            selected = collection.select_documents(file, in_collection, reading, metadata_counts)
            reports.append(selected.opened.report)
            if selected.documents:
                texts.append(prepare_work(selected.work(), recipe, reading.split).text)
            del selected  # Free its documents before the next file is read.
        if texts:
            accumulator.add_text(concatenate(texts), order, boundaries)
        return _Batch(accumulator.total(), reports, metadata_counts)

    batches: dict[int, list[int]] = defaultdict(list)
    size = done = 0
    for index in indices:
        batches[size // _BATCH_BYTES].append(index)
        size += resolved.files[index].size
    sent: Sequence[int | File] = range(len(inherited)) or resolved.files
    jobs = ((batch, ([sent[index] for index in batch],)) for batch in batches.values())
    progress.report(f"Counting {resolved.name}")
    parallel = len(batches) > 1 and workers.is_worth_processes(size, PARALLEL_BYTES)
    for batch, counted in workers.process_map(count, jobs, parallel=parallel):
        done += len(batch)
        progress.report(f"Counting {resolved.name}", done, len(indices))
        yield batch, counted
