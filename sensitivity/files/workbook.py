"""The rows of the table in an Excel workbook (.xlsx)."""

import re
import warnings
from bisect import bisect_left
from collections.abc import Iterator
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.worksheet.cell_range import CellRange

from sensitivity.errors import InputError
from sensitivity.files.grid import HEADER_WITHIN, Headings, Row, known_headings, no_header, units_in

LARGEST_UNPACKED = 200_000_000  # bytes
MOST_CELLS = 10_000_000
UNCOMPUTED = "a formula with no saved value"


def split_workbook(data: bytes, origin: str, headings: Headings) -> tuple[str, list[Row]]:
    """The name of the one sheet that has known `headings`, and its header and rows."""
    tables = {}
    for name, rows in _read_sheets(data, origin).items():
        merits = [known_headings(cells, headings) for line, cells in rows if line <= HEADER_WITHIN]
        if any(merits):
            top = merits.index(max(merits))
            units = [x for x in rows[top - 1 : top] if units_in(rows[top][1], x[1], headings)]
            tables[name] = max(merits), [rows[top], *units, *rows[top + 1 :]]
    if not tables:
        raise InputError(f"{origin}: {no_header(headings)}")
    best = max(merit for merit, _ in tables.values())
    # A sheet of notes may mention a heading or two. One with three could be the table meant.
    names = [name for name, (merit, _) in tables.items() if merit >= min(best, 3)]
    if len(names) > 1:
        sheets = ", ".join(f"'{name}'" for name in names)
        raise InputError(f"{origin}: the sheets {sheets} each hold a table. Save one on its own.")
    header, *rows = tables[names[0]][1]
    return names[0], [header, *(row for row in rows if not str(row[1][0]).startswith("# "))]


def _read_sheets(data: bytes, origin: str) -> dict[str, list[Row]]:
    try:
        with ZipFile(BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(f"{origin}: unpacks to over {LARGEST_UNPACKED / 1e6:g} MB.")
        with warnings.catch_warnings(action="ignore"):  # about styles and the like
            values, formulas = (
                load_workbook(BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            return {
                sheet.title: _unmerged(list(_rows(sheet, formulas[sheet.title], origin)), sheet)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"{origin}: is damaged, or is not .xlsx. Save it as .xlsx or CSV."
        ) from None


def _rows(values: Any, formulas: Any, origin: str) -> Iterator[Row]:
    values.reset_dimensions()  # some programs state them wrongly
    formulas.reset_dimensions()
    count = 0
    for line, (row, twin) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        if (count := count + max(1, len(row))) > MOST_CELLS:
            raise InputError(f"{origin}: the sheet '{values.title}' has over {MOST_CELLS:,} cells.")
        cells = [_content(*pair) for pair in zip(row, twin, strict=True)]
        if any(cell != "" for cell in cells):
            yield line, cells


def _unmerged(rows: list[Row], sheet: Any) -> list[Row]:
    """Repeat the value of cells merged down a column. Read-only openpyxl does not list them."""
    with sheet._get_source() as source:
        merges = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source.read())
    lines = [line for line, _ in rows]
    for merge in merges:
        area = CellRange(merge.decode())
        inside = rows[bisect_left(lines, area.min_row) : bisect_left(lines, area.max_row + 1)]
        for _, cells in inside:
            cells += [""] * (area.min_col - len(cells))
            cells[area.min_col - 1] = inside[0][1][area.min_col - 1]
    return rows


def _content(cell: Any, formula: Any) -> str | float:
    if cell.value is None:
        return UNCOMPUTED if formula.value is not None and cell.data_type == "n" else ""
    if type(cell.value) not in (int, float):
        return str(cell.value).strip()
    number: float = cell.value
    scaled = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)  # a quoted % is only shown
    return f"{number * 100:.15g}%" if scaled else number
