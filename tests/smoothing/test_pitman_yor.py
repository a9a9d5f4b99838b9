"""The Pitman-Yor sampler, against exact sums and against Kneser-Ney."""

import math
import os
import random
import signal
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
from corpuslab.cli.progress_bar import Clock
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.mcmc import has_settled
from corpuslab.runtime import progress
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab_plugins.pitman_yor import gibbs, hyperparameters, seating
from corpuslab_plugins.pitman_yor.gibbs import NgramTree


def tree_of(text, order, boundaries="both"):
    counted = TrainingCounts(
        prepare(text, Recipe()).text, LexiconRules(boundaries=boundaries), order
    )
    return counted, NgramTree([each.counts for each in counted.orders(order, continuation=False)])


def table_sizes(franchise, dish):
    sizes, here = [], franchise.dishes[dish]["first_bin"]
    while here:
        sizes += [franchise.bins[here]["size"]] * franchise.bins[here]["tables"]
        here = franchise.bins[here]["next"]
    return sizes


@given(st.lists(st.tuples(st.integers(0, 5), st.booleans()), max_size=120))
def test_the_seating_holds_together_under_any_adds_and_removes(steps):
    # Dishes 0 and 1 are in the root, 2 and 3 in one child, and 4 and 5 in a grandchild.
    parents, restaurants = np.array([-1, -1, 0, 1, 2, 3]), np.array([0, 0, 1, 1, 2, 2])
    franchise = seating.empty_franchise(parents, restaurants, np.arange(3), 400)
    own, from_base, draws = Counter(), 0, np.random.default_rng(0)
    for dish, adding in steps:
        if adding or not own[dish]:
            p = seating.probability(franchise, dish, 0.5)
            from_base += seating.seat(franchise, dish, p, draws)
            own[dish] += 1
        else:
            from_base -= seating.unseat(franchise, dish, draws)
            own[dish] -= 1
    sizes = [table_sizes(franchise, dish) for dish in range(6)] + [[], []]
    for dish, ngram in enumerate(franchise.dishes):
        assert ngram["customers"] == sum(sizes[dish]) == own[dish] + len(sizes[dish + 2])
        assert ngram["tables"] == len(sizes[dish])
        assert min(sizes[dish], default=1) >= 1
    assert from_base == len(sizes[0] + sizes[1])
    for room, counts in enumerate(franchise.restaurants):
        both = sizes[2 * room] + sizes[2 * room + 1]
        assert (counts["customers"], counts["tables"]) == (sum(both), len(both))
        total = sum(seating.probability(franchise, 2 * room + i, 0.5) for i in (0, 1))
        assert total == pytest.approx(1)


def stirling(customers, tables, discount):
    """The summed weight of all ways to seat so many at so many tables."""
    if not (customers and tables):
        return float(customers == tables)
    joining = (customers - 1 - discount * tables) * stirling(customers - 1, tables, discount)
    return stirling(customers - 1, tables - 1, discount) + joining


def seating_weight(dishes, discount, strength):
    """Of one restaurant, from each dish's customers and tables."""
    customers, tables = map(sum, zip(*dishes, strict=True))
    weight = math.prod(strength + discount * t for t in range(1, tables))
    weight /= math.prod(strength + c for c in range(1, customers))
    return weight * math.prod(stirling(c, t, discount) for c, t in dishes)


def test_the_table_counts_follow_the_exact_posterior():
    # Without markers: a opens the line, a follows a 4 times, and b follows a once.
    _, tree = tree_of("aaaaab", 2, "none")
    tree.franchise.levels[:] = [(0.3, 0.8), (0.6, 1.5)]
    exact = {
        (upper, lower): seating_weight([(4, upper), (1, 1)], 0.6, 1.5)
        * seating_weight([(upper + 1, lower), (1, 1)], 0.3, 0.8)
        * (1 / 3) ** (lower + 1)
        for upper, lower in product(range(1, 5), range(1, 6))
    }
    gibbs.seat_at_one_table_each(tree.franchise, tree.tokens)
    seen, draws, tables = Counter(), np.random.default_rng(1), tree.franchise.dishes["tables"]
    for _ in range(40_000):
        gibbs.reseat(tree.franchise, tree.tokens, tree.base, draws)
        seen[tables[2], tables[0]] += 1 / 40_000
    for state, weight in exact.items():
        assert seen[state] == pytest.approx(weight / sum(exact.values()), abs=0.008)


