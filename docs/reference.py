"""Generates the command reference and the API reference: python docs/reference.py"""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from types import NoneType
from typing import Any, Union, get_args, get_origin

import corpuslab
from corpuslab.cli.commands import help_label, usage
from corpuslab.cli.delivery import OUTPUT
from corpuslab.cli.menu import Menu
from corpuslab.hookspecs import Contribution
from corpuslab.hookspecs.registry import KINDS, PluginRegistry
from corpuslab.runtime.parameters import NamedParameter, OptionSet
from corpuslab.sdk import HIDING, MODEL, PREPARING, READING, Session
from corpuslab.sdk.commands import Declaration

Row = tuple[str, ...]

MODULES = ("corpuslab", "corpuslab.sdk", "corpuslab.hookspecs", "corpuslab.testing")
SESSION_MEMBERS = ("open", "count", "train", "warn", "result", "unit")
_NOTICE = "<!-- Made by docs/reference.py. Change the program, and run that. -->"
_API_INTRODUCTION = """\
These names keep working in later versions; everything else may change. See
[Output](output.md#from-python) for how to use a result, and the [plugin reference](plugins.md) for
how the parts of a plugin fit together. `Integers`, `Floats` and `Flags` stand for numpy arrays of
integers, floats and Booleans."""
_UNDOCUMENTED = {
    "__version__": "The version of corpuslab, as a string.",
    "hookimpl": "The decorator that marks a plugin's function as a hook.",
}
_SHARED = {each.name: each for each in (READING, PREPARING, HIDING, MODEL, OUTPUT)}
_MENU = Menu(PluginRegistry(built_in_only=True))
_COMMANDS = {each.python_name: each for each in _MENU.declarations.values()}


def pages() -> dict[str, str]:
    """The text of each generated page, by file name."""
    parts = {"commands.md": _commands_page(), "api.md": _api_page()}
    return {name: "\n\n".join(filter(None, page)) + "\n" for name, page in parts.items()}


def _commands_page() -> Iterator[str]:
    yield from ("# Commands and options", _NOTICE)
    yield (
        "`--help` after a command shows all its options, and `corpuslab --version` shows the "
        "version. An option marked … may be repeated."
    )
    yield " · ".join(map(_link, [*_MENU.declarations, "Shared options", "Built-in plugins"]))
    for declaration in _MENU.declarations.values():
        yield from _command_section(declaration)
    yield from ("## Shared options", "Each command above says which of these sets it takes.")
    for name, options in _SHARED.items():
        yield from (f"### {name.capitalize()} options", _option_table(options.parameters.values()))
    parameters = (p for each in _MENU.declarations.values() for p in each.parameters.values())
    flags = {each.plugin: each.flag for each in parameters if each.plugin}
    rows = (
        _plugin_row(flag, each)
        for kind, flag in sorted(flags.items())
        for each in _MENU.registry.all(KINDS[kind])
    )
    yield from ("## Built-in plugins", _table(("option", "what it is", "`--set`"), rows))


def _command_section(command: Declaration) -> Iterator[str]:
    prose, _, verbatim = f"{command.summary} {command.details}".partition("\n\n    ")
    links = []
    for options, parameters in command.shared:
        hidden = ", ".join(f"`{each.flag}`" for each in parameters if each.hidden)
        links.append(_set_link(options) + (f" (except {hidden})" if hidden else ""))
    if command.has_result:
        links.append(_set_link(OUTPUT))
    shared = f" Shared options: {', '.join(links)}." if links else ""
    yield f"## {command.name}"
    yield f"`{' '.join(['corpuslab', command.name, *usage(command)])}` — {_prose(prose)}{shared}"
    if verbatim:
        yield f"    {verbatim}"
    if own := _own_parameters(command):
        yield _option_table(own)


