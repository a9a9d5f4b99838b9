import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import corpuslab
from corpuslab.corpus import library
from making import lines, tei


def names():
    return list(corpuslab.corpus_list().tables["library"]["name"])


def test_it_keeps_its_own_copy_with_metadata_and_options(cli, write):
    write("id,verse\n1,жук\n2,ёж\n".encode("koi8-r"), "mine/a.csv")
    write("file,author\na.csv,Anon\n", "mine/metadata.csv")
    options = "--encoding", "koi8-r", "--column", "verse", "--metadata", "genre=song"
    assert cli("corpus", "add", "Songs", "mine", *options).status == 0
    shutil.rmtree("mine")
    assert lines("songs") == ["жук", "ёж"]
    assert lines("songs", where=["author=anon", "genre=song", "id=2"]) == ["ёж"]
    assert lines("songs", column="id") == ["1", "2"]
    assert names() == ["Songs"] and "koi8-r" in cli("corpus", "list").out
    shown = cli("corpus", "show", "songs", "--format", "json").json
    assert shown["summary"] == {"files": 1, "documents": 2}
    assert shown["tables"]["documents"][1]["author"] == "Anon"


def test_a_stored_selection_is_narrowed_by_a_later_one(write):
    path = write(tei('<l a="1" b="1">x</l><l a="1" b="2">y</l><l a="2" b="2">z</l>'))
    corpuslab.corpus_add("poems", path, element="l", where="a=1")
    assert (lines("poems"), lines("poems", where="b=2")) == (["x", "y"], ["y"])


def test_several_paths_with_one_file_name(write):
    corpuslab.corpus_add("both", [write("one", "a/t.txt"), write("two", "b/t.txt")])
    assert [each["name"] for each in corpuslab.text("both").inputs] == ["a/t.txt", "b/t.txt"]


def test_a_path_wins_and_a_missing_file_falls_back(cli, write):
    corpuslab.corpus_add("mine", write("kept"))
    fallback = cli("text", "mine.txt")
    assert fallback.out == "kept\n" and "the library's 'mine'" in fallback.err
    assert cli("text", write("here", "mine")).out == "here\n"


def test_nothing_is_replaced_or_removed_by_mistake(cli, write):
    corpuslab.corpus_add("mine", original := write("first"))
    cli("corpus", "add", "MINE", write("second")).assert_refused(1, "already", "--replace")
    cli("corpus", "add", "mine", write(b"%PDF-1.4"), "--replace").assert_refused(1, "PDF")
    cli("corpus", "remove", "mine", "mien").assert_refused(1, "mien")
    assert lines("mine") == ["first"]
    corpuslab.corpus_add("mine", write("second"), replace=True)
    assert lines("mine") == ["second"]
    assert cli("cache", "clear").status == cli("corpus", "remove", "mine").status == 0
    assert names() == [] and os.path.exists(original)


@pytest.mark.parametrize("name", ["../up", "a/b", "", ".hidden", "x" * 51])
def test_a_name_is_never_a_path(cli, name):
    cli("corpus", "add", name, "harbour").assert_refused(2, "name")


def stored(home, version):
    """An entry written from the description in docs/stored-formats.md."""
    file = {"name": "a.txt", "sha256": "0a", "size": 2, "metadata": {"k": "v"}, "companions": {}}
    index = {"format": version, "name": "old", "added": "2026-01-01T00:00:00+00:00"}
    options = {"encoding": "cp1251", "set": {}, "where": [["k=v"]]}
    (home / "library").mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(home / "library/corpus-old.zip", "w") as archive:
        archive.writestr("entry.json", json.dumps({**index, "options": options, "files": [file]}))
        archive.writestr("files/0a", "ёж".encode("cp1251"))


def test_format_1_opens_and_a_later_one_is_refused(cli, home):
    stored(home, 1)
    assert (lines("old"), names()) == (["ёж"], ["old"])
    stored(home, library.FORMAT + 1)
    cli("text", "old").assert_refused(1, "later corpuslab", "Upgrade")


def test_a_damaged_entry_is_reported_and_harms_no_other(cli, home, write):
    for name in "good", "bad":
        corpuslab.corpus_add(name, write("unmistakable"))
    path = home / "library/corpus-bad.zip"
    path.write_bytes(path.read_bytes().replace(b"unmistakable", b"unmistakabel"))
    cli("text", "bad").assert_refused(1, "damaged")
    path.write_bytes(b"")
    assert names() == ["good"] and "'bad'" in corpuslab.corpus_list().warnings[0]


KILLED_AT_A_STEP = """
import os, sys
from corpuslab.corpus import files, library
kept = [library.StoredFile(files.File("new.txt", "new.txt", b"new" * 9999), {})]
left = int(sys.argv[1])
def step(frame, event, function):
    global left
    if event == "c_return" and function.__name__ in ("open", "write", "fsync", "replace", "close"):
        left -= 1
        if not left:
            os._exit(9)
sys.setprofile(step)
library.store("mine", kept, {"options": {"where": []}, "added": ""}, replace=True)
"""


def test_a_kill_at_any_step_leaves_the_old_entry_or_the_new(write):
    corpuslab.corpus_add("mine", write("old"))
    seen = []
    while subprocess.run([sys.executable, "-c", KILLED_AT_A_STEP, str(len(seen) + 1)]).returncode:
        assert names() == ["mine"] and len(seen) < 60
        seen.append(lines("mine")[0])
    assert set(seen) == {"old", "new" * 9999} and seen == sorted(seen, key=len)


def test_writers_at_once(spawn, write):
    wanted = ["one", "two", "same", "same", "same"]
    runs = [spawn("corpus", "add", name, write(f"t{n}")) for n, name in enumerate(wanted)]
    for run in runs:
        run.communicate()
    won = {wanted[n]: [f"t{n}"] for n, run in enumerate(runs) if run.returncode == 0}
    assert sorted(run.returncode for run in runs) == [0, 0, 0, 1, 1]
    assert {name: lines(name) for name in names()} == won


def test_a_writer_that_comes_second_loses_nothing_of_the_first(monkeypatch, write):
    corpuslab.corpus_add("mine", write("first"))
    monkeypatch.setattr(library, "check_free", lambda name: None)  # It looked before that.
    with pytest.raises(corpuslab.CorpuslabError, match="already has"):
        corpuslab.corpus_add("mine", write("second"))
    assert lines("mine") == ["first"]
