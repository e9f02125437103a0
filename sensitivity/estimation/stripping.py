"""From the effective moveout of reflectors to the parameters of the layers between them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats, inline, kernel
from sensitivity.estimation.moveout_fit import Moveout
from sensitivity.estimation.status import Status


class Intervals(NamedTuple):
    """Estimates, each (layer, model), NaN where they failed.

    A negative Vhor² fails ε, η and Vhor but leaves δ and Vnmo, which do not depend on it.
    """

    epsilon: Floats
    delta: Floats
    eta: Floats
    vnmo: Floats
    vhor: Floats
    status: NDArray[np.int8]


def strip_layers(moveout: Moveout, vp0: Floats) -> Intervals:
    """Interval parameters, given each layer's logged Vp0 (Yan et al. 2016, eqs. 2–6).

    A layer needs the reflectors at its top and base, and takes the status of one that failed.
    """
    epsilon, delta, eta, vnmo, vhor = (np.empty(vp0.shape) for _ in range(5))
    intervals = Intervals(epsilon, delta, eta, vnmo, vhor, np.empty(vp0.shape, np.int8))
    fill_intervals(moveout, np.ascontiguousarray(vp0), intervals)
    return intervals


@inline
def _integrals(moveout: Moveout, reflector: int, model: int) -> tuple[float, float, float]:
    """t0, and t0 times each quantity that averages over it: Vnmo² and Vnmo²(4Vhor² − 3Vnmo²)."""
    at = reflector, model
    t0, vnmo2, vhor2 = moveout.t0[at], moveout.vnmo2[at], moveout.vhor2[at]
    return t0, t0 * vnmo2, t0 * vnmo2 * (4 * vhor2 - 3 * vnmo2)


@kernel
def fill_intervals(moveout: Moveout, vp0: Floats, out: Intervals) -> None:
    layers, models = vp0.shape
    for i in range(layers):
        for m in range(models):
            top = _integrals(moveout, i - 1, m) if i else (0.0, 0.0, 0.0)
            base = _integrals(moveout, i, m)
            time = base[0] - top[0]
            vnmo2 = (base[1] - top[1]) / time
            vhor2 = ((base[2] - top[2]) / (time * vnmo2) + 3 * vnmo2) / 4

            status = Status.SUCCESS.value
            if not vhor2 > 0:
                status, vhor2 = Status.VHOR_SQUARED_NEGATIVE.value, math.nan
            if not vnmo2 > 0:
                status, vnmo2, vhor2 = Status.VNMO_SQUARED_NEGATIVE.value, math.nan, math.nan
            if not time > 0:
                status, vnmo2, vhor2 = Status.INTERVAL_TIME_NOT_POSITIVE.value, math.nan, math.nan

            out.status[i, m] = moveout.status[i, m] or moveout.status[max(i - 1, 0), m] or status
            out.epsilon[i, m] = (vhor2 / vp0[i, m] ** 2 - 1) / 2
            out.delta[i, m] = (vnmo2 / vp0[i, m] ** 2 - 1) / 2
            out.eta[i, m] = (vhor2 / vnmo2 - 1) / 2
            out.vnmo[i, m] = math.sqrt(vnmo2)
            out.vhor[i, m] = math.sqrt(vhor2)
