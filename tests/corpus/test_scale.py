"""Working in chunks changes no result, and a job that cannot fit in memory is refused."""

import random
import tracemalloc
import zipfile
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import corpuslab
from corpuslab.corpus import lookup
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import factorize, sorted_with_order, tally
from corpuslab.texts import preparation
from making import recipe_of

PIECES = {
    "texts.preparation._CHUNK": 40,
    "counts.ngrams._CHUNK": 16,
    "hookspecs.types._PIECE": 8,
    "counts.frequencies._CHUNK_TOKENS": 50,
    "counts.frequencies._MIN_PENDING_ROWS": 10,
    "counts.frequencies._MERGE_ROWS": 7,
    "corpus.stored_counts._ROW_GROUP": 100,
    "models.counting._PIECE": 32,
    "models.model._PIECE": 64,
    "corpus.collection._BATCH_BYTES": 300,
    "corpus.collection.PARALLEL_BYTES": 0,
    "corpus.files._MAX_BUFFERED": 100,
    "corpus.lookup._BATCH_BYTES": 500,
    "corpus.packs._PACK_BYTES": 2000,
    "corpus.packs._SCRATCH_BYTES": 5000,
    "corpus.prepared._RECENT_BYTES": 1000,
    "runtime.scratch._IN_MEMORY": 300,
    "counts.frequencies._MAX_TABLE_BITS": 4,
    "counts.stretches._CHUNK": 64,
    "texts.joined.PIECE": 100,
    "texts.patterns._PIECE": 50,
    "corpus.prepared._NUMBERING_BYTES": 1,
    "texts.examples._CHUNK": 128,
}


@pytest.fixture
def in_pieces(monkeypatch):
    def shrink():
        for name, size in PIECES.items():
            monkeypatch.setattr(f"corpuslab.{name}", size)

    return shrink


def folder_of(write, files, lines=6, name="texts"):
    """Each file has letters of its own, so the vocabulary grows as it is read."""
    draws, written = random.Random(0), []
    for number in range(files):
        letters = "ab" + chr(0x4E00 + 7 * number % 11) + "cdefghijk"[number % 9]
        own = ["".join(draws.choices(letters, k=draws.randint(1, 60))) for _ in range(lines)]
        write("\n".join(own), f"{name}/{number:03}.txt")
        written += own
    return written


def counts(text, **options):
    rows = corpuslab.count(text, split="line", **options).to_dict()["tables"]["ngrams"]
    return {row["ngram"]: row["count"] for row in rows}


def naive_counts(lines, order, marked=False):
    lines = [["<s>", *line, "</s>"] if marked else line for line in lines]
    return Counter(
        "".join(line[i : i + order]) for line in lines for i in range(len(line) - order + 1)
    )


@pytest.mark.parametrize("order", [1, 3, 20])  # The last is too long for one integer.
@pytest.mark.parametrize("kind", ["folder", "zip", "library", "file"])
def test_a_stream_gives_the_naive_counts(write, in_pieces, order, kind):
    lines, text = folder_of(write, 12), "texts"
    in_pieces()
    if kind == "zip":
        with zipfile.ZipFile(text := "texts.zip", "w") as archive:
            for path in Path("texts").iterdir():
                archive.write(path)
    elif kind == "library":
        corpuslab.corpus_add(text := "kept", "texts")
    elif kind == "file":
        text = write("\n".join(lines))
    for _cold_then_warm in range(2):
        assert counts(text, order=order, boundaries="both") == naive_counts(lines, order, True)


QUESTIONS = {
    "kwic": lambda text, **o: corpuslab.kwic(text, "ab", sort="right", **o),
    "regex": lambda text, **o: corpuslab.kwic(text, "a.?b+", regex=True, sort="left", **o),
    "near": lambda text, **o: corpuslab.kwic(text, "ab", near="c", sort="L2,R1", sample=50, **o),
    "collocates": lambda text, **o: corpuslab.collocates(text, "ab", **o),
    "trend": lambda text, **o: corpuslab.trend(text, ["ab", "c"], by="title", **o),
    "groups": lambda text, **o: corpuslab.count(text, order=2, by="title", boundaries="end", **o),
    "count": lambda text, **o: corpuslab.count(text, order=3, **o),
    "after": lambda text, **o: corpuslab.after(text, "ab", width=2, **o),
    "line starts": lambda text, **o: corpuslab.after(text, "", line_start=True, **o),
    "before": lambda text, **o: corpuslab.before(text, "ab", **o),
    "compare": lambda text, **o: corpuslab.compare(text, where_a="author=x", **o),
    "zeta": lambda text, **o: corpuslab.compare(
        text, where_a="author=x", by="title", keyness="zeta", order=3, boundaries="both", **o
    ),
    "keywords": lambda text, **o: corpuslab.keywords(text, where_a="author=x", **o),
    "distances": lambda text, **o: corpuslab.distances(text, **o),
}


