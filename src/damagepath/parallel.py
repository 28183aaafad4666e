"""Ordered, bounded use of threads, for work that releases the GIL."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def ordered_map(function: Callable[[T], R], items: Iterable[T], threads: int) -> Iterator[R]:
    """Results in the order of `items`, of which only a few are taken ahead."""
    if threads <= 1:
        yield from map(function, items)
        return
    pending: deque[Future[R]] = deque()
    with ThreadPoolExecutor(threads) as executor:
        for item in items:
            pending.append(executor.submit(function, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def made_ahead(items: Iterable[T], threads: int) -> Iterator[T]:
    """With a second thread, each item is made while the caller uses the one before. No item may be None."""
    if threads <= 1:
        yield from items
        return
    source = iter(items)
    with ThreadPoolExecutor(1) as executor:
        pending = deque(executor.submit(next, source, None) for _ in range(2))
        while (item := pending.popleft().result()) is not None:
            pending.append(executor.submit(next, source, None))
            yield item
