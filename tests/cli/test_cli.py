import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import corpuslab
from corpuslab.cli.menu import Menu
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.runtime.parameters import command_line
from terminal import in_a_terminal

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")
HEAVY = {"numpy", "pandas", "pyarrow", "scipy", "matplotlib", "textual", "pydantic"}


def imported(spawn, *arguments):
    run = spawn(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    out, err = run.communicate()
    assert run.returncode == 0 and out
    return {line.split("|")[-1].strip() for line in err.decode().splitlines()} & HEAVY


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_import_nothing_heavy(spawn, flag):
    assert imported(spawn, flag) == set()


@pytest.mark.parametrize("line", ["", "count ", "count essay --", "count essay --reader "])
def test_tab_imports_nothing_heavy(spawn, line):
    assert imported(spawn, "completion", "bash", f"--line=corpuslab {line}") == set()


def test_no_screen_needs_pandas(spawn):
    assert imported(spawn, "compare", "harbour", "essay") == {"numpy", "pyarrow"}
    assert imported(spawn, "count", "essay", "-n", "2") == {"numpy", "pyarrow"}
    assert "pydantic" not in imported(spawn, "corpus", "list")


COMMANDS = list(Menu(PluginRegistry(built_in_only=True)).declarations)


def test_no_command_needs_anything_heavy_to_be_declared():
    script = (
        "import sys, corpuslab\n"
        "for name in corpuslab.__all__: getattr(corpuslab, name)\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "corpuslab_plugins.comparison.compare" in loaded and not HEAVY & set(loaded)


def test_each_command_is_a_function():
    assert all(callable(getattr(corpuslab, name)) for name in corpuslab.__all__ if name[0] != "_")
    functions = {name.replace(" ", "_") for name in COMMANDS} - {"explore", "completion"}
    assert {"compare", "corpus_add"} <= functions <= set(corpuslab.__all__)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(cli, command):
    shown = cli(*command.split(), "--help")
    assert shown.status == 0 and shown.out.startswith(f"Usage: corpuslab {command} [OPTIONS]")
    assert "--debug" in shown.out and ">>>" not in shown.out


def test_help_lists_what_the_plugins_declare(cli):
    assert "--set prior=1.0" in " ".join(cli("compare", "--help").out.split())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", ["empty"]),
        (b"\xef\xbb\xbf \r\n\n", ["empty"]),
        ("\u200b\u00ad", ["empty"]),
        (bytes(range(256)), ["binary"]),
        (b"%PDF-1.7\nplain enough", ["PDF"]),
        (b"\x89PNG\r\n\x1a\n", ["image"]),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ["Word"]),
    ],
)
@pytest.mark.parametrize("command", [("count",), ("text",), ("compare", "essay")])
def test_a_file_that_is_no_text(cli, write, command, content, words):
    cli(*command, write(content, "bad.txt")).assert_refused(1, "bad.txt", *words)


def test_a_missing_file(cli, write):
    cli("count", "nowhere.txt").assert_refused(1, "nowhere.txt", "no such file", "harbour")
    write("a", "chapter.txt")
    cli("count", "chaptre.txt").assert_refused(1, "Did you mean chapter.txt?")


def test_a_filter_that_leaves_nothing(cli, write):
    cli("count", "mori", "--script", "greek").assert_refused(1, "--script greek", "hiragana (")
    cli("count", write("ᏣᎳᎩ"), "--script", "han").assert_refused(1, "cherokee (100%)")
    cli("count", write("?!"), "--no-punctuation").assert_refused(1, "--no-punctuation")
    cli("count", write("?!"), "--unit", "word").assert_refused(1, "no words")
    cli("compare", "essay", write("a\nb", "s.txt")).assert_refused(1, "s.txt", "lower -n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("count essay -n 0", ["-n", "1 to 32"]),
        ("count essay -n 33", ["-n", "1 to 32"]),
        ("count essay -n 1.5", ["-n", "whole"]),
        ("count essay --top -1", ["--top"]),
        ("count essay --unit words", ["--unit", "word?"]),
        ("count essay --script hirgana", ["--script", "hiragana?"]),
        ("count essay --script latin}|.", ["--script"]),
        ("count essay --fold accent", ["--fold", "accents?"]),
        ("count essay --raw --script latin", ["--raw", "--script"]),
        ("count essay --format xml", ["--format", "json"]),
        ("count essay -o out.doc", ["out.doc", ".xlsx"]),
        ("count essay -o out.csv --format json", ["--format", "out.csv"]),
        ("count essay --set prior=1", ["--set", "prior"]),
        ("count essay --set prior", ["KEY=VALUE"]),
        ("count essay --bogus", ["--bogus", "count --help"]),
        ("count", ["TEXT"]),
        ("comapre a b", ["compare?"]),
        ("compare - -", ["Standard input"]),
        ("compare essay harbour --alpha nan", ["--alpha"]),
        ("compare essay harbour --alpha -1", ["--alpha"]),
        ("compare essay harbour --keyness log-odd", ["log-odds"]),
        ("compare essay harbour --keyness log-odds --set prior=0", ["--set prior"]),
    ],
)
def test_usage_errors(cli, arguments, words):
    cli(*arguments.split()).assert_refused(2, *words)


