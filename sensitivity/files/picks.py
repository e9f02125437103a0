"""A table of picks: a row for each reflector and offset."""

import numpy as np
import pandas as pd

from sensitivity.errors import InputError
from sensitivity.files.columns import AZIMUTH, LENGTH, TIME, Column
from sensitivity.files.table import TableSource, read_table

COLUMNS = (
    Column("reflector", ("horizon", "event"), {"": 1.0}, 1, 10_000),
    Column("offset", ("x",), LENGTH, -1e6, 1e6),
    AZIMUTH,
    Column("time", ("t", "twt", "traveltime"), TIME, 1e-5, 60),
    Column("cdp", ("cmp", "gather")),  # read only to refuse a mix of gathers
)


def read_picks(source: TableSource) -> pd.DataFrame:
    """`reflector` (1 is the top), `offset` (m) and two-way `time` (s), which is NaN in a gap.

    There is an `azimuth` (degrees) too if the table gives any. The frame's attribute `origin` names
    the table, for messages.
    """
    table = read_table(source, COLUMNS, "picks")
    hint = "Picks need reflector, offset and time."
    table.require("reflector", "offset", hint=hint)
    table.require("time", hint=hint, blanks=True)
    picks = pd.DataFrame({name: table.columns[name] for name in ("offset", "time")})
    picks.insert(0, "reflector", table.whole_numbers("reflector"))
    if picks["time"].isna().all():
        raise InputError(f"{table.origin}: every time is blank.")
    if len(gathers := {*table.columns.get("cdp", ())} - {""}) > 1:
        problem = f"holds the picks of {len(gathers):,} gathers"
        raise InputError(
            f"{table.origin}: {problem}. Keep one, or to merge them remove the column."
        )
    for heading in table.other_headings:
        if "azi" in heading.lower() and "azimuth" not in table.columns:
            raise InputError(f"{table.origin}: if '{heading}' is the azimuth, head it 'azimuth'.")
    if not np.isnan(azimuth := table.numbers("azimuth")).all():
        picks["azimuth"] = np.where(picks["offset"] == 0, np.nan_to_num(azimuth), azimuth)
        low, high = np.nanmin(azimuth), np.nanmax(azimuth)
        if max(-low, high) <= 2 * np.pi and high - low > 1 and table.units["azimuth"] != "rad":
            raise InputError(
                f"{table.origin}: azimuths look like radians. Head them 'azimuth (rad)'."
            )
        blank = np.flatnonzero(picks["azimuth"].isna() & picks["time"].notna()).tolist()
        table.refuse((row, "azimuth is blank") for row in blank)
    picks.attrs["origin"] = table.origin
    return picks
