"""Check an orthorhombic experiment before any of it is computed, and say what it shows."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import xarray as xr

from sensitivity.errors import SettingError, blaming
from sensitivity.estimation.orthorhombic_fit import too_large
from sensitivity.estimation.prior import NO_PRIOR
from sensitivity.files.catalog import read_catalog
from sensitivity.files.model import read_layers
from sensitivity.report.selection import leading
from sensitivity.studies.by_layer import layer_parts
from sensitivity.studies.contract import Lever, Plan, counted
from sensitivity.studies.orthorhombic.earth import Earth
from sensitivity.studies.orthorhombic.settings import Model, OrthorhombicSettings
from sensitivity.studies.orthorhombic.simulation import OrthorhombicSimulation
from sensitivity.studies.orthorhombic.variables import SCORED, variables
from sensitivity.studies.rocks import RockPool
from sensitivity.studies.stack_settings import check_thicknesses, stack_levers
from sensitivity.studies.tables import catalog_table, model_table

PICKS_PER_BLOCK, ANNEALED_PER_BLOCK = 6000, 2


def plan(cells: Sequence[OrthorhombicSettings], folders: Mapping[str, Path]) -> Plan:
    with blaming("catalog"):
        names = dict.fromkeys(cell.model.catalog for cell in cells)
        catalogs = {name: read_catalog(name, folders["catalog"]) for name in names}
    with blaming("table"):
        paths = dict.fromkeys(cell.model.table for cell in cells)
        tables = {name: read_layers(name, folders["table"]) for name in paths if name}
    check_thicknesses([cell.model for cell in cells])

    def earth_of(model: Model) -> Earth:
        pool = RockPool.of(model.select(catalogs[model.catalog]), model.draw)
        table = tables[model.table] if model.table else None
        if table and table.gradient.any():
            raise SettingError("table", f"{table.table.origin}: this study takes no gradients.")
        earth = Earth(model, pool, (table.thickness, table.media) if table else None)
        earth.check()
        return earth

    earths = {
        key: earth_of(model) for key, model in {repr(x.model): x.model for x in cells}.items()
    }
    simulations, picks = [], 1
    for cell in cells:
        earth, each = earths[repr(cell.model)], cell.acquisition.rays * cell.acquisition.azimuths
        if refusal := too_large(earth.layers, each):
            raise SettingError("rays", refusal)
        prior = earth.pool.prior() if cell.inversion.method == "joint" else NO_PRIOR
        simulations.append(OrthorhombicSimulation(earth, cell, prior))
        picks = max(picks, earth.layers * each)

    annealed = any(cell.inversion.method == "annealing" for cell in cells)
    return Plan(
        simulations=simulations,
        variables=variables(cells[0].model),
        coordinates={"layer": counted("Layer", max(each.layers for each in earths.values()))},
        attributes={"catalog_table": catalog_table(catalogs)} | model_table(tables),
        block_size=ANNEALED_PER_BLOCK if annealed else max(1, PICKS_PER_BLOCK // picks),
    )


def headline(summary: xr.Dataset, settings: OrthorhombicSettings) -> list[xr.Dataset]:
    return layer_parts(leading(summary, SCORED), settings.report)


def levers(settings: OrthorhombicSettings) -> dict[str, Lever]:
    own = {"rays": Lever(4, 100, whole=True), "azimuths": Lever(3, 36, whole=True)}
    return stack_levers(settings.acquisition.min_offset) | own | {"depth_error": Lever(0.1, 1e-5)}
