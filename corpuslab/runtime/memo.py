"""Keeps texts and models between commands, for a front end that asks many questions of one text."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Kept = TypeVar("Kept")
_MOST_OF_A_KIND = 4


class Memo:
    def __init__(self) -> None:
        self._kinds: dict[str, dict[Hashable, tuple[threading.Lock, list[Any]]]] = {}
        self._lock = threading.Lock()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """For the commands that this thread runs inside it."""
        token = _memory.set(self)
        try:
            yield
        finally:
            _memory.reset(token)

    def get(self, kind: str, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """A second thread that wants the same thing waits for the first to make it."""
        with self._lock:
            kept = self._kinds.setdefault(kind, {})
            making, made = kept[key] = kept.pop(key, (threading.Lock(), []))
            if len(kept) > _MOST_OF_A_KIND:
                del kept[next(iter(kept))]
        with making:
            if not made:
                made.append(make())
        found: Kept = made[0]
        return found


_memory: ContextVar[Memo | None] = ContextVar("memory", default=None)


def is_active() -> bool:
    return _memory.get() is not None


def cached(kind: str, key: Callable[[], Hashable], make: Callable[[], Kept]) -> Kept:
    memory = _memory.get()
    return memory.get(kind, key(), make) if memory else make()
