"""The application: a tab for each view (one command's controls and table), and the global keys."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Footer, Input, Static, TabbedContent, TabPane

from corpuslab.output.cells import format_text
from corpuslab.runtime.memo import Memo
from corpuslab.tui import views
from corpuslab.tui.command_view import CommandView, LookUp
from corpuslab.tui.dialogs import HELP, SettingsDialog, TextDialog
from corpuslab.tui.library_view import TextChosen, TextsView
from corpuslab.tui.state import AppState
from corpuslab.tui.table_widget import TableWidget

_VIEWS = (
    TextsView,
    views.CountsView,
    views.CompareView,
    views.ContextsView,
    views.ConcordanceView,
    views.ModelsView,
    views.GenerateView,
    views.WriteView,
    views.StyleView,
)
# These actions are disabled while a dialog is open.
_VIEW_ACTIONS = ("help", "settings", "export", "next_view", "reload", "cancel", "copy_command")


class Explorer(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None  # Opening a tab sets the focus.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("question_mark,f1", "help", "Help", key_display="?"),
        Binding("ctrl+n", "next_view(1)", "View"),
        Binding("ctrl+p", "next_view(-1)", show=False),
        Binding("f2", "settings", "Settings"),
        Binding("ctrl+s", "export", "Save"),
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("f5", "reload", show=False),
        Binding("escape", "cancel", show=False),
        Binding("ctrl+y", "copy_command", show=False),
        Binding("ctrl+t", "toggle_dark", show=False),
    ]

    def __init__(self, texts: Sequence[str] = ()) -> None:
        super().__init__()
        self.state = AppState(text=next(iter(texts), None), other=next(iter(texts[1:]), None))
        self.views = {view.TITLE: view(self.state) for view in _VIEWS}
        self._tabs = TabbedContent(initial="Counts" if texts else "Texts")
        self._heading = Static(markup=False, classes="heading")

    @property
    def view(self) -> CommandView:
        return self.views[self._tabs.active]

    def compose(self) -> ComposeResult:
        yield self._heading
        with self._tabs:
            for title, view in self.views.items():
                yield TabPane(title, view, id=title)
        yield Footer(compact=True)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in _VIEW_ACTIONS or len(self.screen_stack) == 1

    def open(self, title: str) -> None:
        if title == self._tabs.active:
            self.on_tabbed_content_tab_activated()
        else:
            self.set_focus(None)  # Textual would reopen the tab that still has the focus.
            self._tabs.active = title

    def on_tabbed_content_tab_activated(self) -> None:
        self._update()
        needs_input = isinstance(self.view, views.SearchView) and not self.view.value("string")
        self.view.query_one(Input if needs_input else TableWidget).focus()

    def on_text_chosen(self, event: TextChosen) -> None:
        as_other = event.as_other and self.state.text is not None
        setattr(self.state, "other" if as_other else "text", event.name)
        for view in self.views.values():
            view.reset()
            view.invalidate()  # The library may now have another text of that name.
        self.open("Compare" if as_other else "Counts")

    def on_look_up(self, event: LookUp) -> None:
        self.query_one(views.ConcordanceView).search(event.string, event.text)
        self.open("Concordance")

    def action_next_view(self, step: int) -> None:
        titles = list(self.views)
        self.open(titles[(titles.index(self._tabs.active) + step) % len(titles)])

    def action_help(self) -> None:
        self.push_screen(TextDialog("Help", HELP))

    def action_settings(self) -> None:
        def on_close(changed: bool | None) -> None:
            if changed:
                for view in self.views.values():
                    view.reset()
                self._update()

        self.push_screen(SettingsDialog(self.state), on_close)

    def action_export(self) -> None:
        self.view.export()

    def action_cancel(self) -> None:
        self.view.cancel()

    def action_reload(self) -> None:
        self.state.memo = Memo()
        for view in self.views.values():
            view.invalidate()
        self._update()

    def action_copy_command(self) -> None:
        if command := self.view.command_line():
            self.copy_to_clipboard(command)
            self.notify(format_text(command), title="Copied", markup=False)

    def _update(self) -> None:
        self._heading.update(format_text(f"corpuslab  {self.state.describe()}"))
        self.view.update()
