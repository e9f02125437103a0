"""Error statistics over the realizations of an ensemble."""

import math
from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd
import xarray as xr
from joblib import Parallel, delayed
from scipy.special import bdtrik

from sensitivity.compiled import Floats, kernel

CONFIDENCE = 0.95
VALUES_PER_READ = 2**18
STATISTICS = {
    "realizations": "number of realizations",
    "bias": "mean of estimate minus truth, over the successes",
    "median_error": "median absolute error, a failure counted as infinite",
    "median_error_low": f"lower end of the {CONFIDENCE:.0%} sampling interval of the median",
    "median_error_high": f"upper end of the {CONFIDENCE:.0%} sampling interval of the median",
    "p90_error": "90th percentile of the absolute error, a failure counted as infinite",
    "rms_error": "root mean square error, over the successes",
    "correlation": "Pearson correlation of estimate and truth, over the successes",
    "failure_rate": "fraction of estimates that failed",
}


def summarize(ensemble: xr.Dataset, jobs: int = 1) -> xr.Dataset:
    """The statistics of every estimate, along `parameter` and all dimensions but `realization`."""
    scored = [
        str(name)
        for name in ensemble.data_vars
        if f"{name}_true" in ensemble and f"{name}_no_skill" in ensemble
    ]
    parts = Parallel(jobs, require="sharedmem")(
        delayed(_score)(ensemble.variables[name], ensemble.variables[f"{name}_true"])
        for name in scored
    )
    sizes = {dim: size for part in parts for dim, size in part.sizes.items() if dim != "statistic"}
    values = np.stack(
        [part.set_dims({"statistic": len(STATISTICS), **sizes}) for part in parts], -1
    )
    no_skill = [ensemble.variables[f"{name}_no_skill"].set_dims(sizes) for name in scored]

    dims = (*sizes, "parameter")
    data = {
        name: (dims, array, {"long_name": meaning})
        for (name, meaning), array in zip(STATISTICS.items(), values, strict=True)
    }
    data["realizations"] = dims, values[0].astype(int), data["realizations"][2]
    data["no_skill"] = dims, np.stack(no_skill, -1), {"long_name": "median error of a guess"}
    units = [ensemble[name].attrs["units"] for name in scored]
    return xr.Dataset(
        data,
        {dim: ensemble.variables[dim] for dim in sizes}
        | {"parameter": xr.Variable("parameter", scored), "units": xr.Variable("parameter", units)},
        {"swept": ensemble.attrs.get("swept", "")},
    )


def summary_table(summary: xr.Dataset) -> pd.DataFrame:
    """The summary with a row a cell, layer and parameter, less the layers that a cell lacks."""
    table = summary.to_dataframe(dim_order=summary["bias"].dims).reset_index()
    columns = [*summary["bias"].dims, "units", *summary.data_vars]
    return table.loc[table["realizations"] > 0, columns]  # type: ignore[no-any-return]


def _score(estimate: xr.Variable, truth: xr.Variable) -> xr.Variable:
    """Statistics of one variable, reading one sweep cell at a time."""
    axis = estimate.get_axis_num("realization")
    outer, inner = estimate.dims[:axis], estimate.dims[axis + 1 :]
    scores = np.empty((len(STATISTICS), *estimate.shape[:axis], *estimate.shape[axis + 1 :]))
    for index in np.ndindex(estimate.shape[:axis]):
        cell = dict(zip(outer, index, strict=True))
        target = scores[:, *index]
        target[...] = _score_cell(estimate[cell], _part(truth, cell)).reshape(target.shape)
    return xr.Variable(("statistic", *outer, *inner), scores)


def _part(variable: xr.Variable, index: Mapping[Hashable, int | slice]) -> xr.Variable:
    return variable.isel(index, missing_dims="ignore")


def _score_cell(estimate: xr.Variable, truth: xr.Variable) -> Floats:
    count = estimate.shape[0]
    columns = estimate.size // count
    errors, sums = np.empty((columns, count)), np.zeros((6, columns))
    step = max(1, VALUES_PER_READ // columns)
    for start in range(0, count, step):
        rows: dict[Hashable, slice] = {"realization": slice(start, start + step)}
        estimates = estimate[rows].load()
        truths = _part(truth, rows).load().set_dims(estimates.sizes)
        found, true = (
            np.require(part.values.reshape(-1, columns), np.float64, "CW")
            for part in (estimates, truths)
        )
        if start == 0:
            origin = true[0].copy()
        _accumulate(found, true, origin, start, errors, sums)

    errors.sort()
    with np.errstate(divide="ignore", invalid="ignore"):
        successes = sums[0]
        bias, mean_square, truth_mean, truth_square, product = sums[1:] / successes
        truth_variance = truth_square - truth_mean**2
        # The estimate is truth plus error.
        shared = product - truth_mean * bias
        estimate_variance = truth_variance + 2 * shared + mean_square - bias**2
        correlation = (truth_variance + shared) / np.sqrt(truth_variance * estimate_variance)
    scores = np.array(
        [
            np.full(columns, count),
            bias,
            _quantile(errors, 0.5),
            *_median_interval(errors),
            _quantile(errors, 0.9),
            np.sqrt(mean_square),
            np.where(np.isfinite(correlation), correlation.clip(-1, 1), np.nan),
            (count - successes) / count,
        ]
    )
    absent = np.isnan(origin)  # no truth: nothing was there to estimate
    scores[0, absent], scores[1:, absent] = 0, np.nan
    return scores


@kernel
def _accumulate(
    estimate: Floats, truth: Floats, origin: Floats, start: int, errors: Floats, sums: Floats
) -> None:
    """Store absolute errors, and add to the sums. Truths count from `origin`, against rounding."""
    for column in range(len(origin)):
        n, e1, e2, t1, t2, te = sums[:, column]
        for row in range(len(estimate)):
            error = estimate[row, column] - truth[row, column]
            if math.isfinite(error):
                true = truth[row, column] - origin[column]
                n, e1, e2 = n + 1, e1 + error, e2 + error * error
                t1, t2, te = t1 + true, t2 + true * true, te + true * error
            errors[column, start + row] = abs(error) if math.isfinite(error) else math.inf
        sums[:, column] = n, e1, e2, t1, t2, te


def _quantile(ordered: Floats, fraction: float) -> Floats:
    """NumPy's default quantile of sorted rows, which here stays infinite among infinities."""
    below, share = divmod(fraction * (ordered.shape[1] - 1), 1)
    low = ordered[:, int(below)]
    return (1 - share) * low + share * ordered[:, int(below) + 1] if share else low


def _median_interval(ordered: Floats) -> tuple[Floats, Floats]:
    """The order statistics that enclose the true median, whatever the distribution."""
    columns, count = ordered.shape
    tail = (1 - CONFIDENCE) / 2
    if 0.5**count > tail:  # even the extremes would not do
        return np.zeros(columns), np.full(columns, np.inf)
    rank = int(bdtrik(tail, count, 0.5))
    return ordered[:, rank], ordered[:, -1 - rank]
