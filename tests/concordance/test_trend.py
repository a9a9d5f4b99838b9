import re
from itertools import product, takewhile

import numpy as np
import pytest
from rich.cells import cell_len

import corpuslab
from corpuslab.hookspecs import Bars, Curves, Strips
from corpuslab_plugins.concordance.groups import deviation_by_chance
from naive_concordance import dp, hits, random_works, rows, spans, write_works

QUERIES = ["ab", "a* c|d", "*b"]


def assert_trend(result, labels, groups):
    """`groups` has a list for each group: for each of its tokens, the queries that start there."""
    sizes, trend = list(map(len, groups)), iter(rows(result, "trend"))
    for query, dispersion in zip(QUERIES, rows(result, "dispersion"), strict=True):
        counts = [sum(query in token for token in group) for group in groups]
        for label, count, size in zip(labels, counts, sizes, strict=True):
            row = next(trend)
            assert list(row.values())[:5] == [query, label, count, size, 1000 * count / size]
            assert bool(spans(row["example"].split(), query)) == (count > 0)
        present = sum(count > 0 for count in counts)
        expected = [query, sum(counts), present, pytest.approx(dp(counts, sizes))]
        assert list(dispersion.values())[:4] == expected
    assert next(trend, None) is None


def tokens_of(work):
    return [
        [query for query in QUERIES if at in dict(spans(line, query))]
        for line in work
        for at in range(len(line))
    ]


