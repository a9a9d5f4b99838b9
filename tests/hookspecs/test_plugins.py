import pytest

import corpuslab
from corpuslab.hookspecs import registry

KEYNESS = """
@hookimpl
def corpuslab_keyness_scores():
    return [Keyness(name={name!r}, summary="Mine.", options=(Option("k", "Scale.", 1.0),),
                    score=lambda c, k: {score})]
"""
DIFFERENCE = "k * (c.count_a / c.total_a - c.count_b / c.total_b)"
READER = """
@hookimpl
def corpuslab_readers():
    return [Reader(name="column", summary="Mine.", version={version},
                   claims=lambda source: 50 * (source.suffix == ".col"),
                   read=lambda source: [Document(source.text.split()[{version}], [7])])]
"""


def test_the_built_ins_are_plugins():
    table = corpuslab.plugins().tables["contributions"]
    expected = {"plain", "kl", "js", "log-likelihood", "log-ratio", "log-odds", "js-share"}
    assert set(table["name"][table["package"] == "corpuslab"]) >= expected


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("raise RuntimeError('boom')", "RuntimeError: boom"),
        ("import no_such_module", "no_such_module"),
        ("print('chatter', end=''); raise SystemExit(3)", "SystemExit"),
        ("def (", "SyntaxError"),
        ("@hookimpl\ndef corpuslab_raeders(): return []", "corpuslab_raeders"),
        ("@hookimpl\ndef corpuslab_readers(extra): return []", "extra"),
        ("@hookimpl\ndef corpuslab_readers(): return 1 / 0", "ZeroDivisionError"),
        ("@hookimpl\ndef corpuslab_readers(): return ['x']", "list of Reader"),
    ],
)
def test_a_broken_plugin_costs_one_warning(cli, install, source, error):
    install("broken", source)
    run = cli("compare", "harbour", "essay", "--format", "json")
    (warning,) = run.json["warnings"]
    assert "'broken'" in warning and run.err.count("Warning") == 1
    (failure,) = cli("plugins", "--format", "json").json["tables"]["failures"]
    assert failure["plugin"] == "broken" and error in failure["error"]
    assert cli("--help").status == 0


def test_a_broken_plugin_is_fatal_to_a_command_that_asks_for_it(cli, install):
    install("broken", "raise RuntimeError('boom')")
    cli("compare", "harbour", "essay", "--keyness", "its").assert_refused(2, "'broken'", "boom")


def test_a_keyness_score_with_an_option(cli, install, write):
    install("mine", KEYNESS.format(name="gap", score=DIFFERENCE))
    arguments = "-n", "1", "--keyness", "gap", "--set", "k=10", "--format", "json"
    result = cli("compare", write("aaab"), write("abbb"), *arguments).json
    assert (result["tables"]["distinctive_a"][0]["score"], result["settings"]["k"]) == (5, 10)
    assert "--set k=1.0" in " ".join(cli("compare", "--help").out.split())


@pytest.mark.parametrize("score", ["1 / 0", "[1.0]", "c.count_a * float('nan')"])
def test_a_faulty_score_is_named(cli, install, score):
    install("mine", KEYNESS.format(name="gap", score=score))
    cli("compare", "harbour", "essay", "--keyness", "gap").assert_refused(1, "'gap' failed")


def test_the_later_of_two_names_is_refused(install):
    expected = corpuslab.compare("harbour", "essay").to_dict(top=3)["tables"]
    install("a_rival", KEYNESS.format(name="log-likelihood", score=DIFFERENCE))
    result = corpuslab.compare("harbour", "essay")
    assert result.to_dict(top=3)["tables"] == expected and "a_rival" in result.warnings[0]
    assert "'log-likelihood' was refused" in corpuslab.plugins().tables["failures"]["error"][0]


def test_a_divergence(install, write):
    install(
        "mine",
        "@hookimpl\ndef corpuslab_divergences():\n"
        "    terms = lambda c: abs(c.count_a / c.total_a - c.count_b / c.total_b) / 2\n"
        "    return [Divergence(name='tv', summary='Mine.', terms=terms, symmetric=True)]",
    )
    result = corpuslab.compare(write("aaab"), write("abbb"), order=1, divergence="tv")
    assert result.summary["tv"] == 0.5


def test_a_reader_and_its_version_in_the_cache_key(install, write):
    path = write("x yy zzz", "t.col")
    assert corpuslab.count(path).summary["tokens"] == 8
    for version in 1, 2:
        install("mine", READER.format(version=version))
        result = corpuslab.count(path)
        assert (result.summary["tokens"], result.inputs[0]["reader"]) == (version + 1, "column")
    assert corpuslab.count(path, reader="plain").summary["tokens"] == 8
    assert corpuslab.count(path, raw=True).summary["tokens"] == 8
    assert corpuslab.compare(path, "essay").tables["distinctive_a"]["line"][0] == 7


