"""Runs the manual's examples, and checks its flags and links. New pages are found automatically."""

import math
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import corpuslab
from corpuslab.cli.commands import typer_command
from corpuslab.cli.delivery import OUTPUT
from corpuslab.cli.menu import Menu
from corpuslab.corpus.catalogue import catalogue
from corpuslab.hookspecs.hooks import HOOKS
from corpuslab.hookspecs.registry import PluginRegistry
from manual import PAGES, ROOT, anchors, blocks, code_spans, prose, read
from terminal import in_a_terminal, with_corpuslab_on_the_path

GENERATED = ("docs/api.md", "docs/commands.md")
# The commands that are not run here, by their first words, each with the reason.
EXEMPT = {
    "python3 -m venv ": "it installs; .ci/run runs it",
    ".venv/bin/pip install ": "it installs; .ci/run runs it",
    "python docs/report_picture.py": "it needs Chromium; .ci/run runs it",
    "python docs/stub.py": "test_the_stub_is_current runs it",
    "python reports/make.py": "test_style.py runs it",
    "python benchmarks/": "it takes up to an hour, on a machine that does nothing else",
}
# Files that the examples treat as the user's own, and their folders among the real corpora.
OWN_FILES = {"federalist": "federalist", "novels-en": "novels-en", "kokinwakashu.xml": "tei"}
OTHER_PROGRAMS_FLAGS = {"--discount_fallback", "--only", "--plain", "--runs"}


def needs_corpora(block):
    return bool({*OWN_FILES, *catalogue()} & set(re.findall(r"[\w.-]+", block.source)))


EXAMPLES = {}
for page in PAGES:
    for block in blocks(page, "sh", "python"):
        EXAMPLES.setdefault((page, "real" if needs_corpora(block) else "samples"), []).append(block)


@pytest.fixture
def type_in(cli):
    """A function that runs a line as a shell would, and returns its output and errors."""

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
    """The page must show the whole output, except where a line [...] stands for some lines."""
    pattern = "(?:.*\n)*?".join(map(re.escape, shown.split("[...]\n")))
    printed = re.sub(r" +\n", "\n", printed)
    assert re.fullmatch(pattern, printed), f"The page has:\n{shown}\nThe program gives:\n{printed}"


@pytest.mark.parametrize(
    ("page", "texts"),
    [pytest.param(*key, marks=[pytest.mark.slow] * (key[1] == "real")) for key in EXAMPLES],
)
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


def test_each_exempt_command_is_in_the_manual_and_run_by_ci_if_it_says_so():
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
def test_every_command_is_in_an_sh_block(page):
    assert "```" not in prose(page)
    for block in blocks(page):
        assert block.language in ("sh", "python", "text", "toml")
        assert block.language == "sh" or not re.search(r"^(\$ )?corpuslab ", block.source, re.M)


@pytest.mark.parametrize("page", [page for page in PAGES if page not in GENERATED])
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


def test_every_page_is_in_the_readme():
    assert set(PAGES) - set(re.findall(r"\]\(([^)#]*)", prose("README.md"))) == {"README.md"}


def test_the_command_and_api_references_are_current():
    for name, made in runpy.run_path(str(ROOT / "docs/reference.py"))["pages"]().items():
        assert read(f"docs/{name}") == made, "run docs/reference.py"


@pytest.mark.parametrize("package", ["", ".sdk", ".hookspecs", ".testing"])
def test_the_api_reference_has_every_promised_name(package):
    headings = re.findall(
        rf"^### `corpuslab{re.escape(package)}\.(\w+)`$", read("docs/api.md"), re.M
    )
    assert headings == import_module(f"corpuslab{package}").__all__


def test_the_api_reference_has_only_the_promised_members_of_session():
    listed = set(re.findall(r"^\*\*`Session\.(\w+)", read("docs/api.md"), re.MULTILINE))
    named = re.findall(r"`(\w+)`", corpuslab.sdk.Session.__doc__)
    assert listed == {name for name in named if hasattr(corpuslab.sdk.Session, name)}


def test_the_plugin_reference_has_every_hook():
    assert set(re.findall(r"`(corpuslab_\w+)`\]\(#", read("docs/plugins.md"))) == {*HOOKS.values()}


@pytest.fixture
def reference_plugin(install):
    """Installs the examples of the plugin reference, as one plugin."""
    install("reference", "\n".join(block.source for block in blocks("docs/plugins.md", "python")))


