"""The syntax of a query, in every command that takes one."""

import re
from collections import Counter

import pytest

import corpuslab
from naive_concordance import QUERIES, hits, random_works, rows, write_works

WORDS = {"unit": "word", "split": "line"}
EYES = "Her eyes, dark eyes.\nAn eye-glass; the eye's\neyebrow! Honeyed eye"


def matches(text, query, **options):
    return [row["match"] for row in rows(corpuslab.kwic(text, query, **WORDS | options), "hits")]


@pytest.mark.parametrize("seed", range(3))
def test_hits_and_matches_are_the_naive_ones(write, seed):
    folder = write_works(write, works := random_works(seed))
    for query in QUERIES:
        result, expected = corpuslab.kwic(folder, query, **WORDS), hits(works, query)
        found = [(row["file"], row["line"], row["match"]) for row in rows(result, "hits")]
        assert found == [(f"{work}.txt", line, " ".join(hit)) for work, line, _, hit, _ in expected]
        if "matches" in result.tables:
            counts = Counter(match for _, _, match in found)
            listed = [(row["match"], row["count"]) for row in rows(result, "matches")]
            assert listed == sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
        else:
            assert query == "ab" or not expected


def test_by_hand(write):
    text = write(EYES)
    assert matches(text, "EYE*") == ["eyes", "eyes", "eye-glass", "eye's", "eyebrow", "eye"]
    assert matches(text, "*eye*d") == ["Honeyed"]
    assert matches(text, "eye | eyes|eye*s") == ["eyes", "eyes", "eye-glass", "eye's", "eye"]
    assert matches(text, "eyes * eyes") == ["eyes, dark eyes"]
    assert matches(text, "eye's *") == matches(text, "* eyebrow") == []  # No hit leaves its line.
    assert matches(text, "*’s") == ["eye's"]
    assert matches(text, "eye*s", no_punctuation=True) == ["eyes", "eyes", "eye's"]


def test_the_terminal_says_what_was_matched(cli, write):
    shown = " ".join(cli("kwic", write(EYES), "eye|eyes|ear", "--unit", "word").out.split())
    assert "“eye|eyes|ear” matched “eyes” (2) and “eye” (1)." in shown


def test_every_command_reads_the_same_syntax(write):
    text, query = write(EYES), "eye|eyes"
    assert corpuslab.after(text, query, **WORDS).summary["occurrences"] == 3
    before = rows(corpuslab.before(text, query, **WORDS), "contexts")
    assert {row["context"]: row["count"] for row in before} == {"her": 1, "dark": 1, "honeyed": 1}
    for result in (
        corpuslab.before(text, query, **WORDS),
        corpuslab.collocates(text, query, split="line"),
        corpuslab.trend(text, query, split="line"),
        corpuslab.count(text, containing=query, order=2, **WORDS),
    ):
        listed = [(row["match"], row["count"]) for row in rows(result, "matches")]
        assert listed == [("eyes", 2), ("eye", 1)]
    with pytest.raises(corpuslab.UsageError, match="A model needs a plain string"):
        corpuslab.after(text, query, model="kneser-ney", **WORDS)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"unit": "char"}, "wildcards with --unit word,"),
        ({"raw": True}, "wildcards without --raw,"),
        ({"unit": "char", "raw": True}, "with --unit word and without --raw"),
    ],
)
def test_among_characters_and_under_raw_a_string_is_literal(write, options, remedy):
    assert matches(write("a* ab a|b"), "a*", **options) == ["a*"]
    assert matches(write("a* ab a|b"), "a|b", **options) == ["a|b"]
    for command in corpuslab.kwic, corpuslab.collocates, corpuslab.trend, corpuslab.after:
        assert any(
            remedy in each for each in command(write(EYES), "eye*", **WORDS | options).warnings
        )


def test_dropped_punctuation_is_named(write):
    text = write(EYES)
    for query, marks in ("eyes, dark", "“,” was"), ("(eye?)*", "“(”, “?” and “)” were"):
        for command in corpuslab.kwic, corpuslab.after, corpuslab.collocates, corpuslab.trend:
            assert f"{marks} dropped from “{query}”" in command(text, query, **WORDS).warnings[0]
    assert "“.” was dropped" in corpuslab.kwic(text, "eyes.", no_punctuation=True).warnings[0]
    assert "“,” was dropped" in corpuslab.generate(text, prompt="her,", **WORDS).warnings[0]
    assert corpuslab.kwic(text, "eye-glass|eye’s", **WORDS).warnings == []
    assert corpuslab.kwic(text, "eyes,", keep_punctuation=True).warnings == []


