"""Well logs, from a LAS file or a table."""

import logging
import re
from collections.abc import Mapping
from io import StringIO
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from sensitivity.compiled import Floats
from sensitivity.errors import InputError, suggest
from sensitivity.files.columns import FOOT, Column, squeeze
from sensitivity.files.curves import CURVES, DEPTHS, LABELS, SPELLINGS
from sensitivity.files.table import TableSource, read_table
from sensitivity.files.text import decode, read_bytes

LARGEST_LAS = 500_000_000  # bytes
NEEDED = ("vp", "density")
NULLS = (9999, 9999.25, 99999)  # those that are not negative


class Logs(NamedTuple):
    """The CURVES by rising measured depth (m), NaN where there is no sound value."""

    table: pd.DataFrame
    origin: str
    notes: list[str]


# Each curve's values and the label of its unit, the depth first.
Raw = dict[str, tuple[Floats, str]]


def read_logs(source: TableSource, named: Mapping[str, str] | None = None) -> Logs:
    """`named` gives the mnemonic of any of CURVES, perhaps with its true unit, as in DT:us/m."""
    wishes = {name: wish.partition(":")[::2] for name, wish in (named or {}).items()}
    for name in wishes.keys() - CURVES:
        raise InputError(f"there is no curve '{name}' to name. {suggest(name, CURVES)}")
    origin, raw = _read_raw(source, [mnemonic for mnemonic, _ in wishes.values()])
    (depth, unit), notes = raw.pop(next(iter(raw))), []
    if (length := LABELS.get(squeeze(unit) or "m")) not in ("m", "ft"):
        raise InputError(
            f"{origin}: its first curve is in '{unit}'. It must be a depth, in m or ft."
        )

    columns = {}
    for name, curve in CURVES.items():
        wished, label = wishes.get(name, ("", ""))
        if wished and wished.upper() not in raw:
            raise InputError(f"{origin}: has no curve {wished}. It has: {', '.join(raw)}.")
        present = [wished.upper()] if wished else [x for x in curve.mnemonics if x in raw]
        filled = [x for x in present if ((raw[x][0] > 0) & ~np.isin(raw[x][0], NULLS)).any()]
        columns[name] = np.full(len(depth), np.nan)
        if filled:
            values, own = raw[filled[0]]
            values = np.where(np.isin(values, NULLS), -1, values)
            columns[name], more = curve.convert(values, filled[0], label or own, origin)
            notes += more
        elif name in NEEDED:
            cause = f"{present[0]} is all null" if present else f"it has only {', '.join(raw)}"
            raise InputError(
                f"{origin}: has no {curve.label}: {cause}. Name the curve for '{name}'."
            )

    table = pd.DataFrame(columns, pd.Index(depth * (FOOT if length == "ft" else 1), name="depth"))
    table = table[table.index > -900].groupby(level=0).mean()  # in order, and repeats as one
    if (fast := table["vs"] > 0.8 * table["vp"]).any():
        if 2 * fast.sum() > (table["vs"] * table["vp"]).count():
            raise InputError(f"{origin}: Vs is over 0.8 of Vp. One of their units must be wrong.")
        table.loc[fast, "vs"] = np.nan
        notes.append(f"{fast.sum():,} values of Vs are over 0.8 of Vp, and are left out.")
    return Logs(table, origin, notes)


def _read_raw(source: TableSource, more: list[str]) -> tuple[str, Raw]:
    if isinstance(source, str | PathLike):
        data = read_bytes(path := Path(source), LARGEST_LAS)
        if path.suffix.lower() == ".las" or re.search(rb"(?m)^\s*~[Vv]", data[:5000]):
            return str(path), _read_las(decode(data, path), path)
    # Every unit counts as 1 here, as a label is judged only with its values.
    units = dict.fromkeys(
        ["", *(x for unit, others in SPELLINGS.items() for x in (unit, *others))], 1.0
    )
    names = dict.fromkeys(
        [*(x for curve in CURVES.values() for x in curve.mnemonics), *map(str.upper, more)]
    )
    depth = Column("depth", DEPTHS, units)
    table = read_table(
        source, (depth, *(Column(name, (), units) for name in names if name)), "well"
    )
    table.require(
        "depth", hint="Logs need depth, a P velocity or slowness, and density.", blanks=True
    )
    order = ["depth", *(name for name in table.columns if name != "depth")]
    return table.origin, {name: (table.columns[name], table.units[name]) for name in order}


def _read_las(text: str, path: Path) -> Raw:
    import lasio

    logging.getLogger("lasio").setLevel(logging.ERROR)
    try:
        curves = lasio.read(StringIO(text), ignore_header_errors=True).curves
    except Exception as error:  # lasio raises many kinds
        cause = str(error).strip().splitlines()[-1:] or [type(error).__name__]
        raise InputError(f"{path}: cannot be read as LAS: {cause[0]}") from None
    if not curves or not len(curves[0].data):
        raise InputError(f"{path}: has no curves with data.")
    raw: Raw = {}
    for curve in curves:  # of two with one name, the first
        values = np.asarray(pd.to_numeric(curve.data, errors="coerce"), np.float64)
        raw.setdefault(curve.original_mnemonic.upper(), (values, curve.unit))
    return raw
