"""From settings to an estimator and its prior."""

import pandas as pd

from sensitivity.errors import SettingError
from sensitivity.estimation.exact_misfit import LARGEST_JACOBIAN, jacobian_size
from sensitivity.estimation.methods import Estimator
from sensitivity.estimation.prior import NO_PRIOR
from sensitivity.files.catalog import filter_catalog
from sensitivity.studies.moveout.settings import Inversion
from sensitivity.studies.rocks import RockPool
from sensitivity.studies.stack_settings import Noise

PRIOR_FILTERS = ("source", "lithology")


def prior_rocks(inversion: Inversion, catalog: pd.DataFrame) -> RockPool:
    """The rows of the prior's catalogue that pass the prior's filters."""
    labels = {x: wanted for x in PRIOR_FILTERS if (wanted := getattr(inversion, f"prior_{x}"))}
    try:
        return RockPool.of(filter_catalog(catalog, labels, {}), "row")
    except SettingError as error:
        raise SettingError(f"prior_{error.setting}", error.problem) from None


def make_estimator(inversion: Inversion, noise: Noise, rocks: RockPool) -> Estimator:
    """`rocks` give the prior, and Vs0/Vp0 unless that is set."""
    prior, columns = rocks.prior() if inversion.method == "joint" else NO_PRIOR, rocks.columns
    return Estimator(
        inversion.method,
        inversion.loss,
        inversion.layers_per_group,
        inversion.correction_factor,
        noise.errors(),
        inversion.correlations == "known",
        prior,
        inversion.vs_ratio or rocks.median(columns["vs0"] / columns["vp0"]),
        inversion.vs_ratio_std,
    )


def too_large(layers: int, rays: int, statics: int) -> str | None:
    """Why exact times cannot be fitted to so many picks, or None."""
    if (size := jacobian_size(layers, rays, statics)) <= LARGEST_JACOBIAN:
        return None
    traces = f" and {statics:,} statics" if statics else ""
    return (
        f"{layers:,} layers with {rays:,} picks each{traces} need {size:,} derivatives, "
        f"over {LARGEST_JACOBIAN:,}. Use fewer, or a moveout law."
    )
