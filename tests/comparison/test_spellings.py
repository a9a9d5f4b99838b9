"""The warning about one word's two spellings."""

import re

import pytest

import corpuslab
from corpuslab.corpus.catalogue import samples

FILLER = "it was one of those days when nothing much was done. "


def text(**uses):
    words = [word for word, count in uses.items() for _ in range(count)]
    return "".join(f"so {word} " + FILLER for word in words).ljust(4000) + FILLER * 10


def warned(result):
    return next((warning for warning in result.warnings if "two spellings" in warning), "")


@pytest.mark.parametrize(
    "forms",
    [
        "toward towards", "colour color", "to-day today", "centre center", "grey gray",
        "realise realize", "defence defense", "travelled traveled", "shew show", "vpon upon",
        "étoit était", "enfans enfants", "seyn sein", "daß dass", "thun tun", "міръ мир",
        "café cafe",
    ],
)  # fmt: skip
def test_two_editions(write, forms):
    one, other = forms.split()
    a, b = write(text(**{one: 30, other: 1}), "a.txt"), write(text(**{other: 25}), "b.txt")
    warning = warned(corpuslab.keywords(a, b))
    assert f"“{one}”" in warning and f"“{other}”" in warning
    assert re.search("30 and 1 in a.txt; 0 and 25 in b|25 and 0 in b.txt; 1 and 30 in a", warning)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ({"ship": 30}, {"shop": 30}),  # two words
        ({"while": 30}, {"whilst": 30}),  # an author's choice
        ({"Allan": 30}, {"Alan": 30}),  # two people
        ({"toward": 30, "towards": 10}, {"toward": 10, "towards": 30}),  # Each text has both.
        ({"toward": 4}, {"towards": 5}),  # too few to tell
        ({"pall": 9, "x": 100}, {"pal": 100}),  # One is far commoner than the other.
    ],
)
def test_other_pairs_get_no_warning(write, a, b):
    assert not warned(corpuslab.keywords(write(text(**a)), write(text(**b))))


def test_the_files_of_one_side_may_differ(write):
    for name, uses in {
        "a/1": "toward",
        "a/2": "toward",
        "a/3": "towards",
        "b/4": "towards",
    }.items():
        write(text(**{uses: 20}), f"{name}.txt")
    assert "20 and 0 in 1.txt" in warned(corpuslab.compare("a", "b", unit="word", order=1))
    assert "“so toward”" in warned(corpuslab.compare("a", "b", unit="word"))
    assert "“toward”" in warned(corpuslab.style(["a", "b"], sections="distinctive"))
    assert "“toward”" in warned(corpuslab.style(["a/1.txt", "b/4.txt"], sections="distinctive"))
    assert not warned(corpuslab.compare("a", "b"))


def test_historical_kana(write):
    modern = samples()["mori"].read_text("utf-8") + "待っている。\n" * 20
    result = corpuslab.compare(write(modern.replace("ている", "てゐる")), write(modern))
    assert "ゐる" in warned(result) and "いる" in warned(result)


def test_real_editions(data):
    adam, deronda = (data / f"novels-en/eliot_{name}.txt" for name in ("adam", "daniel"))
    warning = warned(corpuslab.compare(adam, deronda, unit="word", order=1))
    assert "“toward” and “towards”" in warning and "color/colour" in warning
    assert "272 and 3 in eliot_daniel.txt; 4 and 252 in eliot_adam.txt" in warning
    old, new = (data / f"novels-ja/dazai_{number}.txt" for number in (2282, 301))
    assert "ゐる/いる" in warned(corpuslab.compare(old, new))
