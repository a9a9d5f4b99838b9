"""`score`, `tune`, `compare --model` and `count --spectrum`."""

import math
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from rich.cells import cell_len

import corpuslab
import naive
import naive_models
from corpuslab.models import model as model_module
from corpuslab_plugins.modelling import tuning
from making import lines


def naive_logs(train, test, order=2, name="modified-kneser-ney"):
    model = naive_models.Model(naive.lines(train), name, order)
    return np.log(model.probabilities(naive.lines(test)))


def test_the_statistics(write):
    train, test = "abab\nac\nbca", "abz\nca"
    logs, unigram = naive_logs(train, test), naive_logs(train, test, 1)
    assert corpuslab.score(write(test), train=write(train), order=2).summary == pytest.approx(
        {
            "perplexity": math.exp(-logs.mean()),
            "perplexity_without_oov": math.exp(-np.delete(logs, 2).mean()),
            "cross_entropy": -logs.mean() / math.log(2),
            "log_likelihood": logs.sum(),
            "pplu": math.exp(unigram.mean() - logs.mean()),
            "tokens": 7,
            "oov": 1,
        }
    )


@pytest.mark.parametrize("name", ["modified-kneser-ney", "additive"])
def test_a_text_scored_in_pieces(monkeypatch, name):
    whole = corpuslab.score("essay", train="harbour", model=name).summary
    monkeypatch.setattr(model_module, "_PIECE", 37)
    assert corpuslab.score("essay", train="harbour", model=name).summary == whole


def test_an_order_longer_than_every_line(write):
    path = write("ab\nba\nb")
    found = [corpuslab.score(write("abab"), train=path, order=n).summary for n in (5, 32)]
    assert found[0] == found[1] and found[0]["perplexity"] > 1


def test_rare_words_become_unknown(write):
    train, test = write("a a a b b c d"), write("a z c")
    options = {"unit": "word", "model": "mle", "order": 1}
    for limit in {"max_vocabulary": 2}, {"min_word_count": 2}:
        summary = corpuslab.score(test, train=train, **options, **limit).summary
        assert summary["log_likelihood"] == pytest.approx(math.log(3 / 8 * 2 / 8 * 2 / 8 * 1 / 8))
        assert summary["oov"] == 2
        summary = corpuslab.train(train, **options, **limit).summary
        assert summary == {"tokens": 8, "vocabulary": 4, "contexts": 1}


def test_pruning_drops_the_rare_ngrams(write):
    result = corpuslab.train(write("abab\nac"), order=3, prune="0,0,1")
    assert list(result.tables["orders"]["ngrams"]) == [6, 6, 0]
    assert list(
        corpuslab.train(write("abab\nac"), order=2, prune=1).tables["orders"]["ngrams"]
    ) == [6, 2]


@pytest.mark.parametrize("no_shuffle", [True, False])
def test_a_text_on_itself_is_each_line_under_the_others(write, no_shuffle):
    rows = ["abab", "ac", "bcaz", "cab"]
    result = corpuslab.score(
        write("\n".join(rows)), order=2, folds=4, lines=True, no_shuffle=no_shuffle
    )
    expected = [naive_logs("\n".join(r for r in rows if r != row), row).sum() for row in rows]
    assert list(result.tables["lines"]["log_probability"]) == pytest.approx(expected)
    assert result.summary["oov"] == 1


def test_score_and_tune_use_the_same_folds():
    perplexities = [corpuslab.score("harbour", seed=seed).summary["perplexity"] for seed in (0, 1)]
    assert perplexities[0] != perplexities[1]
    assert corpuslab.tune("harbour", seed=1).summary["perplexity"] == pytest.approx(perplexities[1])


def test_several_texts():
    result = corpuslab.score(["essay", "mori"], train="harbour")
    alone = [corpuslab.score(name, train="harbour").summary for name in ("essay", "mori")]
    assert list(result.tables["texts"]["perplexity"]) == [each["perplexity"] for each in alone]
    assert result.summary["tokens"] == sum(each["tokens"] for each in alone)
    (warning,) = result.warnings
    assert "mori.txt are unknown" in warning and "pplu" in warning
    assert "vocabulary" in corpuslab.score(["essay", "harbour"]).warnings[0]


