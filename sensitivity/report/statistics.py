"""The summary: error statistics for every estimate and sweep cell of an ensemble."""

import math
from collections.abc import Collection, Hashable

import numpy as np
import pandas as pd
import xarray as xr
from joblib import Parallel, delayed

from sensitivity.errors import InputError
from sensitivity.report.chunks import VALUES_PER_READ
from sensitivity.report.scores import STATISTICS, score


def scored_names(names: Collection[Hashable]) -> list[str]:
    """The variables that get statistics: each `x` that has an `x_true` and an `x_no_skill`."""
    return [str(x) for x in names if f"{x}_true" in names and f"{x}_no_skill" in names]


def summarize(ensemble: xr.Dataset, jobs: int = 1) -> xr.Dataset:
    """The statistics of every estimate, along `parameter` and all dimensions but `realization`."""
    scored = scored_names(ensemble.data_vars)
    if not scored or "realization" not in ensemble.dims:
        raise InputError("nothing to summarize: keep x, x_true and x_no_skill, along realization.")
    parts = Parallel(jobs, require="sharedmem")(
        delayed(_score)(ensemble.variables[name], ensemble.variables[f"{name}_true"])
        for name in scored
    )
    guesses = [ensemble.variables[f"{name}_no_skill"] for name in scored]
    guesses = [x.max("realization") if "realization" in x.dims else x for x in guesses]  # if masked
    used = dict.fromkeys(dim for each in (*parts, *guesses) for dim in each.dims)
    order = (*ensemble.attrs.get("swept", "").split(), *used)
    sizes = {dim: ensemble.sizes[dim] for dim in order if dim in used and dim != "statistic"}
    values = np.stack(
        [part.set_dims({"statistic": len(STATISTICS), **sizes}) for part in parts], -1
    )
    no_skill = [guess.set_dims(sizes) for guess in guesses]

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
    return table.loc[table["realizations"] > 0, columns]


def _score(estimate: xr.Variable, truth: xr.Variable) -> xr.Variable:
    """Statistics of one variable, a sweep cell at a time, or several where they are small."""
    sizes = {dim: size for dim, size in estimate.sizes.items() if dim != "realization"}
    shape, looped = list(sizes.values()), estimate.get_axis_num("realization")
    while looped and math.prod(estimate.shape[looped - 1 :]) <= VALUES_PER_READ:
        looped -= 1
    scores = np.empty((len(STATISTICS), *shape))
    for index in np.ndindex(*shape[:looped]):
        cell = dict(zip(sizes, index, strict=False))
        found = score(estimate[cell], truth.isel(cell, missing_dims="ignore"))
        scores[:, *index] = found.reshape(-1, *shape[looped:])
    return xr.Variable(("statistic", *sizes), scores)
