"""The settings of the moveout study."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, model_validator

from sensitivity.errors import SettingError
from sensitivity.estimation.laws import LAWS
from sensitivity.studies.rocks import RockSettings
from sensitivity.studies.settings import Range, Section, Settings, as_list, describe, one_of

METRES = Range(0.001, 100_000, note="m")
SPREADS = ("max_phase_angle", "max_offset", "max_offset_ratio")

LayerCount = Annotated[int, BeforeValidator(Range(1, 1000, whole=True))]
RayCount = Annotated[int, BeforeValidator(Range(3, 1000, whole=True))]
Angle = Annotated[float, BeforeValidator(Range(0, 90, True, True, note="degrees"))]
Offset = Annotated[float, BeforeValidator(Range(0, 1e6, open_low=True, note="m"))]
OffsetRatio = Annotated[float, BeforeValidator(Range(0, 100, open_low=True))]
Error = Annotated[float, BeforeValidator(Range(0, 1, open_high=True, note="0.02 means 2%"))]


class ThicknessRange(Section):
    """Each layer's thickness is drawn uniformly between these."""

    min: float
    max: float


def _thickness(value: Any) -> float | tuple[float, ...] | ThicknessRange:
    if isinstance(value, Mapping):
        if value.keys() != {"min", "max"} or METRES(value["min"]) > METRES(value["max"]):
            raise ValueError("a random thickness is written {min: 20, max: 80}, the smaller first.")
        return ThicknessRange(min=METRES(value["min"]), max=METRES(value["max"]))
    if isinstance(value, list | tuple) and value:
        return tuple(METRES(item) for item in value)
    return METRES(value)


Thickness = Annotated[float | tuple[float, ...] | ThicknessRange, BeforeValidator(_thickness)]


class Model(RockSettings):
    """Random stacks, or one fixed `table`, when the catalogue gives only the no-skill guess."""

    table: str | None = describe("Model")
    layers: LayerCount | None = describe("Number of layers")
    thickness: Thickness | None = describe("Thickness", "m")

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, given: dict[str, Any]) -> dict[str, Any]:
        if "table" not in given:
            thickness = given.get("thickness", 50)
            layers = len(thickness) if isinstance(thickness, list | tuple) and thickness else 15
            return {"layers": layers, "thickness": thickness} | given
        for name in ("layers", "thickness"):
            if name in given:
                raise SettingError(name, "the model table already fixes this. Remove one of them.")
        return given


class Acquisition(Section):
    """A fan at equal steps of phase angle in the top layer, or rays to equally spaced offsets."""

    max_phase_angle: Angle | None = describe("Maximum phase angle", "degree")
    max_offset: Offset | None = describe("Maximum offset", "m")
    max_offset_ratio: OffsetRatio | None = describe("Maximum offset/depth")
    rays: RayCount = describe("Rays", default=20)

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, given: dict[str, Any]) -> dict[str, Any]:
        spreads = [name for name in given if name in SPREADS]
        if len(spreads) > 1:
            raise SettingError(spreads[1], f"{spreads[0]} already sets the spread. Remove one.")
        return given if spreads else given | {"max_phase_angle": 30}


class Noise(Section):
    vp0_error: Error = describe("Vp0 error", "fraction", 0.0)
    pick_error: Error = describe("Picking error", "fraction", 0.0)


class Inversion(Section):
    method: Annotated[str, one_of(LAWS)] = describe("Method", default="alkhalifah_tsvankin")


class Report(Section):
    show_layers: Annotated[tuple[LayerCount, ...], BeforeValidator(as_list)] | None = None


class MoveoutSettings(Settings):
    fixed = Settings.fixed | {"show_layers", "ranges"}
    harmless = Settings.harmless | {"show_layers"}
    replaces = {"table": ("layers", "thickness")} | dict.fromkeys(SPREADS, SPREADS)

    model: Model = Model()
    acquisition: Acquisition = Acquisition()
    noise: Noise = Noise()
    inversion: Inversion = Inversion()
    report: Report = Report()
