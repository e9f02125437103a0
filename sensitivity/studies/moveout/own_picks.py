"""The study's inversion, applied to a user's own picks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from sensitivity.compiled import Floats
from sensitivity.errors import InputError, SettingError
from sensitivity.estimation.appraisal import appraise, stand_in_vp0
from sensitivity.estimation.gather import Gather
from sensitivity.estimation.laws import LAWS, alkhalifah_tsvankin
from sensitivity.estimation.losses import cauchy
from sensitivity.estimation.methods import Estimator
from sensitivity.estimation.moveout_fit import Moveout
from sensitivity.estimation.robust_fit import fit_robustly
from sensitivity.estimation.stripping import ESTIMATED
from sensitivity.files.columns import VP0
from sensitivity.studies.moveout.caveats import caveats
from sensitivity.studies.moveout.estimator import too_large
from sensitivity.studies.moveout.variables import QUANTITIES, STATUS_FLAGS

MOST_PICKS = 5_000_000  # with every reflector padded to the longest
STAND_IN_ERROR = 0.3
PICK_ATTRIBUTES = {
    "reflector": {"long_name": "reflector picked", "units": "1"},
    "offset": {"long_name": "offset", "units": "m"},
    "time": {"long_name": "picked two-way time", "units": "s"},
    "residual": {"long_name": "picked minus fitted time", "units": "s"},
}


def invert_picks(picks: pd.DataFrame, log: pd.DataFrame | None, estimator: Estimator) -> xr.Dataset:
    """Estimates along `layer`, and residuals along `pick`. The tables are those of `files`."""
    origin, errors = picks.attrs["origin"], estimator.errors
    layers = np.unique(picks["reflector"]) if log is None else log.index.to_numpy()
    picks = picks.dropna()
    gather = _gather(picks, layers, estimator, origin)
    moveout = fit_robustly(alkhalifah_tsvankin, gather.offset, gather.time, 1, cauchy)
    _check_moveout(moveout, layers, origin)

    if log is None:
        vp0 = stand_in_vp0(moveout)
        free = np.inf if estimator.method == "joint" else STAND_IN_ERROR  # the prior on δ places it
        estimator = replace(estimator, errors=replace(errors, vp0_error=free))
    else:
        vp0, vs0 = (log[[name]].to_numpy(np.float64, copy=True) for name in ("vp0", "vs0"))
        estimator = replace(estimator, vs_ratio=np.where(vs0 > 0, vs0 / vp0, estimator.vs_ratio))
    known = bool(errors.pick_error or errors.time_error)
    found = appraise(estimator, gather, vp0, known)
    if not known and np.isinf(found.misfit):
        problem = "the picks are too few to show their own error. Give it, as 0.001 for ±0.1%."
        raise SettingError("pick_error", problem)

    names = [x for x in ESTIMATED if log is not None or x not in ("epsilon", "delta")]
    stds = dict(zip(ESTIMATED, found.std, strict=True))
    data = {x: _by_layer(getattr(found.intervals, x), x, "estimated") for x in names}
    data |= {f"{x}_std": _by_layer(stds[x], x, "standard deviation of") for x in names}
    outcome = {"long_name": "outcome of the estimate", "units": "1", **STATUS_FLAGS}
    data["status"] = xr.Variable("layer", found.intervals.status[:, 0], outcome)
    picks = picks.assign(residual=gather.listed(gather.time - found.fitted))
    data |= {x: xr.Variable("pick", picks[x].to_numpy(), y) for x, y in PICK_ATTRIBUTES.items()}
    result = xr.Dataset(data, {"layer": ("layer", layers, {"long_name": "Layer", "units": "1"})})
    return result.assign_attrs(
        method=estimator.method,
        pick_error=found.errors.pick_error,
        misfit=found.misfit,
        notes="\n".join(caveats(result, estimator, found)),
    )


def _by_layer(values: Floats, name: str, what: str) -> xr.Variable:
    label, units = QUANTITIES[name]
    return xr.Variable("layer", values[:, 0], {"long_name": f"{what} {label}", "units": units})


def _gather(picks: pd.DataFrame, layers: np.ndarray, estimator: Estimator, origin: str) -> Gather:
    rays = int(picks["reflector"].value_counts().max())
    if len(layers) * rays > MOST_PICKS:
        raise InputError(f"{origin}: layers times picks a reflector is over {MOST_PICKS:,}.")
    statics = picks["offset"].nunique() if estimator.errors.static_error else 0
    if estimator.method not in LAWS and (refusal := too_large(len(layers), rays, statics)):
        raise InputError(f"{origin}: {refusal}")
    reflector, offset, time = (picks[x].to_numpy() for x in ("reflector", "offset", "time"))
    return Gather.of(np.searchsorted(layers, reflector), offset, time, len(layers))


def _check_moveout(moveout: Moveout, layers: np.ndarray, origin: str) -> None:
    """Refuse picks that are no reflections from a stack of layers, or are in other units."""
    if not (fitted := moveout.status[:, 0] == 0).any():
        raise InputError(
            f"{origin}: no reflector shows moveout. Each needs picks at three or more distances, "
            "with times that grow with offset, before any NMO correction."
        )
    vnmo, t0, layers = np.sqrt(np.nanmedian(moveout.vnmo2)), moveout.t0[fitted, 0], layers[fitted]
    if not VP0.low <= vnmo <= 2 * VP0.high:
        advice = "If offsets are in km, head the column 'offset (km)'."
        if vnmo > VP0.low:
            advice = "Offsets must be in m, and times not corrected for NMO."
        elif np.median(t0) > 10:
            advice = "If times are in ms, head the column 'time (ms)'."
        raise InputError(f"{origin}: the picks imply an NMO velocity of {vnmo:.3g} m/s. {advice}")
    for above in np.flatnonzero(t0[1:] < 0.95 * t0[:-1])[:1]:
        raise InputError(
            f"{origin}: reflector {layers[above + 1]}, at {t0[above + 1]:.3f} s, lies above "
            f"reflector {layers[above]}, at {t0[above]:.3f} s. Number them from the top down."
        )
