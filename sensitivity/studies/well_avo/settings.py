"""The settings of the well AVO study."""

from typing import Annotated, Any

from pydantic import BeforeValidator, model_validator

from sensitivity.errors import SettingError
from sensitivity.estimation.normalization import SMOOTHINGS
from sensitivity.physics.gathers import REFLECTIVITY
from sensitivity.studies.amplitudes import HERTZ
from sensitivity.studies.settings import Angle, Error, Range, Section, Settings, describe, one_of
from sensitivity.studies.stack_settings import Report, WellModel

METHODS = ("joint", "published")
AngleCount = Annotated[int, BeforeValidator(Range(4, 180, whole=True))]
Share = Annotated[float, BeforeValidator(Range(0, 0.3, note="0.02 means 2%"))]


class Model(WellModel):
    """Catalogue rocks around one isotropic sand, or the logs of a `well`."""

    usual = 12, 30

    @model_validator(mode="before")
    @classmethod
    def _no_table(cls, given: dict[str, Any]) -> dict[str, Any]:
        if "table" in given:
            raise SettingError("table", "this study takes a catalogue or a well, not a model.")
        return given


class Acquisition(Section):
    max_angle: Angle = describe("Maximum angle", "degree", 30.0)
    angles: AngleCount = describe("Angles", default=16)
    wavelet: Annotated[float, BeforeValidator(HERTZ)] = describe("Wavelet", "Hz", 30.0)
    reflectivity: Annotated[str, one_of(REFLECTIVITY)] = describe("Reflectivity", default="exact")


class Noise(Section):
    amplitude_noise: Error = describe("Noise", "fraction", 0.0)
    gain_change: Error = describe("Change of gain", "fraction", 0.5)
    angle_gain: Error = describe("Gain with angle", default=0.0)
    vs_error: Share = describe("Vs error", "fraction", 0.0)


class Inversion(Section):
    method: Annotated[str, one_of(METHODS)] = describe("Method", default="joint")
    events: Annotated[str, one_of(["picked", "interfaces"])] = describe("Events", default="picked")
    smoothing: Annotated[str, one_of(SMOOTHINGS)] = describe("Smoothing", default="line")


class WellAvoSettings(Settings):
    fixed = Settings.fixed | {"show_layers", "ranges"}
    harmless = Settings.harmless | {"show_layers"}
    replaces = dict.fromkeys(["well"], ("thickness",))

    model: Model = Model()
    acquisition: Acquisition = Acquisition()
    noise: Noise = Noise()
    inversion: Inversion = Inversion()
    report: Report = Report()
