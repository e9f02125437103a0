"""Measurement errors: how to add them, and their covariance."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from sensitivity.compiled import Floats, kernel

# The standard deviation of an error of size 1: uniform within ±1, or a standard normal.
DISTRIBUTIONS = {"uniform": 1 / math.sqrt(3), "gaussian": 1.0}

# From the name of a stream and a shape to draws in [0, 1), with one more axis for the model.
Draw = Callable[[str, tuple[int, ...]], Floats]


class Covariance(NamedTuple):
    """Of picks, as a chain along each reflector, plus a static for each trace."""

    std: Floats  # s, (reflector, pick, model)
    correlation: Floats  # of each pick with the one before it
    static_std: float  # s


@dataclass(frozen=True)
class Errors:
    """The errors of a survey and its log. Sizes are uniform limits or standard deviations."""

    distribution: str = "uniform"
    pick_error: float = 0  # a fraction of the time
    time_error: float = 0  # s; the two add up to a pick's size of error
    correlation_length: float = 0  # m, over which the correlation of those errors falls to 1/e
    static_error: float = 0  # s
    outlier_rate: float = 0
    outlier_size: float = 0  # s; an outlier is further off by a uniform time within ± this
    sample_interval: float = 0  # s
    vp0_error: float = 0  # a fraction
    vp0_bias: float = 0

    def log(self, vp0: Floats, draw: Draw) -> Floats:
        """Vp0 as logged, (layer, model)."""
        unit = self._unit(draw("vp0", vp0.shape[:1]))
        return vp0 * (1 + self.vp0_error * unit) * (1 + self.vp0_bias)

    def pick(
        self, offset: Floats, time: Floats, draw: Draw, trace: NDArray[np.intp] | None = None
    ) -> Floats:
        """Times as picked, (reflector, pick, model). By default a pick's `trace` is its place."""
        shape = time.shape[:2]
        draws = draw("pick", shape)
        if self.correlation_length:  # through normals and back, which keeps the draws uniform
            draws = ndtr(_chain(_normal(draws), self._correlation(offset)))
        picked = self._unit(draws)
        scale_errors(time.ravel(), float(self.pick_error), float(self.time_error), picked.ravel())
        if self.static_error:
            trace = np.arange(shape[1]) if trace is None else trace
            picked += self.static_error * self._unit(draw("static", (int(trace.max()) + 1,)))[trace]
        if self.outlier_rate:
            wild = draw("outlier", shape) < self.outlier_rate
            picked += wild * self.outlier_size * (2 * draw("outlier size", shape) - 1)
        if self.sample_interval:
            picked = np.round(picked / self.sample_interval) * self.sample_interval
        return picked

    @property
    def vp0_std(self) -> float:
        """As a fraction."""
        return self.vp0_error * DISTRIBUTIONS[self.distribution]

    def covariance(self, offset: Floats, time: Floats, correlated: bool = True) -> Covariance:
        """Without outliers. Unless `correlated`, only the variance of each pick is right.

        Rounding weakens the chain, which is exact for neighbours and approximate further apart.
        """
        spread = DISTRIBUTIONS[self.distribution]
        chained = spread * (self.pick_error * time + self.time_error)
        static = spread * self.static_error
        variance = chained**2 + self.sample_interval**2 / 12
        correlation = np.zeros(time.shape)
        if not correlated:
            return Covariance(np.sqrt(variance + static**2), correlation, 0)
        if self.correlation_length and (self.pick_error or self.time_error):
            share = chained / np.sqrt(variance)
            correlation = self._correlation(offset) * share * np.roll(share, 1, axis=1)
        return Covariance(np.sqrt(variance), np.nan_to_num(correlation), static)

    def _unit(self, draws: Floats) -> Floats:
        return unit_errors(self.distribution, draws)

    def _correlation(self, offset: Floats) -> Floats:
        """Of each pick with the one before it; 0 where there is none, or it is a repeat."""
        apart = np.abs(np.diff(offset, axis=1, prepend=np.nan))
        return np.where(apart > 0, np.exp(-apart / self.correlation_length), 0)


def unit_errors(distribution: str, draws: Floats) -> Floats:
    """Errors of size 1. The draws are used up."""
    if distribution == "gaussian":
        return _normal(draws)
    draws *= 2
    draws -= 1
    return draws


def _normal(draws: Floats) -> Floats:
    return np.asarray(ndtri(draws.clip(2.0**-53, 1 - 2.0**-53)))


def _chain(normal: Floats, correlation: Floats) -> Floats:
    """Turn independent standard normals, in place, into a Markov chain along the second axis."""
    fresh = np.sqrt(1 - correlation**2)
    for j in range(1, normal.shape[1]):
        normal[:, j] = correlation[:, j] * normal[:, j - 1] + fresh[:, j] * normal[:, j]
    return normal


@kernel
def scale_errors(time: Floats, fraction: float, seconds: float, unit: Floats) -> None:
    """Replace each error of size 1 by the time that is off by it."""
    for i in range(len(time)):
        unit[i] = time[i] * (1 + fraction * unit[i]) + seconds * unit[i]