def _own_parameters(command: Declaration) -> list[NamedParameter]:
    """The command's own parameters, and the shared options whose help or default it changes."""
    changed = (
        each
        for options, parameters in command.shared
        for each in parameters
        if each != _SHARED[options.name].parameters[each.name]
    )
    return [each for each in (*command.own_parameters, *changed) if not each.hidden]


def _option_table(parameters: Iterable[NamedParameter]) -> str:
    rows = (
        (f"`{help_label(each)}`{' …' * each.is_repeated}", _prose(each.help), each.shown_default)
        for each in parameters
    )
    return _table(("argument or option", "effect", "default"), rows)


def _plugin_row(flag: str, contribution: Contribution) -> Row:
    options = (
        f"`{each.name}={each.typed_default}` {_prose(each.summary)}"
        for each in contribution.options
    )
    return f"`{flag} {contribution.name}`", _prose(contribution.summary), " ".join(options)


def _api_page() -> Iterator[str]:
    yield from ("# Python API", _NOTICE, _API_INTRODUCTION, " · ".join(map(_link, MODULES)))
    first_names: dict[int, str] = {}  # by id(), since two modules may export the same object
    for module in map(import_module, MODULES):
        yield f"## {module.__name__}"
        yield " · ".join(_link(f"{module.__name__}.{name}", f"`{name}`") for name in module.__all__)
        for name in module.__all__:
            value, full_name = getattr(module, name), f"{module.__name__}.{name}"
            yield f"### `{full_name}`"
            if first_names.setdefault(id(value), full_name) != full_name:
                yield f"The same as {_link(first_names[id(value)])}."
            elif module is corpuslab and name in _COMMANDS:
                yield from _command_function(_COMMANDS[name], value)
            elif inspect.isclass(value):
                yield from _class(value)
            elif inspect.isfunction(value):
                yield from (_text_block(_signature(name, value)), *_docstring(value.__doc__))
            elif isinstance(value, OptionSet):
                yield f"The {_set_link(value, 'commands.md')} options, to pass to `command`."
            else:
                yield from _docstring(_constant_docstrings().get(name) or _UNDOCUMENTED[name])


def _command_function(command: Declaration, function: Any) -> Iterator[str]:
    shared = command.parameters.keys() - {each.name for each in _own_parameters(command)}
    yield _text_block(_signature(command.python_name, function, shared))
    yield from _docstring(function.__doc__, shared)
    if links := ", ".join(_set_link(options, "commands.md") for options, _ in command.shared):
        yield f"`**options` are the shared options: {links}."


def _class(cls: type) -> Iterator[str]:
    if issubclass(cls, Exception):
        yield _text_block(f"class {cls.__name__}({', '.join(b.__name__ for b in cls.__bases__)})")
    elif cls is not Session and not getattr(cls, "_is_protocol", False):  # Users make neither.
        yield _text_block(_signature(f"class {cls.__name__}", cls).removesuffix(" -> None"))
    yield from _docstring(cls.__doc__)
    for name in SESSION_MEMBERS if cls is Session else [n for n in vars(cls) if n[0] != "_"]:
        member = getattr(cls, name)
        if isinstance(member, property | cached_property):
            getter: Any = member.fget if isinstance(member, property) else member.func
            heading = f"{name}: {_annotation(inspect.signature(getter).return_annotation)}"
        elif inspect.isroutine(member) and name not in inspect.get_annotations(cls):
            heading = _signature(name, member)
        else:
            continue  # a field's default
        yield from (f"**`{cls.__name__}.{heading}`**", *_docstring(member.__doc__))


