"""What a user should know about the inversion of their own picks."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from sensitivity.estimation.appraisal import Appraisal
from sensitivity.estimation.laws import LAWS
from sensitivity.estimation.methods import Estimator
from sensitivity.estimation.status import Status
from sensitivity.report.selection import SYMBOLS

POOR_MISFIT = 1.5
FAILURES = {
    Status.TOO_FEW_PICKS: "too few picks at the top or base",
    Status.FIT_DID_NOT_CONVERGE: "the fit did not converge",
    Status.INTERVAL_TIME_NOT_POSITIVE: "the base is no later than the top",
    Status.VNMO_SQUARED_NEGATIVE: "Vnmo² is negative",
    Status.VHOR_SQUARED_NEGATIVE: "Vhor² is negative, which leaves Vnmo and δ",
    Status.METHOD_GIVES_NO_EPSILON: "a hyperbola gives only Vnmo and δ",
    Status.EPSILON_AT_LIMIT: "Vhor ran to a physical limit, which leaves Vnmo and δ",
    Status.DELTA_AT_LIMIT: "Vnmo ran to a physical limit",
}


def caveats(result: xr.Dataset, estimator: Estimator, found: Appraisal) -> Iterator[str]:
    """A sentence or two each. `estimator` has the errors as the user gave them."""
    errors = estimator.errors
    if "delta" not in result:
        yield (
            "No ε or δ without Vp0: P moveout depends on them only through Vnmo = Vp0·√(1 + 2δ) "
            "and η, so any δ fits with a suitable Vp0. Give a log or checkshot as a vp0 table."
        )
    elif not errors.vp0_error:
        yield "Vp0 is taken as exact. Each 1% of error in it moves ε and δ by about 0.01."

    if not (errors.pick_error or errors.time_error):
        size = f"{100 * found.errors.pick_error:.2g}%"
        yield f"No picking error was given. The residuals suggest {size}, {errors.distribution}."
    elif POOR_MISFIT < found.misfit < np.inf:
        yield (
            f"The residuals are {found.misfit:.1f} times what the errors given would leave, so the "
            "uncertainties are too small. Look for outliers, statics or a poor fit in the plot."
        )

    if estimator.method in LAWS:
        yield "The uncertainties are those of the noise, and leave out the bias of the moveout law."
    if estimator.method == "joint":
        variances = np.linalg.inv(estimator.prior.precision).diagonal()
        names = ("epsilon", "delta") if "delta" in result else ("eta",)
        for name, variance in zip(names, variances, strict=False):
            if (vague := result[f"{name}_std"] ** 2 > variance / 2).any():
                yield f"{_layers(vague)}: {SYMBOLS[name]} owes more to the prior than to the picks."
    for status, cause in FAILURES.items():
        if (failed := result["status"] == status).any():
            yield f"{_layers(failed)}: {cause} (status {status.value})."


def _layers(chosen: xr.DataArray) -> str:
    numbers = chosen["layer"].to_numpy()[chosen.to_numpy()]
    return ("Layers " if len(numbers) > 1 else "Layer ") + ", ".join(map(str, numbers))
