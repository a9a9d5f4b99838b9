"""Parallel maps: threads for numpy work, and processes for Python work.

Linux forks its processes. Windows cannot, and macOS cannot safely, so there loky starts new ones.
Unlike those of `multiprocessing`, they do not run the caller's script again.
"""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from corpuslab.runtime import progress
from corpuslab.runtime.errors import CorpuslabError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Output = TypeVar("Output")
FORKS = sys.platform == "linux"
_MAX_CORES = 16
_worker_function: list[Callable[..., Any]] = []  # set only in a worker process
_thread = threading.local()


def cores() -> int:
    """The number of cores to use. A worker, whether process or thread, uses one."""
    if _worker_function or hasattr(_thread, "is_worker"):
        return 1
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, _MAX_CORES)


def thread_map(function: Callable[[Item], Output], items: Iterable[Item]) -> Iterator[Output]:
    """`map` in threads, for a function that spends most of its time in numpy."""
    if (isinstance(items, Sized) and len(items) < 2) or cores() == 1:
        yield from map(function, items)
        return
    from concurrent.futures import ThreadPoolExecutor

    jobs = ((None, (item,)) for item in items)
    pool = ThreadPoolExecutor(cores(), initializer=setattr, initargs=(_thread, "is_worker", True))
    # What an iterator yields may be large, so little of it is taken ahead.
    ahead = 3 * cores() if isinstance(items, Sized) else cores()
    for _, output in _results_in_order(pool, function, jobs, ahead):
        yield output


def thread_for_each(function: Callable[[Item], object], items: Sequence[Item]) -> None:
    deque(thread_map(function, items), maxlen=0)


class NeedsParentProcess(BaseException):
    """Raised in a worker that lacks data for its job, so that the parent does the job instead.

    It is no `Exception`, so that it passes through a plugin's error handling.
    """


def is_worth_processes(size: int, threshold: int) -> bool:
    """Whether a job repays starting workers. New ones cost more than forks: they import numpy."""
    return size > threshold * (1 if FORKS else 3)


def process_map(
    function: Callable[..., Output], jobs: Iterable[tuple[Item, tuple[Any, ...]]], *, parallel: bool
) -> Iterator[tuple[Item, Output]]:
    """For each job (tag, arguments), yield (tag, function(*arguments)), in order.

    `function` may be a closure. Except on Linux it is copied to each worker, so keep it small.
    """
    if not (parallel and cores() > 1 and (pool := _process_pool(function))):
        yield from ((tag, function(*arguments)) for tag, arguments in jobs)
        return
    from concurrent.futures import BrokenExecutor

    tagged = (((tag, arguments), arguments) for tag, arguments in jobs)
    try:
        for (tag, arguments), outputs in _results_in_order(
            pool, _call_worker_function, tagged, 3 * cores()
        ):
            yield tag, outputs[0] if outputs else function(*arguments)
    except BrokenExecutor:
        raise CorpuslabError(
            "A worker was stopped, probably for lack of memory. Try fewer texts at once."
        ) from None


def _process_pool(function: Callable[..., Any]) -> Executor | None:
    """Start workers for `function`. None if that is not possible."""
    import multiprocessing

    if multiprocessing.current_process().daemon:
        return None
    if FORKS:
        from concurrent.futures import ProcessPoolExecutor

        initializer = partial(_start_worker, function, os.getpid())
        return ProcessPoolExecutor(cores(), multiprocessing.get_context("fork"), initializer)
    import cloudpickle
    import loky

    try:
        pickled = cloudpickle.dumps(function)
    except Exception:  # A plugin may hold something that cannot be copied, such as an open file.
        return None
    initializer = partial(_start_worker, pickled, os.getpid())
    return cast("Executor", loky.ProcessPoolExecutor(cores(), initializer=initializer))


def _results_in_order(
    pool: Executor,
    function: Callable[..., Output],
    jobs: Iterable[tuple[Item, tuple[Any, ...]]],
    ahead: int,
) -> Iterator[tuple[Item, Output]]:
    """Yield each job's tag and output. Only so many jobs run `ahead`, to limit memory."""
    waiting: deque[tuple[Item, Future[Output]]] = deque()
    try:
        for tag, arguments in jobs:
            # Python warns of forking with threads running, but our thread only draws progress.
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)
                waiting.append((tag, pool.submit(function, *arguments)))
            if len(waiting) > ahead:
                yield waiting[0][0], waiting.popleft()[1].result()
        while waiting:
            yield waiting[0][0], waiting.popleft()[1].result()
    finally:
        for _, future in waiting:
            future.cancel()
        pool.shutdown()


def _call_worker_function(*arguments: Any) -> list[Any]:
    """Return the output in a list, or an empty list if the parent must do the job."""
    try:
        with progress.silenced():
            return [_worker_function[0](*arguments)]
    except NeedsParentProcess:
        return []


def _start_worker(function: Callable[..., Any] | bytes, parent: int) -> None:
    """Set up a worker process: it leaves Ctrl-C to its parent, and exits if the parent dies."""

    def exit_with_parent() -> None:
        import psutil

        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.status() != psutil.STATUS_ZOMBIE:
                threading.Event().wait(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _worker_function.append(pickle.loads(function) if isinstance(function, bytes) else function)
    threading.Thread(target=exit_with_parent, daemon=True).start()
