"""The dialogs that open over a view: a text such as the help, prompts, and the settings."""

from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Button, Checkbox, Footer, Input, Label, Select, Static

from corpuslab.hookspecs import Smoother
from corpuslab.output.cells import format_lines, format_text
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import Option, resolve_options
from corpuslab.sdk import PREPARING, READING
from corpuslab.sdk.options import DEFAULT_MODEL, MAX_ORDER
from corpuslab.texts.recipe import FOLDS, Recipe
from corpuslab.tui.state import AppState

Answer = TypeVar("Answer")

_PASSAGE_CONTEXT = 20_000  # characters on either side of a match
_UNIT, _LAYER, _ONLY = (PREPARING.parameters[name] for name in ("unit", "layer", "only"))
_SPLIT = READING.parameters["split"]
# --raw excludes most other options, so the settings leave it out.
_SWITCHES = [name for name, p in PREPARING.parameters.items() if p.type is bool and name != "raw"]
HELP = """\
Choose a text under Texts, then a view. Enter or a click on an n-gram shows its \
passages, and on a passage it opens the text there.

Ctrl+N, Ctrl+P   the next view, the previous view
Tab              the next control
s                sort a table by each column in turn; or click a heading
F2               settings: unit, order, language, folds and model. If a
                 warning names an option, such as --fold, set it here
Ctrl+S           save the table. The file's extension chooses the format
Ctrl+Y           copy the command at the bottom, which gives the same result
Escape           cancel slow work, or close this help
F5               read the texts again, if they have changed
Ctrl+T           light or dark
Ctrl+Q           quit

Under Write, the bars are the model's probabilities for the next symbol. Choose \
one to go on, and Backspace to step back. A likely symbol costs few bits."""


class TickBox(Checkbox):
    """A checkbox with a tick. Textual's own shows its state only by colour."""

    def __init__(self, label: str, value: bool = False, *, id: str | None = None) -> None:
        super().__init__(label, value, id=id, compact=True)

    @property
    def BUTTON_INNER(self) -> str:  # type: ignore[override]
        return "✓" if self.value else " "


def dropdown(id: str, labels: dict[str, str], chosen: Any = Select.NULL) -> Select[str]:
    options = [(label, value) for value, label in labels.items()]
    return Select(options, value=chosen, allow_blank=False, compact=True, id=id)


class Dialog(ModalScreen[Answer | None]):
    AUTO_FOCUS = "*"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss(None)", "Close")]


class TextDialog(Dialog[None]):
    """Shows a text, scrolled to the match from `start` to `stop` if there is one."""

    def __init__(self, heading: str, text: str, start: int = 0, stop: int = 0) -> None:
        super().__init__()
        low, high = max(start - _PASSAGE_CONTEXT, 0), stop + _PASSAGE_CONTEXT
        # A second widget starts at most 400 characters before the match, to be scrolled to.
        split = max(text.rfind("\n", 0, start) + 1, start - 400)
        earlier = ("…" if low else "") + text[low:split].removesuffix("\n")
        later = text[stop:high] + ("…" if high < len(text) else "")
        self._heading = heading
        self._parts = earlier, text[split:start], text[start:stop], later

    def compose(self) -> ComposeResult:
        earlier, before, match, later = map(format_lines, self._parts)
        yield Static(format_text(self._heading), markup=False, classes="heading")
        with VerticalScroll(classes="page"):
            yield Static(earlier, markup=False)
            yield Static(Text.assemble(before, (match, "bold reverse"), later), id="here")
        yield Footer()

    def on_resize(self) -> None:  # This is also called when the dialog opens.
        page, here = self.query_one(VerticalScroll), self.query_one("#here")
        self.call_after_refresh(lambda: page.scroll_to(y=here.virtual_region.y - 3, animate=False))


class PromptDialog(Dialog[list[str]]):
    """Returns the text typed in each field. With no fields, it only asks for confirmation."""

    def __init__(self, question: str, button: str, **fields: str) -> None:
        super().__init__()
        self._question, self._button, self._fields = question, button, fields

    def compose(self) -> ComposeResult:
        with Vertical(classes="box"):
            yield Static(format_text(self._question), markup=False)
            for name, default in self._fields.items():
                yield _field(name, Input(default, compact=True))
            yield _buttons(self._button)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.action_submit() if event.input is self.query(Input).last() else self.focus_next()

    def action_submit(self) -> None:
        self.dismiss([field.value.strip() for field in self.query(Input)])


