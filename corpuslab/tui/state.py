"""The state that the views share, and running a command in the background."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

import corpuslab
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.output.result import Result
from corpuslab.runtime import progress
from corpuslab.runtime.errors import CorpuslabError, describe
from corpuslab.runtime.memo import Memo
from corpuslab.runtime.parameters import as_flags, command_line, shell_words

_PROGRESS_INTERVAL = 0.1  # seconds


@dataclass
class AppState:
    """The chosen texts and settings, and the cache of texts and models that the views share."""

    text: str | None = None
    other: str | None = None  # the text to compare `text` with
    order: str = ""  # the length of the n-grams to count, as the user typed it
    recipe: dict[str, Any] = field(default_factory=dict)  # how to read, normalise and tokenize
    model: dict[str, Any] = field(default_factory=dict)  # the options `model`, `order` and `set`
    memo: Memo = field(default_factory=Memo)
    # For the menus only. `PluginRegistry.current` would load every hook and delay the first screen.
    registry: PluginRegistry = field(default_factory=PluginRegistry)

    def call(self, command: str, *arguments: str, **options: Any) -> "CommandCall":
        """Return a call of a command on the main text, with the recipe's options."""
        return CommandCall(command, (str(self.text), *arguments), options | self.recipe)

    def join_tokens(self, *tokens: str) -> str:
        return (" " if self.recipe.get("unit") == "word" else "").join(tokens)

    def describe(self) -> str:
        if self.text is None:
            return "Choose a text."
        names = [PurePath(text).name or text for text in (self.text, self.other) if text]
        flags = shell_words(as_flags({"order": self.order, **self.recipe}))
        return f"{' against '.join(names)}  {flags}"


@dataclass(frozen=True)
class CommandCall:
    """A command with its values. An option that is empty, False or 0 is left at its default."""

    command: str
    arguments: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

    def run(self) -> Result:
        function = getattr(corpuslab, self.command.replace(" ", "_"))
        result: Result = function(*self.arguments, **{k: v for k, v in self.options.items() if v})
        return result

    def command_line(self, **more_options: Any) -> str:
        return command_line(self.command, self.arguments, {**self.options, **more_options})


@dataclass(eq=False)
class Job:
    """Slow work, which a view runs in a thread."""

    work: Callable[[], Any]
    on_done: Callable[[Any], None]  # The view calls this with `value`, unless there is an `error`.
    cancelled: bool = False  # The work stops at its next progress report.
    value: Any = None  # the return value of `work`
    error: str | None = None

    def run(self, memo: Memo, on_progress: Callable[[str, float | None], object]) -> None:
        last_report = time.monotonic()

        def report(activity: str, done: int, total: int | None) -> None:
            nonlocal last_report
            if self.cancelled:
                raise _Cancelled
            if time.monotonic() - last_report > _PROGRESS_INTERVAL:
                last_report = time.monotonic()
                on_progress(activity, done / total if total else None)

        try:
            with suppress(_Cancelled), memo.in_use(), progress.reporting_to(report):
                self.value = self.work()
        except Exception as error:
            self.error = str(error) if isinstance(error, CorpuslabError) else describe(error)


class _Cancelled(BaseException):
    """Stops a job. An `Exception` would be caught and reported as a plugin's failure."""