@pytest.mark.parametrize("seed", range(3))
def test_parts_works_and_groups_are_the_naive_ones(write, seed):
    works = random_works(seed, 5)
    folder = write_works(write, works, year=["1900", "987", "", "1900", "1850-06"])
    tokens = list(map(tokens_of, works))
    names = [f"{number}.txt" for number in range(5)]
    assert_trend(corpuslab.trend(folder, QUERIES, split="line"), names, tokens)

    by_year = corpuslab.trend(folder, QUERIES, by="year", split="line")
    groups = [tokens[1], tokens[4], tokens[0] + tokens[3], tokens[2]]
    assert_trend(by_year, ["987", "1850-06", "1900", "(no year)"], groups)
    assert "1 document has no year" in by_year.warnings[0]

    whole = [token for work in tokens for token in work]
    text = write("\n".join(" ".join(line) for work in works for line in work))
    for source, parts, size in (text, None, 20), (folder, 7, 7):
        cut = [whole[i * len(whole) // size : (i + 1) * len(whole) // size] for i in range(size)]
        result = corpuslab.trend(source, QUERIES, parts=parts, split="line")
        assert_trend(result, range(1, size + 1), cut)
        assert result.settings["parts"] == size
    assert len(hits(works, "ab")) == rows(result, "dispersion")[0]["count"]


def test_by_hand(write):
    # Each of three equal parts expects 1/3, and they have 2/3, 1/3 and 0: ½ (1/3 + 0 + 1/3).
    result = corpuslab.trend(write("a a b c a b c d b c d e"), ["a", "z"], parts=3)
    assert [row["rate"] for row in rows(result, "trend")] == [500, 250, 0, 0, 0, 0]
    a, z = rows(result, "dispersion")
    assert (a["count"], a["range"], a["dp"]) == (3, 2, pytest.approx(1 / 3))
    assert (z["count"], z["range"], z["dp"], z["dp_by_chance"]) == (0, 0, None, None)
    assert "rests on 2 hits" in result.warnings[0]


@pytest.mark.parametrize(
    ("total", "sizes"), [(1, [1, 1]), (4, [1, 1, 2]), (5, [1, 2, 7]), (3, [4])]
)
def test_dp_by_chance_is_the_mean_over_every_way_to_place_the_hits(total, sizes):
    shares, mean = np.array(sizes) / sum(sizes), 0
    for places in product(range(len(sizes)), repeat=total):
        mean += shares[list(places)].prod() * dp(np.bincount(places, minlength=len(sizes)), sizes)
    assert deviation_by_chance(total, shares) == pytest.approx(mean)


def test_the_order_of_groups(write):
    for name in "ch10", "ch2", "ch1":
        write(f"x {name}", f"book/{name}.txt")
    write("…", "book/ch3.txt")  # It has no word, and is no group.
    names = [row["group"] for row in rows(corpuslab.trend("book", "x"), "trend")]
    assert names == ["ch1.txt", "ch2.txt", "ch10.txt"]
    assert [r["count"] for r in rows(corpuslab.trend("book", "ch10", parts=3), "trend")] == [
        0,
        0,
        1,
    ]
    table = write(
        "text,season,date\nx,spring,3 May 1861\nx y,autumn,1860-12-01\nx,Spring,n.d.\n", "poems.csv"
    )
    for key, expected in {
        "season": [("spring", 2), ("autumn", 2)],
        "date": [("1860-12-01", 2), ("3 May 1861", 1), ("n.d.", 1)],
    }.items():
        found = rows(corpuslab.trend(table, "x", by=key, column="text"), "trend")
        assert [(row["group"], row["tokens"]) for row in found] == expected
    assert "“n.d.” is not read as" in corpuslab.trend(table, "x", by="date").warnings[1]
    sections = corpuslab.trend(write("text,n\nx,1.10\nx,1.2\nx,1.1", "n.csv"), "x", by="n")
    assert [row["group"] for row in rows(sections, "trend")] == ["1.1", "1.2", "1.10"]


def test_a_wildcard_matches_no_hidden_word(write):
    result = corpuslab.trend(
        write("the thing, then the the thorn"), ["th*", "the *"], stoplist=write("the then")
    )
    assert [row["count"] for row in rows(result, "dispersion")] == [2, 2]
    assert "4 of the 6 hits of “th*” are left out" in result.warnings[0]


def test_charts(cli, write):
    folder = write_works(write, [[["a", "b", "b", "a"]], [["b", "a"]]], year=["1900", "1850"])
    strips, lines = corpuslab.trend(folder, "a", by="year")._layout.charts()
    assert isinstance(strips, Strips) and isinstance(lines, Curves)
    assert list(strips.series["a"].items()) == [("1.txt", [0.75]), ("0.txt", [0.125, 0.875])]
    assert lines.series == {"a": {1850: 500, 1900: 500}}
    _, bars = corpuslab.trend(folder, "b")._layout.charts()
    assert isinstance(bars, Bars) and bars.series == {"b": {"0.txt": 500, "1.txt": 500}}
    for arguments in [folder, "a", "zz", "--by", "year"], [folder, "a", "b"], ["essay", "zz"]:
        assert cli("trend", *arguments, "-o", "trend.svg").status == 0


def test_mistakes(cli):
    cli("trend", "essay").assert_refused(2, "QUERY")
    cli("trend", "essay", "of", "--parts", 3, "--by", "file").assert_refused(2, "Drop one")
    cli("trend", "essay", "of", "--by", "year").assert_refused(2, "'year'")


@pytest.mark.parametrize("unit", ["char", "word"])
def test_columns_line_up_in_japanese(cli, unit):
    if unit == "word":
        pytest.importorskip("fugashi", reason="the ja extra is not installed")
    for command, *more in (
        ["trend", "の", "ました", "--parts=2"],
        ["collocates", "の"],
        ["count", "--containing=の", "-n2"],
    ):
        lines = cli(command, "mori", *more, "--unit", unit).out.splitlines()
        rule = next(number for number, line in enumerate(lines) if line.startswith("─"))
        body = takewhile(lambda line: not line.startswith("("), lines[rule + 1 :])
        # Each row's first number ends where the second column's rule does.
        ends = [cell_len(m[0]) for line in body if (m := re.match(r"\S.*?  +[\d,]+", line))]
        assert len(ends) >= 4 and set(ends) == {len("  ".join(lines[rule].split()[:2]))}
        assert max(map(cell_len, lines)) <= 80
