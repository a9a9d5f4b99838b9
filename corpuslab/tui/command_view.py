"""What every view does: run one command, and show one of its tables."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, Select, Static

from corpuslab.output.cells import bar, format_text
from corpuslab.output.document import asides
from corpuslab.output.result import Result
from corpuslab.tui.dialogs import Question
from corpuslab.tui.jobs import Ended, Job, Progressed
from corpuslab.tui.rows import Rows
from corpuslab.tui.session import Call, Session

if TYPE_CHECKING:
    from corpuslab.tui.browsing import TableBrowser

_NGRAM_COLUMNS = ("ngram", "phrase", "context", "symbol", "nearest")


@dataclass
class LookUp(Message):
    """Asks for a string's concordance."""

    string: str
    text: str | None


class View(Vertical):
    TITLE: ClassVar[str]
    FILE_NAME: ClassVar[str] = "table.csv"
    WAITING: ClassVar[str] = ""  # what to say while it has no command

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.result: Result | None = None
        self.shown: Call | None = None  # the command whose result is on the screen
        self.table = ""
        self.job: Job | None = None
        self._asked: Call | None = None
        self._next: Job | None = None
        self._sorting: tuple[str | None, bool] = None, False

    def call(self) -> Call | None:
        """The command that its controls stand for. There is a text."""
        raise NotImplementedError

    def controls(self) -> Iterator[Widget]:
        yield from ()

    def body(self) -> Iterator[Widget]:
        yield Rows()

    def compose(self) -> ComposeResult:
        tables: Select[str] = Select([], compact=True, prompt="table", id="tables")
        yield Horizontal(*self.controls(), tables, classes="controls")
        yield Static(id="sentence", markup=False)
        yield from self.body()
        yield VerticalScroll(Static(id="status", markup=False), id="messages", can_focus=False)
        yield Static(id="command", markup=False)

    def on_mount(self) -> None:
        self.query_one("#tables").display = False

    def wanted(self) -> Call | None:
        return self.call() if self.session.text else None

    def update(self, *, again: bool = False, patient: bool = False) -> None:
        """Runs its command, unless that is the one that it last ran."""
        call = self.wanted()
        if call is not None and call == self._asked and not again:
            return
        self._asked, self._sorting = call, (None, False)
        if call is None:
            self._drop_jobs()
            self._clear(self.WAITING if self.session.text else "Choose a text under Texts.")
        else:
            self.start(
                partial(self._answered, call, self.containing()), self._show_answer, patient=patient
            )

    def start(
        self, work: Callable[[], Any], then: Callable[[Any], None], *, patient: bool = False
    ) -> None:
        """A `patient` job lets the one before it finish, which may be reading the text it needs."""
        if patient and self.job and not self.job.cancelled:
            self._next = Job(work, then)
            return
        self._drop_jobs()
        self.job = Job(work, then)
        self.say("Working… Escape cancels.")
        self.job.start(self, self.session.memory)

    def cancel(self) -> None:
        if self.job:
            self._drop_jobs()
            self._asked = None
            if self.shown != self.wanted():
                self._clear("")
            self.say("Cancelled. F5 starts it again.")

    def forget(self) -> None:
        """So that the next update runs its command again."""
        self._asked = None

    def leave_text(self) -> None:
        """The text or the settings have changed."""

    def on_progressed(self, event: Progressed) -> None:
        if event.job is self.job:
            done = "" if event.share is None else f" {bar(20 * event.share):<20} {event.share:.0%}"
            self.say(f"{event.activity}…{done}  Escape cancels.")

    def on_ended(self, event: Ended) -> None:
        if event.job is not self.job:
            return
        self.job, following, self._next = None, self._next, None
        if following:
            self.start(following.work, following.then)
        elif event.error is None:
            self.say("")
            event.job.then(event.answer)
        else:
            if self.shown != self._asked:  # Old figures must not stand under new controls.
                self._clear("")
            self.say(event.error, error=True)

    def say(self, message: str, *, error: bool = False) -> None:
        status = self.query_one("#status", Static)
        status.update("\n".join(map(format_text, message.split("\n"))))
        status.set_class(error, "error")

    def containing(self) -> str:
        return ""

    def typed(self, name: str) -> str:
        return self.query_one(f"#{name}", Input).value

    def sentence(self, result: Result) -> str:
        return result.sentence

    def command_line(self) -> str:
        if not (self.shown and self.result):
            return ""
        first = next(iter(self._tables(self.result)), "")
        return self.shown.typed(
            seed=self.result.settings.get("seed"), table=self.table * (self.table != first)
        )

    def browse(self) -> None:
        """Another table of the same result, or another order or filter."""
        if self.result and self.shown == self._asked:
            self.start(
                partial(self._browser, self.result, self.table, self.containing()), self._show_rows
            )
        else:
            self.update(again=True)

    def on_select_changed(self, event: Select.Changed) -> None:
        if event.select.id != "tables":
            self.update()
        elif (
            event.value == event.select.value
            and isinstance(event.value, str)
            and event.value != self.table
        ):
            self.table, self._sorting = event.value, (None, False)
            self.browse()

    def on_rows_sorted(self, event: Rows.Sorted) -> None:
        self._sorting = event.column, event.descending
        self.browse()

    def on_rows_chosen(self, event: Rows.Chosen) -> None:
        self.choose(event.row, event.rank)

    def choose(self, row: dict[str, Any], rank: int) -> None:
        if ngram := next(filter(None, map(row.get, _NGRAM_COLUMNS)), None):
            in_other = self.table.endswith("_b")
            self.look_up(ngram, self.session.other if in_other else None)

    def look_up(self, ngram: str, text: str | None = None) -> None:
        string = re.sub(r"\\(</?s>|<unk>)|</?s>|<unk>", lambda match: match[1] or "", ngram)
        self.post_message(LookUp(string, text))

    def export(self) -> None:
        if not (result := self.result):
            self.say("There is nothing to save yet.", error=True)
            return
        table = self.table or None

        def save(name: str) -> None:
            whole = name.lower().endswith(
                (".html", ".md", ".json", ".xlsx", ".svg", ".png", ".pdf")
            )
            self.start(
                lambda: result.save(os.path.expanduser(name), table=None if whole else table),
                lambda _: self.say(f"Wrote {name}"),
            )

        self.ask_for_file(
            "Save as .csv, .xlsx, .html, .json, .md, or a figure as .svg", self.FILE_NAME, save
        )

    def ask_for_file(self, question: str, name: str, then: Callable[[str], None]) -> None:
        def named(answer: list[str] | None) -> None:
            if answer and os.path.exists(os.path.expanduser(path := answer[0])):
                self.app.push_screen(
                    Question(f"{path} is there already. Replace it?", "Replace"),
                    lambda yes: None if yes is None else then(path),
                )
            elif answer:
                then(answer[0])

        self.app.push_screen(Question(question, "Save", file=name), named)

    def _tables(self, result: Result) -> list[str]:
        return [name for name in result._tables if name != "rejections"]

    def _answered(
        self, call: Call, containing: str
    ) -> tuple[Call, Result, str, TableBrowser | None]:
        result = call.run()
        names = self._tables(result)
        table = self.table if self.table in names else next(iter(names), "")
        return call, result, table, self._browser(result, table, containing)

    def _browser(self, result: Result, table: str, containing: str) -> TableBrowser | None:
        from corpuslab.tui.browsing import TableBrowser

        return TableBrowser(result._tables[table], *self._sorting, containing) if table else None

    def _show_answer(self, answer: tuple[Call, Result, str, TableBrowser | None]) -> None:
        self.shown, self.result, self.table, browser = answer
        names, tables = self._tables(self.result), self.query_one("#tables", Select)
        tables.display = len(names) > 1
        with tables.prevent(Select.Changed):
            tables.set_options((name.replace("_", " "), name) for name in names)
            tables.value = self.table or Select.NULL
        self._show_rows(browser)

    def _show_rows(self, browser: TableBrowser | None) -> None:
        assert self.result is not None
        self.query_one(Rows).show(browser)
        self.query_one("#sentence", Static).update(format_text(self.sentence(self.result)))
        self.query_one("#command", Static).update(format_text(self.command_line()))
        said = sorted(asides(self.result._view(None)), reverse=True)
        if browser is not None and len(browser) < browser.table.length:
            said.insert(
                0, f"{len(browser):,} of {browser.table.length:,} rows; Ctrl+S saves them all."
            )
        self.say("\n".join(said))
        self.displayed()

    def displayed(self) -> None:
        """A result has just been put on the screen."""

    def _clear(self, sentence: str) -> None:
        self.result = self.shown = None
        self.query_one(Rows).show(None)
        self.query_one("#sentence", Static).update(sentence)
        self.query_one("#command", Static).update("")
        self.say("")
        self.displayed()

    def _drop_jobs(self) -> None:
        if self.job:
            self.job.cancelled = True
        self.job = self._next = None
