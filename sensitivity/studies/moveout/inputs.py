"""The tables that the cells of a moveout experiment name, each read and filtered once."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sensitivity.errors import blaming
from sensitivity.files.catalog import read_catalog
from sensitivity.files.model import read_layers
from sensitivity.studies.moveout.earth import FixedEarth, RandomEarth
from sensitivity.studies.moveout.estimator import prior_rocks
from sensitivity.studies.moveout.settings import Model, MoveoutSettings
from sensitivity.studies.rocks import RockPool, RockSettings
from sensitivity.studies.tables import catalog_table, model_table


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
            self.stacks = {name: table.stack() for name, table in self.tables.items()}
        self._pools: dict[str, RockPool] = {}

    def earth(self, model: Model) -> RandomEarth | FixedEarth:
        if model.table is not None:
            gradient = self.tables[model.table].gradient[:, None]
            return FixedEarth(self._drawn(model), self.stacks[model.table], gradient)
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
