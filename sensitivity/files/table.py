"""The one reader of users' tables: known columns, in the units used inside, or a clear error."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sensitivity.errors import InputError
from sensitivity.files.columns import Column, spellings, squeeze
from sensitivity.files.delimited import split_text
from sensitivity.files.frames import as_frame
from sensitivity.files.grid import Headings, Row, header_and_data
from sensitivity.files.numerals import decimal_marks, parse_number
from sensitivity.files.text import decode, read_bytes

TableSource: TypeAlias = str | PathLike[str] | Mapping[Any, Any] | pd.DataFrame
LARGEST_FILE = 50_000_000  # bytes
MOST_PROBLEMS_SHOWN = 10
SUMMARY_WORDS = {"total", "sum", "mean", "average", "avg", "median", "min", "max", "std", "stdev"}


@dataclass
class Table:
    """Columns by their standard names. A blank is NaN among numbers and "" among text."""

    origin: str
    row_word: str
    row_numbers: Sequence[int]
    columns: dict[str, NDArray[Any]]
    other_headings: list[str]  # of the unknown columns that hold numbers
    units: dict[str, str] = field(default_factory=dict)  # as each heading has it

    def __len__(self) -> int:
        return len(self.row_numbers)

    def numbers(self, name: str) -> NDArray[np.float64]:
        """A column of numbers, all blank if the table lacks it."""
        return self.columns[name] if name in self.columns else np.full(len(self), np.nan)

    def whole_numbers(self, name: str) -> NDArray[np.int64]:
        """A column that numbers things, with no blanks."""
        self.require(name, hint="")
        fractional = np.flatnonzero(self.columns[name] % 1).tolist()
        self.refuse((row, f"{name} must be a whole number") for row in fractional)
        return self.columns[name].astype(np.int64)

    def require(self, *names: str, hint: str, blanks: bool = False) -> None:
        """Refuse the table unless it has these columns, with no blanks unless they are allowed."""
        if missing := [name for name in names if name not in self.columns]:
            raise InputError(f"{self.origin}: no column {', '.join(missing)}. {hint}")
        self.refuse(
            (row, f"{name} is blank")
            for name in (() if blanks else names)
            for row in np.isnan(self.columns[name]).nonzero()[0].tolist()
        )

    def refuse(self, problems: Iterable[tuple[int, str | None]]) -> None:
        """Raise one error for all the rows, counted from 0, that have a problem."""
        found = sorted((self.row_numbers[row], problem) for row, problem in problems if problem)
        lines = [f"{self.origin}, {self.row_word} {n}: {problem}." for n, problem in found]
        if len(lines) > MOST_PROBLEMS_SHOWN:
            lines[MOST_PROBLEMS_SHOWN:] = [f"… and {len(lines) - MOST_PROBLEMS_SHOWN} more."]
        if lines:
            raise InputError("\n".join(lines))


def read_table(source: TableSource, columns: tuple[Column, ...], what: str) -> Table:
    """Read a text or .xlsx file, or a mapping of headings to arrays that messages call `what`."""
    if isinstance(source, str | PathLike):
        origin, row_word, grid, marks = _split_file(Path(source), spellings(columns))
        header, rows = header_and_data(grid, spellings(columns))
        table = Table(origin, row_word, [line for line, _ in rows], {}, [])
        table.refuse(
            (index, f"'{cell}' looks like a summary of the other rows. Remove or rename it")
            for index, (_, row) in enumerate(rows)
            for cell in row[:2]
            if str(cell).lower().strip(".:") in SUMMARY_WORDS
        )
        cells = [np.array([row[i] for _, row in rows], dtype=object) for i in range(len(header))]
    else:
        header, cells = _split_mapping(source, what)
        marks = set()
        table = Table(what, "row", range(1, len(cells[0]) + 1), {}, [])
    if not len(table):
        raise InputError(f"{table.origin}: the table has no rows.")

    matches = _match_headings(table.origin, header, columns)
    table.other_headings = [
        heading
        for i, heading in enumerate(header)
        if i not in matches and any(re.fullmatch(r"[\W\deE]*\d\W?", str(x)) for x in cells[i])
    ]
    found = [(*match, cells[i]) for i, match in matches.items()]
    written = (array for column, _, array in found if column.units and array.dtype == object)
    marks = decimal_marks(x for array in written for x in array if isinstance(x, str)) or marks
    problems: list[tuple[int, str]] = []
    for column, unit, array in found:
        table.units[column.name] = unit
        if column.units:
            table.columns[column.name] = _numbers(array, column, unit, marks, problems)
        else:
            text = ["" if pd.isna(cell) else str(cell) for cell in array]
            table.columns[column.name] = np.array(text, dtype=object)
    table.refuse(problems)
    return table


def _split_file(path: Path, headings: Headings) -> tuple[str, str, list[Row], set[str]]:
    """How messages name the table and its rows; its header and rows; its likely decimal marks."""
    data = read_bytes(path, LARGEST_FILE)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or a locked workbook. Save it as plain .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        from sensitivity.files.workbook import split_workbook  # loads openpyxl

        sheet, grid = split_workbook(data, str(path), headings)
        return f"{path}, sheet '{sheet}'", "row", grid, set()
    grid, delimiter = split_text(decode(data, path), str(path), headings)
    # Semicolons come from countries that write a thousand as 1.000.
    return str(path), "line", grid, {".", ","} if delimiter == ";" else set()


def _split_mapping(source: Any, what: str) -> tuple[list[str], list[NDArray[Any]]]:
    try:
        if isinstance(source, pd.DataFrame | xr.Dataset):
            source = as_frame(source)
        header = [str(key) for key in source.keys()]  # noqa: SIM118
        cells = np.broadcast_arrays(*(np.atleast_1d(values) for _, values in source.items()))
    except (AttributeError, ValueError):
        cells = ()
    if not cells or cells[0].ndim != 1:
        raise InputError(f"{what}: give a path, or a mapping of headings to equally long lists.")
    return header, [array if array.dtype.kind in "fiu" else array.astype(object) for array in cells]


def _match_headings(
    origin: str, header: list[str], columns: tuple[Column, ...]
) -> dict[int, tuple[Column, str]]:
    """The column and unit at each known position."""
    known = spellings(columns)
    matches: dict[int, tuple[Column, str]] = {}
    seen: dict[Column, str] = {}
    for position, heading in enumerate(header):
        if match := known.get(squeeze(heading)):
            if match[0] in seen:
                both = f"'{seen[match[0]]}' and '{heading}' both mean {match[0].name}"
                raise InputError(f"{origin}: the columns {both}. Remove one.")
            matches[position], seen[match[0]] = match, heading
    for heading in (heading for position, heading in enumerate(header) if position not in matches):
        match = known.get(squeeze(re.split(r"[(\[]", heading)[0]))
        if match and match[0].units and match[0] not in seen:
            units = ", ".join(filter(None, match[0].units))
            raise InputError(f"{origin}: unknown unit in '{heading}'. Use one of: {units}.")
    return matches


def _numbers(
    cells: NDArray[Any],
    column: Column,
    unit: str,
    marks: set[str],
    problems: list[tuple[int, str]],
) -> NDArray[np.float64]:
    written = cells
    if cells.dtype == object:
        written = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            try:
                written[row] = _number(cell, column, unit, marks)
            except (ValueError, OverflowError) as error:
                problems.append((row, f"{column.name}: {error}"))
    values = np.asarray(written, np.float64) * column.units[unit]
    outside = (values < column.low) | (values > column.high)
    for row in np.flatnonzero(outside & (values != 0) if column.zero else outside).tolist():
        problems.append((row, column.implausible(written[row], unit)))
    return values


def _number(cell: Any, column: Column, unit: str, marks: set[str]) -> float:
    """A cell's number, in the unit of its heading."""
    if isinstance(cell, int | float):
        return float(cell)
    text = str(cell).partition(" #")[0].strip()
    if text.endswith("%") and "%" in column.units:
        return parse_number(text[:-1], marks) / (1 if unit == "%" else 100)
    return parse_number(text, marks)
