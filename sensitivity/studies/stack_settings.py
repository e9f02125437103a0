"""The settings that the studies of layered stacks share."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BeforeValidator, model_validator

from sensitivity.compiled import Floats
from sensitivity.errors import SettingError
from sensitivity.physics.noise import Draw, Errors
from sensitivity.studies.contract import Lever
from sensitivity.studies.rocks import RockSettings
from sensitivity.studies.settings import (
    Between,
    Distribution,
    Error,
    Range,
    Section,
    as_list,
    at_share,
    describe,
    number_or_between,
    one_of,
)

METRES = Range(0.001, 100_000, note="m")

LayerCount = Annotated[int, BeforeValidator(Range(1, 1000, whole=True))]
RayCount = Annotated[int, BeforeValidator(Range(3, 1000, whole=True))]
Offset = Annotated[float, BeforeValidator(Range(0, 1e6, open_low=True, note="m"))]
OffsetRatio = Annotated[float, BeforeValidator(Range(0, 100, open_low=True))]
Bias = Annotated[float, BeforeValidator(Range(-1, 1, True, True, note="0.02 means 2%"))]
Seconds = Annotated[float, BeforeValidator(Range(0, 0.5, note="s; 0.002 is 2 ms"))]
Distance = Annotated[float, BeforeValidator(Range(0, 1e6, note="m"))]
Gradients = Annotated[str, one_of(["ignored", "known"])]
Factor = Annotated[float, BeforeValidator(Range(0, 10, open_low=True))]
VsRatio = Annotated[float, BeforeValidator(Range(0.01, 0.85, note="Vs0 over Vp0"))]


def _thickness(value: Any) -> float | tuple[float, ...] | Between:
    if isinstance(value, list | tuple) and value:
        return tuple(METRES(item) for item in value)
    return number_or_between(METRES)(value)


Thickness = Annotated[float | tuple[float, ...] | Between, BeforeValidator(_thickness)]


class StackModel(RockSettings):
    """Random stacks, or one fixed `table`, when the catalogue gives only the no-skill guess."""

    usual: ClassVar[tuple[int, float]] = 15, 50  # layers, and their thickness

    table: str | None = describe("Model")
    layers: LayerCount | None = describe("Number of layers")
    thickness: Thickness | None = describe("Thickness", "m")

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, given: dict[str, Any]) -> dict[str, Any]:
        if "well" in given:
            for name in given.keys() & {"table", "thickness"}:
                raise SettingError(name, "the well already fixes this. Remove one of them.")
            return {"layers": cls.usual[0]} | given
        if "table" not in given:
            thickness = given.get("thickness", cls.usual[1])
            listed = len(thickness) if isinstance(thickness, list | tuple) else 0
            return {"layers": listed or cls.usual[0], "thickness": thickness} | given
        for name in ("layers", "thickness"):
            if name in given:
                raise SettingError(name, "the model table already fixes this. Remove one of them.")
        return given


class WellModel(StackModel):
    """Or the logs of a `well`, cut into `layers` of equal thickness."""

    well: str | None = describe("Well")
    path: str | None = describe("Well path")


class PickNoise(Section):
    """Fields of `Errors`."""

    distribution: Distribution = describe("Noise", default="uniform")
    pick_error: Error = describe("Picking error", "fraction", 0.0)
    time_error: Seconds = describe("Timing error", "s", 0.0)
    correlation_length: Distance = describe("Correlation length", "m", 0.0)
    static_error: Seconds = describe("Statics", "s", 0.0)
    outlier_rate: Error = describe("Outliers", "fraction", 0.0)
    outlier_size: Seconds = describe("Size of outliers", "s", 0.02)
    sample_interval: Seconds = describe("Sample interval", "s", 0.0)

    def errors(self) -> Errors:
        return Errors(**self.model_dump(include={field.name for field in fields(Errors)}))


class Noise(PickNoise):
    vp0_error: Error = describe("Vp0 error", "fraction", 0.0)
    vp0_bias: Bias = describe("Vp0 bias", "fraction", 0.0)


class Report(Section):
    show_layers: Annotated[tuple[LayerCount, ...], BeforeValidator(as_list)] | None = None


def stack_levers(nearest: float) -> dict[str, Lever]:
    return {
        "max_offset": Lever(max(50, 1.25 * nearest), max(20_000, 1.5 * nearest)),
        "max_offset_ratio": Lever(0.2, 10),
        "thickness": Lever(5, 2000),
        "pick_error": Lever(0.03, 1e-6),
        "vp0_error": Lever(0.2, 1e-4),
        "time_error": Lever(0.03, 1e-6),
        "static_error": Lever(0.03, 1e-6),
        "sample_interval": Lever(0.03, 1e-5),
    }


def check_thicknesses(models: Sequence[StackModel]) -> None:
    """A list of them must suit the longest stack of a sweep."""
    thickness, layers = models[0].thickness, max(model.layers or 0 for model in models)
    if isinstance(thickness, tuple) and len(thickness) != layers:
        problem = f"lists {len(thickness)} values for {layers} layers. Give one a layer."
        raise SettingError("thickness", problem)


def thicknesses(given: float | tuple[float, ...] | Between, layers: int, draw: Draw) -> Floats:
    """(layer, model), or (layer, 1) if they are not drawn."""
    if isinstance(given, Between):
        return np.asarray(at_share(given, draw("thickness", (layers,))))
    return np.broadcast_to(np.reshape(given, (-1, 1))[:layers], (layers, 1)).astype(np.float64)
