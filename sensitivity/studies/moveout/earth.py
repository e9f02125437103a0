"""The true models: stacks drawn from a catalogue, or one fixed stack."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sensitivity.compiled import Floats
from sensitivity.physics.media import Stack, moveout_parameters
from sensitivity.studies.contract import Arrays, RandomStreams
from sensitivity.studies.moveout.settings import ThicknessRange
from sensitivity.studies.rocks import RockPool

ESTIMATED = ("epsilon", "delta", "eta", "vnmo", "vhor")


@dataclass(frozen=True)
class RandomEarth:
    pool: RockPool
    layers: int
    thickness: float | tuple[float, ...] | ThicknessRange

    def draw(self, block: range, streams: RandomStreams) -> Arrays:
        """The true values and the catalogue row of each layer, as (layer, realization)."""
        drawn = self.pool.draw(streams.uniform("rock", block, (self.layers,)))
        if isinstance(self.thickness, ThicknessRange):
            share = streams.uniform("thickness", block, (self.layers,))
            thickness = self.thickness.min + share * (self.thickness.max - self.thickness.min)
        else:
            thickness = np.reshape(self.thickness, (-1, 1))[: self.layers]
        rocks = self.pool.columns
        return {f"{name}_true": rocks[name][drawn] for name in ("vp0", "vs0", *ESTIMATED)} | {
            "thickness_true": np.broadcast_to(thickness, drawn.shape),
            "catalog_row": rocks["row"][drawn],
        }

    @cached_property
    def no_skill(self) -> Arrays:
        """The median error of guessing the catalogue's median."""
        median, rocks = self.pool.median, self.pool.columns
        return {
            f"{name}_no_skill": np.array(median(np.abs(rocks[name] - median(rocks[name]))))
            for name in ESTIMATED
        }


@dataclass(frozen=True)
class FixedEarth:
    pool: RockPool
    stack: Stack

    @property
    def layers(self) -> int:
        return len(self.stack.vp0)

    def draw(self, block: range, streams: RandomStreams) -> Arrays:
        """The true values of each layer, as (layer, realization)."""
        shape = self.layers, len(block)
        return {f"{name}_true": np.broadcast_to(true, shape) for name, true in self._truth.items()}

    @cached_property
    def no_skill(self) -> Arrays:
        """The error in each layer of guessing the catalogue's median."""
        median, rocks = self.pool.median, self.pool.columns
        return {
            f"{name}_no_skill": np.abs(self._truth[name][:, 0] - median(rocks[name]))
            for name in ESTIMATED
        }

    @cached_property
    def _truth(self) -> dict[str, Floats]:
        stack = self.stack
        return stack._asdict() | moveout_parameters(stack.vp0, stack.epsilon, stack.delta)
