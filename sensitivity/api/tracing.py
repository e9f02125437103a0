"""Exact reflection times through a user's model."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sensitivity.api.checks import check_size, checked_azimuths, checked_list
from sensitivity.api.labels import labelled
from sensitivity.compiled import Floats
from sensitivity.errors import InputError
from sensitivity.files.model import Layers, read_layers
from sensitivity.files.table import TableSource
from sensitivity.physics.fan import shoot_fan
from sensitivity.physics.media import Stack
from sensitivity.physics.rays_3d import trace_3d
from sensitivity.physics.two_point import trace_to_offsets


def trace(
    model: TableSource,
    offsets: ArrayLike | None = None,
    azimuths: ArrayLike | None = None,
    *,
    phase_angles: ArrayLike | None = None,
) -> xr.Dataset:
    """Exact two-way qP times (s) and ray parameters (s/m) from the base of every layer.

    `model` is a MODEL table: a file, or a mapping of thickness (m), vp0 and vs0 (m/s) and the
    anisotropy, from the top down. Give one of:

    - `offsets` (m, of either sign), for a result along `reflector` and `offset`. Every offset
      has a ray. `azimuths` (degrees) add a dimension, and HTI or orthorhombic layers need them.
      The ray parameter then points along `slowness_azimuth`.
    - `phase_angles` (degrees from the vertical in the top layer), for a fan along `reflector` and
      `phase_angle`. Its `offset` and `time` are NaN below a layer that turns the ray back, and
      `rays_dropped` counts those.

    >>> layer = {"thickness": 400, "vp0": 2000, "vs0": 1000}
    >>> trace(layer, offsets=[0, 600]).time.values
    array([[0.4, 0.5]])
    """
    if (offsets is None) == (phase_angles is None):
        raise InputError("give either offsets or phase angles.")
    layers = read_layers(model)
    if azimuths is not None:
        if offsets is None:
            raise InputError("azimuths go with offsets, not with phase angles.")
        return _in_3d(
            layers, checked_list(offsets, "offsets", 1e7, "m"), checked_azimuths(azimuths)
        )
    stack = layers.stack("Its times depend on azimuth: give offsets and azimuths")
    if offsets is not None:
        along, values = "offset", checked_list(offsets, "offsets", 1e7, "m")
    else:
        along, values = "phase_angle", checked_list(phase_angles, "phase angles", 90, "degrees")
    check_size(len(values) * len(stack.vp0), "rays")
    data = (_fan if offsets is None else _to_offsets)(stack, values)

    dims = "reflector", along
    arrays = {name: (dims[: array.ndim], array) for name, array in data.items()}
    return labelled(arrays, reflector=np.arange(len(stack.vp0)) + 1, **{along: values})


def _in_3d(layers: Layers, offsets: Floats, azimuths: Floats) -> xr.Dataset:
    shape = len(layers.thickness), len(offsets), len(azimuths)
    check_size(np.prod(shape, dtype=float), "rays")
    offset, azimuth = (
        np.broadcast_to(x, shape).reshape(1, shape[0], -1) for x in (offsets[:, None], azimuths)
    )
    time, (north, east) = trace_3d(layers.thickness[None], layers.media.at(None), offset, azimuth)
    size = np.hypot(north, east)
    bearing = np.where(size > 0, np.degrees(np.arctan2(east, north)), azimuth).round(12) % 360
    arrays = {"time": time, "ray_parameter": size, "slowness_azimuth": bearing}
    data = {x: (("reflector", "offset", "azimuth"), y.reshape(shape)) for x, y in arrays.items()}
    return labelled(data, reflector=np.arange(shape[0]) + 1, offset=offsets, azimuth=azimuths)


def _to_offsets(stack: Stack, offsets: Floats) -> dict[str, Floats]:
    # Each offset gets a copy of the model, as models are what the kernel runs side by side.
    copies = Stack(*np.repeat(stack, len(offsets), axis=2))
    time, ray_parameter = trace_to_offsets(copies, np.tile(offsets, (len(stack.vp0), 1, 1)))
    return {"time": time[:, 0], "ray_parameter": ray_parameter[:, 0]}


def _fan(stack: Stack, phase_angles: Floats) -> dict[str, Floats]:
    offset, time, ray_parameter = (array[..., 0] for array in shoot_fan(stack, phase_angles))
    return {
        "offset": offset,
        "time": time,
        "ray_parameter": np.where(np.isnan(time), np.nan, ray_parameter),
        "rays_dropped": np.isnan(time).sum(axis=1),
    }
