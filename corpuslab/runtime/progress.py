"""The engine says how far it is; whoever runs it decides whether to show that."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, int, int | None], None]
"""Hears what is being done, how many steps are done, and how many there are, if known."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_to(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def silenced() -> AbstractContextManager[None]:
    """For steps inside a step, which would make the bar jump to and fro."""
    return reporting_to(lambda *_: None)


def report(activity: str, done: int = 0, total: int | None = None) -> None:
    if listener := _listener.get():
        listener(activity, done, total)


def track(items: Collection[Item], activity: str) -> Iterator[Item]:
    for done, item in enumerate(items):
        report(activity, done, len(items) if len(items) > 1 else None)
        yield item
