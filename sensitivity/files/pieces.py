"""An ensemble file as a run sees it: laid out once, then read and written a piece at a time."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from sensitivity.files.ensemble import FORMAT_VERSION

# Where a piece lies in its variable.
Index = tuple[int | slice, ...]


@dataclass(frozen=True)
class Layout:
    """All of an ensemble but its data, which `variables` give as (dimensions, type, attributes)."""

    coordinates: Mapping[str, tuple[NDArray[Any], Mapping[str, Any]]]
    variables: Mapping[str, tuple[tuple[str, ...], str, Mapping[str, Any]]]
    attributes: Mapping[str, str]


def lay_out(path: Path, layout: Layout) -> None:
    """Make a file with a place for every value.

    Filling it then changes none of the file's structure, so a process killed while doing so
    leaves a file that opens.
    """
    with _as_os_error(), netCDF4.Dataset(path, "w") as file:
        file.set_fill_off()  # or the library would write each variable twice
        file.setncatts({"format_version": np.int32(FORMAT_VERSION), **layout.attributes})
        for name, (values, attributes) in layout.coordinates.items():
            file.createDimension(name, len(values))
            coordinate = file.createVariable(name, values.dtype, (name,))
            coordinate.setncatts(dict(attributes))
            coordinate[:] = values
        for name, (dimensions, dtype, attributes) in layout.variables.items():
            file.createVariable(name, dtype, dimensions).setncatts(dict(attributes))
        for name, (dimensions, _, _) in layout.variables.items():
            file.variables[name][(0,) * len(dimensions)] = 0  # the first write allots the space


class PieceFile:
    """An open ensemble. Whatever goes wrong with it is an OSError."""

    def __init__(self, path: Path, writable: bool = False) -> None:
        with _as_os_error():
            self._file = netCDF4.Dataset(path, "r+" if writable else "r")
            self._file.set_auto_maskandscale(False)
            self.attributes: dict[str, Any] = self._file.__dict__

    def read(self, places: Mapping[str, Index]) -> dict[str, NDArray[Any]]:
        with _as_os_error():
            return {name: np.asarray(self._file[name][index]) for name, index in places.items()}

    def write(self, places: Mapping[str, Index], arrays: Mapping[str, NDArray[Any]]) -> None:
        """On return the values are with the operating system, and outlive this process."""
        with _as_os_error():
            for name, index in places.items():
                self._file.variables[name][index] = arrays[name]
            self._file.sync()

    def layout_digest(self) -> str:
        """A digest of everything but the data."""
        digest = hashlib.sha256(repr(self.attributes).encode())
        with _as_os_error():
            for name, variable in self._file.variables.items():
                described = {key: np.ravel(x).tolist() for key, x in variable.__dict__.items()}
                shape = variable.dimensions, variable.shape, str(variable.dtype)
                digest.update(repr((name, shape, described)).encode())
                if name in self._file.dimensions:
                    values = variable[:]
                    digest.update(values.astype(str) if values.dtype == object else values)
        return digest.hexdigest()[:16]

    def close(self) -> None:
        with _as_os_error():
            if self._file.isopen():
                self._file.close()


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, AttributeError, UnicodeError, IndexError) as error:  # netCDF4's ways
        raise OSError(str(error)) from None
