"""Slow work, off the screen's thread. Only the newest job of a view may show its answer."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from textual.message import Message
from textual.widget import Widget

from corpuslab.runtime import progress
from corpuslab.runtime.errors import CorpuslabError, describe
from corpuslab.runtime.memo import Memo

_BETWEEN_REPORTS = 0.1  # seconds


class _Cancelled(BaseException):
    """Not an `Exception`, which would be laid at a plugin's door."""


@dataclass(eq=False)
class Job:
    work: Callable[[], Any]
    then: Callable[[Any], None]
    cancelled: bool = False

    def start(self, view: Widget, memory: Memo) -> None:
        # A daemon, so that quitting never waits for it.
        threading.Thread(target=self._run, args=(view, memory), daemon=True).start()

    def _run(self, view: Widget, memory: Memo) -> None:
        last_report = time.monotonic()

        def hear(activity: str, done: int, total: int | None) -> None:
            nonlocal last_report
            if self.cancelled:
                raise _Cancelled
            if time.monotonic() - last_report > _BETWEEN_REPORTS:
                last_report = time.monotonic()
                view.post_message(Progressed(self, activity, done / total if total else None))

        try:
            with memory.in_use(), progress.reporting_to(hear):
                view.post_message(Ended(self, self.work(), None))
        except _Cancelled:
            view.post_message(Ended(self, None, None))
        except Exception as error:
            known = isinstance(error, CorpuslabError)
            view.post_message(Ended(self, None, str(error) if known else describe(error)))


@dataclass
class Progressed(Message, bubble=False):
    job: Job
    activity: str
    share: float | None


@dataclass
class Ended(Message, bubble=False):
    job: Job
    answer: Any
    error: str | None
