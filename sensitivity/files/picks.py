"""A table of picks: a row for each reflector and offset."""

import numpy as np
import pandas as pd

from sensitivity.files.columns import LENGTH, TIME, Column
from sensitivity.files.table import TableSource, read_table

COLUMNS = (
    Column("reflector", ("horizon", "event"), {"": 1.0}, 1, 10_000),
    Column("offset", ("x",), LENGTH, -1e6, 1e6),
    Column("time", ("t", "twt", "traveltime"), TIME, 1e-5, 60),
)


def read_picks(source: TableSource) -> pd.DataFrame:
    """`reflector` (1 is the top), `offset` (m) and two-way `time` (s), which is NaN in a gap."""
    table = read_table(source, COLUMNS, "picks")
    hint = "Picks need reflector, offset and time."
    table.require("reflector", "offset", hint=hint)
    table.require("time", hint=hint, blanks=True)
    fractional = np.flatnonzero(table.columns["reflector"] % 1).tolist()
    table.refuse((row, "reflector must be a whole number") for row in fractional)
    return pd.DataFrame({x.name: table.columns[x.name] for x in COLUMNS}).astype({"reflector": int})
