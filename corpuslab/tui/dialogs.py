"""Screens that open over a view."""

from typing import ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Button, Footer, Input, Label, Static

from corpuslab.output.cells import escape_controls, format_text

Answer = TypeVar("Answer")
_REACH = 20_000  # characters on either side of a hit

HELP = """\
Choose a text under Texts, then a view. Enter or a click on an n-gram shows its \
passages, and on a passage it opens the text there.

Ctrl+N, Ctrl+P   the next view, the one before
Tab              the next control
s                sort a table by each column in turn; or click a heading
F2               settings: unit, order, script, folds and model. Where a
                 warning names an option, such as --fold, it is here
Ctrl+S           save the table. The name's ending chooses the format
Ctrl+Y           copy the command at the bottom, which gives the same result
Escape           cancel slow work, or close this
F5               read the texts again, if they have changed
Ctrl+T           light or dark
Ctrl+Q           quit

Under Write, the bars are the model's probabilities for the next symbol. Choose \
one to go on, and Backspace to step back. A likely symbol costs few bits."""


class Dialog(ModalScreen[Answer | None]):
    AUTO_FOCUS = "*"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss(None)", "Close")]


class Help(Dialog[None]):
    def compose(self) -> ComposeResult:
        yield VerticalScroll(Static(HELP, markup=False), classes="page")
        yield Footer()


class Question(Dialog[list[str]]):
    """Gives what was typed in each field; with no field, it asks yes or no."""

    def __init__(self, question: str, verb: str, **fields: str) -> None:
        super().__init__()
        self._question, self._verb, self._fields = question, verb, fields

    def compose(self) -> ComposeResult:
        with Vertical(classes="box"):
            yield Static(format_text(self._question), markup=False)
            for name, value in self._fields.items():
                yield Horizontal(Label(name), Input(value, compact=True), classes="field")
            yield Horizontal(
                Button(self._verb, "primary", id="yes", compact=True),
                Button("Cancel", compact=True),
                classes="controls",
            )

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self._answer() if event.input is self.query(Input).last() else self.focus_next()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self._answer() if event.button.id == "yes" else self.dismiss(None)

    def _answer(self) -> None:
        self.dismiss([field.value.strip() for field in self.query(Input)])


class Reading(Dialog[None]):
    """A text, opened at one of its passages."""

    def __init__(self, place: str, text: str, start: int, stop: int) -> None:
        super().__init__()
        self._place = place
        near = max(text.rfind("\n", 0, start) + 1, start - 400)
        low, high = max(start - _REACH, 0), stop + _REACH
        self._before = "…" * (low > 0) + text[low:near].removesuffix("\n")
        self._here = text[near:start], text[start:stop], text[stop:high] + "…" * (high < len(text))

    def compose(self) -> ComposeResult:
        def spaced(text: str) -> str:
            return "\n".join(map(escape_controls, text.replace("\t", " ").split("\n")))

        opening, match, rest = map(spaced, self._here)
        yield Static(format_text(self._place), markup=False, classes="heading")
        with VerticalScroll(classes="page"):
            yield Static(spaced(self._before), markup=False)
            yield Static(Text.assemble(opening, (match, "bold reverse"), rest), id="here")
        yield Footer()

    def on_mount(self) -> None:
        self.call_after_refresh(self._to_the_passage)

    def on_resize(self) -> None:
        self.call_after_refresh(self._to_the_passage)

    def _to_the_passage(self) -> None:
        self.query_one(VerticalScroll).scroll_to(
            y=self.query_one("#here").virtual_region.y - 3, animate=False
        )
