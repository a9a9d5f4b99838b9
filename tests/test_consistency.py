"""What must hold across commands, where two features meet."""

import math
from pathlib import Path

import pytest

import corpuslab


def rows(result, table):
    return result.to_dict()["tables"][table]


def test_a_symbol_that_one_model_lacks_has_no_probability_there(write):
    found = rows(
        corpuslab.after(write("abab"), "a", against=write("aqab"), model="kneser-ney"), "contexts"
    )
    (row,) = (each for each in found if each["context"] == "q")
    assert row["probability"] is None and row["probability_against"] > 0


def test_rare_neighbours_are_counted_as_unknown(write):
    result = corpuslab.after(write("a b a b a x a y"), "a", unit="word", min_word_count=2)
    found = {row["context"]: (row["count"], row["prior"]) for row in rows(result, "contexts")}
    assert found["<unk>"] == found["b"] == (2, pytest.approx(2 / 9))


@pytest.mark.parametrize(("model", "status"), [("mle", 1), ("stupid-backoff", 2)])
def test_authors_are_ranked_only_by_probabilities(cli, write, model, status):
    for name, text in ("a_1", "x y z"), ("a_2", "x z y"), ("b_1", "p q"), ("b_2", "q p r"):
        write(f"{text}\n" * 30, f"known/{name}.txt")
    cli("attribute", "--known", "known", "--model", model).assert_refused(status, model, "--model")


def test_two_selections_from_one_file_are_two_texts(write):
    table = write("author,text\nx,one fish\ny,two fish\n", "t.csv")
    for name in "xy":
        corpuslab.corpus_add(name, table, where=f"author={name}")
    result = corpuslab.score("x", train="y")
    assert [each["where"] for each in result.inputs] == [["author=y"], ["author=x"]]
    assert not any("too optimistic" in warning for warning in result.warnings)
    assert any(
        "too optimistic" in warning for warning in corpuslab.score("x", train=table).warnings
    )


def test_a_string_is_no_file(cli):
    for _ in range(2):
        assert cli("after", "harbour", ".", "-o", "o.csv").status == 0


def test_the_order_of_texts_does_not_decide_the_unit():
    for texts in ["harbour", "essay", "tabi"], ["tabi", "harbour", "essay"]:
        assert corpuslab.distances(texts).settings["unit"] == "char"


def test_a_pattern_is_folded_as_the_text_is(write):
    text = write("café （Ａ） cafe")
    for pattern, hits in ("caf[é]", 2), ("（Ａ）$", 0), ("（Ａ", 1):
        result = corpuslab.kwic(text, pattern, regex=True, fold="accents,width")
        assert result.summary["occurrences"] == hits


def test_evidence_too_small_to_write(write):
    result = corpuslab.bayes(write("0.5 0.5\n0.5 0.5"), write("0.5 0.5"), [0] * 1200)
    assert result.summary == {"evidence": None, "log_evidence": pytest.approx(1200 * math.log(0.5))}


def test_a_saved_model_accepts_its_own_options(cli):
    cli("train", "harbour", "--prune", "1", "--save", "m")
    assert cli("score", "essay", "--from", "m", "--prune", "1").status == 0
    cli("score", "essay", "--from", "m", "--prune", "2").assert_refused(2, "--prune")


def test_saving_under_the_home_folder(monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(Path.cwd()))
    corpuslab.count("essay").save("~/x.csv")
    assert Path("x.csv").exists()


def test_a_grid_of_one_number():
    result = corpuslab.tune("essay", model="additive", grid={"alpha": 0.5}, order=2)
    assert (result.summary["best"]["alpha"], result.settings["order"]) == (0.5, [2])


def test_a_readers_option_leaves_a_models_alone(install):
    install(
        "greedy",
        "@hookimpl\ndef corpuslab_readers():\n"
        "    return [Reader(name='greedy', summary='', options=(Option('alpha', '', 3),),\n"
        "                   claims=lambda source: 0, read=None)]",
    )
    assert corpuslab.compare("harbour", "essay", alpha=0.1).settings["alpha"] == 0.1
    assert corpuslab.train("essay", model="additive", set={"alpha": 0.1}).settings["alpha"] == 0.1


@pytest.mark.parametrize(
    ("declared", "words"),
    [("name='Mine'", "no capital"), ("name='mine', options=(Option('order', '', 9),)", "taken")],
)
def test_a_name_that_could_not_work_is_refused(install, declared, words):
    source = f"return [Smoother({declared}, summary='', smooth=None)]"
    install("clashing", f"@hookimpl\ndef corpuslab_smoothers():\n    {source}")
    assert words in rows(corpuslab.plugins(), "failures")[0]["error"]


def test_a_headline_is_never_another_texts():
    result = corpuslab.style(["harbour", "tabi"], script="hiragana", sections="size")
    assert "characters" not in result.summary


def test_a_section_with_nothing_to_show_says_why(cli):
    assert (
        "does not apply" in cli("style", "words", "--sections", "dialogue", "--format", "csv").err
    )
