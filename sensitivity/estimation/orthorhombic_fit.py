"""The azimuth and five parameters of each orthorhombic layer, from exact times at many azimuths.

NMO ellipses give the start. Layers are fitted one by one from the top, each from several azimuths,
and then all together.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats
from sensitivity.estimation.curve_fit import Solution, ridge
from sensitivity.estimation.ellipses import Ellipses, interval_ellipses
from sensitivity.estimation.exact_fit import ABOVE_VS0, MOST_OVER_VP0, SHORTEST_TIME
from sensitivity.estimation.exact_misfit import LARGEST_JACOBIAN
from sensitivity.estimation.losses import Loss, cauchy, huber
from sensitivity.estimation.marquardt import minimize
from sensitivity.estimation.methods import LEAST_STD
from sensitivity.estimation.orthorhombic_misfit import (
    AZIMUTH,
    EACH,
    HOR1,
    HOR2,
    NMO1,
    NMO2,
    NMO3,
    PLANES,
    ROOTS,
    SWAPPED,
    TIME,
    VP0,
    Control,
    OrthorhombicMisfit,
    Picks,
    Shear,
    layers_at,
)
from sensitivity.estimation.prior import Prior
from sensitivity.estimation.status import Status
from sensitivity.physics.media import moveout_parameters
from sensitivity.physics.orthorhombic import Media, relabelled, tsvankin_parameters
from sensitivity.physics.rays_3d import trace_3d

FIVE = ("epsilon1", "delta1", "epsilon2", "delta2", "delta3")
DERIVED = ("eta1", "eta2", "vnmo1", "vnmo2", "vhor1", "vhor2")
QUANTITIES = (*FIVE, "azimuth", "vp0", *DERIVED)
FEWEST_AZIMUTHS, FEWEST_PICKS = 3, 7
DISTINCT = 1e-3
# The χ² that an azimuth and three differences from VTI remove from noise once in a hundred times.
SIGNIFICANT = 15
TRIAL = 40, 1e-3  # the steps and tolerance of a trial start, which need only be ranked
LEAST_CONTROL_STD = 1e-6
NO_CONTROL_STD = 0.3  # of Vp0 about the NMO velocity, where nothing else is known


@dataclass(frozen=True)
class Fitted:
    solution: Solution
    shear: Floats
    status: NDArray[np.int8]  # (model, layer)

    def layers(self, x: Floats | None = None) -> tuple[Floats, Media]:
        """In whichever labelling of the axes the search ended."""
        x = self.solution.x if x is None else x
        return layers_at(x.reshape(*x.shape[:-1], -1, EACH), self.shear)

    def times(self, picks: Picks) -> Floats:
        return trace_3d(*self.layers(), picks.offset, picks.azimuth).time

    def has_axes(self) -> NDArray[np.bool_]:
        """Whether each layer differs from VTI by more than noise would make it."""
        x, hessian, _ = self.solution
        contrast = np.zeros((3, EACH))
        contrast[[0, 0, 1, 1, 2], [HOR1, HOR2, NMO1, NMO2, NMO3]] = 1, -1, 1, -1, 1
        rows = np.kron(np.eye(x.shape[1] // EACH), contrast).reshape(-1, 3, x.shape[1])
        covariance = np.linalg.inv(hessian + ridge(hessian)[:, None] * np.eye(x.shape[1]))
        apart, spread = rows @ x[:, None, :, None], rows @ covariance[:, None] @ rows.mT
        return np.asarray((apart.mT @ np.linalg.solve(spread, apart))[..., 0, 0] > SIGNIFICANT)

    def estimates(self, swap: NDArray[np.bool_]) -> dict[str, Floats]:
        """QUANTITIES and their `_std`, (model, layer), with x2 called x1 where `swap` is true."""

        def quantities(x: Floats, _: Any) -> Floats:
            found = described(relabelled(self.layers(x)[1], swap))
            return np.concatenate([found[name] for name in QUANTITIES], axis=-1)

        found = {}
        for ending, joined in zip(("", "_std"), self.solution.propagate(quantities), strict=True):
            for name, values in zip(QUANTITIES, np.hsplit(joined, len(QUANTITIES)), strict=True):
                found[name + ending] = np.where(self.status, np.nan, values)
        return found | {"azimuth": found["azimuth"] % 180}


def described(media: Media) -> dict[str, Floats]:
    """Tsvankin's parameters, and the moveout parameters of each vertical plane."""
    own = tsvankin_parameters(media)
    for n in "12":
        plane = moveout_parameters(own["vp0"], own[f"epsilon{n}"], own[f"delta{n}"])
        own |= {name + n: values for name, values in plane.items()}
    return own


