"""`before`, `after` and `bayes`."""

import math
from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import beta

import corpuslab
import naive
import naive_models
from making import lines

strings = st.text("abc", min_size=1, max_size=3)


def rows(command, *arguments, table="contexts", **options):
    found = getattr(corpuslab, command)(*arguments, **options).to_dict()["tables"][table]
    return {row["context"]: row for row in found} if table == "contexts" else found


def column(found, name):
    return {context: row[name] for context, row in found.items()}


@given(naive.small_texts, strings, st.integers(1, 3))
def test_by_counting_and_by_bayes_rule(write, text, string, width):
    before, after, anywhere = Counter(), Counter(), Counter()
    for line in naive.lines(text):
        marked = ["<s>", *line, "</s>"]
        for at in range(1, len(marked)):
            anywhere[left := "".join(marked[max(at - width, 0) : at])] += 1
            if marked[at : at + len(string)] == list(string):
                before[left] += 1
                after["".join(marked[at + len(string) :][:width])] += 1
    path = write(text)
    assert column(rows("after", path, string, width=width), "count") == after
    found = rows("before", path, string, width=width)
    assert column(found, "count") == before
    evidence = sum(row["prior"] * row["likelihood"] for row in found.values())
    for context, row in found.items():
        assert row["prior"] == pytest.approx(anywhere[context] / anywhere.total())
        assert row["probability"] == pytest.approx(before[context] / before.total())
        assert row["probability"] == pytest.approx(row["prior"] * row["likelihood"] / evidence)
        assert context.removeprefix("<s>") + string in " ".join(row["example"].split())


def test_one_of_two_does_not_look_like_500_of_1000(write):
    few, many = (rows("after", write("ab\nac\n" * n), "a")["b"] for n in (1, 500))
    assert few["lift"] == many["lift"] == pytest.approx(3)
    assert (few["probability_low"], few["probability_high"]) == pytest.approx(
        beta.interval(0.95, 1.5, 1.5)
    )
    assert few["lift_low"] < 1 < 2.8 < many["lift_low"]


def test_words_and_a_space_at_the_edge_of_the_string(write):
    path = write("The cat, the dog\nbathe the cat")
    assert column(rows("after", path, "The", unit="word", width=2), "count") == {
        "cat the": 1,
        "dog </s>": 1,
        "cat </s>": 1,
    }
    assert column(rows("before", path, " the "), "count") == {",": 1, "e": 1}


@pytest.mark.parametrize("name", ["modified-kneser-ney", "witten-bell"])
@given(text=naive.small_texts, string=st.text("abz", min_size=1, max_size=3))
def test_a_model_answers_for_any_string(write, name, text, string):
    for command, step, edge in ("after", 1, "</s>"), ("before", -1, "<s>"):
        model = naive_models.Model(
            [line[::step] for line in naive.lines(text)], name, len(string) + 1
        )
        context = tuple(s if s in model.known else "<unk>" for s in string[::step])
        expected = {s.replace("</s>", edge): model.p(s, context) for s in [*model.known, "<unk>"]}
        found = rows(command, write(text), string, model=name)
        assert column(found, "probability") == pytest.approx(expected)


@given(text=naive.small_texts, string=st.text("abz", max_size=3))
def test_a_string_that_opens_a_line(write, text, string):
    lines, path = naive.lines(text), write(text)
    following = [[*line, "</s>"][len(string)] for line in lines if "".join(line).startswith(string)]
    assert column(rows("after", path, string, line_start=True), "count") == Counter(following)
    spent = naive_models.Model(lines, "witten-bell", 3).probabilities([list(string)])[:-1]
    result = corpuslab.after(path, string, line_start=True, model="witten-bell", order=3)
    assert result.summary["surprisal"] == pytest.approx(-sum(map(math.log2, spent)))


