"""Counts, and a comparison."""

from collections.abc import Iterator

from textual.widget import Widget
from textual.widgets import Checkbox, Input, Select

from corpuslab.hookspecs import Keyness
from corpuslab.hookspecs.charts import Hinton
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.tui.heat_map import HeatMap
from corpuslab.tui.rows import Rows
from corpuslab.tui.session import Call
from corpuslab.tui.tick import Tick
from corpuslab.tui.views.view import View


class Counts(View):
    TITLE, FILE_NAME = "Counts", "counts.csv"

    def controls(self) -> Iterator[Widget]:
        yield Input(placeholder="only the n-grams with this in them", compact=True, id="filter")
        yield Tick("heat map of pairs")

    def body(self) -> Iterator[Widget]:
        yield from (Rows(), HeatMap())

    def call(self) -> Call:
        order = "2" if self.query_one(Checkbox).value else self.session.order
        return Call("count", (str(self.session.text),), {"order": order, **self.session.recipe})

    def containing(self) -> str:
        typed = self.typed("filter").replace("␣", " ")
        return typed if self.session.recipe.get("keep_case") else typed.lower()

    def on_input_changed(self) -> None:
        self.browse()

    def on_input_submitted(self) -> None:
        self.query_one(Rows).focus()

    def on_checkbox_changed(self) -> None:
        self.update(again=True)

    def on_heat_map_chosen(self, event: HeatMap.Chosen) -> None:
        between = " " * (self.session.recipe.get("unit") == "word")
        self.look_up(f"{event.first}{between}{event.second}".replace("␣", " "))

    def displayed(self) -> None:
        wanted = self.query_one(Checkbox).value
        figures = self.result._layout.figures() if self.result and wanted else ()
        diagram = next((each for each in figures if isinstance(each, Hinton)), None)
        self.query_one(HeatMap).display, self.query_one(Rows).display = bool(diagram), not diagram
        if diagram:
            self.query_one(HeatMap).show(diagram)


class Compare(View):
    TITLE, FILE_NAME = "Compare", "comparison.html"
    WAITING = "Under Texts, choose a second text with “Compare with”."

    def controls(self) -> Iterator[Widget]:
        names = [each.name for each in PluginRegistry().all(Keyness)]
        yield Select(
            [(name, name) for name in names], allow_blank=False, compact=True, id="keyness"
        )

    def call(self) -> Call | None:
        session, keyness = self.session, self.query_one("#keyness", Select).value
        options = {
            "order": session.order,
            "keyness": None if keyness == "log-likelihood" else keyness,
        }
        return (
            Call("compare", (str(session.text), session.other), options | session.recipe)
            if session.other
            else None
        )
