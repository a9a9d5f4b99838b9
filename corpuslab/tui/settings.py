"""The settings panel. Its choices are those that the recipe and the plugins declare."""

from typing import Any

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widget import Widget
from textual.widgets import Button, Checkbox, Input, Label, Select, Static

from corpuslab.hookspecs import Smoother
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import Option, resolve_options
from corpuslab.sdk import PREPARING, READING
from corpuslab.sdk.options import DEFAULT_MODEL, MAX_ORDER
from corpuslab.texts.recipe import FOLDS, Recipe
from corpuslab.tui.dialogs import Dialog
from corpuslab.tui.session import Session
from corpuslab.tui.tick import Tick

_UNIT, _SPLIT = PREPARING.parameters["unit"], READING.parameters["split"]
# --raw excludes most other options, so the panel leaves it out.
_SWITCHES = [
    name for name, each in PREPARING.parameters.items() if each.type is bool and name != "raw"
]


def _field(label: str, *controls: Widget) -> Horizontal:
    return Horizontal(Label(label, markup=False), *controls, classes="field")


def _choice(name: str, choices: Any, value: str) -> Select[str]:
    return Select(
        [(each, each) for each in choices], value=value, allow_blank=False, compact=True, id=name
    )


class Settings(Dialog[bool]):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._smoothers = {each.name: each for each in PluginRegistry().all(Smoother)}

    def compose(self) -> ComposeResult:
        recipe, model = self._session.recipe, self._session.model
        with VerticalScroll(classes="box", can_focus=False):
            yield _field("unit", _choice("unit", _UNIT.choices, recipe.get("unit") or "char"))
            yield _field(
                "order",
                Input(self._session.order, "the length of an n-gram", compact=True, id="order"),
            )
            yield _field("lines", _choice("split", _SPLIT.choices, recipe.get("split") or "auto"))
            yield _field(
                "script",
                Input(
                    recipe.get("script", ""),
                    "all; or hiragana, latin...",
                    compact=True,
                    id="script",
                ),
            )
            folds = [Tick(name, name in recipe.get("fold", ()), id=name) for name in FOLDS]
            yield from (_field("fold", *folds[:2]), _field("", *folds[2:]))
            yield _field(
                "",
                *(Tick(n.replace("_", " "), bool(recipe.get(n)), id=n) for n in _SWITCHES),
            )
            yield _field(
                "model",
                _choice("model", self._smoothers, model.get("model") or DEFAULT_MODEL),
            )
            yield _field(
                "its order",
                Input(
                    model.get("order", ""),
                    "5 for characters, 3 for words",
                    compact=True,
                    id="model_order",
                ),
            )
            yield Vertical(id="options")
            yield Static(id="fault", markup=False, classes="error")
            yield Horizontal(
                Button("Apply", "primary", id="apply", compact=True),
                Button("Cancel", compact=True),
                classes="controls",
            )

    async def on_select_changed(self, event: Select.Changed) -> None:
        if event.select.id != "model":
            return
        smoother, model, panel = (
            self._smoothers[str(event.value)],
            self._session.model,
            self.query_one("#options"),
        )
        given = model.get("set", {}) if smoother.name == model.get("model") else {}
        await panel.remove_children()
        await panel.mount(Static(smoother.summary, markup=False, classes="hint"))
        for option in smoother.options:
            hint = f"{option.typed_default}. {option.summary}"
            await panel.mount(
                _field(
                    option.name,
                    Input(given.get(option.name, ""), hint, name=option.name, compact=True),
                )
            )

    def on_input_submitted(self) -> None:
        self._apply()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self._apply() if event.button.id == "apply" else self.dismiss(None)

    def _apply(self) -> None:
        typed = {each.id: each.value.strip() for each in self.query(Input) if each.id}
        chosen = {each.id: str(each.value) for each in self.query(Select)}
        ticked = {each.id for each in self.query(Checkbox) if each.value}
        given = {each.name: each.value for each in self.query(Input) if each.name and each.value}
        recipe: dict[str, Any] = {
            "script": typed["script"],
            "fold": [n for n in FOLDS if n in ticked],
        }
        recipe |= {name: name in ticked for name in _SWITCHES}
        try:
            Recipe.of(unit=chosen["unit"], **recipe)
            resolve_options(self._smoothers[chosen["model"]].options, given)
            for name in "order", "model_order":
                Option(name, "", 1, 1, MAX_ORDER).parse(typed[name] or 1, "The order")
        except UsageError as error:
            self.query_one("#fault", Static).update(str(error))
            return
        recipe |= {
            each.name: chosen[each.name]
            for each in (_UNIT, _SPLIT)
            if chosen[each.name] != each.default
        }
        self._session.order, self._session.recipe = typed["order"], recipe
        self._session.model = {
            "model": chosen["model"],
            "order": typed["model_order"],
            "set": given,
        }
        self.dismiss(True)
