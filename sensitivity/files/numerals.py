"""Read numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

BLANKS = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
PLAIN_SIGNS = str.maketrans("−–—’", "---'")
LONGEST = 100  # characters


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of a table, if any of its numbers settles it as 1,875 cannot.

    >>> decimal_mark(["1,875", "0,11"]), decimal_mark(["1,875", "0.11"]), decimal_mark(["1,875"])
    (',', '.', None)
    """
    for cell in cells:
        text = _plain(cell).rstrip(" %")
        last = re.search(r"([.,])\d+([eE].*)?$", text)
        if last and not _is_grouped(text, last[1]):
            return last[1]
    return None


def parse_number(cell: str, mark: str | None) -> float:
    """The number in a cell; NaN if it is blank. Raises ValueError, saying why, if it is neither."""
    text = _plain(cell)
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
        raise ValueError(f"'{cell[:LONGEST]}' is not a number")
    return float(text)


def _plain(cell: str) -> str:
    if len(cell) > LONGEST:
        return "too long"
    # NFKC would read 10² as 102, so only full-width forms go through it.
    text = re.sub("[\uff01-\uff5e]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), cell)
    return text.translate(PLAIN_SIGNS).strip()


def _is_grouped(cell: str, separator: str) -> bool:
    return bool(re.fullmatch(rf"\D?[1-9]\d{{0,2}}(\{separator}\d{{3}})+", cell))
