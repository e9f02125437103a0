"""Check a well AVO experiment, and say what it stores and shows."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sensitivity.errors import SettingError, blaming
from sensitivity.estimation.prior import NO_PRIOR
from sensitivity.files.catalog import read_catalog
from sensitivity.files.csv_output import csv_text
from sensitivity.report.selection import leading
from sensitivity.studies.by_layer import layer_parts
from sensitivity.studies.contract import Lever, Plan, Variable, counted, estimate, outcome
from sensitivity.studies.rocks import RockPool
from sensitivity.studies.settings import Between
from sensitivity.studies.stack_settings import check_thicknesses
from sensitivity.studies.tables import catalog_table
from sensitivity.studies.well_avo.earth import SCORED, Earth
from sensitivity.studies.well_avo.settings import (
    Acquisition,
    Inversion,
    Model,
    Noise,
    WellAvoSettings,
)
from sensitivity.studies.well_avo.simulation import SAMPLES_A_PERIOD, Outcome, WellAvoSimulation
from sensitivity.studies.wells import load_wells

BLOCK_SIZE, LAYER = 8, ("layer",)
FEWEST_BEDS, MOST_BEDS, MOST_SAMPLES = 3, 100, 4000
ROCK = {
    "thickness": ("bed thickness", "m"),
    "vp0": ("vertical P velocity", "m s-1"),
    "vs0": ("vertical S velocity", "m s-1"),
    "density": ("density", "kg m-3"),
}


def plan(cells: Sequence[WellAvoSettings], folders: Mapping[str, Path]) -> Plan:
    with blaming("catalog"):
        names = dict.fromkeys(cell.model.catalog for cell in cells)
        catalogs = {name: read_catalog(name, folders["catalog"]) for name in names}
    wells = load_wells([cell.model for cell in cells], folders)
    check_thicknesses([cell.model for cell in cells])

    def earth_of(model: Model) -> Earth:
        if not FEWEST_BEDS <= (model.layers or 0) <= MOST_BEDS:
            raise SettingError("layers", f"must be {FEWEST_BEDS} to {MOST_BEDS} in this study.")
        logged = None
        if model.well:
            bounds = (well := wells[model.well, model.path]).equal_bounds(model.layers or 0)
            blocked = well.blocked(bounds)
            logged = {name: blocked[name] for name in ROCK} | {"gamma_ray": well.gamma_ray(bounds)}
            if not np.fmax.reduce(logged["gamma_ray"]) > np.fmin.reduce(logged["gamma_ray"]):
                raise SettingError(
                    "well", f"{well.origin}: needs a gamma ray, to tell sand from shale."
                )
        return Earth(model, RockPool.of(model.select(catalogs[model.catalog]), model.draw), logged)

    earths = {
        key: earth_of(model) for key, model in {repr(x.model): x.model for x in cells}.items()
    }
    simulations = []
    for cell in cells:
        earth = earths[repr(cell.model)]
        _check_length(earth, cell.acquisition.wavelet)
        prior = earth.pool.prior() if cell.inversion.method == "joint" else NO_PRIOR
        simulations.append(WellAvoSimulation(earth, cell, prior))
    attributes = {"catalog_table": catalog_table(catalogs)}
    if wells:
        attributes["model_table"] = csv_text(
            pd.concat(pd.DataFrame(x.logged) for x in earths.values())
        )
    layers = max(earth.layers for earth in earths.values())
    return Plan(
        simulations, _variables(), {"layer": counted("Layer", layers)}, attributes, BLOCK_SIZE
    )


def _check_length(earth: Earth, frequency: float) -> None:
    rocks, given = earth.logged or earth.pool.columns, earth.model.thickness
    thickness = rocks.get("thickness", given.max if isinstance(given, Between) else given or 0)
    seconds = 2 * earth.layers * np.mean(thickness) / np.median(rocks["vp0"])
    if (samples := seconds * frequency * SAMPLES_A_PERIOD) > MOST_SAMPLES:
        problem = f"the beds would take {samples:,.0f} samples, over {MOST_SAMPLES:,}"
        raise SettingError("wavelet", f"{problem}. Lower the frequency, or thin the beds.")


def _variables() -> dict[str, Variable]:
    model = frozenset(Model.model_fields)
    rocks = model | {"seed"}
    found = rocks | {*Acquisition.model_fields, *Noise.model_fields, *Inversion.model_fields}
    stored = {"status": outcome(Outcome, LAYER, found, Outcome.NO_SUCH_LAYER)}
    for name in SCORED:
        own, _, jump = name.partition("_")
        label = f"jump in Thomsen's {own} at the bed's top" if jump else f"Thomsen's {own}"
        stored |= estimate(name, label, "1", LAYER, found, rocks, model)
    for name, (label, units) in ROCK.items():
        stored[f"{name}_true"] = Variable(f"true {label}", units, LAYER, rocks, group="always")
    label = "row of the attribute catalog_table"
    return stored | {"catalog_row": Variable(label, "1", LAYER, rocks, "int32", 0, group="always")}


def headline(summary: xr.Dataset, settings: WellAvoSettings) -> list[xr.Dataset]:
    return layer_parts(leading(summary, SCORED[:2]), settings.report)


def levers(settings: WellAvoSettings) -> dict[str, Lever]:
    return {
        "amplitude_noise": Lever(0.5, 1e-3),
        "max_angle": Lever(10, 55),
        "thickness": Lever(2, 200),
        "wavelet": Lever(5, 100),
        "vs_error": Lever(0.2, 1e-3),
    }
