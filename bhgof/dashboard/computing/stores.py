"""Where results are kept: a store for each analysis, within bounds on their number and memory.

A visitor's own stores are held by that visitor's session alone, so they go when it does. Only the
stores of the built-in examples are shared.
"""

import threading
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

T = TypeVar("T")

#: How many stores are kept, and how many results in each: for one visitor, and for the examples.
OWN, SHARED = (2, 32), (32, 256)
#: Bytes in all stores together. Past it, those unused for longest are emptied.
BUDGET = 160_000_000

_LOCK = threading.RLock()
_EXAMPLES: dict[Hashable, "ResultStore"] = {}
# The bytes in every live store, the least recently used first.
_ACCOUNT: WeakKeyDictionary["ResultStore", int] = WeakKeyDictionary()
# A bound on their sum, which saves adding them up at every result.
_at_most = 0


class _Item(NamedTuple):
    value: Any
    size: int
    heavy: bool


class ResultStore:
    """The most recently used results of one analysis."""

    def __init__(self, most: int) -> None:
        self._most = most
        #: A key for this store that does not keep it in memory.
        self.mark = object()
        self._items: dict[Hashable, _Item] = {}

    def __len__(self) -> int:
        return len(self._items)

    def get(self, name: Hashable) -> Any:
        with _LOCK:
            if name not in self._items:
                return None
            _ACCOUNT[self] = _ACCOUNT.pop(self, 0)
            self._items[name] = item = self._items.pop(name)
            return item.value

    def setdefault(self, name: Hashable, value: T) -> T:
        with _LOCK:
            if name not in self._items:
                self.put(name, value, 0, heavy=True)
            return self._items[name].value

    def put(self, name: Hashable, value: object, size: int, *, heavy: bool = False) -> None:
        global _at_most
        with _LOCK:
            self._items.pop(name, None)
            if len(self._items) >= self._most:
                # Cheap results go first, so that a slider's many figures do not push out a test.
                del self._items[min(self._items, key=lambda old: self._items[old].heavy)]
            self._items[name] = _Item(value, size, heavy)
            _ACCOUNT.pop(self, None)
            _ACCOUNT[self] = sum(item.size for item in self._items.values())
            _at_most += size
            if _at_most > BUDGET:
                _at_most = sum(_ACCOUNT.values())
                for store in list(_ACCOUNT)[:-1]:
                    if _at_most <= BUDGET:
                        break
                    # Results refer to each other, so a store frees its memory only as a whole.
                    _at_most -= _ACCOUNT.pop(store)
                    store._items.clear()

    def remove(self, name: Hashable, value: object) -> None:
        with _LOCK:
            if self.get(name) is value:
                del self._items[name]


def own(stores: dict[Hashable, ResultStore], key: Hashable) -> ResultStore:
    """The store for one analysis, among a visitor's own `stores`."""
    return _recent(stores, key, lambda: ResultStore(OWN[1]), OWN[0])


def shared(key: Hashable) -> ResultStore:
    """The store for one analysis of an example, which all visitors use."""
    return _recent(_EXAMPLES, key, lambda: ResultStore(SHARED[1]), SHARED[0])


def _recent(cache: dict[Any, Any], key: Hashable, make: Callable[[], T], most: int) -> T:
    """Look up or make an entry, and drop those least recently used."""
    with _LOCK:
        cache[key] = value = cache.pop(key) if key in cache else make()
        while len(cache) > most:
            del cache[next(iter(cache))]
        return value
