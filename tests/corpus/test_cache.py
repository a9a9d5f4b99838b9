import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
import naive
from corpuslab.corpus import prepared


def entries(home):
    return sorted((home / "cache").glob("*.parquet"))


@pytest.fixture
def preparations(monkeypatch):
    """Grows by one whenever a document is prepared, which a cache hit avoids."""
    calls, prepare = [], prepared.prepare
    monkeypatch.setattr(prepared, "prepare", lambda *a, **k: calls.append(1) or prepare(*a, **k))
    return calls


@given(naive.unicode_texts, st.integers(1, 3), st.sampled_from(["none", "both"]), st.booleans())
def test_cached_equals_uncached(write, preparations, text, order, boundaries, words):
    path = write(text)
    options = {"order": order, "boundaries": boundaries}
    options |= {"unit": "word", "raw": True} if words else {}
    uncached = corpuslab.count(path, no_cache=True, **options).to_dict()
    assert corpuslab.count(path, **options).to_dict() == uncached
    preparations.clear()
    assert corpuslab.count(path, **options).to_dict() == uncached
    assert not preparations


def test_compare_leaves_the_counts_that_count_would_make(preparations):
    options = {"order": 2, "boundaries": "both"}
    uncached = corpuslab.count("essay", no_cache=True, **options).to_dict()
    first = corpuslab.compare("harbour", "essay", **options).to_dict()
    preparations.clear()
    assert corpuslab.count("essay", **options).to_dict() == uncached
    assert not preparations
    assert corpuslab.compare("harbour", "essay", **options).to_dict() == first


def test_pandas_reads_an_entry(write, home):
    corpuslab.count(write("NA null NA 1e5 猫"), unit="word", raw=True)
    frame = pd.read_parquet(*entries(home))
    assert dict(frame[["ngram", "count"]].to_numpy()) == {"NA": 2, "null": 1, "1e5": 1, "猫": 1}


def test_an_edit_that_keeps_size_and_date_is_seen(write):
    path = write("aaab")
    before = os.stat(path)
    assert corpuslab.count(path).summary["types"] == 2
    write("aacb", path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert corpuslab.count(path).summary["types"] == 3


def test_a_copy_hits_the_cache_and_is_reported_under_its_own_name(write, preparations):
    write("abc", "old/a.txt"), write(b"\0\1", "old/b.txt")
    corpuslab.count("old")
    shutil.move("old", "new")
    preparations.clear()
    result = corpuslab.count("new")
    assert not preparations
    assert result.inputs[0]["path"] == str(Path("new/a.txt"))
    assert result.warnings[0].startswith(f"Skipped {Path('new/b.txt')}")


def test_every_option_is_in_the_key(write):
    path = write("Éa, b ゝ\nが ab")
    variants = [{}, {"order": 2}, {"boundaries": "end"}, {"raw": True}, {"keep_case": True}]
    variants += [{"no_punctuation": True}, {"no_spaces": True}, {"script": "latin"}]
    variants += [{"fold": "accents"}, {"fold": "voicing"}, {"unit": "word"}]
    for options in variants:
        expected = corpuslab.count(path, no_cache=True, **options).to_dict()
        assert corpuslab.count(path, **options).to_dict() == expected
    assert corpuslab.cache().summary["entries"] == len(variants)


def test_no_damage_changes_the_answer(write, home):
    path = write("abracadabra")
    expected = corpuslab.count(path, order=2).to_dict()
    (entry,) = entries(home)
    whole = entry.read_bytes()
    damaged = [whole[:length] for length in (0, 4, len(whole) // 2, len(whole) - 1)]
    damaged += [whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :] for i in range(0, len(whole), 5)]
    for content in damaged:
        entry.write_bytes(content)
        assert corpuslab.count(path, order=2).to_dict() == expected
    entry.write_bytes(whole[:-1])
    corpuslab.count(path, order=2)
    assert entry.read_bytes() == whole


def test_an_entry_for_another_text_is_ignored(write, home):
    a, b = write("aaa"), write("bc")
    corpuslab.count(a), corpuslab.count(b)
    one, other = entries(home)
    contents = one.read_bytes(), other.read_bytes()
    one.write_bytes(contents[1]), other.write_bytes(contents[0])
    assert [corpuslab.count(path).summary["tokens"] for path in (a, b)] == [3, 2]


def test_a_home_that_cannot_be_made(write, home):
    home.write_text("a file, where a folder is wanted")
    assert corpuslab.count(write("abb")).summary["tokens"] == 3
    assert corpuslab.cache().summary["entries"] == 0


def test_a_read_only_home(write, home, monkeypatch, preparations):
    old, new = write("abb"), write("abcd")
    corpuslab.count(old)

    # Permissions do not bind root, so the system's refusal is simulated.
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    opened = Path.open
    monkeypatch.setattr(
        Path, "open", lambda p, mode="r", **k: (refuse if "x" in mode else opened)(p, mode, **k)
    )
    monkeypatch.setattr(os, "utime", refuse)
    preparations.clear()
    assert [corpuslab.count(path).summary["tokens"] for path in (old, new)] == [3, 4]
    assert (len(preparations), len(entries(home))) == (1, 1)


def test_eight_runs_at_once(spawn, cli, home):
    arguments = "count", "essay", "-n", "4", "--format", "json"
    runs = [spawn(*arguments) for _ in range(8)]
    expected = cli(*arguments, "--no-cache").out.encode()
    assert [run.communicate() for run in runs] == [(expected, b"")] * 8
    assert sorted(path.suffix for path in (home / "cache").iterdir()) == [".parquet", ".texts"]


def test_the_least_recently_used_is_evicted_first(write, home, monkeypatch, preparations):
    a, b, c = write("ab"), write("cd"), write("ef")
    corpuslab.count(a)
    monkeypatch.setenv("CORPUSLAB_CACHE_SIZE", str(corpuslab.cache().summary["bytes"] * 2.5))
    for path in b, a, c, "essay":  # The last is too large ever to fit.
        corpuslab.kwic(path, "a"), corpuslab.count(path, order=1 if path != "essay" else 5)
    preparations.clear()
    corpuslab.kwic(a, "a"), corpuslab.kwic(c, "a")
    assert not preparations
    corpuslab.kwic(b, "a")
    assert preparations


def test_show_and_clear(cli, home):
    cli("compare", "harbour", "essay")
    (home / "cache/notes.parquet").write_text("not the cache's")
    summary = cli("cache", "--format", "json").json["summary"]
    assert summary["entries"] == 2
    counts, texts = (
        sum(p.stat().st_size for p in home.glob(f"cache/*.{e}")) for e in ("parquet", "texts")
    )
    assert (summary["bytes"], summary["text_bytes"]) == (counts - 15 + texts, texts)
    assert "Removed 4 files" in cli("cache", "clear").out
    assert [path.name for path in home.glob("cache/*")] == ["notes.parquet"]


def test_a_bad_limit_is_named(cli, monkeypatch):
    monkeypatch.setenv("CORPUSLAB_CACHE_SIZE", "plenty")
    cli("count", "essay").assert_refused(2, "CORPUSLAB_CACHE_SIZE", "500M")
