"""The settings of the moveout study."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from sensitivity.errors import SettingError
from sensitivity.estimation.losses import LOSSES
from sensitivity.estimation.methods import METHODS
from sensitivity.studies.settings import (
    Angle,
    Between,
    Names,
    Range,
    Section,
    Settings,
    describe,
    drawn,
    one_of,
)
from sensitivity.studies.stack_settings import (
    Distance,
    Factor,
    Gradients,
    LayerCount,
    Noise,
    Offset,
    OffsetRatio,
    RayCount,
    Report,
    VsRatio,
    WellModel,
)

SPREADS = ("max_phase_angle", "max_offset", "max_offset_ratio")


class Model(WellModel):
    overburden_vp0: Annotated[float, BeforeValidator(Range(100, 15_000, note="m/s"))] | None = (
        describe("Overburden Vp0", "m s-1")
    )
    gradient: Annotated[float | Between, drawn(Range(0, 50, note="1/s"))] | None = describe(
        "Gradient", "s-1"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.table or self.well) and self.gradient is not None:
            raise SettingError("gradient", "the table or well already fixes this. Remove one.")
        return self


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


class Inversion(Section):
    method: Annotated[str, one_of(METHODS)] = describe("Method", default="alkhalifah_tsvankin")
    correction_factor: Factor = describe("Correction factor", default=1.0)
    loss: Annotated[str, one_of(LOSSES)] = describe("Loss", default="least_squares")
    layers_per_group: LayerCount = describe("Layers per group", default=1)
    correlations: Annotated[str, one_of(["ignored", "known"])] = describe(
        "Correlations", default="ignored"
    )
    gradients: Gradients = describe("Gradients", default="ignored")
    vs_ratio: VsRatio | None = describe("Assumed Vs0/Vp0")
    prior_catalog: str | None = describe("Prior from")
    prior_source: Names | None = describe("Prior's source")
    prior_lithology: Names | None = describe("Prior's lithology")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.gradients == "known" and self.layers_per_group > 1:
            raise SettingError(
                "gradients", "can be allowed for only layer by layer, not in groups."
            )
        return self


class MoveoutSettings(Settings):
    fixed = Settings.fixed | {"show_layers", "ranges"}
    harmless = Settings.harmless | {"show_layers"}
    replaces = {
        "table": ("layers", "thickness", "gradient", "well"),
        "well": ("table", "thickness", "gradient"),
    } | dict.fromkeys(SPREADS, SPREADS)

    model: Model = Model()
    acquisition: Acquisition = Acquisition()
    noise: Noise = Noise()
    inversion: Inversion = Inversion()
    report: Report = Report()
