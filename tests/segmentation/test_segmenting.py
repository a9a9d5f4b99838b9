"""`segment`: its lattice against enumeration, and the command as it is used."""

import json
import math
import random
import zipfile
from collections import Counter
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest

import corpuslab
from corpuslab.hookspecs import Unsplit
from corpuslab_plugins.pitman_yor.seating import kept_share, passed_share, probability
from corpuslab_plugins.segmentation.nested_pitman_yor import forward_backward, spelling
from corpuslab_plugins.segmentation.nested_pitman_yor.sampler import Sampler, freeze, thaw
from corpuslab_plugins.segmentation.nested_pitman_yor.word_model import pair_dish, slot_at

QUICK = {"set": {"sweeps": 30}}
LONGEST = 4
LEXICON = ["kira", "mo", "tesun", "ba", "dulo", "wi", "penga", "sho", "yuri", "fa", "zet", "omi"]


def unsplit(text):
    symbols = np.array(["|abc".index(each) for each in text], np.int32)
    return Unsplit(symbols, np.append(symbols == 0, True) | np.append(True, symbols == 0))


def sampler_of(text, order):
    sampler = Sampler(text, order, LONGEST, np.random.default_rng(order))
    for _ in range(3):
        sampler.sweep()
        sampler.resample_parameters()
    return sampler


def enumerated(words, start, stop):
    """The probability of each way to cut one line, word by word, with its end."""
    found, franchise = {}, words.franchise
    for flags in product((False, True), repeat=stop - start - 1):
        inner = [start + 1 + index for index, flag in enumerate(flags) if flag]
        edges = [start - 1, start, *inner, stop, stop + 1]
        if max(np.diff(edges)) <= LONGEST:
            found[tuple(inner)] = 1
            for (h, i), (_, j) in pairwise(pairwise(edges)):
                before, word = slot_at(words, i, i - h), slot_at(words, j, j - i)
                alone = probability(franchise, word, spelling.probability(words.spelling, i, j - i))
                if before:
                    alone *= passed_share(franchise, before)
                    alone += kept_share(franchise, pair_dish(words, before, word))
                found[tuple(inner)] *= alone
    return found