def test_lines_are_ranked_and_lead_back_to_the_file(write):
    path = write("It was dark.\n\nZq xj.\nI went.\nThe rain.", "t.txt")
    tables = corpuslab.score(path, train="harbour", lines=True).to_dict()["tables"]
    assert [row["line"] for row in tables["lines"]] == [1, 3, 4, 5]
    ranked = tables["most_surprising"] + tables["least_surprising"][::-1]
    assert ranked == sorted(tables["lines"], key=lambda row: -row["cross_entropy"])
    assert (ranked[0]["text"], ranked[0]["rank"], ranked[0]["file"]) == ("zq xj.", 1, "t.txt")


def test_a_line_is_coloured_and_has_bars_for_where_there_is_no_colour(cli, write, monkeypatch):
    arguments = "score", write("no\nThe 港"), "--train", "harbour", "--show", "2"
    text, bars = cli(*arguments).out.splitlines()[-3:-1]
    assert text == "the␣港</s>" and len(bars) == cell_len(text)
    assert bars[4:6] == "██" and bars[2] in "▁▂"
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLORTERM", "truecolor")
    monkeypatch.setenv("TERM", "xterm")
    # For a pipe on Windows, rich assumes the 16 colours of the old console.
    assert re.search(
        r"[;[]10?\dm港|4\dm港" if os.name == "nt" else "48;2;102;37;6m港", cli(*arguments).out
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [({"model": "mle"}, "probability zero"), ({"model": "stupid-backoff"}, "not a probability")],
)
def test_no_perplexity_is_no_number(cli, options, message):
    result = corpuslab.score("essay", train="harbour", lines=True, show=1, **options)
    assert result.summary["perplexity"] is result.summary["pplu"] is None
    assert message in result.warnings[0] and "no perplexity" in repr(result)
    result.save("out.json")


def test_warnings(write):
    assert "too optimistic" in corpuslab.score("harbour", train="harbour").warnings[0]
    closed = corpuslab.score(write("a" * 30 + "z"), train=write("ab"), vocabulary="closed")
    assert "closed vocabulary lacks 1 token" in closed.warnings[0]


def test_the_textbooks_best_alpha(write):
    options = {"model": "additive", "order": 1, "vocabulary": 87, "boundaries": "none"}
    result = corpuslab.tune(write("いかをらせもでいひつまら"), dev=write("ぎいをまて"), **options)
    assert result.summary["best"]["alpha"] == pytest.approx((5761**0.5 - 65) / 96, abs=1e-4)


def test_a_grid_is_what_score_gives():
    result = corpuslab.tune(
        "harbour", dev="essay", model="absolute", order=3, grid="discount=.2,.6", prune=1
    )
    for row in result.to_dict()["tables"]["trials"]:
        options = {
            "model": "absolute",
            "order": 3,
            "set": {"discount": row["discount"]},
            "prune": 1,
        }
        assert row["perplexity"] == pytest.approx(
            corpuslab.score("essay", train="harbour", **options).summary["perplexity"]
        )
    assert result.summary["best"] == {"model": "absolute", "order": 3, "discount": 0.6}
    assert "edge" in result.warnings[0]


def test_all_methods_and_orders_with_each_fold_counted_once(monkeypatch):
    counted, real = [], tuning.TrainingCounts
    monkeypatch.setattr(
        tuning, "TrainingCounts", lambda *a, **k: counted.append(1) or real(*a, **k)
    )
    rows = corpuslab.tune("harbour", model="all", order="2-3", folds=2).to_dict()["tables"][
        "trials"
    ]
    assert (
        len(counted) == 2 and len({(row["model"], row["order"]) for row in rows}) == len(rows) == 22
    )
    perplexities = [row["perplexity"] for row in rows]
    assert perplexities[:-2] == sorted(perplexities[:-2]) and perplexities[-2:] == [None, None]
    (row,) = (row for row in rows if (row["model"], row["order"]) == ("modified-kneser-ney", 2))
    assert row["perplexity"] == pytest.approx(
        corpuslab.score("harbour", order=2, folds=2).summary["perplexity"]
    )


@pytest.mark.parametrize(
    ("arguments", "label"),
    [("--model absolute", "discount"), ("-n 1-3", "order"), ("--model uniform,linear", "uniform")],
)
def test_the_curve(cli, arguments, label):
    assert cli("tune", "harbour", "--folds", "2", *arguments.split(), "-o", "c.svg").status == 0
    assert label in set(ElementTree.parse("c.svg").getroot().itertext())


