"""Contexts and the concordance, which answer as one types."""

from collections.abc import Iterator
from typing import Any

from textual.widget import Widget
from textual.widgets import Checkbox, Input, Select

from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.sdk.commands import declarations
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.tui.dialogs import Reading
from corpuslab.tui.rows import Rows
from corpuslab.tui.session import Call, Session
from corpuslab.tui.tick import Tick
from corpuslab.tui.views.view import View


class _Searching(View):
    WAITING = "Type a string."

    def on_input_changed(self) -> None:
        self.update(patient=True)

    def on_checkbox_changed(self) -> None:
        self.update()

    def on_input_submitted(self) -> None:
        self.query_one(Rows).focus()


class Contexts(_Searching):
    TITLE, FILE_NAME = "Contexts", "contexts.csv"

    def controls(self) -> Iterator[Widget]:
        yield Input(placeholder="a string", compact=True, id="string")
        sides = [(f"what stands {side}", side) for side in ("after", "before")]
        yield Select(sides, allow_blank=False, compact=True, id="side")
        yield Tick("by the model")

    def call(self) -> Call | None:
        session, side = self.session, str(self.query_one("#side", Select).value)
        model = {"model": DEFAULT_MODEL, **session.model} if self.query_one(Checkbox).value else {}
        return (
            Call(side, (str(session.text), string), model | session.recipe)
            if (string := self.typed("string"))
            else None
        )

    def choose(self, row: dict[str, Any], rank: int) -> None:
        if self.shown:
            parts = [self.shown.arguments[1], row["context"]][
                :: 1 if self.shown.command == "after" else -1
            ]
            self.look_up((" " * (self.session.recipe.get("unit") == "word")).join(parts))


class Concordance(_Searching):
    TITLE, FILE_NAME = "Concordance", "concordance.csv"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.text: str | None = None  # if it is not the session's own

    def controls(self) -> Iterator[Widget]:
        yield Input(placeholder="a string", compact=True, id="string")
        yield Tick("pattern")
        orders = [
            ("in the text's order" if each == "text" else f"by the {each}", each)
            for each in declarations(PluginRegistry())["kwic"].parameters["sort"].allowed
        ]
        yield Select(orders, allow_blank=False, compact=True, id="sort")

    def leave_text(self) -> None:
        self.text = None

    def search(self, string: str, text: str | None) -> None:
        self.text = text
        with self.prevent(Input.Changed, Checkbox.Changed):
            self.query_one(Input).value, self.query_one(Checkbox).value = string, False
        self.update()

    def call(self) -> Call | None:
        sort = self.query_one("#sort", Select).value
        options = {
            "regex": self.query_one(Checkbox).value,
            "sort": None if sort == "text" else sort,
        }
        arguments = str(self.text or self.session.text), self.typed("string")
        return Call("kwic", arguments, options | self.session.recipe) if arguments[1] else None

    def choose(self, row: dict[str, Any], rank: int) -> None:
        if self.result and (source := self.result._tables["hits"].source):
            self.app.push_screen(Reading(f"{row['file']}, line {row['line']}", *source(rank)))
