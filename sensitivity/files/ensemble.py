"""The netCDF ensemble: its format, and opening it with xarray."""

from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from sensitivity.errors import InputError

FORMAT_VERSION = 1
FILE_NAME = "ensemble.nc"


def ensemble_path(result: str | PathLike[str]) -> Path:
    """The ensemble file, given either it or its folder."""
    path = Path(result)
    return path / FILE_NAME if path.is_dir() else path


def outputs_folder(result: str | PathLike[str]) -> Path:
    """Where an ensemble's report goes: beside it, unless that is another ensemble's place."""
    path = ensemble_path(result)
    taken = path.name != FILE_NAME and path.with_name(FILE_NAME).exists()
    return path.with_name(f"{path.stem}_report") if taken else path.parent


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
