"""Time how fast `explore` responds on the Brown corpus: python benchmarks/explore.py DATA

It fails if any response takes over 100 ms, which is about when a person notices a delay.
"""

import asyncio
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from textual.widgets import Input

from corpuslab.tui.app import Explorer
from corpuslab.tui.table_widget import TableWidget

_TARGET = 100  # milliseconds
_STRINGS = (" ", "e", "t", "th", "the", "the ", "the o", "q", "qu", "of the", "ing ", "zz")


async def _time_update(app: Explorer) -> float:
    start = time.perf_counter()
    app.view.update()
    while app.view.job:
        await asyncio.sleep(0.001)
    return 1000 * (time.perf_counter() - start)


async def measure(brown: Path) -> bool:
    """Print the times, and return whether any missed the target."""
    app = Explorer([str(brown)])
    async with app.run_test() as pilot:
        await pilot.pause()
        await _time_update(app)
        app.open("Contexts")
        await pilot.pause()
        queries = []
        for string in ("load", *_STRINGS):
            with (field := app.view.query_one(Input)).prevent(Input.Changed):
                field.value = string
            queries.append(await _time_update(app))
        del queries[0]  # The first query also loads the text.
        app.state.recipe, app.state.order = {"unit": "char"}, "8"
        app.open("Counts")
        await pilot.pause()
        await _time_update(app)
        rows, jumps = app.view.query_one(TableWidget), []
        length = len(rows.browser or ())
        for _ in range(50):
            start = time.perf_counter()
            rows.action_move(length // 50)
            list(map(rows.render_line, range(rows.size.height)))
            jumps.append(1000 * (time.perf_counter() - start))
    for name, times in ("a context query", queries), (f"a jump in {length:,} rows", jumps):
        print(f"{name}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f}")
    return max(*queries, *jumps) > _TARGET


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["CORPUSLAB_HOME"]:
        sys.exit(asyncio.run(measure(Path(sys.argv[1]) / "brown/brown.txt")))