def _signature(name: str, function: Any, shared: Iterable[str] = ()) -> str:
    """The signature without private parameters, and with `**options` for the `shared` ones."""
    signature = inspect.signature(function)
    parts: list[str] = []
    for each in signature.parameters.values():
        if each.name == "self" or each.name.startswith("_") or each.name in shared:
            continue
        if each.kind is each.KEYWORD_ONLY and not any(part[0] == "*" for part in parts):
            parts.append("*")
        star = "*" if each.kind is each.VAR_POSITIONAL else ""
        # The repr of a function has its address, which differs from run to run.
        shown = "..." if callable(each.default) else repr(each.default)
        default = "" if each.default is each.empty else f" = {shown}"
        parts.append(f"{star}{each.name}: {_annotation(each.annotation)}{default}")
    if shared:
        parts.append("**options")
    has_type = signature.return_annotation is not signature.empty
    returns = f" -> {_annotation(signature.return_annotation)}" if has_type else ""
    line = f"{name}({', '.join(parts)}){returns}"
    if len(line) <= 100 or "self" in signature.parameters:  # A method's heading is one line.
        return line
    return "\n".join([f"{name}(", *(f"    {part}," for part in parts), f"){returns}"])


def _annotation(annotation: Any) -> str:
    if get_origin(annotation) is Union:
        members = get_args(annotation)
        return " | ".join("None" if each is NoneType else _annotation(each) for each in members)
    written = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    return re.sub(r"\b(?:collections|corpuslab|os|typing)\.(?:[a-z_]+\.)*", "", written)


def _docstring(docstring: str | None, omitted: Iterable[str] = ()) -> Iterator[str]:
    """A Google-style docstring as Markdown paragraphs, without the `omitted` arguments."""
    # An indented block is an example, a formula, or the entries under a heading such as "Args:".
    pieces = re.split(
        r"^(?:(\w+):\n)?((?:(?: {4}|>>>).*(?:\n+|\Z))+)",
        inspect.cleandoc(docstring or ""),
        flags=re.MULTILINE,
    )
    for prose, heading, block in zip(
        pieces[::3], [*pieces[1::3], ""], [*pieces[2::3], ""], strict=True
    ):
        yield _escape(prose.strip())
        block = textwrap.dedent(block).strip()
        if heading in ("Args", "Attributes", "Raises"):
            entries = (entry.partition(": ") for entry in re.split(r"\n+(?=\S)", block))
            items = [f"- `{k}`: {_prose(text)}" for k, _, text in entries if k not in omitted]
            yield "\n".join([f"{heading}:\n", *items]) if items else ""
        elif heading in ("Returns", "Yields"):
            yield f"{heading}: {_prose(block)}"
        elif block:
            yield from (f"{heading}:" if heading else "", _text_block(block))


@cache
def _constant_docstrings() -> dict[str, str]:
    """The string that follows each top-level assignment. Python itself does not keep these."""
    docstrings = {}
    for path in sorted(Path(corpuslab.__file__).parent.rglob("*.py")):
        for pair in pairwise(ast.parse(path.read_text("utf-8")).body):
            match pair:
                case ast.Assign([ast.Name(name)]), ast.Expr(ast.Constant(str(text))):
                    docstrings[name] = text
    return docstrings


def _set_link(options: OptionSet, page: str = "") -> str:
    return f"[{options.name}]({page}#{options.name}-options)"


def _link(heading: str, text: str = "") -> str:
    anchor = heading.lower().replace(".", "").replace(" ", "-")
    return f"[{text or heading}](#{anchor})"


def _text_block(text: str) -> str:
    return f"```text\n{text}\n```"


def _table(columns: Row, rows: Iterable[Row]) -> str:
    lines = (
        " | ".join(cell.replace("|", r"\|") for cell in row)
        for row in [columns, ("---",) * len(columns), *rows]
    )
    return "\n".join(f"| {line} |" for line in lines)


def _prose(text: str) -> str:
    return _escape(" ".join(text.split()))


def _escape(text: str) -> str:
    """Put markers such as <s> in backticks, or Markdown would take them for HTML tags."""
    return re.sub(r"(`[^`]*`)|</?\w+>", lambda match: match[1] or f"`{match[0]}`", text)


if __name__ == "__main__":
    for name, page in pages().items():
        Path(__file__).with_name(name).write_text(page, "utf-8", newline="\n")
