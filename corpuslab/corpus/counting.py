"""Counts n-grams piece by piece. Where the cache has the counts of nearly the same files, only the
files that differ are counted."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from corpuslab.corpus import collection, stored_counts
from corpuslab.corpus.collection import Input
from corpuslab.corpus.loader import TextLoader
from corpuslab.corpus.packs import LostRecordError
from corpuslab.corpus.prepared import PreparedWork, stored_text
from corpuslab.corpus.reading import FileReport, is_current
from corpuslab.corpus.stored_counts import Key, StoredCounts
from corpuslab.counts.frequencies import CountAccumulator, FrequencyList
from corpuslab.texts import joined
from corpuslab.texts.text import Text, concatenate


def count_ngrams(
    loader: TextLoader, text: Input, order: int, boundaries: str = "none"
) -> FrequencyList:
    cache, key = text.store.cache, loader.counts_key(text, order, boundaries)
    entry = stored_counts.find(cache, key.name)
    is_fresh = entry and all(map(is_current, entry.reports, text.resolved.files))
    if entry and is_fresh and (counts := entry.load()) is not None:
        loader.record(text, list(map(FileReport.from_stored, entry.reports)))
        return counts
    try:
        counts, reports = _count(loader, text, order, boundaries, _nearest(text, key))
    except LostRecordError:
        counts, reports = _count(loader, text, order, boundaries, None)
    loader.record(text, reports)
    if counts is None:
        raise collection.nothing_left_error(text, loader.recipe, reports)
    stored_counts.store(cache, key, counts, reports)
    return counts


def store_counts(
    text: Input, key: Key, reports: list[FileReport], counts: Callable[[], FrequencyList]
) -> None:
    """Cache counts that a command has made. `counts` is called only if `key` is not yet cached."""
    if (cache := text.store.cache).limit and not cache.use(key.name):
        stored_counts.store(cache, key, counts(), reports)


def _nearest(text: Input, key: Key) -> StoredCounts | None:
    """The cached counts that save the most work, if any do."""
    wanted = Counter(key.files)

    def saving(entry: StoredCounts) -> int:  # in files: those it has, less those to take out
        shared = (Counter(entry.key.files) & wanted).total()
        return shared - (len(entry.key.files) - shared)

    entries = stored_counts.similar(text.store.cache, key) if text.resolved.is_collection else ()
    best = max((e for e in entries if e.key.selection == key.selection), key=saving, default=None)
    return best if best and saving(best) > 0 else None


def _count(
    loader: TextLoader, text: Input, order: int, boundaries: str, base: StoredCounts | None
) -> tuple[FrequencyList | None, list[FileReport]]:
    """Start from `base`, add the works that it lacks, and take out those that are gone."""
    accumulator, in_base = CountAccumulator(), Counter[str]()
    if base and (counts := base.load()) is not None:
        accumulator.add(counts)
        in_base.update(report["prepared"] for report in base.reports if "prepared" in report)
        del counts
    reports: list[FileReport] = []
    has_tokens, unit = False, loader.recipe_for(text).unit

    def new_texts(works: Iterable[PreparedWork]) -> Iterator[Text]:
        nonlocal has_tokens
        for work in works:
            has_tokens |= work.size > 0
            if in_base[work.key.hex()] > 0:
                in_base[work.key.hex()] -= 1
            else:
                yield Text(work.vocabulary(), *work.tokens())

    works = loader.prepared_works(text, reports)
    accumulator.add_texts(_in_batches(new_texts(works)), order, boundaries)
    gone = (stored_text(text.store, key, unit) for key in in_base.elements())
    accumulator.add_texts(_in_batches(gone), order, boundaries, sign=-1)
    return accumulator.total() if has_tokens else None, reports


def _in_batches(texts: Iterable[Text]) -> Iterator[Text]:
    batch, size = [], 0
    for text in texts:
        batch.append(text)
        if (size := size + len(text) + 20 * len(text.vocabulary)) >= joined.PIECE:
            yield concatenate(batch)
            batch, size = [], 0
    if batch:
        yield concatenate(batch)
