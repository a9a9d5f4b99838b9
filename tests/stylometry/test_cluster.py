"""`cluster`, and its mixtures."""

import math
import random
from collections import Counter
from itertools import chain
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.stats import multivariate_t, zscore
from sklearn.metrics import adjusted_rand_score, silhouette_score
from sklearn.mixture import GaussianMixture

import corpuslab
from corpuslab_plugins.stylometry.dirichlet_process import Prior, sample_partitions
from corpuslab_plugins.stylometry.mixtures import Mixture
from styles import author, in_lines, rows

METHODS = ["auto", "ward", "mixture", "infinite"]


@pytest.fixture
def shelf(write):
    for number in range(3):
        text = author(number)
        for title in "abcde":
            write(in_lines(text()), f"shelf/author{number}_{title}.txt")
    return "shelf"


def test_em_and_bic_equal_scikit_learns():
    random = np.random.default_rng(0)
    points = (
        random.normal(size=(90, 3)) * np.repeat([1, 0.5, 2], 30)[:, None]
        + np.arange(90)[:, None] // 30 * 4
    )
    start = Mixture.of_partition(points, np.minimum(np.arange(90) // 25, 2), floor=0)
    expected = GaussianMixture(
        3,
        covariance_type="spherical",
        tol=1e-9,
        reg_covar=0,
        weights_init=start.weights,
        means_init=start.means,
        precisions_init=1 / start.variances,
    ).fit(points)
    found = start.improved(points, floor=0)
    assert found.bic(points) == approx(expected.bic(points), abs=0.01)
    assert found.variances == approx(expected.covariances_, 0.01)
    assert found.posterior(points) == approx(expected.predict_proba(points), abs=0.01)
    assert sorted(start.improved(points, floor=2).variances)[:2] == [2, 2]


def partitions(size):
    """Every way to label the points, with the clusters numbered in order of appearance."""
    found = [()]
    for _ in range(size):
        found = [(*labels, new) for labels in found for new in range(max(labels, default=-1) + 2)]
    return found


@pytest.mark.parametrize("fixed", [False, True])
def test_the_sampler_equals_the_exact_posterior(fixed):
    points = np.array([[-1, 0.2], [-0.8, -0.3], [0.1, 0], [1, 0.9], [1.3, 0.4]])
    prior, exact = Prior(concentration=1.5, kappa=0.3, a=2.0, b=0.4), {}

    def marginal(own):  # The coordinates of a cluster's points are jointly Student's t.
        shape = prior.b / prior.a * np.kron(np.eye(len(own)) + 1 / prior.kappa, np.eye(2))
        return multivariate_t(shape=shape, df=2 * prior.a).pdf(own.ravel())

    for labels in partitions(len(points)):
        clusters = [points[np.array(labels) == k] for k in set(labels)]
        if len(clusters) == 2 or not fixed:
            exact[labels] = math.prod(
                1.5 * math.factorial(len(c) - 1) * marginal(c) for c in clusters
            )
    samples = sample_partitions(
        points, np.array([0, 1, 0, 1, 0]), prior, 0, fixed=fixed, sweeps=40_000
    )
    drawn = [tuple(map(list(dict.fromkeys(row)).index, row)) for row in samples.labels.tolist()]
    counts, total = Counter(drawn), sum(exact.values())
    assert set(counts) <= set(exact) and samples.clusters.tolist() == [
        max(row) + 1 for row in drawn
    ]
    assert (
        max(abs(counts[labels] / len(drawn) - value / total) for labels, value in exact.items())
        < 0.01
    )
    assert np.ptp(samples.log_posteriors[:200] - np.log([exact[row] for row in drawn[:200]])) < 1e-6


@pytest.mark.parametrize("chunk", [None, 1000])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_three_authors(shelf, method, chunk):
    result = corpuslab.cluster(shelf, method=method, chunk=chunk)
    members = rows(result, "members")
    assert result.summary["clusters"] == 3 and len(members) == (45 if chunk else 15)
    assert all(
        row["cluster"] == int(row["text"][6]) + 1 and row["probability"] > 0.99 for row in members
    )
    assert result.summary["clusters_low"] <= 3 <= result.summary["clusters_high"]
    for count in 1, 2, 5:
        asked = corpuslab.cluster(shelf, method=method, chunk=chunk, clusters=count)
        assert set(asked.tables["members"]["cluster"]) == set(range(1, count + 1))


@pytest.mark.parametrize(
    ("texts", "chunk"), [(1, 1000), (3, 500), (4, None), (9, None), (30, None)]
)
def test_one_author_is_one_cluster(write, texts, chunk):
    for seed in range(3):
        text = author(seed)
        paths = [write(text(12_000 if chunk else 2000)) for _ in range(texts)]
        result = corpuslab.cluster(paths, chunk=chunk)
        assert result.summary["clusters"] == 1 and "no clear division" in result.sentence


def test_the_components_and_the_tree_by_hand(shelf):
    counts = [Counter(path.read_text().split()) for path in sorted(Path(shelf).iterdir())]
    pooled = sum(counts, Counter())
    words = [word for word in pooled if sum(word in each for each in counts) >= 12]
    words = sorted(words, key=lambda word: (-pooled[word], word))[:50]
    vectors = zscore(np.sqrt([[each[word] / 3000 for word in words] for each in counts]))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    axes = np.linalg.svd(vectors - vectors.mean(axis=0))[2]
    result = corpuslab.cluster(shelf, features=50, method="ward")
    loadings = result.tables["loadings"].set_index("feature").loc[words]
    for name, axis in zip(("pc1", "pc2"), axes, strict=False):
        axis *= np.sign(axis @ loadings[name])
        assert list(loadings[name]) == approx(axis, abs=1e-4)
        assert list(result.tables["members"][name]) == approx(
            (vectors - vectors.mean(axis=0)) @ axis, abs=1e-4
        )
    for row in rows(result, "choices"):
        labels = fcluster(linkage(vectors, "ward"), row["clusters"], "maxclust")
        assert row["silhouette"] == approx(silhouette_score(vectors, labels), abs=1e-5)


def test_chunks_run_across_lines_and_markers_are_quoted(write):
    plain = in_lines(author(0)(4400), 7)
    marked = in_lines(author(1)(4600).replace("w0 ", "w399 "), 7)
    result = corpuslab.cluster(
        [write(plain, "a.txt"), write(marked, "b.txt")], chunk=1000, split="line", culling=0
    )
    places = [
        (r["text"], r["chunk"], r["start"], r["end"], r["line"]) for r in rows(result, "members")
    ]
    assert places[3:6] == [
        ("a.txt", 4, 3000, 4400, 429),
        ("b.txt", 1, 0, 1000, 1),
        ("b.txt", 2, 1000, 2000, 143),
    ]
    assert places[-1][2:4] == (4000, 4600)
    marker = next(row for row in rows(result, "markers") if row["cluster"] == 2)
    assert (marker["feature"], marker["file"]) == ("w399", "b.txt")
    assert (
        "w399" in marker["example"] and marker["example"] in marked.split("\n")[marker["line"] - 1]
    )
    result.save("chart.svg")
    assert {"a.txt", "cluster 2"} <= set(ElementTree.parse("chart.svg").getroot().itertext())


def test_the_posterior_over_the_number_of_clusters(shelf):
    choices = corpuslab.cluster(shelf, method="infinite").tables["choices"].set_index("clusters")
    assert choices["probability"].sum() == approx(1) and choices["probability"].idxmax() == 3


def test_unspaced_text_goes_by_character_pairs():
    result = corpuslab.cluster(["tabi", "mori"], chunk=500, clusters=2)
    assert (result.settings["unit"], result.settings["order"]) == ("char", 2)
    members = result.tables["members"]
    assert adjusted_rand_score(members["text"], members["cluster"]) == 1


def test_mistakes(cli, write):
    cli("cluster", "essay", "harbour").assert_refused(1, "only 2 texts", "--chunk")
    cli("cluster", "essay", "--chunk", "500", "--clusters", "4").assert_refused(1, "4 are needed")
    cli("cluster", "essay", "--method", "kmeans").assert_refused(2, "ward")
    cli("cluster", "essay", "essay", "essay").assert_refused(1, "nothing to compare")
    for method in METHODS:
        assert (
            cli("cluster", "essay", "essay", "harbour", "harbour", "--method", method).status == 0
        )


@pytest.mark.slow
def test_real_novels(data):
    chance, paths = random.Random(0), sorted(data.glob("novels-en/*.txt"))
    authors, indexes = [paths[first : first + 3] for first in range(0, 75, 3)], []
    for count in 3, 4, 6, 8:
        members = corpuslab.cluster([*chain(*chance.sample(authors, count))]).tables["members"]
        indexes.append(adjusted_rand_score(np.arange(3 * count) // 3, members["cluster"]))
    assert np.mean(indexes) >= 0.85
    ones = [corpuslab.cluster(works, chunk=5000).summary["clusters"] == 1 for works in authors]
    assert np.mean(ones) >= 0.9
