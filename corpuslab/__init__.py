"""Corpus analysis for the humanities. Each command is a function here, and returns a `Result`.

The functions come from plugins, and are made on first use. `__init__.pyi` lists the built-in ones.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from corpuslab.runtime.errors import CorpuslabError, InputError, UsageError  # noqa: F401
from corpuslab.runtime.version import __version__  # noqa: F401

_FIXED_NAMES = ["CorpuslabError", "InputError", "Result", "UsageError", "__version__"]


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return [*_FIXED_NAMES, *sorted(_commands(built_in_only=True))]
    if name == "Result":
        return import_module("corpuslab.output.result").Result
    if name.isidentifier() and not name.startswith("_"):
        if find_spec(f"corpuslab.{name}"):
            return import_module(f"corpuslab.{name}")
        from corpuslab.hookspecs.registry import is_reserved

        # A reserved name loads only built-in plugins, so any other plugin can import it at load.
        reserved = is_reserved("command", name.partition("_")[0])
        command = (reserved and _commands(built_in_only=True).get(name)) or _commands().get(name)
        if command:
            function = command.function()
            if command.built_in:  # Kept, so that `pickle` finds the same object under its name.
                globals()[name] = function
            return function
    raise AttributeError(f"module 'corpuslab' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*_FIXED_NAMES, "hookspecs", "sdk", "testing", *_commands()]


def _commands(*, built_in_only: bool = False) -> dict[str, Any]:
    from corpuslab.hookspecs.registry import PluginRegistry
    from corpuslab.sdk.commands import declarations

    commands = declarations(PluginRegistry(built_in_only=built_in_only))
    return {each.python_name: each for each in commands.values()}
