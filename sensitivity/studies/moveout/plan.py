"""Read and check what the cells of a moveout experiment need, before any is computed."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from sensitivity.compiled import LANES
from sensitivity.errors import SettingError, blaming
from sensitivity.files.catalog import read_catalog
from sensitivity.files.csv_output import csv_text
from sensitivity.files.model import read_model
from sensitivity.studies.contract import Plan
from sensitivity.studies.moveout.earth import FixedEarth, RandomEarth
from sensitivity.studies.moveout.settings import Model, MoveoutSettings
from sensitivity.studies.moveout.simulation import MoveoutSimulation
from sensitivity.studies.moveout.variables import variables
from sensitivity.studies.rocks import RockPool

PICKS_PER_BLOCK = 600_000


def plan(cells: Sequence[MoveoutSettings], folders: Mapping[str, Path]) -> Plan:
    with blaming("catalog"):
        names = dict.fromkeys(cell.model.catalog for cell in cells)
        catalogs = {name: read_catalog(name, folders["catalog"]) for name in names}
    models = {repr(cell.model): cell.model for cell in cells}
    earths = {key: _earth(model, catalogs, folders) for key, model in models.items()}

    layers = max(earth.layers for earth in earths.values())
    thickness = cells[0].model.thickness
    if isinstance(thickness, tuple) and len(thickness) != layers:
        problem = f"lists {len(thickness)} values for {layers} layers. Give one a layer."
        raise SettingError("thickness", problem)

    tables = {"catalog_table": pd.concat(catalogs, names=["catalog"]).reset_index()}
    if stacks := {
        models[key].table: x.stack for key, x in earths.items() if isinstance(x, FixedEarth)
    }:
        frames = {name: pd.DataFrame(np.hstack(x), columns=x._fields) for name, x in stacks.items()}
        tables["model_table"] = pd.concat(frames, names=["table"]).reset_index("table")

    rays = max(cell.acquisition.rays for cell in cells)
    block_size = PICKS_PER_BLOCK // (layers * rays)
    return Plan(
        simulations=[MoveoutSimulation(cell, earths[repr(cell.model)]) for cell in cells],
        variables=variables(cells[0]),
        coordinates={
            "layer": (np.arange(layers) + 1, {"long_name": "Layer", "units": "1"}),
            "ray": (np.arange(rays), {"long_name": "Ray", "units": "1"}),
        },
        attributes={name: csv_text(table) for name, table in tables.items()},
        block_size=block_size // LANES * LANES or max(block_size, 1),
    )


def _earth(
    model: Model, catalogs: Mapping[str, pd.DataFrame], folders: Mapping[str, Path]
) -> RandomEarth | FixedEarth:
    pool = RockPool.of(model.select(catalogs[model.catalog]), model.draw)
    if model.table is not None:
        with blaming("table"):
            return FixedEarth(pool, read_model(folders["table"] / Path(model.table).expanduser()))
    assert model.layers is not None and model.thickness is not None
    return RandomEarth(pool, model.layers, model.thickness)
