"""Writes corpuslab/__init__.pyi from the commands' declarations: python docs/stub.py

The functions of the API are made at run time, so editors and mypy need this file to see them.
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

import corpuslab
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.runtime.parameters import REQUIRED, NamedParameter
from corpuslab.sdk.commands import Declaration, declarations

PATH = Path(__file__).parent.parent / "corpuslab/__init__.pyi"
_HEAD = """\
# Made by docs/stub.py. Change a command's declaration, and run that.
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict, Unpack

from corpuslab import hookspecs as hookspecs
from corpuslab import sdk as sdk
from corpuslab import testing as testing
from corpuslab.output.result import Result
from corpuslab.runtime.errors import CorpuslabError, InputError, UsageError
from corpuslab.runtime.version import __version__
"""


def stub() -> str:
    commands = declarations(PluginRegistry(built_in_only=True)).values()
    classes: dict[str, str] = {}  # the name of each TypedDict, by its body
    functions = ["\n".join(_function(each, classes)) + "\n" for each in commands]
    names = "".join(f'    "{name}",\n' for name in corpuslab.__all__)
    typed = [f"class {name}(TypedDict, total=False):\n{body}" for body, name in classes.items()]
    return "\n".join([_HEAD, f"__all__ = [\n{names}]\n", *typed, *functions])


def _function(declaration: Declaration, classes: dict[str, str]) -> Iterator[str]:
    yield f"def {declaration.python_name}("
    yield from (f"    {_typed(each)}," for each in declaration.own_parameters if each.positional)
    if options := [
        f"    {_typed(each)}," for each in declaration.own_parameters if not each.positional
    ]:
        yield from ("    *,", *options)
    if shared := [each for _, parameters in declaration.shared for each in parameters]:
        body = "".join(f"    {each.name}: {_type_of(each, optional=True)}\n" for each in shared)
        name = f"_{''.join(each.name.title() for each, _ in declaration.shared)}Options"
        if name in classes.values():  # The command may have changed the type of one.
            name = f"_{declaration.python_name.title()}Options"
        yield f"    **options: Unpack[{classes.setdefault(body, name)}],"
    yield ") -> Result:"
    yield textwrap.indent(f'"""{declaration.docstring(brief=True)}\n"""', "    ")


def _typed(parameter: NamedParameter) -> str:
    default = "" if parameter.default is REQUIRED else f" = {parameter.default!r}"
    return f"{parameter.name}: {_type_of(parameter)}{default}".replace("'", '"')


def _type_of(parameter: NamedParameter, *, optional: bool = False) -> str:
    """With `optional`, None is allowed too; it stands for "not given"."""
    annotation = parameter.api_type | None if optional else parameter.api_type
    written = re.sub(
        r"\b(?:collections\.abc|os|typing)\.", "", inspect.formatannotation(annotation)
    )
    written = written.replace("typing.", "")
    if wrapped := re.fullmatch(r"(Optional|Union)\[(.*)\]", written):
        members = re.split(r", (?![^\[]*\])", wrapped[2]) + ["None"] * (wrapped[1] == "Optional")
        written = " | ".join(members).replace("NoneType", "None")
    return written


if __name__ == "__main__":
    PATH.write_text(stub(), "utf-8", newline="\n")
