"""The Texts view, in which the user chooses, adds, downloads or removes a text.

The library holds the user's texts, samples come with corpuslab, and the catalogue lists downloads.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Button

from corpuslab.output.result import Result
from corpuslab.output.table import Table
from corpuslab.tui.command_view import CommandView
from corpuslab.tui.state import CommandCall

_BUTTONS = {"use": "Use", "use(True)": "Compare with", "add": "Add a file", "remove": "Remove"}


@dataclass
class TextChosen(Message):
    name: str
    as_other: bool = False  # whether it is the text to compare with


class TextsView(CommandView):
    TITLE, NEEDS_TEXT = "Texts", False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("c", "use(True)", "Compare"),
        Binding("a", "add", "Add"),
        Binding("delete", "remove", "Remove", show=False),
    ]

    def call(self) -> CommandCall:
        return CommandCall("corpus list")

    def controls(self) -> Iterator[Widget]:
        return (Button(label, name=action, compact=True) for action, label in _BUTTONS.items())

    def on_mount(self) -> None:
        self.table.opens_on_click = False

    def sentence(self, result: Result) -> str:
        return "Enter chooses a text. A catalogue text is downloaded first, if you agree."

    def tables(self, result: Result) -> dict[str, Table]:
        """Merge the result's three tables. A local text hides a catalogue entry of its name."""
        tables, rows = result.to_dict()["tables"], []
        for text in tables["library"]:
            rows.append((text["name"], "library", f"{text['bytes']:,} bytes {text['options']}", ""))
        for text in tables["samples"]:
            rows.append((text["name"], "sample", "model-written, to try things on", ""))
        local_names = {row[0] for row in rows}
        for text in tables["catalogue"]:
            if text["name"] not in local_names:
                about = f"{text['title']}: {text['summary']}"
                rows.append((text["name"], "catalogue", about, text["terms"]))  # terms of use
        columns = zip(("name", "where", "about", "terms"), zip(*rows, strict=True), strict=True)
        return {"library": Table.from_columns("Texts", dict(columns))}

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        self.action_use()

    async def on_button_pressed(self, event: Button.Pressed) -> None:
        await self.run_action(str(event.button.name))

    def action_use(self, as_other: bool = False) -> None:
        if not (row := self.table.current_row()):
            return
        chosen = TextChosen(row["name"], as_other)
        if row["where"] == "catalogue":
            fetch = partial(self._change_library, "corpus fetch", row["name"], chosen=chosen)
            self.ask(f"Download {row['name']}? {row['about']}. {row['terms']}", "Fetch", fetch)
        else:
            self.post_message(chosen)

    def action_add(self) -> None:
        def add(path: str, name: str) -> None:
            name = name or "-".join(Path(path).stem.split())
            self._change_library("corpus add", name, path, chosen=TextChosen(name))

        self.ask("Keep a copy of a file, a folder or a zip archive.", "Add", add, path="", name="")

    def action_remove(self) -> None:
        row = self.table.current_row()
        if row and row["where"] == "library":
            remove = partial(self._change_library, "corpus remove", row["name"])
            self.ask(f"Remove the library's copy of {row['name']}?", "Remove", remove)
        else:
            self.set_status("Only a text of the library can be removed.", error=True)

    def _change_library(self, command: str, *names: str, chosen: TextChosen | None = None) -> None:
        def on_done(result: Result) -> None:
            self.notify(" ".join([result.sentence, *result.warnings]), markup=False)
            self.update(force=True)
            if chosen:
                self.post_message(chosen)

        self.start_job(CommandCall(command, names).run, on_done)
