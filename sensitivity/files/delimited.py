"""Split delimited text into a header and rows of cells, and read the numbers in them."""

import csv
import math
import re
from collections.abc import Container, Iterable, Iterator

from sensitivity.errors import InputError
from sensitivity.files.columns import squeeze

WIDE_GAP, ANY_GAP = r"\s{2,}", r"\s+(?![\s(\[])"  # a unit in brackets stays with its name
DELIMITERS = (",", ";", "\t", "|", WIDE_GAP, ANY_GAP)
HEADER_WITHIN = 200  # lines
BLANKS = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
PLAIN_SIGNS = str.maketrans("−–—’", "---'")

Row = tuple[int, list[str]]


def split_table(text: str, origin: str, headings: Container[str]) -> tuple[Row, list[Row]]:
    """The header and the rows, each with its line number.

    The header is the line, and the delimiter the one, that give the most known `headings`.
    """
    lines = text.split("\n")

    def merit(choice: tuple[int, str]) -> tuple[int, bool]:
        index, delimiter = choice
        known = {squeeze(cell) for cell in _header(lines[index], delimiter)}
        return sum(cell in headings for cell in known), not lines[index].startswith("#")

    choices = ((i, mark) for i in range(min(len(lines), HEADER_WITHIN)) for mark in DELIMITERS)
    try:
        top, delimiter = max(choices, key=merit)
        header = _header(lines[top], delimiter)
        body = list(_rows(lines[top + 1 :], delimiter, top + 2))
    except csv.Error as error:
        raise InputError(f"{origin}: cannot be split into cells: {error}.") from None
    if not merit((top, delimiter))[0]:
        raise InputError(f"{origin}: no line names the columns. Add a header such as 'vp0,vs0,…'.")

    rows = []
    for line, cells in body:
        if not any(cells) or cells == header:
            continue
        unaligned = len(cells) < len(header) and delimiter in (WIDE_GAP, ANY_GAP)
        if unaligned or any(cells[len(header) :]):
            raise InputError(
                f"{origin}, line {line}: {len(cells)} cells under {len(header)} headings. "
                "Quote cells that hold the delimiter, and mark blanks between spaces with '-'."
            )
        rows.append((line, (cells + [""] * len(header))[: len(header)]))
    return (top + 1, header), rows


def _header(line: str, delimiter: str) -> list[str]:
    return next(_rows([line.lstrip("# ")], delimiter, 1), (1, []))[1]


def _rows(lines: list[str], delimiter: str, first: int) -> Iterator[Row]:
    lines = ["" if line.lstrip().startswith("#") else line for line in lines]
    if delimiter in (WIDE_GAP, ANY_GAP):
        for number, line in enumerate(lines, first):
            yield number, [cell.strip('" ') for cell in re.split(delimiter, line.strip())]
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done = 0
    for cells in reader:
        if reader.line_num > done + 1 and cells[-1].count(delimiter) > 1:
            raise csv.Error(f"the quote opened on line {first + done} is not closed there")
        yield first + done, [cell.strip() for cell in cells]
        done = reader.line_num


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of a table, if any of its numbers settles it as 1,875 cannot.

    >>> decimal_mark(["1,875", "0,11"]), decimal_mark(["1,875", "0.11"]), decimal_mark(["1,875"])
    (',', '.', None)
    """
    for cell in cells:
        last = re.search(r"([.,])\d+([eE].*)?\s*%?$", cell)
        if last and not _is_grouped(cell, last[1]):
            return last[1]
    return None


def _is_grouped(cell: str, separator: str) -> bool:
    return bool(re.fullmatch(rf"\D?[1-9]\d{{0,2}}(\{separator}\d{{3}})+", cell))


def parse_number(cell: str, mark: str | None) -> float:
    """The number in a cell; NaN if it is blank. Raises ValueError, saying why, if it is neither."""
    text = cell.translate(PLAIN_SIGNS)
    if text.lower() in BLANKS:
        return math.nan
    if mark is None and _is_grouped(text, ","):
        raise ValueError(f"'{cell}' may have a decimal or a thousands comma. Write it without one")
    text = re.sub(r"(?<=\d)[\s'](?=\d{3}(\D|$))", "", text)
    separator = "." if mark == "," else ","
    whole, point, fraction = text.partition(mark or ".")
    if _is_grouped(whole, separator):
        whole = whole.replace(separator, "")
    text = whole + ("." if point else "") + fraction
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", text):
        raise ValueError(f"'{cell}' is not a number")
    return float(text)
