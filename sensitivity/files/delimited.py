"""Split delimited text into a header and rows of cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from sensitivity.errors import InputError
from sensitivity.files.grid import HEADER_WITHIN, Headings, Row, known_headings, no_header, units_in

# A unit in brackets stays with its name.
WIDE_GAP, ANY_GAP = r"\s{2,}", r"(?<!\s)\s++(?![(\[])"
GAPS = (WIDE_GAP, ANY_GAP)
DELIMITERS = (",", ";", "\t", "|", *GAPS)
LONGEST_HEADER = 5_000  # characters
# A comment, a code fence, or a rule under the headings.
NOT_DATA = re.compile(r"\s*+(#|```|[|+: ]*+[-=]{3}[-=|+:\s]*+$)")


def split_text(text: str, origin: str, headings: Headings) -> tuple[list[Row], str]:
    """The header and then the rows, each with its line number; and the delimiter."""
    lines = text.split("\n")
    opening = [line[:LONGEST_HEADER] for line in lines[: 2 * HEADER_WITHIN]]
    choices = ((i, mark) for i in range(min(len(lines), HEADER_WITHIN)) for mark in DELIMITERS)
    top, delimiter = max(
        choices, key=lambda choice: _merit(opening, choice[0], choice[1], headings)
    )
    header = _cells(opening[top], delimiter)
    if not known_headings(header, headings):
        raise InputError(f"{origin}: {no_header(headings)}")

    units: list[Row] = []
    for index in (top + 1, top - 1):
        if 0 <= index < len(opening) and not units:
            cells = _cells(opening[index], delimiter)
            if delimiter in GAPS and len(cells) < len(header):
                cells = opening[index].lstrip("# ").split()
            if len(cells) == len(header) and units_in(header, cells, headings):
                units, lines[index] = [(index + 1, cells)], ""
    try:
        body = list(enumerate(lines[top + 1 :], top + 2))
        _refuse_doubtful_comments(body, header, delimiter, headings, origin)
        kept = ["" if NOT_DATA.match(line) else line for _, line in body]
        rows = [row for row in _rows(kept, delimiter, top + 2) if any(row[1])]
    except csv.Error as error:
        raise InputError(f"{origin}: cannot be split into cells: {error}.") from None

    for line, cells in rows:
        if (len(cells) < len(header) and delimiter in GAPS) or any(cells[len(header) :]):
            raise InputError(
                f"{origin}, line {line}: {len(cells)} cells under {len(header)} headings. "
                "Quote cells that hold the delimiter, and mark blanks between spaces with '-'."
            )
    return [(top + 1, header), *units, *rows], delimiter


def _merit(lines: list[str], index: int, delimiter: str, headings: Headings) -> tuple[int, ...]:
    """How well a line serves as the header. A title may name columns too, but no rows fit it."""
    header, plain = _cells(lines[index], delimiter), not lines[index].startswith("#")
    known, fits = known_headings(header, headings), False
    below = (line for line in lines[index + 1 :] if line.strip() and not NOT_DATA.match(line))
    for line in islice(below, 3 if known > 1 else 0):
        cells = _cells(line, delimiter)
        if known_headings(cells, headings) > 1:
            break
        if any(re.match(r"\W?\d", cell) for cell in cells):
            fits = len(cells) == len(header)
            break
    return fits, fits and plain, known, plain


def _refuse_doubtful_comments(
    body: list[tuple[int, str]], header: list[str], delimiter: str, headings: Headings, origin: str
) -> None:
    """A whole row that starts with '#12' may be a comment, or a sample of that name."""
    for number, line in body:
        if re.match(r"#[^\s#]", line) and len(_cells(line, delimiter)) == len(header):
            spoilt = re.match(r"#(N/A|[A-Z/0]+[!?])", line)  # as a spreadsheet marks an error
            if spoilt or not known_headings(header[:1], headings, numeric=True):
                raise InputError(
                    f"{origin}, line {number}: is this a row or a comment? To keep it, put its "
                    "first cell in quotes; to pass over it, put a space after the '#'."
                )


def _cells(line: str, delimiter: str) -> list[str]:
    return next(_rows([line.lstrip("# ")], delimiter, 1), (1, []))[1]


def _rows(lines: list[str], delimiter: str, first: int) -> Iterator[Row]:
    if delimiter in GAPS:
        for number, line in enumerate(lines, first):
            # A gap within quotes parts nothing.
            joined = re.sub(r'"([^"]*)"', lambda cell: cell[1].replace(" ", "\0") or "\0", line)
            cells = re.split(delimiter, joined.strip())
            yield number, [cell.replace("\0", " ").strip() for cell in cells]
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done = 0
    for cells in reader:
        if reader.line_num > done + 1 and any(cell.count(delimiter) > 1 for cell in cells):
            raise csv.Error(f"the quote opened on line {first + done} is not closed there")
        yield first + done, [cell.strip() for cell in cells]
        done = reader.line_num
