"""Read numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

BLANKS = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
PLAIN_SIGNS = str.maketrans("−–—’", "---'")
USUAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")  # needs none of the care below
LONGEST = 100  # characters


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that the numbers of a table prove it to use, as 1,875 cannot.

    >>> decimal_marks(["1,875", "0,11"]), decimal_marks(["1,875", "0.11"]), decimal_marks(["1,875"])
    ({','}, {'.'}, set())
    """
    return {mark for cell in set(cells) if (mark := _proven_mark(_plain(cell).rstrip(" %")))}


def parse_number(cell: str, marks: set[str]) -> float:
    """The number in a cell; NaN if it is blank. Raises ValueError, saying why, if it is neither."""
    if "," not in marks and USUAL.fullmatch(cell):
        return float(cell)
    text = _plain(cell)
    if text.lower() in BLANKS:
        return math.nan
    if (not marks and _is_grouped(text, ",")) or (len(marks) > 1 and _is_grouped(text, ".,")):
        which = "comma" if "," in text else "point"
        raise ValueError(f"'{cell}' may have a decimal or a thousands {which}. Write it otherwise")
    mark = _proven_mark(text) or ("," if marks == {","} else ".")
    text = re.sub(r"(?<=\d)[\s'](?=\d{3}(\D|$))", "", text)
    separator = "." if mark == "," else ","
    whole, point, fraction = text.partition(mark)
    if _is_grouped(whole, separator):
        whole = whole.replace(separator, "")
    text = whole + ("." if point else "") + fraction
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", text):
        raise ValueError(f"'{cell[:LONGEST]}' is not a number")
    return float(text)


def _plain(cell: str) -> str:
    if len(cell) > LONGEST:
        return "too long"
    if cell.isascii():
        return cell.strip()
    # NFKC would read 10² as 102, so only full-width forms go through it.
    text = re.sub("[\uff01-\uff5e]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), cell)
    return text.translate(PLAIN_SIGNS).strip()


def _proven_mark(text: str) -> str | None:
    last = re.search(r"([.,])\d+([eE].*)?$", text)
    return last[1] if last and not _is_grouped(text, last[1]) else None


def _is_grouped(text: str, separators: str) -> bool:
    return bool(re.fullmatch(rf"\D?[1-9]\d{{0,2}}([{separators}]\d{{3}})+", text))
