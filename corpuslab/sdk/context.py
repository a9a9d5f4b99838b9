"""The state of one run of a command: its options, its plugins, its texts and its log."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from corpuslab.corpus.reading import RunLog
from corpuslab.hookspecs.registry import PluginOptions, PluginRegistry
from corpuslab.runtime.parameters import NamedParameter, command_line

if TYPE_CHECKING:
    from corpuslab.corpus.loader import TextLoader


class RunContext:
    """The base of `Session`: what the built-in commands and the trainer work with."""

    def __init__(
        self,
        command: str,
        registry: PluginRegistry,
        parameters: Mapping[str, NamedParameter],
        own_values: Mapping[str, Any],
        shared_values: Mapping[str, Any],
    ) -> None:
        """`own_values` includes defaults. `shared_values` has only the options that were given."""
        self.command, self.options, self.log = command, dict(shared_values), RunLog()
        self.plugins = PluginOptions(registry, shared_values.get("set", {}))
        self._parameters, self.arguments = parameters, own_values
        self._texts: TextLoader | None = None

    @property
    def texts(self) -> TextLoader:
        if self._texts is None:
            from corpuslab.corpus.loader import TextLoader

            names = [name for p, v in self._own_values() if p.path == "text" for name in _items(v)]
            self._texts = TextLoader(self.options, self.plugins, self.log, names)
        return self._texts

    @property
    def unit(self) -> str:
        """What a token is in this run: "char" or "word"."""
        return self.texts.recipe.unit

    def warn(self, *warnings: str) -> None:
        """Tell the user why a number may mislead. Name the cause and the remedy.

        Args:
            warnings: Whole sentences. A repeated warning is shown once.

        Example:
            >>> session.warn("The text has under 100 words, so the rates are rough.")
        """
        self.log.warnings += warnings

    def command_line(self, **more_options: Any) -> str:
        values = self._own_values()
        arguments = [os.fspath(each) for p, v in values if p.positional for each in _items(v)]
        options = {p.name: value for p, value in values if not p.positional} | self.options
        options.pop("no_cache", None)  # It changes no result.
        return command_line(self.command, arguments, options | more_options)

    def _own_values(self) -> list[tuple[NamedParameter, Any]]:
        return [(self._parameters[name], value) for name, value in self.arguments.items()]


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]
