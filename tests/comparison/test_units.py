"""What counts as a unit in `compare` and `keywords`, and the test that permutes the units."""

import random
from collections import Counter
from itertools import combinations, count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import jensenshannon

import corpuslab
from making import epub, tei

WORDS = [f"w{number}" for number in range(60)]
AS_WORDS = {"unit": "word", "order": 1}
numbers = count()


def book(chance, length, author=None):
    """Words at rates of the book's own, which vary around its author's."""
    weights = [chance.uniform(0.5, 1.5) * rate for rate in author or [1] * len(WORDS)]
    return chance.choices(WORDS, weights, k=length)


@pytest.fixture
def table(write):
    """Writes the works of both sides as the rows of one file, and gives the arguments for it."""

    def table(a, b, authors=None):
        sides = [("a", work) for work in a] + [("b", work) for work in b]
        rows = zip(sides, authors or [""] * len(sides), strict=True)
        lines = [f"{side},{author},{' '.join(work)}" for (side, work), author in rows]
        name = write("\n".join(["side,author,text", *lines]), f"works{next(numbers)}.csv")
        return {"a": name, "where_a": "side=a", "column": "text", **AS_WORDS}

    return table


def js(a, b):
    a, b = (Counter(word for work in side for word in work) for side in (a, b))
    value = jensenshannon(*zip(*((a[key], b[key]) for key in a | b), strict=True), base=2) ** 2
    return value if value > 1e-13 else 0


