"""Warns when the two groups are not what they seem, or their units are not independent."""

from collections.abc import Iterator

from corpuslab.sdk.results import quantity
from corpuslab_plugins.comparison.pair import SIDES, A, B, Pair


def independence_warnings(pair: Pair) -> Iterator[str]:
    yield from _unlabelled_rest(pair)
    yield from _overlap(pair)
    if empty := sum(side.empty_works for side in pair.sides):
        yield f"Nothing could be counted in {quantity(empty, 'work')}, now left out."
    yield from _shared_authors(pair) if pair.by is None else _incomplete_units(pair)


def _unlabelled_rest(pair: Pair) -> Iterator[str]:
    for side, letter in SIDES.items():
        keys = [condition.key for condition in pair.inputs[side].reading.selection.unless]
        listed = (each for used in pair.corpora[side].files for each in used.metadata)
        if keys and (unlabelled := sum(not all(map(each.get, keys)) for each in listed)):
            yield (
                f"The rest includes {quantity(unlabelled, 'document')} with no {keys[0]}. "
                f"To leave those out, name the other group with --where-{letter}."
            )


def _overlap(pair: Pair) -> Iterator[str]:
    in_a, in_b = (
        {(used.file.sha256, number) for used in corpus.files for number in used.numbers}
        for corpus in pair.corpora
    )
    if in_a != in_b and (shared := in_a & in_b):
        yield (
            f"Both groups have the same {quantity(len(shared), 'document')}, which makes them look "
            "more alike than they are. Narrow --where-a or --where-b; KEY!=VALUE leaves some out."
        )


def _shared_authors(pair: Pair) -> Iterator[str]:
    for side, name in zip(pair.sides, pair.names, strict=True):
        if len(authors := side.authors()) > 1 and max(authors.values()) > 1:
            yield (
                f"{name} has {authors.total():,} works by {len(authors):,} authors. One author's "
                "works are alike, so a few authors' habits can pass for the whole group's. "
                "Add --by author to count each author once."
            )


def _incomplete_units(pair: Pair) -> Iterator[str]:
    """Warn of works that --by cannot place, and of values that both sides have."""
    unlabelled = {
        (side, document.work)
        for side in pair.sides
        for document, value in zip(side.documents, side.values, strict=True)
        if value is None
    }
    if unlabelled:
        yield (
            f"There is no {pair.by} for {quantity(len(unlabelled), 'work')}, so each is a unit of "
            f"its own. To leave them out, add --where {pair.by}!=."
        )
    if shared := sorted(filter(None, set(pair.sides[A].values) & set(pair.sides[B].values))):
        more = f" and {len(shared) - 1:,} more are" if len(shared) > 1 else " is"
        yield (
            f"The {pair.by} {shared[0]}{more} on both sides, as a unit of each. The test does not "
            "pair them, so it may miss a real difference."
        )
