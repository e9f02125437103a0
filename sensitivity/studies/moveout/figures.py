"""The figures of a moveout run."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import xarray as xr

from sensitivity.physics.media import Stack
from sensitivity.report.crossplot import crossplot
from sensitivity.report.error_budget import error_budget
from sensitivity.report.error_curves import error_against_depth, error_against_setting
from sensitivity.report.error_map import error_map
from sensitivity.report.selection import cell_label, select, shown_cells, swept
from sensitivity.report.style import Plate
from sensitivity.studies.moveout.headline import at_layer, headline, shown_layers, shown_parameters
from sensitivity.studies.moveout.ray_diagram import ray_diagram
from sensitivity.studies.moveout.settings import MoveoutSettings

MOST_PANELS = 5  # across a crossplot
AVERAGED = 2000  # random thicknesses, enough to place the layers on a plot


def figures(
    ensemble: xr.Dataset, summary: xr.Dataset, settings: MoveoutSettings
) -> Iterator[Plate]:
    yield from _crossplots(ensemble, summary, settings)

    summary = summary.sel(parameter=shown_parameters(summary))
    thickness = ensemble["thickness_true"]
    if "realization" in thickness.dims:
        thickness = thickness.isel(realization=slice(AVERAGED)).mean("realization")
    yield error_against_depth(summary, thickness.cumsum("layer") - thickness / 2)

    parts = [at_layer(summary, layer) for layer in shown_layers(summary, settings)]
    by_layer = {_layer_label(part): part for part in parts}
    varied = [name for name in swept(summary) if summary.sizes[name] > 1]
    if len(varied) == 1:
        yield error_against_setting(by_layer, varied[0])
    for x, y in combinations(varied, 2):
        yield error_map(by_layer, x, y)

    if "noise_error" in summary:
        yield error_budget(summary, headline(summary, settings))

    # With groups, the stored ε and δ are not those of the layers.
    whole = all(f"{name}_true" in ensemble for name in Stack._fields)
    if whole and settings.inversion.layers_per_group == 1:
        last_cell = shown_cells(summary)[-1]
        model = select(ensemble.isel(realization=0), last_cell)
        yield ray_diagram(model, settings.acquisition, cell_label(summary, last_cell))


def _layer_label(part: xr.Dataset) -> str:
    layer = part["layer"]
    return f"Layer {int(layer.max())}" + (", or the deepest" if layer.ndim else "")


def _crossplots(
    ensemble: xr.Dataset, summary: xr.Dataset, settings: MoveoutSettings
) -> Iterator[Plate]:
    """One figure, or several where the panels would not fit across it."""
    parts = headline(summary, settings)
    if len(parts) > MOST_PANELS:
        parts.sort(key=lambda part: int(part["layer"]))
    sheets = np.array_split(np.arange(len(parts)), -(-len(parts) // MOST_PANELS))
    for number, sheet in enumerate(sheets, 1):
        name = "crossplot" if number == 1 else f"crossplot_{number}"
        yield crossplot(ensemble, [parts[index] for index in sheet], name)