TEXT = unsplit("|abcabbacab|abab|cabcab|bacab|abc|abcbba|")


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_lattice_equals_enumeration(order):
    sampler, draws = sampler_of(TEXT, order), np.random.default_rng(0)
    words = sampler.words
    words.franchise.levels["strength"] = 30  # so that no one way has nearly all the probability
    exact, rows = enumerated(words, 1, 11), forward_backward.empty_lattice(12, words.spelling)
    stretch, cuts, seen = (
        forward_backward.Stretch(0, 1, 2, 10, 11, 12),
        sampler.cuts.copy(),
        Counter(),
    )
    total = forward_backward.filter_forward(rows, words, stretch, False)
    assert total == pytest.approx(math.log(sum(exact.values())), rel=1e-12)
    for _ in range(4000):
        forward_backward.cut_backward(rows, words, stretch, cuts, False, draws)
        seen[tuple(np.flatnonzero(cuts[2:11]) + 2)] += 1 / 4000
    assert all(abs(seen[way] - exact[way] / math.exp(total)) < 0.03 for way in exact)
    assert set(seen) <= set(exact)
    best = forward_backward.best_cuts(words, TEXT.ids)
    assert exact[tuple(np.flatnonzero(best[2:11]) + 2)] == pytest.approx(max(exact.values()))

    window = forward_backward.Stretch(0, 1, 4, 8, 11, 12)
    inside = sum(p for way, p in exact.items() if all(4 <= cut <= 8 for cut in way))
    total = forward_backward.filter_forward(rows, words, window, False)
    assert total == pytest.approx(math.log(inside), rel=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_lengths_of_the_spelling_model_equal_enumeration(order):
    sampler = sampler_of(TEXT, order)
    # Every string of up to 3 symbols: the line end, a, b, c and one that is new.
    strings = [each for length in (1, 2, 3) for each in product(range(5), repeat=length)]
    lengths = np.array(list(map(len, strings)))
    symbols = np.array([0, *(symbol for each in strings for symbol in each), 0], np.int32)
    learnt = freeze(sampler, TEXT.ids)
    words = thaw(learnt, Unsplit(symbols, np.ones(len(symbols) + 1, bool)))
    starts = len(learnt["symbols"]) + 1 + np.cumsum(lengths) - lengths
    corrected = np.bincount(
        lengths, list(map(spelling.probability, [words.spelling] * len(starts), starts, lengths))
    )
    plain = corrected[1:] / learnt["length_weights"][1:4]
    assert plain == pytest.approx(spelling.ngram_lengths(sampler.words.spelling)[1:4], rel=1e-9)
    poisson = np.array([(sampler.mean_length - 1) ** k / math.factorial(k) for k in range(LONGEST)])
    assert corrected[1:] == pytest.approx(poisson[:3] / poisson.sum(), rel=1e-9)


def test_the_counts_are_always_those_of_the_cuts():
    draws = random.Random(0)
    lines = ("".join(draws.choices("abc", k=draws.choice([1, 7, 300]))) for _ in range(20))
    text = unsplit(f"|{'|'.join(lines)}|")
    sampler = sampler_of(text, 2)
    learnt = freeze(sampler, text.ids)
    words = [tuple(each) for each in np.split(learnt["symbols"], np.cumsum(learnt["lengths"])[:-1])]
    tokens = [tuple(text.ids[i:j]) for i, j in pairwise(np.flatnonzero(sampler.cuts))]
    counts = learnt["word_counts"][len(words) :, 0]
    pairs = {(words[i], words[j]): n for (i, j), n in zip(learnt["pairs"], counts, strict=True)}
    assert pairs == Counter(pairwise(tokens))
    assert np.count_nonzero(sampler.words.slots) == len(set(tokens))
    assert sampler.words.spelling.lengths.sum() == learnt["word_counts"][: len(words), 1].sum()
    assert (sampler.cuts >= text.known).all()
    direct = forward_backward.best_cuts(sampler.words, text.ids)
    assert (forward_backward.best_cuts(thaw(learnt, text), text.ids) == direct).all()


def planted(lines, words=6, seed=0):
    draws = random.Random(seed)
    return "\n".join(" ".join(draws.choices(LEXICON, k=words)) for _ in range(lines))


@pytest.mark.parametrize(("lines", "words"), [(300, 6), (1, 1800)])
def test_planted_words_are_found_in_lines_or_in_one_long_line(write, lines, words):
    gold = planted(lines, words)
    result = corpuslab.segment(
        write(gold.replace(" ", "")), gold=write(gold), split="line", **QUICK
    )
    assert result.summary["token_f"] > 0.98
    assert set(result.tables["lexicon"]["word"][:12]) == set(LEXICON)


def test_a_saved_model_splits_new_text_as_its_own_was_prepared(cli, write):
    cli("segment", write(planted(300)), "--no-spaces", "--split", "line", "--save", "m")
    run = cli("segment", "-", "--from", "m", stdin="KiraMo tesunQba\nzetomi")
    assert run.out.startswith("kira mo ")
    assert run.out.endswith("\nzet omi\n")
    assert run.out.replace(" ", "") == "kiramotesunqba\nzetomi\n"
    assert "has never seen" in cli("segment", "tabi", "--from", "m").err
    assert json.loads(zipfile.ZipFile("m").read("segmenter.json"))["format"] == 2
    cli("score", "essay", "--from", "m").assert_refused(1, "from `segment`, not")
    cli("segment", "essay", "--from", "m", "--raw").assert_refused(2, "--raw")
    cli("segment", "essay", "--from", write(Path("m").read_bytes()[:-99])).assert_refused(
        1, "damaged"
    )
    cli("segment", "essay", "--from", write("words")).assert_refused(1, "not a model")


def test_format_1_opens(cli):
    """A file written from docs/stored-formats.md. It knows the line's end, "ab" and "ba"."""
    arrays = {
        "symbols": [0, 1, 2, 2, 1],
        "lengths": [1, 2, 2],
        "pairs": [[0, 1], [1, 2], [2, 0]],
        "word_counts": [[1, 1]] * 3 + [[9, 1]] * 3,
        "word_levels": [[0.1, 0.1]] * 2,
        "spelling_counts": [[1, 1]] + [[2, 1]] * 4 + [[3, 1]] * 3,
        "spelling_levels": [[0.5, 1.0]],
        "length_weights": [1.0] * 5,
    }
    arrays = {name: np.array(values) for name, values in arrays.items()}
    index = {"format": 1, "alphabet": ["a", "b"], "inputs": [], "sampling": None}
    index |= {"settings": {"segmenter": "nested-pitman-yor"}, "recipe": {"split": "auto"}}
    index["arrays"] = {name: [array.dtype.str, array.shape] for name, array in arrays.items()}
    with zipfile.ZipFile("old", "w") as archive:
        archive.writestr("segmenter.json", json.dumps(index))
        for name, array in arrays.items():
            archive.writestr(f"arrays/{name}", array.tobytes())
    assert cli("segment", "-", "--from", "old", stdin="ABba").out == "ab ba\n"


def test_its_output_is_ready_for_unit_word(cli):
    summary = cli("segment", "tabi", "--format", "json").json["summary"]
    assert "rough guesses" in cli("segment", "tabi", "-o", "split.txt").err
    counted = corpuslab.count("split.txt", unit="word").summary
    assert (counted["tokens"], counted["types"]) == (summary["tokens"], summary["types"])
    assert summary["token_f"] is None
    assert "count" in cli("segment", "tabi", "--table", "lexicon").out


EVERY_SECOND = """
import numpy as np
def cut(text, learnt):
    return np.arange(len(text.known)) % learnt["step"] == 1
@hookimpl
def corpuslab_segmenters():
    learn = lambda text, chain, step: {"step": step}
    options = (Option("step", "", 2),)
    return [Segmenter(name="steps", summary="", options=options, learn=learn, cut=cut)]
"""


def test_the_scores_by_hand(cli, install, write):
    install("steps", EVERY_SECOND)
    gold = write("ab cde f ab")  # It finds ab cd ef ab.
    result = cli("segment", gold, "--gold", gold, "--segmenter", "steps", "--format", "json").json
    assert result["tables"]["lines"] == [{"text": "ab cd ef ab"}]
    scores = [result["summary"][f"{name}_f"] for name in ("token", "boundary", "lexicon")]
    assert scores == pytest.approx([2 / 4, 2 / 3, 1 / 3])


@pytest.mark.parametrize(
    ("text", "options", "split"),
    [
        ("abc de,f  don't", [], "abc de , f don't"),
        ("abc de,f", ["--no-spaces"], "abcde , f"),
        ("a,b\tc\n \t\nd", ["--raw"], "a,b c\nd"),
        ("「か\u3099き。」", [], "「 がき 。 」"),
    ],
)
def test_spaces_and_punctuation_are_known_boundaries(cli, install, write, text, options, split):
    install("steps", EVERY_SECOND)
    run = cli("segment", write(text), "--segmenter", "steps", "--set", "step=99", *options)
    assert run.out == split + "\n"


@pytest.mark.parametrize("text", ["a", "aa", "a" * 200, "a\nb", "a.", "abcdefghijklmnopqrstuvwxyz"])
@pytest.mark.parametrize("longest", [1, 32])
def test_tiny_and_repetitive_texts_lose_nothing(write, text, longest):
    result = corpuslab.segment(write(text), set={"sweeps": 20, "longest": longest, "spelling": 3})
    assert "\n".join(result.tables["lines"]["text"]).replace(" ", "") == text
    assert np.isfinite(result.tables["trace"]["log_likelihood"]).all()


def test_what_cannot_be_done_is_refused(cli, write):
    text = write("abc\ndef")
    cli("segment", text, "--gold", write("a bc\nd xf")).assert_refused(1, "line 2", "d xf")
    cli("segment", text, "--gold", write("a bc")).assert_refused(1, "ends")
    cli("segment", text, "--gold", text).assert_refused(1, "no spaces")
    cli("segment", text, "--unit", "word").assert_refused(2, "--unit word")
    cli("segment", text, "--save", text).assert_refused(1, "never overwritten")
    cli("segment", write("?!")).assert_refused(1, "no letters")
    assert "split into words already" in cli("segment", "essay", "--set", "sweeps=1").err


@pytest.mark.slow
def test_brent(data):
    text = data / "brent/br-phono.txt"
    assert corpuslab.segment(text, gold=text, raw=True, **QUICK).summary["token_f"] > 0.72
