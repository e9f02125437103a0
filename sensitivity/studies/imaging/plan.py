"""Check an imaging experiment, and say what it stores and shows."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import xarray as xr

from sensitivity.errors import blaming
from sensitivity.files.model import read_layers
from sensitivity.physics.graded import graded_rows
from sensitivity.report.selection import leading
from sensitivity.studies.by_layer import layer_parts
from sensitivity.studies.contract import Lever, Plan, Variable, counted, estimate, outcome
from sensitivity.studies.imaging.settings import Acquisition, ImagingSettings, Inversion, Noise
from sensitivity.studies.imaging.simulation import ImagingSimulation, Outcome
from sensitivity.studies.tables import model_table

BLOCK_SIZE, LAYER = 32, ("layer",)
SCORED = {
    "depth": ("depth of a dipping event at the layer's base", "m"),
    "position": ("horizontal position of that event, down the dip", "m"),
    "epsilon": ("Thomsen's epsilon", "1"),
    "delta": ("Thomsen's delta", "1"),
}
MODEL = {
    "thickness": ("layer thickness", "m"),
    "vp0": ("vertical P velocity at the layer's top", "m s-1"),
    "vs0": ("vertical S velocity at the layer's top", "m s-1"),
    "gradient": ("gradient of Vp0", "s-1"),
}


def plan(cells: Sequence[ImagingSettings], folders: Mapping[str, Path]) -> Plan:
    with blaming("table"):
        names = dict.fromkeys(cell.model.table for cell in cells)
        tables = {name: read_layers(name, folders["table"]) for name in names}
        rows = {x: graded_rows(y.stack(), y.gradient[:, None])[0] for x, y in tables.items()}
    return Plan(
        simulations=[ImagingSimulation(rows[cell.model.table], cell) for cell in cells],
        variables=_variables(),
        coordinates={"layer": counted("Layer", max(map(len, rows.values())))},
        attributes=model_table(tables),
        block_size=BLOCK_SIZE,
    )


def _variables() -> dict[str, Variable]:
    table, event = frozenset({"table"}), {"dip", "image_offset"}
    built = (
        table
        | {"seed", *Acquisition.model_fields, *Noise.model_fields, *Inversion.model_fields} - event
    )
    stored = {"status": outcome(Outcome, LAYER, built | event, Outcome.NO_SUCH_LAYER)}
    for name, (label, units) in SCORED.items():
        more = event if units == "m" else set()
        stored |= estimate(name, label, units, LAYER, built | more, table, table | more)
        del stored[f"{name}_std"]
    for name, (label, units) in MODEL.items():
        stored[name] = Variable(f"{label} in the migration's model", units, LAYER, built)
        stored[f"{name}_true"] = Variable(f"true {label}", units, LAYER, table, group="always")
    return stored


def headline(summary: xr.Dataset, settings: ImagingSettings) -> list[xr.Dataset]:
    return layer_parts(leading(summary, list(SCORED)), settings.report)


def levers(settings: ImagingSettings) -> dict[str, Lever]:
    return {
        "max_offset": Lever(500, 20_000),
        "rays": Lever(5, 400, whole=True),
        "pick_error": Lever(0.03, 1e-6),
        "time_error": Lever(0.03, 1e-6),
        "top_error": Lever(300, 0.1),
        "gradient_error": Lever(1, 0.001),
    }
