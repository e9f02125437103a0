"""Every method of inversion, behind one call."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats
from sensitivity.estimation.exact_fit import fit_exact
from sensitivity.estimation.exact_misfit import Observations, predicted_times
from sensitivity.estimation.laws import LAWS, alkhalifah_tsvankin
from sensitivity.estimation.losses import LOSSES
from sensitivity.estimation.moveout_fit import FEWEST_PICKS
from sensitivity.estimation.prior import Prior
from sensitivity.estimation.robust_fit import fit_robustly, law_times
from sensitivity.estimation.stripping import Intervals, less_gradients, strip_layers
from sensitivity.physics.noise import Errors

EXACT_METHODS = ("exact", "joint")
METHODS = (*LAWS, *EXACT_METHODS)
# No pick is trusted beyond this fraction of its time, which is about what a slightly wrong Vs0/Vp0
# leaves at offsets near twice the depth.
LEAST_STD = 1e-5


class Estimate(NamedTuple):
    intervals: Intervals
    std: Floats | None  # (quantity, layer, model), from the exact methods
    predict: Callable[[], Floats]  # the times that the fit gives for the picks


@dataclass(frozen=True)
class Estimator:
    """A method, and all that it is told besides the picks and the log."""

    method: str
    loss: str
    group: int  # layers to an interval
    correction_factor: float
    # The rest is for the exact methods.
    errors: Errors
    correlated: bool  # whether to honour the correlations of those errors
    prior: Prior
    vs_ratio: float | Floats  # Vs0/Vp0; an array is (layer, 1)
    vs_ratio_std: float | Floats = 0  # likewise

    def __call__(
        self,
        offset: Floats,
        time: Floats,
        vp0: Floats,
        trace: NDArray[np.intp] | None = None,
        rise: Floats | None = None,
    ) -> Estimate:
        """Invert picks (reflector, pick, model) and a log (layer, model). See `Observations`."""
        law, loss = LAWS.get(self.method, alkhalifah_tsvankin), LOSSES[self.loss]
        moveout = fit_robustly(law, offset, time, self.correction_factor, loss)
        if self.method in LAWS:
            predict = partial(law_times, law, offset, moveout, self.correction_factor)
            found = strip_layers(moveout, vp0, self.group)
            if rise is not None:
                found = less_gradients(found, vp0, rise)
            return Estimate(found, None, predict)

        covariance = self.errors.covariance(offset, time, self.correlated)
        covariance = covariance._replace(std=np.maximum(covariance.std, LEAST_STD * time))
        vs_ratio = np.broadcast_to(self.vs_ratio, vp0.shape)
        doubt = np.broadcast_to(self.vs_ratio_std, vp0.shape) if np.any(self.vs_ratio_std) else None
        seen = Observations(
            offset, time, covariance, vp0, self.errors.vp0_std, vs_ratio, trace, rise, doubt
        )
        fewest = 1 if self.method == "joint" else FEWEST_PICKS
        fits = [
            fit_exact(part, moveout.of(models), self.prior, loss, self.group, fewest)
            for models, part in seen.batches()
        ]
        intervals, std, unknowns = zip(*fits, strict=True)
        return Estimate(
            Intervals(*(np.hstack(arrays) for arrays in zip(*intervals, strict=True))),
            np.concatenate(std, axis=-1),
            partial(predicted_times, seen, np.vstack(unknowns)),
        )
