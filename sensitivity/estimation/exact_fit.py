"""Fit the picks of all reflectors at once with exact times, with or without a prior."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats
from sensitivity.estimation.exact_misfit import EACH, TIME, VHOR, VNMO, ExactMisfit, Observations
from sensitivity.estimation.losses import Loss, cauchy, huber
from sensitivity.estimation.marquardt import minimize
from sensitivity.estimation.moveout_fit import Moveout
from sensitivity.estimation.posterior import intervals_at, standard_deviations
from sensitivity.estimation.prior import Prior
from sensitivity.estimation.status import Status
from sensitivity.estimation.stripping import Intervals, strip_layers

# Limits of the search. Vhor and Vnmo must exceed Vs0, or the medium has no qP wave of its own.
SHORTEST_TIME = 1e-6  # s
ABOVE_VS0, MOST_OVER_VP0 = 1.02, 4.0
LEAST_VS_RATIO, MOST_VS_RATIO = 0.005, 0.86


def fit_exact(
    seen: Observations, guess: Moveout, prior: Prior, loss: Loss, group: int, fewest: int
) -> tuple[Intervals, Floats, Floats]:
    """Estimates, their standard deviations as (quantity, layer, model), and the unknowns found.

    `guess` is a law's fit, to start from. A reflector needs `fewest` picks.
    """
    misfit = ExactMisfit(seen, prior)
    x, (low, high) = _start(seen, guess), _limits(seen)
    # Cauchy's loss has false minima far from the answer, so a convex one goes first.
    for stage in (huber, loss) if loss is cauchy else (loss,):
        x, hessian, converged = minimize(partial(misfit.linearize, loss=stage), x, low, high)

    layers = len(seen.vp0)
    reflectors = np.select(
        [(seen.time > 0).sum(axis=1) < fewest, ~converged],
        [Status.TOO_FEW_PICKS, Status.FIT_DID_NOT_CONVERGE],
    )
    found = intervals_at(x, layers, group, reflectors.astype(np.int8))
    stopped = ((x <= low) | (x >= high))[:, : EACH * layers].reshape(-1, layers, EACH).T
    # Within a group, a layer at a limit still leaves a sound average.
    alone = np.bincount(np.arange(layers) // group)[np.arange(layers) // group] == 1
    found = _fail_at_limits(found, stopped & alone[:, np.newaxis])
    std = np.where(np.isnan(found[:-1]), np.nan, standard_deviations(x, hessian, layers, group))
    return found, std, x


def _start(seen: Observations, guess: Moveout) -> Floats:
    """Stripped layers, held to usual values. A failed t0 is the earliest pick, if any."""
    earliest = np.fmin.reduce(np.where(seen.time > 0, seen.time, np.nan), axis=1)
    t0 = np.pad(np.where(np.isnan(guess.t0), earliest, guess.t0), [(1, 0), (0, 0)])
    for model in np.isnan(t0).any(axis=0).nonzero()[0]:
        known = np.isfinite(t0[:, model]).nonzero()[0]
        t0[:, model] = np.interp(np.arange(len(t0)), known, t0[known, model])
    t0 = np.maximum.accumulate(t0)
    time = np.maximum(np.diff(t0, axis=0), np.maximum(t0[1:] / 1000, SHORTEST_TIME))
    stripped = strip_layers(guess, seen.vp0)
    delta = np.nan_to_num(stripped.delta).clip(-0.15, 0.4)
    epsilon = np.fmax(stripped.epsilon.clip(max=0.6), delta - 0.15).clip(min=-0.1)
    return seen.unknowns(time, epsilon, delta)


def _limits(seen: Observations) -> tuple[Floats, Floats]:
    low = np.full((*seen.vp0.T.shape, EACH), -np.inf)
    high = -low
    low[..., TIME] = np.log(SHORTEST_TIME)
    for each in (VHOR, VNMO):
        low[..., each], high[..., each] = np.log(ABOVE_VS0 * seen.vs_ratio.T), np.log(MOST_OVER_VP0)
    free = np.full((len(low), seen.statics), np.inf)
    low, high = low.reshape(len(low), -1), high.reshape(len(high), -1)
    lows, highs = [low, -free], [high, free]
    if seen.vs_ratio_std is not None:
        for ends, ratio in ((lows, LEAST_VS_RATIO), (highs, MOST_VS_RATIO)):
            ends.append(((ratio**2 - seen.vs_ratio**2) / seen.square_std.clip(min=1e-9)).T)
    return np.hstack(lows), np.hstack(highs)


def _fail_at_limits(found: Intervals, stopped: NDArray[np.bool_]) -> Intervals:
    """A value that only a limit holds is no estimate. ε at its limit leaves δ and Vnmo."""
    status = np.select(
        [found.status > 0, stopped[TIME], stopped[VNMO], stopped[VHOR]],
        [
            found.status,
            Status.INTERVAL_TIME_NOT_POSITIVE,
            Status.DELTA_AT_LIMIT,
            Status.EPSILON_AT_LIMIT,
        ],
    )
    whole = stopped[TIME] | stopped[VNMO]
    for values in (found.delta, found.vnmo):
        values[whole] = np.nan
    for values in (found.epsilon, found.eta, found.vhor):
        values[whole | stopped[VHOR]] = np.nan
    return found._replace(status=status.astype(np.int8))