def test_a_backslash_makes_a_wildcard_ordinary(write):
    text = write("a * b | c")
    assert matches(text, r"\* b \|", keep_punctuation=True) == ["* b |"]
    assert matches(text, r"a|\* *", keep_punctuation=True) == ["a *", "* b"]
    assert corpuslab.after(text, r"\*", keep_punctuation=True).summary["occurrences"] == 1


def test_wildcards_follow_the_language_and_the_layer(write):
    assert matches(write("L’eau et l’air, à l’île"), "l'*", language="fr") == [
        *("L’eau", "l’air", "l’île")
    ]
    assert matches(write("ΚΟΣΜΟΣ λόγος"), "ΚΟΣ*|*Σ") == ["ΚΟΣΜΟΣ", "λόγος"]
    assert matches(write("Été était"), "ete*|éta*", fold="accents") == ["Été", "était"]
    assert matches(write("She went, he goes"), "* go|run", layer="lemma", language="en") == [
        *("She went", "he goes")
    ]
    tagged = write("The/DT U.S./NNP dogs/NNS ran/VBD ./.\n" * 3)
    assert matches(tagged, "nn* vb*", layer="pos") == ["dogs ran"] * 3
    result = corpuslab.kwic(tagged, "u.*", **WORDS)
    assert (result.summary["occurrences"], result.warnings) == (3, [])


def test_unspaced_alternatives_count_once_where_both_start(write):
    text = write("目 玉 が 眼 と 目玉\n目 の 前")
    options = {"tokenizer": "white-space"}
    assert matches(text, "目｜目玉|眼", **options) == ["目 玉", "眼", "目玉", "目"]
    assert matches(text, "目＊ の|が", **options) == ["目 の"]


def test_a_miss_names_the_fold_that_would_find_it(write):
    (warning,) = corpuslab.kwic(write("un café noir"), "cafe*", **WORDS).warnings
    assert "--fold accents" in warning


def test_an_alternative_with_no_hit_is_named(write):
    text = write("Mr. Rochester met Mr. St. John")
    _, warning = corpuslab.kwic(text, "Mr. Rochester|St. John", **WORDS).warnings
    assert "has “rochester”." in warning and "| parts single words" in warning
    (warning,) = corpuslab.kwic(
        write("She went"), "went|she", layer="lemma", language="en"
    ).warnings
    assert "has “went”." in warning and "lemma" in warning
    assert "--regex" in corpuslab.kwic(text, "mr.*", **WORDS).warnings[0]
    near = rows(corpuslab.kwic(text, "met", near="roch*", **WORDS), "matches")
    assert [row["match"] for row in near] == ["rochester"]


def test_many_wildcards_end_soon(write):
    text = write(f"{'a' * 200} " + "b " * 40)
    assert matches(text, "*a" * 30 + "*c") == []
    assert len(matches(text, " ".join(["*|b|b*"] * 30))) == 12


def test_mistakes(cli):
    cli("kwic", "essay", "eye|", "--unit", "word").assert_refused(2, "a word on each side")
    cli("trend", "essay", ",|;").assert_refused(2, "Nothing is left", "--keep-punctuation")


def test_wildcards_in_jane_eyre_count_as_regular_expressions_do(data):
    novel = data / "novels-en/cbronte_jane.txt"
    tokens = "\n".join(corpuslab.text(novel, unit="word").tables["lines"]["text"])
    for query, pattern in {
        "eye*": r"eye\S*",
        "*ing": r"\S*ing",
        "un*a*ly": r"un\S*a\S*ly",
        "eye|eyes": "eyes?",
        "his * eye*": r"his \S+ eye\S*",
    }.items():
        expected = len(re.findall(rf"(?<!\S)(?={pattern}(?!\S))", tokens))
        assert corpuslab.kwic(novel, query, unit="word").summary["occurrences"] == expected > 0
