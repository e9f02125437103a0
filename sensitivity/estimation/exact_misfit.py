"""How well layered models explain picks with exact times, a log, and a prior.

The unknowns of a model are the logarithms of `PARAMETERS` for each layer in turn. In them Vp0
trades against δ along a straight line, and the physical limits are a box. Then come any nuisances,
in standard deviations: the static of each trace, and the change in each layer's (Vs0/Vp0)².
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats
from sensitivity.estimation.losses import Loss
from sensitivity.estimation.marquardt import HELD, Linearized
from sensitivity.estimation.normal_equations import normal_equations
from sensitivity.estimation.prior import NO_PRIOR, Prior
from sensitivity.physics.effective import mean_over_top
from sensitivity.physics.graded_rays import graded_derivatives, shear_derivatives
from sensitivity.physics.media import Stack
from sensitivity.physics.noise import Covariance
from sensitivity.physics.time_derivatives import PARAMETERS, trace_with_derivatives

EACH = len(PARAMETERS)
TIME, VP0, VHOR, VNMO = range(EACH)
# The numbers in the Jacobians of a batch of models, which should stay in the processor's cache,
# and the most in that of one model.
BATCH_SIZE, LARGEST_JACOBIAN = 1_200_000, 50_000_000


def jacobian_size(layers: int, rays: int, statics: int) -> int:
    return (EACH * layers + statics) * layers * rays


@dataclass(frozen=True)
class Observations:
    """Arrays are (reflector, pick, model) or (layer, model). A time not above 0 is missing."""

    offset: Floats
    time: Floats
    covariance: Covariance
    vp0: Floats
    vp0_std: float  # a fraction
    vs_ratio: Floats  # Vs0/Vp0
    trace: NDArray[np.intp] | None = None  # of each (reflector, pick); by default, its position
    rise: Floats | None = None  # of layers with gradients; their Vp0 is then thickness over time
    vs_ratio_std: Floats | None = None  # else the ratio is held

    @property
    def traces(self) -> NDArray[np.intp]:
        """The trace of each pick, a reflector after another."""
        layers, rays, _ = self.time.shape
        return np.tile(np.arange(rays), layers) if self.trace is None else self.trace.ravel()

    @property
    def statics(self) -> int:
        """How many are unknown."""
        return int(self.traces.max()) + 1 if self.covariance.static_std else 0

    @property
    def nuisances(self) -> int:
        return self.statics + (0 if self.vs_ratio_std is None else len(self.vp0))

    @property
    def square_std(self) -> Floats:
        """Of (Vs0/Vp0)², in which times are nearly linear."""
        return np.asarray(
            2 * self.vs_ratio * (0 if self.vs_ratio_std is None else self.vs_ratio_std)
        )

    def batches(self) -> Iterator[tuple[slice, "Observations"]]:
        layers, rays, count = self.time.shape
        size = max(1, BATCH_SIZE // jacobian_size(layers, rays, self.nuisances))
        std, correlation, static_std = self.covariance
        for start in range(0, count, size):
            at = ..., slice(start, start + size)
            names = "offset", "time", "vp0", "vs_ratio", "rise", "vs_ratio_std"
            arrays = {x: array[at] for x in names if (array := getattr(self, x)) is not None}
            covariance = Covariance(std[at], correlation[at], static_std)
            yield at[1], replace(self, covariance=covariance, **arrays)

    def unknowns(self, time: Floats, epsilon: Floats, delta: Floats) -> Floats:
        """The points (model, unknown) with these layers, the logged Vp0, and no nuisance."""
        values = np.array([time, self.vp0, np.sqrt(1 + 2 * epsilon), np.sqrt(1 + 2 * delta)])
        logs = np.log(values.T, where=values.T > 0, out=np.full(values.T.shape, np.nan))
        return np.pad(logs.reshape(len(logs), -1), [(0, 0), (0, self.nuisances)])


def layer_values(x: Floats, layers: int) -> Floats:
    """The `PARAMETERS` of points (model, unknown), as (parameter, layer, model)."""
    return np.exp(x[:, : EACH * layers]).reshape(len(x), layers, EACH).T


class ExactMisfit:
    """The misfit of a few models. It keeps their rays from one call to the next."""

    def __init__(self, seen: Observations, prior: Prior) -> None:
        self.seen, self.prior = seen, prior
        self.layers, rays, models = seen.time.shape

        picked = seen.time > 0
        std = np.where(picked, seen.covariance.std, np.inf)
        correlation = seen.covariance.correlation * (picked & np.roll(picked, 1, axis=1))
        fresh = np.sqrt(1 - correlation**2)
        # own·(a residual) − lagged·(the one before) is independent of the rest, with variance 1.
        self.own, self.lagged, self.offset, self.time = (
            np.ascontiguousarray(np.where(picked, array, 0).reshape(-1, models).T)
            for array in (
                1 / (std * fresh),
                correlation / (np.roll(std, 1, axis=1) * fresh),
                seen.offset,
                seen.time,
            )
        )
        self.tangent = np.zeros(self.time.shape)

        self.first = np.pad(np.arange(self.layers).repeat(EACH) * rays, (0, seen.nuisances))
        self.jacobian = np.empty((models, len(self.first), self.layers * rays))
        on_trace = np.arange(seen.statics)[:, np.newaxis] == seen.traces
        self.shears = slice(EACH * self.layers + seen.statics, None)
        self.jacobian[:, EACH * self.layers : self.shears.start] = (
            seen.covariance.static_std * on_trace
        )

    def predict(self, x: Floats, models: NDArray[np.intp]) -> Floats:
        """The times (model, pick) at the points x. Their derivatives are left in `jacobian`."""
        time, vp0, vhor, vnmo = layer_values(x, self.layers)
        ratio, gradient = self.seen.vs_ratio[:, models], np.zeros(())
        if self.seen.vs_ratio_std is not None:
            ratio = np.sqrt(ratio**2 + self.seen.square_std[:, models] * x[:, self.shears].T)
        vs0 = vp0 * ratio
        stack = Stack(time * vp0 / 2, vp0, vs0, (vhor**2 - 1) / 2, (vnmo**2 - 1) / 2)
        if self.seen.rise is None:
            tangent = self.tangent[models]
            times = trace_with_derivatives(stack, self.offset[models], tangent, self.jacobian)
            self.tangent[models] = tangent
        else:
            mean = mean_over_top(rise := self.seen.rise[:, models])
            stack, gradient = stack._replace(vp0=vp0 / mean, vs0=vs0 / mean), 2 * rise / time
            times = graded_derivatives(stack, gradient, self.offset[models], self.jacobian)
        if self.seen.vs_ratio_std is not None:
            slopes = shear_derivatives(stack, gradient, self.offset[models])
            self.jacobian[: len(x), self.shears] = slopes * self.seen.square_std.T[models, :, None]
            times[(1.01 * ratio > np.minimum(vhor, vnmo)).any(axis=0)] = np.nan  # P must be faster
        if static_std := self.seen.covariance.static_std:
            times += static_std * x[:, EACH * self.layers + self.seen.traces]
        return times

    def linearize(self, x: Floats, models: NDArray[np.intp], loss: Loss) -> Linearized:
        own, lagged = self.own[models], self.lagged[models]
        miss = self.time[models] - self.predict(x, models)
        residual = own * miss - lagged * np.roll(miss, 1, axis=1)
        cost, weight = loss(residual)
        trust = np.sqrt(weight)
        hessian, gradient = normal_equations(
            self.jacobian, self.first, trust * own, trust * lagged, trust * residual
        )
        total = Linearized(cost.sum(axis=1), gradient, hessian)
        self._add_log(x, models, total)
        self._add_prior(x, total)
        _add_observations(total, np.arange(EACH * self.layers, x.shape[1]), x, 0.0, 1.0)
        return total

    def _add_log(self, x: Floats, models: NDArray[np.intp], total: Linearized) -> None:
        unknowns = EACH * np.arange(self.layers) + VP0
        if self.seen.vp0_std:
            logged = np.log(self.seen.vp0[:, models].T)
            _add_observations(total, unknowns, x, logged, self.seen.vp0_std**-2)
        else:
            total.hessian[:, unknowns, unknowns] = HELD

    def _add_prior(self, x: Floats, total: Linearized) -> None:
        unknowns = [EACH * np.arange(self.layers) + each for each in (VHOR, VNMO)]
        slopes = [np.exp(2 * x[:, each]) for each in unknowns]  # 1 + 2ε and 1 + 2δ
        misses = [
            mean - (slope - 1) / 2 for mean, slope in zip(self.prior.mean, slopes, strict=True)
        ]
        for (a, b), precision in np.ndenumerate(self.prior.precision):
            total.misfit[:] += precision * (misses[a] * misses[b]).sum(axis=1)
            total.gradient[:, unknowns[a]] += precision * slopes[a] * misses[b]
            total.hessian[:, unknowns[a], unknowns[b]] += precision * slopes[a] * slopes[b]


def predicted_times(seen: Observations, x: Floats) -> Floats:
    """The times at the points x, statics included, in the shape of the picks."""
    times = ExactMisfit(seen, NO_PRIOR).predict(x, np.arange(len(x)))
    return times.T.reshape(seen.time.shape)


def _add_observations(
    total: Linearized, unknowns: NDArray[np.intp], x: Floats, values: Floats | float, weight: float
) -> None:
    """Of unknowns themselves."""
    miss = values - x[:, unknowns]
    total.misfit[:] += weight * (miss**2).sum(axis=1)
    total.gradient[:, unknowns] += weight * miss
    total.hessian[:, unknowns, unknowns] += weight
