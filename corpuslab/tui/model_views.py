"""Models, and what they write."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Button, Input, Select

from corpuslab.output.result import Result
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.tui.dialogs import Reading
from corpuslab.tui.rows import Rows
from corpuslab.tui.session import Call, Session
from corpuslab.tui.views.view import View


class Models(View):
    TITLE, FILE_NAME = "Models", "models.csv"

    def controls(self) -> Iterator[Widget]:
        tasks = [("train the model", "train"), ("rank the methods", "tune")]
        yield Select(tasks, allow_blank=False, compact=True, id="task")
        yield Button("Save the model", compact=True)

    def call(self) -> Call:
        session = self.session
        if self.query_one("#task", Select).value == "train":
            return self._training()
        return Call(
            "tune",
            (str(session.text),),
            {"model": "all", "order": session.model.get("order"), **session.recipe},
        )

    def on_button_pressed(self) -> None:
        def save(name: str) -> None:
            call = self._training()
            self.start(
                replace(call, options={**call.options, "save": name}).run,
                lambda done: self.say(done.sentence),
            )

        if self.session.text:
            self.ask_for_file(
                "Save the model; as ARPA if the name ends in .arpa", "text.model", save
            )

    def _training(self) -> Call:
        return Call("train", (str(self.session.text),), self.session.model | self.session.recipe)


class Generate(View):
    TITLE, FILE_NAME = "Generate", "generated.txt"

    def controls(self) -> Iterator[Widget]:
        kinds = [("text", "generate"), ("pseudo-words", "pseudowords")]
        yield Select(kinds, allow_blank=False, compact=True, id="kind")
        yield Input(placeholder="how it starts", compact=True, id="opening")
        yield Input(placeholder="length", compact=True, id="length", classes="narrow")
        yield Button("Again", compact=True)

    def call(self) -> Call:
        session, opening, length = self.session, self.typed("opening"), self.typed("length")
        if self.query_one("#kind", Select).value == "generate":
            options = {"count": 20, "prompt": opening, "max_length": length, **session.recipe}
            return Call("generate", (str(session.text),), session.model | options)
        recipe = {
            key: value
            for key, value in session.recipe.items()
            if key in ("script", "fold", "keep_case")
        }
        return Call(
            "pseudowords",
            (str(session.text),),
            {"count": 50, "prefix": opening, "length": length, **session.model, **recipe},
        )

    def on_input_submitted(self) -> None:
        self.update(again=True)

    def on_button_pressed(self) -> None:
        self.update(again=True)

    def choose(self, row: dict[str, Any], rank: int) -> None:
        if "text" in row:
            self.app.push_screen(Reading(f"Sample {rank + 1}", row["text"], 0, 0))
        else:
            super().choose(row, rank)


class Write(View):
    """Predictive writing, after Dasher."""

    TITLE, FILE_NAME = "Write", "next.csv"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("backspace", "step_back", "Back")]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.written: list[str] = []

    def controls(self) -> Iterator[Widget]:
        yield Button("Step back", id="back", compact=True)
        yield Button("Start again", compact=True)

    def body(self) -> Iterator[Widget]:
        yield Rows(bar_cells=50, only=("context", "probability"))

    def call(self) -> Call:
        session = self.session
        options = {
            "line_start": True,
            "model": DEFAULT_MODEL,
            **session.model,
            **session.recipe,
        }
        return Call("after", (str(session.text), self._line()), options)

    def sentence(self, result: Result) -> str:
        bits = result.summary["surprisal"]
        spent = "The model cannot write that" if bits is None else f"{bits:.1f} bits spent"
        return f"{self._line()[-200:]}▏  ({spent})"

    def choose(self, row: dict[str, Any], rank: int) -> None:
        if self.shown != self.call():  # These bars are of the step before.
            return
        if row["context"] in ("</s>", "<unk>"):
            self.say(
                "That ends the line."
                if row["context"] == "</s>"
                else "That is any symbol that the text lacks."
            )
        elif row["context"] == " " and self.written[-1:] in ([], [" "]):
            self.say("No line has a space there.")
        else:
            self.written.append(row["context"])
            self.update()

    def leave_text(self) -> None:
        self.written.clear()

    def action_step_back(self) -> None:
        del self.written[-1:]
        self.update()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        del self.written[-1 if event.button.id == "back" else 0 :]
        self.update()
        self.query_one(Rows).focus()

    def _line(self) -> str:
        return (" " * (self.session.recipe.get("unit") == "word")).join(self.written)
