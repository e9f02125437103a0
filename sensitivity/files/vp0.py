"""A table of vertical velocities, as from a log or a checkshot: a row a layer."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sensitivity.errors import InputError
from sensitivity.files.columns import VP0, VS0, Column
from sensitivity.files.table import Table, TableSource, read_table

COLUMNS = (Column("layer", ("reflector", "horizon")), VP0, VS0)
LARGEST_VS_RATIO = 0.85


def read_vp0(source: TableSource, reflectors: NDArray[np.int64]) -> pd.DataFrame:
    """`vp0` and `vs0` (m/s, NaN if unknown), indexed by the reflector at each layer's base.

    There must be a row for each of the picked `reflectors`, which are sorted.
    """
    table = read_table(source, COLUMNS, "vp0")
    table.require("vp0", hint="The table needs layer and vp0.")
    layers, vp0, vs0 = _layers(table, reflectors), table.numbers("vp0"), table.numbers("vs0")
    repeats = np.flatnonzero(pd.Index(layers).duplicated()).tolist()
    table.refuse((row, f"layer {layers[row]} is listed twice") for row in repeats)
    fast = np.flatnonzero(vs0 > LARGEST_VS_RATIO * vp0).tolist()
    table.refuse((row, f"vs0 must be at most {LARGEST_VS_RATIO} of vp0") for row in fast)
    if (lacking := np.setdiff1d(reflectors, layers)).size:
        raise InputError(
            f"{table.origin}: no row for layer {lacking[0]}, whose base is picked as reflector "
            f"{lacking[0]}. Add one, or remove those picks."
        )
    return pd.DataFrame({"vp0": vp0, "vs0": vs0}, layers).sort_index()


def _layers(table: Table, reflectors: NDArray[np.int64]) -> NDArray[np.int64]:
    """Rows that have names or nothing, rather than numbers, run from the top."""
    written = table.columns.get("layer", np.empty(0))
    numbers = np.asarray(pd.to_numeric([x.replace(",", ".") for x in written], errors="coerce"))
    if np.isnan(numbers).all():
        return reflectors if len(table) == len(reflectors) else np.arange(len(table)) + 1
    odd = np.flatnonzero(~(np.abs(numbers) < 1e9) | (np.floor(numbers) != numbers)).tolist()
    table.refuse((row, f"layer '{written[row]}' is not a whole number") for row in odd)
    return numbers.astype(np.int64)
