"""Tables go to standard output: aligned on a terminal, else as CSV. Messages go to stderr."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

if TYPE_CHECKING:
    import pandas as pd


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def tell_notes(notes: str, *written: Path | None) -> None:
    for line in (*notes.splitlines(), *(f"Wrote {path}" for path in written if path)):
        tell(line)


def print_table(table: "pd.DataFrame", digits: int = 9) -> None:
    if not sys.stdout.isatty():
        from sensitivity.files.csv_output import write_csv

        write_csv(table, sys.stdout)
        return
    text = table.map(lambda x: f"{x:.{digits}g}" if isinstance(x, float) else str(x))
    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for name, cells in text.items():
        # Headings wrap; numbers are never broken or cut, however narrow the terminal.
        width = max(8 * (" " in str(name)), *map(len, [*cells, *str(name).split()]))
        shown.add_column(str(name), justify="right", width=width)
    for row in text.itertuples(index=False):
        shown.add_row(*row)
    Console(markup=False, highlight=False, width=1000).print(shown)
