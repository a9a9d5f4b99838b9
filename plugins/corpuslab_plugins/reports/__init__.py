"""`style`: a report on the style of texts, made of sections that plugins give."""

from importlib import import_module

from corpuslab.hookspecs import Command, Section, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.reports import style

    return [style.style]


@hookimpl
def corpuslab_sections() -> list[Section]:
    from corpuslab_plugins.reports.sections import NAMES

    return [import_module(f"{__name__}.sections.{name}").SECTION for name in NAMES.split()]
