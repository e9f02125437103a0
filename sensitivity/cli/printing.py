"""Tables go to standard output: aligned on a terminal, else as CSV. Messages go to stderr."""

import sys
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Column, Table

if TYPE_CHECKING:
    import pandas as pd


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def print_table(table: "pd.DataFrame", digits: int = 9) -> None:
    if not sys.stdout.isatty():
        table.to_csv(sys.stdout, index=False, lineterminator="\n")
        return
    columns = (Column(str(name), justify="right", overflow="fold") for name in table.columns)
    shown = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for row in table.itertuples(index=False):
        shown.add_row(*(f"{x:.{digits}g}" if isinstance(x, float) else str(x) for x in row))
    Console(markup=False, highlight=False).print(shown)