def naive_values(a, b):
    """Each permutation's value, as docs/groups.md defines it. `a` has fewer works."""
    works, lengths, values = a + b, [], []
    for length in sorted(map(len, works)):
        lengths += [length] * (not lengths or length >= 1.25 * lengths[-1])
    for group in combinations(range(len(works)), len(a)):
        moved = sorted(set(group) ^ set(range(len(a))), key=lambda i: (len(works[i]), i))
        cut = list(works)
        for pair in zip(
            [i for i in moved if i < len(a)], [i for i in moved if i >= len(a)], strict=True
        ):
            kept = max(n for n in lengths if n <= min(len(works[i]) for i in pair))
            for i in pair:
                cut[i] = works[i][(len(works[i]) - kept) // 2 :][:kept]
        real = js(cut[: len(a)], cut[len(a) :])
        exchanged = js([cut[i] for i in group], [w for i, w in enumerate(cut) if i not in group])
        values.append(js(a, b) * exchanged / real if real else js(a, b) + exchanged)
    return np.array(values)


@settings(max_examples=20)
@given(st.integers(0, 999), st.sampled_from([(2, 5), (3, 4), (1, 20)]), st.sampled_from([3, 60]))
def test_p_and_the_floor_equal_naive_permutations(table, seed, sizes, longest):
    chance = random.Random(seed)
    a, b = ([book(chance, chance.randint(1, longest)) for _ in range(n)] for n in sizes)
    summary, values = corpuslab.compare(**table(a, b)).summary, naive_values(a, b)
    assert summary["p_value"] == approx(np.mean(values >= js(a, b) - 1e-9))
    assert summary["js_noise"] == approx(np.sort(values)[-1 - len(values) // 20])
    assert summary["beyond_noise"] == (summary["p_value"] <= 0.05)
    assert corpuslab.compare(**table(b, a)).summary["js_noise"] == approx(summary["js_noise"])


def test_works_of_one_length_are_moved_whole(table):
    chance = random.Random(1)
    works = [book(chance, 50) for _ in range(8)]
    values = [
        js([works[i] for i in group], [w for i, w in enumerate(works) if i not in group])
        for group in combinations(range(8), 4)
    ]
    expected = np.mean(np.array(values) >= values[0] - 1e-12)
    assert 0.1 < expected < 0.9
    for command in corpuslab.compare, corpuslab.keywords:
        assert command(**table(works[:4], works[4:])).summary["p_value"] == approx(expected)


@pytest.mark.parametrize(
    ("a", "b", "p"),
    [
        (3, 3, None),
        (2, 4, None),
        (1, 18, None),
        (4, 4, 2 / 70),
        (3, 4, 1 / 35),
        (1, 19, 0.05),
        (12, 13, 0.001),
    ],
)
def test_even_a_total_difference_needs_enough_works(table, a, b, p):
    result = corpuslab.compare(**table([["x", "y"] * 150] * a, [["y", "z"] * 150] * b))
    summary = result.summary
    assert (summary["units_a"], summary["units_b"], summary["p_value"]) == (a, b, approx(p))
    assert (summary["beyond_noise"], summary["js_noise"] is None) == (p and True, p is None)
    assert (
        ("These texts differ" in result.sentence)
        == ("nothing follows" in result.sentence)
        == (not p)
    )
    assert "corpuslab keywords" in " ".join(repr(result).split())


def test_drawn_permutations_follow_the_seed(table):
    chance = random.Random(0)
    arguments = table(*([book(chance, 40) for _ in range(9)] for _ in "ab"))
    floors = [corpuslab.compare(**arguments, seed=seed).summary["js_noise"] for seed in (0, 0, 1)]
    assert floors[0] == floors[1] != floors[2]


def alarms(table, deal, deals=40, **options):
    summaries = [
        corpuslab.keywords(**table(*deal(random.Random(seed))), **options).summary
        for seed in range(deals)
    ]
    return sum(s["p_value"] <= 0.05 for s in summaries), sum(
        s["significant"] > 0 for s in summaries
    )


@pytest.mark.parametrize(("a", "b"), [(5, 5), (10, 10), (5, 30)])
def test_books_dealt_at_random_seldom_differ(table, a, b):
    def deal(chance):
        return ([book(chance, chance.randint(100, 600)) for _ in range(n)] for n in (a, b))

    assert max(alarms(table, deal, deals=30)) <= 3


def test_short_works_are_not_odd_but_odd_ones_are_found(table):
    def one_short(seed, author=None):
        chance = random.Random(seed)
        works = [book(chance, 100, author)], [book(chance, 1500) for _ in range(20)]
        return corpuslab.compare(**table(*works)).summary["beyond_noise"]

    def all_short(chance):
        return ([book(chance, length) for _ in range(5)] for length in (60, 1500))

    assert sum(map(one_short, range(20))) <= 3
    assert all(one_short(seed, [9, 1] * 30) for seed in range(3))
    assert alarms(table, all_short, deals=20)[0] <= 3


def test_authors_dealt_at_random_differ_unless_they_are_the_units(table):
    def deal(chance):
        authors = [[chance.uniform(0.2, 2) for _ in WORDS] for _ in range(8)]
        works = [book(chance, 200, author) for author in authors for _ in range(3)]
        return works[:12], works[12:], [f"author {n // 3}" for n in range(24)]

    assert alarms(table, deal, deals=10)[0] >= 8
    assert alarms(table, deal, deals=30, by="author")[0] <= 3
    arguments = table(*deal(random.Random(0)))
    for command in corpuslab.compare, corpuslab.keywords:
        assert "12 works by 4 authors" in command(**arguments).warnings[0]
        assert "Add --by author" in command(**arguments).warnings[0]
        assert not [text for text in command(**arguments, by="Author").warnings if "--by" in text]


def test_by_joins_works_wherever_they_are(table):
    a = [["p", "x"], ["q", "x"], ["p", "p"], ["r"], ["r"]]
    arguments = table(a, [["x"], ["x", "y"]], ["Ann", "Bob", "ANN", "", "", "Bob", "Cy"])
    result = corpuslab.keywords(**arguments, by="author")
    ranges = result.tables["keywords_a"].set_index("ngram")["range_a"].to_dict()
    assert (result.summary["units_a"], ranges) == (4, {"p": 1, "q": 1, "r": 2})
    dots = next(iter(result._layout.charts()[0].series.values()))
    assert dots["p"][:2] == [(750, "Ann"), (0, "Bob")]
    assert (
        "no author for 2 works" in result.warnings[0]
        and "Bob is on both sides" in result.warnings[1]
    )
    kept = corpuslab.keywords(**arguments, by="author", where="author!=")
    assert kept.summary["units_a"] == 2
    with pytest.raises(corpuslab.UsageError, match="Did you mean author"):
        corpuslab.compare(**arguments, by="autor")


def units(*texts, **options):
    summary = corpuslab.compare(*texts, **options).summary
    return summary["units_a"], summary["units_b"]


def test_which_documents_are_works(write):
    rows = write("kind,text\node,one line\node,two lines\nsong,three lines\n", "poems.csv")
    assert units(rows, "essay", column="text") == (1, 1)
    assert units(rows, rows, column="text", where="kind=ode") == (1, 1)
    assert units(rows, "essay", column="text", where_a="kind=ode") == (2, 1)
    assert units(rows, where_a="kind=song", column="text") == (1, 2)
    assert units(rows, rows, column="text", by="kind") == (2, 2)
    for name in "ann_1", "ann_2", "bob_1":
        write(tei("<p>One paragraph.</p><p>And another.</p>"), f"novels/{name}.xml")
        write(epub({"1.html": "<p>One.</p>", "2.html": "<p>Two.</p>"}), f"books/{name}.epub")
    assert units("novels", where_a="file=bob_1.xml", element="p") == (1, 2)
    assert units("books", "novels", by="file") == (3, 3)
    assert units("books/ann_1.epub", "books", where_a="title=Tides") == (1, 3)


@pytest.mark.parametrize(
    "options", [{}, {"split": "sentence"}, {"boundaries": "both"}, {"raw": True}]
)
def test_each_row_keeps_its_own_ngrams(write, options):
    """`dispersion` is the same as for the rows as files. Some rows have no word triple."""
    cells = [
        "a b c. A b c d",
        "!!",
        "a b",
        "a b c\n\nb c d",
        "x y z",
        "  x y z. X y z",
        "q",
        "a b c",
    ]
    quoted = [f'{number % 2},"{text}"' for number, text in enumerate(cells)]
    write("\n".join(["side,text", *quoted]), "rows.csv")
    for number, text in enumerate(cells):
        write(text, f"side{number % 2}/{number}.txt")
    shared = {"unit": "word", "order": 3, "keyness": "quartile-gap"} | options
    as_files = corpuslab.compare("side0", "side1", **shared)
    shared |= (
        {"raw": False, "keep_case": True, "tokenizer": "white-space"} if "raw" in options else {}
    )
    as_rows = corpuslab.compare("rows.csv", where_a="side=0", column="text", **shared)
    assert as_rows.summary == as_files.summary
    for name in "distinctive_a", "distinctive_b":
        columns = ["ngram", "count_a", "count_b", "score"]
        assert as_rows.tables[name][columns].equals(as_files.tables[name][columns])
    assert any("Nothing could be counted in" in text for text in as_rows.warnings)


def test_copies_of_a_work_get_a_warning(write):
    for name, text in {
        "a/1": "x y",
        "a/2": "x z",
        "a/again": "x z",
        "b/3": "y",
        "b/4": "x y",
    }.items():
        write(text, f"{name}.txt")
    warnings = " ".join(corpuslab.keywords("a", "b").warnings)
    assert "the same 1 document" in warnings and "2.txt = again.txt" in warnings


def test_compare_warns_of_rows_from_one_work(write):
    chance = random.Random(0)
    for number in range(6):
        write(" ".join(book(chance, 900)), f"plain{number % 2}/{number}.txt")
        names = [f"name{number}{letter}" for letter in "abc"] * 40
        write(" ".join(book(chance, 900) + names), f"named{number % 2}/{number}.txt")
    (warning,) = corpuslab.compare("named0", "named1", **AS_WORDS).warnings
    assert "18 come mostly from one work each" in warning and "corpuslab keywords" in warning
    assert corpuslab.compare("plain0", "plain1", **AS_WORDS).warnings == []


@pytest.mark.slow
def test_real_novels_dealt_at_random_seldom_differ(data, write):
    """On excerpts of unequal lengths, for speed. benchmarks/groups.py deals the whole novels."""
    chance, novels = random.Random(0), sorted(data.glob("novels-en/*.txt"))
    excerpts = [path.read_text("utf-8")[50_000:][: chance.randint(3000, 12_000)] for path in novels]
    found = Counter()
    for deal in range(30):
        for number, text in enumerate(chance.sample(excerpts, 10)):
            write(text, f"{deal}/{number % 2}/{number}.txt")
        sides = f"{deal}/0", f"{deal}/1"
        found["compare"] += corpuslab.compare(*sides, no_cache=True).summary["beyond_noise"]
        summary = corpuslab.keywords(*sides).summary
        found.update(keywords=summary["p_value"] <= 0.05, words=summary["significant"] > 0)
    assert len(found) == 3 and max(found.values()) <= 3