def works_in(write, folder, files, lines):
    """Works of the same few words, so that the answers stay small however many there are."""
    words = ["ab", "abb", "ba", "cab", "c", "aab", "bc"]
    for number in range(files):
        draws = random.Random(number)
        own = (" ".join(draws.choices(words, k=draws.randint(1, 40))) for _ in range(lines))
        write("\n".join(own), f"{folder}/{'xy'[number % 2]}_{number % 3}.{number}.txt")
    rows = (f"{p.name},{p.name[0]},{p.name[2]}" for p in sorted(Path(folder).iterdir()))
    write("\n".join(["file,author,title", *rows]), f"{folder}/metadata.csv")
    return folder


@pytest.mark.parametrize("unit", ["char", "word"])
@pytest.mark.parametrize("question", QUESTIONS)
def test_an_answer_made_in_pieces_is_the_same(write, in_pieces, question, unit):
    ask = partial(QUESTIONS[question], works_in(write, "texts", 9, 25), unit=unit, split="line")
    whole = ask(no_cache=True).to_dict()
    in_pieces()
    assert ask(no_cache=True).to_dict() == ask().to_dict() == ask().to_dict() == whole


@pytest.mark.parametrize("command", [corpuslab.compare, corpuslab.keywords])
def test_works_with_too_many_counts_to_hold_are_compared_alike(write, monkeypatch, command):
    for name in "_PERMUTATIONS", "_FEWER_PERMUTATIONS":
        monkeypatch.setattr(f"corpuslab_plugins.comparison.permutation.{name}", 99)
    ask = partial(command, works_in(write, "texts", 12, 25), where_a="author=x", order=2)
    whole = ask().to_dict()
    for module in "units", "permutation":
        monkeypatch.setattr(f"corpuslab_plugins.comparison.{module}.MAX_ENTRIES", 40)
    in_passes = ask().to_dict()
    assert in_passes.pop("summary") == pytest.approx(whole.pop("summary"), rel=1e-9)
    assert in_passes == whole


def test_two_long_texts_are_compared_alike_in_pieces(in_pieces):
    ask = partial(corpuslab.compare, "harbour", "essay", exclusive="6-8", no_cache=True)
    whole = ask().to_dict()
    in_pieces()
    assert ask().to_dict() == whole


@pytest.mark.parametrize("question", ["kwic", "count", "before", "compare", "distances"])
def test_memory_does_not_grow_with_the_size_of_a_folder(write, monkeypatch, question):
    sizes = {"runtime.workers._MAX_CORES": 1, "corpus.files._MAX_BUFFERED": 0}
    sizes |= dict.fromkeys(("corpus.lookup._BATCH_BYTES", "corpus.packs._PACK_BYTES"), 10**5)
    sizes |= dict.fromkeys(("corpus.prepared._RECENT_BYTES", "runtime.scratch._IN_MEMORY"), 10**5)
    sizes |= dict.fromkeys(("texts.joined.PIECE", "counts.stretches._CHUNK"), 10**5)
    for name, size in sizes.items():
        monkeypatch.setattr(f"corpuslab.{name}", size)
    peaks = []
    for files in 2, 8, 40:
        for number in range(files):
            text = f"ab {number}\n" + ("the same words again " * 500 + "\n") * 20
            write(text, f"{files}/{'xy'[number % 2]}_{number}.txt")
        tracemalloc.start()
        QUESTIONS[question](str(files), unit="char", split="line").to_dict(top=3)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 0.3 * 32 * len(text)  # Its tokens alone would take 1 for each.


def test_a_file_that_changes_between_its_readings_is_an_error(write, in_pieces):
    folder_of(write, 3)
    in_pieces()
    found = lookup.find("texts", 2**30)
    write("other", "texts/002.txt")
    with pytest.raises(corpuslab.CorpuslabError, match="changed"):
        _ = found.files[2].data


@pytest.mark.parametrize("size", [1, 37, 256])
@pytest.mark.parametrize("start", [0, 1])
def test_a_long_run_of_bytes_is_counted_as_one_by_one(size, start):
    ids = np.random.default_rng(size).integers(size, size=600_001).astype(np.uint8)
    expected = Counter(ids[start:].tolist())
    assert tally(ids, size, start).tolist() == [expected[id_] for id_ in range(size)]


