"""The views that use a language model: Models, Generate and Write."""

from collections.abc import Iterator
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Button, Input

from corpuslab.output.result import Result
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.tui.command_view import CommandView
from corpuslab.tui.dialogs import TextDialog, dropdown
from corpuslab.tui.state import CommandCall


class ModelsView(CommandView):
    TITLE, FILE_NAME = "Models", "models.csv"

    def call(self) -> CommandCall:
        if self.value("task") == "train":
            return self.state.call("train", **self.state.model)
        return self.state.call("tune", model="all", order=self.state.model.get("order"))

    def controls(self) -> Iterator[Widget]:
        yield dropdown("task", {"train": "train the model", "tune": "rank the methods"})
        yield Button("Save the model", compact=True)

    def on_button_pressed(self) -> None:
        def save(path: str) -> None:
            call = self.state.call("train", **self.state.model, save=path)
            self.start_job(call.run, lambda result: self.set_status(result.sentence))

        if self.state.text:
            question = "Save the model; as ARPA if the name ends in .arpa"
            self.ask_for_path(question, "text.model", save)


class GenerateView(CommandView):
    TITLE, FILE_NAME = "Generate", "generated.txt"

    def call(self) -> CommandCall:
        state, start, length = self.state, self.value("start"), self.value("length")
        if self.value("kind") == "generate":
            return state.call("generate", **state.model, count=20, prompt=start, max_length=length)
        recipe = {k: v for k, v in state.recipe.items() if k in ("script", "fold", "keep_case")}
        options = {"count": 50, "prefix": start, "length": length, **state.model, **recipe}
        return CommandCall("pseudowords", (str(state.text),), options)

    def controls(self) -> Iterator[Widget]:
        yield dropdown("kind", {"generate": "text", "pseudowords": "pseudo-words"})
        yield Input(placeholder="how it starts", compact=True, id="start")
        yield Input(placeholder="length", compact=True, id="length", classes="narrow")
        yield Button("Again", compact=True)

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        if "text" in row:
            self.app.push_screen(TextDialog(f"Sample {rank + 1}", row["text"]))
        else:
            super().open_row(row, rank)

    def on_input_submitted(self) -> None:
        self.update(force=True)

    def on_button_pressed(self) -> None:
        self.update(force=True)


class WriteView(CommandView):
    """Predictive writing, as in Dasher: the user picks each token from the model's predictions."""

    TITLE, FILE_NAME = "Write", "next.csv"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("backspace", "step_back", "Back")]
    written: tuple[str, ...] = ()

    def call(self) -> CommandCall:
        options = {"line_start": True, "model": DEFAULT_MODEL, **self.state.model}
        return self.state.call("after", self.state.join_tokens(*self.written), **options)

    def controls(self) -> Iterator[Widget]:
        yield Button("Step back", id="back", compact=True)
        yield Button("Start again", compact=True)

    def on_mount(self) -> None:
        self.table.bar_width, self.table.only_columns = 50, ("context", "probability")

    def sentence(self, result: Result) -> str:
        bits = result.summary["surprisal"]
        cost = "The model cannot write that" if bits is None else f"{bits:.1f} bits spent"
        return f"{self.state.join_tokens(*self.written)[-200:]}▏  ({cost})"

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        if self.shown_call != self.call():  # The rows still belong to the previous step.
            return
        token = row["context"]
        if token == "</s>":
            self.set_status("That ends the line.")
        elif token == "<unk>":
            self.set_status("That stands for any symbol that is not in the text.")
        elif token == " " and self.written[-1:] in ((), (" ",)):
            self.set_status("No line has a space there.")
        else:
            self.written += (token,)
            self.update()

    def reset(self) -> None:
        self.written = ()

    def action_step_back(self) -> None:
        self.written = self.written[:-1]
        self.update()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.written = self.written[:-1] if event.button.id == "back" else ()
        self.update()
        self.table.focus()
