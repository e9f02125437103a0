"""The settings of the imaging study."""

from typing import Annotated

from pydantic import BeforeValidator

from sensitivity.studies.settings import Range, Section, Settings, describe, one_of
from sensitivity.studies.stack_settings import (
    Distance,
    Gradients,
    Offset,
    OffsetRatio,
    PickNoise,
    RayCount,
    Report,
)

MIGRATIONS = {
    "isotropic": "Isotropic",
    "stretched": "Isotropic, stretched to the well",
    "delta_only": "δ only",
    "without_gradients": "ε and δ, without gradients",
    "with_gradients": "ε and δ, with gradients",
    "true_model": "True model",
}
Dip = Annotated[float, BeforeValidator(Range(0, 90, open_high=True, note="degrees"))]
GradientError = Annotated[float, BeforeValidator(Range(0, 5, note="1/s"))]
Frequency = Annotated[float, BeforeValidator(Range(2, 100, note="Hz"))]


class Model(Section):
    table: str = describe("Model", default="north_sea")
    dip: Dip = describe("Dip", "degree", 30.0)


class Acquisition(Section):
    max_offset: Offset = describe("Maximum offset", "m", 6000.0)
    rays: RayCount = describe("Rays", default=41)
    image_offset: Distance = describe("Offset imaged", "m", 0.0)


class Noise(PickNoise):
    top_error: Distance = describe("Well-top error", "m", 0.0)
    gradient_error: GradientError = describe("Gradient error", "s-1", 0.0)


class Inversion(Section):
    migration: Annotated[str, one_of(MIGRATIONS)] = describe("Migration", default="with_gradients")
    gradients: Gradients = describe("Gradients", default="known")
    near_offset_ratio: OffsetRatio = describe("Near offset/depth", default=0.5)
    far_offset_ratio: OffsetRatio = describe("Far offset/depth", default=3.0)


class Images(Report):
    images: bool = False
    wavelet: Frequency = 15.0


class ImagingSettings(Settings):
    fixed = Settings.fixed | {*Images.model_fields}
    harmless = Settings.harmless | {*Images.model_fields}

    model: Model = Model()
    acquisition: Acquisition = Acquisition()
    noise: Noise = Noise()
    inversion: Inversion = Inversion()
    report: Images = Images()
