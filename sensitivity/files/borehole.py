"""A well's path and its checkshot."""

import re
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sensitivity.compiled import Floats
from sensitivity.errors import InputError
from sensitivity.files.columns import ANGLE, AZIMUTH, LENGTH, TIME, Column
from sensitivity.files.table import LARGEST_FILE, Table, TableSource, read_table
from sensitivity.files.text import decode, read_bytes
from sensitivity.physics.boreholes import carried_on, vertical_depths

MD = Column("md", ("depth", "dept", "measured depth", "mdkb"), LENGTH, -1000, 20_000)
TVD = Column("tvd", ("tvdkb", "true vertical depth"), LENGTH, -1000, 20_000)
TVDSS = Column("tvdss", ("tvdmsl",), LENGTH, -20_000, 20_000)
INCLINATION = Column("inclination", ("inc", "incl", "dev", "deviation"), ANGLE, 0, 180)
UNSTATED = {"": 1.0, **TIME}
TWT = Column("twt", ("time", "two way time", "t"), UNSTATED)
OWT = Column("owt", ("one way time",), UNSTATED)
SLOWEST, FASTEST = 1000, 8000  # m/s, on average down to the deepest shot


class WellPath(NamedTuple):
    """Depths in m, from the reference of the logs."""

    measured: Floats
    vertical: Floats

    def at(self, measured: Floats) -> Floats:
        return carried_on(measured, self.measured, self.vertical)


VERTICAL = WellPath(np.array([0.0, 1]), np.array([0.0, 1]))


def read_path(source: TableSource) -> WellPath:
    """Measured depth with inclination and azimuth, or with vertical depth."""
    bare = {2: ("md", "tvd"), 3: ("md", "inclination", "azimuth")}
    table = _read(source, (MD, TVD, INCLINATION, AZIMUTH), "path", bare)
    names = ("md", "tvd") if "tvd" in table.columns else bare[3]
    table.require(*names, hint="A path needs md, and either tvd or inclination and azimuth.")
    measured, *others = _in_order(table, *names)
    if "tvd" not in names:
        return WellPath(measured, vertical_depths(measured, *others))
    vertical = others[0]
    too_steep = np.abs(np.diff(vertical)) > 1.01 * np.diff(measured) + 0.1
    if too_steep.any() or not 0.1 < vertical[-1] / measured[-1] < 1.1:
        raise InputError(
            f"{table.origin}: its columns, read as md and tvd, give no possible path. Both must "
            "be positive downwards, in one unit. An inclination needs an azimuth beside it."
        )
    return WellPath(measured, vertical)


def read_checkshot(
    source: TableSource, path: WellPath, elevation: float | None
) -> tuple[Floats, Floats, list[str]]:
    """Vertical depths from the reference of the logs, two-way times, and what a user should know.

    Depths below sea level need the `elevation` of that reference.
    """
    table = _read(source, (MD, TVD, TVDSS, TWT, OWT), "checkshot", {2: ("md", "twt")})
    down = next((name for name in ("md", "tvd", "tvdss") if name in table.columns), "md")
    clock = "owt" if "owt" in table.columns and "twt" not in table.columns else "twt"
    table.require(down, clock, hint="A checkshot needs md, tvd or tvdss, and twt or owt.")
    if down == "tvdss":
        if elevation is None:
            raise InputError(
                f"{table.origin}: has only tvdss. Give the elevation of the logs' reference."
            )
        subsea = table.columns[down]  # of either sign
        table.columns[down] = subsea * np.sign(np.median(subsea)) + elevation
    depth, time = _in_order(table, down, clock)
    depth = path.at(depth) if down == "md" else depth
    time = 2 * time if clock == "owt" else time
    notes = []
    speed = 2 * depth[-1] / time[-1] if time[-1] else np.inf
    if not table.units[clock] and SLOWEST <= 1e3 * speed <= FASTEST:
        time, speed = time / 1e3, 1e3 * speed
        notes.append("The checkshot's times have no unit; their size shows them to be in ms.")
    advice = "Check the units in its headings."
    if not SLOWEST <= speed <= FASTEST:
        raise InputError(f"{table.origin}: implies a velocity of {speed:.3g} m/s. {advice}")
    if (np.diff(time) < 0).any():
        raise InputError(f"{table.origin}: implies times that fall with depth. {advice}")
    return depth, time, notes


def _read(
    source: TableSource, columns: tuple[Column, ...], what: str, bare: dict[int, tuple[str, ...]]
) -> Table:
    """A file of nothing but numbers has the `bare` headings for its width."""
    if isinstance(source, str | PathLike) and Path(source).suffix.lower() != ".xlsx":
        lines = decode(read_bytes(Path(source), LARGEST_FILE), Path(source)).splitlines()
        lines = [x.strip(" \t,;") for x in lines if x.strip() and x.strip()[0] != "#"]
        # Commas part the cells only where nothing else does.
        rows = [re.split(r"\s*,\s+|[\s;]+" if re.search(r"[\s;]", x) else ",", x) for x in lines]
        plain = all(re.fullmatch(r"[-+]?\.?\d[\d.,eE+-]*", cell) for row in rows for cell in row)
        widths = {len(row) for row in rows}
        if plain and len(widths) == 1 and (names := bare.get(widths.pop())):
            named = dict(zip(names, zip(*rows, strict=True), strict=True))
            return read_table(named, columns, str(source))
    return read_table(source, columns, what)


def _in_order(table: Table, *names: str) -> list[Floats]:
    """By the first column, without repeats."""
    rows = np.unique(table.columns[names[0]], return_index=True)[1]
    if len(rows) < 2:
        raise InputError(f"{table.origin}: needs at least two depths.")
    return [table.columns[name][rows] for name in names]
