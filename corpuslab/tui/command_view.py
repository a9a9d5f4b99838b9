"""The base class of the views. A view runs one command, and shows one table of its result."""

from __future__ import annotations

import os
import re
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Checkbox, Input, Select, Static

from corpuslab.output.cells import format_bar, format_lines, format_text
from corpuslab.output.result import Result
from corpuslab.output.table import Table
from corpuslab.tui.dialogs import PromptDialog
from corpuslab.tui.state import AppState, CommandCall, Job
from corpuslab.tui.table_widget import TableWidget

if TYPE_CHECKING:
    from corpuslab.tui.browsing import TableBrowser

_NGRAM_COLUMNS = ("ngram", "phrase", "context", "symbol", "nearest")
_WHOLE_RESULT_FORMATS = (".html", ".md", ".json", ".xlsx", ".svg", ".png", ".pdf")
_Outcome = tuple[CommandCall, Result, str, "TableBrowser | None"]  # The str is the table's name.


@dataclass
class LookUp(Message):
    """Asks the application to show a string's concordance, by default in the main text."""

    string: str
    text: str | None


class CommandView(Vertical):
    """A row of controls above a table. A subclass overrides the methods from `call` to `reset`."""

    TITLE: ClassVar[str]
    FILE_NAME: ClassVar[str] = "table.csv"  # suggested when saving
    PLACEHOLDER: ClassVar[str] = ""  # shown while `call` returns None
    NEEDS_TEXT: ClassVar[bool] = True

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self.table = TableWidget(self.open_row, self.sort_by)
        self.result: Result | None = None
        self.table_name = ""
        self.shown_call: CommandCall | None = None  # the call that gave `result`
        self._requested_call: CommandCall | None = None  # the latest call, perhaps still running
        self.job: Job | None = None  # Only this job may show its result.
        self._queued_job: Job | None = None
        self._sorting: tuple[str | None, bool] = None, False  # the column, and whether descending

    def call(self) -> CommandCall | None:
        raise NotImplementedError

    def controls(self) -> Iterator[Widget]:
        raise NotImplementedError

    def sentence(self, result: Result) -> str:
        return result.sentence

    def tables(self, result: Result) -> dict[str, Table]:
        return {name: table for name, table in result._tables.items() if name != "rejections"}

    def row_filter(self) -> str:
        return ""

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        """Respond to Enter or a click on a row. By default, show its n-gram's concordance."""
        if ngram := next(filter(None, map(row.get, _NGRAM_COLUMNS)), None):
            self.look_up(ngram, in_other=self.table_name.endswith("_b"))

    def result_changed(self) -> None:
        """Called after a result is shown or cleared."""

    def reset(self) -> None:
        """Called when the text or the settings change."""

    def compose(self) -> ComposeResult:
        tables: Select[str] = Select([], compact=True, prompt="table", id="tables")
        tables.display = False
        yield Horizontal(*self.controls(), tables, classes="controls")
        yield Static(id="sentence", markup=False)
        yield self.table
        yield VerticalScroll(Static(id="status", markup=False), id="messages", can_focus=False)
        yield Static(id="command", markup=False)

    def value(self, control: str) -> str:
        widget = self.query_one(f"#{control}")
        assert isinstance(widget, Input | Select)
        return str(widget.value)

    @property
    def is_ticked(self) -> bool:
        return self.query_one(Checkbox).value

    def update(self, *, force: bool = False, queue: bool = False) -> None:
        """Run the command if it has changed, or if `force`. `queue` is as for `start_job`."""
        call = self._current_call()
        if call is not None and call == self._requested_call and not force:
            return
        self._requested_call, self._sorting = call, (None, False)
        if call is None:
            self._cancel_jobs()
            self._clear(self.PLACEHOLDER if self.state.text else "Choose a text under Texts.")
        else:
            work = partial(self._run_call, call, self.row_filter())
            self.start_job(work, self._show_result, queue=queue)

    def invalidate(self) -> None:
        self._requested_call = None

    def update_table(self) -> None:
        if self.result and self.shown_call == self._requested_call:
            work = partial(self._browse, self.result, self.table_name, self.row_filter())
            self.start_job(work, self._show_table)
        else:
            self.update(force=True)

    def sort_by(self, column: str | None, descending: bool) -> None:
        self._sorting = column, descending
        self.update_table()

    def start_job(
        self, work: Callable[[], Any], on_done: Callable[[Any], None], *, queue: bool = False
    ) -> None:
        """Cancel the running job and start another.

        With `queue`, wait for the running job instead: it may be reading a text that both need.
        """
        if queue and self.job and not self.job.cancelled:
            self._queued_job = Job(work, on_done)
            return
        self._cancel_jobs()
        job = self.job = Job(work, on_done)
        self.set_status("Working… Escape cancels.")

        def run() -> None:  # `call_later` posts a message, which is safe from any thread.
            job.run(self.state.memo, partial(self.call_later, self._show_progress, job))
            self.call_later(self._finish_job, job)

        threading.Thread(target=run, daemon=True).start()  # Quitting never waits for a daemon.

    def cancel(self) -> None:
        if self.job:
            self._cancel_jobs()
            self.invalidate()
            if self.shown_call != self._current_call():
                self._clear()
            self.set_status("Cancelled. F5 starts it again.")

    def set_status(self, message: str, *, error: bool = False) -> None:
        status = self.query_one("#status", Static)
        status.update(format_lines(message))
        status.set_class(error, "error")

    def command_line(self) -> str:
        if not (self.shown_call and self.result):
            return ""
        is_default = self.table_name == next(iter(self.tables(self.result)), "")
        table = None if is_default else self.table_name
        return self.shown_call.command_line(seed=self.result.settings.get("seed"), table=table)

    def look_up(self, ngram: str, *, in_other: bool = False) -> None:
        """Show an n-gram's concordance."""
        self.post_message(LookUp(self.as_query(ngram), self.state.other if in_other else None))

    def as_query(self, ngram: str) -> str:
        """The string that finds an n-gram. <s>, </s> and <unk> are dropped, unless escaped."""
        string = re.sub(r"\\(</?s>|<unk>)|</?s>|<unk>", lambda match: match[1] or "", ngram)
        recipe = self.state.recipe
        has_wildcards = recipe.get("unit") == "word" and not recipe.get("raw")
        return re.sub(r"(?=[*＊|｜])", r"\\", string) if has_wildcards else string

    def export(self) -> None:
        if not (result := self.result):
            self.set_status("There is nothing to save yet.", error=True)
            return
        shown_table = self.table_name or None

        def save(path: str) -> None:
            table = None if path.lower().endswith(_WHOLE_RESULT_FORMATS) else shown_table
            work = partial(result.save, path, table=table)
            self.start_job(work, lambda _: self.set_status(f"Wrote {path}"))

        question = "Save as .csv, .xlsx, .html, .json, .md, or a chart as .svg"
        self.ask_for_path(question, self.FILE_NAME, save)

    def ask_for_path(self, question: str, default: str, save: Callable[[str], None]) -> None:
        def on_path(path: str) -> None:
            if os.path.exists(os.path.expanduser(path)):
                self.ask(f"{path} is there already. Replace it?", "Replace", partial(save, path))
            else:
                save(path)

        self.ask(question, "Save", on_path, file=default)

    def ask(self, question: str, button: str, action: Callable[..., None], **fields: str) -> None:
        dialog = PromptDialog(question, button, **fields)
        self.app.push_screen(dialog, lambda texts: None if texts is None else action(*texts))

    def on_checkbox_changed(self) -> None:
        self.update(force=True)

    def on_select_changed(self, event: Select.Changed) -> None:
        name, is_latest = event.value, event.value == event.select.value
        if event.select.id != "tables":
            self.update()
        elif is_latest and isinstance(name, str) and name != self.table_name:
            self.table_name, self._sorting = name, (None, False)
            self.update_table()

    def _current_call(self) -> CommandCall | None:
        return self.call() if self.state.text or not self.NEEDS_TEXT else None

    def _run_call(self, call: CommandCall, row_filter: str) -> _Outcome:
        result = call.run()
        tables = self.tables(result)
        name = self.table_name if self.table_name in tables else next(iter(tables), "")
        return call, result, name, self._browse(result, name, row_filter)

    def _browse(self, result: Result, name: str, row_filter: str) -> TableBrowser | None:
        from corpuslab.tui.browsing import TableBrowser  # numpy would delay the first screen.

        return TableBrowser(self.tables(result)[name], *self._sorting, row_filter) if name else None

    def _show_result(self, outcome: _Outcome) -> None:
        self.shown_call, self.result, self.table_name, browser = outcome
        names, menu = list(self.tables(self.result)), self.query_one("#tables", Select)
        menu.display = len(names) > 1
        with menu.prevent(Select.Changed):
            menu.set_options((name.replace("_", " "), name) for name in names)
            menu.value = self.table_name or Select.NULL
        self._show_table(browser)

    def _show_table(self, browser: TableBrowser | None) -> None:
        assert self.result is not None
        messages = []
        if browser is not None and len(browser) < (total := browser.table.length):
            messages.append(f"{len(browser):,} of {total:,} rows; Ctrl+S saves them all.")
        messages += [f"Warning: {warning}" for warning in self.result.warnings]
        messages += [f"Note: {note}" for note in self.result._layout.reading_notes]
        self._display(browser, self.sentence(self.result), "\n".join(messages))

    def _clear(self, sentence: str = "") -> None:
        self.result = self.shown_call = None
        self._display(None, sentence, "")

    def _display(self, browser: TableBrowser | None, sentence: str, status: str) -> None:
        self.table.show(browser)
        self.query_one("#sentence", Static).update(format_text(sentence))
        self.query_one("#command", Static).update(format_text(self.command_line()))
        self.set_status(status)
        self.result_changed()

    def _show_progress(self, job: Job, activity: str, done: float | None) -> None:
        if job is self.job:
            bar = "" if done is None else f" {format_bar(20 * done):<20} {done:.0%}"
            self.set_status(f"{activity}…{bar}  Escape cancels.")

    def _finish_job(self, job: Job) -> None:
        if job is not self.job:
            return
        self.job, next_job, self._queued_job = None, self._queued_job, None
        if next_job:
            self.start_job(next_job.work, next_job.on_done)
        elif job.error is None:
            self.set_status("")
            job.on_done(job.value)
        else:
            if self.shown_call != self._requested_call:  # The old numbers would seem to be new.
                self._clear()
            self.set_status(job.error, error=True)

    def _cancel_jobs(self) -> None:
        if self.job:
            self.job.cancelled = True
        self.job = self._queued_job = None
