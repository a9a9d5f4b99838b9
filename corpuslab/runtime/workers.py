"""Parallel maps: threads for numpy work, and forked processes for Python work.

Processes are used only on Linux. Elsewhere a new process would run the caller's script again.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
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
Output = TypeVar("Output")
_MAX_CORES = 16
_worker_function: list[Callable[..., Any]] = []  # set only in a worker process, by the fork


def cores() -> int:
    """The number of cores to use. A worker process uses one."""
    if _worker_function:
        return 1
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, _MAX_CORES)


def thread_map(function: Callable[[Item], Output], items: Sequence[Item]) -> Iterator[Output]:
    """`map` in threads, for a function that spends most of its time in numpy."""
    if len(items) < 2 or cores() == 1:
        yield from map(function, items)
        return
    from concurrent.futures import ThreadPoolExecutor

    jobs = ((None, (item,)) for item in items)
    for _, output in _results_in_order(ThreadPoolExecutor(cores()), function, jobs):
        yield output


def thread_for_each(function: Callable[[Item], object], items: Sequence[Item]) -> None:
    deque(thread_map(function, items), maxlen=0)


def process_map(
    function: Callable[..., Output], jobs: Iterable[tuple[Item, tuple[Any, ...]]], *, parallel: bool
) -> Iterator[tuple[Item, Output]]:
    """For each job (tag, arguments), yield (tag, function(*arguments)), in order.

    Only the arguments and the outputs are pickled, so `function` may be a closure.
    """
    if parallel and cores() > 1 and sys.platform == "linux":
        import multiprocessing
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

        if not multiprocessing.current_process().daemon:
            initializer = partial(_start_worker, function)
            pool = ProcessPoolExecutor(cores(), multiprocessing.get_context("fork"), initializer)
            try:
                yield from _results_in_order(pool, _call_worker_function, jobs)
            except BrokenProcessPool:
                raise CorpuslabError(
                    "A worker was stopped, probably for lack of memory. Try fewer texts at once."
                ) from None
            return
    yield from ((tag, function(*arguments)) for tag, arguments in jobs)


def _results_in_order(
    pool: Executor, function: Callable[..., Output], jobs: Iterable[tuple[Item, tuple[Any, ...]]]
) -> Iterator[tuple[Item, Output]]:
    """Yield each job's tag and output. Only a few jobs run ahead, to limit memory."""
    waiting: deque[tuple[Item, Future[Output]]] = deque()
    try:
        for tag, arguments in jobs:
            # Python warns of forking with threads running, but our thread only draws progress.
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)
                waiting.append((tag, pool.submit(function, *arguments)))
            if len(waiting) > 3 * cores():
                yield waiting[0][0], waiting.popleft()[1].result()
        while waiting:
            yield waiting[0][0], waiting.popleft()[1].result()
    finally:
        pool.shutdown(cancel_futures=True)


def _call_worker_function(*arguments: Any) -> Any:
    with progress.silenced():
        return _worker_function[0](*arguments)


def _start_worker(function: Callable[..., Any]) -> None:
    """Set up a worker process: it leaves Ctrl-C to its parent, and exits if the parent dies."""
    import multiprocessing

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            while os.getppid() == parent.pid:
                threading.Event().wait(0.5)
            os._exit(1)

    _worker_function.append(function)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()