def test_other_kinds_of_chart(cli):
    for name, opening in ("c.png", b"\x89PNG"), ("c.pdf", b"%PDF"):
        corpuslab.tune("harbour", order="1-2").save(name)
        assert Path(name).read_bytes().startswith(opening)
    cli("train", "harbour", "-o", "c.svg").assert_refused(2, "no chart")


def test_compare_under_each_others_model():
    options = {"model": "additive", "set": {"alpha": 0.1}}
    result = corpuslab.compare("harbour", "essay", model_order=3, **options)
    names = {"a": "harbour", "b": "essay"}
    for text, model in "ab", "ba", "aa", "bb":
        train = None if text == model else names[model]
        expected = corpuslab.score(names[text], train=train, order=3, **options).summary
        assert result.summary[f"cross_entropy_{text}{model}"] == expected["cross_entropy"]
    assert result.summary["kl_ab"] == corpuslab.compare("harbour", "essay").summary["kl_ab"]


def test_the_spectrum(write):
    result = corpuslab.count(write("abcddeeffff"), spectrum=True)
    assert result.summary["unseen_share"] == 3 / 11
    assert result.to_dict()["tables"]["spectrum"] == [
        {"r": 1, "n_r": 3, "r_star": 2 * 2 / 3},
        {"r": 2, "n_r": 2, "r_star": None},
        {"r": 4, "n_r": 1, "r_star": None},
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("score essay --model kneser", ["kneser-ney"]),
        ("score essay --model additive --set alhpa=1", ["alhpa", "alpha?"]),
        ("score essay --set discount=0.5", ["discount"]),
        ("score essay --model absolute --set discount=1.5", ["--set discount", "0 to 1"]),
        ("score essay --model good-turing --set threshold=2.5", ["whole"]),
        ("score essay --model additive --backoff", ["--backoff"]),
        ("score essay --vocabulary 5", ["--vocabulary 5", "fewer"]),
        ("score essay --vocabulary shut", ["open, closed"]),
        ("score essay --vocabulary closed --max-vocabulary 9", ["--max-vocabulary"]),
        ("score essay --min-word-count 99999", ["--min-word-count"]),
        ("score essay --prune 0,2,1", ["--prune"]),
        ("score essay -n 33", ["-n"]),
        ("score essay --folds 1", ["--folds"]),
        ("score essay --train harbour --from m", ["--from"]),
        ("score essay --show 2", ["line 2"]),
        ("score essay harbour --show 1", ["essay.txt:1"]),
        ("score - --train -", ["Standard input"]),
        ("train", ["--from"]),
        ("train essay --model mle --boundaries none --save m.arpa", ["--boundaries"]),
        ("tune essay --grid alpha=1", ["alpha"]),
        ("tune essay --model additive --grid alpha=1,-1", ["--grid alpha"]),
        ("tune essay --model stupid-backoff", ["not a probability"]),
        ("tune essay -n 4-2", ["2-4"]),
        ("tune essay --dev harbour --folds 3", ["--dev"]),
        ("compare essay harbour --model linear --set discont=1", ["discount?"]),
    ],
)
def test_usage_errors(cli, arguments, words):
    cli(*arguments.split()).assert_refused(2, *words)


def test_one_line_cannot_be_cross_validated(cli, write):
    path = write(" ".join(lines("harbour")))
    cli("score", path).assert_refused(1, "one line", "--split sentence")
    assert corpuslab.score("essay", train=path, model="interpolated").summary["perplexity"] < 30


def test_a_lead_that_rests_on_unknown_words_is_reported():
    options = {"unit": "word", "model": "good-turing,modified-kneser-ney", "order": 2}
    result = corpuslab.tune("harbour", **options)
    assert result.summary["best"]["model"] == "good-turing"
    assert any("leads only by" in warning for warning in result.warnings)
    known = corpuslab.score("harbour", unit="word", order=2).summary["perplexity_without_oov"]
    assert result.tables["trials"]["perplexity_without_oov"][1] == pytest.approx(known)


def test_pruned_relative_frequencies(write):
    options = {"model": "mle", "order": 2, "prune": 1, "boundaries": "none"}
    symbols = corpuslab.score(write("abac"), train=write("ab\nab\nac"), show=1, **options)
    assert list(symbols.tables["symbols"]["probability"]) == pytest.approx([0.5, 1, 0, 0])
