"""The hidden Markov models of `hands`: a state is a hand, and a step is a window of text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import Session
from corpuslab.sdk.results import join_with_and, ngram_noun, quantity
from corpuslab.sdk.texts import Input
from corpuslab_plugins.stylometry import written
from corpuslab_plugins.stylometry.emissions import EMISSIONS
from corpuslab_plugins.stylometry.features import Scaler, Stretches, chunks_of, principal_components
from corpuslab_plugins.stylometry.markov import MarkovChain, baum_welch
from corpuslab_plugins.stylometry.works import ReadWork, group_by_author, read_works
from corpuslab_plugins.stylometry.written import WrittenFeatures

SWITCH = 0.001  # the probability that the hand changes between two windows
MIN_GAIN = 0.5  # nats a window, which each further hand must gain
_KNOWN_FEATURES, _UNKNOWN_FEATURES = (1000, 3000), (500, 3000)  # counted n-grams; written ones
_WINDOWS_OF_AN_AUTHOR, _KNOWN_WINDOWS = 120, 3000  # the most that are learnt from
_PARTS, _CULLING = 10, 80  # A feature must be in 8 of a text's 10 parts, so that names are not.
_COMPONENTS, _MAX_HANDS, _SMOOTHINGS = 5, 8, (5, 15, 1)  # EM starts from means of so many windows.
_FEWEST_WINDOWS, _FEW_WINDOWS, _FEW_KNOWN_WINDOWS = 2, 20, 10


@dataclass(frozen=True)
class Windows:
    """A text cut into windows. The files of a folder follow one another."""

    name: str
    works: list[ReadWork]
    stretches: list[Stretches]  # of each of the works
    size: int
    order: int

    @classmethod
    def read(cls, session: Session, source: Input, order: int, size: int) -> "Windows":
        works = list(read_works(session, [source], order))
        if not works:
            raise InputError(
                f"{source.name} has no {ngram_noun(session.unit, order)} once it is prepared. "
                "Check it with `corpuslab text`."
            )
        return cls(source.name, works, [chunks_of(w.size, size) for w in works], size, order)

    def __len__(self) -> int:
        return sum(len(starts) for starts, _ in self.stretches)

    def add_to(self, features: WrittenFeatures) -> WrittenFeatures:
        features.add(list(zip(self.works, self.stretches, strict=True)))
        return features


@dataclass(frozen=True)
class Decoding:
    path: Integers  # each window's hand
    posterior: Floats  # with shape (windows, hands)
    authors: Sequence[str] | None = None  # the name of each hand, if they are known
    gain: float | None = None  # of two unknown hands over one, in nats a window


def known_hands(
    session: Session,
    windows: Windows,
    sources: Sequence[Input],
    emission: str,
    count: int | None,
    seed: int,
) -> Decoding:
    own = {work.info.identity for work in windows.works}
    known = [w for w in read_works(session, sources, windows.order) if w.info.author]
    if copies := [work.info.name for work in known if work.info.identity in own]:
        session.warn(
            f"The known texts include a copy of {join_with_and(copies[:5])}, which was left out."
        )
    known = [work for work in known if work.info.identity not in own]
    authors = group_by_author([work.info for work in known])
    if count and count > len(authors):
        raise UsageError(
            f"--hands {count} is more than the {len(authors)} known authors. Lower it."
        )
    parts, labels = [], list[int]()
    for number, group in enumerate(authors.values()):
        # An author of few works gives more of each, and none gives more than an equal share.
        most = max(min(_WINDOWS_OF_AN_AUTHOR, _KNOWN_WINDOWS // len(authors)) // len(group), 1)
        for work in map(known.__getitem__, group.tolist()):
            parts.append((work, stretches := chunks_of(work.size, windows.size, most)))
            labels += [number] * len(stretches[0])
    features = WrittenFeatures.new(session.texts.first_recipe(), windows.order)
    features.add(parts)
    sizes = dict(zip(authors, np.bincount(labels).tolist(), strict=True))
    if scarce := [name for name, size in sizes.items() if size < _FEW_KNOWN_WINDOWS]:
        session.warn(
            f"There are under {_FEW_KNOWN_WINDOWS} windows of known text by "
            f"{join_with_and(scarce[:5])}, so their hand may be missed. Add more of their texts."
        )
    scored = windows.add_to(features.blank())
    scaler = Scaler(features.tables, _KNOWN_FEATURES, written.CULLING)
    progress.report("Learning the authors")
    emissions = EMISSIONS[emission](
        scaler(*features.tables), np.array(labels), scaler(*scored.tables), seed
    )
    chosen = _best_authors(emissions, count) if count else list(range(len(authors)))
    chain, names = MarkovChain.sticky(len(chosen), SWITCH), list(authors)
    emissions = emissions[:, chosen]
    return Decoding(
        chain.best_path(emissions), chain.posterior(emissions).states, [names[i] for i in chosen]
    )


def _best_authors(emissions: Floats, count: int) -> list[int]:
    """Add, one at a time, the author who raises the text's likelihood most."""
    chosen: list[int] = []
    for size in range(1, count + 1):
        chain = MarkovChain.sticky(size, SWITCH)
        others = [author for author in range(emissions.shape[1]) if author not in chosen]
        values = [
            chain.posterior(emissions[:, [*chosen, author]]).log_likelihood for author in others
        ]
        chosen.append(others[int(np.argmax(values))])
    return sorted(chosen)