def test_a_models_wider_strings_follow_the_chain_rule(write):
    model = naive_models.Model(naive.lines("abab\nba"), "witten-bell", 2)
    expected = {"</s>": model.p("</s>", ("a",))}
    for first, second in product(["a", "b", "<unk>"], ["a", "b", "<unk>", "</s>"]):
        expected[first + second] = model.p(first, ("a",)) * model.p(second, (first,))
    found = rows("after", write("abab\nba"), "a", model="witten-bell", width=2)
    assert column(found, "probability") == pytest.approx(expected)


def test_of_too_many_strings_the_likeliest_are_listed(monkeypatch):
    whole = rows("after", "harbour", "th", model="witten-bell", width=3)
    monkeypatch.setattr("corpuslab_plugins.queries.continuations._MAX_CANDIDATES", 0)
    some = rows("after", "harbour", "th", model="witten-bell", width=3)
    assert 10 < len(some) < len(whole) and list(some) == list(whole)[: len(some)]


@pytest.mark.parametrize("vocabulary", ["open", "closed", 500])
def test_the_whole_distribution_sums_to_one(vocabulary):
    found = column(
        rows("after", "harbour", "qz", model="good-turing", vocabulary=vocabulary), "probability"
    )
    assert sum(found.values()) == pytest.approx(1, abs=1e-9)
    assert "</s>" in found and ("<unk>" in found) == (vocabulary != "closed")


def test_an_explanation_by_hand(write):
    options = {"model": "kneser-ney", "set": {"discount": 0.5}, "explain": True}
    low, high, *_ = rows("after", write("abab\nac"), "a", table="explanation", **options)
    shared = {"context": "b", "count": 2, "backoff": 1 / 3}
    assert low == pytest.approx(
        shared
        | {
            "order": 1,
            "given": "",
            "adjusted_count": 1,
            "kept": 0.5 / 6,
            "lower": 0.2,
            "probability": 0.15,
        }
    )
    assert high == pytest.approx(
        shared
        | {
            "order": 2,
            "given": "a",
            "adjusted_count": 2,
            "kept": 0.5,
            "lower": 0.15,
            "probability": 0.55,
        }
    )


def test_two_texts_side_by_side(write):
    found = rows("after", write("ab\nab\nac"), "a", against=write("ad\nab"))
    assert list(found) == ["b", "c", "d"]
    assert [(row["count"], row["probability_against"]) for row in found.values()] == [
        (2, 0.5),
        (1, 0),
        (0, 0.5),
    ]


def test_a_saved_model(cli):
    corpuslab.train("harbour", save="m", order=3)
    expected = column(rows("after", "harbour", "th", model="modified-kneser-ney"), "probability")
    assert column(rows("after", "th", from_="m"), "probability") == pytest.approx(expected)
    assert "lower orders" in cli("after", "--from", "m", "t").err
    cli("before", "--from", "m", "t").assert_refused(2, "--from")


@pytest.mark.parametrize("extra", ["", "--against essay", "--model mle --explain", "--width 3"])
@pytest.mark.parametrize("command", ["before", "after"])
def test_a_string_that_is_not_there(cli, command, extra):
    run = cli(command, "harbour", "qz", *extra.split())
    assert run.status == 0 and "0 times" in run.out


def test_a_query_of_another_plugin_is_a_command(cli, install, write):
    install(
        "mine",
        "@hookimpl\ndef corpuslab_queries():\n"
        "    dice = lambda n: {'dice': 2 * n.count / (n.anywhere + n.occurrences)}\n"
        "    return [Query(name='dice', summary='Mine.', side='after', figures=dice)]",
    )
    found = cli("dice", write("abab\nacb"), "a", "--format", "json").json["tables"]["contexts"]
    assert [(row["context"], row["dice"]) for row in found] == [("b", 4 / 6), ("c", 2 / 4)]
    assert cli("dice", "harbour", "a").status == 0 and "dice" in cli("--help").out


