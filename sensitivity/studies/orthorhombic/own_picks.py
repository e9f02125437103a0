"""The study's inversion, applied to a user's own picks at many azimuths."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from sensitivity.compiled import Floats
from sensitivity.errors import InputError, SettingError
from sensitivity.estimation.appraisal import FIRST_PICK_ERROR, ROUNDS, shown_errors
from sensitivity.estimation.ellipses import interval_ellipses
from sensitivity.estimation.losses import LOSSES, robust_std
from sensitivity.estimation.methods import EXACT_METHODS, Estimator
from sensitivity.estimation.orthorhombic_fit import (
    DERIVED,
    FEWEST_AZIMUTHS,
    QUANTITIES,
    azimuth_count,
    described,
    fit_orthorhombic,
    too_large,
)
from sensitivity.estimation.orthorhombic_misfit import EACH, Control, Picks, Shear
from sensitivity.physics.noise import DISTRIBUTIONS, Errors
from sensitivity.studies.caveats import (
    EXACT_VP0,
    failure_notes,
    gap_notes,
    named_layers,
    residual_notes,
)
from sensitivity.studies.orthorhombic.variables import LABELS
from sensitivity.studies.picked import (
    TOO_FEW_TO_TELL,
    check_log,
    checked_gather,
    layer_estimates,
    with_picks,
)


def invert_azimuthal_picks(
    table: pd.DataFrame, log: pd.DataFrame | None, estimator: Estimator, depth_error: float
) -> xr.Dataset:
    """As `invert_picks`. Of the errors of picks, only their variances are allowed for."""
    origin, errors = table.attrs["origin"], estimator.errors
    layers = np.unique(table["reflector"]) if log is None else log.index.to_numpy()
    table = table.dropna().sort_values("azimuth", kind="stable")
    gather, moveout = checked_gather(table, layers, origin)
    if log is not None and log["vp0"].notna().all():
        check_log(moveout, log["vp0"].to_numpy(), origin)
    arrays = gather.offset, gather.arranged(table["azimuth"].to_numpy()), gather.time
    offset, azimuth, time = (each[None, ..., 0] for each in arrays)
    picks = Picks(offset, np.nan_to_num(azimuth), time, time)
    _check(picks, estimator, origin)
    control, shear = _knowledge(picks, log, estimator, depth_error)

    known = bool(errors.pick_error or errors.time_error)
    spare = len(table) - (EACH - 1) * len(layers)
    if not known and spare <= 0:
        raise SettingError("pick_error", TOO_FEW_TO_TELL)
    used = errors if known else replace(errors, pick_error=FIRST_PICK_ERROR)
    for rounds_left in reversed(range(1 if known else ROUNDS)):
        picks = picks._replace(std=used.covariance(offset, time, correlated=False).std)
        fitted = fit_orthorhombic(picks, control, shear, estimator.prior, LOSSES[estimator.loss])
        times = fitted.times(picks)
        judge = partial(_misfit, picks, times, estimator.loss, spare)
        if np.isfinite(misfit := judge(used)) and rounds_left:
            used = shown_errors(used, time, times, judge)

    own = described(fitted.layers()[1])
    found = fitted.estimates(own["delta2"] > own["delta1"])
    found["azimuth_std"][~fitted.has_axes() & (fitted.status == 0)] = np.inf
    names = QUANTITIES if control else ("azimuth", *DERIVED)
    data = layer_estimates({x: (found[x][0], found[f"{x}_std"][0]) for x in names}, LABELS)
    table = table.assign(residual=gather.listed((time - times)[0, ..., None])).sort_index()
    result = with_picks(
        data, layers, fitted.status[0], table.rename(columns={"azimuth": "pick_azimuth"})
    )
    notes = [*_notes(result, control), *residual_notes(errors, used, misfit)]
    if log is None or log["vs0"].isna().any():
        notes.append(
            f"Vs0/Vp0 is taken as {estimator.vs_ratio:.2f}, with no allowance for its error."
        )
    return result.assign_attrs(
        method=estimator.method,
        pick_error=used.pick_error,
        time_error=used.time_error,
        misfit=misfit,
        notes="\n".join(notes),
    )


def _misfit(picks: Picks, fitted: Floats, loss: str, spare: int, errors: Errors) -> float:
    """The scatter of the residuals, over that which the errors imply."""
    if spare <= 0:
        return np.inf
    std = errors.covariance(picks.offset, picks.time, correlated=False).std
    residual = ((picks.time - fitted) / std).ravel()
    if loss == "least_squares":
        return float(np.sqrt(np.nansum(residual**2) / spare))
    return float(robust_std(residual, (picks.time > 0).sum() - spare, axis=0)[0])


def _check(picks: Picks, estimator: Estimator, origin: str) -> None:
    if estimator.method not in EXACT_METHODS or estimator.group > 1:
        name = "layers_per_group" if estimator.group > 1 else "method"
        advice = "For a moveout law or groups, invert one azimuth at a time."
        raise SettingError(name, f"picks at many azimuths take exact or joint, by layer. {advice}")
    if azimuth_count(picks.azimuth, np.abs(picks.offset) > 0).max() < FEWEST_AZIMUTHS:
        raise InputError(
            f"{origin}: an NMO ellipse needs three azimuths, and opposite ones count as one. "
            "If the lines lie in symmetry planes, or are one feathered line, invert each "
            "without its azimuths."
        )
    if refusal := too_large(*picks.time.shape[1:]):
        raise InputError(f"{origin}: {refusal}")


def _knowledge(
    picks: Picks, log: pd.DataFrame | None, estimator: Estimator, depth_error: float
) -> tuple[Control | None, Shear]:
    ratio = np.full(picks.time.shape[:2], estimator.vs_ratio)
    if log is None:
        return None, Shear(ratio, 0 * ratio, 0 * ratio)
    vp0, vs0, depth, gamma1, gamma2 = (
        log[name].to_numpy(np.float64)[None] for name in ("vp0", "vs0", "depth", "gamma1", "gamma2")
    )
    control = Control(vp0, estimator.errors.vp0_std)
    if np.isnan(vp0).all():  # the table's one error, whichever of the two settings gave it
        spread = DISTRIBUTIONS[estimator.errors.distribution]
        control = Control(depth, depth_error * spread or control.std, depth=True)
        vp0 = 2 * np.diff(depth, prepend=0) / interval_ellipses(*picks[:3]).time
    ratio = np.where(vs0 / vp0 > 0, (vs0 / vp0).clip(max=0.85), ratio)
    return control, Shear(ratio, np.nan_to_num(gamma1), np.nan_to_num(gamma2))


def _notes(result: xr.Dataset, control: Control | None) -> Iterator[str]:
    yield "x1 is the axis of the lesser NMO velocity, so δ2 ≤ δ1. Index 2 is the x1–x3 plane."
    if control is None:
        yield "No ε or δ without Vp0 or depths: P moveout does not resolve Vp0. Give a vp0 table."
    elif not control.std:
        yield "The depths are taken as exact." if control.depth else EXACT_VP0
    if (vague := result["azimuth_std"] == np.inf).any():
        yield f"{named_layers(vague)}: too little changes with azimuth to show the axes."
    yield from gap_notes(result)
    yield from failure_notes(result)