def fit_orthorhombic(
    picks: Picks, control: Control | None, shear: Shear, prior: Prior, loss: Loss
) -> Fitted:
    picks = picks._replace(std=np.maximum(picks.std, LEAST_STD * picks.time))
    start = _start(interval_ellipses(*picks[:3]), control)
    control = control or Control(np.exp(start[..., VP0]), NO_CONTROL_STD)
    control = control._replace(std=max(control.std, LEAST_CONTROL_STD))
    assumed, (models, layers, _) = np.array(shear), start.shape
    low, high = _limits(shear)

    # Unless the two shear waves differ, turning by 90° only relabels the axes.
    turns = np.radians([0, 45] if (shear.gamma1 == shear.gamma2).all() else [0, 45, 90, 135])
    each = np.arange(models).repeat(len(turns))
    repeated = Picks(*(x[each] for x in picks)), control._replace(values=control.values[each])
    first = huber if loss is cauchy else loss  # convex, against false minima
    x = start.copy()
    for i in range(layers):
        tries = _turned(start[:, i], turns)
        misfit = OrthorhombicMisfit(*repeated, assumed[:, each], prior, first, x[each, :i], i + 1)
        limits = low[each, i], high[each, i]
        ends = minimize(misfit.linearize, tries.reshape(-1, EACH), *limits, *TRIAL)[0]
        misfits = np.nan_to_num(misfit.linearize(ends, np.arange(len(ends))).misfit, nan=np.inf)
        best = misfits.reshape(models, -1).argmin(axis=1)
        x[:, i] = ends.reshape(tries.shape)[np.arange(models), best]

    misfit = OrthorhombicMisfit(picks, control, assumed, prior, loss, x[:, :0], layers)
    x, least, most = (each.reshape(models, -1) for each in (x, low, high))
    solution = Solution(*minimize(misfit.linearize, x, least, most))
    x = solution.x.reshape(low.shape)
    return Fitted(solution, assumed, _status(picks, solution.converged, (x <= low) | (x >= high)))


def too_large(layers: int, picks: int) -> str | None:
    """Why so many picks a reflector cannot be fitted, or None."""
    if (size := EACH * layers * layers * picks) <= LARGEST_JACOBIAN:
        return None
    return (
        f"{layers:,} layers with {picks:,} picks each need {size:,} derivatives, "
        f"over {LARGEST_JACOBIAN:,}. Use fewer."
    )


def azimuth_count(azimuth: Floats, counted: NDArray[np.bool_]) -> NDArray[np.intp]:
    """How many directions, up to three, lie along the last axis. A degree of scatter adds none."""
    turn = np.radians(2 * np.nan_to_num(azimuth))
    terms = (
        np.stack([np.ones(turn.shape), np.cos(turn), np.sin(turn)], axis=-1) * counted[..., None]
    )
    sizes = np.linalg.eigvalsh(terms.mT @ terms)
    return np.asarray((sizes > DISTINCT * sizes[..., -1:]).sum(axis=-1))


def _start(ellipses: Ellipses, control: Control | None) -> Floats:
    """(model, layer, EACH), held to usual values."""
    time = np.fmax(ellipses.time, 1e-3)
    effective = np.where(ellipses.vnmo2 > 0, ellipses.vnmo2, 3000**2).clip(300**2, 1e8)
    slow, fast = (np.fmin(np.fmax(v, effective / 4), 6 * effective) for v in ellipses[1:3])
    vp0 = (slow * fast) ** 0.25
    if control is not None:
        vp0 = control.values
        if control.depth:
            vp0 = (2 * np.diff(vp0, axis=-1, prepend=0) / time).clip(300, 10_000)
    nmo1, nmo2 = ((np.log(v) / 2 - np.log(vp0)).clip(-0.2, 0.3) for v in (fast, slow))
    hor1, hor2 = (np.maximum(nmo + 0.05, 0) for nmo in (nmo1, nmo2))
    azimuth = np.radians(np.nan_to_num(ellipses.azimuth))
    unknowns = np.log(time), np.log(vp0), hor1, nmo1, hor2, nmo2, 0, azimuth
    return np.stack(np.broadcast_arrays(*unknowns), axis=-1)


def _turned(start: Floats, turns: Floats) -> Floats:
    """(model, turn, EACH), in steps of 45°. At 90° the planes are exchanged; between, averaged."""
    tries = start[:, None].repeat(len(turns), axis=1)
    tries[..., AZIMUTH] += turns
    tries[:, 2:3, PLANES] = tries[:, 2:3, SWAPPED]
    tries[:, 1::2, PLANES] = (tries[:, 1::2, PLANES] + tries[:, 1::2, SWAPPED]) / 2
    return tries


def _limits(shear: Shear) -> tuple[Floats, Floats]:
    """P velocities must exceed every S velocity that they meet."""
    level = np.sqrt(1 + 2 * shear.gamma1)  # of the horizontal SH wave, over Vs0
    other = level / np.sqrt(1 + 2 * shear.gamma2)
    fastest = np.broadcast_arrays(np.maximum(level, other), other, np.maximum(level, 1), 1)
    slowest = ABOVE_VS0 * np.maximum(shear.ratio * np.array(fastest), 0.1)
    low = np.full((*level.shape, EACH), -np.inf)
    high = -low
    low[..., TIME], low[..., NMO3] = np.log(SHORTEST_TIME), -1
    low[..., PLANES], high[..., ROOTS] = np.moveaxis(np.log(slowest), 0, -1), np.log(MOST_OVER_VP0)
    return low, high


def _status(
    picks: Picks, converged: NDArray[np.bool_], stopped: NDArray[np.bool_]
) -> NDArray[np.int8]:
    """A layer needs the reflectors at its top and base."""

    def either(failed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return failed | np.pad(failed[:, :-1], [(0, 0), (1, 0)])

    picked = picks.time > 0
    azimuths = azimuth_count(picks.azimuth, picked & (picks.offset != 0))
    tests = {
        Status.TOO_FEW_PICKS: either(picked.sum(axis=-1) < FEWEST_PICKS),
        Status.TOO_FEW_AZIMUTHS: either(azimuths < FEWEST_AZIMUTHS),
        Status.FIT_DID_NOT_CONVERGE: ~converged[:, None],
        Status.INTERVAL_TIME_NOT_POSITIVE: stopped[..., TIME],
        Status.DELTA_AT_LIMIT: stopped[..., [NMO1, NMO2, NMO3]].any(axis=-1),
        Status.EPSILON_AT_LIMIT: stopped.any(axis=-1),
    }
    return np.select(list(tests.values()), list(tests)).astype(np.int8)
