"""The settings of the moveout study."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from sensitivity.errors import SettingError
from sensitivity.estimation.losses import LOSSES
from sensitivity.estimation.methods import METHODS
from sensitivity.physics.noise import Errors
from sensitivity.studies.rocks import RockSettings
from sensitivity.studies.settings import (
    Angle,
    Between,
    Distribution,
    Error,
    Names,
    Range,
    Section,
    Settings,
    as_list,
    describe,
    number_or_between,
    one_of,
)

METRES = Range(0.001, 100_000, note="m")
SPREADS = ("max_phase_angle", "max_offset", "max_offset_ratio")

LayerCount = Annotated[int, BeforeValidator(Range(1, 1000, whole=True))]
RayCount = Annotated[int, BeforeValidator(Range(3, 1000, whole=True))]
Offset = Annotated[float, BeforeValidator(Range(0, 1e6, open_low=True, note="m"))]
OffsetRatio = Annotated[float, BeforeValidator(Range(0, 100, open_low=True))]
Bias = Annotated[float, BeforeValidator(Range(-1, 1, True, True, note="0.02 means 2%"))]
Seconds = Annotated[float, BeforeValidator(Range(0, 0.5, note="s; 0.002 is 2 ms"))]
Distance = Annotated[float, BeforeValidator(Range(0, 1e6, note="m"))]
Factor = Annotated[float, BeforeValidator(Range(0, 10, open_low=True))]
VsRatio = Annotated[float, BeforeValidator(Range(0.01, 0.85, note="Vs0 over Vp0"))]


def _thickness(value: Any) -> float | tuple[float, ...] | Between:
    if isinstance(value, list | tuple) and value:
        return tuple(METRES(item) for item in value)
    return number_or_between(METRES)(value)


Thickness = Annotated[float | tuple[float, ...] | Between, BeforeValidator(_thickness)]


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
    min_offset: Distance = describe("Nearest offset", "m", 0.0)

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, given: dict[str, Any]) -> dict[str, Any]:
        spreads = [name for name in given if name in SPREADS]
        if len(spreads) > 1:
            raise SettingError(spreads[1], f"{spreads[0]} already sets the spread. Remove one.")
        return given if spreads else given | {"max_phase_angle": 30}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_offset is not None and self.min_offset >= self.max_offset:
            raise SettingError("min_offset", f"must be below max_offset, {self.max_offset:g} m.")
        return self


class Noise(Section):
    """The fields of `Errors`."""

    distribution: Distribution = describe("Noise", default="uniform")
    vp0_error: Error = describe("Vp0 error", "fraction", 0.0)
    pick_error: Error = describe("Picking error", "fraction", 0.0)
    time_error: Seconds = describe("Timing error", "s", 0.0)
    correlation_length: Distance = describe("Correlation length", "m", 0.0)
    static_error: Seconds = describe("Statics", "s", 0.0)
    outlier_rate: Error = describe("Outliers", "fraction", 0.0)
    outlier_size: Seconds = describe("Size of outliers", "s", 0.02)
    sample_interval: Seconds = describe("Sample interval", "s", 0.0)
    vp0_bias: Bias = describe("Vp0 bias", "fraction", 0.0)

    def errors(self) -> Errors:
        return Errors(**self.model_dump())


class Inversion(Section):
    method: Annotated[str, one_of(METHODS)] = describe("Method", default="alkhalifah_tsvankin")
    correction_factor: Factor = describe("Correction factor", default=1.0)
    loss: Annotated[str, one_of(LOSSES)] = describe("Loss", default="least_squares")
    layers_per_group: LayerCount = describe("Layers per group", default=1)
    correlations: Annotated[str, one_of(["ignored", "known"])] = describe(
        "Correlations", default="ignored"
    )
    vs_ratio: VsRatio | None = describe("Assumed Vs0/Vp0")
    prior_catalog: str | None = describe("Prior from")
    prior_source: Names | None = describe("Prior's source")
    prior_lithology: Names | None = describe("Prior's lithology")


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
