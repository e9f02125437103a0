"""One sweep cell of the moveout study: draw, trace, add noise, invert."""

from dataclasses import dataclass

from sensitivity.estimation.laws import LAWS
from sensitivity.estimation.moveout_fit import fit_moveout
from sensitivity.estimation.stripping import strip_layers
from sensitivity.physics.media import Stack
from sensitivity.physics.noise import with_relative_error
from sensitivity.studies.contract import Arrays, RandomStreams
from sensitivity.studies.moveout.earth import FixedEarth, RandomEarth
from sensitivity.studies.moveout.settings import MoveoutSettings
from sensitivity.studies.moveout.survey import coverage, record


@dataclass(frozen=True)
class MoveoutSimulation:
    settings: MoveoutSettings
    earth: RandomEarth | FixedEarth

    def __call__(self, block: range, streams: RandomStreams) -> Arrays:
        noise, law = self.settings.noise, LAWS[self.settings.inversion.method]

        truth = self.earth.draw(block, streams)
        stack = Stack(*(truth[f"{name}_true"] for name in Stack._fields)).contiguous()
        offset, time, _ = record(stack, self.settings.acquisition)
        dropped, ratio = coverage(stack, offset)

        draws = streams.uniform("pick", block, time.shape[:2])
        picks = with_relative_error(time, noise.pick_error, draws)
        draws = streams.uniform("vp0", block, time.shape[:1])
        logged = with_relative_error(stack.vp0, noise.vp0_error, draws)

        estimates = strip_layers(fit_moveout(law, offset, picks), logged)

        return {
            **estimates._asdict(),
            **truth,
            **self.earth.no_skill,
            "vp0_logged": logged,
            "rays_dropped": dropped,
            "offset_ratio": ratio,
            "pick_offset": offset,
            "pick_time": picks,
            "pick_time_true": time,
        }
