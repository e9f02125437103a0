"""What the moveout study stores, and the settings that each variable depends on."""

import numpy as np

from sensitivity.estimation.status import Status
from sensitivity.studies.contract import Variable
from sensitivity.studies.moveout.earth import ESTIMATED
from sensitivity.studies.moveout.settings import (
    Acquisition,
    Inversion,
    MoveoutSettings,
    ThicknessRange,
)
from sensitivity.studies.rocks import RockSettings

LAYER = ("layer",)
QUANTITIES = {
    "epsilon": ("Thomsen's epsilon", "1"),
    "delta": ("Thomsen's delta", "1"),
    "eta": ("anellipticity eta", "1"),
    "vnmo": ("interval NMO velocity", "m s-1"),
    "vhor": ("horizontal P velocity", "m s-1"),
    "vp0": ("vertical P velocity", "m s-1"),
    "vs0": ("vertical S velocity", "m s-1"),
}
STATUS_FLAGS = {
    "flag_values": np.array(list(Status), np.int8),
    "flag_meanings": " ".join(status.name.lower() for status in Status),
}


def variables(settings: MoveoutSettings) -> dict[str, Variable]:
    """The variables of an experiment. Any of its cells will do: none changes their form."""
    fixed = settings.model.table is not None
    catalog = frozenset(RockSettings.model_fields)
    rocks = frozenset({"table"}) if fixed else catalog | {"seed", "layers"}
    thickness = frozenset({"table", "layers", "thickness"})
    if isinstance(settings.model.thickness, ThicknessRange):
        thickness |= {"seed"}
    rays = thickness | set(Acquisition.model_fields)
    if settings.acquisition.max_phase_angle is not None:
        rays |= rocks
    logs = rocks | {"seed", "vp0_error"}
    moveout = rocks | rays | {"seed", "pick_error"} | set(Inversion.model_fields)

    stored = {}
    for name in ESTIMATED:
        label, units = QUANTITIES[name]
        causes = moveout | logs if name in ("epsilon", "delta") else moveout
        stored[name] = Variable(f"estimated {label}", units, LAYER, causes)
    stored["status"] = Variable(
        "outcome of the estimate",
        "1",
        LAYER,
        moveout,
        "int8",
        Status.NO_SUCH_LAYER,
        STATUS_FLAGS,
        "always",
    )
    for name, (label, units) in QUANTITIES.items():
        stored[f"{name}_true"] = Variable(f"true {label}", units, LAYER, rocks)
    stored |= {
        "thickness_true": Variable("true layer thickness", "m", LAYER, thickness, group="always"),
        "vp0_logged": Variable("vertical P velocity given to the inversion", "m s-1", LAYER, logs),
        "rays_dropped": Variable("rays turned back above the base", "1", LAYER, rays, "int16", 0),
        "offset_ratio": Variable("longest offset over the depth of the base", "1", LAYER, rays),
    }
    for name, label, units, causes in (
        ("pick_offset", "offset of a reflection from the base", "m", rays),
        ("pick_time", "picked two-way time", "s", rocks | rays | {"seed", "pick_error"}),
        ("pick_time_true", "exact two-way time", "s", rocks | rays),
    ):
        stored[name] = Variable(label, units, (*LAYER, "ray"), causes, group="picks")
    if not fixed:
        label = "row of the attribute catalog_table"
        stored["catalog_row"] = Variable(label, "1", LAYER, rocks, "int32", 0, group="always")
    for name in ESTIMATED:
        label, units = QUANTITIES[name]
        label = f"median error in {label} of guessing the catalogue's median"
        dimensions = LAYER if fixed else ()
        stored[f"{name}_no_skill"] = Variable(label, units, dimensions, catalog | {"table"})
    return stored
