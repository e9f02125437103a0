"""The reflections from every interface of one model, by angle or by offset."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sensitivity.compiled import Floats
from sensitivity.physics.orthorhombic import Media
from sensitivity.physics.rays_3d import layer_rows, trace_3d, turned
from sensitivity.physics.reflection import exact_rpp
from sensitivity.physics.ruger import ruger_rpp
from sensitivity.physics.slowness_3d import vertical_slowness_3d

REFLECTIVITY: dict[str, Callable[[Media, Media, ArrayLike, ArrayLike], NDArray[Any]]] = {
    "exact": exact_rpp,
    "ruger": ruger_rpp,
}


def interface_rpp(media: Media, angle: Floats, azimuth: Floats, method: str) -> NDArray[Any]:
    """(interface, a, b), for layers along one axis and directions that broadcast to that."""
    upper, lower = (media.at((rows, None, None)) for rows in (slice(-1), slice(1, None)))
    return REFLECTIVITY[method](upper, lower, angle, azimuth)


def vertical_times(thickness: Floats, media: Media) -> Floats:
    """Two-way (s), to each interface."""
    return np.cumsum(2 * thickness[:-1] / np.sqrt(media.a33[:-1]))


def incidence(
    thickness: Floats, media: Media, offset: Floats, azimuth: Floats
) -> tuple[Floats, Floats]:
    """The phase angles and azimuths (degrees) at which rays meet each interface.

    They are (interface, a, b), where the offsets and azimuths of the rays broadcast to (a, b).
    """
    offset, azimuth = np.broadcast_arrays(offset, azimuth)
    above, thickness = media.at((None, slice(-1))), thickness[None, :-1]
    offsets = np.tile(offset.ravel(), (1, thickness.size, 1))
    north, east = trace_3d(thickness, above, offsets, azimuth.ravel()).slowness[:, 0]
    _, cos, sin, *moduli = layer_rows(thickness, above).T
    q = vertical_slowness_3d(*turned(north, east, cos, sin), tuple(moduli))[0]
    angles = np.degrees([np.arctan2(np.hypot(north, east), q), np.arctan2(east, north)])
    dip, bearing = angles.reshape(2, -1, *offset.shape)
    return dip, bearing
