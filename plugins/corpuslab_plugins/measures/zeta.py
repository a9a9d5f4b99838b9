"""Craig's Zeta (Burrows 2007, Craig and Kinney 2009), minus 1 so that it runs from -1 to 1.

The score is the share of A's segments that have the n-gram, minus the share of B's segments.
"""

from corpuslab.hookspecs import Contrast, Keyness, Option
from corpuslab_plugins.measures.information import Floats


def score(contrast: Contrast, segment: int) -> Floats:
    assert contrast.spread is not None
    in_a, in_b = contrast.spread(segment)
    return in_a - in_b


KEYNESS = Keyness(
    name="zeta",
    summary="Craig's Zeta: used all through one text, and avoided in the other.",
    options=(Option("segment", "N-grams per segment, up to 1/4 of the shorter text.", 2000, 1),),
    score=score,
)
