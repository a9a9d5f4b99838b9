"""The library, the samples and the catalogue."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Button

from corpuslab.output.result import Result
from corpuslab.output.table import Table
from corpuslab.tui.dialogs import Question
from corpuslab.tui.rows import Rows
from corpuslab.tui.session import Call
from corpuslab.tui.views.view import View

if TYPE_CHECKING:
    from corpuslab.tui.browsing import TableBrowser

_ACTIONS = {"use": "Use", "compare": "Compare with", "add": "Add a file", "remove": "Remove"}


@dataclass
class TextChosen(Message):
    name: str
    as_other: bool


class Texts(View):
    TITLE = "Texts"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("c", "compare", "Compare"),
        Binding("a", "add", "Add"),
        Binding("delete", "remove", "Remove", show=False),
    ]

    def wanted(self) -> Call:
        return Call("corpus list")

    def controls(self) -> Iterator[Widget]:
        return (Button(label, id=name, compact=True) for name, label in _ACTIONS.items())

    def body(self) -> Iterator[Widget]:
        yield Rows(opens_on_click=False)

    def sentence(self, result: Result) -> str:
        return "Enter uses a text. One from the catalogue is fetched first, if you agree."

    async def on_button_pressed(self, event: Button.Pressed) -> None:
        await self.run_action(str(event.button.id))

    def choose(self, row: dict[str, Any], rank: int) -> None:
        self.action_use()

    def action_use(self, as_other: bool = False) -> None:
        if not (row := self._current()):
            return
        chosen = TextChosen(row["name"], as_other)
        if row["where"] != "catalogue":
            self.post_message(chosen)
            return
        question = Question(f"Download {row['name']}? {row['about']}. {row['terms']}", "Fetch")
        self.app.push_screen(
            question, partial(self._change, Call("corpus fetch", (row["name"],)), chosen)
        )

    def action_compare(self) -> None:
        self.action_use(as_other=True)

    def action_add(self) -> None:
        def add(answer: list[str] | None) -> None:
            if answer:
                path, name = answer[0], answer[1] or "-".join(Path(answer[0]).stem.split())
                self._change(Call("corpus add", (name, path)), TextChosen(name, False), answer)

        self.app.push_screen(
            Question("Keep a copy of a file, a folder or a zip archive.", "Add", path="", name=""),
            add,
        )

    def action_remove(self) -> None:
        if not (row := self._current()) or row["where"] != "library":
            self.say("Only a text of the library can be removed.", error=True)
            return
        question = Question(f"Remove the library's copy of {row['name']}?", "Remove")
        self.app.push_screen(
            question, partial(self._change, Call("corpus remove", (row["name"],)), None)
        )

    def _change(self, call: Call, chosen: TextChosen | None, answer: list[str] | None) -> None:
        def done(result: Result) -> None:
            self.notify(" ".join([result.sentence, *result.warnings]), markup=False)
            self.update(again=True)
            if chosen:
                self.post_message(chosen)

        if answer is not None:
            self.start(call.run, done)

    def _current(self) -> dict[str, Any] | None:
        rows = self.query_one(Rows)
        return rows.row(rows.cursor) if rows.browser else None

    def _tables(self, result: Result) -> list[str]:
        return ["library"]

    def _browser(self, result: Result, table: str, containing: str) -> "TableBrowser":
        from corpuslab.tui.browsing import TableBrowser

        listed = result.to_dict()["tables"]
        rows = [
            (each["name"], "library", f"{each['bytes']:,} bytes {each['options']}", "")
            for each in listed["library"]
        ]
        rows += [
            (each["name"], "sample", "model-written, to try things on", "")
            for each in listed["samples"]
        ]
        names = {row[0] for row in rows}
        rows += [
            (each["name"], "catalogue", f"{each['title']}: {each['summary']}", each["terms"])
            for each in listed["catalogue"]
            if each["name"] not in names
        ]
        columns = dict(
            zip(("name", "where", "about", "terms"), zip(*rows, strict=True), strict=True)
        )
        return TableBrowser(Table.of("Texts", columns), *self._sorting)
