"""Reference values from KenLM, Mochihashi's textbook and Neubig's tutorial."""

import pytest

import corpuslab


@pytest.fixture(scope="module")
def splits(data, tmp_path_factory):
    rows, folder = (
        (data / "brown/brown.txt").read_text().splitlines(True),
        tmp_path_factory.mktemp("brown"),
    )
    (folder / "train.txt").write_text("".join(row for i, row in enumerate(rows) if i % 10 != 9))
    (folder / "test.txt").write_text("".join(rows[9::10]))
    return {
        "alice": (data / "textbook/alice.train.txt", data / "textbook/alice.test.txt"),
        "brown": (folder / "train.txt", folder / "test.txt"),
        "wiki": (data / "tutorial/wiki-en-train.word", data / "tutorial/wiki-en-test.word"),
        "toy": (data / "tutorial/01-train-input.txt", data / "tutorial/01-test-input.txt"),
    }


@pytest.mark.parametrize(
    ("name", "unit", "order", "expected"),
    [
        ("alice", "char", 3, (6.02024, 6.02024, 0, 28346)),
        ("alice", "char", 5, (3.74881, 3.74881, 0, 28346)),
        ("brown", "word", 3, (461.6373, 392.62546, 2168, 106661)),
        ("brown", "word", 5, (453.50245, 385.67666, 2168, 106661)),
        ("brown", "char", 5, (4.00565, 4.00565, 0, 577903)),
        ("wiki", "word", 2, (335.74633, 193.28061, 496, 4734)),
    ],
)
def test_kenlms_perplexities(splits, name, unit, order, expected):
    train, test = splits[name]
    summary = corpuslab.score(test, train=train, unit=unit, order=order, raw=True).summary
    keys = "perplexity", "perplexity_without_oov", "oov", "tokens"
    assert tuple(map(summary.get, keys)) == pytest.approx(expected, rel=1e-5)


def test_the_textbooks_cross_validation(data):
    expected = {
        1: -332599.66,
        0.5: -332101.93,
        0.1: -331775.59,
        0.01: -331866.05,
        0.001: -332058.43,
    }
    options = {"model": "additive", "order": 2, "vocabulary": "closed", "no_shuffle": True}
    path = data / "textbook/alice.shuffled.txt"
    trials = corpuslab.tune(path, grid={"alpha": list(expected)}, **options).tables["trials"]
    assert dict(zip(trials["alpha"], trials["log_likelihood"], strict=True)) == pytest.approx(
        expected, abs=0.01
    )
    assert corpuslab.score(path, **options).summary["perplexity"] == pytest.approx(10.349, abs=5e-4)


def test_the_textbooks_unseen_trigram(data, write):
    options = {"model": "additive", "order": 3, "vocabulary": "closed", "set": {"alpha": 1e-4}}
    path = data / "textbook/alice.full.txt"
    assert corpuslab.train(path, **options).summary["vocabulary"] == 43
    symbols = corpuslab.score(write("onk"), train=path, show=1, **options).tables["symbols"]
    assert symbols["probability"][2] == pytest.approx(1e-4 / (1054 + 43e-4))


@pytest.mark.parametrize(
    ("name", "bits", "known"), [("toy", 6.709899, 0.8), ("wiki", 10.527337, 0.895226)]
)
def test_neubigs_unigram_model(splits, name, bits, known):
    train, test = splits[name]
    options = {"model": "interpolated", "order": 1, "vocabulary": 10**6, "set": {"lambda": 0.95}}
    summary = corpuslab.score(test, train=train, unit="word", raw=True, **options).summary
    found = summary["cross_entropy"], 1 - summary["oov"] / summary["tokens"]
    assert found == pytest.approx((bits, known), abs=1e-6)


def test_good_turings_unseen_mass(data, write):
    path, options = (
        data / "textbook/alice.txt",
        {"model": "good-turing", "order": 1, "boundaries": "none"},
    )
    mass = corpuslab.count(path, unit="word", spectrum=True).summary["unseen_share"]
    unknown = corpuslab.score(write("zzz"), train=path, unit="word", **options).summary
    assert mass == pytest.approx(0.0484, abs=5e-5)
    assert 1 / unknown["perplexity"] == pytest.approx(mass)
