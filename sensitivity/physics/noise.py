"""Measurement errors."""

import numpy as np

from sensitivity.compiled import Floats, kernel


def with_relative_error(values: Floats, limit: float, draws: Floats) -> Floats:
    """Each value times 1 + U(−limit, limit), given draws in [0, 1) of the same shape."""
    noisy = np.empty(values.shape)
    fill_relative_error(values.ravel(), limit, draws.ravel(), noisy.ravel())
    return noisy


@kernel
def fill_relative_error(values: Floats, limit: float, draws: Floats, noisy: Floats) -> None:
    for i in range(len(values)):
        noisy[i] = values[i] * (1 + limit * (2 * draws[i] - 1))