@given(
    st.text("aB Σς.'-\n\n\u0301\u00adカゝ", max_size=80),
    st.sampled_from(
        [
            {},
            {"raw": True},
            {"unit": "word", "raw": True},
            {"unit": "word", "script": "latin"},
            {"fold": "iteration-marks,accents", "no_punctuation": True},
        ]
    ),
)
@example("B ゝ\nB.ゝ", {"no_punctuation": True})
@example("ab a\nﬃﬃﬃﬃﬃ\nﬃq\u0301ﬃﬃ\n" + "ﬃﬃﬃﬃ\n" * 9, {})  # more tokens than code points
def test_preparing_in_chunks_changes_nothing(without_extras, text, options):
    def prepared(chunk):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(preparation, "_CHUNK", chunk)
            try:
                found = preparation.prepare(text, recipe_of(**options), with_offsets=True)
            except corpuslab.InputError as error:
                return str(error)
        stops = found.starts + 1 if found.stops is None else found.stops
        arrays = found.text.symbols, found.text.line_offsets, found.starts, stops
        return found.text.vocabulary, found.warnings, [array.tolist() for array in arrays]

    assert prepared(3) == prepared(1000)


@pytest.mark.parametrize("options", [{"unit": "word"}, {"order": 7, "boundaries": "none"}])
@pytest.mark.parametrize("model", ["modified-kneser-ney", "good-turing", "interpolated"])
def test_a_model_made_in_pieces_is_the_same_model(in_pieces, model, options):
    corpuslab.train("harbour", save="whole", model=model, **options)
    whole = corpuslab.score("essay", from_="whole").summary
    in_pieces()
    corpuslab.train("harbour", save="pieces", model=model, **options)
    assert Path("whole").read_bytes() == Path("pieces").read_bytes()
    assert corpuslab.score("essay", from_="pieces").summary == whole


@given(st.lists(st.one_of(st.integers(0, 9), st.integers(0, 2**63 - 1)), min_size=1))
def test_the_fast_sorts_agree_with_numpy(values):
    keys = np.array(values, np.int64)
    assert sorted_with_order(keys.copy())[1].tolist() == np.argsort(keys, kind="stable").tolist()
    assert factorize(keys)[1].tolist() == np.unique(keys, return_inverse=True)[1].tolist()


@pytest.mark.parametrize(
    ("arguments", "free", "words"),
    [
        (["train", "harbour", "-n", "9"], 500_000, ["A 9-gram model", "-n", "--min-word-count"]),
        (["count", "harbour", "-n", "9"], 150_000, ["Counting", "lower -n"]),
        (["count", "harbour", "-n", "3", "--format", "csv"], 400_000, ["rows", "--top"]),
        (["compare", "harbour", "essay", "-n", "6"], 600_000, ["Comparing", "lower -n"]),
        (["style", "harbour"], 200_000, ["This report", "fewer texts"]),
        (["segment", "harbour"], 10**6, ["Learning", "--from"]),
    ],
)
def test_a_job_that_cannot_fit_is_refused(cli, monkeypatch, arguments, free, words):
    monkeypatch.setattr(memory, "_MIN_CHECKED_BYTES", 0)
    monkeypatch.setattr(memory, "_used_and_free", lambda: (0, free))
    cli(*arguments).assert_refused(1, "needs about", memory.LIMIT_VARIABLE, *words)
    monkeypatch.setattr(memory, "_used_and_free", lambda: (0, 10**8))
    assert cli(*arguments, *["--set", "sweeps=1"] * ("segment" in arguments)).status == 0


def test_what_cannot_be_held_whole_can_still_be_searched(cli, write, in_pieces, monkeypatch):
    in_pieces()
    folder_of(write, 60)
    monkeypatch.setattr(memory, "_MIN_CHECKED_BYTES", 0)
    monkeypatch.setattr(memory, "_used_and_free", lambda: (0, 10_000))
    cli("train", "texts").assert_refused(1, "Holding", "--where")
    assert cli("kwic", "texts", "ab").status == 0


def test_the_limit_can_be_set(cli, monkeypatch):
    monkeypatch.setattr(memory, "_MIN_CHECKED_BYTES", 0)
    monkeypatch.setenv(memory.LIMIT_VARIABLE, "1M")
    cli("count", "harbour").assert_refused(1, "1.0 MiB is available")
    monkeypatch.setenv(memory.LIMIT_VARIABLE, "1T")
    assert cli("count", "harbour").status == 0


def test_more_than_the_machine_has_is_refused():
    with pytest.raises(corpuslab.CorpuslabError, match="TiB"):
        memory.require(2**50, "It", "")


def test_the_free_memory_in_a_container(write):
    write("anon 300\nfile 600\n", "new/memory.stat")
    write("max\n", "new/memory.max")
    assert memory.free_in_cgroup(Path("new")) is None
    write("1000\n", "new/memory.max")
    assert memory.free_in_cgroup(Path("new")) == 700
    write("total_cache 5\ntotal_rss 100\n", "old/memory.stat")
    write("900\n", "old/memory.limit_in_bytes")
    assert memory.free_in_cgroup(Path("old")) == 800
