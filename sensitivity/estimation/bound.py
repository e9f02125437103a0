"""The Cramér–Rao bound: the least scatter that any unbiased estimator can have.

It is no estimate, and the one thing here that is given the true model.
"""

import numpy as np

from sensitivity.compiled import Floats
from sensitivity.estimation.exact_misfit import ExactMisfit, Observations
from sensitivity.estimation.losses import least_squares
from sensitivity.estimation.posterior import standard_deviations
from sensitivity.estimation.prior import NO_PRIOR
from sensitivity.estimation.stripping import ESTIMATED
from sensitivity.physics.media import Stack
from sensitivity.physics.noise import Errors


def cramer_rao_bound(
    stack: Stack,
    offset: Floats,
    time: Floats,
    errors: Errors,
    group: int = 1,
    rise: Floats | None = None,
) -> Floats:
    """Standard deviations of ESTIMATED, as (quantity, layer, model), given the exact picks.

    They hold for Gaussian errors with the covariance of `errors`, less their outliers and bias,
    and with Vs0/Vp0 known. Where layers have a `rise`, `stack` has their mean velocities.
    """
    bound = np.zeros((len(ESTIMATED), *stack.vp0.shape))
    if not (errors.pick_error or errors.time_error or errors.sample_interval):
        return bound  # perfect picks tell even Vp0, and the statics
    covariance = errors.covariance(offset, time)
    seen = Observations(
        offset, time, covariance, stack.vp0, errors.vp0_std, stack.vs0 / stack.vp0, rise=rise
    )
    for models, part in seen.batches():
        thickness, vp0, _, epsilon, delta = (array[:, models] for array in stack)
        x = part.unknowns(2 * thickness / vp0, epsilon, delta)
        hessian = ExactMisfit(part, NO_PRIOR).linearize(x, np.arange(len(x)), least_squares).hessian
        bound[..., models] = standard_deviations(x, hessian, len(vp0), group)
    return np.where(np.isnan(bound), np.inf, bound)
