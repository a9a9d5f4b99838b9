"""The report of `style`, and the charts."""

import html
import math
import random
import re
import runpy
import shlex
import statistics
from collections import Counter
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

import corpuslab
import naive
from making import lines
from manual import ROOT

REPORTS = ROOT / "reports"


def rows(text, section, **options):
    return corpuslab.style(text, sections=section, **options).to_dict()["tables"][section]


def charts(result):
    return [chart for chapter in result._layout.chapters for chart in chapter.charts]


def words_of(name):
    return " ".join(lines(name, unit="word", keep_case=False)).split()


def test_size_and_lengths():
    words = words_of("essay")
    sentences = [len(line.split()) for line in lines("essay", unit="word", split="sentence")]
    (size,), (lengths,) = rows("essay", "size"), rows("essay", "lengths")
    assert (size["characters"], size["words"], size["latin_share"]) == (
        len("".join(lines("essay"))),
        len(words),
        1,
    )
    assert lengths == pytest.approx(
        {
            "text": "essay.txt",
            "sentences": len(sentences),
            "sentence_mean": statistics.mean(sentences),
            "sentence_median": statistics.median(sentences),
            "sentence_sd": statistics.stdev(sentences),
            "word_mean": statistics.mean(map(len, words)),
        }
    )


def test_richness():
    def run_length(tokens):
        runs, run = 0, []
        for token in tokens:
            run.append(token)
            if len(set(run)) / len(run) <= 0.72:
                runs, run = runs + 1, []
        return len(tokens) / (runs + (1 - len(set(run)) / len(run)) / 0.28 if run else runs)

    words = words_of("harbour")
    counts, size = Counter(words), len(words)
    assert rows("harbour", "richness")[0] == pytest.approx(
        {
            "text": "harbour.txt",
            "mattr": statistics.mean(len(set(words[i : i + 500])) / 500 for i in range(size - 499)),
            "mtld": (run_length(words) + run_length(words[::-1])) / 2,
            "yule_k": 1e4 * (sum(c * c for c in counts.values()) - size) / size**2,
            "types": len(counts),
            "unseen_share": list(counts.values()).count(1) / size,
        }
    )


@pytest.mark.parametrize(
    "passage",
    [
        "“AAA,” bb, “AAA AA!” bbbbbb.",
        "‘AA’A,’ bb’b, ‘AAAA’ A!’ bbbbb’.",
        "`AAA.\nAA AAA?' bbbb 'em bb.",
        '"AAAA.\n"AAAA," bbbbbbbb.',
        "« AAAA AAAA », bbbb bbbb.",
        "»AAAA AAAA«, bbbb bbbb.",
        "— AAAA AAAA.\nbbbb bbbb.",
        "いい「あああ『ああ』。\nあああ」いいいいいい。",
    ],
)
def test_half_is_dialogue(write, passage):
    assert rows(write(f"{passage}\n" * 40), "dialogue", split="line")[0]["dialogue_share"] == 0.5


def test_markovs_chain():
    letters = [
        [c in "aeiou" for c in line if c.isalpha()] for line in lines("essay", keep_case=False)
    ]
    pairs = Counter(pair for line in letters for pair in pairwise(line))
    (row,) = rows("essay", "markov")
    assert row["after_vowel"] == pytest.approx(
        pairs[True, True] / (pairs[True, True] + pairs[True, False])
    )
    assert row["after_consonant"] == pytest.approx(
        pairs[False, True] / (pairs[False, True] + pairs[False, False])
    )


def test_entropy_is_held_out(write):
    noise = "".join(random.Random(0).choices("abcd", k=20_000))
    (row,) = rows(write(noise), "entropy")
    assert (
        row["order_1"] == pytest.approx(math.log2(4), abs=0.02) and row["order_5"] > row["order_1"]
    )
    assert rows(write("abcd" * 5000), "entropy")[0]["order_2"] < 0.05


def test_frequent_and_distinctive_are_those_of_count_and_compare():
    options = {"unit": "word", "order": 2}
    frequent = corpuslab.count("harbour", **options).to_dict(top=8)["tables"]["ngrams"]
    assert [(r["ngram"], r["count"]) for r in rows("harbour", "frequent", **options)] == [
        (r["ngram"], r["count"]) for r in frequent
    ]
    found = rows("harbour", "distinctive", against="essay", order=1)
    expected = corpuslab.compare("harbour", "essay", unit="word", order=1).to_dict(top=len(found))[
        "tables"
    ]["distinctive_a"]
    assert [(r["ngram"], r["score"]) for r in found] == [(r["ngram"], r["score"]) for r in expected]
    assert all(row["ngram"] in row["example"].lower() for row in found)


def test_punctuation(write):
    found = rows(write("“Well, yes,” I said, and so we went. " * 12), "punctuation")
    habits = {(row["habit"], row["symbol"]): row["share"] for row in found}
    assert habits == pytest.approx(
        {
            ("mark", ","): 0.75,
            ("mark", "."): 0.25,
            ("opens a sentence", "well"): 1,
            ("ends a sentence", "went"): 1,
        }
        | {("before a comma", word): 1 / 3 for word in ("well", "yes", "said")}
    )
    before = corpuslab.before("mori", "、").tables["contexts"]
    row = next(row for row in rows("mori", "punctuation") if row["habit"] == "before a comma")
    assert (row["symbol"], row["count"]) == (before["context"][0], before["count"][0])