def test_a_whole_command(cli, install, write):
    install(
        "mine",
        "import corpuslab\n"
        "def run(text, at_least):\n"
        "    table = corpuslab.count(text).tables['ngrams']\n"
        "    table = table[table['count'] >= at_least][['ngram', 'count']]\n"
        "    return corpuslab.Result('common', 'Some are common.', tables={'common': table})\n"
        "@hookimpl\ndef corpuslab_commands():\n"
        "    option = Option('at_least', 'Fewest.', 2, minimum=1)\n"
        "    return [Command(name=name, summary='The common ones.', run=run, arguments=('text',),\n"
        "                    options=(option,)) for name in ('common', 'count')]",
    )
    path = write("aaabbc")
    assert cli("common", path, "--at-least", "3", "--format", "csv").out == 'ngram,count\n"a",3\n'
    assert cli("common", path).out.startswith("Some are common.")
    assert "The common ones." in cli("--help").out
    cli("common", path, "--at-least", "0").assert_refused(2, "--at-least")
    assert cli("count", path, "--format", "json").json["command"] == "count"


@pytest.fixture
def released_without(monkeypatch):
    """Makes a built-in name one that came after the first release."""

    def released_without(kind, name):
        names = [each for each in registry._RESERVED_NAMES[kind].split() if each != name]
        monkeypatch.setitem(registry._RESERVED_NAMES, kind, " ".join(names))
        monkeypatch.delitem(vars(corpuslab), name, raising=False)

    return released_without


def test_a_command_wins_over_a_later_built_in_one(cli, install, released_without):
    released_without("command", "bayes")
    install(
        "mine",
        "import corpuslab\n@hookimpl\ndef corpuslab_commands():\n"
        "    run = lambda: corpuslab.Result('bayes', 'Mine.')\n"
        "    return [Command(name='bayes', summary='My own.', run=run)]",
    )
    assert (cli("bayes").out, cli("bayes").err) == ("Mine.\n", "")
    assert corpuslab.bayes().sentence == "Mine."


def test_a_query_wins_over_a_later_built_in_command(cli, install, released_without, write):
    released_without("command", "bayes")
    install(
        "mine",
        "@hookimpl\ndef corpuslab_queries():\n"
        "    return [Query(name='bayes', summary='My own.', side='after',\n"
        "                  options=(Option('k', 'Scale.', 1),),\n"
        "                  figures=lambda neighbours, k: {'scaled': k * neighbours.count})]",
    )
    table = corpuslab.bayes(write("abab"), "a", set={"k": 10}).tables["contexts"]
    assert (list(table["context"]), list(table["scaled"])) == (["b"], [20])
    assert "--set k=1" in cli("bayes", "--help").out


def test_a_contribution_wins_over_a_later_built_in_one(install, released_without, write):
    released_without("keyness", "zeta")
    install("mine", KEYNESS.format(name="zeta", score=DIFFERENCE))
    result = corpuslab.compare(write("aaab"), write("abbb"), order=1, keyness="zeta", set={"k": 10})
    assert result.tables["distinctive_a"]["score"][0] == 5
    assert not any("plugin" in warning for warning in result.warnings)


def test_an_option_wins_over_a_later_output_flag(cli, install, released_without):
    released_without("flag", "table")
    install(
        "mine",
        "import corpuslab\n@hookimpl\ndef corpuslab_commands():\n"
        "    run = lambda table: corpuslab.Result('mine', f'Got {table}.')\n"
        "    options = (Option('table', '', 0),)\n"
        "    return [Command(name='mine', summary='.', run=run, options=options)]",
    )
    assert cli("mine", "--table", "3").out == "Got 3.\n"


def test_of_two_other_packages_the_first_keeps_a_name(install):
    for name in "first", "second":
        install(name, KEYNESS.format(name="gap", score=DIFFERENCE))
    (failure,) = corpuslab.plugins().to_dict()["tables"]["failures"]
    assert failure["plugin"] == "second" and "first has one" in failure["error"]


def test_a_plugins_reader_keeps_a_format_that_was_built_in_later(install, write):
    path = write("1\n00:00:01,000 --> 00:00:02,000\nrain", "a.srt")
    assert corpuslab.text(path).inputs[0]["reader"] == "subtitles"
    reader = "Reader(name='mine', summary='', claims=lambda s: 20, read=lambda s: [Document('a')])"
    install("mine", f"@hookimpl\ndef corpuslab_readers():\n    return [{reader}]")
    assert corpuslab.text(path).inputs[0]["reader"] == "mine"
