"""From the rows of a text file or a worksheet to headings and data."""

import re
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import Any

from sensitivity.files.columns import Column, squeeze

HEADER_WITHIN = 200  # lines

Headings = Mapping[str, tuple[Column, str]]
# A line number, and cells of text or numbers.
Row = tuple[int, list[Any]]


def no_header(headings: Headings) -> str:
    names = list(dict.fromkeys(column.name for column, _ in headings.values()))
    return f"no line names the columns. Add a header, from: {', '.join(names[:5])}…"


def known_headings(cells: Iterable[Any], headings: Headings, numeric: bool = False) -> int:
    """How many of the cells name a column, or a column of numbers."""
    found = {squeeze(str(cell)) for cell in cells} & headings.keys()
    return sum(bool(headings[name][0].units) or not numeric for name in found)


def header_and_data(grid: list[Row], headings: Headings) -> tuple[list[str], list[Row]]:
    """Given the header and the rows below it, take a row of units into the header, pass over
    repeats of either and rows of dashes, and make all rows equally long."""
    width = len(grid[0][1])
    (_, first), *rows = ((line, (cells + [""] * width)[:width]) for line, cells in grid)
    rows = [row for row in rows if any(str(cell).strip("-–—()[] ") for cell in row[1])]
    header, skipped = [str(cell) for cell in first], [first]
    if rows and (merged := units_in(first, rows[0][1], headings)):
        header, skipped = merged, [first, rows[0][1]]
    return header, [(line, cells) for line, cells in rows if cells not in skipped]


def units_in(header: list[Any], cells: list[Any], headings: Headings) -> list[str] | None:
    """The header with the units that `cells` give, if they are a row of units."""
    names = [str(name) for name in header]
    units = [
        _unit(*pair, headings) for pair in zip_longest(names, cells[: len(names)], fillvalue="")
    ]
    merged = [f"{name} ({x})" if x else name for name, x in zip(names, units, strict=True)]
    return merged if known_headings(set(merged) - set(names), headings) else None


def _unit(heading: Any, cell: Any, headings: Headings) -> str:
    """The cell below a heading, if it could be its unit."""
    numeric = known_headings([heading], headings, numeric=True)
    return str(cell).strip("()[]") if numeric and re.search(r"[^\W\d]|%", str(cell)) else ""
