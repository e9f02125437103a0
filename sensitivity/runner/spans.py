"""Spans: the parts of an experiment that are computed, stored and resumed as one."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Span(NamedTuple):
    """The realizations from `start` up to `stop` of one sweep cell."""

    cell: int
    start: int
    stop: int

    @property
    def size(self) -> int:
        return self.stop - self.start


def missing(wanted: Iterable[Span], present: Iterable[Span], size: int) -> Iterator[Span]:
    """What is wanted and not present, in spans of at most `size`.

    >>> [span[1:] for span in missing([Span(0, 0, 10)], [Span(0, 2, 4), Span(1, 0, 9)], 4)]
    [(0, 2), (4, 8), (8, 10)]
    """
    by_cell: dict[int, list[Span]] = {}
    for span in sorted(present):
        by_cell.setdefault(span.cell, []).append(span)
    for cell, start, stop in wanted:
        for taken in (*by_cell.get(cell, ()), Span(cell, stop, stop)):
            end = min(taken.start, stop)
            yield from (Span(cell, at, min(at + size, end)) for at in range(start, end, size))
            start = max(start, taken.stop)


def joined(spans: Iterable[Span]) -> list[Span]:
    """The same realizations in as few spans as can be.

    >>> joined([Span(0, 4, 8), Span(0, 0, 4), Span(1, 8, 9)])
    [Span(cell=0, start=0, stop=8), Span(cell=1, start=8, stop=9)]
    """
    result: list[Span] = []
    for span in sorted(spans):
        if result and result[-1].cell == span.cell and span.start <= result[-1].stop:
            result[-1] = result[-1]._replace(stop=max(span.stop, result[-1].stop))
        else:
            result.append(span)
    return result
