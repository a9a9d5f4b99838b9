"""The views of the chosen text, in the order of their tabs. Each turns controls into a command."""

from collections.abc import Iterator
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Button, Checkbox, Input

from corpuslab.hookspecs import Keyness
from corpuslab.hookspecs.charts import Hinton
from corpuslab.output.result import Result
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.tui.command_view import CommandView, LookUp
from corpuslab.tui.dialogs import TextDialog, TickBox, dropdown
from corpuslab.tui.heat_map import HeatMap
from corpuslab.tui.state import CommandCall


class CountsView(CommandView):
    TITLE, FILE_NAME = "Counts", "counts.csv"

    def call(self) -> CommandCall:
        order = "2" if self.is_ticked else self.state.order
        return self.state.call("count", order=order)

    def controls(self) -> Iterator[Widget]:
        yield Input(placeholder="only the n-grams that contain this", compact=True, id="filter")
        yield TickBox("heat map of pairs")

    def on_mount(self) -> None:
        self.mount(HeatMap(self._look_up_pair), after=self.table)

    def row_filter(self) -> str:
        string = self.value("filter").replace("␣", " ")
        return string if self.state.recipe.get("keep_case") else string.lower()

    def result_changed(self) -> None:
        charts = self.result._layout.charts() if self.result and self.is_ticked else ()
        diagram = next((chart for chart in charts if isinstance(chart, Hinton)), None)
        self.query_one(HeatMap).display = diagram is not None
        self.table.display = diagram is None
        if diagram:
            self.query_one(HeatMap).show(diagram)

    def on_input_changed(self) -> None:
        self.update_table()

    def on_input_submitted(self) -> None:
        self.table.focus()

    def _look_up_pair(self, first: str, second: str) -> None:
        self.look_up(self.state.join_tokens(first, second).replace("␣", " "))


class CompareView(CommandView):
    TITLE, FILE_NAME = "Compare", "comparison.html"
    PLACEHOLDER = "Under Texts, choose a second text with “Compare with”."

    def call(self) -> CommandCall | None:
        state, keyness = self.state, self.value("keyness")
        if not state.other:
            return None
        keyness = "" if keyness == "log-likelihood" else keyness
        return state.call("compare", state.other, order=state.order, keyness=keyness)

    def controls(self) -> Iterator[Widget]:
        measures = self.state.registry.all(Keyness)
        yield dropdown("keyness", {measure.name: measure.name for measure in measures})


class SearchView(CommandView):
    """A view that runs its command at each keystroke in its `string` field."""

    PLACEHOLDER = "Type a string."

    def on_input_changed(self) -> None:
        self.update(queue=True)

    def on_input_submitted(self) -> None:
        self.table.focus()


class ContextsView(SearchView):
    TITLE, FILE_NAME = "Contexts", "contexts.csv"

    def call(self) -> CommandCall | None:
        if not (string := self.value("string")):
            return None
        model = {"model": DEFAULT_MODEL, **self.state.model} if self.is_ticked else {}
        return self.state.call(self.value("side"), string, **model)

    def controls(self) -> Iterator[Widget]:
        yield Input(placeholder="a string", compact=True, id="string")
        yield dropdown("side", {"after": "what comes after", "before": "what comes before"})
        yield TickBox("by the model")

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        if call := self.shown_call:
            string, context = call.arguments[1], self.as_query(row["context"])
            tokens = (string, context) if call.command == "after" else (context, string)
            self.post_message(LookUp(self.state.join_tokens(*tokens), None))


class ConcordanceView(SearchView):
    TITLE, FILE_NAME = "Concordance", "concordance.csv"
    _text: str | None = None  # the text to search, if it is not the main one

    def call(self) -> CommandCall | None:
        if not (string := self.value("string")):
            return None
        text, sort = str(self._text or self.state.text), self.value("sort")
        options = {"regex": self.is_ticked, "sort": "" if sort == "text" else sort}
        return CommandCall("kwic", (text, string), options | self.state.recipe)

    def controls(self) -> Iterator[Widget]:
        yield Input(placeholder="a string", compact=True, id="string")
        yield TickBox("pattern")
        labels = {side: f"by the {side}" for side in ("left", "match", "right")}
        labels |= {position: f"by {position}" for position in ("L2", "L1", "R1", "R2")}
        yield dropdown("sort", {"text": "in the text's order"} | labels)

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        if self.result and (source := self.result._tables["hits"].source):
            self.app.push_screen(TextDialog(f"{row['file']}, line {row['line']}", *source(rank)))

    def reset(self) -> None:
        self._text = None

    def search(self, string: str, text: str | None) -> None:
        self._text = text
        with self.prevent(Input.Changed, Checkbox.Changed):
            self.query_one(Input).value, self.query_one(Checkbox).value = string, False
        self.update()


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
        spelling = {
            k: v
            for k, v in state.recipe.items()
            if k in ("script", "fold", "keep_case", "language")
        }
        options = {"count": 50, "prefix": start, "length": length, **state.model, **spelling}
        return CommandCall("pseudowords", (str(state.text),), options)

    def controls(self) -> Iterator[Widget]:
        yield dropdown("kind", {"generate": "text", "pseudowords": "pseudo-words"})
        yield Input(placeholder="how it starts", compact=True, id="start")
        yield Input(placeholder="length", compact=True, id="length", classes="narrow")
        yield Button("Again", compact=True)

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        if "text" in row:
            self.app.push_screen(TextDialog(f"Sample {rank + 1}", row["spelled"]))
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
    written: tuple[str, ...] = ()  # the tokens chosen so far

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


class StyleView(CommandView):
    TITLE, FILE_NAME = "Style", "report.html"

    def call(self) -> CommandCall:
        return self.state.call("style", against=self.state.other, order=self.state.order)

    def controls(self) -> Iterator[Widget]:
        yield Button("Save as HTML", action="app.export", compact=True)

    def sentence(self, result: Result) -> str:
        chapter = next(c for c in result._layout.chapters if self.table_name in c.tables)
        return " ".join([f"{chapter.title}.", chapter.sentence, *chapter.remarks])

    def open_row(self, row: dict[str, Any], rank: int) -> None:
        if self.result and (ngram := row.get("ngram") or row.get("symbol")):
            names = [source["name"] for source in self.result.inputs]
            self.look_up(ngram, in_other=row.get("file") == names[-1] != names[0])
