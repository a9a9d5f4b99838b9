import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import corpuslab
import naive
import naive_models
from corpuslab.models import sampling
from corpuslab_plugins.generators import copies
from making import lines

TRAINING = "abcab\nbca\naab\ncabbc\nba\nabd"
MODELS = [
    ("modified-kneser-ney", {}),
    ("linear", {"discount": 0.3}),
    ("additive", {"alpha": 0.2}),
    ("stupid-backoff", {"factor": 0.4}),
]


def samples(*arguments, **options):
    return corpuslab.generate(*arguments, **{"seed": 1, **options}).to_dict()["tables"]["samples"]


def following(model, written, temperature=1, top_k=0, top_p=1):
    context = ("<s>", *written)[-(model.order - 1) :]
    ranked = sorted(((model.p(s, context), s) for s in model.known), reverse=True)
    shares = np.cumsum([p for p, _ in ranked]) / sum(p for p, _ in ranked)
    ranked = ranked[: min(top_k or 99, int((shares < top_p - 1e-9).sum()) + 1)]
    total = sum(p ** (1 / temperature) for p, _ in ranked)
    return {symbol: p ** (1 / temperature) / total for p, symbol in ranked}


def assert_follows(found, expected):
    counts = Counter(found)
    assert set(counts) <= set(expected)
    assert (
        chisquare(
            [counts[key] for key in expected], [len(found) * p for p in expected.values()]
        ).pvalue
        > 1e-3
    )


@pytest.mark.parametrize(("name", "options"), MODELS)
@pytest.mark.parametrize(("temperature", "attempts"), [(1, 40), (2, 40), (0.7, 1)])
def test_samples_follow_the_model(write, monkeypatch, name, options, temperature, attempts):
    monkeypatch.setattr(sampling, "_ATTEMPTS", attempts)
    model = naive_models.Model(naive.lines(TRAINING), name, 3, **options)
    first = following(model, "a", temperature)
    expected = {"a": first["</s>"]}
    for x, y in product("abcd", [*"abcd", "</s>"]):
        expected[f"a{x}{y}".removesuffix("</s>")] = (
            first[x] * following(model, "a" + x, temperature)[y]
        )
    drawing = {"count": 100_000, "prompt": "a", "max_length": 2, "temperature": temperature}
    found = samples(write(TRAINING), model=name, order=3, set=options, **drawing)
    assert_follows([row["text"] for row in found], expected)


@pytest.mark.parametrize("backoff", [False, True])
@pytest.mark.parametrize(
    "cut", [{"top_k": 3}, {"top_p": 0.7}, {"top_k": 20, "top_p": 0.99, "temperature": 2}]
)
def test_only_the_likeliest(backoff, cut):
    model = naive_models.Model(
        [list(line) for line in lines("harbour", keep_case=False)],
        "witten-bell",
        3,
        backoff=backoff,
    )
    drawing = {"count": 5000, "prompt": "e ", "max_length": 1, "backoff": backoff}
    found = samples("harbour", model="witten-bell", order=3, **drawing, **cut)
    # Either of two symbols that tie may be the last one kept.
    probability_of, expected = following(model, "e "), Counter()
    for symbol, probability in following(model, "e ", **cut).items():
        expected[probability_of[symbol]] += probability
    assert_follows([probability_of[row["text"][2:] or "</s>"] for row in found], expected)


def test_temperature_0_takes_the_likeliest(write):
    for temperature in 0, 0.001:
        found = samples(write("abc\nabc\nabd"), temperature=temperature, model="witten-bell")
        assert {row["text"] for row in found} == {"abc"}


def test_the_0_gram(write):
    found = samples(write("a" * 99 + "b"), order=0, count=3000, max_length=1)
    assert_follows([row["text"] for row in found], dict.fromkeys(["a", "b", ""], 1 / 3))


def test_never_unknown_even_where_it_is_likely():
    for options in {"max_vocabulary": 5}, {"vocabulary": 10**9, "model": "additive"}:
        for cut in {}, {"top_k": 2}:
            found = samples("essay", unit="word", count=30, **options, **cut)
            assert (
                "<unk>" not in (text := " ".join(row["text"] for row in found)) and len(text) > 99
            )


