"""The tables that the cells of a moveout experiment name, each read and filtered once."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from sensitivity.errors import blaming
from sensitivity.files.catalog import read_catalog
from sensitivity.files.model import Layers, read_layers
from sensitivity.physics.rock_physics import gardner_density
from sensitivity.studies.moveout.earth import FixedEarth, RandomEarth
from sensitivity.studies.moveout.estimator import prior_rocks
from sensitivity.studies.moveout.settings import Model, MoveoutSettings
from sensitivity.studies.rocks import RockPool, RockSettings
from sensitivity.studies.tables import catalog_table, model_table
from sensitivity.studies.wells import Well, load_wells


def _fixed(model: Model) -> str:
    """The name of a model that is not drawn, or ""."""
    given = model.well, model.path, model.layers, model.overburden_vp0
    return " ".join(str(x) for x in given if x) if model.well else model.table or ""


def _layers_of(well: Well, model: Model) -> Layers:
    """Backus averages, under one isotropic layer that reaches the surface."""
    columns = well.blocked(well.equal_bounds(model.layers or 0))
    if well.edges[0] >= 1:
        vp0 = np.array(model.overburden_vp0 or columns["vp0"][0])
        top = {
            "thickness": well.edges[0],
            "vp0": vp0,
            "vs0": vp0 / 2,
            "density": gardner_density(vp0),
        }
        columns = {name: np.append(top.get(name, 0), each) for name, each in columns.items()}
    return read_layers(columns)


class Inputs:
    def __init__(self, cells: Sequence[MoveoutSettings], folders: Mapping[str, Path]) -> None:
        with blaming("catalog"):
            names = dict.fromkeys(cell.model.catalog for cell in cells)
            self.catalogs = {x: read_catalog(x, folders["catalog"]) for x in names}
        with blaming("prior_catalog"):
            priors = dict.fromkeys(cell.inversion.prior_catalog for cell in cells)
            self.priors = {x: read_catalog(x, folders["prior_catalog"]) for x in priors if x}
        with blaming("table"):
            tables = dict.fromkeys(cell.model.table for cell in cells)
            self.tables = {x: read_layers(x, folders["table"]) for x in tables if x is not None}
        wells = load_wells([cell.model for cell in cells], folders)
        for model in (cell.model for cell in cells if cell.model.well):
            if _fixed(model) not in self.tables:
                self.tables[_fixed(model)] = _layers_of(wells[str(model.well), model.path], model)
        with blaming("table"):
            self.stacks = {name: table.stack() for name, table in self.tables.items()}
        self._pools: dict[str, RockPool] = {}

    def earth(self, model: Model) -> RandomEarth | FixedEarth:
        if name := _fixed(model):
            gradient = self.tables[name].gradient[:, None]
            return FixedEarth(self._drawn(model), self.stacks[name], gradient)
        assert model.layers is not None and model.thickness is not None
        return RandomEarth(self._drawn(model), model.layers, model.thickness, model.gradient or 0)

    def believed(self, cell: MoveoutSettings) -> RockPool:
        """The rocks of the prior: those drawn, unless a setting of the prior's says otherwise."""
        inversion = cell.inversion
        own = inversion.prior_catalog, inversion.prior_source, inversion.prior_lithology
        if not any(own):
            return self._drawn(cell.model)
        if (key := repr((cell.model.catalog, *own))) not in self._pools:
            catalog = self.priors[own[0]] if own[0] else self.catalogs[cell.model.catalog]
            self._pools[key] = prior_rocks(inversion, catalog)
        return self._pools[key]

    def attributes(self) -> dict[str, str]:
        """The tables as CSV text."""
        catalogs = {"catalog_table": self.catalogs, "prior_table": self.priors}
        return {x: catalog_table(y) for x, y in catalogs.items() if y} | model_table(self.tables)

    def _drawn(self, model: Model) -> RockPool:
        key = repr([getattr(model, name) for name in RockSettings.model_fields])
        if key not in self._pools:
            self._pools[key] = RockPool.of(model.select(self.catalogs[model.catalog]), model.draw)
        return self._pools[key]
