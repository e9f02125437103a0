"""How well orthorhombic layers explain picks at many azimuths, and what is known besides.

A layer's unknowns are the logarithms of its vertical time, its Vp0, and the five √(1 + 2ε) and
√(1 + 2δ); and the azimuth of x1 in radians. In them Vp0 trades against the rest along a line.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats
from sensitivity.estimation.curve_fit import STEP, differences, linearized
from sensitivity.estimation.losses import Loss
from sensitivity.estimation.marquardt import Linearized
from sensitivity.estimation.prior import Prior
from sensitivity.physics.orthorhombic import Media, orthorhombic
from sensitivity.physics.rays_3d import layer_rows, trace_3d
from sensitivity.physics.time_changes_3d import time_changes

TIME, VP0, HOR1, NMO1, HOR2, NMO2, NMO3, AZIMUTH = range(EACH := 8)
PLANES, SWAPPED = slice(HOR1, NMO3), [HOR2, NMO2, HOR1, NMO1]  # and the same, x1 and x2 exchanged
ROOTS = slice(HOR1, AZIMUTH)
# With a prior, the standard deviation of δ3 and of the differences between the two planes.
AZIMUTHAL_STD = 0.15


class Picks(NamedTuple):
    """Each (model, reflector, pick). A time of NaN is missing."""

    offset: Floats
    azimuth: Floats
    time: Floats
    std: Floats


class Control(NamedTuple):
    """What fixes the vertical scale: each layer's Vp0, or else the depth of its base."""

    values: Floats  # (model, layer)
    std: float  # as a fraction
    depth: bool = False


class Shear(NamedTuple):
    """Assumed, each (model, layer)."""

    ratio: Floats  # Vs0/Vp0
    gamma1: Floats
    gamma2: Floats


def layers_at(x: Floats, shear: Floats) -> tuple[Floats, Media]:
    """Thicknesses and media, from unknowns (..., layer, EACH) and `Shear` as one array."""
    time, vp0, *roots = np.moveaxis(np.exp(x[..., :AZIMUTH]), -1, 0)
    e1, d1, e2, d2, d3 = ((root**2 - 1) / 2 for root in roots)
    ratio, gamma1, gamma2 = shear
    azimuth = np.degrees(x[..., AZIMUTH])
    media = orthorhombic(vp0, ratio * vp0, e1, d1, e2, d2, d3, gamma1, gamma2, azimuth=azimuth)
    return time * vp0 / 2, media


@dataclass
class OrthorhombicMisfit:
    """Of the layers from `above` on to `count`, and the picks from their bases."""

    picks: Picks
    control: Control
    shear: Floats
    prior: Prior
    loss: Loss
    above: Floats  # the unknowns of the layers that are held, (model, layer, EACH)
    count: int
    start: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.free = slice(self.above.shape[1], self.count)
        self.offset = np.where(self.picks.time > 0, self.picks.offset, np.nan)[:, : self.count]
        self.offset[:, : self.free.start] = np.nan
        self.start = np.zeros((2, *self.offset.shape))

    def linearize(self, x: Floats, models: NDArray[np.intp]) -> Linearized:
        unknowns, shear = self._whole(x, models), self.shear[:, models, : self.count]
        start, azimuth = self.start[:, models].copy(), self.picks.azimuth[models, : self.count]
        rays = trace_3d(*layers_at(unknowns, shear), self.offset[models], azimuth, start)
        self.start[:, models] = start

        time, std = (each[models, self.free].reshape(len(x), -1) for each in self.picks[2:])
        miss = np.where(time > 0, (time - rays.time[:, self.free].reshape(time.shape)) / std, 0)
        cost, weight = self.loss(miss)
        copies = unknowns[:, self.free, None] + STEP * np.eye(EACH + 1, EACH, -1)
        rows = layer_rows(*layers_at(copies, shear[:, :, self.free, None]))
        changes = time_changes(rows, rays.slowness[:, :, self.free]).reshape(*x.shape, -1)
        changes *= np.where(time > 0, -np.sqrt(weight) / (STEP * std), 0)[:, None]
        seen = linearized(np.sqrt(weight) * miss, changes)
        rest = linearized(*differences(self._knowledge, x, models))
        misfit = np.where(np.isfinite(seen.misfit), cost.sum(axis=1) + rest.misfit, np.nan)
        return Linearized(misfit, seen.gradient + rest.gradient, seen.hessian + rest.hessian)

    def _whole(self, x: Floats, models: NDArray[np.intp]) -> Floats:
        above = np.broadcast_to(self.above[models], (*x.shape[:-1], *self.above.shape[1:]))
        return np.concatenate([above, x.reshape(*x.shape[:-1], -1, EACH)], axis=-2)

    def _knowledge(self, x: Floats, models: NDArray[np.intp]) -> Floats:
        """The residuals of the control and of any prior."""
        whole = self._whole(x, models)
        scale = whole[..., VP0]
        if self.control.depth:
            scale = np.log(np.cumsum(np.exp(whole[..., TIME] + scale) / 2, axis=-1))
        known = np.log(self.control.values[models, self.free])
        residuals = [(scale[..., self.free] - known) / self.control.std]
        if self.prior.precision.any():
            e1, d1, e2, d2, d3 = np.moveaxis(np.expm1(2 * whole[..., self.free, ROOTS]) / 2, -1, 0)
            epsilon, delta = (e1 + e2) / 2 - self.prior.mean[0], (d1 + d2) / 2 - self.prior.mean[1]
            residuals += [
                a * epsilon + b * delta for a, b in np.linalg.cholesky(self.prior.precision).T
            ]
            residuals += [each / AZIMUTHAL_STD for each in (e1 - e2, d1 - d2, d3)]
        return np.concatenate(residuals, axis=-1)
