"""Invert one real gather, whose errors may be unknown, and say how far to trust the result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sensitivity.compiled import Floats
from sensitivity.estimation.gather import Gather
from sensitivity.estimation.laws import LAWS
from sensitivity.estimation.losses import robust_std
from sensitivity.estimation.methods import Estimator
from sensitivity.estimation.moveout_fit import FEWEST_PICKS, Moveout
from sensitivity.estimation.stripping import Intervals, strip_layers
from sensitivity.physics.noise import Errors

FIRST_PICK_ERROR, ROUNDS = 1e-3, 3
LEAST_ERROR = 1e-12  # s
CONVINCING = 1  # the logarithm of a ratio of likelihoods
RESAMPLES, PICKS_AT_ONCE = 1000, 1_000_000
ONE_SIGMA = 15.87, 84.13  # percentiles


class Appraisal(NamedTuple):
    intervals: Intervals
    std: Floats  # (quantity, layer, 1)
    fitted: Floats  # times, in the shape of the picks
    errors: Errors  # as given, or with the picking error that the residuals show
    misfit: float  # their scatter over that which `errors` imply; infinite if there is no telling


def appraise(
    estimator: Estimator,
    gather: Gather,
    vp0: Floats,
    errors_known: bool,
    rise: Floats | None = None,
) -> Appraisal:
    """Unless the errors are known, `pick_error` or `time_error` is found from the residuals."""
    errors = estimator.errors
    if not errors_known:
        errors = replace(errors, pick_error=FIRST_PICK_ERROR)
    for left in reversed(range(1 if errors_known else ROUNDS)):
        estimator = replace(estimator, errors=errors)
        intervals, std, predict = estimator(gather.offset, gather.time, vp0, gather.trace, rise)
        fitted = predict()
        judge = partial(_misfit, estimator, gather, fitted)
        if np.isfinite(misfit := judge(errors)) and left:
            errors = shown_errors(errors, gather.time, fitted, judge)
    if std is None:
        std = _resampled_std(estimator, gather, fitted, vp0)
    std = np.where(np.isnan(intervals[:-1]), np.nan, std)
    return Appraisal(intervals, std, fitted, errors, misfit)


def shown_errors(
    errors: Errors, time: Floats, fitted: Floats, misfit: Callable[[Errors], float]
) -> Errors:
    """With the picking error that the residuals show, as a fraction or else in seconds.

    `misfit` is their scatter over that which some errors imply. The forms are compared by Laplace's
    likelihood, which a few outliers do not sway.
    """
    picked = np.isfinite(time - fitted)
    time, miss = time[picked], np.abs(time - fitted)[picked] + 1e-15
    evidence = len(time) * (np.log(np.mean(miss / time) / miss.mean()) + np.log(time).mean())
    size = errors.pick_error * time.mean() + errors.time_error
    pick_error, time_error = (0, size) if evidence > CONVINCING else (size / time.mean(), 0)
    factor = misfit(replace(errors, pick_error=pick_error, time_error=time_error))
    factor = max(factor, LEAST_ERROR / size)
    return replace(errors, pick_error=factor * pick_error, time_error=factor * time_error)


def _misfit(estimator: Estimator, gather: Gather, fitted: Floats, errors: Errors) -> float:
    law = estimator.method in LAWS  # which leaves the statics in its residuals
    std, _, static_std = errors.covariance(gather.offset, gather.time, not law)
    residual = (gather.time - fitted) / std
    counts = np.isfinite(residual).sum(axis=(1, 2))
    unknowns = counts.clip(max=FEWEST_PICKS).sum() + (gather.trace.max() if static_std else 0)
    if counts.sum() <= unknowns:
        return np.inf
    if estimator.loss != "least_squares":
        return float(robust_std(residual.ravel(), unknowns, axis=0)[0])
    return float(np.sqrt(np.nansum(residual**2) / (counts.sum() - unknowns)))


def _resampled_std(estimator: Estimator, gather: Gather, fitted: Floats, vp0: Floats) -> Floats:
    """A parametric bootstrap. Percentiles give the width, as a law's errors have heavy tails."""
    generator, errors, found = np.random.default_rng(0), estimator.errors, []
    count = max(1, min(RESAMPLES, PICKS_AT_ONCE // fitted.size))
    offset, time, true_vp0 = (np.repeat(x, count, axis=-1) for x in (gather.offset, fitted, vp0))

    def draw(_: str, shape: tuple[int, ...]) -> Floats:
        return generator.random((*shape, count))

    for _ in range(-(-RESAMPLES // count)):
        picks = errors.pick(offset, time, draw, gather.trace)
        found.append(estimator(offset, picks, errors.log(true_vp0, draw)).intervals[:-1])
    # A failure is a negative square: below every success.
    values = np.nan_to_num(np.concatenate(found, axis=-1), nan=-np.inf)
    low, high = np.percentile(values, ONE_SIGMA, axis=-1, keepdims=True, method="nearest")
    return np.subtract(high, low, where=low > -np.inf, out=np.full(low.shape, np.inf)) / 2


def stand_in_vp0(moveout: Moveout) -> Floats:
    """For want of a log: the interval Vnmo, held near the effective one.

    Vnmo and η hardly depend on the Vp0 assumed (Alkhalifah and Tsvankin 1995).
    """
    effective = np.sqrt(np.where(moveout.status, np.nanmedian(moveout.vnmo2), moveout.vnmo2))
    interval = strip_layers(moveout, effective).vnmo
    return np.where(np.isnan(interval), effective, interval.clip(0.5 * effective, 2.5 * effective))
