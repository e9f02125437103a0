"""The settings that a design may vary, and the ranges that it searches by default."""

from sensitivity.studies.contract import Lever
from sensitivity.studies.moveout.settings import MoveoutSettings


def levers(settings: MoveoutSettings) -> dict[str, Lever]:
    nearest = settings.acquisition.min_offset
    return {
        "max_offset": Lever(max(50, 1.25 * nearest), max(20_000, 1.5 * nearest)),
        "max_offset_ratio": Lever(0.2, 10),
        "max_phase_angle": Lever(2, 70),
        "rays": Lever(3, 400, whole=True),
        "thickness": Lever(5, 2000),
        "layers_per_group": Lever(1, max(2, settings.model.layers or 20), whole=True),
        "pick_error": Lever(0.03, 1e-6),
        "vp0_error": Lever(0.2, 1e-4),
        "time_error": Lever(0.03, 1e-6),
        "static_error": Lever(0.03, 1e-6),
        "sample_interval": Lever(0.03, 1e-5),
    }
