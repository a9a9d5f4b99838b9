"""One typed function gives a plugin its flags, help, settings and Python function."""

import inspect
import math
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import corpuslab

HEAD = """
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal
from corpuslab import sdk
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Session, TextName, command
"""
FREQUENT = '''
@command(READING, PREPARING, unit="word")
def frequent_words(
    session: Session,
    text: TextName,
    *,
    at_least: Annotated[int, Parameter("The lowest count.", short="-m", minimum=1)] = 1,
):
    """List the frequent words.

    The most frequent come first.

    Example:
        >>> 1
    """
    counted = session.count(text)
    rows = sorted(zip((-counted.counts).tolist(), counted.ngrams()))
    rows = [(word, -count) for count, word in rows if -count >= at_least]
    if not rows:
        session.warn("No word is so frequent. Lower --at-least.")
    table = {"word": [word for word, _ in rows], "count": [count for _, count in rows]}
    chart = Bars("Counts", "count", {"": dict(rows)})
    return session.result("Some words.", tables={"words": table}, charts=[chart])
'''
ECHO = '''
@command()
def echo(
    session: Session,
    numbers: Sequence[int],
    *,
    side: Literal["left", "right"] = "left",
    ordered: bool = True,
    lambda_: float = 0.5,
    labels: Mapping[str, str] | None = None,
    folder: Path | None = None,
    note="none",
):
    """Echo."""
    return session.result("Heard.", summary={"is_path": isinstance(folder, Path)})
'''
SURPRISE = '''
@command(READING, PREPARING, MODEL)
def surprise(session: Session, text: TextName, *, train: TextName):
    """Score."""
    opened = session.open(text)
    model = session.train(train)
    (passage,) = opened.passages([1], [1])
    summary = {
        "logs": model.log_probabilities(opened),
        "perplexity": model.perplexity(opened),
        "second": [opened.spellings[opened.ids[1]], passage.text, passage.file, passage.line],
        "lines": [opened.lines(), opened.line_offsets],
    }
    return session.result(model.description, summary=summary, settings=model.settings)
'''


@pytest.fixture
def plugin(install):
    def plugin(source, *names):
        hook = f"@hookimpl\ndef corpuslab_commands():\n    return [{', '.join(names)}]"
        install("mine", f"{HEAD}{source}\n{hook}")

    return plugin


def test_the_shared_options_come_by_naming_them(cli, plugin, write):
    plugin(FREQUENT, "frequent_words")
    path = write("Été été ete chat".encode("cp1252"))
    flags = "--encoding", "cp1252", "--fold", "accents", "-m", "2", "--format", "json"
    result = cli("frequent-words", path, *flags).json
    assert result["tables"]["words"] == [{"word": "ete", "count": 3}]
    expected = {"at_least": 2, "encoding": "cp1252", "fold": ["accents"], "unit": "word"}
    assert result["settings"].items() >= expected.items()
    assert (result["command"], result["inputs"][0]["name"]) == ("frequent-words", path)
    assert cli("frequent-words", write("ab b"), "--unit", "char", "--format", "csv").out == (
        'word,count\n"b",2\n" ",1\n"a",1\n'
    )


def test_it_is_a_python_function_with_the_same_result(cli, plugin, write):
    plugin(FREQUENT, "frequent_words")
    path = write("a B b c C c")
    result = corpuslab.frequent_words(path, at_least=2, keep_case=True)
    typed = cli("frequent-words", path, "-m", "2", "--keep-case", "--format", "json")
    assert result.to_dict() == typed.json and list(result.tables["words"]["word"]) == ["c"]
    parameters = inspect.signature(corpuslab.frequent_words).parameters
    assert (parameters["at_least"].default, parameters["unit"].default) == (1, "word")
    assert "at_least: The lowest count." in corpuslab.frequent_words.__doc__
    assert "frequent_words" in dir(corpuslab) and "frequent_words" not in corpuslab.__all__
    with pytest.raises(corpuslab.UsageError, match=r"-m must be a whole number of at least 1"):
        corpuslab.frequent_words(path, at_least=0)
    with pytest.raises(corpuslab.UsageError, match="Did you mean encoding"):
        corpuslab.frequent_words(path, encodng="utf-8")


def test_it_has_the_output_options(cli, plugin, write):
    plugin(FREQUENT, "frequent_words")
    path = write("a b b c c c")
    assert cli("frequent-words", path, "--top", "1", "--format", "csv").out == 'word,count\n"c",3\n'
    assert "Lower --at-least" in cli("frequent-words", path, "-m", "9").err
    assert cli("frequent-words", path, "-o", "chart.svg").status == 0
    assert "Counts" in Path("chart.svg").read_text("utf-8")
    table = write("text\na\n", "words.csv")
    cli("frequent-words", table, "-o", table).assert_refused(1, "never overwritten")


def test_its_help(cli, plugin):
    plugin(FREQUENT, "frequent_words")
    assert "List the frequent words." in cli("--help").out
    shown = " ".join(cli("frequent-words", "--help").out.split())
    assert "frequent-words [OPTIONS] TEXT List the frequent words. The most frequent come" in shown
    assert "-m, --at-least N The lowest count. [default: 1]" in shown
    assert "Count characters or words. [default: word]" in shown
    assert "--encoding" in shown and "--prune" not in shown and ">>>" not in shown


