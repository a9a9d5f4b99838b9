import math
from collections import Counter

import pytest
from scipy.stats import chi2_contingency

import corpuslab
from naive_concordance import hits, random_works, rows, spans, write_works

MEASURES = "log-dice", "mi", "t-score", "log-likelihood"
# 20 tokens. The windows of "cat", two each way, have 3 + 4 + 1 = 8 positions.
CATS = (
    "black cat sat down here\nthe black cat and black dog ran\nold cat\nblack tea is good for you"
)


def naive_rows(works, query, left, right, measure):
    found, tokens = hits(works, query), Counter(w for work in works for line in work for w in line)
    pairs = [
        (word, side, work)
        for work, _, before, _, after in found
        for side, words in (("left", before[::-1][:left]), ("right", after[:right]))
        for word in words
    ]
    table = {}
    for word, count in Counter(pair[0] for pair in pairs).items():
        own, frequency = [pair for pair in pairs if pair[0] == word], tokens[word]
        expected, outside = len(pairs) * frequency / tokens.total(), max(frequency - count, 0)
        score = {
            "log-dice": 14 + math.log2(2 * count / (len(found) + frequency)),
            "mi": math.log2(count / expected),
            "t-score": (count - expected) / math.sqrt(count),
        }.get(measure)
        if score is None:
            cells = [[count, len(pairs) - count], [outside, tokens.total() - len(pairs) - outside]]
            g2 = chi2_contingency(cells, correction=False, lambda_="log-likelihood").statistic
            score = math.copysign(g2, count - expected)
        sides = Counter(side for _, side, _ in own)
        table[word] = {
            "count": count,
            "left": sides["left"],
            "right": sides["right"],
            "frequency": frequency,
            "range": len({work for _, _, work in own}),
            "expected": expected,
            "score": score,
        }
    return table


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    ("query", "left", "right"), [("ab", 5, 5), ("a*b|c", 0, 3), ("a *", 2, 1), ("d", 40, 0)]
)
def test_every_statistic_is_the_naive_one(write, measure, query, left, right):
    folder = write_works(write, works := random_works(left))
    options = {"left": left, "right": right, "measure": measure, "split": "line"}
    result = corpuslab.collocates(folder, query, min_count=2, **options)
    expected = naive_rows(works, query, left, right, measure)
    found = rows(result, "collocates")
    assert result.summary["occurrences"] == len(hits(works, query))
    assert {row["word"] for row in found} == {w for w, row in expected.items() if row["count"] > 1}
    assert found == sorted(found, key=lambda row: (-row["score"], row["word"])) != []
    for row in found:
        own = expected[row["word"]]
        assert {key: row[key] for key in own} == pytest.approx(own, abs=1e-9)
        line = works[int(row["file"][0])][row["line"] - 1]
        windows = (line[:a][::-1][:left] + line[b:][:right] for a, b in spans(line, query))
        assert any(row["word"] in window for window in windows)
        assert row["word"] in row["example"].split() and row["example"] in " ".join(line)


@pytest.mark.parametrize(
    ("measure", "score"),
    [
        ("log-dice", 14 + math.log2(2 * 3 / (3 + 4))),
        ("mi", math.log2(3 / 1.6)),
        ("t-score", (3 - 1.6) / math.sqrt(3)),
        # Inside: 3 black and 5 others. Outside: 1 and 11. Expected: 1.6, 6.4, 2.4 and 9.6.
        (
            "log-likelihood",
            2 * sum(o * math.log(o / e) for o, e in ((3, 1.6), (5, 6.4), (1, 2.4), (11, 9.6))),
        ),
    ],
)
def test_by_hand(write, measure, score):
    result = corpuslab.collocates(
        write(CATS), "cat", left=2, right=2, measure=measure, split="line"
    )
    (row,) = rows(result, "collocates")
    assert result.summary == {"occurrences": 3, "positions": 8, "tokens": 20}
    assert list(row.values())[:7] == ["black", 3, 2, 1, 4, 1, pytest.approx(score)]
    assert " ".join(row).startswith("word count left right frequency range score example file line")
    assert "only 3 times" in result.warnings[0]


def test_log_likelihood_where_windows_overlap(write):
    options = {"measure": "log-likelihood", "min_count": 1, "left": 1, "right": 1, "split": "line"}
    # Both hits have the one x. It counts as 2 inside and none outside: 2 × 2 ln(2 / (2 × 2 / 9))
    # + 2 × 7 ln(7 / (7 × 7 / 9)).
    (row,) = rows(corpuslab.collocates(write("a x a\nb c d e f g"), "a", **options), "collocates")
    assert row["score"] == pytest.approx(4 * math.log(9 / 2) + 14 * math.log(9 / 7))
    result = corpuslab.collocates(write("a a a b"), "a", **options)
    assert [(row["word"], row["score"]) for row in rows(result, "collocates")] == [
        *(("a", None), ("b", None))
    ]
    assert "windows overlap" in result.warnings[-1] and "strongest" not in result.sentence