def unknown_hands(session: Session, windows: Windows, count: int | None, seed: int) -> Decoding:
    """Fit Gaussian HMMs to the principal components. Without `count`, add hands while they gain."""
    length, noun = len(windows), ngram_noun(session.unit, 1)
    if length < (least := _FEWEST_WINDOWS * max(count or 2, 2)):
        raise InputError(
            f"{windows.name} has only {quantity(length, 'window')} of {windows.size:,} {noun}s, "
            f"and {least} are needed. Lower --window, or give --known texts."
        )
    if length < _FEW_WINDOWS:
        session.warn(
            f"{windows.name} has only {length} windows, too few to tell a change from chance. "
            "Lower --window, or give --known texts."
        )
    features = windows.add_to(WrittenFeatures.new(session.texts.first_recipe(), windows.order))
    for table in features.tables:
        table.texts = (np.arange(length) * _PARTS // length).tolist()
    vectors = Scaler(features.tables, _UNKNOWN_FEATURES, _CULLING)(*features.tables)
    # Keep four windows or more for each dimension, or the model finds hands in mere noise.
    dimensions = min(max(_COMPONENTS, count or 0), max(length // 4, 1))
    points = principal_components(vectors, dimensions).transform(vectors).astype(float)
    likelihood, best = _fit(points, 1, seed)
    gains = []
    for size in [count] if count else range(2, min(_MAX_HANDS, length // _FEWEST_WINDOWS) + 1):
        value, decoding = _fit(points, size, seed)
        gains.append((value - likelihood) / length)
        if not count and gains[-1] < MIN_GAIN:
            break
        likelihood, best = value, decoding
    # The hands are numbered in order of appearance. Any that the path never enters come last.
    firsts = np.full(best.posterior.shape[1], length)
    np.minimum.at(firsts, best.path, np.arange(length))
    order = np.argsort(firsts, kind="stable")
    gain = gains[0] if count in (None, 2) else None
    return Decoding(np.argsort(order)[best.path], best.posterior[:, order], gain=gain)


def _fit(points: Floats, hands: int, seed: int) -> tuple[float, Decoding]:
    """Return the best of several runs of Baum-Welch, started by k-means on moving averages."""
    from sklearn.cluster import KMeans

    chain, runs = MarkovChain.sticky(hands, SWITCH), []
    for width in _SMOOTHINGS:
        smoothed = uniform_filter1d(points, min(width, len(points) // hands), axis=0)
        if len(np.unique(smoothed, axis=0)) < hands:
            labels = np.arange(len(points)) * hands // len(points)
        else:
            labels = KMeans(hands, n_init=2, random_state=seed % 2**32).fit_predict(smoothed)
        first = gaussian_emissions(points, np.eye(hands)[labels])
        runs.append(
            baum_welch(chain, first, lambda s: gaussian_emissions(points, s), learn_chain=False)
        )
    _, emissions, posterior = max(runs, key=lambda run: run[2].log_likelihood)
    return posterior.log_likelihood, Decoding(chain.best_path(emissions), posterior.states)


def gaussian_emissions(points: Floats, shares: Floats) -> Floats:
    """Estimate a mean for each state and one covariance for all, and return the log-densities."""
    sizes = shares.sum(axis=0)
    means = shares.T @ points / np.maximum(sizes, 1e-12)[:, None]
    covariance = (points.T @ points - (means.T * sizes) @ means) / len(points)
    covariance += 1e-8 * np.eye(len(covariance))  # in case the points of a state coincide
    whitening = np.linalg.inv(np.linalg.cholesky(covariance))
    squares = (((points[:, None] - means) @ whitening.T) ** 2).sum(axis=2)
    constant = np.log(np.diag(whitening)).sum() - len(covariance) * math.log(2 * math.pi) / 2
    return np.asarray(constant - squares / 2)
