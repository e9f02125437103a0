"""A gather from a file or from labelled arrays."""

from collections.abc import Mapping
from os import PathLike

import numpy as np
import xarray as xr

from sensitivity.errors import InputError
from sensitivity.files.segy import Traces, read_gather


def load_gather(
    source: str | PathLike[str] | xr.Dataset | xr.DataArray,
    where: Mapping[str, int | None],
    header_bytes: Mapping[str, int] | None,
    reach: int = 0,
    along: str = "offset",
) -> Traces:
    """`along` is offset or angle."""
    if isinstance(source, str | PathLike):
        return read_gather(source, where, header_bytes, reach, angles=along == "angle")
    array = source.get("amplitude") if isinstance(source, xr.Dataset) else source
    if not isinstance(array, xr.DataArray) or set(array.squeeze().indexes) != {along, "time"}:
        raise InputError(f"gather: give a file, or an amplitude along only {along} and time.")
    array = array.squeeze().sortby([along, "time"]).transpose(along, "time")
    array = array.fillna(0).astype(np.float64)
    time, offset = (array[name].to_numpy().astype(np.float64) for name in ("time", along))
    if not np.allclose(np.diff(time), time[1] - time[0], rtol=1e-4) or not array.any():
        raise InputError("gather: needs equally spaced times, and amplitudes that are not all 0.")
    return Traces(array.to_numpy(), time, offset, "gather")
