"""What a user should know about the inversion of their own picks."""

from collections.abc import Iterator

import xarray as xr

from sensitivity.estimation.appraisal import Appraisal
from sensitivity.estimation.laws import LAWS
from sensitivity.estimation.methods import Estimator
from sensitivity.report.selection import SYMBOLS
from sensitivity.studies.caveats import EXACT_VP0, failure_notes, named_layers, residual_notes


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

    yield from residual_notes(errors, found.errors.pick_error, found.misfit)
    if estimator.method in LAWS:
        yield "The uncertainties are those of the noise, and leave out the bias of the moveout law."
    if estimator.method == "joint":
        names = ("epsilon", "delta") if "delta" in result else ("eta",)
        for name, variance in zip(names, estimator.prior.variances, strict=False):
            if (vague := result[f"{name}_std"] ** 2 > variance / 2).any():
                owes = f"{SYMBOLS[name]} owes more to the prior than to the picks"
                yield f"{named_layers(vague)}: {owes}."
    yield from failure_notes(result)
