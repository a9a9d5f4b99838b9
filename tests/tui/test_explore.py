"""The terminal application, driven by its keys and the mouse, at 80 by 24."""

import asyncio
import io
import json
import shlex
import threading
from contextlib import redirect_stdout
from functools import wraps
from pathlib import Path

import pytest
from rich.cells import cell_len
from textual.widgets import Checkbox, Input, Select, Static

import corpuslab
from corpuslab.corpus.prepared import Preparation
from corpuslab.output.view import Layout
from corpuslab.runtime import progress
from corpuslab.runtime.parameters import shell_words
from corpuslab.tui.app import Explorer
from corpuslab.tui.heat_map import HeatMap
from corpuslab.tui.state import CommandCall
from corpuslab.tui.table_widget import TableWidget
from manual import ROOT


def run_async(test):
    @wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


async def settle(pilot, *keys):
    """Press the keys, and wait for the view's job to finish."""
    await pilot.press(*keys)
    async with asyncio.timeout(60):
        await pilot.pause()
        while pilot.app.view.job:
            await pilot.pause(0.01)
    await pilot.pause()


async def open_view(pilot, title, *keys):
    await pilot.pause()
    pilot.app.open(title)
    await settle(pilot)
    await settle(pilot, *keys)
    return pilot.app.view


def text_of(widget, name):
    return str(widget.query_one(f"#{name}", Static).content)


def on_screen(view):
    rows = view.query_one(TableWidget)
    return [rows.render_line(y).text for y in range(rows.size.height)]


def assert_matches_command_line(view, cli):
    """Check that the view shows the rows that its own command line prints."""
    words = shlex.split(text_of(view, "command"))[1:]
    with redirect_stdout(out := io.StringIO()):  # The application holds the real one.
        assert cli(words[0], "--format", "json", *words[1:]).status == 0
    printed = json.loads(out.getvalue())
    expected, rows = printed["tables"][view.table_name][:30], view.query_one(TableWidget)
    assert expected and len(rows.browser) == len(printed["tables"][view.table_name])
    assert [{key: rows.row(n)[key] for key in row} for n, row in enumerate(expected)] == expected


@pytest.mark.parametrize(
    ("title", "keys", "choice", "command"),
    [
        ("Counts", "", None, "count harbour"),
        ("Compare", "", ("keyness", "zeta"), "compare harbour essay --keyness zeta"),
        ("Compare", "", ("tables", "continuations"), "--table continuations"),
        ("Contexts", "th", None, "after harbour th"),
        ("Contexts", "e ", ("side", "before"), shell_words(["before", "harbour", "e "])),
        ("Concordance", "rain", ("sort", "left"), "kwic harbour rain --sort left"),
        ("Models", "", None, "train harbour"),
        ("Models", "", ("task", "tune"), "tune harbour --model all"),
        ("Generate", "", None, "--seed"),
        ("Generate", "", ("kind", "pseudowords"), "pseudowords harbour"),
        ("Write", ["enter", "enter"], None, "--line-start"),
        ("Style", "", ("tables", "richness"), "style harbour --against essay --table richness"),
    ],
)
@run_async
async def test_each_view_shows_what_its_command_gives(cli, title, keys, choice, command):
    async with Explorer(["harbour", "essay"]).run_test() as pilot:
        view = await open_view(pilot, title)
        for key in keys:
            await settle(pilot, key)
        if choice:
            view.query_one(f"#{choice[0]}", Select).value = choice[1]
            await settle(pilot)
        assert command in text_of(view, "command") and view.query_one(TableWidget).size.height >= 8
        assert_matches_command_line(view, cli)


@run_async
async def test_from_a_number_to_the_text():
    async with Explorer(["mori"]).run_test() as pilot:
        await settle(pilot)
        row = pilot.app.view.query_one(TableWidget).row(2)
        await pilot.click(pilot.app.view.query_one(TableWidget), offset=(1, 3))
        await settle(pilot)
        view = pilot.app.view
        assert (view.TITLE, view.result.summary["occurrences"]) == ("Concordance", row["count"])
        rows = view.query_one(TableWidget)
        starts = {
            cell_len("".join(s.text for s in list(rows.render_line(y))[:2])) for y in range(1, 9)
        }
        assert len(starts) == 1 and {cell_len(line) for line in on_screen(view)} == {
            rows.size.width
        }
        await settle(pilot, "end", "enter")
        hit = rows.row(rows.cursor)
        assert hit["match"] + hit["right"] in text_of(pilot.app.screen, "here")
        assert pilot.app.screen.query_one("#here").region.y < 22


