"""Tells whoever is watching a load how far it has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Observer = Callable[[str, float, float], None]

_observer = ContextVar[Observer]("observer", default=lambda what, done, total: None)


@contextmanager
def on_reading(observer: Observer) -> Iterator[None]:
    """In the block, `observer` is told of each file that is opened, by its number."""
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


def report_file(number: int, total: int) -> None:
    if total > 1:
        _observer.get()(f"reading {total:,} files", number, total)
