"""Each smoother against its formula: by hand, and by a naive second implementation."""

import math
from collections import Counter
from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
import naive
import naive_models
from corpuslab.hookspecs import Shares, Smoother
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.testing import check_smoother
from making import lines

BUILT_IN = [
    each.name
    for each, plugin in PluginRegistry().contributions(Smoother)
    if plugin.package == "corpuslab"
]


def probabilities(test, train, **options):
    """Of each token of the first line."""
    rows = corpuslab.score(test, train=train, show=1, **options).to_dict()["tables"]["symbols"]
    return [row.get("probability", row.get("score")) for row in rows]


# Trained on "abab" and "ac". V = 5: a, b, c, </s> and <unk>. Counts: a 3, b 2, c 1, </s> 2, of 8.
# After a: b 2, c 1. Left neighbours: a 2, b 1, c 1, </s> 2, of 6.
# Each row gives p(b | a), which was seen, and p(a | a), which was not.
BY_HAND = [
    ("uniform", {}, 1 / 5, 1 / 5),
    ("mle", {}, 2 / 3, 0),
    ("additive", {"alpha": 0.5}, 2.5 / 5.5, 0.5 / 5.5),
    ("dirichlet", {"alpha": 2}, (2 + 2 * 2.4 / 10) / 5, 2 * 3.4 / 10 / 5),
    ("interpolated", {"lambda": 0.8}, 0.8 * 2 / 3 + 0.2 * 0.24, 0.2 * 0.34),
    ("witten-bell", {}, (2 + 2 * 2.8 / 12) / 5, 2 * 3.8 / 12 / 5),
    ("linear", {"discount": 0.2}, 0.8 * 2 / 3, 0.2 * 0.3 / (1 - 0.2 - 0.1)),
    ("absolute", {"discount": 0.5}, 1.5 / 3 + 1.9 / 8 / 3, 2.9 / 8 / 3),
    ("absolute --backoff", {"discount": 0.5}, 1.5 / 3, 2.5 / (8 - 1.5 - 0.5) / 3),
    ("kneser-ney", {"discount": 0.5}, 1.5 / 3 + 0.9 / 6 / 3, 1.9 / 6 / 3),
    # No count is 3, so the discounts are 0.5 and 1; order 1 passes 3 of its 6 down.
    ("modified-kneser-ney", {}, 1 / 3 + 1.1 / 6 / 2, 1.6 / 6 / 2),
    ("stupid-backoff", {}, 2 / 3, 0.4 * 3 / 8),
]


@pytest.mark.parametrize(("name", "options", "seen", "unseen"), BY_HAND)
def test_by_hand(write, name, options, seen, unseen):
    model = {"model": name.split()[0], "backoff": "--backoff" in name, "order": 2, "set": options}
    found = probabilities(write("aab"), write("abab\nac"), **model)
    assert found[1:3] == pytest.approx([unseen, seen])


def test_good_turing_by_hand(write):
    """n(1) = 9, n(2) = 3, n(3) = 1, k = 2: A = 1/3, and the shares kept are 1/2 and 1/4."""
    train = write("abcdefghi" + "jkl" * 2 + "mmm")
    options = {"model": "good-turing", "order": 1, "boundaries": "none", "set": {"threshold": 2}}
    assert probabilities(write("ajmz"), train, **options) == pytest.approx(
        [0.5 / 18, 0.5 / 18, 3 / 18, 9 / 18]
    )


def test_a_good_turing_context_that_frees_nothing(write):
    """b follows a 7 times, over the threshold of 5, so it gets 7/8."""
    found = probabilities(write("ab"), write("ab\n" * 7 + "cd"), model="good-turing", order=2)
    assert found[1] == pytest.approx(7 / 8)


def test_modified_kneser_neys_discounts_by_hand(write):
    """n = 4, 2, 1, 1, so Y = 1/2."""
    result = corpuslab.train(write("abcd" + "ef" * 2 + "ggghhhh"), order=1, boundaries="none")
    assert result.settings["estimates"] == [pytest.approx({"D1": 0.5, "D2": 1.25, "D3+": 1})]
    assert result.settings["notes"] == []


def test_witten_bells_weights_in_neubigs_tutorial(write):
    for followers, weight in ("aab", 0.6), ([chr(0x4E00 + i) for i in range(30)] * 9, 0.9):
        train, test = write("\n".join(f"x{each}" for each in followers)), write("x?")
        found = [probabilities(test, train, model="witten-bell", order=n)[1] for n in (2, 1)]
        assert found[0] / found[1] == pytest.approx(1 - weight)


SETTINGS = [
    *((name.split()[0], options) for name, options, *_ in BY_HAND if "stupid" not in name),
    ("absolute", {}),
    ("kneser-ney", {}),
    ("kneser-ney", {"discount": 1}),
    ("stupid-backoff", {"factor": 0.3}),
]