def test_the_hinton_diagram_is_in_gojuon_order():
    (diagram,) = charts(corpuslab.style("mori", sections="hinton"))
    plain = [symbol for symbol in diagram.symbols if symbol in "あいかさたなはまやらわん"]
    assert "".join(plain) == "あいかさたなはまやらわん"
    count = diagram.values[diagram.symbols.index("し")][diagram.symbols.index("た")]
    assert count == "\n".join(lines("mori")).count("した")


def test_a_foreign_passage_is_the_least_typical(write):
    text = lines("harbour")
    text.insert(
        at := 3 * len(text) // 4,
        "Zwölf Boxkämpfer jagen Viktor quer über den großen Sylter Deich, ächzend.",
    )
    first = rows(write("\n".join(text)), "surprise")[0]
    assert (first["kind"], first["line"]) == ("least typical", at + 1)


def test_what_does_not_apply_says_so(without_extras, write):
    result = corpuslab.style(
        ["mori", write("\n".join(lines("harbour", no_punctuation=True)), "bare.txt")]
    )
    tables = result.to_dict()["tables"]
    assert [row["text"] for row in tables["richness"]] == ["bare.txt"]
    assert [row["text"] for row in tables["dialogue"]] == ["mori.txt"]
    assert tables["distances"] == [] and "three or more" in result.summary["findings"]["distances"]
    assert "Nothing for mori.txt: it is written without spaces" in " ".join(repr(result).split())
    tiny = corpuslab.style(write("A few words.")).to_dict()["tables"]
    assert [name for name, table in tiny.items() if table] == ["size", "methods"]


def test_a_section_that_skips_every_text_names_them(write):
    texts = [write("One two. Three.", "a.txt"), write("Four five. Six.", "b.txt")]
    assert corpuslab.style(texts, sections="richness,lengths").summary["findings"] == {
        "richness": "This does not apply. "
        "Nothing for a.txt and b.txt: it has under 500 words, which is too few.",
        "lengths": "This does not apply. "
        "No sentence lengths for a.txt and b.txt: it has under 10 sentences, which is too few. "
        "No word lengths for a.txt and b.txt: it has under 100 words, which is too few.",
    }


@settings(max_examples=15)
@given(naive.unicode_texts)
def test_any_text_gives_a_report(write, text):
    result = corpuslab.style([write(text * 150), write(text), "essay"])
    assert len(result.to_dict()["tables"]) == 15 and repr(result)


def test_the_command_in_the_report_makes_it_again(cli):
    options = "--against essay --fold accents,width --keep-case --seed 3 --sections entropy,methods"
    assert cli("style", "harbour", *options.split(), "-o", "first.html").status == 0
    command = re.search("again: corpuslab ([^<]*)", Path("first.html").read_text("utf-8"))[1]
    assert cli(*shlex.split(html.unescape(command))).status == 0
    assert Path("report.html").read_bytes() == Path("first.html").read_bytes()


def test_a_section_of_another_plugin(cli, install):
    install(
        "mine",
        "@hookimpl\ndef corpuslab_sections():\n"
        "    def examine(study):\n"
        "        sizes = {t.name: len(t.symbols('char').spellings) for t in study.texts}\n"
        "        return Finding('<b>Few</b>.', [sizes], [Bars('Kinds', 'n', {'': sizes})])\n"
        "    return [Section(name='kinds', title='Kinds', summary='Mine.', examine=examine)]",
    )
    assert cli("style", "essay", "--sections", "kinds", "-o", "r.html").status == 0
    page = Path("r.html").read_text("utf-8")
    assert "&lt;b&gt;Few" in page and page.count("<svg") == 1
    cli("style", "essay", "--sections", "kind").assert_refused(2, "kinds?")


@pytest.mark.parametrize(
    ("arguments", "label"),
    [
        ("count {} --unit word --raw", "$x^$"),
        ("count {} -n 2", "␣"),
        ("count {} -n 2 --figure conditional --unit word --raw", "<script>"),
        ("compare {} essay --unit word -n 1 --raw", "[/b]"),
        ("distances {} essay harbour", "_$a^$.txt"),
    ],
)
def test_labels_stay_text(cli, write, arguments, label):
    path = write("$x^$ <script> [/b] \x1b 港\n" * 30, "_$a^$.txt")
    assert cli(*arguments.format(path).split(), "-o", "f.svg").status == 0
    assert label in set(ElementTree.parse("f.svg").getroot().itertext())


def test_a_label_with_no_font_is_an_error_and_no_box(cli, monkeypatch):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    cli("count", "mori", "-o", "f.png").assert_refused(1, "Noto Sans", ".svg")
    assert cli("count", "essay", "-n", "2", "-o", "f.png").status == 0


def test_the_example_reports_are_current():
    def without_drawing(path):
        """A drawing depends on the version of matplotlib. The page keeps its title."""
        page = path.read_text("utf-8").replace("&quot;", "")  # Windows quotes commands differently.
        return re.sub(r"<svg.*?</svg>", "", page, flags=re.DOTALL)

    runpy.run_path(str(REPORTS / "make.py"))["make"](Path())
    made = sorted(path.name for path in Path().iterdir())
    assert made == sorted(
        path.name for path in REPORTS.glob("*") if path.suffix in (".html", ".md")
    )
    for name in made:
        assert without_drawing(Path(name)) == without_drawing(REPORTS / name), "run reports/make.py"