def test_hidden_words_leave_the_list_and_change_no_statistic(write):
    every = rows(corpuslab.collocates("harbour", "went", min_count=1), "collocates")
    stoplist = write("the I")
    shown = rows(
        corpuslab.collocates("harbour", "went", min_count=1, stoplist=stoplist), "collocates"
    )
    assert shown == [row for row in every if row["word"] not in ("the", "i")] != every


def test_lemmas_and_dialogue(write):
    text = write('"The cats went home," he said.\n"A cat goes out," she said. The cat went on.\n')
    options = {"layer": "lemma", "language": "en", "min_count": 2, "left": 0, "right": 1}
    for only, count in (None, 3), ("dialogue", 2):
        (row,) = rows(corpuslab.collocates(text, "cat", only=only, **options), "collocates")
        assert (row["word"], row["count"]) == ("go", count)


def test_a_part_of_speech_leaves_the_text_whole(cli, write):
    lines = "a/DET light/ADJ touch/NOUN", "light/NOUN will/AUX touch/VERB", "old/ADJ as/ADP a/DET"
    text = write("\n".join([*lines, "old/ADJ and/CCONJ so/ADV is/AUX touch/NOUN"]))
    options = {"left": 2, "min_count": 1, "split": "line", "measure": "mi"}
    result = corpuslab.collocates(text, "touch", collocate_pos="ADJ", **options)
    (row,) = rows(result, "collocates")  # "old" is too far away, and the noun "light" is left out.
    assert (row["word"], row["count"], row["frequency"], row["line"]) == ("light", 1, 1, 1)
    assert row["score"] == pytest.approx(math.log2(1 / (6 * 1 / 14)))
    both = corpuslab.collocates(text, "touch", collocate_pos="ADJ,noun", **options)
    assert rows(both, "collocates")[0]["count"] == 2
    assert "speech “ADJJ”" in cli("collocates", text, "touch", "--collocate-pos", "ADJJ").err
    refused = cli("collocates", "essay", "of", "--collocate-pos", "ADJ")
    refused.assert_refused(1, "essay", "no parts of speech")


def test_against_has_each_texts_own_statistics(write):
    a, b = random_works(5), [*random_works(6), [["ab", "z", "z", "z"]]]
    folders = write_works(write, a, "a"), write_works(write, b, "b")
    result = corpuslab.collocates(folders[0], "ab", against=folders[1], split="line")
    expected = [naive_rows(works, "ab", 5, 5, "log-dice") for works in (a, b)]
    listed = {word for each in expected for word, row in each.items() if row["count"] >= 3}
    assert result.summary["occurrences_against"] == len(hits(b, "ab"))
    for table in "collocates", "collocates_against":
        assert sorted(row["word"] for row in rows(result, table)) == sorted(listed)
        for row in rows(result, table):
            for own, suffix in zip(expected, ("", "_against"), strict=True):
                wanted = own.get(row["word"], {"count": 0, "score": None})
                assert {key: row[key + suffix] for key in wanted} == pytest.approx(wanted)
    assert rows(result, "collocates")[-1]["example"] == "ab z z z"
    best = max(listed & set(expected[1]), key=lambda word: expected[1][word]["score"])
    assert rows(result, "collocates_against")[0]["word"] == best


def test_characters_where_there_are_no_words(write, without_extras):
    result = corpuslab.collocates(write("あの星は、青い星だ。" * 30), "青い", left=0, right=1)
    assert result.settings["unit"] == "char"
    assert [(row["word"], row["count"]) for row in rows(result, "collocates")] == [("星", 30)]


def test_a_measure_that_fails_is_named(cli, install):
    install(
        "short",
        "@hookimpl\ndef corpuslab_associations():\n"
        "    return [Association(name='short', summary='', score=lambda pairs: [1.0])]",
    )
    cli("collocates", "essay", "of", "--measure", "short").assert_refused(1, "'short' failed")


@pytest.mark.parametrize("options", [[], ["--against", "essay"], ["--min-count", "999"]])
def test_every_output(cli, options):
    assert cli("collocates", "harbour", "the|zz", *options, "-o", "out.html").status == 0
    assert "does not occur" in cli("collocates", "harbour", "zz*", *options).out


def test_mistakes(cli):
    cli("collocates", "essay", "of", "--measure", "dice").assert_refused(2, "log-dice")
    cli("collocates", "essay", "of", "--left", 0, "--right", 0).assert_refused(2, "window")
    refused = cli("collocates", "essay", "of", "--collocate-pos", "ADJ", "--unit", "char")
    refused.assert_refused(2, "--unit word")
