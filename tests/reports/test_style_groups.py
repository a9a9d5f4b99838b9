"""The report of `style` by group, and on many texts."""

import statistics
from collections import Counter
from pathlib import Path

import pytest
from pytest import approx

import corpuslab
from corpuslab.corpus.catalogue import samples
from corpuslab.hookspecs import Dots, Points, Tree
from making import lines

HARBOUR, ESSAY = (samples()[name].read_text("utf-8").splitlines() for name in ("harbour", "essay"))
AUTHORS = {"ann": HARBOUR, "bob": ESSAY}


@pytest.fixture
def shelf(write):
    """Three overlapping works of unequal lengths by each author, in a folder for each."""
    for author, sample in AUTHORS.items():
        for number, (start, stop) in enumerate([(0, 70), (30, 100), (5, 95)]):
            part = sample[len(sample) * start // 100 : len(sample) * stop // 100]
            write("\n".join(part), f"shelf/{author}/{author}_part{number}.txt")
    return "shelf"


def charts(result, kind):
    return [c for each in result._layout.chapters for c in each.charts if isinstance(c, kind)]


def test_groups_get_tables_of_their_own_and_the_works_keep_theirs(shelf):
    result = corpuslab.style(shelf, by="author")
    tables, plain = result.to_dict()["tables"], corpuslab.style(shelf).to_dict()["tables"]
    assert (result.summary["texts"], result.summary["groups"]) == (6, 2)
    for name in plain.keys() - {"methods", "pos", "japanese"}:
        assert [{k: v for k, v in row.items() if k != "group"} for row in tables[name]] == plain[
            name
        ]
        assert tables[f"{name}_groups"], name
    assert (
        tables["size"][0].items()
        >= {"text": "ann/ann_part0.txt", "label": "ann, part0", "group": "ann"}.items()
    )
    for name in "lengths", "richness", "entropy", "markov", "dialogue":
        for row in tables[f"{name}_groups"]:
            works = [work for work in tables[name] if work["group"] == row["group"]]
            means = {
                k: statistics.mean(work[k] for work in works)
                for k in row.keys() - {"group", "texts"}
            }
            assert row == approx({"group": row["group"], "texts": len(works), **means})
    words = Counter(" ".join(lines("shelf/bob", unit="word", keep_case=False)).split())
    assert tables["size_groups"][1]["words"] == words.total()
    frequent = [
        row for row in tables["frequent_groups"] if (row["group"], row["order"]) == ("bob", 1)
    ]
    assert len(frequent) == 8 and all(row["count"] == words[row["ngram"]] for row in frequent)
    between = [row["distance"] for row in tables["distances"] if row["a"][:3] != row["b"][:3]]
    assert tables["distances_groups"][-1] == approx(
        {"a": "ann", "b": "bob", "distance": statistics.mean(between)}
    )

    for name in (
        "lengths",
        "richness",
        "entropy",
        "frequent",
        "distinctive",
        "punctuation",
        "surprise",
    ):
        sentence = result.summary["findings"][name]
        assert "ann" in sentence and "bob" in sentence and "part" not in sentence
    assert "Of 6 texts, 6 are nearest" in result.summary["findings"]["distances"]
    dots = next(chart for chart in charts(result, Dots) if "sentence" in chart.title)
    expected = [(row["sentence_mean"], row["label"]) for row in tables["lengths"][3:]]
    assert dots.series["bob"] == {"bob": expected}
    assert charts(result, Tree)[0].leaves[0] == "ann, part0"
    result.save("report.html")
    assert "<summary>bob, part2</summary>" in Path("report.html").read_text("utf-8")


def test_a_groups_ngrams_are_those_of_keywords(shelf):
    rows = corpuslab.style(shelf, by="author", sections="distinctive", order=1).tables[
        "distinctive_groups"
    ]
    keywords = corpuslab.keywords(shelf, where_a="author=ann").tables
    for group, letter, other in ("ann", "a", "b"), ("bob", "b", "a"):
        found, expected = rows[rows["group"] == group], keywords[f"keywords_{letter}"][:8]
        columns = {
            "ngram": "ngram",
            "count": f"count_{letter}",
            "range": f"range_{letter}",
            "per_1000_against": f"rate_{other}",
        }
        assert [list(found[name]) for name in columns] == [
            list(expected[name]) for name in columns.values()
        ]
        assert list(found["score"]) == approx(list(expected["score"].abs()))


def test_each_texts_ngrams_are_those_of_compare_with_the_rest(shelf):
    rows = corpuslab.style(shelf, sections="distinctive", order=1).tables["distinctive"]
    name = rows["text"].iloc[-1]
    found = rows[rows["text"] == name]
    expected = corpuslab.compare(shelf, where_a=f"file={name}", unit="word", order=1).tables[
        "distinctive_a"
    ]
    assert list(found["ngram"]) == list(expected["ngram"][: len(found)])
    assert list(found["score"]) == approx(list(expected["score"][: len(found)]))


def test_several_folders_are_groups(shelf):
    result = corpuslab.style(
        ["shelf/bob", "shelf/ann"], against="essay", sections="size,distances,distinctive"
    )
    groups = result.tables["size_groups"]
    assert dict(zip(groups["group"], groups["texts"], strict=True)) == {
        "bob": 3,
        "ann": 3,
        "essay.txt": 1,
    }
    assert set(result.tables["distinctive_groups"]["group"]) == {"ann", "bob"}
    assert list(charts(result, Points)[0].groups) == ["bob", "ann", "essay.txt"]
    assert result.sentence == "The style of 6 texts in 2 groups: bob and ann, against essay.txt."
    assert list(corpuslab.style(["shelf/bob", "essay"], sections="size").tables) == ["size"]


def test_short_rows_are_measured_together(write):
    rows = [
        f'{kind},"{line}"'
        for kind, sample in AUTHORS.items()
        for line in sample
        if line and '"' not in line
    ]
    table = write("\n".join(["kind,text", *rows, ",no kind"]), "rows.csv")
    result = corpuslab.style(table, by="kind", column="text", sections="richness,size")
    whole = corpuslab.style(table, where="kind=bob", column="text", sections="richness").tables[
        "richness"
    ]
    assert result.tables["richness"].empty
    assert result.tables["richness_groups"].set_index("group")["mtld"]["bob"] == approx(
        whole["mtld"][0]
    )
    assert list(result.tables["size_groups"]["group"]) == ["ann", "bob", "no kind"]
    with pytest.raises(corpuslab.UsageError, match="Did you mean kind"):
        corpuslab.style(table, by="kinds", column="text")


def test_no_section_is_about_the_first_files_only(write):
    for number in range(9):
        write(
            "\n".join([*HARBOUR, f"Then x{number}, x{number}. " * (10 + 9 * number)]),
            f"many/{number}.txt",
        )
    result = corpuslab.style("many", sections="frequent,distinctive,punctuation,hinton,richness")
    findings = result.summary["findings"]
    assert findings["distinctive"].startswith("8.txt favours “x8")
    assert all("all 9 texts" in findings[name] for name in ("frequent", "punctuation", "hinton"))
    assert len(charts(result, Dots)[0].series["all 9 texts"]["all 9 texts"]) == 9


def test_works_with_one_title_are_told_apart(write):
    for number in range(3):
        write(f"text {number}", f"shelf/{number}.txt")
    write(
        "file,author,title\n0.txt,Ann,Tides\n1.txt,Ann,Tides\n2.txt,,Gulls\n", "shelf/metadata.csv"
    )
    labels = corpuslab.style("shelf", sections="size").tables["size"]["label"]
    assert list(labels) == ["Ann, Tides (0.txt)", "Ann, Tides (1.txt)", "Gulls"]
