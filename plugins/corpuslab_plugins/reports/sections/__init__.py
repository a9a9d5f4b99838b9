"""The built-in sections of the style report: each method, with its presentation."""

from collections.abc import Callable

from corpuslab.hookspecs import Finding, Option, Section


def section(
    title: str, summary: str, *options: Option
) -> Callable[[Callable[..., Finding]], Section]:
    """Declare a function of a `Study` as a section, which takes the function's name."""
    return lambda examine: Section(
        name=examine.__name__, title=title, summary=summary, options=options, examine=examine
    )