def test_context_lengths_follow_the_exact_posterior():
    # In "aaab" three tokens may use the context a: with chance B(stops + 2, passes + 1) / B(2, 1).
    _, tree = tree_of("aaab", 2, "none")
    tree.franchise.levels[:] = (0.5, 1.0)
    exact = Counter()
    for first, second, b in product((0, 1), repeat=3):
        a, passes = first + second, first + second + b
        prior = math.gamma(3 - passes + 2) * math.gamma(passes + 1)
        for upper, lower in product(range(a + 1), range(1, 4)):
            weight = seating_weight([(a, upper), (b, b)], 0.5, 1)
            weight *= seating_weight([(3 - a + upper, lower), (1, 1)], 0.5, 1) / 3 ** (lower + 1)
            exact[a, b] += prior * weight
    orders, draws, seen = gibbs.first_orders(tree, 2.0, 1.0), np.random.default_rng(2), Counter()
    for _ in range(20_000):
        gibbs.reseat_with_lengths(tree.franchise, orders, tree.base, draws)
        seen[orders.lengths[1] + orders.lengths[2], orders.lengths[3]] += 1 / 20_000
    for state, weight in exact.items():
        assert seen[state] == pytest.approx(weight / sum(exact.values()), abs=0.015)


def test_discount_and_strength_follow_the_exact_posterior():
    franchise = seating.empty_franchise(np.full(6, -1), np.zeros(6, int), np.zeros(1, int), 9)
    sizes = [9, 4, 1, 1, 1, 2]
    for dish, size in enumerate(sizes):
        seating.resize_table(franchise, dish, 0, size)
    grid = np.array(list(product(np.arange(0.01, 1, 0.02), np.arange(0.05, 14, 0.1))))
    weights = [seating_weight([(c, 1) for c in sizes], d, s) * math.exp(-s) for d, s in grid]
    draws, samples = np.random.default_rng(3), []
    for _ in range(5000):
        hyperparameters.resample(franchise, draws)
        samples.append(franchise.levels[0].item())
    assert np.mean(samples, 0) == pytest.approx(np.average(grid, 0, weights), rel=0.05)


def test_one_table_a_type_and_no_strength_is_kneser_ney(write):
    line = "the cat sat on the mat at the gate"
    training = f"{line}\na rat sat\nthe hat"
    counted, tree = tree_of(training, 4)
    tree.franchise.levels[:] = (0.7, 0)
    gibbs.seat_at_one_table_each(tree.franchise, tree.tokens)
    ids, expected = counted.lexicon.ids_of(["\n<s>", *line, "\n</s>"]), []
    for stop in range(2, len(ids) + 1):
        ngram, number = ids[max(stop - 4, 0) : stop], 0
        for ngrams, symbol in zip(counted.ngrams, ngram, strict=False):
            number = np.searchsorted(ngrams.keys, number * len(counted.lexicon) + symbol)
        dish = tree.dish_spans[len(ngram) - 1].start + number
        expected.append(seating.probability(tree.franchise, int(dish), tree.base))
    options = {"model": "kneser-ney", "order": 4, "set": {"discount": 0.7}, "show": 1}
    result = corpuslab.score(write(line), train=write(training), **options)
    assert list(result.tables["symbols"]["probability"]) == pytest.approx(expected, rel=1e-12)


def test_planted_context_lengths_are_recovered():
    # After a, any symbol. After b, the symbol before that decides; after c, the two before that.
    draws, text = random.Random(0), "abc"
    for _ in range(20_000):
        needed = {"a": "", "b": text[-2], "c": text[-3:-1]}[text[-1]]
        likely = "abc"[sum(map(ord, needed)) % 3]
        text += likely if needed and draws.random() < 0.8 else draws.choice("abc")
    counted, tree = tree_of(text, 7, "none")
    orders, draws = gibbs.first_orders(tree, 1.0, 3.0), np.random.default_rng(0)
    for _ in range(60):
        gibbs.reseat_with_lengths(tree.franchise, orders, tree.base, draws)
        hyperparameters.resample(tree.franchise, draws)
    top = orders.longest >= tree.dish_spans[-1].start
    contexts = counted.ngrams[-1].context[orders.longest[top] - tree.dish_spans[-1].start]
    before, lengths = counted.ngrams[-2].keys[contexts] % len(counted.lexicon), orders.lengths[top]
    usual = [np.bincount(lengths[before == symbol]).argmax() for symbol in range(3)]
    assert usual == [1, 2, 3]


