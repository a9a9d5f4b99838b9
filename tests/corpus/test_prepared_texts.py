"""A file is read once, and no history of the cache shows in an answer."""

import os
import random
import shutil
import time
from collections import Counter
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import corpuslab
from corpuslab.corpus import counting, serialising
from corpuslab.corpus.prepared import Preparation
from corpuslab.corpus.reading import FileReader
from corpuslab.hookspecs import Annotation, Document
from making import tei

PEOPLE = '<listPerson><person xml:id="a" sex="{}"/><person xml:id="b" sex="2"/></listPerson>'
CONTENTS = {
    ".txt": [
        "The sea is calm.\n“Is the sea calm?” she said.",
        "The sea is dark.\n“Is the sea dark?” she said.",  # as long as the first
        "the sea and the shore and the long, long way to the sea-\nwall, and so on\n" * 12,
        "Café by the sea".encode("cp1252"),
        b"the sea \xff is \xe2\x80\x9chere\xe2\x80\x9d \xe2\x80\x94 \xe2\x80\x9cand\xe2\x80\x9d",
        "L'eau de la mer et le sel de l'eau que je ne vois pas dans la nuit. the " * 5,
        b"\0\1\2",
        "",
    ],
    ".csv": [f"text,author\nthe sea {n},ann\n“the” shore,bob\nsea the,ann\n" for n in (1, 2)],
    ".xml": [tei('<l who="#a">the sea</l><l who="#b">the sky</l>'), *map(PEOPLE.format, "12")],
    ".conllu": [
        "# sent_id = s1\n1\tThe\tthe\tDET\t_\t_\t0\t_\t_\t_\n2\tseas\tsea\tNOUN\t_\t_\t1\t_\t_\t_\n"
    ],
}
OPTIONS = [
    *({}, {"unit": "word"}, {"keep_case": True}, {"split": "sentence"}, {"raw": True}),
    *({"where": "author=ann"}, {"where": "author!=ann", "unit": "word"}, {"only": "dialogue"}),
    *({"element": "l", "where": "sex=1"}, {"layer": "lemma", "language": "en"}),
    *({"encoding": "cp1251"}, {"fold": "accents"}, {"language": "fr", "unit": "word"}),
]
COMMANDS = {
    "kwic": lambda text, **options: corpuslab.kwic(text, "the", **options),
    "count": partial(corpuslab.count, order=2),
    "after": lambda text, **options: corpuslab.after(text, "the", **options),
    "compare": partial(corpuslab.compare, where_a="author=ann"),
    "distances": corpuslab.distances,
    "text": corpuslab.text,
}
files = st.sampled_from(list(CONTENTS)).flatmap(
    lambda end: st.tuples(
        st.sampled_from([f"{stem}{end}" for stem in ("ann_1", "ann_2", "bob_1")]),
        st.sampled_from(CONTENTS[end]),
    )
)
tables = st.sampled_from(["ann", "bob"]).map(
    lambda author: ("metadata.csv", f"file,author\nbob_1.txt,{author}\nann_1.txt,ann\n")
)
steps = st.tuples(
    st.sampled_from(["write", "write", "remove", "rename", "damage", "evict", "nothing"]),
    st.one_of(files, files, tables),
    st.sampled_from(list(COMMANDS)),
    st.one_of(st.none(), st.none(), st.sampled_from(OPTIONS)),  # None keeps the options.
    st.integers(0, 10**6),
)
_examples = count()


def answer(command, text, **options):
    try:
        return COMMANDS[command](text, **options).to_dict()
    except corpuslab.CorpuslabError as error:
        return str(error), error.warnings


