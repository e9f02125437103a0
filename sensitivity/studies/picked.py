"""What every inversion of a user's picks must check, and how it labels them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sensitivity.errors import InputError
from sensitivity.estimation.gather import Gather
from sensitivity.estimation.laws import alkhalifah_tsvankin
from sensitivity.estimation.losses import cauchy
from sensitivity.estimation.moveout_fit import Moveout
from sensitivity.estimation.robust_fit import fit_robustly
from sensitivity.estimation.status import Status
from sensitivity.files.columns import FOOT, VP0
from sensitivity.studies.variables import status_flags

MOST_PICKS = 5_000_000  # with every reflector padded to the longest
TOO_FEW_TO_TELL = "the picks are too few to show their own error. Give it, as 0.001 for ±0.1%."
# Of Vnmo over Vp0, in a whole stack; and the mistakes that would multiply it.
LEAST_NMO_RATIO, MOST_NMO_RATIO = 0.62, 1.75
SLIPS = {
    FOOT: "If Vp0 is in ft/s, head its column 'vp0 (ft/s)'.",
    0.5: "Offsets must be from source to receiver, not half of that.",
    2: "Times must be two-way.",
    1 / FOOT: "If offsets are in feet, head their column 'offset (ft)'.",
}
PICK_ATTRIBUTES = {
    "reflector": {"long_name": "reflector picked", "units": "1"},
    "offset": {"long_name": "offset", "units": "m"},
    "time": {"long_name": "picked two-way time", "units": "s"},
    "pick_azimuth": {"long_name": "azimuth of the offset", "units": "degree"},
    "residual": {"long_name": "picked minus fitted time", "units": "s"},
}


def layer_estimates(
    found: Mapping[str, tuple[np.ndarray, np.ndarray]], labels: Mapping[str, tuple[str, str]]
) -> dict[str, xr.Variable]:
    """From each estimate's values and standard deviations, and its meaning and units."""
    variables = {}
    for index, (ending, what) in enumerate((("", "estimated"), ("_std", "standard deviation of"))):
        for name, arrays in found.items():
            about = {"long_name": f"{what} {labels[name][0]}", "units": labels[name][1]}
            variables[name + ending] = xr.Variable("layer", arrays[index], about)
    return variables


def with_picks(
    estimates: Mapping[str, Any], layers: np.ndarray, status: np.ndarray, picks: pd.DataFrame
) -> xr.Dataset:
    outcome = {"long_name": "outcome of the estimate", "units": "1", **status_flags(Status)}
    listed = {x: ("pick", picks[x].to_numpy(), y) for x, y in PICK_ATTRIBUTES.items() if x in picks}
    data = {**estimates, "status": ("layer", status, outcome), **listed}
    return xr.Dataset(data, {"layer": ("layer", layers, {"long_name": "Layer", "units": "1"})})


def checked_gather(picks: pd.DataFrame, layers: np.ndarray, origin: str) -> tuple[Gather, Moveout]:
    """With a first, rough fit."""
    if len(layers) * int(picks["reflector"].value_counts().max()) > MOST_PICKS:
        raise InputError(f"{origin}: layers times picks a reflector is over {MOST_PICKS:,}.")
    reflector, offset, time = (picks[x].to_numpy() for x in ("reflector", "offset", "time"))
    gather = Gather.of(np.searchsorted(layers, reflector), offset, time, len(layers))
    moveout = fit_robustly(alkhalifah_tsvankin, gather.offset, gather.time, 1, cauchy)
    _check_moveout(moveout, layers, origin)
    return gather, moveout


def check_log(moveout: Moveout, vp0: np.ndarray, origin: str) -> None:
    """Refuse picks whose NMO velocities no anisotropy could make of these vertical ones."""
    fitted = moveout.status[:, 0] == 0
    t0 = np.interp(np.arange(len(vp0)), np.flatnonzero(fitted), moveout.t0[fitted, 0])
    squares = np.cumsum(np.diff(t0, prepend=0) * vp0**2) / t0
    ratio = np.sqrt(np.median((moveout.vnmo2[:, 0] / squares)[fitted]))
    if not LEAST_NMO_RATIO <= ratio <= MOST_NMO_RATIO:
        likely = min(SLIPS, key=lambda factor: abs(np.log(ratio / factor)))
        raise InputError(
            f"{origin}: the picks' NMO velocities are {ratio:.2g} times those that Vp0 gives, "
            f"which would take δ = {(ratio**2 - 1) / 2:.2g} throughout. {SLIPS[likely]}"
        )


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
