"""Exact reflection times through a user's model."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sensitivity.api.checks import check_size, checked_list
from sensitivity.api.labels import labelled
from sensitivity.compiled import Floats
from sensitivity.errors import InputError
from sensitivity.files.model import read_model
from sensitivity.files.table import TableSource
from sensitivity.physics.fan import shoot_fan
from sensitivity.physics.media import Stack
from sensitivity.physics.two_point import trace_to_offsets


def trace(
    model: TableSource, offsets: ArrayLike | None = None, *, phase_angles: ArrayLike | None = None
) -> xr.Dataset:
    """Exact two-way qP times (s) and ray parameters (s/m) from the base of every VTI layer.

    `model` is a MODEL table: a file, or a mapping of thickness (m), vp0 and vs0 (m/s), epsilon
    and delta, from the top down. Give one of:

    - `offsets` (m, of either sign), for a result along `reflector` and `offset`. Every offset
      has a ray.
    - `phase_angles` (degrees from the vertical in the top layer), for a fan along `reflector` and
      `phase_angle`. Its `offset` and `time` are NaN below a layer that turns the ray back, and
      `rays_dropped` counts those.

    >>> layer = {"thickness": 400, "vp0": 2000, "vs0": 1000}
    >>> trace(layer, offsets=[0, 600]).time.values
    array([[0.4, 0.5]])
    """
    if (offsets is None) == (phase_angles is None):
        raise InputError("give either offsets or phase angles.")
    stack = read_model(model)
    if offsets is not None:
        along, values = "offset", checked_list(offsets, "offsets", 1e7, "m")
    else:
        along, values = "phase_angle", checked_list(phase_angles, "phase angles", 90, "degrees")
    check_size(len(values) * len(stack.vp0), "rays")
    data = (_fan if offsets is None else _to_offsets)(stack, values)

    dims = "reflector", along
    arrays = {name: (dims[: array.ndim], array) for name, array in data.items()}
    return labelled(arrays, reflector=np.arange(len(stack.vp0)) + 1, **{along: values})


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