def test_limits(cli):
    cli("count", "essay", "--max-bytes", "1K").assert_refused(1, "essay", "--max-bytes")
    cli("count", "-", "--max-bytes", "2", stdin="abc").assert_refused(1, "--max-bytes")
    cli("count", "essay", "-o", "no/o.csv").assert_refused(1, "no folder")


def test_a_traceback_only_with_debug(cli, monkeypatch):
    monkeypatch.setattr("corpuslab.corpus.loader.TextLoader.counts_key", lambda *_, **__: 1 / 0)
    failed = cli("count", "essay")
    assert failed.status == 1 and "ZeroDivisionError" in failed.err and "--debug" in failed.err
    for arguments in ("--debug", "count", "essay"), ("count", "essay", "--debug"):
        with pytest.raises(ZeroDivisionError):
            cli(*arguments)


def test_standard_input(cli):
    assert cli("text", "-", stdin="Ab\r\nC\rd").out == "ab\nc\nd\n"


def test_a_folder_is_its_texts_in_name_order(cli, write):
    for name in "b.txt", "a.txt", "c/d.txt", ".hidden", ".git/e.txt":
        write(name, f"corpus/{name}")
    write(b"%PDF-1.4", "corpus/scan.pdf"), write("file\na\nb\nd\nscan", "corpus/metadata.csv")
    shown = cli("text", "corpus")
    assert shown.out == "a.txt\nb.txt\nc/d.txt\n"
    assert "scan.pdf" in shown.err and len(shown.err.splitlines()) == 1
    os.mkdir("nothing")
    cli("count", "nothing").assert_refused(1, "nothing", "no text")


def test_samples_by_name_and_a_path_wins(cli, write):
    assert cli("text", "harbour").err == ""
    fallback = cli("text", "harbour.txt")
    assert fallback.out.startswith("the harbour\n") and "sample 'harbour'" in fallback.err
    assert cli("text", write("mine", "harbour")).out == "mine\n"
    assert corpuslab.count("words", unit="word").summary["types"] >= 1500


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp932"])
def test_a_pipe_gets_utf8_whatever_the_code_page(spawn, encoding):
    run = spawn("kwic", "tabi", "の", env={"PYTHONIOENCODING": encoding})
    out, err = run.communicate()
    assert run.returncode == 0 and b"Traceback" not in err
    assert out.decode().startswith("“の” occurs")


def test_a_console_that_is_not_utf8(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    with in_a_terminal("corpuslab", "kwic", "tabi", "の") as terminal:
        assert '"\\u306e" occurs' in terminal.read_until("occurs")


@pytest.mark.parametrize("form", ["table", "json"])
def test_a_closed_pipe_ends_quietly(spawn, form):
    with spawn("count", "essay", "-n", "6", "--top", "0", "--format", form) as run:
        run.stdout.readline()
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)


@posix_only
def test_ctrl_c_ends_quietly(spawn):
    os.mkfifo("slow")
    run = spawn("count", "slow", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    with open("slow", "w"):  # This returns once the command is reading.
        time.sleep(0.2)
        run.send_signal(signal.SIGINT)
        assert (*run.communicate(), run.returncode) == (b"", b"", 130)


@posix_only
def test_a_terminal_sees_progress_on_slow_work(spawn):
    screen, terminal = os.openpty()
    run = spawn("text", "-", stdin=subprocess.PIPE, stderr=terminal, env={"TERM": "xterm"})
    watchdog = threading.Timer(30, run.kill)
    watchdog.start()
    os.close(terminal)
    seen = b""
    while b"Working" not in seen:
        seen += os.read(screen, 1000)
    watchdog.cancel()
    assert run.communicate(b"Done")[0] == b"done\n"
    os.close(screen)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such names")
def test_a_name_that_is_not_unicode(cli):
    Path("folder").mkdir()
    Path(os.fsdecode(b"folder/caf\xe9.txt")).write_text("abc")
    assert cli("count", "folder", "--format", "json").json["inputs"][0]["name"] == "caf\\xe9.txt"


@posix_only
def test_a_search_string_is_utf8_in_an_ascii_locale(spawn, write):
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    path = write("un café, deux cafés", "café.txt")
    out, _ = spawn("kwic", path, "café", "--format", "json", env=ascii_locale).communicate()
    assert json.loads(out)["summary"]["occurrences"] == 2


@pytest.mark.parametrize(
    ("platform", "expected"),
    [
        ("linux", """kwic 'C:\\my texts\\' 'say "no"' --where 'a!=b' --where 'k=港'"""),
        ("win32", '''kwic "C:\\my texts\\\\" "say ""no""" --where "a!=b" --where k=港'''),
    ],
)
def test_a_printed_command_is_quoted_for_the_shell(monkeypatch, platform, expected):
    monkeypatch.setattr("corpuslab.runtime.parameters.sys", SimpleNamespace(platform=platform))
    line = command_line("kwic", ["C:\\my texts\\", 'say "no"'], {"where": ["a!=b", "k=港"]})
    assert line == f"corpuslab {expected}"