def test_a_refrain_is_listed_whole_and_once(write):
    draws, refrain = random.Random(0), "and the rain it raineth every day"
    words = [f"w{number}" for number in range(60)]
    lines = [" ".join(draws.choices(words, k=8)) for _ in range(120)]
    for number in range(2, 120, 10):
        lines[number] += f" {refrain} {words[number // 2]}"
    table = corpuslab.train(write("\n".join(lines)), phrases=True, unit="word", split="line")
    rows = table.to_dict()["tables"]["phrases"]
    assert (rows[0]["phrase"], rows[0]["count"], rows[0]["line"]) == (refrain, 12, 73)
    assert not any("raineth" in row["phrase"] for row in rows[1:])


def test_phrases_need_the_text(cli):
    cli("train", "--from", "x", "--phrases").assert_refused(2, "--phrases")


@pytest.mark.parametrize("model", ["pitman-yor", "variable-order"])
def test_the_seed_decides_the_model(model):
    def score(seed):
        options = {"model": model, "order": 3, "set": {"sweeps": 6}, "seed": seed}
        return corpuslab.score("essay", train="harbour", **options).summary["perplexity"]

    assert score(1) == score(1) != score(2)


@pytest.fixture
def as_in_a_terminal():
    """A job that a shell starts in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.skipif(os.name == "nt", reason="it sends itself a signal")
@pytest.mark.parametrize(
    ("command", "options"), [(corpuslab.train, {"model": "pitman-yor"}), (corpuslab.segment, {})]
)
def test_ctrl_c_keeps_the_work_so_far(as_in_a_terminal, command, options):
    def press(activity, done, total):
        if activity.startswith("Sampling") and done == 4:
            os.kill(os.getpid(), signal.SIGINT)

    with progress.reporting_to(press):
        result = command("tabi", save="kept", **options)
    assert result.summary["sweeps"] == len(result.tables["trace"]) == 5
    again = command(*["tabi"] * (command is corpuslab.segment), from_="kept")
    assert again.summary == result.summary
    assert any("Ctrl-C after 5 sweeps" in warning for warning in again.warnings)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_climbing_trace_has_not_settled():
    noise = np.random.default_rng(0).normal(size=40)
    assert has_settled(noise - 1000)
    assert not has_settled(noise - 1000 + 2 * np.arange(40))


def test_the_time_left_follows_the_pace():
    clock = Clock()
    clock.update("Sampling", 1, 100, 50.0)
    clock.update("Sampling", 11, 100, 60.0)
    assert clock.time_left == "1:29 left"
    clock.update("Scoring", 12, 100, 61.0)
    assert clock.time_left == ""


@pytest.mark.slow
def test_variable_order_on_alice(data):
    results = {}
    for model, sweeps in ("variable-order", 60), ("pitman-yor", 12):
        options = {"model": model, "order": 10, "set": {"sweeps": sweeps}}
        trained = corpuslab.train(data / "textbook/alice.train.txt", save=model, **options)
        scored = corpuslab.score(data / "textbook/alice.test.txt", from_=model)
        results[model] = trained.summary["contexts"], scored.summary["perplexity"]
    assert results["variable-order"][0] < results["pitman-yor"][0] * 2 / 3
    assert results["pitman-yor"][1] < 3.40  # modified Kneser-Ney's
    assert results["variable-order"][1] <= 3.45


@pytest.mark.slow
def test_pitman_yor_on_brown(data, write):
    lines = (data / "brown/brown.txt").read_text("utf-8").splitlines()
    held_out = write("\n".join(lines[9::10]))
    del lines[9::10]
    options = {"unit": "word", "model": "pitman-yor", "set": {"sweeps": 15}}
    result = corpuslab.score(held_out, train=write("\n".join(lines)), **options)
    assert result.summary["perplexity"] <= 461.64  # modified Kneser-Ney's, from KenLM
