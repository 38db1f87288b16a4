"""Threads take turns at the work that is many short calls of NumPy or SQLite.

Each such call gives up the GIL. Two threads that trade it take longer than one alone.
"""

from collections.abc import Iterator
from threading import Lock
from typing import TypeVar

Item = TypeVar("Item")

turn = Lock()


def in_turns(items: Iterator[Item]) -> Iterator[Item]:
    while True:
        with turn:
            item = next(items, None)
        if item is None:
            return
        yield item
