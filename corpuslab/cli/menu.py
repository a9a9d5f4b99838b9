"""The commands that the command line offers: the plugins' commands, `explore` and `completion`."""

import os
import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Annotated, Any

from corpuslab.cli import completion as tab
from corpuslab.cli import streams
from corpuslab.corpus.cache import LIMIT_VARIABLE
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.runtime.errors import CorpuslabError, UsageError
from corpuslab.sdk import Parameter, TextName, command
from corpuslab.sdk.commands import Declaration, Group, declarations


class Menu:
    def __init__(self, registry: PluginRegistry) -> None:
        self.registry = registry

    @cached_property
    def declarations(self) -> dict[str, Declaration]:
        explore, completion = _without_result(self.explore), _without_result(self.completion)
        return {"explore": explore, **declarations(self.registry), "completion": completion}

    def entries(self, group: str | None = None) -> dict[str, Declaration | Group]:
        """Return the commands and groups that may follow `corpuslab`, or the name of a group."""
        entries: dict[str, Declaration | Group] = {}
        for name, each in self.declarations.items():
            if group is None:
                entries[name.partition(" ")[0]] = each.group or each
            elif each.group and each.group.name == group:
                entries[name.partition(" ")[2]] = each
        return entries

    def explore(
        self,
        texts: Annotated[Sequence[TextName], "A text, and perhaps one to compare it with."] = (),
        *,
        no_cache: Annotated[bool, "Neither read nor write the cache."] = False,
    ) -> None:
        """Use the whole tool in the terminal, with no flags to learn."""
        if len(texts) > 2 or "-" in texts:
            raise UsageError(
                "explore takes a file or a name, and perhaps a second to compare it with. "
                "Put more in a folder."
            )
        if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
            raise CorpuslabError(
                "explore needs a terminal. In a script, use the other commands: corpuslab --help"
            )
        from corpuslab.tui.app import Explorer

        if no_cache:
            os.environ[LIMIT_VARIABLE] = "0"  # for every command that it runs
        Explorer(list(map(str, texts))).run()

    def completion(
        self,
        shell: Annotated[str, Parameter("bash, zsh or fish.", choices=tuple(tab.SCRIPTS))],
        *,
        line: Annotated[str | None, Parameter("Complete this line.", hidden=True)] = None,
    ) -> None:
        """Print the script that makes Tab complete these commands.

        Put one line in your shell's start-up file:

            ~/.bashrc                   eval "$(corpuslab completion bash)"
            ~/.zshrc                    eval "$(corpuslab completion zsh)"
            ~/.config/fish/config.fish  corpuslab completion fish | source
        """
        text = tab.SCRIPTS[shell] if line is None else tab.answer(line, self.entries, self.registry)
        streams.print_data(text.encode(errors="surrogateescape"))


def _without_result(function: Callable[..., Any]) -> Declaration:
    return Declaration(command()(function), has_result=False)
