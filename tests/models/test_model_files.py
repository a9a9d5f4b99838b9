import gzip
import io
import json
import math
import struct
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
import naive
from making import lines, zipped

# As another tool might write it: a comment, spaces for tabs, a weight left out, and a trigram
# whose first two words were pruned.
FOREIGN = """made elsewhere

\\data\\
ngram 1=5
ngram 2=2
ngram 3=2

\\1-grams:
-1.0 <unk>
0 <s> -0.3
-0.7 </s>
-0.5 sea -0.2
-0.6 air

\\2-grams:
-0.4 <s> sea -0.1
-0.25 air </s>

\\3-grams:
-0.05 <s> sea air
-0.15 sea sea air

\\end\\
"""


@pytest.mark.parametrize("name", ["m.model", "m.arpa", "m.arpa.gz"])
def test_a_saved_model_scores_as_the_trained_one(name):
    direct = corpuslab.score("essay", train="harbour", order=4, prune=1).summary
    corpuslab.train("harbour", save=name, order=4, prune=1)
    first = Path(name).read_bytes()
    loaded = corpuslab.score("essay", from_=name)
    assert loaded.summary == pytest.approx(direct | ({"pplu": None} if "arpa" in name else {}))
    assert (loaded.inputs[0]["name"], loaded.warnings) == (name, [])
    corpuslab.train("harbour", save=name, order=4, prune=1)
    assert Path(name).read_bytes() == first


@given(naive.unicode_texts, st.sampled_from(["char", "word"]))
def test_any_symbol_survives_arpa(write, text, unit):
    path = write(text + "\n<s> </s> <unk> \\<s> <space> <U+0009> <UNK> ␣\t▁ <sp>")
    options = {"unit": unit, "raw": True}
    corpuslab.train(path, save="m.arpa", order=2, **options)
    direct = corpuslab.score(path, train=path, order=2, **options).summary
    loaded = corpuslab.score(path, from_="m.arpa", **options).summary
    assert loaded == pytest.approx(direct | {"pplu": None, "oov": 0})


def test_a_model_prepares_new_text_as_its_own_was(cli):
    options = {"unit": "word", "keep_case": True, "fold": "accents", "split": "sentence"}
    corpuslab.train("harbour", save="m", **options)
    expected = corpuslab.score("essay", train="harbour", **options).summary
    assert corpuslab.score("essay", from_="m").summary == expected
    assert corpuslab.score("essay", from_="m", unit="word", order=3).summary == expected
    for option in (
        "--unit char",
        "--raw",
        "--no-punctuation",
        "-n 2",
        "--model mle",
        "--set alpha=1",
    ):
        cli("score", "essay", "--from", "m", *option.split()).assert_refused(2, option.split()[0])
    assert "--keep-case" in cli("train", "--from", "m", "--save", "m.arpa").out


@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda t: t.replace("\n", "\r\n").encode("utf-16"),
        lambda t: gzip.compress(t.encode()),
    ],
)
def test_an_arpa_file_of_another_tool(write, saved):
    result = corpuslab.score(
        write("sea air\nsea sea air fog"), from_=write(saved(FOREIGN), "lm"), lines=True
    )
    first = -0.4 - 0.05 - 0.25
    second = -0.4 + (-0.1 - 0.2 - 0.5) - 0.15 - 1.0 - 0.7
    logs = result.tables["lines"]["log_probability"] / math.log(10)
    assert list(logs) == pytest.approx([first, second])
    assert (result.summary["oov"], result.settings["unit"]) == (1, "word")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\end\\", "", "cut short"),
        ("ngram 2=2", "ngram 2=3", "declares 3 2-grams"),
        ("ngram 2=2\n", "", "each order"),
        ("\\3-grams:", "\\4-grams:", "sections"),
        ("-0.25 air", "x air", "line 17"),
        ("-0.25 air", "0.25 air", "line 17"),
        ("-0.25 air", "nan air", "line 17"),
        ("-0.25 air </s>", "-0.25 air", "line 17"),
        ("-0.25 air", "-0.25 fog", "'fog' in line 17"),
        ("-0.25 air </s>", "-0.25 <s> sea", "line 17 repeats"),
        ("\\data\\", "", "--train"),
    ],
)
def test_a_malformed_arpa_file(cli, write, old, new, message):
    path = write(FOREIGN.replace(old, new), "bad.arpa")
    cli("score", "essay", "--from", path).assert_refused(1, "bad.arpa", message)


