"""The netCDF ensemble: written block by block, and opened with xarray."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sensitivity.errors import InputError
from sensitivity.files.replace import replacing

FORMAT_VERSION = 1
FILE_NAME = "ensemble.nc"

# Part of a variable: its name, where the part goes, and the values.
Piece = tuple[str, tuple[int | slice, ...], NDArray[Any]]


@dataclass(frozen=True)
class Layout:
    """All of an ensemble but its data, which `variables` give as (dimensions, type, attributes)."""

    coordinates: Mapping[str, tuple[NDArray[Any], Mapping[str, Any]]]
    variables: Mapping[str, tuple[tuple[str, ...], str, Mapping[str, Any]]]
    attributes: Mapping[str, str]


def write_ensemble(path: Path, layout: Layout, pieces: Iterable[Piece]) -> None:
    """Write an ensemble from pieces that cover every variable. It appears only when whole."""
    with replacing(path) as scratch, netCDF4.Dataset(scratch, "w") as file:
        file.set_fill_off()  # or the library would write each variable twice
        file.setncatts({"format_version": np.int32(FORMAT_VERSION), **layout.attributes})
        for name, (values, attributes) in layout.coordinates.items():
            file.createDimension(name, len(values))
            coordinate = file.createVariable(name, values.dtype, (name,))
            coordinate.setncatts(dict(attributes))
            coordinate[:] = values
        for name, (dimensions, dtype, attributes) in layout.variables.items():
            file.createVariable(name, dtype, dimensions).setncatts(dict(attributes))
        file.set_auto_maskandscale(False)
        for name, index, values in pieces:
            file.variables[name][index] = values


def ensemble_path(result: str | PathLike[str]) -> Path:
    """The ensemble file, given either it or its folder."""
    path = Path(result)
    return path / FILE_NAME if path.is_dir() else path


def open_ensemble(result: str | PathLike[str]) -> xr.Dataset:
    """Open an ensemble, given its file or folder. Data is read when it is used."""
    path = ensemble_path(result)
    if not path.exists():
        raise InputError(f"{path}: no such file. Give the folder that a run wrote.")
    try:
        ensemble = xr.open_dataset(path, engine="netcdf4")
    except OSError as error:
        raise InputError(f"{path}: is damaged, or is not netCDF: {error.strerror}.") from None
    version = ensemble.attrs.get("format_version")
    if "config" not in ensemble.attrs or not isinstance(version, int | np.integer):
        problem = "is not an ensemble: it lacks the attribute format_version or config."
    elif version > FORMAT_VERSION:
        problem = f"has format version {version}, newer than {FORMAT_VERSION}. Upgrade sensitivity."
    else:
        return ensemble
    ensemble.close()
    raise InputError(f"{path}: {problem}")
