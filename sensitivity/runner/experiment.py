"""An experiment ready to run: its config, its study's plan, and the layout of its ensemble."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from sensitivity.errors import InputError, SettingError
from sensitivity.files.ensemble import Layout
from sensitivity.runner.config import Config
from sensitivity.runner.entries import setting_fields
from sensitivity.studies.contract import Plan, Variable

LIBRARIES = ("sensitivity", "numpy", "scipy", "numba", "joblib", "xarray", "netCDF4")


@dataclass(frozen=True)
class Experiment:
    config: Config
    plan: Plan

    @classmethod
    def of(cls, config: Config) -> "Experiment":
        """Read and check the files that a config names. After this, no input can be at fault."""
        entries = config.entries
        folders = dict.fromkeys(setting_fields(config.study.settings), Path())
        folders |= {name: entry.folder for name, entry in entries.items()}
        try:
            return cls(config, config.study.plan(config.cells, folders))
        except SettingError as error:
            raise InputError(
                f"{entries.get(error.setting, entries['study']).place}: {error}"
            ) from None

    @property
    def realizations(self) -> int:
        return self.config.cells[0].realizations

    def swept(self, variable: Variable) -> list[str]:
        """The swept settings that are dimensions of a variable."""
        return [name for name in self.config.sweep if name in variable.depends_on]

    def layout(self) -> Layout:
        fields = setting_fields(self.config.study.settings)
        coordinates: dict[str, Any] = {}
        for name, values in self.config.sweep.items():
            info = fields[name][1]
            assert isinstance(info.json_schema_extra, dict), f"{name} lacks describe()"
            coordinates[name] = np.array(values), {"long_name": info.title} | info.json_schema_extra
        numbers = np.arange(self.realizations, dtype=np.int32)
        coordinates["realization"] = numbers, {"long_name": "Realization", "units": "1"}

        variables = {
            name: (
                (*self.swept(variable), *["realization"] * variable.random, *variable.dimensions),
                variable.dtype,
                {"long_name": variable.long_name, "units": variable.units, **variable.attributes},
            )
            for name, variable in self.plan.variables.items()
        }
        versions = (f"{name} {import_module(name).__version__}" for name in LIBRARIES)
        attributes = {
            "title": self.config.cells[0].title,
            "study": self.config.cells[0].study,
            "swept": " ".join(self.config.sweep),
            "config": self.config.resolved(),
            "library_versions": ", ".join(versions),
            **self.plan.attributes,
        }
        return Layout(coordinates | dict(self.plan.coordinates), variables, attributes)
