"""One sweep cell of the moveout study: draw, trace, add noise, invert."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sensitivity.estimation.bound import cramer_rao_bound
from sensitivity.estimation.methods import Estimator
from sensitivity.estimation.stripping import ESTIMATED
from sensitivity.physics.media import Stack
from sensitivity.studies.contract import Arrays, RandomStreams, drawing
from sensitivity.studies.moveout.earth import FixedEarth, RandomEarth, effective
from sensitivity.studies.moveout.settings import Acquisition
from sensitivity.studies.moveout.survey import coverage, record
from sensitivity.studies.stack_settings import is_muted


@dataclass(frozen=True)
class MoveoutSimulation:
    earth: RandomEarth | FixedEarth
    acquisition: Acquisition
    estimator: Estimator  # it is told the sizes of the errors as they are
    gradients_known: bool

    def __call__(self, block: range, streams: RandomStreams, wanted: Collection[str]) -> Arrays:
        def asked(ending: str) -> bool:
            return any(name + ending in wanted for name in ESTIMATED)

        draw = drawing(streams, block)
        errors, group = self.estimator.errors, self.estimator.group
        truth = self.earth.draw(draw, len(block))
        stack = Stack(*(truth[f"{name}_true"] for name in Stack._fields)).contiguous()
        gradient, rise = truth.get("gradient_true", np.array(0.0)), truth.get("rise")
        offset, time, _ = record(stack, gradient, self.acquisition)
        if rise is not None:  # a log gives the mean velocity, and how much it rises
            stack = stack._replace(
                vp0=truth["mean_vp0"], vs0=stack.vs0 * truth["mean_vp0"] / stack.vp0
            )
        told = rise if self.gradients_known else None
        dropped, ratio = coverage(stack, offset)
        if mute := self.acquisition.mute_ratio:
            time[muted := is_muted(offset, stack.thickness.cumsum(axis=0)[:, None], mute)] = np.nan
            _, ratio = coverage(stack, np.where(muted, np.nan, offset))
        if nearest := self.acquisition.min_offset:
            time[offset < nearest] = np.nan

        picks, logged = errors.pick(offset, time, draw), errors.log(stack.vp0, draw)
        intervals, std, _ = self.estimator(offset, picks, logged, rise=told)

        results = {
            **intervals._asdict(),
            **effective(truth, group),
            "gradient_true": gradient,
            "vp0_logged": logged,
            "rays_dropped": dropped,
            "offset_ratio": ratio,
            "pick_offset": offset,
            "pick_time": picks,
            "pick_time_true": time,
        }
        if asked("_no_skill"):
            results |= self.earth.no_skill(group)
        if asked("_std"):
            results |= _named("_std", np.full(len(ESTIMATED), np.nan) if std is None else std)
        if asked("_bound"):
            results |= _named("_bound", cramer_rao_bound(stack, offset, time, errors, group, rise))
        if asked("_noise_free"):
            results |= _named(
                "_noise_free", self.estimator(offset, time, stack.vp0, rise=told).intervals
            )
        return results


def _named(ending: str, arrays: Iterable[Any]) -> Arrays:
    return {name + ending: array for name, array in zip(ESTIMATED, arrays, strict=False)}
