"""The settings of the orthorhombic study."""

from typing import Annotated, Any

from pydantic import model_validator

from sensitivity.errors import SettingError
from sensitivity.estimation.losses import LOSSES
from sensitivity.studies.settings import (
    Azimuth,
    AzimuthCount,
    Error,
    Section,
    Settings,
    Weakness,
    describe,
    one_of,
)
from sensitivity.studies.stack_settings import (
    Distance,
    Factor,
    Noise,
    Offset,
    OffsetRatio,
    RayCount,
    Report,
    StackModel,
)

METHODS = ("exact", "joint", "annealing")
SPREADS = ("max_offset", "max_offset_ratio")
FRACTURES = {
    "normal_weakness": {"min": 0, "max": 0.25},
    "tangential_weakness": {"min": 0, "max": 0.25},
    "layer_azimuth": {"min": 0, "max": 180},
}


class Model(StackModel):
    """Catalogue rocks, each cut by its own vertical fractures, or one fixed `table`."""

    usual = 3, 500

    normal_weakness: Weakness | None = describe("Normal weakness")
    tangential_weakness: Weakness | None = describe("Tangential weakness")
    layer_azimuth: Azimuth | None = describe("Azimuth of x1", "degree")

    @model_validator(mode="before")
    @classmethod
    def _fracture(cls, given: dict[str, Any]) -> dict[str, Any]:
        if "table" not in given:
            return FRACTURES | given
        for name in given.keys() & FRACTURES:
            raise SettingError(name, "the model table already fixes this. Remove one of them.")
        return given


class Acquisition(Section):
    """Equally spaced offsets, along lines that are equally spaced over 180°."""

    max_offset: Offset | None = describe("Maximum offset", "m")
    max_offset_ratio: OffsetRatio | None = describe("Maximum offset/depth")
    rays: RayCount = describe("Rays", default=20)
    azimuths: AzimuthCount = describe("Azimuths", default=6)
    min_offset: Distance = describe("Nearest offset", "m", 0.0)

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, given: dict[str, Any]) -> dict[str, Any]:
        if given.keys() >= {*SPREADS}:
            raise SettingError(SPREADS[1], f"{SPREADS[0]} already sets the spread. Remove one.")
        return given if given.keys() & SPREADS else given | {"max_offset_ratio": 2}


class SurveyNoise(Noise):
    depth_error: Error = describe("Depth error", "fraction", 0.0)


class Inversion(Section):
    method: Annotated[str, one_of(METHODS)] = describe("Method", default="exact")
    control: Annotated[str, one_of(["vp0", "depth", "none"])] = describe("Control", default="vp0")
    shear: Annotated[str, one_of(["assumed", "known"])] = describe("Shear", default="assumed")
    loss: Annotated[str, one_of(LOSSES)] = describe("Loss", default="least_squares")
    shift_factor: Factor = describe("Shift factor", default=4.0)


class OrthorhombicSettings(Settings):
    fixed = Settings.fixed | {"show_layers", "ranges"}
    harmless = Settings.harmless | {"show_layers"}
    replaces = {"table": ("layers", "thickness", *FRACTURES)} | dict.fromkeys(SPREADS, SPREADS)

    model: Model = Model()
    acquisition: Acquisition = Acquisition()
    noise: SurveyNoise = SurveyNoise()
    inversion: Inversion = Inversion()
    report: Report = Report()