def test_each_type_of_parameter(cli, plugin):
    plugin(ECHO, "echo")
    flags = "--side right --no-ordered --lambda 2 --labels a=b=c --folder here --note hi"
    result = cli("echo", "1", "2", *flags.split(), "--format", "json").json
    assert result["summary"] == {"is_path": True}
    assert result["settings"] == {
        "numbers": [1, 2],
        "side": "right",
        "ordered": False,
        "lambda_": 2.0,
        "labels": {"a": "b=c"},
        "folder": "here",
        "note": "hi",
    }
    assert corpuslab.echo(3).settings["numbers"] == [3] and corpuslab.echo(3).settings["ordered"]
    assert cli("echo", 3, "--format", "json").json["settings"]["ordered"] is True
    cli("echo", "x").assert_refused(2, "NUMBERS must be a whole number")
    cli("echo", "1", "--side", "rigth").assert_refused(2, "Did you mean right?")
    cli("echo", "1", "--labels", "a").assert_refused(2, "KEY=VALUE")
    cli("echo").assert_refused(2, "Missing argument 'NUMBERS'")


def test_opening_and_training(cli, plugin, write):
    plugin(SURPRISE, "surprise")
    flags = "--model", "additive", "--set", "alpha=1", "-n", "1", "--format", "json"
    result = cli("surprise", write("\naB\nb", "t.txt"), "--train", write("aab"), *flags).json
    # a occurs twice, b and </s> once. With <unk>, V is 4, so the denominator is 4 + 4.
    a, b, end = 3 / 8, 2 / 8, 2 / 8
    assert result["summary"]["logs"] == pytest.approx([math.log(p) for p in (a, b, b)])
    assert result["summary"]["perplexity"] == pytest.approx((a * b * end * b * end) ** (-1 / 5))
    assert result["summary"]["second"] == ["b", "aB", "t.txt", 2]
    assert result["summary"]["lines"] == [["ab", "b"], [0, 2, 3]]
    assert (result["settings"]["model"], result["settings"]["alpha"]) == ("additive", 1)
    cli("surprise", "essay").assert_refused(2, "--train")
    cli("surprise", "essay", "--train", "tabi", "--set", "k=1").assert_refused(2, "no key 'k'")


def test_a_score_is_never_passed_off_as_a_probability(cli, plugin, write):
    plugin(SURPRISE.replace("model.perplexity(opened)", "0"), "surprise")
    run = cli("surprise", "essay", "--train", "harbour", "--model", "stupid-backoff")
    assert "stupid-backoff gives a score, not a probability" in run.err


def test_its_own_option_wins_over_a_shared_one(cli, plugin, write):
    source = (
        "@command(READING, PREPARING, MODEL)\n"
        "def clash(session, text: TextName, *, tokenizer: int = 0,\n"
        "          number: Annotated[int, Parameter('', short='-n')] = 0):\n"
        "    return session.result('.', summary={'all': [tokenizer, number, session.unit]})"
    )
    plugin(source, "clash")
    result = cli("clash", "essay", "--tokenizer", "7", "-n", "99", "--format", "json").json
    assert result["summary"]["all"] == [7, 99, "char"] and result["settings"]["tokenizer"] == 7


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def bad(*, top: int = 1): ...", ["--top", "Tell its author"]),
        ("def bad(*texts): ...", ["'bad' failed", "*texts"]),
        ("def bad(*, x: 'Missing' = 1): ...", ["'bad' failed", "Missing"]),
        ("def bad(): return 3", ["'bad' failed", "Result"]),
        ("def bad(): 1 / 0", ["'bad' failed", "ZeroDivisionError"]),
    ],
)
def test_a_faulty_command_is_named_and_harms_no_other(cli, plugin, source, words):
    plugin(f"@command()\n{source}", "bad")
    cli("bad").assert_refused(1, *words)
    assert cli("--help").status == cli("count", "essay").status == 0


def test_a_command_that_lists_its_options_is_a_function_too(cli, plugin):
    source = (
        "def run(text, lambda_, loud, **others):\n"
        "    table = {'n': range(30)}\n"
        "    summary = {'all': [text, lambda_, loud, others]}\n"
        "    return sdk.Result('old', '.', summary=summary, tables={'numbers': table})\n"
        "options = Option('lambda', '', None), Option('loud', '', True), Option('a-b', '', 'x')\n"
        "old = Command(name='old-one', summary='.', arguments=('text',), options=options, run=run)"
    )
    plugin(source, "old")
    flags = "--lambda", "2", "--no-loud", "--a-b", "y", "--top", "2", "--format", "json"
    result = cli("old-one", "t", *flags).json
    assert result["summary"]["all"] == ["t", 2.0, False, {"a-b": "y"}]
    assert len(result["tables"]["numbers"]) == 2
    assert corpuslab.old_one("t").summary["all"] == ["t", None, True, {"a-b": "x"}]


def test_a_plugin_may_import_a_command_as_it_loads(spawn, install, tmp_path):
    install(
        "eager",
        "from corpuslab import Result, count\n"
        "@hookimpl\ndef corpuslab_commands():\n"
        "    return [Command(name='eager', summary='.', run=lambda: count('essay'))]",
    )
    run = spawn("eager", env={"PYTHONPATH": str(tmp_path / "site")})
    out, err = run.communicate()
    assert (run.returncode, err) == (0, b"") and out.startswith(b"essay.txt has")


def test_the_built_in_commands_are_real_functions():
    assert inspect.isfunction(corpuslab.compare)
    assert pickle.loads(pickle.dumps(corpuslab.compare)) is corpuslab.compare
    assert list(inspect.signature(corpuslab.compare).parameters)[:3] == ["a", "b", "where_a"]
    with pytest.raises(TypeError, match="'text'"):
        corpuslab.count()
    with pytest.raises(AttributeError, match="compaer"):
        _ = corpuslab.compaer


def test_importing_the_package_gives_its_public_modules():
    script = "import corpuslab as c; c.testing.check_smoother, c.sdk.command, c.hookspecs.Reader"
    subprocess.run([sys.executable, "-c", script], check=True)
