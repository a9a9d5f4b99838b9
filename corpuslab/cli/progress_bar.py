"""A progress bar, for work that is still going on after a second."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from corpuslab.cli import streams
from corpuslab.output.cells import format_text
from corpuslab.runtime import progress

_DELAY, _REFRESH = 1.0, 0.1  # seconds


class Clock:
    """Estimates the time left from the pace of the current activity."""

    def __init__(self) -> None:
        self.time_left = ""
        self._activity, self._first_step, self._start = "", 0, 0.0

    def update(self, activity: str, done: int, total: int | None, now: float) -> None:
        if activity != self._activity or done <= self._first_step or not total:
            self._activity, self._first_step, self._start, self.time_left = activity, done, now, ""
        elif now - self._start >= _DELAY:
            seconds = round((now - self._start) / (done - self._first_step) * (total - done))
            self.time_left = f"{seconds // 60}:{seconds % 60:02} left"


@contextmanager
def shown() -> Iterator[None]:
    """Show the block's progress on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    last_report: list[tuple[str, int, int | None]] = [("Working", 0, None)]
    finished, clock = threading.Event(), Clock()

    def update(activity: str, done: int, total: int | None) -> None:
        clock.update(activity, done, total, time.monotonic())
        last_report[0] = (activity, done, total)

    def draw() -> None:
        if finished.wait(_DELAY):
            return
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        with Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=20),
            TaskProgressColumn(),
            TextColumn("{task.fields[left]}", markup=False),
            console=streams.console(sys.stderr),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as bar:
            while not finished.is_set():
                activity, done, total = last_report[0]
                task = bar.add_task(
                    format_text(activity), completed=done, total=total, left=clock.time_left
                )
                finished.wait(_REFRESH)
                bar.remove_task(task)

    thread = threading.Thread(target=draw, daemon=True)
    thread.start()
    try:
        with progress.reporting_to(update):
            yield
    finally:
        finished.set()
        thread.join()