def test_the_example_commands(reference_plugin, write):
    # Add-one unigrams: the tokens are x, x, y and </s>, and V = 4 with <unk>.
    result = corpuslab.unexpected(write("x z y"), write("x x y"), model="additive", order=1)
    table = result.tables["tokens"]
    assert list(table["token"]) == ["z", "y", "x"]
    assert list(table["log_probability"].map(math.exp)) == pytest.approx([1 / 8, 2 / 8, 3 / 8])
    assert corpuslab.types(write("abab"), order=2).summary == {"types": 2}


def test_the_example_reader(reference_plugin, write):
    path = write("<a. 1.1>\tRain.\n\n<a. 1.2>\tWind.\n", "poem.tess")
    assert list(corpuslab.text(path).tables["lines"]["text"]) == ["rain.", "wind."]
    (hits,) = corpuslab.kwic(path, "wind").tables.values()
    assert (list(hits["line"]), list(hits["place"])) == ([3], ["a. 1.2"])


def test_the_example_smoother(reference_plugin, write):
    corpuslab.testing.check_smoother("pooled-kneser-ney")
    # Bigrams: <s>a 1, aa 2, ab 1, b</s> 1. Continuation counts: a 2, b 1, </s> 1. V = 4.
    discount = 5 / (5 + 2 * 2)
    a, end = ((count - discount) / 4 + discount * 3 / 4 / 4 for count in (2, 1))
    expected = (1 - discount + discount * a) * (discount * 2 / 3 * end)
    result = corpuslab.score(write("a"), train=write("aaab"), model="pooled-kneser-ney", order=2)
    assert result.summary["log_likelihood"] == pytest.approx(math.log(expected))


def test_the_example_measures(reference_plugin, write):
    a, b = write("aaab"), write("abbb")
    result = corpuslab.compare(a, b, order=1, keyness="rate-gap", set={"per": 100}, divergence="tv")
    assert result.tables["distinctive_a"]["score"][0] == pytest.approx(100 * (3 / 4 - 1 / 4))
    assert result.summary["tv"] == pytest.approx((2 / 4 + 2 / 4) / 2)
    result = corpuslab.distances([a, b], unit="char", order=1, distance="manhattan")
    assert list(result.tables["distances"]["distance"]) == pytest.approx([2 / 4 + 2 / 4])


def test_the_example_association(reference_plugin, write):
    # The 4 windows of a have 1 position each, and b is 4 of the 16 words. It expects 1, and has 4.
    result = corpuslab.collocates(write("a b c d " * 4), "a", left=0, right=1, measure="z-score")
    assert list(result.tables["collocates"]["score"]) == [3]


def test_the_example_query(reference_plugin, write):
    # a occurs 3 times. b follows it twice, of 2 in all, and c once, of 3.
    table, *_ = corpuslab.dice(write("ababaccc"), "a").tables.values()
    assert list(table["dice"]) == pytest.approx([2 * 2 / (3 + 2), 2 * 1 / (3 + 3)])


def test_the_example_generator(reference_plugin, write):
    path = write("ab\n" * 99 + "ac\n")
    result = corpuslab.generate(
        path, model="mle", order=2, count=200, generator="even", set={"among": 2}, seed=0
    )
    # The model would give "ac" twice. An even choice gives it 100 times, with a deviation of 7.
    assert 70 < list(result.tables["samples"]["text"]).count("ac") < 130


def test_the_example_speller(reference_plugin, write):
    result = corpuslab.pseudowords(write("ab\nba"), method="letters", length=2, screen=False)
    assert sorted(result.tables["words"]["word"]) == ["aa", "bb"]


def test_the_example_segmenter(reference_plugin, write):
    result = corpuslab.segment(write("abcab\nccbac"), segmenter="finals")
    assert list(result.tables["lines"]["text"]) == ["ab c ab", "c c b ac"]


def test_the_example_section(reference_plugin, write):
    result = corpuslab.style(write("Who? Me. Yes. No."), sections="questions")
    assert list(result.tables["questions"]["question_share"]) == [1 / 4]


@pytest.mark.parametrize("page", ["docs/plugins.md", "docs/tutorials/plugin.md"])
def test_the_example_plugins_import_no_numpy(page):
    source = "\n".join(block.source for block in blocks(page, "python"))
    check = f"{source}\nimport sys\nassert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_the_tutorial_builds_the_example_plugin():
    page = "docs/tutorials/plugin.md"
    source = "\n\n".join(block.source for block in blocks(page, "python"))
    assert source in read("plugins/example/corpuslab_example.py")
    assert [block.source for block in blocks(page, "toml")] == [
        read("plugins/example/pyproject.toml")
    ]


def test_the_stub_is_current():
    script = runpy.run_path(str(ROOT / "docs/stub.py"))
    assert read("corpuslab/__init__.pyi") == script["stub"](), "run docs/stub.py"
