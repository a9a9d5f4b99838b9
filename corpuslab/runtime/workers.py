"""Work on several cores: arrays in threads, and Python in forked processes.

Elsewhere than on Linux a new process would run the caller's script again, so there none is made.
"""

from __future__ import annotations

import os
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from corpuslab.runtime import progress
from corpuslab.runtime.errors import CorpuslabError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Done = TypeVar("Done")
_MOST_CORES = 16
_inherited: list[Callable[..., Any]] = []  # In a worker process, its work.


def cores() -> int:
    if _inherited:
        return 1
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, _MOST_CORES)


def thread_map(work: Callable[[Item], Done], items: Sequence[Item]) -> Iterator[Done]:
    """`map`, for work that is mostly numpy's."""
    if len(items) < 2 or cores() == 1:
        yield from map(work, items)
        return
    from concurrent.futures import ThreadPoolExecutor

    jobs = ((None, (item,)) for item in items)
    yield from (done for _, done in _drawn(ThreadPoolExecutor(cores()), work, jobs))


def thread_for_each(work: Callable[[Item], object], items: Sequence[Item]) -> None:
    deque(thread_map(work, items), maxlen=0)


def process_map(
    work: Callable[..., Done], jobs: Iterable[tuple[Item, tuple[Any, ...]]], *, worth_it: bool
) -> Iterator[tuple[Item, Done]]:
    """Each job's tag, with what `work` makes of its arguments. Only those are pickled."""
    if worth_it and cores() > 1 and sys.platform == "linux":
        import multiprocessing
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

        if not multiprocessing.current_process().daemon:
            starting = partial(_become_a_worker, work)
            pool = ProcessPoolExecutor(cores(), multiprocessing.get_context("fork"), starting)
            try:
                yield from _drawn(pool, _do_inherited_work, jobs)
            except BrokenProcessPool:
                raise CorpuslabError(
                    "A worker was stopped, probably for want of memory. Try fewer texts at once."
                ) from None
            return
    yield from ((tag, work(*arguments)) for tag, arguments in jobs)


def _drawn(
    pool: Executor, work: Callable[..., Done], jobs: Iterable[tuple[Item, tuple[Any, ...]]]
) -> Iterator[tuple[Item, Done]]:
    """In order. Only a few are done ahead."""
    waiting: deque[tuple[Item, Future[Done]]] = deque()
    try:
        for tag, arguments in jobs:
            with warnings.catch_warnings():  # At a fork, the other thread only draws a bar.
                warnings.simplefilter("ignore", DeprecationWarning)
                waiting.append((tag, pool.submit(work, *arguments)))
            if len(waiting) > 3 * cores():
                yield waiting[0][0], waiting.popleft()[1].result()
        while waiting:
            yield waiting[0][0], waiting.popleft()[1].result()
    finally:
        pool.shutdown(cancel_futures=True)


def _do_inherited_work(*arguments: Any) -> Any:
    with progress.silenced():
        return _inherited[0](*arguments)


def _become_a_worker(work: Callable[..., Any]) -> None:
    """Ctrl-C is the parent's to answer, and if the parent is killed no worker lingers."""
    import multiprocessing
    import threading

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            while os.getppid() == parent.pid:
                threading.Event().wait(0.5)
            os._exit(1)

    _inherited.append(work)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()
