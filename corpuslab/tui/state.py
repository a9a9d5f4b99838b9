"""What the views share: the texts, the settings, and the command that a view stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

import corpuslab
from corpuslab.output.result import Result
from corpuslab.runtime.memo import Memo
from corpuslab.runtime.parameters import command_line


@dataclass(frozen=True)
class Call:
    command: str
    arguments: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

    def run(self) -> Result:
        function = getattr(corpuslab, self.command.replace(" ", "_"))
        result: Result = function(*self.arguments, **{k: v for k, v in self.options.items() if v})
        return result

    def typed(self, **more: Any) -> str:
        return command_line(self.command, self.arguments, {**self.options, **more})


@dataclass
class Session:
    text: str | None = None
    other: str | None = None  # to compare it with
    order: str = ""  # of the n-grams that are counted
    recipe: dict[str, Any] = field(default_factory=dict)
    model: dict[str, Any] = field(default_factory=dict)  # `model`, `order` and `set`
    memory: Memo = field(default_factory=Memo)

    def summary(self) -> str:
        if self.text is None:
            return "Choose a text."
        settings = command_line("", (), {"order": self.order, **self.recipe}).removeprefix(
            "corpuslab"
        )
        names = " against ".join(
            PurePath(each).name or each for each in (self.text, self.other) if each
        )
        return f"{names} {settings}"
