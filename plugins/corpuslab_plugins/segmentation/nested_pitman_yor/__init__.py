"""The built-in segmenter: a nested Pitman-Yor model.

`word_model` is the bigram model of words, and `spelling` the n-gram model of the characters inside
them. The sampler is imported, and compiled, only when it is used.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from corpuslab.hookspecs import Chain, Option, Segmenter, Unsplit

if TYPE_CHECKING:
    from corpuslab_plugins.pitman_yor.seating import Array


def learn(
    text: Unsplit, chain: Chain, sweeps: int, longest: int, spelling: int
) -> dict[str, Array]:
    from corpuslab_plugins.segmentation.nested_pitman_yor import sampler

    return sampler.freeze(sampler.run_sampler(text, chain, sweeps, longest, spelling), text.ids)


def cut(text: Unsplit, arrays: Mapping[str, Array]) -> Array:
    from corpuslab_plugins.segmentation.nested_pitman_yor import forward_backward, sampler

    return forward_backward.best_cuts(sampler.thaw(arrays, text), text.ids)


SEGMENTER = Segmenter(
    name="nested-pitman-yor",
    summary="A bigram model of words over an n-gram model of their spelling. Gibbs-sampled.",
    options=(
        Option("sweeps", "Passes over the text.", 200, 1),
        Option("longest", "The most characters in a word.", 16, 1, 32),
        Option("spelling", "The spelling model's order; 0 chooses it from the text.", 0, 0, 5),
    ),
    learn=learn,
    cut=cut,
)