@given(
    st.integers(0, len(FOREIGN)),
    st.integers(0, 9),
    st.sampled_from(["", " ", "\n", "9", "<s>", "inf", "\\"]),
)
def test_any_damage_to_arpa_gives_scores_or_a_clear_error(write, at, length, patch):
    path = write(FOREIGN[:at] + patch + FOREIGN[at + length :])
    try:
        assert corpuslab.score(write("sea air"), from_=path).summary["tokens"] >= 2
    except corpuslab.InputError as error:
        assert path in str(error)


def test_arpa_that_is_no_distribution_or_in_another_case_gets_a_warning(write):
    corpuslab.train("harbour", model="stupid-backoff", save="m.arpa", keep_case=True)
    capitals, excess = corpuslab.score("essay", from_="m.arpa").warnings
    assert "capital" in capitals and "more than 1" in excess


@pytest.mark.parametrize("name", ["m.model", "m.arpa.gz"])
def test_a_truncated_or_damaged_file(cli, write, name):
    corpuslab.train("harbour", save=name)
    whole = Path(name).read_bytes()
    middle = len(whole) // 2
    for data in whole[:3], whole[:middle], whole[:-9], whole[:middle] + b"!" + whole[middle + 1 :]:
        cli("score", "essay", "--from", write(data, name)).assert_refused(1, name, "damaged")


def stored(version):
    """A model written from the description in docs/stored-formats.md: p(a) = 1/2, p(</s>) = 1/4."""
    index = {
        "format": version,
        "order": 1,
        "flat": False,
        "unseen_is_zero": False,
        "is_score": False,
    }
    index |= {"boundaries": "both", "size": 3, "spare": 1, "unit": "char", "symbols": ["a"]}
    index |= {"settings": {"model": "old"}, "tokens": 2, "inputs": [], "sampling": None}
    index["recipe"] = {"unit": "char", "keep_case": True, "split": "auto"}
    probabilities = struct.pack("<4d", 0.5, 0.25, 0, 0.25)
    arrays = {"1/keys": struct.pack("<4q", 0, 1, 2, 3), "1/backoff": struct.pack("<d", 1)}
    return zipped(
        {
            "model.json": json.dumps(index),
            "1/probability": probabilities,
            "baseline": probabilities,
            **arrays,
        }
    )


def test_format_1_opens_and_a_later_one_is_refused(cli, write):
    summary = corpuslab.score(write("aA"), from_=write(stored(1), "m")).summary
    assert (summary["log_likelihood"], summary["pplu"]) == pytest.approx((math.log(1 / 32), 1))
    cli("score", "essay", "--from", write(stored(3), "m")).assert_refused(1, "later", "Upgrade")
    corpuslab.train("harbour", save="new", order=1)
    assert set(zipfile.ZipFile("new").namelist()) == set(
        zipfile.ZipFile(io.BytesIO(stored(1))).namelist()
    )


def test_no_input_is_overwritten(cli, write):
    path = write("some text", "a.txt")
    cli("train", path, "--save", path).assert_refused(1, "--save", "input")
    assert cli("train", path, "--save", "m.json", "-o", "m.json").status == 1
    cli("score", path, "--from", "m.json", "-o", "m.json").assert_refused(1, "input")
    assert Path(path).read_text() == "some text"


@pytest.mark.parametrize("unit", ["char", "word"])
@pytest.mark.parametrize(
    "options",
    [{}, {"prune": 1}, {"backoff": True}, {"model": "good-turing"}, {"model": "additive"}],
)
def test_kenlm_scores_an_export_as_we_do(unit, options):
    kenlm = pytest.importorskip("kenlm", reason="the kenlm package is not installed")
    corpuslab.train("harbour", save="m.arpa", unit=unit, order=4, **options)
    model = kenlm.Model("m.arpa")
    ours = corpuslab.score("essay", train="harbour", unit=unit, order=4, lines=True, **options)
    theirs = [
        sum(
            score
            for score, *_ in model.full_scores(
                line if unit == "word" else " ".join(c.replace(" ", "<space>") for c in line)
            )
        )
        for line in lines("essay", unit=unit, keep_case=False)
    ]
    assert list(ours.tables["lines"]["log_probability"] / math.log(10)) == pytest.approx(
        theirs, rel=1e-6
    )


def test_a_word_of_an_arpa_file_may_have_a_form_feed(write):
    unigrams = "-1\t<unk>\n0\t<s>\n-0.5\t</s>\n-0.5\tsea\n-1\ta\fsea\n"
    model = write(f"\\data\\\nngram 1=5\n\n\\1-grams:\n{unigrams}\n\\end\\\n", "a.arpa")
    scored = corpuslab.score(write("sea"), from_=model)
    assert scored.summary["perplexity"] == pytest.approx(10**0.5)