def damage(path, at):
    data = bytearray(path.read_bytes())
    data[at % len(data)] ^= 1 + at % 255
    path.write_bytes(data[: len(data) // 2] if at % 5 == 0 else data)


@settings(max_examples=settings.default.max_examples // 2)
@given(st.lists(files, min_size=3, max_size=6), st.lists(steps, min_size=4, max_size=8))
def test_no_history_changes_an_answer(write, home, first_files, history):
    folder, options = Path(f"texts{next(_examples)}"), {}
    shutil.rmtree(home, ignore_errors=True)
    for name, content in first_files:
        write(content, folder / name)
    for action, (name, content), command, new_options, at in history:
        present, cached = sorted(folder.iterdir()), sorted(home.glob("cache/*"))
        if action == "write":
            os.utime(write(content, folder / name), ns=(0, 0))
        elif action == "remove" and present:
            present[at % len(present)].unlink()
        elif action == "rename" and present:
            present[at % len(present)].replace(folder / name)
        elif action == "damage" and cached:
            damage(cached[at % len(cached)], at)
        elif action == "evict" and cached:
            cached[at % len(cached)].unlink()
        options = options if new_options is None else new_options
        for each in command, "count":
            assert answer(each, folder, **options) == answer(each, folder, no_cache=True, **options)


@pytest.fixture
def work_done(monkeypatch):
    """The names of the files that were read, and of those that were prepared."""
    read, prepared, open_, make = [], [], FileReader.open, Preparation.make
    monkeypatch.setattr(FileReader, "open", lambda *a: read.append(a[1].name) or open_(*a))
    monkeypatch.setattr(Preparation, "make", lambda *a: prepared.append(a[1].name) or make(*a))

    def since_last_asked():
        done = sorted(read), sorted(prepared)
        read.clear(), prepared.clear()
        return done

    return since_last_asked


@pytest.fixture
def texts(write):
    for number in range(8):
        draws = random.Random(number)
        lines = (" ".join(draws.choices(["the", "sea", "of", "a", "and"], k=30)) for _ in range(9))
        write("\n".join(lines), f"texts/{['ann', 'bob'][number % 2]}_{number}.txt")
    return "texts"


def test_every_command_starts_from_the_cache(texts, work_done):
    words = {"unit": "word", "language": "en"}
    corpuslab.kwic(texts, "sea", **words)
    assert list(map(len, work_done())) == [8, 8]
    for command in COMMANDS:
        COMMANDS[command](texts, **words).to_dict()
    corpuslab.kwic(texts, "of", where="author=bob", **words).to_dict()
    corpuslab.keywords(texts, where_a="author=bob", **words).to_dict()
    corpuslab.attribute(known=texts, method="delta", **words).to_dict()
    corpuslab.train(texts, save="model", model="witten-bell", **words)
    corpuslab.corpus_add("kept", texts)
    corpuslab.count("kept", **words)
    assert work_done() == ([], [])
    corpuslab.style(texts, **words).to_dict()
    assert work_done()[0] == []  # Other units and lines are prepared from the cached documents.
    corpuslab.style(texts, **words).to_dict()
    assert work_done() == ([], [])


@pytest.mark.parametrize("command", ["kwic", "count", "compare"])
def test_a_change_costs_only_its_file(write, texts, work_done, command):
    ask = partial(answer, command, texts, language="en")
    ask(), work_done()
    write("the new sea", "texts/ann_9.txt")
    ask()
    assert work_done() == (["ann_9.txt"], ["ann_9.txt"])
    before = os.stat("texts/ann_9.txt")
    os.utime(write("new sea the", "texts/ann_9.txt"), ns=(before.st_atime_ns, before.st_mtime_ns))
    ask()
    assert work_done() == (["ann_9.txt"], ["ann_9.txt"])
    os.remove("texts/bob_1.txt")
    os.rename("texts/bob_3.txt", "texts/ann_3.txt")
    cached = ask()
    assert work_done() == ([], [])
    assert cached == ask(no_cache=True)


def test_count_takes_out_a_changed_file_and_counts_no_other(write, texts, monkeypatch):
    corpuslab.count(texts, order=2, split="line")
    old, counted, join = Path("texts/bob_1.txt").read_text(), [], counting.concatenate
    monkeypatch.setattr(counting, "concatenate", lambda t: counted.extend(map(len, t)) or join(t))
    write("xyz", "texts/bob_1.txt")
    rows = corpuslab.count(texts, order=2, split="line").to_dict()["tables"]["ngrams"]
    assert counted == [3, len(old) - old.count("\n")]
    lines = [line for path in Path(texts).iterdir() for line in path.read_text().split("\n")]
    expected = Counter(line[i : i + 2] for line in lines for i in range(len(line) - 1))
    assert {row["ngram"]: row["count"] for row in rows} == expected


def test_where_inside_a_file_reads_nothing(write, work_done):
    path = write(CONTENTS[".csv"][0], "rows.csv")
    corpuslab.count(path), work_done()
    assert corpuslab.text(path, where="author=bob").tables["lines"]["text"][0] == '"the" shore'
    assert work_done()[0] == []


def test_only_a_list_of_persons_makes_its_neighbours_stale(write, work_done):
    for name in "ab":
        write(tei(f'<l who="#a">{name * 3}</l><l who="#b">x</l>'), f"poems/{name}.xml")
    write(PEOPLE.format(1), "poems/people.xml")

    def tokens(sex):
        return corpuslab.count("poems", element="l", where=f"sex={sex}").summary["tokens"]

    assert (tokens(2), len(work_done()[0])) == (2, 3)
    write(tei('<l who="#b">xyz</l>'), "poems/b.xml")
    assert (tokens(2), work_done()[0]) == (4, ["b.xml"])
    write(PEOPLE.format(2), "poems/people.xml")
    assert tokens(2) == 7


READER = """
@hookimpl
def corpuslab_readers():
    read = lambda source: [Document({})]
    claims = lambda source: 99 * (source.suffix == ".own")
    return [Reader(name="own", summary="Own.", claims=claims, read=read)]
"""


def test_a_reader_that_uses_a_files_name_gets_each_name(write, install):
    install("naming", READER.format("source.name"))
    for name in "a.own", "bb.own", "a.own":
        assert corpuslab.count(write("same", name)).summary["tokens"] == len(name)
        assert corpuslab.text(name).tables["lines"]["text"][0] == name


def test_an_edited_plugin_reads_again(write, install):
    for text in "one", "three":
        install("editing", READER.format(repr(text)))
        assert corpuslab.text(write("same", "a.own")).tables["lines"]["text"][0] == text


def test_no_damage_changes_a_passage(write, home):
    path = write("Über die Brücke,\n  über den Fluß")
    ask = partial(corpuslab.kwic, path, "über", unit="word", language="none")
    expected = ask().to_dict()
    (pack,) = home.glob("cache/*.texts")
    whole = pack.read_bytes()
    for at in [*range(50), *range(50, len(whole), 11)]:
        pack.write_bytes(whole)
        damage(pack, at)
        assert ask().to_dict() == expected


def test_a_result_outlives_the_cache(texts):
    expected = corpuslab.kwic(texts, "sea", no_cache=True).to_dict()
    result = corpuslab.kwic(texts, "sea")
    corpuslab.cache(clear=True)
    assert result.to_dict() == expected


def test_a_collection_over_the_limit_keeps_what_fits(texts, work_done, monkeypatch):
    monkeypatch.setattr("corpuslab.corpus.packs._PACK_BYTES", 1)
    ask = partial(answer, "kwic", texts, language="en")
    expected = ask()
    limit = corpuslab.cache().summary["bytes"] // 2
    corpuslab.cache(clear=True), work_done()
    monkeypatch.setenv("CORPUSLAB_CACHE_SIZE", str(limit))
    for most_prepared in 8, 5, 5:
        found = ask()
        assert "Set CORPUSLAB_CACHE_SIZE to 1M" in found["warnings"].pop()
        assert found == expected
        assert len(work_done()[1]) <= most_prepared
        assert corpuslab.cache().summary["bytes"] <= limit
    monkeypatch.setenv("CORPUSLAB_CACHE_SIZE", "1M")
    assert ask() == expected


def test_small_entries_do_not_pile_up(write, home, monkeypatch):
    monkeypatch.setattr("corpuslab.corpus.cache._MOST_SMALL_ENTRIES", 3)
    for number in range(6):
        corpuslab.text(write(f"text {number}"))
    assert len(list(home.glob("cache/*"))) == 3


@pytest.mark.parametrize(
    "arguments",
    [
        *(["count"], ["text"], ["style"], ["distances"], ["kwic", "a"], ["before", "a"]),
        *(["keywords", "essay"], ["score", "--train", "essay"], ["generate", "--seed", "1"]),
    ],
)
def test_no_cache_leaves_no_trace(cli, texts, home, arguments):
    arguments = [arguments[0], texts, *arguments[1:], "--format", "json"]
    uncached = cli(*arguments, "--no-cache").json
    assert not home.exists()
    assert cli(*arguments).json == uncached


def test_kills_change_no_answer(write, spawn, cli, home):
    for number in range(30):  # enough for workers, and for several packs
        write(f"the sea {number} is calm and the tide is full\n" * 9000, f"big/{number}.txt")
    arguments = "kwic", "big", "sea 17", "--format", "json", "--top", "5", "--split", "line"
    for files in 1, 2:  # It is killed as soon as it has begun so many files in the cache.
        run = spawn(*arguments)
        while run.poll() is None and len(list(home.glob("cache/*"))) < files:
            time.sleep(0.001)
        run.kill()
        run.communicate()
    assert cli(*arguments).json["summary"]["occurrences"] == 9000
    assert cli(*arguments).json == cli(*arguments, "--no-cache").json


@given(
    st.lists(st.one_of(st.just(1), st.integers(0, 300), st.integers(0, 10**6)), max_size=60),
    st.booleans(),
)
def test_offsets_are_stored_exactly(steps, has_stops):
    starts = np.cumsum(steps, dtype=np.int32)
    stops = starts + np.array(steps[::-1], np.int32) if has_stops else None
    loaded = serialising.load_offsets(serialising.dump_offsets(starts, stops), len(starts))
    assert loaded[0].tolist() == starts.tolist()
    assert loaded[1] is None if stops is None else loaded[1].tolist() == stops.tolist()


def test_documents_are_stored_exactly():
    documents = [
        Document("猫" * 300 + "\ud83d\ude00😀", metadata={"a": "b"}, marked_up=True, part="x"),
        Document(
            "a b", [7, 300], [0, 2], {}, False, "", ["p. 1", ""], [Annotation("a", "N"), None]
        ),
    ]
    data = serialising.dump_documents(documents)
    first, second = serialising.load_documents(data, [each.metadata for each in documents])
    assert first == Document(documents[0].text, None, None, {"a": "b"}, True, "x", [], [])
    assert [array.tolist() for array in second.origins()] == [[0, 2], [7, 300]]
    assert (second.text, second.places) == ("a b", ["p. 1", ""])
    assert second.annotations == documents[1].annotations
