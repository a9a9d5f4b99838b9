"""What the manual shows is what the program does. A new page is covered without being listed."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from corpuslab.cli.commands import typer_command
from corpuslab.cli.delivery import OUTPUT
from corpuslab.cli.menu import Menu
from corpuslab.corpus.catalogue import catalogue
from corpuslab.hookspecs.registry import PluginRegistry
from manual import PAGES, ROOT, anchors, blocks, code_spans, prose, read
from terminal import in_a_terminal, with_corpuslab_on_the_path

# The only commands that are not run here, by how they start.
EXEMPT = {
    "python3 -m venv ": "it installs; .ci/run runs it",
    ".venv/bin/pip install ": "it installs; .ci/run runs it",
    "python docs/report_picture.py": "it needs Chromium; .ci/run runs it",
    "python reports/make.py": "test_style.py runs it",
    "python benchmarks/": "it takes up to an hour, on a machine that does nothing else",
}
# What stands for a reader's own files, and where it is among the real corpora.
OWN_FILES = {"federalist": "federalist", "kokinwakashu.xml": "tei"}
OTHER_PROGRAMS_FLAGS = {"--discount_fallback", "--only"}


def needs_corpora(block):
    return bool({*OWN_FILES, *catalogue()} & set(re.findall(r"[\w.-]+", block.source)))


EXAMPLES = {}
for page in PAGES:
    for block in blocks(page, "sh", "python"):
        EXAMPLES.setdefault((page, "real" if needs_corpora(block) else "samples"), []).append(block)


@pytest.fixture
def type_in(cli):
    """Runs a line as a shell would, and gives all that it prints."""

    def type_in(line):
        words = shlex.split(line, comments=True)
        if words[:2] == ["corpuslab", "explore"]:
            return explore(words[2:])
        if words[0] == "corpuslab" and not re.search(r"[|&;<>$*`]", line):
            run = cli(*words[1:])  # In this process, which saves a second for each.
            assert run.status == 0 and (run.out or "Wrote" in run.err), (line, run.err)
            return run.out + run.err
        if os.name != "posix" or not shutil.which("bash"):
            pytest.skip(f"needs bash: {line}")
        if words[0] == "python":  # A copy of the script, since it writes beside itself.
            Path(words[1]).parent.mkdir(exist_ok=True)
            shutil.copy(ROOT / words[1], words[1])
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", line],
            env=with_corpuslab_on_the_path(),
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0 and "Error:" not in done.stderr, (line, done.stderr)
        return done.stdout + done.stderr

    return type_in


def explore(texts):
    with in_a_terminal(sys.executable, "-m", "corpuslab", "explore", *texts) as terminal:
        shown = terminal.read_until("harbour")
        terminal.type("\x11")  # Ctrl+Q
        assert terminal.wait() == 0
    return shown


def assert_shows(printed, shown):
    """Whole lines, with nothing left out but where [...] says so."""
    pattern = "(?:.*\n)*?".join(map(re.escape, shown.split("[...]\n")))
    printed = re.sub(r" +\n", "\n", printed)
    assert re.fullmatch(pattern, printed), f"The page has:\n{shown}\nThe program gives:\n{printed}"


@pytest.mark.parametrize(("page", "texts"), EXAMPLES)
def test_the_examples_run_and_give_what_is_shown(request, monkeypatch, type_in, page, texts):
    mirror = request.getfixturevalue("data") if texts == "real" else Path()
    monkeypatch.setenv("CORPUSLAB_MIRROR", str(mirror))  # So nothing is ever downloaded.
    for name, folder in OWN_FILES.items():
        if texts == "real" and name in read(page):
            shutil.copytree(mirror / folder, name if name == folder else ".", dirs_exist_ok=True)
    python = "\n".join(block.source for block in blocks(page, "python"))
    if "@hookimpl" in python:
        request.getfixturevalue("install")("example", python)
    names = {}
    for block in EXAMPLES[page, texts]:
        if block.language == "python":
            assert not block.output, "only the output of an sh block is checked"
            exec(block.source, names)
            continue
        lines = [line for line in block.source.splitlines() if not line.startswith((*EXEMPT, "#"))]
        printed = "".join(map(type_in, filter(None, lines)))
        if block.output:
            assert_shows(printed, block.output)


def test_each_exemption_is_used_and_true():
    lines = [line for page in PAGES for b in blocks(page, "sh") for line in b.source.splitlines()]
    in_ci = re.findall(r"^documented (\S+) '(.*)'$", read(".ci/run"), re.MULTILINE)
    run_by_ci = {
        next(line for line in read(page).splitlines() if re.search(pattern, line))
        for page, pattern in in_ci
    }
    for start, reason in EXEMPT.items():
        exempt = {line for line in lines if line.startswith(start)}
        assert exempt, start
        assert ".ci/run" not in reason or exempt <= run_by_ci


@pytest.mark.parametrize("page", PAGES)
def test_no_command_hides_in_another_kind_of_block(page):
    assert "```" not in prose(page)
    for block in blocks(page):
        assert block.language in ("sh", "python", "text", "toml")
        assert block.language == "sh" or not re.search(r"^(\$ )?corpuslab ", block.source, re.M)


@pytest.mark.parametrize("page", [page for page in PAGES if page != "docs/commands.md"])
def test_the_commands_and_flags_in_the_prose_exist(page):
    menu = Menu(PluginRegistry(built_in_only=True))
    parameters = [each for c in menu.declarations.values() for each in c.parameters.values()]
    flags = {flag for each in [*parameters, *OUTPUT.parameters.values()] for flag in each.flags}
    for span in code_spans(page):
        named = set(re.findall(r"(?<!\S)--\w[\w-]*", span))
        assert named <= {"--help", "--version", *flags, *OTHER_PROGRAMS_FLAGS}
        if re.match(r"corpuslab [a-z]", span):
            name, *words = shlex.split(span)[1:]
            name += f" {words.pop(0)}" if name not in menu.declarations else ""
            command = typer_command(menu.declarations[name], menu.registry)
            if words:
                command.make_context(span, words)  # It raises if they do not fit.


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_command_reference_is_current():
    for name, made in runpy.run_path(str(ROOT / "docs/reference.py"))["pages"]().items():
        assert read(f"docs/{name}") == made, "run docs/reference.py"


def test_the_plugin_example_works(cli, install, write):
    install("rate_gap", blocks("docs/plugins.md", "python")[0].source)
    options = ["-n", "1", "--keyness", "rate-gap", "--set", "per=100", "--format", "json"]
    result = cli("compare", write("aaab"), write("abbb"), *options).json
    assert result["tables"]["distinctive_a"][0]["score"] == pytest.approx(100 * (3 / 4 - 1 / 4))


def test_the_tutorial_builds_the_example_plugin():
    page = "docs/plugin-tutorial.md"
    source = "\n\n".join(block.source for block in blocks(page, "python"))
    assert source in read("plugins/example/corpuslab_example.py")
    assert [block.source for block in blocks(page, "toml")] == [
        read("plugins/example/pyproject.toml")
    ]


def test_the_stub_is_current():
    script = runpy.run_path(str(ROOT / "docs/stub.py"))
    assert read("corpuslab/__init__.pyi") == script["stub"](), "run docs/stub.py"