@pytest.mark.parametrize("match", ["q", "quite so long"])
@run_async
async def test_the_concordances_right_heading_stands_over_its_text(write, match):
    async with Explorer([write(f"the words before it are {match}xyz")]).run_test() as pilot:
        view = await open_view(pilot, "Concordance")
        view.search(match, None)
        await settle(pilot)
        headings, row = on_screen(view)[:2]
        assert headings.index("right") == row.index("xyz")
        await pilot.click(view.table, offset=(headings.index("right"), 0))
        await settle(pilot)
        assert view.table.browser.sort == "right"


@run_async
async def test_sorting_filtering_the_heat_map_and_a_resize(write):
    async with Explorer([write("cabcab cc")]).run_test() as pilot:
        view = await open_view(pilot, "Counts", "s")
        assert [line[0] for line in on_screen(view)[1:5]] == list("␣abc")
        view.query_one(Input).value = "B"
        await settle(pilot)
        await pilot.resize_terminal(50, 15)
        await pilot.resize_terminal(120, 40)
        assert [line.split()[:2] for line in on_screen(view)[1:3]] == [["b", "2"], []]
        view.query_one(Checkbox).value = True
        await settle(pilot)
        view.query_one(HeatMap).focus()
        await settle(pilot, "down", "right", "right", "enter")
        assert pilot.app.view.shown_call.arguments[1] == "ab"


@run_async
async def test_only_the_rows_in_sight_are_made(write, monkeypatch):
    from corpuslab.texts.text import Vocabulary

    path = write(" ".join(map(str, range(50_000))))
    app = Explorer([path])
    app.state.recipe = {"unit": "word"}
    async with app.run_test() as pilot:
        view, decoded, spell = await open_view(pilot, "Counts"), [], Vocabulary.spell
        monkeypatch.setattr(
            Vocabulary, "spell", lambda self, rows: decoded.append(len(rows)) or spell(self, rows)
        )
        await settle(pilot, "pagedown", "end", "pageup", "end")
        assert on_screen(view)[-1].startswith("9999 ") and sum(decoded) < 1000


@run_async
async def test_writing(write):
    async with Explorer(["harbour"]).run_test() as pilot:
        view = await open_view(pilot, "Write")
        for _ in range(3):
            await settle(pilot, "enter")
        line = "".join(view.written)
        bits = corpuslab.score(write(line), train="harbour", show=1).tables["symbols"]["surprisal"]
        assert text_of(view, "sentence") == f"{line}▏  ({bits[:3].sum():.1f} bits spent)"
        await settle(pilot, "backspace")
        assert text_of(view, "sentence") == f"{line[:2]}▏  ({bits[:2].sum():.1f} bits spent)"


@run_async
async def test_the_settings_have_a_third_partys_smoother(cli, install):
    install("example", (ROOT / "plugins/example/corpuslab_example.py").read_text("utf-8"))
    async with Explorer(["harbour"]).run_test() as pilot:
        view = await open_view(pilot, "Models", "f2")
        panel = pilot.app.screen
        panel.query_one("#model", Select).value = "one-count"
        panel.query_one("#unit", Select).value = "word"
        await pilot.pause()
        await pilot.pause()
        panel.query_one("#accents", Checkbox).value = True
        panel.query_one("#layer", Select).value = "lemma"
        panel.query_one("#language", Input).value = "en"
        weight = panel.query_one("#options Input", Input)
        weight.value = "-1"
        await pilot.click("#submit")
        assert "at least" in text_of(panel, "error")
        weight.value = "2"
        weight.focus()
        await settle(pilot, "enter")
        assert (view.result.settings["weight"], view.result.settings["fold"]) == (2, ["accents"])
        assert view.result.settings["layer"] == "lemma"
        assert_matches_command_line(view, cli)


@run_async
async def test_the_library(write):
    async with Explorer().run_test() as pilot:
        await settle(pilot, "a", *write("abb", "my text.txt"), "enter", "enter")
        await settle(pilot)
        assert (pilot.app.view.TITLE, pilot.app.view.result.summary["tokens"]) == ("Counts", 3)
        await open_view(pilot, "Texts", "down", "c")
        assert pilot.app.view.shown_call.arguments == ("my-text", "essay")
        await open_view(pilot, "Texts", "home", "delete")
        await settle(pilot, "escape")
        assert corpuslab.corpus_list().summary["texts"] == 1
        await settle(pilot, "delete", "enter")
        assert corpuslab.corpus_list().summary["texts"] == 0


