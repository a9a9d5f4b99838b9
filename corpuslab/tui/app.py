"""The application: a tab for each view, and the keys that work in all of them."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Footer, Input, Static, TabbedContent, TabPane

from corpuslab.output.cells import format_text
from corpuslab.runtime.memo import Memo
from corpuslab.tui.dialogs import Help
from corpuslab.tui.rows import Rows
from corpuslab.tui.session import Session
from corpuslab.tui.settings import Settings
from corpuslab.tui.views.counting import Compare, Counts
from corpuslab.tui.views.modelling import Generate, Models, Write
from corpuslab.tui.views.searching import Concordance, Contexts
from corpuslab.tui.views.style import Style
from corpuslab.tui.views.texts import TextChosen, Texts
from corpuslab.tui.views.view import LookUp, View

_VIEWS = (Texts, Counts, Compare, Contexts, Concordance, Models, Generate, Write, Style)
_OF_THE_VIEWS = ("help", "settings", "export", "turn", "reload", "cancel", "copy_command")


class Explorer(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None  # Opening a tab sets the focus.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("question_mark,f1", "help", "Help", key_display="?"),
        Binding("ctrl+n", "turn(1)", "View"),
        Binding("ctrl+p", "turn(-1)", show=False),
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
        self.session = Session(text=next(iter(texts), None), other=next(iter(texts[1:]), None))
        self.views = {kind.TITLE: kind(self.session) for kind in _VIEWS}
        self._tabs = TabbedContent(initial="Counts" if texts else "Texts")
        self._heading = Static(markup=False, classes="heading")

    @property
    def view(self) -> View:
        return self.views[self._tabs.active]

    def compose(self) -> ComposeResult:
        yield self._heading
        with self._tabs:
            for title, view in self.views.items():
                yield TabPane(title, view, id=title)
        yield Footer(compact=True)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in _OF_THE_VIEWS or len(self.screen_stack) == 1

    def open(self, title: str) -> None:
        if title == self._tabs.active:
            self.on_tabbed_content_tab_activated()
        else:
            self.set_focus(None)  # A tab that holds the focus would open itself again.
            self._tabs.active = title

    def on_tabbed_content_tab_activated(self) -> None:
        self._update()
        asks = isinstance(self.view, Contexts | Concordance) and not self.view.typed("string")
        self.view.query_one(Input if asks else Rows).focus()

    def on_text_chosen(self, event: TextChosen) -> None:
        as_other = event.as_other and self.session.text is not None
        setattr(self.session, "other" if as_other else "text", event.name)
        self._forget_places()
        for view in self.views.values():  # The library may now have another text of that name.
            view.forget()
        self.open("Compare" if as_other else "Counts")

    def on_look_up(self, event: LookUp) -> None:
        concordance = self.views["Concordance"]
        assert isinstance(concordance, Concordance)
        concordance.search(event.string, event.text)
        self.open("Concordance")

    def action_turn(self, step: int) -> None:
        titles = list(self.views)
        self.open(titles[(titles.index(self._tabs.active) + step) % len(titles)])

    def action_help(self) -> None:
        self.push_screen(Help())

    def action_settings(self) -> None:
        def applied(changed: bool | None) -> None:
            if changed:
                self._forget_places()
                self._update()

        self.push_screen(Settings(self.session), applied)

    def action_export(self) -> None:
        self.view.export()

    def action_cancel(self) -> None:
        self.view.cancel()

    def action_reload(self) -> None:
        self.session.memory = Memo()
        for view in self.views.values():
            view.forget()
        self._update()

    def action_copy_command(self) -> None:
        if command := self.view.command_line():
            self.copy_to_clipboard(command)
            self.notify(format_text(command), title="Copied", markup=False)

    def _forget_places(self) -> None:
        for view in self.views.values():
            view.leave_text()

    def _update(self) -> None:
        self._heading.update(format_text(f"corpuslab  {self.session.summary()}"))
        self.view.update()
