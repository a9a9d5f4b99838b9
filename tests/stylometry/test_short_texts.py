"""The classifier of `attribute`, and the choice between it and Delta."""

import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from sklearn.linear_model import Ridge

import corpuslab
from corpuslab_plugins.stylometry import ridge
from styles import author, rows


@pytest.fixture
def known(write):
    """The authors have one vocabulary. They differ in their marks, which Delta cannot see."""
    text, chance = author(0), random.Random(0)

    def by(mark, size):
        return " ".join(word + mark * (chance.random() < 0.2) for word in text(size).split())

    for name, mark in {"ann": ";", "bob": ",", "cy": "!"}.items():
        for title, size in zip("abc", (2000, 3000, 5000), strict=True):
            write(by(mark, size), f"known/{name}_{title}.txt")
        for number in range(3):
            write(by(mark, 400), f"letters/{name}_{number}.txt")
    return "known"


def test_auto_takes_the_method_that_is_right_more_often(known):
    result = corpuslab.attribute("letters", known=known)
    found, by_delta = (
        rows(result, "attributions"),
        rows(corpuslab.attribute("letters", known=known, method="delta"), "attributions"),
    )
    assert all(row["predicted"] == row["author"] and row["score_margin"] > 0 for row in found)
    # Each work gives as many samples as fit, 5 + 7 + 12.
    assert {(r["method"], r["accuracy"], r["samples"], r["sample_tokens"]) for r in found} == {
        ("classifier", 1, 72, 400)
    }
    assert "Of 72 known samples of 400 words, the classifier gives 100%" in result.sentence
    assert by_delta[0]["accuracy"] < 0.6 and result.summary["leave_one_out_correct"] == 9

    distances = {(row["text"], row["author"]): row["distance"] for row in rows(result, "authors")}
    for row, delta in zip(found, by_delta, strict=True):
        assert row["nearest"] == delta["predicted"]
        assert (row["margin"] < 0) == (delta["predicted"] != row["predicted"])
        assert row["margin"] == approx(
            distances[row["text"], row["runner_up"]] - distances[row["text"], row["predicted"]]
        )
    assert any(row["margin"] < 0 for row in found)
    for row in rows(result, "features")[:2]:
        assert (
            ";" in row["feature"]
            and row["feature"] in row["example"]
            and row["file"] == "ann_0.txt"
        )
        assert row["per_1000"] > 0 == row["per_1000_runner_up"]


def test_auto_keeps_delta_where_it_makes_no_mistake(write):
    for seed in range(3):
        text = author(seed, spread=1)
        for name in f"known/{'xyz'[seed]}_a", f"known/{'xyz'[seed]}_b", f"new/{seed}":
            write(text(), f"{name}.txt")
    result = corpuslab.attribute("new", known="known")
    assert {(row["method"], row["accuracy"]) for row in rows(result, "attributions")} == {
        ("delta", 1)
    }
    for row in rows(result, "features"):
        assert (
            row["feature"] in row["example"]
            and row["example"] in next(Path().glob(f"*/{row['file']}")).read_text()
        )


@pytest.mark.parametrize(
    "options",
    [
        {"open_set": True},
        {"features": 50},
        {"distance": "burrows"},
        {"culling": 50},
        {"model": "witten-bell"},
    ],
)
def test_their_own_options_select_delta_and_the_models(known, options):
    (row,) = rows(corpuslab.attribute("letters/ann_0.txt", known=known, **options), "attributions")
    assert (row["method"], row["samples"]) == ("model" if "model" in options else "delta", 72)
    assert row["accuracy"] < 0.6 and row["score_margin"] is None
    with pytest.raises(corpuslab.UsageError, match="--method"):
        corpuslab.attribute("letters", known=known, method="classifier", **options)


def test_a_models_accuracy_is_measured_on_samples_of_many_lines(write):
    for seed in range(2):
        text = author(seed, spread=1.5)
        for name in "ab":
            write("\n".join(text(7) for _ in range(300)), f"known/{'xy'[seed]}_{name}.txt")
    result = corpuslab.attribute(
        write(text(300)), known="known", model="witten-bell", order=1, split="line"
    )
    assert [(r["accuracy"], r["samples"]) for r in rows(result, "attributions")] == [(1, 28)]


def test_one_work_an_author_cannot_be_tested(known):
    for path in Path(known).glob("*_[ab].txt"):
        path.unlink()
    found = rows(corpuslab.attribute("letters", known=known), "attributions")
    assert {
        (row["method"], row["accuracy"], row["predicted"] == row["author"]) for row in found
    } == {("classifier", None, True)}


def test_a_held_out_work_is_scored_as_by_refitting(known, monkeypatch):
    made = []
    monkeypatch.setattr(ridge, "_CONSTANT", 1e5)  # as good as a free intercept
    original = ridge.RidgeClassifier.__init__
    monkeypatch.setattr(
        ridge.RidgeClassifier,
        "__init__",
        lambda self, *rest: original(self, *rest) or made.append(self),
    )
    scores = (
        corpuslab.attribute(known=known, method="classifier")
        .tables["authors"]
        .set_index(["text", "author"])["score"]
    )
    vectors, works, authors = made[0]._vectors, made[0]._row_works, made[0]._row_authors
    assert np.linalg.norm(vectors, axis=1) == approx(1, abs=1e-5) and len(vectors) == 30
    for work, path in enumerate(sorted(Path(known).iterdir())):
        kept = works != work
        weights = 10 / np.bincount(authors[kept])[authors[kept]]  # Every author weighs 10 chunks.
        model = Ridge(1.0).fit(vectors[kept].astype(float), np.eye(3)[authors[kept]], weights)
        assert list(scores[path.name].sort_index()) == approx(
            model.predict(vectors[~kept]).mean(axis=0), abs=1e-4
        )


@pytest.mark.slow
def test_samples_from_held_out_novels(data, write):
    chance = random.Random(0)
    Path("known").mkdir()
    for number, path in enumerate(sorted(data.glob("novels-en/*.txt"))):
        if number % 3:
            shutil.copy(path, "known")
            continue
        words = path.read_text("utf-8").split()
        for sample, size in enumerate([500, 2000] * 8):
            write(
                " ".join(words[chance.randrange(len(words) - size) :][:size]),
                f"new/{path.stem}{sample}.txt",
            )
    table = corpuslab.attribute("new", known="known").tables["attributions"]
    right = (table["predicted"] == table["author"]).groupby(table["tokens"] > 1000).mean()
    assert right[False] >= 0.74 and right[True] >= 0.9
