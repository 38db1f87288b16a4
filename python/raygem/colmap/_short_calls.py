"""Only one thread at a time does the work that is many short calls of NumPy or SQLite.

Each such call gives up the GIL. Two threads that trade it take longer than one alone.
"""

from collections.abc import Iterator
from threading import Lock
from typing import TypeVar

Item = TypeVar("Item")

short_calls = Lock()


def under_the_lock(items: Iterator[Item]) -> Iterator[Item]:
    """Holds it while each item is made, and not while that is used."""
    while True:
        with short_calls:
            item = next(items, None)
        if item is None:
            return
        yield item