@pytest.mark.parametrize(("name", "options"), SETTINGS)
@given(
    train=naive.small_texts,
    test=st.text("abcz", min_size=1, max_size=10),
    order=st.integers(1, 5),
    backoff=st.booleans(),
    vocabulary=st.sampled_from(["open", "closed", 20]),
    marked=st.booleans(),
    prune=st.sampled_from([0, 0, 1]),
)
def test_as_the_naive_recursion(
    write, name, options, train, test, order, backoff, vocabulary, marked, prune
):
    simple = name in (*naive_models.FLAT, "stupid-backoff")
    shared = {
        "backoff": backoff and not simple,
        "vocabulary": vocabulary,
        "prune": prune * (not simple),
    }
    expected = naive_models.Model(
        naive.lines(train), name, order, marked=marked, **shared, **options
    )
    shared |= {"model": name, "order": order, "boundaries": "both" if marked else "none"}
    assert probabilities(write(test), write(train), set=options, **shared) == pytest.approx(
        expected.probabilities(naive.lines(test)), rel=1e-9, abs=1e-14
    )


def test_dirichlets_alpha_is_best_when_each_token_is_left_out():
    counts = Counter(" ".join(lines("essay", unit="word", keep_case=False)).split())

    def left_out(alpha):
        share, total = alpha / (len(counts) + 1), counts.total() - 1 + alpha
        return sum(c * math.log((c - 1 + share) / total) for c in counts.values())

    trained = corpuslab.train("essay", model="dirichlet", unit="word", order=1, boundaries="none")
    alpha = trained.settings["estimates"][0]["alpha"]
    assert left_out(alpha) > max(left_out(alpha * 0.99), left_out(alpha * 1.01))


def test_em_and_the_grid_find_the_weights_that_held_out_lines_like_best(write):
    rows = lines("harbour", split="sentence", keep_case=False)
    path, tokens = write("\n".join(rows)), []
    size = len(set("".join(rows))) + 2
    for part in range(10):
        rest = naive_models.Model([list(r) for i, r in enumerate(rows) if i % 10 != part], "mle", 2)
        for line in map(rest.with_boundaries, rows[part::10]):
            tokens += [
                (rest.p(w, ()), rest.p(w, (h,)), (h,) in rest.after) for h, w in pairwise(line)
            ]
    unigram, bigram, seen = np.array(tokens).T

    def likelihood(first, second):
        lower = first * unigram + (1 - first) / size
        return np.log(second * bigram + (1 - second * seen) * lower).sum()

    steps = np.arange(1, 20) / 20
    best = max((likelihood(a, b), a, b) for a in steps for b in steps)
    found = {}
    for weights in "em", "grid":
        trained = corpuslab.train(path, model="interpolated", order=2, set={"weights": weights})
        found[weights] = [each["lambda"] for each in trained.settings["estimates"]]
    assert found["grid"] == pytest.approx(best[1:])
    assert likelihood(*found["em"]) >= best[0] - 0.5  # less its half token of caution


@pytest.mark.parametrize(
    "name", ["modified-kneser-ney", "kneser-ney", "good-turing", "linear", "dirichlet"]
)
def test_a_fallback_is_a_note_and_no_warning(write, name):
    result = corpuslab.train(write("abcab\n" * 4), model=name, order=2)
    assert result.settings["notes"][-1].startswith("Order 2:") and result.warnings == []


def test_all_are_there():
    assert len(BUILT_IN) == 14


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_checks_of_every_smoother(name):
    quick = {"sweeps": 9} if PluginRegistry().get(Smoother, name).sampled else {}
    check_smoother(name, set=quick, allow_zero=name == "mle")


def sound(counts, extra=1.0):
    total = counts.total + extra
    return Shares(counts.count / total[counts.context], extra / total)


def by_singletons(counts):
    return sound(counts, counts.spectrum(1)[1])


def in_place(counts):
    counts.count[:] += 1


calls = count(1)


@pytest.mark.parametrize(
    ("smooth", "message"),
    [
        (lambda c: replace(sound(c), passed=sound(c).passed * 2), "sums to"),
        (lambda c: replace(sound(c), passed=sound(c).passed + 1e-8), "sum to"),
        (lambda c: sound(c, -0.5), "negative"),
        (lambda c: replace(sound(c), kept=sound(c).kept[1:]), "each n-gram"),
        (lambda c: sound(c, 0.0), "no probability"),
        (by_singletons, "no probability"),
        (lambda c: sound(c, 1 / c.spectrum(2)[2]), "ZeroDivisionError"),
        (lambda c: sound(c, next(calls)), "second time"),
        (lambda c: sound(c, 1e-120), "saved as model.arpa"),
        (in_place, "read-only"),
    ],
)
def test_the_checks_can_fail(smooth, message):
    with pytest.raises(AssertionError, match=message):
        check_smoother(Smoother(name="broken", summary="", smooth=smooth))
