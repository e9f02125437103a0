"""What a user should know about any inversion of their own picks."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import xarray as xr

from sensitivity.estimation.status import Status
from sensitivity.physics.noise import Errors

POOR_MISFIT = 1.5
FAILURES = {
    Status.TOO_FEW_PICKS: "too few picks at the top or base",
    Status.FIT_DID_NOT_CONVERGE: "the fit did not converge",
    Status.INTERVAL_TIME_NOT_POSITIVE: "the base is no later than the top",
    Status.VNMO_SQUARED_NEGATIVE: "Vnmo² is negative",
    Status.VHOR_SQUARED_NEGATIVE: "Vhor² is negative, which leaves Vnmo and δ",
    Status.METHOD_GIVES_NO_EPSILON: "a hyperbola gives only Vnmo and δ",
    Status.EPSILON_AT_LIMIT: "Vhor ran to a physical limit",
    Status.TOO_FEW_AZIMUTHS: "fewer than three azimuths at the top or base",
    Status.DELTA_AT_LIMIT: "Vnmo ran to a physical limit",
}


EXACT_VP0 = "Vp0 is taken as exact. Each 1% of error in it moves ε and δ by about 0.01."


def residual_notes(errors: Errors, shown: Errors, misfit: float) -> Iterator[str]:
    """`errors` are as the user gave them; the rest is what the residuals show."""
    if not (errors.pick_error or errors.time_error):
        size = f"{100 * shown.pick_error:.2g}%"
        if shown.time_error:
            size = f"{1000 * shown.time_error:.2g} ms"
        yield f"No picking error was given. The residuals suggest {size}, {errors.distribution}."
    elif POOR_MISFIT < misfit < np.inf:
        yield (
            f"The residuals are {misfit:.1f} times what the errors given would leave, so the "
            "uncertainties are too small. Look for outliers, statics or a poor fit in the plot."
        )


def gap_notes(result: xr.Dataset) -> Iterator[str]:
    """Of the layers whose numbers skip some."""
    for top, base in pairwise([0, *result["layer"].to_numpy().tolist()]):
        if base > top + 1:
            above = f"reflector {top}" if top else "the surface"
            yield (
                f"Layer {base} is all that lies between {above} and reflector {base}, "
                "and any Vp0 given for it must be the mean of all that."
            )


def failure_notes(result: xr.Dataset) -> Iterator[str]:
    for status, cause in FAILURES.items():
        if (failed := result["status"] == status).any():
            yield f"{named_layers(failed)}: {cause} (status {status.value})."


def named_layers(chosen: xr.DataArray) -> str:
    numbers = chosen["layer"].to_numpy()[chosen.to_numpy()]
    return ("Layers " if len(numbers) > 1 else "Layer ") + ", ".join(map(str, numbers))
