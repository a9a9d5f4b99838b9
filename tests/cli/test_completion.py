"""What Tab offers, and that real shells take it."""

import re
import shutil

import pytest

from corpuslab.hookspecs.registry import KINDS, PluginRegistry
from corpuslab.sdk.commands import declarations
from manual import ROOT
from terminal import in_a_terminal

SAMPLES = ["essay", "harbour", "mori", "tabi", "words"]


@pytest.fixture
def tab(cli):
    def tab(line):
        run = cli("completion", "bash", f"--line=corpuslab {line}")
        assert run.status == 0, run.err
        kind, *words = run.out.splitlines()
        return words + {"files": ["FILES"], "no-files": []}[kind]

    return tab


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("co", ["compare", "count", "collocates", "corpus", "completion"]),
        ("--debug ps", ["pseudowords"]),
        ("corpus f", ["fetch"]),
        ("count essay --no-s", ["--no-spaces", "--no-stopwords"]),
        ("count essay --he", ["--help"]),
        ("count essay --unit ", ["char", "word"]),
        ("count essay --format=j", ["json"]),
        ("count essay --fold voicing,it", ["voicing,iteration-marks"]),
        ("count essay --reader t", ["tei"]),
        ("count essay -n ", []),
        ("count essay -o ", ["FILES"]),
        ("count essay ", []),
        ("count -n 2 --raw ", [*SAMPLES, "FILES"]),
        ("count -- -", ["FILES"]),
        ("compare - h", ["harbour", "FILES"]),
        ("compare 'my text' \"h", ["harbour", "FILES"]),
        ("compare a b --keyness z", ["zeta"]),
        ("style a b c m", ["mori", "FILES"]),
        ("style a --sections size,ri", ["size,richness"]),
        ("score essay --train h", ["harbour", "FILES"]),
        ("score essay --model kn", ["kneser-ney"]),
        ("score essay --vocabulary ", ["open", "closed"]),
        ("tune essay --model a", ["all", "additive", "absolute"]),
        ("kwic essay ", []),
        ("bayes ", ["FILES"]),
        ("cache ", ["show", "clear"]),
        ("corpus fetch b", ["brown"]),
        ("completion --l", []),
        ("comapre ", []),
        ("corpus nonsense ", []),
    ],
)
def test_what_is_offered(tab, line, offered):
    assert tab(line) == offered


def test_the_library_is_offered(tab, cli, write):
    cli("corpus", "add", "hamlet", write("to be"))
    assert tab("count ha") == ["hamlet", "harbour", "FILES"]
    assert tab("corpus remove ") == ["hamlet"]
    assert tab("corpus add ") == []
    assert tab("corpus add macbeth ") == ["FILES"]


def test_a_plugin_is_offered(tab, install):
    example = ROOT / "plugins/example/corpuslab_example.py"
    install("example", example.read_text("utf-8"))
    assert tab("hap") == ["hapaxes"]
    assert tab("hapaxes essay --sh") == ["--shortest"]
    assert tab("train essay --model one") == ["one-count"]


def test_each_flag_that_takes_a_plugin_names_a_kind():
    commands = declarations(PluginRegistry()).values()
    kinds = {each.plugin for command in commands for each in command.parameters.values()}
    assert kinds - {""} == set(KINDS) - {"command", "query"}


def test_a_shell_must_be_named(cli):
    cli("completion").assert_refused(2, "bash, zsh, fish.")
    cli("completion", "csh").assert_refused(2, "csh", "bash")


@pytest.mark.parametrize(
    ("shell", "options"), [("bash", "--norc"), ("zsh", "-f"), ("fish", "--no-config")]
)
def test_tab_in_a_real_shell(cli, write, shell, options):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    write("a", "my novel.txt"), write("a", "corpus/one.txt")
    setup = re.search(
        rf"(eval .*{shell}.*|corpuslab completion {shell} .*)", cli("completion", "-h").out
    )
    completed = {
        "corp": "<corpus>",
        "count harb": "<count><harbour>",
        "count my\\ n": "<count><my novel.txt>",
        "count corp\to": "<count><corpus/one.txt>",
        "count x --fold=kana,voi": "<count><x><--fold=kana,voicing>",
    }
    with in_a_terminal(shell, options, "-i") as terminal:
        terminal.type(f"{setup[0]}; printf '<%s>' ready\r")
        terminal.read_until("<ready>")
        for typed, words in completed.items():
            # Ctrl-A goes back to the start, so that the completed line is printed and not run.
            terminal.type(f"corpuslab {typed}\t end\x01printf '<%s>' \r")
            assert f"<corpuslab>{words}<end>" in terminal.read_until("<end>")
