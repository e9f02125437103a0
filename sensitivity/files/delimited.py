"""Split delimited text into a header and rows of cells."""

import csv
import re
from collections.abc import Iterator

from sensitivity.errors import InputError
from sensitivity.files.grid import HEADER_WITHIN, NO_HEADER, Headings, Row, known_headings

# A unit in brackets stays with its name.
WIDE_GAP, ANY_GAP = r"\s{2,}", r"(?<!\s)\s++(?![(\[])"
DELIMITERS = (",", ";", "\t", "|", WIDE_GAP, ANY_GAP)
LONGEST_HEADER = 20_000  # characters


def split_text(text: str, origin: str, headings: Headings) -> list[Row]:
    """The header and then the rows, each with its line number.

    The header is the line, and the delimiter the one, that give the most known `headings`.
    """
    lines = text.split("\n")

    def merit(choice: tuple[int, str]) -> tuple[int, bool]:
        line, delimiter = lines[choice[0]][:LONGEST_HEADER], choice[1]
        return known_headings(_header(line, delimiter), headings), not line.startswith("#")

    choices = ((i, mark) for i in range(min(len(lines), HEADER_WITHIN)) for mark in DELIMITERS)
    top, delimiter = max(choices, key=merit)
    if not merit((top, delimiter))[0]:
        raise InputError(f"{origin}: {NO_HEADER}")
    try:
        header = _header(lines[top], delimiter)
        body = list(enumerate(lines[top + 1 :], top + 2))
        _refuse_doubtful_comments(body, header, delimiter, headings, origin)
        kept = ["" if line.lstrip().startswith(("#", "```")) else line for _, line in body]
        rows = [row for row in _rows(kept, delimiter, top + 2) if any(row[1])]
    except csv.Error as error:
        raise InputError(f"{origin}: cannot be split into cells: {error}.") from None

    for line, cells in rows:
        unaligned = len(cells) < len(header) and delimiter in (WIDE_GAP, ANY_GAP)
        if unaligned or any(cells[len(header) :]):
            raise InputError(
                f"{origin}, line {line}: {len(cells)} cells under {len(header)} headings. "
                "Quote cells that hold the delimiter, and mark blanks between spaces with '-'."
            )
    return [(top + 1, header), *rows]


def _refuse_doubtful_comments(
    body: list[tuple[int, str]], header: list[str], delimiter: str, headings: Headings, origin: str
) -> None:
    """A whole row that starts with '#12' may be a comment, or a sample of that name."""
    for number, line in body:
        if re.match(r"#[^\s#]", line) and len(_header(line, delimiter)) == len(header):
            spoilt = re.match(r"#(N/A|[A-Z/0]+[!?])", line)  # as a spreadsheet marks an error
            if spoilt or not known_headings(header[:1], headings, numeric=True):
                raise InputError(
                    f"{origin}, line {number}: is this a row or a comment? To keep it, put its "
                    "first cell in quotes; to pass over it, put a space after the '#'."
                )


def _header(line: str, delimiter: str) -> list[str]:
    return next(_rows([line.lstrip("# ")], delimiter, 1), (1, []))[1]


def _rows(lines: list[str], delimiter: str, first: int) -> Iterator[Row]:
    if delimiter in (WIDE_GAP, ANY_GAP):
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
