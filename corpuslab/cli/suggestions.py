"""What may come next on an unfinished command line."""

from collections.abc import Sequence
from dataclasses import dataclass

import click

from corpuslab import hookspecs
from corpuslab.errors import CorpuslabError
from corpuslab.host import PluginRegistry
from corpuslab.texts.recipe import FOLDS

PLUGIN_FLAGS: dict[str, type[hookspecs.Contribution]] = {
    "distance": hookspecs.Distance,
    "divergence": hookspecs.Divergence,
    "generator": hookspecs.Generator,
    "keyness": hookspecs.Keyness,
    "model": hookspecs.Smoother,
    "reader": hookspecs.Reader,
    "sections": hookspecs.Section,
    "segmenter": hookspecs.Segmenter,
}
_FILE_ARGUMENTS = ("paths", "likelihood", "prior")
_FREE_ARGUMENTS = ("string", "observed")


@dataclass(frozen=True)
class Suggestions:
    words: Sequence[str] = ()
    files: bool = False  # The shell lists those: it knows its own quoting.


def suggest(root: click.Context, line: str) -> Suggestions:
    """`line` ends at the cursor. Of `--flag=value`, only the value is completed."""
    from click.shell_completion import split_arg_string

    # The stand-in for the cursor makes a word even after a space.
    *typed, unfinished = split_arg_string(line + "\0")
    typed, unfinished = typed[1:], unfinished.removesuffix("\0")
    if unfinished.startswith("--") and "=" in unfinished:
        flag, unfinished = unfinished.split("=", 1)
        typed.append(flag)
    try:
        found = _all_that_fit(root, typed, unfinished)
    except CorpuslabError:  # A mistake earlier in the line, which Enter will explain.
        return Suggestions()
    return Suggestions([word for word in found.words if word.startswith(unfinished)], found.files)


def _all_that_fit(root: click.Context, typed: Sequence[str], unfinished: str) -> Suggestions:
    command, position, only_arguments = root.command, 0, False
    awaited: click.Parameter | None = None
    for word in typed:
        if awaited:
            awaited = None
        elif word == "--":
            only_arguments = True
        elif word.startswith("-") and word != "-" and not only_arguments:
            option = _options(command, root).get(word)
            awaited = option if option and not option.is_flag else None
        elif isinstance(command, click.Group):
            if not (inner := command.get_command(root, word)):
                return Suggestions()
            command = inner
        else:
            position += 1

    if awaited:
        return _values(awaited, unfinished)
    if unfinished.startswith("-") and not only_arguments:
        return Suggestions(list(_options(command, root)))
    if isinstance(command, click.Group):
        return Suggestions(command.list_commands(root))
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for index, argument in enumerate(arguments):
        if index == position or argument.nargs == -1:
            return _arguments(str(command.name), argument)
    return Suggestions()


def _options(command: click.Command, root: click.Context) -> dict[str, click.Option]:
    return {
        name: option
        for option in command.get_params(root)
        if isinstance(option, click.Option) and not option.hidden
        for name in (*option.opts, *option.secondary_opts)
    }


def _values(option: click.Parameter, unfinished: str) -> Suggestions:
    metavar = option.metavar or ""
    if metavar == "TEXT":
        return _texts()
    if metavar == "FILE":
        return Suggestions(files=True)
    # In a metavar the choices are in lower case; N and 2-6 only show a form.
    words = [word for word in metavar.split("|") if word.islower()]
    if option.name in PLUGIN_FLAGS:
        words += [
            each.name for each, _ in PluginRegistry().contributions(PLUGIN_FLAGS[option.name])
        ]
    if option.name == "fold":
        words += FOLDS
    earlier = unfinished[: unfinished.rfind(",") + 1] if "[," in metavar else ""
    return Suggestions([earlier + word for word in words])


def _arguments(command: str, argument: click.Argument) -> Suggestions:
    from corpuslab.library import entries, shipped

    if isinstance(argument.type, click.Choice):
        return Suggestions([str(choice) for choice in argument.type.choices])
    if (command, argument.name) == ("fetch", "names"):
        return Suggestions(list(shipped.catalogue()))
    if (command, argument.name) == ("remove", "names"):
        return Suggestions(entries.names())
    if (command, argument.name) == ("add", "name") or argument.name in _FREE_ARGUMENTS:
        return Suggestions()
    return Suggestions(files=True) if argument.name in _FILE_ARGUMENTS else _texts()


def _texts() -> Suggestions:
    from corpuslab.library import entries, shipped

    return Suggestions(sorted({*entries.names(), *shipped.samples()}), files=True)
