"""Read and check what the cells of a moveout experiment need, before any is computed."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import xarray as xr

from sensitivity.compiled import LANES
from sensitivity.errors import SettingError
from sensitivity.estimation.methods import EXACT_METHODS
from sensitivity.report.selection import leading
from sensitivity.studies.by_layer import layer_parts
from sensitivity.studies.contract import Plan, counted
from sensitivity.studies.moveout.estimator import make_estimator, too_large
from sensitivity.studies.moveout.inputs import Inputs
from sensitivity.studies.moveout.settings import MoveoutSettings
from sensitivity.studies.moveout.simulation import MoveoutSimulation
from sensitivity.studies.moveout.variables import variables
from sensitivity.studies.stack_settings import check_thicknesses

# Exact times cost so much more that blocks must be smaller, for all workers to get some.
PICKS_PER_BLOCK, EXACT_PICKS_PER_BLOCK = 600_000, 20_000
SHOWN = ("epsilon", "delta")


def headline(summary: xr.Dataset, settings: MoveoutSettings) -> list[xr.Dataset]:
    return layer_parts(leading(summary, SHOWN), settings.report)


def plan(cells: Sequence[MoveoutSettings], folders: Mapping[str, Path]) -> Plan:
    inputs = Inputs(cells, folders)
    simulations = [
        MoveoutSimulation(
            inputs.earth(cell.model),
            cell.acquisition,
            make_estimator(cell.inversion, cell.noise, inputs.believed(cell)),
            cell.inversion.gradients == "known",
        )
        for cell in cells
    ]

    layers = max(each.earth.layers for each in simulations)
    check_thicknesses([cell.model for cell in cells])

    bound = any(name.endswith("bound") for name in cells[0].store or ())
    exact = [each for each in simulations if bound or each.estimator.method in EXACT_METHODS]
    for each in exact:
        rays, statics = each.acquisition.rays, each.estimator.errors.static_error > 0
        if refusal := too_large(each.earth.layers, rays, rays * statics):
            raise SettingError("store" if bound else "method", refusal)

    graded = any(cell.model.gradient for cell in cells)
    graded |= any(table.gradient.any() for table in inputs.tables.values())
    rays = max(cell.acquisition.rays for cell in cells)
    block_size = (EXACT_PICKS_PER_BLOCK if exact or graded else PICKS_PER_BLOCK) // (layers * rays)
    return Plan(
        simulations=simulations,
        variables=variables(cells, graded),
        coordinates={"layer": counted("Layer", layers), "ray": counted("Ray", rays, 0)},
        attributes=inputs.attributes(),
        block_size=block_size // LANES * LANES or max(block_size, 1),
    )
