"""From the rows of a text file or a worksheet to headings and data."""

from collections.abc import Iterable, Mapping
from typing import Any

from sensitivity.files.columns import Column, squeeze

HEADER_WITHIN = 200  # lines
NO_HEADER = "no line names the columns. Add a header such as 'vp0,vs0,…'."

Headings = Mapping[str, tuple[Column, str]]
# A line number, and cells of text or numbers.
Row = tuple[int, list[Any]]


def known_headings(cells: Iterable[Any], headings: Headings, numeric: bool = False) -> int:
    """How many of the cells name a column, or a column of numbers."""
    found = {squeeze(str(cell)) for cell in cells} & headings.keys()
    return sum(bool(headings[name][0].units) or not numeric for name in found)


def header_and_data(grid: list[Row], headings: Headings) -> tuple[list[str], list[Row]]:
    """Given the header and the rows below it, take a row of units into the header, pass over
    repeats of either, and make all rows equally long."""
    width = len(grid[0][1])
    (_, first), *rows = ((line, (cells + [""] * width)[:width]) for line, cells in grid)
    header, skipped = [str(cell) for cell in first], [first]
    if rows:
        units = [_unit(name, cell, headings) for name, cell in zip(first, rows[0][1], strict=True)]
        merged = [f"{name} ({x})" if x else name for name, x in zip(header, units, strict=True)]
        if known_headings(set(merged) - set(header), headings):
            header, skipped = merged, [first, rows[0][1]]
    return header, [(line, cells) for line, cells in rows if cells not in skipped]


def _unit(heading: Any, cell: Any, headings: Headings) -> str:
    """The cell below a heading, if it could be its unit."""
    if squeeze(str(cell)) in ("", "1") or not known_headings([heading], headings, numeric=True):
        return ""
    return str(cell).strip("()[]")