def test_the_log_probability_is_the_lines(write):
    model = naive_models.Model(naive.lines(TRAINING), "modified-kneser-ney", 3)
    for row in samples(write(TRAINING), order=3, prompt="B", count=20, temperature=2, max_length=5):
        probabilities = model.probabilities([list(row["text"])])[: None if row["finished"] else -1]
        assert row["log_probability"] == pytest.approx(sum(map(math.log, probabilities)))
        assert row["text"].startswith("b") and len(row["text"]) <= 6


def test_a_drawn_seed_gives_the_same_again():
    first = corpuslab.generate("harbour")
    assert samples("harbour", seed=first.settings["seed"]) == first.to_dict()["tables"]["samples"]
    assert samples("harbour", seed=2) != samples("harbour", seed=3)
    corpuslab.train("harbour", save="m")
    assert [r["text"] for r in samples(from_="m")] == [r["text"] for r in samples("harbour")]


@given(naive.small_texts, st.integers(1, 6), st.sampled_from([0, 10**6]))
def test_what_is_copied(write, monkeypatch, text, order, many_matches):
    monkeypatch.setattr(copies, "_MANY_MATCHES", many_matches)
    text += "\n" + "abc" * 12 + "a" * 25
    source = "\n".join(map("".join, naive.lines(text)))
    for row in samples(write(text), order=order, max_length=50):
        sample = row["text"]
        found = [
            range(i, j) for j in range(len(sample) + 1) for i in range(j) if sample[i:j] in source
        ]
        covered = {at for span in found if len(span) >= min(20, len(sample)) for at in span}
        assert row["longest_copy"] == max(map(len, found), default=0)
        assert row["copied"] == len(covered) / max(len(sample), 1)


def test_a_high_order_only_quotes():
    quoting = corpuslab.generate("essay", model="mle", order=25, seed=0)
    assert quoting.summary["copied"] == 1 and "Lower -n" in quoting.warnings[0]
    assert corpuslab.generate("essay", order=2, seed=0).summary["copied"] < 0.1


def test_a_generator_of_another_plugin(cli, install, write):
    install(
        "mine",
        "@hookimpl\ndef corpuslab_generators():\n"
        "    def choose(following, random, rank):\n"
        "        return [ids[rank] for ids, _ in following.likeliest(rank + 1)]\n"
        "    option = Option('rank', 'Which.', 1)\n"
        "    return [Generator(name='nth', summary='Mine.', options=(option,), choose=choose)]",
    )
    options = {"generator": "nth", "order": 1, "max_length": 3}
    assert samples(write("aaaabbb"), **options)[0]["text"] == "bbb"
    cli("generate", "essay", "--generator", "nth", "--top-k", "2").assert_refused(2, "--top-k")


@pytest.mark.parametrize(
    "option",
    ["--temperature -1", "--top-p 2", "--top-k x", "--count 0", "--max-length 0", "--seed -1"],
)
def test_mistakes(cli, option):
    cli("generate", "essay", *option.split()).assert_refused(2, option.split()[0])


def test_a_prompt_that_the_model_cannot_go_on_from(cli):
    for extra in [], ["--top-k", "2"]:
        cli("generate", "essay", "--model", "mle", "--prompt", "qz", *extra).assert_refused(
            1, "prompt"
        )


def test_words_are_spelled_as_in_the_source(write):
    text = write("The sea met Alice; I saw the sea, O’Hara. The end (at last) came.\n" * 3)
    options = {"model": "mle", "order": 5, "count": 1, "seed": 0, "split": "line"}
    result = corpuslab.generate(text, unit="word", **options)
    (row,) = result.to_dict()["tables"]["samples"]
    assert row["text"] == "the sea met alice i saw the sea o'hara the end at last came"
    assert row["spelled"].lower().replace("’", "'") == row["text"]
    assert row["spelled"].startswith("The sea met Alice I saw ") and "O’Hara" in row["spelled"]
    assert "--keep-punctuation" in repr(result)
    marked = corpuslab.generate(text, keep_punctuation=True, **options).tables["samples"]
    assert (
        marked["spelled"][0] == "The sea met Alice; I saw the sea, O’Hara. The end (at last) came."
    )
    moved = corpuslab.generate(write("Nan ran.\nI ran."), unit="word", prompt="ran nan", seed=0)
    assert moved.tables["samples"]["spelled"][0].startswith("ran Nan")
    unknown = corpuslab.generate(text, unit="word", prompt="Zebras met", max_length=1, seed=0)
    assert unknown.tables["samples"]["spelled"][0].startswith("zebras met")
