"""Says in words whether two groups of works differ, for `compare` and `keywords` alike."""

from corpuslab.sdk.results import format_number, quantity, quoted
from corpuslab_plugins.comparison.pair import SIDES, Pair
from corpuslab_plugins.comparison.permutation import LEVEL, UnitTest
from corpuslab_plugins.comparison.ranking import Ranking

MEANINGS = {
    "js": "Jensen-Shannon: 0 is alike, 1 is nothing in common",
    "units_a": "works in A, or with --by, groups of them",
    "units_b": "likewise in B",
    "p_value": "the share of permutations that differ as much",
}


def describe_units(pair: Pair) -> str:
    """Return "3 works against 5", or with --by, "3 units by author against 5"."""
    a, b = (len(side.units) for side in pair.sides)
    counted = f"{quantity(a, 'unit')} by {pair.by}" if pair.by else quantity(a, "work")
    return f"{counted} against {b:,}"


def with_habits(verdict: str, pair: Pair, ranking: Ranking) -> str:
    """End a sentence with the first n-grams of each side."""
    tops = ((pair.names[side], ranking.top(side, 3)[1]) for side in SIDES)
    habits = [f"{name} favours {quoted(ngrams, pair.unit)}" for name, ngrams in tops if ngrams]
    return f"{verdict}: {', while '.join(habits)}." if habits else f"{verdict}."


def sameness(pair: Pair) -> str:
    return f"{' and '.join(pair.names)} use the same {pair.noun}s in exactly the same proportions."


def group_verdict(pair: Pair, ranking: Ranking, js: float, test: UnitTest | None) -> str:
    """`test` is None if none was made."""
    if js == 0:
        return sameness(pair)
    names = " and ".join(pair.names)
    divergence = f"Jensen-Shannon divergence {format_number(js, 3)} bits"
    if test is None or test.floor is None:
        return (
            f"These texts differ in their {pair.noun}s ({divergence}), but nothing follows about "
            f"{names} as groups: {describe_units(pair)} is too few for a test at {LEVEL:.0%}."
        )
    differ = f"{names} differ in their {pair.noun}s"
    numbers = f"{describe_units(pair)}, {divergence}, p = {_format_p(test.p_value)}"
    if test.p_value > LEVEL:
        return f"{differ} by no more than chance would explain ({numbers})."
    return with_habits(f"{differ} by more than chance would explain ({numbers})", pair, ranking)


def _format_p(p_value: float) -> str:
    """Give two digits, or more if those would put p on the other side of the level."""
    digits = 2 if (float(f"{p_value:.2g}") <= LEVEL) == (p_value <= LEVEL) else 4
    return f"{p_value:.{digits}g}"