def test_the_textbooks_contexts(data):
    alice, ginga = data / "textbook/alice.txt", data / "textbook/ginga.txt"
    assert rows("after", alice, "a")["c"]["probability"] == 157 / 8791
    assert rows("after", alice, "j")["u"]["probability"] == 102 / 146
    assert rows("before", alice, "u")["j"]["probability"] == 102 / 3465
    assert rows("before", alice, "a")["j"]["probability"] == pytest.approx(0.0006825, abs=1e-7)
    assert list(column(rows("before", alice, "th"), "count").items())[:3] == [
        (" ", 2709),
        ("i", 226),
        ("<s>", 214),
    ]
    assert list(column(rows("before", ginga, "、"), "count").items())[:4] == list(
        zip("てはらが", (137, 131, 84, 83), strict=True)
    )
    assert corpuslab.before(ginga, "、").summary == {"occurrences": 988}


def test_examples_are_in_the_text():
    text = lines("mori")
    for row in rows("before", "mori", "、", width=2).values():
        assert any(row["example"] in line for line in text)


@pytest.mark.parametrize(
    ("likelihood", "prior", "outcomes"),
    [
        ("1 0\n0.3 0.7\n", "0.2 0.8", "01"),
        ("# coins\n1,0\n.3,.7\n", "0.2\n0.8\n", "01"),
        ("1 0\n0,3 0,7\n", "0,2\n0,8\n", "01"),
        (",red,blue\nbox,1,0\nbag,3/10,7/10\n", "name,prior\nbag,0.8\nBox,0.2", ["Red", "1"]),
        ("red;blue\n100%;0%\n30%;70%".encode("utf-16"), "box;bag\n0,2;0,8", ["red", "blue"]),
        ("Two boxes\n\nbox\t5\t6\na\t1\t0\nb\t0.3\t0.7\n", "0.2,0.8", "56"),
    ],
)
def test_the_textbooks_boxes(write, likelihood, prior, outcomes):
    first, second = (corpuslab.bayes(write(likelihood), write(prior), each) for each in outcomes)
    assert list(first.tables["posterior"]["posterior"]) == pytest.approx(
        [0.454545, 0.545455], abs=1e-6
    )
    assert list(second.tables["posterior"]["posterior"]) == [0, 1]
    assert (first.summary["evidence"], first.warnings) == (pytest.approx(0.44), [])


def test_several_observations(write):
    result = corpuslab.bayes(write("1 0\n.3 .7"), write(".2 .8"), [0, 0])
    assert result.tables["posterior"]["posterior"][0] == pytest.approx(0.2 / (0.2 + 0.8 * 0.09))


@pytest.mark.parametrize(
    ("likelihood", "prior", "status", "message"),
    [
        (".5 .6\n.3 .7", ".2 .8", 1, "sums to 1.1"),
        ("1 .3\n0 .7", ".2 .8", 1, "swap rows and columns"),
        ("1 0\n.3 .7", ".2 .7", 1, "prior sums to 0.9"),
        ("1 0\n.3 .7", "1 0", 1, "impossible"),
        ("1 0\n.3 .7", ".2 .3 .5", 1, "2 numbers"),
        ("1 0\n.3 .3 .4", ".2 .8", 1, "line 2"),
        ("1 0\n1.3 -.3", ".2 .8", 1, "line 2"),
        ("1 0\nnan 1", ".2 .8", 1, "likelihood"),
        ("", ".2 .8", 1, "no row"),
        ("1\n1", ".2 .8", 2, "no outcome '1'"),
    ],
)
def test_bayes_explains_its_refusals(cli, write, likelihood, prior, status, message):
    cli("bayes", write(likelihood, "likelihood.txt"), write(prior), "1").assert_refused(
        status, message
    )


@given(st.text("01.,;/% \n\tae-", max_size=25))
def test_any_file_of_numbers(write, text):
    try:
        posterior = corpuslab.bayes(write(text), write(".5 .5"), 0).tables["posterior"]["posterior"]
    except corpuslab.CorpuslabError:
        return
    assert posterior.sum() == pytest.approx(1)
