"""The figures of a moveout run."""

from collections.abc import Iterator

import xarray as xr

from sensitivity.physics.media import Stack
from sensitivity.report.crossplot import MOST_PANELS, crossplots
from sensitivity.report.error_budget import error_budget
from sensitivity.report.error_curves import error_against_depth
from sensitivity.report.selection import cell_label, select, shown_cells
from sensitivity.report.style import Plate
from sensitivity.report.sweeps import sweep_plates
from sensitivity.studies.moveout.headline import at_layer, headline, shown_layers, shown_parameters
from sensitivity.studies.moveout.ray_diagram import ray_diagram
from sensitivity.studies.moveout.settings import MoveoutSettings

AVERAGED = 2000  # random thicknesses, enough to place the layers on a plot


def figures(
    ensemble: xr.Dataset, summary: xr.Dataset, settings: MoveoutSettings
) -> Iterator[Plate]:
    parts = headline(summary, settings)
    if len(parts) > MOST_PANELS:
        parts.sort(key=lambda part: int(part["layer"]))
    yield from crossplots(ensemble, parts)

    summary = summary.sel(parameter=shown_parameters(summary))
    thickness = ensemble["thickness_true"]
    if "realization" in thickness.dims:
        thickness = thickness.isel(realization=slice(AVERAGED)).mean("realization")
    yield error_against_depth(summary, thickness.cumsum("layer") - thickness / 2)

    parts = [at_layer(summary, layer) for layer in shown_layers(summary, settings)]
    yield from sweep_plates({_layer_label(part): part for part in parts})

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
