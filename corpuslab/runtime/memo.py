"""Caches in memory: `Memo` for a front end that runs many commands, and `Recent` for one run."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, cast

Value = TypeVar("Value")
_MAX_ENTRIES = 4  # in each category
_active: ContextVar["Memo | None"] = ContextVar("memo", default=None)


class Memo:
    """Keeps the most recently used values of each category, such as "corpus"."""

    def __init__(self) -> None:
        # An entry is a lock, and a list that holds the value once it has been made.
        self._categories: dict[str, dict[Hashable, tuple[threading.Lock, list[Any]]]] = {}
        self._lock = threading.Lock()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Make `cached` use this memo, in this thread, until the block ends."""
        token = _active.set(self)
        try:
            yield
        finally:
            _active.reset(token)

    def get(self, category: str, key: Hashable, make: Callable[[], Value]) -> Value:
        """Return the value for `key`, calling `make` once even if several threads ask for it."""
        with self._lock:
            entries = self._categories.setdefault(category, {})
            entry_lock, slot = entries[key] = entries.pop(key, (threading.Lock(), []))
            if len(entries) > _MAX_ENTRIES:
                del entries[next(iter(entries))]
        with entry_lock:
            if not slot:
                slot.append(make())
        value: Value = slot[0]
        return value


def is_active() -> bool:
    return _active.get() is not None


def cached(category: str, key: Callable[[], Hashable], make: Callable[[], Value]) -> Value:
    """Return `make()`, cached under `key()` if a `Memo` is in use. If not, `key` is not called."""
    memo = _active.get()
    return memo.get(category, key(), make) if memo else make()


class Recent:
    """Keeps the values that were last used, up to a total size. The very last is always kept."""

    def __init__(self, limit: int) -> None:
        self._limit, self._size, self._lock = limit, 0, threading.Lock()
        self._values: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], Value], size: int) -> Value:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
                return cast("Value", self._values[key][0])
        value = make()
        with self._lock:
            self._size += size * (key not in self._values)
            self._values[key] = value, size
            while self._size > self._limit and len(self._values) > 1:
                self._size -= self._values.popitem(last=False)[1][1]
        return value
