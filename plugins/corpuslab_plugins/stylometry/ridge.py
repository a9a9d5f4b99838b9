"""The classifier of `attribute`: ridge regression from chunks of text to one-hot authors.

In the dual form, with the chunks' vectors X, their authors Y and their weights w:

    scores(x) = (x Xᵀ + c) α        α = H Y        H = (X Xᵀ + c + diag(λ / w))⁻¹

The constant c stands for an intercept. Holding a work out only changes some weights, so the model
without it follows from H, by the Woodbury identity.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab_plugins.stylometry.classifiers import feature_row, largest_positive
from corpuslab_plugins.stylometry.features import Scaler, Stretches, chunks_of
from corpuslab_plugins.stylometry.works import ReadWork
from corpuslab_plugins.stylometry.written import CULLING, WrittenFeatures

CHUNK, MAX_CHUNKS = 1000, 3000  # tokens in a chunk; chunks in all, unless there are more works
_CHUNKS_OF_A_WORK = 80
_FEATURES = 4000, 10_000  # counted n-grams, and written ones
_PENALTY = 1.0  # λ
# Without an intercept, a held-out work could be told from the others, as all the rows sum to 0.
_CONSTANT = 10.0
_MIN_SHARE_TO_REWEIGH = 0.1  # of an author's chunks. Losing fewer hardly changes the weights.


class RidgeClassifier:
    """`authors` has the indexes in `works` of each author's known works. `known` is still empty."""

    def __init__(
        self, works: Sequence[ReadWork], authors: Sequence[Integers], known: WrittenFeatures
    ) -> None:
        self._works, self._known = works, known
        labelled = [
            (work, author) for author, group in enumerate(authors) for work in group.tolist()
        ]
        most = int(np.clip(MAX_CHUNKS // len(labelled), 1, _CHUNKS_OF_A_WORK))
        chunks = [chunks_of(works[work].size, CHUNK, most) for work, _ in labelled]
        sizes = [len(starts) for starts, _ in chunks]
        remedy = "Give fewer known texts, or use --method delta."
        memory.require(
            sum(sizes) * (16 * sum(sizes) + 12 * sum(_FEATURES)), "The classifier", remedy
        )
        self._known.add(
            [(works[work], own) for (work, _), own in zip(labelled, chunks, strict=True)]
        )
        # For each row, its work and its author.
        self._row_works, self._row_authors = np.repeat(labelled, sizes, axis=0).T
        progress.report("Training the classifier")
        self._scaler = Scaler(self._known.tables, _FEATURES, CULLING)
        self._vectors = self._scaler(*self._known.tables)
        self._targets = np.eye(len(authors))[self._row_authors]
        totals = self._targets.sum(axis=0)
        self._penalties = _PENALTY * (totals / totals.mean())[self._row_authors]  # λ / w
        kernel = np.add(self._vectors @ self._vectors.T, _CONSTANT, dtype=float)
        kernel[np.diag_indices_from(kernel)] += self._penalties
        self._inverse = _invert(kernel)
        self._dual = self._inverse @ self._targets
        self._last_fold: tuple[Sequence[Integers], Floats] = authors, self._dual

    def classify(
        self, work: int, authors: Sequence[Integers]
    ) -> tuple[Floats, list[dict[str, Any]]]:
        """Return each author's score for a work, and the features that put the best above the next.

        `authors` has the known works that may be used. One with none gets a score of -inf.
        """
        features = self._known
        rows: Integers = np.flatnonzero(self._row_works == work)
        if len(rows):
            vector = self._vectors[rows].mean(axis=0)
        else:
            features, text = self._known.blank(), self._works[work].text
            rows = features.add(
                [(self._works[work], chunks_of(len(text), CHUNK, _CHUNKS_OF_A_WORK))]
            )
            vector = self._scaler(*features.tables).mean(axis=0)
        dual = self._dual_for(authors)
        (scores,) = self._scores(vector[None], dual, authors)
        best, second = np.argsort(-scores, kind="stable")[:2].tolist()
        if not np.isfinite(scores[second]):
            return scores, []
        # Only what the text has more of than usual is listed, since that can be quoted. Its values
        # are capped at the typical size, or the list would hold only its names and topics.
        weights = (dual[:, best] - dual[:, second]).astype(np.float32) @ self._vectors
        columns = np.array(largest_positive(weights * vector.clip(0, len(vector) ** -0.5)), int)
        groups = [
            np.flatnonzero(np.isin(self._row_works, authors[each])) for each in (best, second)
        ]
        return scores, self._feature_rows(columns, features, rows, groups)

    def best_for_samples(
        self, work: int, stretches: Stretches, authors: Sequence[Integers]
    ) -> Integers:
        """Return the best author for each of some stretches of a work, judged as works are."""
        parts = [
            np.add(chunks_of(stop - start, CHUNK), start)
            for start, stop in zip(*stretches, strict=True)
        ]
        features, (starts, stops) = self._known.blank(), np.hstack(parts)
        features.add([(self._works[work], (starts, stops))])
        firsts = np.cumsum([0, *(part.shape[1] for part in parts[:-1])])
        sizes = np.diff(firsts, append=len(starts)).astype(np.float32)
        vectors = np.add.reduceat(self._scaler(*features.tables), firsts) / sizes[:, None]
        if self._last_fold[0] is not authors:  # The works of a fold come one after another.
            self._last_fold = authors, self._dual_for(authors)
        return np.asarray(self._scores(vectors, self._last_fold[1], authors).argmax(axis=1))

    def _scores(self, vectors: Floats, dual: Floats, authors: Sequence[Integers]) -> Floats:
        scores = np.add(vectors @ self._vectors.T, _CONSTANT, dtype=float) @ dual
        return np.where([len(group) > 0 for group in authors], scores, -np.inf)

    def _dual_for(self, authors: Sequence[Integers]) -> Floats:
        """Return α for only these works. An author's remaining chunks make up the lost weight."""
        is_out = ~np.isin(self._row_works, np.concatenate(authors))
        lost = (np.bincount(self._row_authors, is_out) / np.bincount(self._row_authors))[
            self._row_authors
        ]
        rows = np.flatnonzero(is_out | (lost > _MIN_SHARE_TO_REWEIGH))
        if not len(rows):
            return np.asarray(self._dual)
        # The inverse of each row's change of penalty. A held-out row's penalty becomes infinite.
        changes = np.where(is_out[rows], 0, -1 / (self._penalties[rows] * lost[rows]))
        block = self._inverse[np.ix_(rows, rows)] + np.diag(changes)
        return np.asarray(
            self._dual - self._inverse[:, rows] @ np.linalg.solve(block, self._dual[rows])
        )

    def _feature_rows(
        self,
        columns: Integers,
        own: WrittenFeatures,
        own_rows: Integers,
        groups: Sequence[Integers],
    ) -> list[dict[str, Any]]:
        """Give each feature's rate in the work and in the two groups of known chunks."""
        found, first = {}, 0
        for kind, ids in enumerate(self._scaler.features):
            chosen = columns[(first <= columns) & (columns < first + len(ids))]
            table, features = self._known.tables[kind], ids[chosen - first]
            sources = [(own.tables[kind], own_rows), *((table, rows) for rows in groups)]
            rates = np.array([each.rates(features, rows) for each, rows in sources])
            for column, feature, values in zip(chosen.tolist(), features, rates.T, strict=True):
                found[column] = feature_row(table.spellings[feature], values)
                found[column] |= {"unit": "written"} if kind else {}
            first += len(ids)
        return [found[column] for column in columns.tolist()]


def _invert(matrix: Floats) -> Floats:
    """Invert a symmetric positive definite matrix in place, by its Cholesky factor."""
    from scipy.linalg import cho_factor, lapack

    factor, _ = cho_factor(matrix.T, overwrite_a=True, check_finite=False)
    inverse: Floats = lapack.dpotri(factor, overwrite_c=True)[0]
    for row in range(len(inverse)):  # LAPACK fills in only the upper triangle.
        inverse[row + 1 :, row] = inverse[row, row + 1 :]
    return inverse
