"""The study's inversion, applied to a user's own picks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from sensitivity.errors import InputError, SettingError
from sensitivity.estimation.appraisal import appraise, stand_in_vp0
from sensitivity.estimation.laws import LAWS
from sensitivity.estimation.methods import Estimator
from sensitivity.estimation.stripping import ESTIMATED
from sensitivity.physics.effective import mean_over_top
from sensitivity.studies.moveout.caveats import caveats
from sensitivity.studies.moveout.estimator import too_large
from sensitivity.studies.picked import (
    TOO_FEW_TO_TELL,
    check_log,
    checked_gather,
    layer_estimates,
    with_picks,
)
from sensitivity.studies.variables import QUANTITIES

STAND_IN_ERROR = 0.3


def invert_picks(picks: pd.DataFrame, log: pd.DataFrame | None, estimator: Estimator) -> xr.Dataset:
    """Estimates along `layer`, and residuals along `pick`. The tables are those of `files`."""
    origin, errors = picks.attrs["origin"], estimator.errors
    layers = np.unique(picks["reflector"]) if log is None else log.index.to_numpy()
    picks = picks.dropna()
    gather, moveout = checked_gather(picks, layers, origin)
    rays, statics = gather.trace.shape[1], picks["offset"].nunique() if errors.static_error else 0
    if estimator.method not in LAWS and (refusal := too_large(len(layers), rays, statics)):
        raise InputError(f"{origin}: {refusal}")

    rise = None
    if log is None:
        vp0 = stand_in_vp0(moveout)
        free = np.inf if estimator.method == "joint" else STAND_IN_ERROR  # the prior on δ places it
        estimator = replace(estimator, errors=replace(errors, vp0_error=free))
    else:
        vp0, vs0 = (log[[name]].to_numpy(np.float64, copy=True) for name in ("vp0", "vs0"))
        ratio = np.where(vs0 > 0, vs0 / vp0, estimator.vs_ratio)
        doubt = np.where(np.isnan(vs0), estimator.vs_ratio_std, 0)
        estimator = replace(estimator, vs_ratio=ratio, vs_ratio_std=doubt)
        if (gradient := log[["gradient"]].fillna(0).to_numpy()).any():  # vp0 is then at the top
            if estimator.group > 1:
                raise SettingError("layers_per_group", "gradients need it to be 1.")
            rise = np.nan_to_num(gradient * np.diff(moveout.t0, axis=0, prepend=0) / 2)
            vp0 *= mean_over_top(rise)
        check_log(moveout, vp0[:, 0], origin)
    known = bool(errors.pick_error or errors.time_error)
    found = appraise(estimator, gather, vp0, known, rise)
    if not known and np.isinf(found.misfit):
        raise SettingError("pick_error", TOO_FEW_TO_TELL)

    names = [x for x in ESTIMATED if log is not None or x not in ("epsilon", "delta")]
    stds = dict(zip(ESTIMATED, found.std, strict=True))
    values = {x: (getattr(found.intervals, x)[:, 0], stds[x][:, 0]) for x in names}
    data = layer_estimates(values, QUANTITIES)
    picks = picks.assign(residual=gather.listed(gather.time - found.fitted))
    result = with_picks(data, layers, found.intervals.status[:, 0], picks)
    return result.assign_attrs(
        method=estimator.method,
        pick_error=found.errors.pick_error,
        time_error=found.errors.time_error,
        misfit=found.misfit,
        notes="\n".join(caveats(result, estimator, found)),
    )
