"""What a user should know about the inversion of their own picks."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from sensitivity.estimation.appraisal import Appraisal
from sensitivity.estimation.laws import LAWS
from sensitivity.estimation.methods import Estimator
from sensitivity.estimation.status import Status
from sensitivity.report.selection import SYMBOLS
from sensitivity.studies.caveats import (
    EXACT_VP0,
    failure_notes,
    gap_notes,
    named_layers,
    residual_notes,
)


def caveats(result: xr.Dataset, estimator: Estimator, found: Appraisal) -> Iterator[str]:
    """A sentence or two each. `estimator` has the errors as the user gave them."""
    errors = estimator.errors
    if "delta" not in result:
        yield (
            "No ε or δ without Vp0: P moveout depends on them only through Vnmo = Vp0·√(1 + 2δ) "
            "and η, so any δ fits with a suitable Vp0. Give a log or checkshot as a vp0 table."
        )
    elif not errors.vp0_error:
        yield EXACT_VP0

    yield from residual_notes(errors, found.errors, found.misfit)
    if estimator.method in LAWS:
        yield "The uncertainties are those of the noise, and leave out the bias of the moveout law."
        if (boundless := result["vnmo_std"] + result["eta_std"].fillna(0) == np.inf).any():
            yield (
                f"{named_layers(boundless)}: noise often fails the estimate, so a std is infinite."
            )
    elif np.any(estimator.vs_ratio_std):
        ratio, std = np.broadcast_arrays(estimator.vs_ratio, estimator.vs_ratio_std)
        assumed = f"{ratio[std > 0][0]:.2f} ± {std.max():g}"
        yield f"Where no Vs0 is given, Vs0/Vp0 is taken as {assumed}."
    if estimator.method == "joint":
        names = ("epsilon", "delta") if "delta" in result else ("eta",)
        for name, variance in zip(names, estimator.prior.variances, strict=False):
            if (vague := result[f"{name}_std"] ** 2 > variance / 2).any():
                owes = f"{SYMBOLS[name]} owes more to the prior than to the picks"
                yield f"{named_layers(vague)}: {owes}."
    yield from gap_notes(result)
    yield from failure_notes(result)
    if estimator.group > 1 and (result["status"] == Status.TOO_FEW_PICKS).any():
        yield (
            "A group's Vp0 is a mean over the times of its layers, so it needs every reflector. "
            "If only its top and base are picked, make it one layer of the vp0 table."
        )