class SettingsDialog(Dialog[bool]):
    """Edits the model's options and the recipe: the options that normalise and tokenize texts."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._smoothers = {smoother.name: smoother for smoother in state.registry.all(Smoother)}

    def compose(self) -> ComposeResult:
        recipe, model = self._state.recipe, self._state.model
        folds = [TickBox(name, name in recipe.get("fold", ()), id=name) for name in FOLDS]
        switches = [TickBox(n.replace("_", " "), bool(recipe.get(n)), id=n) for n in _SWITCHES]
        with VerticalScroll(classes="box", can_focus=False):
            yield _menu_field("unit", "unit", _UNIT.choices, recipe.get("unit") or "char")
            yield _text_field("order", "order", self._state.order, "the length of an n-gram")
            yield _menu_field("lines", "split", _SPLIT.choices, recipe.get("split") or "auto")
            yield _text_field("script", "script", recipe.get("script"), "all; or hiragana, latin…")
            yield _text_field("language", "language", recipe.get("language"), "auto; or fr, tr…")
            yield _menu_field("layer", "layer", _LAYER.choices, recipe.get("layer") or "form")
            yield _menu_field("only", "only", ("all", *_ONLY.choices), recipe.get("only") or "all")
            yield from (_field("fold", *folds[:3]), _field("", *folds[3:6]), _field("", *folds[6:]))
            yield from (_field("", *switches[:2]), _field("", *switches[2:]))
            yield _menu_field("model", "model", self._smoothers, model.get("model", DEFAULT_MODEL))
            hint = "5 for characters, 3 for words"
            yield _text_field("model order", "model_order", model.get("order"), hint)
            yield Vertical(id="options")
            yield Static(id="error", markup=False, classes="error")
            yield _buttons("Apply")

    async def on_select_changed(self, event: Select.Changed) -> None:
        if event.select.id != "model":
            return
        smoother, model = self._smoothers[str(event.value)], self._state.model
        values = model.get("set", {}) if smoother.name == model.get("model") else {}
        panel = self.query_one("#options")
        await panel.remove_children()
        await panel.mount(Static(smoother.summary, markup=False, classes="hint"))
        for option in smoother.options:
            hint = f"{option.typed_default}. {option.summary}"
            entry = Input(values.get(option.name, ""), hint, name=option.name, compact=True)
            await panel.mount(_field(option.name, entry))

    def on_input_submitted(self) -> None:
        self.action_submit()

    def action_submit(self) -> None:
        inputs = {entry.id: entry.value.strip() for entry in self.query(Input) if entry.id}
        menus = {menu.id: str(menu.value) for menu in self.query(Select)}
        ticked_ids = {box.id for box in self.query(Checkbox) if box.value}
        options = {e.name: e.value for e in self.query(Input) if e.name and e.value}
        folds = [name for name in FOLDS if name in ticked_ids]
        smoother = menus["model"]
        recipe: dict[str, Any] = {"script": inputs["script"], "fold": folds}
        recipe |= {name: name in ticked_ids for name in _SWITCHES}
        recipe |= {"language": inputs["language"]} if inputs["language"] else {}
        recipe |= {
            p.name: menus[p.name] for p in (_LAYER, _ONLY) if menus[p.name] not in ("form", "all")
        }
        try:
            Recipe.of(unit=menus["unit"], **recipe)
            resolve_options(self._smoothers[smoother].options, options)
            for name in "order", "model_order":
                order = Option(name, "", default=1, minimum=1, maximum=MAX_ORDER)
                order.parse(inputs[name] or 1, "The order")
        except UsageError as error:
            self.query_one("#error", Static).update(str(error))
            return
        recipe |= {p.name: menus[p.name] for p in (_UNIT, _SPLIT) if menus[p.name] != p.default}
        self._state.order, self._state.recipe = inputs["order"], recipe
        self._state.model = {"model": smoother, "order": inputs["model_order"], "set": options}
        self.dismiss(True)


def _buttons(label: str) -> Horizontal:
    submit = Button(label, "primary", id="submit", action="screen.submit", compact=True)
    cancel = Button("Cancel", action="screen.dismiss(None)", compact=True)
    return Horizontal(submit, cancel, classes="controls")


def _field(label: str, *controls: Widget) -> Horizontal:
    return Horizontal(Label(label, markup=False), *controls, classes="field")


def _text_field(label: str, id: str, value: str | None, hint: str) -> Horizontal:
    return _field(label, Input(value, hint, compact=True, id=id))


def _menu_field(label: str, id: str, choices: Iterable[str], value: str) -> Horizontal:
    return _field(label, dropdown(id, {choice: choice for choice in choices}, value))