@run_async
async def test_a_fetch_is_asked_for_and_its_failure_shown(monkeypatch):
    monkeypatch.setenv("CORPUSLAB_MIRROR", ".")
    async with Explorer().run_test() as pilot:
        view = await open_view(pilot, "Texts", "end", "enter")
        assert "public domain" in str(pilot.app.screen.query(Static).first().content)
        await settle(pilot, "enter")
        assert (
            "has no kansho.txt" in text_of(view, "status") and view.query_one(TableWidget).browser
        )


@run_async
async def test_saving_never_replaces_unasked():
    async with Explorer(["harbour"]).run_test() as pilot:
        await open_view(pilot, "Counts", "ctrl+s", "enter")
        corpuslab.count("harbour").save("expected.csv")
        assert Path("counts.csv").read_bytes() == Path("expected.csv").read_bytes()
        Path("report.html").write_text("mine")
        await open_view(pilot, "Style", "ctrl+s", "enter", "escape")
        assert Path("report.html").read_text() == "mine"
        await settle(pilot, "ctrl+s", "enter", "enter")
        assert "<svg" in Path("report.html").read_text("utf-8")


@run_async
async def test_a_bad_file_or_pattern_is_a_message(write):
    async with Explorer([path := write(b"%PDF-1.4", "[b]a.txt")]).run_test() as pilot:
        assert "[b]a.txt: it is a PDF" in text_of(await open_view(pilot, "Counts"), "status")
        write("[/b] (a)", path)
        view = await open_view(pilot, "Concordance", "(")
        assert "[/b] (a)" in on_screen(view)[1]
        view.query_one(Checkbox).value = True
        await settle(pilot)
        assert (
            "not a regular expression" in text_of(view, "status")
            and not view.query_one(TableWidget).browser
        )
        await settle(pilot, "a", ")", "f1", "escape", "ctrl+t")
        assert view.result.summary["occurrences"] == 1 and not pilot.app.current_theme.dark


@run_async
async def test_slow_work_shows_progress_is_cancelled_and_never_comes_late(monkeypatch):
    release, stopped, run = threading.Event(), threading.Event(), CommandCall.run

    def slow(call):
        try:
            while call.command == "count" and not release.wait(0.01):
                progress.report("Reading", 1, 2)
        finally:
            stopped.set()
        return run(call)

    monkeypatch.setattr(CommandCall, "run", slow)
    async with Explorer(["harbour"]).run_test() as pilot:
        view = pilot.app.view
        async with asyncio.timeout(30):
            while "50%" not in text_of(view, "status"):
                await pilot.pause(0.01)
        await settle(pilot, "escape")
        assert stopped.wait(30) and "Cancelled" in text_of(view, "status")
        shown, first = [], threading.Event()
        view.start_job(lambda: first.wait(30) and "old", shown.append)
        view.start_job(lambda: "new", shown.append)
        await settle(pilot)
        first.set()
        await pilot.pause(0.1)
        assert shown == ["new"]


@run_async
async def test_a_text_is_read_once_for_every_view(monkeypatch):
    monkeypatch.setenv("CORPUSLAB_CACHE_SIZE", "0")
    prepared, make = [], Preparation.make
    monkeypatch.setattr(Preparation, "make", lambda *a: prepared.append(1) or make(*a))
    async with Explorer(["harbour"]).run_test() as pilot:
        for title, keys in ("Contexts", "the"), ("Concordance", "sea"), ("Write", ["enter"]):
            assert (await open_view(pilot, title, *keys)).result
    assert len(prepared) == 1


@run_async
async def test_warnings_keep_their_order_and_come_before_notes(monkeypatch):
    result = corpuslab.Result(
        "count", "", warnings=["a", "b"], _layout=Layout(reading_notes=("c",))
    )
    monkeypatch.setattr(CommandCall, "run", lambda call: result)
    async with Explorer(["harbour"]).run_test() as pilot:
        view = await open_view(pilot, "Counts")
        assert text_of(view, "status") == "Warning: a\nWarning: b\nNote: c"


def test_a_string_like_a_flag_stays_a_string(cli, write):
    call = CommandCall("kwic", (write("a-e b-e"), "-e"), {"format": "json"})
    words = shlex.split(call.command_line())
    assert cli(*words[1:]).json["summary"]["occurrences"] == 2


def test_without_a_terminal(cli):
    cli("explore").assert_refused(1, "needs a terminal")
